//! The roles and the theorems as relations.

use ott::{Formula, Line, Pattern, Variable, VariableId};

use super::lower::{Draft, Lowering, as_written, count_uses};
use super::{Origin, RelationId, variables_of};

/// The relations of the lines that give determinism, preservation and progress.
#[derive(Debug, Default)]
pub struct Roles {
    /// A term, and then the other variables of the typing line: most often one, its type.
    pub typing: Option<RelationId>,
    /// Those variables.
    pub typed: Vec<Variable>,
    /// A term and its successor.
    pub step: Option<RelationId>,
    /// The judgment that the step line is, if it is one, and the position of the term among its operands.
    pub step_judgment: Option<(RelationId, usize)>,
    /// A value.
    pub value: Option<RelationId>,
    /// The operands of `typing`, and then a successor of that term.
    pub preserves: Option<RelationId>,
    /// Whether `preserves` says just that the successor meets the typing line.
    pub preserves_typing: bool,
}

impl Roles {
    /// Whether a relation is that of one of the lines.
    pub fn has(&self, relation: RelationId) -> bool {
        [self.typing, self.step, self.value, self.preserves].contains(&Some(relation))
    }
}

/// The two halves of a theorem, each a relation over its universal variables.
#[derive(Debug)]
pub struct Theorem {
    /// Its universal variables in order.
    pub variables: Vec<Variable>,
    /// Whether its premises hold.
    pub premises: RelationId,
    /// Whether its conclusion holds.
    pub conclusion: RelationId,
}

impl Lowering<'_> {
    pub fn roles(&mut self) -> Roles {
        let Some(roles) = &self.definition.roles else { return Roles::default() };
        let uses = |line: &Line| count_uses(roles.variables.len(), &[&line.formula]);
        let (term, next) = (roles.term.index(), roles.next.map(|next| next.index()));
        let mut role = |name: &str, lines: &[&Line], operands: &[usize]| {
            let span = lines[lines.len() - 1].span;
            let mut draft = Draft::new(format!("the `{name}` line"), span, &roles.variables, lines);
            operands.iter().for_each(|&operand| draft.uses[operand] += 1);
            self.conjunction(draft, lines, operands)
        };
        let mut typed = vec![term];
        if let Some(line) = &roles.typing {
            let mut open = vec![false; roles.variables.len()];
            mark_outside_negation(&line.formula, &mut open);
            typed.extend((0..open.len()).filter(|&variable| open[variable] && variable != term));
        }
        let about_next = |line: &Line| {
            let pair = (roles.term, roles.next.unwrap_or(roles.term));
            line.formula.map(&mut |operand| renamed(operand, pair))
        };
        Roles {
            typed: typed.iter().map(|&variable| roles.variables[variable].clone()).collect(),
            step_judgment: roles.step.as_ref().and_then(|line| {
                let Formula::Judgment(judgment, operands) = &line.formula else { return None };
                Some((judgment.index(), operands.iter().position(|it| *it == Pattern::Variable(roles.term))?))
            }),
            preserves_typing: (roles.typing.as_ref().zip(roles.preserves.as_ref()))
                .is_some_and(|(typing, preserves)| about_next(typing) == preserves.formula),
            typing: roles.typing.as_ref().map(|line| role("typing", &[line], &typed)),
            step: roles.step.as_ref().zip(next).map(|(line, next)| role("step", &[line], &[term, next])),
            value: roles.value.as_ref().map(|line| role("value", &[line], &[term])),
            preserves: roles.preserves.as_ref().zip(roles.step.as_ref()).zip(next).map(
                |((line, step), next)| {
                    let operands = [&typed[..], &[next]].concat();
                    // Any other output of the step, such as a label, is found by taking the step again.
                    let (here, there) = (uses(line), uses(step));
                    let shares =
                        (0..here.len()).any(|at| here[at] > 0 && there[at] > 0 && !operands.contains(&at));
                    role("preserves", &[step, line][usize::from(!shares)..], &operands)
                },
            ),
        }
    }

    pub fn theorem(&mut self, theorem: &ott::Rule) -> Option<Theorem> {
        let written = theorem.clause.as_ref().ok()?;
        let lines: Vec<&Line> = written.lines().collect();
        let blank = Draft::new(format!("theorem {}", theorem.name), theorem.span, &written.variables, &lines);
        // Every variable of the premises is universal, and so is given.
        let mut draft = Draft { is_given: vec![true; written.variables.len()], ..blank.clone() };
        for (position, premise) in written.premises.iter().enumerate() {
            draft.origin = Origin::Premise(position);
            self.formula(&mut draft, &premise.formula);
        }
        let mut universal = variables_of(draft.clause.patterns());
        universal.retain(|&variable| variable < written.variables.len());
        let (premises, head) = self.declare_over(&draft, &universal);
        self.finish(premises, draft, head);
        Some(Theorem {
            variables: universal.iter().map(|&variable| written.variables[variable].clone()).collect(),
            premises,
            conclusion: self.conjunction(blank, &[&written.conclusion], &universal),
        })
    }

    fn conjunction(&mut self, mut draft: Draft, lines: &[&Line], operands: &[usize]) -> RelationId {
        let (relation, head) = self.declare_over(&draft, operands);
        draft.clause.lines = lines.iter().map(|line| line.text.clone()).collect();
        let formulas: Vec<&Formula> = lines.iter().map(|line| &line.formula).collect();
        draft.quantify(self.definition, &as_written(operands), &formulas);
        for (position, line) in lines.iter().enumerate() {
            draft.origin = Origin::Premise(position);
            self.formula(&mut draft, &line.formula);
        }
        self.finish(relation, draft, head);
        relation
    }
}

/// A pattern with one variable for another, but for inside what it computes.
fn renamed(pattern: &Pattern, (old, new): (VariableId, VariableId)) -> Pattern {
    match pattern {
        Pattern::Variable(variable) if *variable == old => Pattern::Variable(new),
        Pattern::Node(production, parts) => {
            Pattern::Node(*production, parts.iter().map(|part| renamed(part, (old, new))).collect())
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
