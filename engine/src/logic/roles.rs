//! The roles as relations.

use ott::{Carried, Formula, Line, Pattern, TypeTest, Variable, VariableId};

use super::RelationId;
use super::draft::{Draft, count_uses};
use super::lower::Lowering;
use crate::terms::literal_value;
use crate::{Store, Term};

/// The relations of the lines that give determinism, preservation and progress.
#[derive(Debug, Default)]
pub struct Roles {
    /// The variables of a case: the state, which starts with the term, then the store typings, and then the outputs of
    /// the typing line. Most often that is a term and its type.
    pub typed: Vec<Variable>,
    /// How many of them are the state.
    pub state: usize,
    /// How many of them are the state and the store typings.
    pub inputs: usize,
    /// For each of those, what it is when it is empty, if it can be.
    empties: Vec<Option<Pattern>>,
    /// The positions of the stores that the typing line does not mention. It holds only where they are empty.
    pub untyped: Vec<usize>,
    /// The positions of the store typings that `preserves` gives anew.
    pub renewed: Vec<usize>,
    /// The variables of a case.
    pub typing: Option<RelationId>,
    /// A state, its successor, and the labels.
    pub step: Option<RelationId>,
    /// How many labels there are.
    pub labels: usize,
    /// If there are some: a state, the labels, and a successor.
    pub step_by_label: Option<RelationId>,
    /// The judgment that the step line is, if it is one, and the position of the term among its operands.
    pub step_judgment: Option<(RelationId, usize)>,
    /// A state that is a value.
    pub value: Option<RelationId>,
    /// A state that is an error.
    pub error: Option<RelationId>,
    /// The variables of a case, a successor of its state, and the store typings that are renewed.
    pub preserves: Option<RelationId>,
    /// If some are renewed, the same relation for when they are given.
    pub preserves_with: Option<RelationId>,
    /// Our type and another program's. Like the next, it is only in a program that is compiled for `diff`.
    pub equivalent: Option<RelationId>,
    /// A type whose values are compared.
    pub observable: Option<RelationId>,
    /// Whether `preserves` says that the successor meets the typing line, with the same outputs.
    pub preserves_typing: bool,
}

impl Roles {
    /// The relation of each line, with how many of its operands are given when it is asked.
    pub(crate) fn questions(&self) -> impl Iterator<Item = (RelationId, usize)> {
        let all = self.typed.len() + self.state;
        let questions = [
            (self.typing, self.inputs),
            (self.step, self.state),
            (self.step_by_label, self.state + self.labels),
            (self.value, self.state),
            (self.preserves, all),
            (self.preserves_with, usize::MAX),
            (self.error, self.state),
            (self.equivalent, 2),
            (self.observable, 1),
        ];
        questions.into_iter().filter_map(|(relation, inputs)| Some((relation?, inputs)))
    }

    /// Whether a relation is that of one of the lines.
    pub fn has(&self, relation: RelationId) -> bool {
        self.questions().any(|it| it.0 == relation)
    }

    /// What the store or the store typing at this position is when it is empty.
    pub fn empty(&self, at: usize, store: &mut Store) -> Option<Term> {
        match self.empties.get(at)?.as_ref()? {
            Pattern::Atom(sort, atom) => Some(store.atom(*sort, literal_value(atom))),
            Pattern::Node(production, _) => Some(Term::constant(*production)),
            _ => None,
        }
    }
}

impl Lowering<'_> {
    fn role(
        &mut self,
        variables: &[Variable],
        name: &str,
        lines: &[&Line],
        operands: &[usize],
    ) -> RelationId {
        let span = lines[lines.len() - 1].span;
        let mut draft = Draft::new(format!("the `{name}` line"), span, variables, lines);
        operands.iter().for_each(|&operand| draft.uses[operand] += 1);
        self.conjunction(draft, lines, operands)
    }

    fn typing(&mut self, roles: &ott::Roles, line: &Line, operands: &[usize]) -> RelationId {
        let is_empty = |store: VariableId| {
            let variable = &roles.variables[store.index()];
            let formula = Formula::Equal(Pattern::Variable(store), self.definition.empty_of(variable.sort)?);
            Some(Line { formula, text: format!("`{}` to start empty", variable.name), span: line.span })
        };
        let empty: Vec<Line> = roles.untyped_stores().filter_map(is_empty).collect();
        self.role(&roles.variables, "typing", &Vec::from_iter([line].into_iter().chain(&empty)), operands)
    }

    /// A label that the line mentions is found by taking the step again.
    fn preserves(&mut self, roles: &ott::Roles, operands: &[usize]) -> Option<RelationId> {
        let (line, step) = (roles.preserves.as_ref()?, roles.step.as_ref()?);
        let mut others = (0..roles.variables.len()).filter(|at| !operands.contains(at));
        let shares = others.any(|at| [line, step].iter().all(|it| it.mentions(VariableId(at as u32))));
        Some(self.role(&roles.variables, "preserves", &[step, line][usize::from(!shares)..], operands))
    }

    fn type_test(&mut self, name: &str, test: &TypeTest) -> RelationId {
        let operands: Vec<usize> = test.operands.iter().map(|it| it.index()).collect();
        self.role(&test.variables, name, &[&test.line], &operands)
    }

    pub fn roles(&mut self, has_type_tests: bool) -> Roles {
        let Some(roles) = &self.definition.roles else { return Roles::default() };
        let count = roles.variables.len();
        let (state, next): (Vec<usize>, Vec<usize>) =
            roles.state().map(|part| (part.before.index(), part.after.index())).unzip();
        let mut typed = state.clone();
        typed.extend(roles.store_typings.iter().map(|it| it.before.index()));
        let inputs = typed.len();
        let mut open = vec![false; count];
        roles.typing.iter().for_each(|line| mark_outside_negation(&line.formula, &mut open));
        typed.extend(Vec::from_iter(
            (0..count)
                .filter(|at| open[*at] && !typed.contains(at) && roles.variables[*at].item_of.is_none()),
        ));
        let labels: Vec<usize> = roles.labels().map(VariableId::index).collect();
        let renewed = (state.len()..).zip(&roles.store_typings).filter(|(_, it)| it.after != it.before);
        let (renewed, anew): (Vec<usize>, Vec<usize>) =
            renewed.map(|(at, it)| (at, it.after.index())).unzip();
        let around_a_step = [&typed[..], &next, &anew].concat();
        let typing = roles.typing.as_ref().map(|line| self.typing(roles, line, &typed));
        let mut role = |name: &str, line: &Option<Line>, operands: &[&[usize]]| {
            Some(self.role(&roles.variables, name, &[line.as_ref()?], &operands.concat()))
        };
        let (step, value) =
            (role("step", &roles.step, &[&state, &next, &labels]), role("value", &roles.value, &[&state]));
        let error = role("error", &roles.error, &[&state]);
        let step_by_label = labels.first().and_then(|_| role("step", &roles.step, &[&state, &labels, &next]));
        let empty = |&at: &usize| self.definition.empty_of(roles.variables[at].sort);
        Roles {
            empties: typed[..inputs].iter().map(empty).collect(),
            untyped: roles
                .untyped_stores()
                .filter_map(|it| state.iter().position(|&at| at == it.index()))
                .collect(),
            typed: typed.iter().map(|&variable| roles.variables[variable].clone()).collect(),
            step_judgment: roles.step.as_ref().and_then(|line| {
                let Formula::Judgment(judgment, operands) = &line.formula else { return None };
                Some((judgment.index(), operands.iter().position(|it| it.mentions(roles.term))?))
            }),
            preserves_typing: preserves_typing(roles),
            preserves: self.preserves(roles, &around_a_step),
            preserves_with: anew.first().and_then(|_| self.preserves(roles, &around_a_step)),
            equivalent: (roles.equivalent.as_ref().filter(|_| has_type_tests))
                .map(|test| self.type_test("equivalent", test)),
            observable: (roles.observable.as_ref().filter(|_| has_type_tests))
                .map(|test| self.type_test("observable", test)),
            state: state.len(),
            labels: labels.len(),
            inputs,
            renewed,
            typing,
            step,
            step_by_label,
            value,
            error,
        }
    }
}

fn preserves_typing(roles: &ott::Roles) -> bool {
    let (Some(typing), Some(preserves)) = (&roles.typing, &roles.preserves) else { return false };
    let carried: Vec<Carried> = roles.state().chain(roles.store_typings.iter().copied()).collect();
    let after = typing.formula.map(&mut |operand| renamed(operand, &carried));
    after.conjuncts().iter().all(|part| preserves.formula.conjuncts().contains(part))
}

/// A pattern with the variables of after a step, but for inside what it computes.
fn renamed(pattern: &Pattern, carried: &[Carried]) -> Pattern {
    match pattern {
        Pattern::Variable(own) => {
            Pattern::Variable(carried.iter().find(|it| it.before == *own).map_or(*own, |it| it.after))
        }
        Pattern::Node(production, parts) => {
            Pattern::Node(*production, parts.iter().map(|part| renamed(part, carried)).collect())
        }
        _ => pattern.clone(),
    }
}

/// Marks the variables that a formula can give a value.
fn mark_outside_negation(formula: &Formula, marks: &mut [bool]) {
    match formula {
        Formula::Not(_) => {}
        Formula::And(parts) => parts.iter().for_each(|part| mark_outside_negation(part, marks)),
        _ => {
            let uses = count_uses(marks.len(), &[formula]);
            marks.iter_mut().zip(uses).for_each(|(mark, uses)| *mark |= uses > 0);
        }
    }
}
