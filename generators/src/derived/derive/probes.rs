//! A *probe* is a small term in which every type is relied on: each parameter is used, and so is the result.
//!
//! A term with a wrong type does no harm until it is taken apart at that type. Elsewhere that is left to chance.

use engine::logic::RelationId;
use engine::{Operands, Term};

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::{Effect, Operand, Use};

/// How often a probe is taken apart.
const DEEPEST_USE: u32 = 6;

/// How many other types are tried for a term, until one is found that can be taken apart.
const CONVERSIONS: u32 = 3;

/// Where they are run here: how many terms are made for one probe, and in how many ways each is taken apart.
const REHEARSALS: (u32, u32) = (5, 3);

/// How many rules may be tried for either.
const FUEL: u32 = 100;

impl Generator<'_, '_> {
    /// Meets the outermost typing goal of a probe.
    ///
    /// Where only a run can show a wrong type, many are run here. One that goes wrong is taken, or else the largest.
    pub(super) fn probe(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let survey = &self.study.survey;
        let rehearses = survey.needs_a_stuck_term && self.free_levels.is_empty();
        let (cores, uses) = if rehearses { REHEARSALS } else { (1, 1) };
        let (subject, mut largest) = (survey[relation].subject?, None::<Operands>);
        let start = self.started(relation, goal).map(|operands| self.noted(Fact { relation, operands }));
        for _ in 0..if start.is_some() { cores.div_ceil(2) } else { cores } {
            self.pool.clear();

            let Some(core) = start.clone().or_else(|| self.core(relation, goal, scope)) else { continue };
            let is_stateful = self.refers_to_a_store(core.operands[subject]);
            for _ in 0..if is_stateful { uses * uses } else { uses } {
                self.fuel = FUEL;
                self.probing.owed.clear();
                let shares = self.choices.one_in(8) != is_stateful;
                let shared = shares.then(|| self.shared(&core, scope)).flatten();
                let used = self.consumed(shared.unwrap_or_else(|| core.clone()), scope, DEEPEST_USE);
                // A cast shows whether a term has just one part of that type. A subsumption does nothing.
                let converts = !survey.is_typing_searched && self.choices.one_in(2);
                let converted =
                    converts.then(|| self.used_in_place(&used, &used, scope, |found| found.converts));
                let used = converted.flatten().unwrap_or(used).operands;
                let is_bare = used == core.operands;
                if self.solver.store.size(used[subject]) > self.size {
                    continue;
                }
                if rehearses && self.goes_wrong(used[subject]) {
                    return Some(used);
                }
                largest =
                    largest.into_iter().chain([used]).max_by_key(|it| self.solver.store.size(it[subject]));
                if is_bare {
                    break;
                }
            }
        }
        largest
    }

    /// A small term to take apart, mostly one that is made for a random type.
    fn core(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Fact> {
        let (kinds, mut goal) = (&self.study.survey[relation].operands, Operands::from_slice(goal));
        let mut budget = 1 + self.choices.below(5);
        if let Some(at) =
            kinds.iter().position(|&it| it == Operand::Other).filter(|_| self.choices.below(4) > 0)
        {
            let ty = self.random(self.program.logic().relations[relation].operands[at], scope, budget)?;
            self.pool.push(ty);
            (goal, budget) = (self.with_operand(&goal, at, ty)?, budget + 1);
        }
        self.fuel = FUEL;
        self.probing.owed.clear();
        let operands = self.by_rules(relation, &goal, scope, budget, false)?;
        Some(self.noted(Fact { relation, operands }))
    }

    /// Takes a term apart again and again, at times after giving it another type.
    pub(super) fn consumed(&mut self, mut fact: Fact, scope: &Scope, depth: u32) -> Fact {
        for _ in 0..depth {
            let next = match self.choices.below(4) > 0 {
                true => self.eliminated_as_another(&fact, scope).or_else(|| self.eliminated(&fact, scope)),
                false => self.eliminated(&fact, scope).or_else(|| self.eliminated_as_another(&fact, scope)),
            };
            let Some(next) = next else { break };
            fact = next;
        }
        fact
    }

    fn eliminated(&mut self, fact: &Fact, scope: &Scope) -> Option<Fact> {
        self.used_in_place(fact, fact, scope, |found| found.effect == Effect::Eliminates)
    }

    fn eliminated_as_another(&mut self, fact: &Fact, scope: &Scope) -> Option<Fact> {
        (0..CONVERSIONS).find_map(|_| {
            let converted = self.used(fact, fact, scope, 0, &|_, found| u32::from(found.converts), None)?;
            let is_new = !self.has_same(Operand::Other, fact, &converted);
            // Some rules take apart only a term that is checked against a type.
            if !self.is_same_judgment(fact, &converted)
                && let Some(found) =
                    self.used_in_place(&converted, fact, scope, |it| it.effect == Effect::Eliminates)
            {
                return Some(found);
            }
            let converted = self.back_at(fact, is_new.then_some(converted)?, scope)?;
            self.eliminated(&converted, scope)
        })
    }

    /// Applies a rule of some kind, and then any that lead back to the judgment of `home`.
    fn used_in_place(
        &mut self,
        fact: &Fact,
        home: &Fact,
        scope: &Scope,
        suits: fn(&Use) -> bool,
    ) -> Option<Fact> {
        let budget = self.choices.below(3);
        let next = self.used(fact, home, scope, budget, &|_, found| u32::from(suits(found)), None)?;
        self.back_at(home, next, scope)
    }

    /// Applies a rule or two, if that is needed and enough to come back to the judgment of `home`.
    pub(super) fn back_at(&mut self, home: &Fact, mut fact: Fact, scope: &Scope) -> Option<Fact> {
        for _ in 0..2 {
            if self.is_same_judgment(home, &fact) {
                break;
            }
            let weight = |g: &Self, found: &Use| match g.study.survey[found.relation].clauses[found.clause]
                .recursive
            {
                1 => 8 * g.usual_weight(found, &fact),
                _ => 1,
            };
            fact = self.used(&fact, home, scope, 0, &weight, None)?;
        }
        Some(fact).filter(|fact| self.is_same_judgment(home, fact))
    }

    fn is_same_judgment(&self, one: &Fact, other: &Fact) -> bool {
        one.relation == other.relation && self.has_same(Operand::Flag, one, other)
    }

    fn has_same(&self, kind: Operand, one: &Fact, other: &Fact) -> bool {
        let of_kind = |fact: &Fact| -> Operands {
            let kinds = fact.operands.iter().zip(&self.study.survey[fact.relation].operands);
            kinds.filter(|pair| *pair.1 == kind).map(|pair| *pair.0).collect()
        };
        of_kind(one) == of_kind(other)
    }
}
