//! Which premise of a clause to generate next, and with how much of the budget.

use engine::logic::{Goal, Origin, Primitive};
use smallvec::SmallVec;

use super::instance::RuleInstance;
use crate::derived::generator::Generator;
use crate::derived::study::Variables;

/// A condition that is not known to hold yet.
#[derive(Clone, Copy)]
pub(crate) struct Waiting {
    pub position: usize,
    /// How often it was derived with unknowns left, and how much was known of its variables then.
    pub partial_derivations: u32,
    pub known: u32,
}

pub(crate) type Agenda = SmallVec<[Waiting; 6]>;

const MOST_PARTIAL_DERIVATIONS: u32 = 3;

/// How soon a condition is generated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// A substitution whose result is wanted.
    Substitution,
    /// Something is known of it, and it tells the typing premises what types to have.
    HintedSideCondition,
    HintedTyping,
    Unhinted,
    Property,
    /// Its context is not known yet.
    Early,
    /// It was derived with unknowns, and no other condition has filled them.
    Partial,
    /// It computes a part of the conclusion.
    Result,
    /// It can only be tested.
    Test,
}

impl Generator<'_, '_> {
    /// The variables that have unknowns.
    #[inline]
    pub(crate) fn open_variables(&self, instance: &RuleInstance) -> Variables {
        let has_hole = instance.values.iter().map(|&value| self.solver.store.has_hole(value));
        Variables::marked(has_hole).without(instance.facts.names)
    }

    /// A number that grows with what is known of the variables of a condition.
    pub(crate) fn known(&self, position: usize, instance: &RuleInstance) -> u32 {
        let values =
            instance.facts.conditions[position].variables.iter().map(|variable| instance.values[variable]);
        values.map(|value| self.solver.store.size(value) + u32::from(self.is_ground(value))).sum()
    }

    /// Whether deriving a condition with unknowns left could tell something new.
    pub(crate) fn is_unexplored(&self, waiting: Waiting, instance: &RuleInstance) -> bool {
        instance.facts.conditions[waiting.position].is_call
            && (waiting.partial_derivations == 0
                || waiting.partial_derivations < MOST_PARTIAL_DERIVATIONS
                    && waiting.known != self.known(waiting.position, instance))
    }

    /// The place of the condition to generate next. `in_order` takes them as they are written, hint or no hint.
    pub(crate) fn next(
        &self,
        instance: &RuleInstance,
        agenda: &Agenda,
        in_order: bool,
        lazily: bool,
    ) -> Option<usize> {
        if let Some(at) = instance.aimed.and_then(|aimed| agenda.iter().position(|it| it.position == aimed)) {
            return Some(at);
        }
        if let ([only], false) = (&agenda[..], lazily)
            && !instance.facts.conditions[only.position].is_about_contexts
        {
            return Some(0);
        }
        let open = self.open_variables(instance);
        let turn = |waiting: Waiting| {
            let (condition, facts) =
                (&instance.clause.conditions[waiting.position], &instance.facts.conditions[waiting.position]);
            let is_hinted = || {
                facts.has_shape || facts.hints.iter().any(|variable| !instance.values[variable].is_unknown())
            };
            Some(match &condition.goal {
                Goal::Primitive(Primitive::Substitute, operands)
                    if is_hinted() && !self.is_determined(&operands[0], instance) =>
                {
                    Turn::Substitution
                }
                // A context is the caller's to choose, and the caller has the engine confirm what it gets.
                _ if facts.is_about_contexts => return None,
                // What is looked up is for the rule that made the entry to settle.
                _ if lazily && facts.takes_any_shape && instance.facts.looks_up => return None,
                _ if self.is_unexplored(waiting, instance) => match is_hinted() {
                    false if condition.origin == Origin::Conclusion => Turn::Result,
                    _ if facts.context_variables.meets(open) => Turn::Early,
                    _ if facts.is_property && !facts.recurs && !in_order => Turn::Property,
                    true if !in_order && facts.is_typing => Turn::HintedTyping,
                    true if !in_order => Turn::HintedSideCondition,
                    _ => Turn::Unhinted,
                },
                _ if lazily => return None,
                _ if facts.is_call => Turn::Partial,
                _ => Turn::Test,
            })
        };
        (0..agenda.len()).filter_map(|at| Some((turn(agenda[at])?, at))).min().map(|(_, at)| at)
    }

    /// The budget of a condition. Those that make the size of the case divide what the clause has.
    pub(crate) fn share(
        &mut self,
        instance: &RuleInstance,
        agenda: &Agenda,
        at: usize,
        budget: &mut u32,
    ) -> u32 {
        let is_large = |waiting: &&Waiting| {
            let facts = &instance.facts.conditions[waiting.position];
            facts.recurs || facts.is_typing
        };
        if !is_large(&&agenda[at]) {
            return match instance.clause.rule {
                None => self.choices.below((*budget).min(6) + 2),
                Some(_) if self.prefers_simplest => 0,
                Some(_) => self.choices.weighted([(10, 0), (4, 1), (1, 2), (1, 3)]),
            };
        }
        let is_last = agenda.iter().filter(is_large).count() == 1;
        let share = if is_last || *budget == 0 { *budget } else { self.choices.below(*budget + 1) };
        *budget -= share;
        share
    }
}
