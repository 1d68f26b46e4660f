//! The parameters of a probe. Each is *owed* some uses, which the goals in its scope make before anything else.

use engine::logic::RelationId;
use engine::{Operands, Term};

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::{Effect, Use};

/// How often a parameter is taken apart in one use.
const DEEPEST_USE: u32 = 2;

/// The most uses of a term that is shared.
const MOST_USES: u32 = 5;

impl Generator<'_, '_> {
    /// Binds a term to a parameter that is used several times. Only so can one use see what another did to a store.
    pub(super) fn shared(&mut self, fact: &Fact, scope: &Scope) -> Option<Fact> {
        let survey = &self.study.survey;
        let passes = |_: &Self, found: &Use| u32::from(found.passes);
        (0..3).find_map(|_| {
            let mut from = fact.clone();
            if !survey[fact.relation].uses.iter().any(|found| found.passes) || self.choices.one_in(4) {
                from =
                    self.used(fact, fact, scope, 0, &|_, it| u32::from(it.effect == Effect::Switches), None)?;
            }
            self.probing.next_uses = 2 + self.choices.below(MOST_USES - 1);
            self.fuel += 30 * self.probing.next_uses;
            let found = self.used(&from, fact, scope, 4 * self.probing.next_uses, &passes, None);
            let is_bound = std::mem::take(&mut self.probing.next_uses) == 0;
            self.back_at(fact, found.filter(|_| is_bound)?, scope)
        })
    }

    /// A term for a goal that first takes apart a parameter, if a use of one is owed.
    pub(super) fn around_parameter(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        is_free: bool,
        scope: &Scope,
    ) -> Option<Operands> {
        if let Some(&name) = scope.last().filter(|&&name| self.probing.owed.iter().all(|owed| owed.0 != name))
        {
            // Where any type will do, the parameter itself is the likeliest term anyway.
            let uses = std::mem::take(&mut self.probing.next_uses)
                .max(u32::from(!is_free && self.choices.below(8) > 0));
            self.probing.owed.push((name, uses));
        }
        let owed = self.probing.owed.iter_mut().rev().find(|owed| owed.1 > 0 && scope.contains(&owed.0))?;
        owed.1 -= 1;
        let (name, is_last) = (owed.0, owed.1 == 0);
        let parameter = self.parameter(relation, goal, name, scope)?;
        // The uses that follow belong after this one, and not inside it.
        let owed = std::mem::take(&mut self.probing.owed);
        self.probing.owed.extend(owed.iter().map(|owed| (owed.0, 0)));
        let depth = 1 + self.choices.below(DEEPEST_USE + u32::from(!is_last));
        let mut fact = self.consumed(parameter.clone(), scope, depth);
        self.probing.owed = owed;
        (fact.operands != parameter.operands).then_some(())?;
        for _ in 0..2 {
            let runs = |_: &Self, found: &Use| match found.relation == relation {
                true if found.passes => 8,
                true => u32::from(is_last && found.effect != Effect::Delays),
                false => 0,
            };
            if let Some(found) =
                self.used(&fact, &parameter, scope, if is_last { 0 } else { 8 }, &runs, Some(goal))
            {
                return self.unified(goal, &found.operands);
            }
            let switches = |_: &Self, found: &Use| u32::from(found.effect == Effect::Switches);
            fact = self.used(&fact, &parameter, scope, 0, &switches, None)?;
        }
        None
    }

    /// A term inside a probe, which is taken apart if it is a parameter.
    pub(super) fn parameter_used(&mut self, fact: Fact, scope: &Scope) -> Operands {
        let depth = if self.is_about_a_variable(&fact) { self.choices.below(DEEPEST_USE + 1) } else { 0 };
        self.consumed(fact, scope, depth).operands
    }

    /// The typing of a variable, in the contexts of a goal.
    fn parameter(&mut self, relation: RelationId, goal: &[Term], name: Term, scope: &Scope) -> Option<Fact> {
        let study = self.study;
        study.survey.variable_rules().find_map(|rule| {
            let (subject, mut asked) = (study.survey[rule.relation].subject?, self.holes(rule.relation));
            study.shared_contexts(rule.relation, relation)?.for_each(|(own, given)| asked[own] = goal[given]);
            let sort = self.program.logic().relations[rule.relation].operands[subject];
            asked[subject] = self.as_variable(name, sort)?;
            let operands = self.by_rule(rule, None, &asked, scope, 0, false)?;
            Some(self.noted(Fact { relation: rule.relation, operands }))
        })
    }
}
