//! From the reader's rules and equations to clauses.

use ott::{Definition, Formula, FunctionId, JudgmentId, Line, ListTest, RuleId, SortId, SortKind};
use rustc_hash::FxHashMap;

use super::draft::{Draft, as_written};
use super::fusion::Fusion;
use super::lists::{ListRelation, Sketch};
use super::small_sorts::small_sorts;
use super::{
    Clause, Goal, Kind, Logic, Origin, Pattern, Primitive, Relation, RelationId, stock, variables_of,
};
use crate::Signature;

/// Tells whether a rule, or the premise of it at a position, is in force.
pub(crate) type InForce<'a> = &'a dyn Fn(RuleId, Option<usize>) -> bool;

pub(super) struct Lowering<'a> {
    pub definition: &'a Definition,
    pub signature: &'a Signature,
    pub relations: Vec<Relation>,
    pub stock: FxHashMap<Kind, RelationId>,
    pub list_relations: FxHashMap<(ListRelation, Vec<SortId>), RelationId>,
}

/// Whether a pattern calls no function, which may have no value.
fn only_matches(pattern: &ott::Pattern) -> bool {
    let mut calls = false;
    pattern.walk(&mut |part| calls |= matches!(part, ott::Pattern::Call(..) | ott::Pattern::Compute(..)));
    !calls
}

impl Logic {
    pub(crate) fn of(
        definition: &Definition,
        signature: &Signature,
        in_force: InForce,
        has_type_tests: bool,
    ) -> Logic {
        let mut lowering = Lowering {
            definition,
            signature,
            relations: Vec::new(),
            stock: FxHashMap::default(),
            list_relations: FxHashMap::default(),
        };
        for (id, judgment) in (0..).zip(&definition.judgments) {
            lowering.declare(Kind::Judgment(JudgmentId(id)), judgment.operands.clone());
        }
        for function in &definition.functions {
            let mut operands = [&function.operands[..], &[function.result]].concat();
            function.plug.inspect(|plug| operands.swap(0, plug.context));
            lowering.declare(if function.plug.is_some() { Kind::Plug } else { Kind::Function }, operands);
        }
        for &rule in definition.judgments.iter().flat_map(|judgment| &judgment.rules) {
            if in_force(rule, None) {
                lowering.rule(rule, in_force);
            }
        }
        for (id, function) in (0..).map(FunctionId).zip(&definition.functions) {
            let relation = lowering.function(id);
            if function.plug.is_some() {
                lowering.define_plug(id);
                continue;
            }
            for equation in &function.equations {
                lowering.equation(relation, &function.name, equation);
            }
        }
        let roles = lowering.roles(has_type_tests);
        let theorems = definition.theorems.iter().map(|theorem| lowering.theorem(theorem)).collect();
        let is_tree =
            |sort: &ott::Sort| matches!(sort.kind, SortKind::Tree { .. } | SortKind::Subrule { .. });
        let mut listings = vec![None; definition.sorts.len()];
        for sort in small_sorts(definition) {
            listings[sort.index()] = Some(lowering.stock(Kind::Member(sort)));
        }
        Logic {
            literals: literals(&lowering.relations),
            listings,
            relations: lowering.relations,
            roles,
            theorems,
            is_tree: definition.sorts.iter().map(is_tree).collect(),
        }
    }
}

fn literals(relations: &[Relation]) -> Vec<(SortId, i64)> {
    let mut literals = Vec::new();
    for pattern in relations.iter().flat_map(|relation| &relation.clauses).flat_map(Clause::patterns) {
        pattern.walk(&mut |part| {
            if let Pattern::Literal(sort, value) = *part {
                literals.push((sort, value));
            }
        });
    }
    literals.sort_unstable();
    literals.dedup();
    literals
}

impl Lowering<'_> {
    pub fn declare(&mut self, kind: Kind, operands: Vec<SortId>) -> RelationId {
        self.relations.push(Relation { kind, operands, clauses: Vec::new() });
        self.relations.len() - 1
    }

    pub fn function(&self, id: FunctionId) -> RelationId {
        self.definition.judgments.len() + id.index()
    }

    /// Declares a relation over some variables of a draft.
    pub fn declare_over(&mut self, draft: &Draft, variables: &[usize]) -> (RelationId, Vec<Pattern>) {
        let sorts = variables.iter().map(|&variable| draft.clause.variables[variable].sort);
        (
            self.declare(Kind::Formula, sorts.collect()),
            variables.iter().copied().map(Pattern::Variable).collect(),
        )
    }

    pub fn finish(&mut self, relation: RelationId, mut draft: Draft, head: Vec<Pattern>) {
        (draft.clause.head, draft.origin) = (head, Origin::Membership);
        for variable in variables_of(draft.clause.patterns()) {
            let sort = draft.clause.variables[variable].sort;
            if let SortKind::Subrule { .. } = self.definition[sort].kind {
                draft.require(Goal::Call(self.stock(Kind::Member(sort)), vec![Pattern::Variable(variable)]));
            }
        }
        let mut fresh = draft.clause.fresh.clone();
        for pattern in draft.clause.patterns() {
            pattern.walk(&mut |part| {
                let Pattern::Node(production, operands) = part else { return };
                for binding in &self.definition[*production].bindings {
                    if let Pattern::Variable(name) = operands[binding.name] {
                        fresh.extend((!fresh.contains(&name)).then_some(name));
                    }
                }
            });
        }
        self.relations[relation].clauses.push(Clause { fresh, ..draft.clause });
    }

    fn rule(&mut self, id: RuleId, in_force: InForce) {
        let rule = &self.definition[id];
        let Ok(written) = &rule.clause else { return };
        let Formula::Judgment(judgment, operands) = &written.conclusion.formula else { return };
        let lines: Vec<&Line> = written.lines().collect();
        let mut draft = Draft::new(format!("rule {}", rule.name), rule.span, &written.variables, &lines);
        draft.clause.rule = Some(id);
        let premises: Vec<&Formula> = written.premises.iter().map(|premise| &premise.formula).collect();
        draft.quantify(self.definition, operands, &premises);
        let premises = premises.into_iter().cloned().enumerate().filter(|it| in_force(id, Some(it.0)));
        let premises = premises.map(|(position, premise)| (Origin::Premise(position), premise)).collect();
        let Sketch { head, premises } =
            self.without_lists(&mut draft, Sketch { head: operands.clone(), premises });
        match Fusion::of(self.definition, &draft.clause.variables, &head, &premises) {
            Some(fusion) => self.fuse(judgment.index(), draft, fusion),
            None => {
                self.premises(&mut draft, &premises);
                let head = self.patterns(&mut draft, &head);
                self.finish(judgment.index(), draft, head);
            }
        }
    }

    /// All of the left side is matched before any of the right is computed, so the two go through a list apart.
    fn equation(&mut self, relation: RelationId, name: &str, equation: &ott::Equation) {
        let mut draft = Draft::new(format!("an equation of {name}"), equation.span, &equation.variables, &[]);
        draft.quantify(self.definition, &equation.arguments, &[]);
        let mut left = Sketch { head: equation.arguments.clone(), premises: Vec::new() };
        let mut right = Sketch { head: vec![equation.result.clone()], premises: Vec::new() };
        let lists = self.lists_between(&mut draft, &left, &right);
        left.head
            .extend(lists.iter().chain(&as_written(&self.variables_between(&draft, &left, &right))).cloned());
        left = self.without_lists(&mut draft, left);
        let named = left.head.split_off(equation.arguments.len());
        right.premises.extend(
            named
                .iter()
                .zip(lists)
                .map(|(name, list)| (Origin::Conclusion, Formula::Equal(name.clone(), list))),
        );
        right.head.extend(named);
        right = self.without_lists(&mut draft, right);
        left.premises.iter_mut().for_each(|premise| premise.0 = Origin::Argument);
        self.premises(&mut draft, &left.premises);
        draft.origin = Origin::Argument;
        let mut head = self.patterns(&mut draft, &left.head);
        self.premises(&mut draft, &right.premises);
        head.push(self.pattern(&mut draft, &right.head[0]));
        self.finish(relation, draft, head);
    }

    /// The conclusion is next.
    pub fn premises(&mut self, draft: &mut Draft, premises: &[(Origin, Formula)]) {
        for (origin, premise) in premises {
            draft.origin = *origin;
            self.formula(draft, premise);
        }
        draft.origin = Origin::Conclusion;
    }

    pub fn formula(&mut self, draft: &mut Draft, formula: &Formula) {
        match formula {
            Formula::True => {}
            Formula::And(parts) => parts.iter().for_each(|part| self.formula(draft, part)),
            Formula::Or(parts) => {
                let goal = self.apart(draft, formula, parts);
                draft.require(goal);
            }
            Formula::Not(inner) => {
                // What computes a part of the formula is denied with it.
                let is_plain =
                    !draft.shared_variables(inner).1 && inner.operands().into_iter().all(only_matches);
                let goal = match **inner {
                    Formula::Judgment(..)
                    | Formula::Equal(..)
                    | Formula::Free { .. }
                    | Formula::InDomain { .. }
                        if is_plain =>
                    {
                        self.goal(draft, inner)
                    }
                    _ => self.apart(draft, inner, std::slice::from_ref(inner)),
                };
                draft.forbid(goal);
            }
            Formula::NotEqual(..) | Formula::NotInDomain { .. } | Formula::NotFree { .. } => {
                let goal = self.goal(draft, formula);
                draft.forbid(goal);
            }
            _ => {
                let goal = self.goal(draft, formula);
                draft.require(goal);
            }
        }
    }

    /// A relation of its own for a formula, with a clause for each alternative.
    fn apart(&mut self, draft: &Draft, whole: &Formula, alternatives: &[Formula]) -> Goal {
        let shared = draft.shared_variables(whole).0;
        let (relation, head) = self.declare_over(draft, &shared);
        for alternative in alternatives {
            let mut inner = draft.clone();
            (inner.clause.rule, inner.clause.conditions) = (None, Vec::new());
            inner.quantify(self.definition, &as_written(&shared), &[alternative]);
            self.formula(&mut inner, alternative);
            self.finish(relation, inner, head.clone());
        }
        Goal::Call(relation, head)
    }

    /// The goal that a formula without connectives asserts or denies.
    fn goal(&mut self, draft: &mut Draft, formula: &Formula) -> Goal {
        let mut operands = self.patterns(draft, formula.operands());
        let sorts: Vec<SortId> = operands.iter().map(|operand| self.sort_of(draft, operand)).collect();
        match (formula, stock::kind_of(formula, &sorts)) {
            (_, Some(kind)) => Goal::Call(self.stock(kind), operands),
            (Formula::Judgment(id, _), _) => Goal::Call(id.index(), operands),
            (Formula::Free { .. } | Formula::NotFree { .. }, _) => {
                Goal::Primitive(Primitive::Free(sorts[0]), operands)
            }
            (Formula::Compare(comparison, ..), _) => {
                Goal::Primitive(Primitive::Compare(*comparison), operands)
            }
            (Formula::List(ListTest::Distinct, _), _) => Goal::Primitive(Primitive::Distinct, operands),
            (Formula::List(ListTest::Permutation, _), _) => {
                Goal::Call(self.list_relation(ListRelation::Permutation, &sorts), operands)
            }
            (Formula::List(ListTest::Indexes, _), _) => {
                Goal::Call(self.list_relation(ListRelation::Indexes, &sorts), operands)
            }
            (Formula::List(ListTest::Member, _), _) => {
                operands.push(draft.variable(sorts[0]));
                Goal::Call(self.list_relation(ListRelation::Select, &[sorts[0]; 3]), operands)
            }
            _ => Goal::Equal([0, 1].map(|at| operands[at].clone())),
        }
    }
}
