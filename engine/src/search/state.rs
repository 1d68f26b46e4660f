//! A derivation under way: its conclusion, and what is still to be shown.

use super::{Query, Searcher};
use crate::logic::{Condition, Goal, Origin, Primitive, RelationId};
use crate::terms::copied;
use crate::{Instance, Operands, Term};

/// What a constraint says of its operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Predicate {
    Holds(RelationId),
    Fails(RelationId),
    Equal,
    Unequal,
    Primitive(Primitive),
    NotPrimitive(Primitive),
}

pub(super) struct Constraint {
    pub predicate: Predicate,
    pub operands: Operands,
    /// Its position among the premises of the rule that is being applied, if it is one of them.
    pub premise: Option<usize>,
}

impl Constraint {
    pub fn new(predicate: Predicate, operands: &[Term]) -> Constraint {
        Constraint { predicate, operands: operands.into(), premise: None }
    }

    fn of(condition: &Condition, operands: Operands) -> Constraint {
        let predicate = match (&condition.goal, condition.negated) {
            (Goal::Call(relation, _), false) => Predicate::Holds(*relation),
            (Goal::Call(relation, _), true) => Predicate::Fails(*relation),
            (Goal::Equal(_), false) => Predicate::Equal,
            (Goal::Equal(_), true) => Predicate::Unequal,
            (Goal::Primitive(primitive, _), false) => Predicate::Primitive(*primitive),
            (Goal::Primitive(primitive, _), true) => Predicate::NotPrimitive(*primitive),
        };
        let premise = if let Origin::Premise(position) = condition.origin { Some(position) } else { None };
        Constraint { predicate, operands, premise }
    }

    /// The relation that it asserts, if it is a call.
    pub fn callee(&self) -> Option<RelationId> {
        if let Predicate::Holds(relation) = self.predicate { Some(relation) } else { None }
    }
}

/// `SmallVec` clones one by one, and a search does little else.
impl Clone for Constraint {
    fn clone(&self) -> Constraint {
        Constraint { operands: copied(&self.operands), ..*self }
    }
}

impl PartialEq for Constraint {
    fn eq(&self, other: &Constraint) -> bool {
        self.predicate == other.predicate && self.operands == other.operands
    }
}

/// One use of a clause in a derivation.
#[derive(Clone)]
pub(crate) struct Step {
    pub clause: usize,
    pub conclusion: Query,
    /// The relations that it calls.
    pub premises: Vec<Query>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub head: Operands,
    pub constraints: Vec<Constraint>,
    /// Its unknowns have numbers below this.
    pub unknowns: u32,
    /// How much more guessing it may hold.
    pub guesses: u32,
    /// The clause that is being applied, and how many of its premises have been met.
    pub clause: usize,
    pub met: usize,
    /// Kept only when a report asks.
    pub steps: Vec<Step>,
}

impl State {
    /// Changes each term: those of the head first, and those of the steps last.
    pub fn change_terms(&mut self, mut change: impl FnMut(Term) -> Term) {
        let mut change_all = |terms: &mut [Term]| terms.iter_mut().for_each(|term| *term = change(*term));
        change_all(&mut self.head);
        self.constraints.iter_mut().for_each(|constraint| change_all(&mut constraint.operands));
        for step in &mut self.steps {
            step.premises.iter_mut().chain([&mut step.conclusion]).for_each(|query| change_all(&mut query.1));
        }
    }
}

impl Searcher<'_, '_> {
    /// The premises of a clause whose conclusion is the head of `start`, if it can be.
    pub(super) fn fit(&mut self, relation: RelationId, position: usize, start: &State) -> Option<State> {
        let (program, is_recording) = (self.solver.program, self.cache.is_recording);
        let clause = &program.logic().relations[relation].clauses[position];
        let level = self.solver.store.level_above(&start.head).max(self.first_fresh);
        let mut state = State { clause: position, ..start.clone() };
        self.unifying(&mut state, |unifier, store, state| {
            let mut instance = Instance::new(program, clause, store, level);
            let mut operands = clause.head.iter().zip(&start.head);
            operands.all(|(pattern, &term)| instance.fit(unifier, store, pattern, term)).then_some(())?;
            for condition in &clause.conditions {
                let operands = instance.build_all(unifier, store, condition.goal.operands());
                state.constraints.push(Constraint::of(condition, operands));
            }
            if is_recording {
                let calls =
                    state.constraints.iter().filter_map(|it| Some((it.callee()?, it.operands.clone())));
                let conclusion = (relation, start.head.clone());
                state.steps.push(Step { clause: position, conclusion, premises: calls.collect() });
            }
            Some(())
        })?;
        Some(state)
    }
}
