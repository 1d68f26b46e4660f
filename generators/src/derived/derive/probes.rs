//! A *probe* is a small term in which every type is relied on: each parameter is used, and so is the result.
//!
//! A term with a wrong type does no harm until it is taken apart at that type. Elsewhere that is left to chance.

use engine::logic::RelationId;
use engine::{Operands, Term};

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::{Effect, Operand, Use};

/// How often the result of a probe is taken apart, and how often a parameter is.
const DEEPEST_USE: (u32, u32) = (6, 2);

/// How many other types are tried for a term, until one is found that can be taken apart.
const CONVERSIONS: u32 = 3;

/// Where types are searched: how many terms are made for one probe, and in how many ways each is taken apart.
const REHEARSALS: (u32, u32) = (5, 3);

/// How many rules may be tried for either.
const FUEL: u32 = 100;

impl Generator<'_, '_> {
    /// Meets the outermost typing goal of a probe.
    ///
    /// Where types are searched, a check costs as much as making and running many probes, and seldom refutes. So many
    /// are run here, and one that goes wrong is taken, or else the largest.
    pub(super) fn probe(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let survey = &self.study.survey;
        let (cores, uses) = if survey.is_typing_searched { REHEARSALS } else { (1, 1) };
        let (subject, mut largest) = (survey[relation].subject?, None::<Operands>);
        let start = self.started(relation, goal).map(|operands| self.noted(Fact { relation, operands }));
        for _ in 0..if start.is_some() { cores.div_ceil(2) } else { cores } {
            self.pool.clear();
            self.used_parameters.clear();
            let Some(core) = start.clone().or_else(|| self.core(relation, goal, scope)) else { continue };
            for _ in 0..uses {
                self.fuel = FUEL;
                let used = self.consumed(core.clone(), scope, DEEPEST_USE.0);
                // A cast shows whether a term has just one part of that type. A subsumption does nothing.
                let converts = !survey.is_typing_searched && self.choices.one_in(2);
                let converted = converts.then(|| self.used_in_place(&used, scope, |found| found.converts));
                let used = converted.flatten().unwrap_or(used).operands;
                let is_bare = used == core.operands;
                if self.solver.store.size(used[subject]) > self.size {
                    continue;
                }
                if survey.is_typing_searched && self.goes_wrong(used[subject]) {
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
        let operands = self.by_rules(relation, &goal, scope, budget, false)?;
        Some(self.noted(Fact { relation, operands }))
    }

    /// A term inside a probe, which is taken apart if it is a parameter.
    pub(super) fn parameter_used(&mut self, fact: Fact, scope: &Scope) -> Operands {
        let depth = if self.is_about_a_variable(&fact) { self.choices.below(DEEPEST_USE.1 + 1) } else { 0 };
        self.consumed(fact, scope, depth).operands
    }

    /// Takes a term apart again and again, at times after giving it another type.
    fn consumed(&mut self, mut fact: Fact, scope: &Scope, depth: u32) -> Fact {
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
        self.used_in_place(fact, scope, |found| found.effect == Effect::Eliminates)
    }

    fn eliminated_as_another(&mut self, fact: &Fact, scope: &Scope) -> Option<Fact> {
        (0..CONVERSIONS).find_map(|_| {
            let converted = self.used_in_place(fact, scope, |found| found.converts)?;
            (!self.has_same(Operand::Other, fact, &converted)).then_some(())?;
            self.eliminated(&converted, scope)
        })
    }

    /// Applies a rule of some kind, and then any that lead back to the same judgment.
    fn used_in_place(&mut self, fact: &Fact, scope: &Scope, suits: fn(&Use) -> bool) -> Option<Fact> {
        let budget = self.choices.below(3);
        let mut next = self.used(fact, fact, scope, budget, &|_, found| u32::from(suits(found)), None)?;
        for _ in 0..2 {
            if next.relation == fact.relation && self.has_same(Operand::Flag, fact, &next) {
                return Some(next);
            }
            next = self.used(&next, fact, scope, 0, &|g, found| g.usual_weight(found, &next), None)?;
        }
        None
    }

    fn has_same(&self, kind: Operand, one: &Fact, other: &Fact) -> bool {
        let kinds = &self.study.survey[one.relation].operands;
        (0..kinds.len()).all(|at| kinds[at] != kind || one.operands[at] == other.operands[at])
    }

    /// A term of a wanted type in which the newest parameter is taken apart, if it has not been yet.
    pub(super) fn around_parameter(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
    ) -> Option<Operands> {
        let name = *scope.last().filter(|name| !self.used_parameters.contains(name))?;
        self.used_parameters.push(name);
        (self.choices.below(8) > 0).then_some(())?;
        let parameter = self.parameter(relation, goal, name, scope)?;
        let depth = 1 + self.choices.below(DEEPEST_USE.1);
        let mut fact = self.consumed(parameter.clone(), scope, depth);
        (fact.operands != parameter.operands).then_some(())?;
        for _ in 0..2 {
            let runs = |_: &Self, found: &Use| {
                u32::from(found.relation == relation && found.effect != Effect::Delays)
            };
            if let Some(found) = self.used(&fact, &parameter, scope, 0, &runs, Some(goal)) {
                return self.unified(goal, &found.operands);
            }
            let switches = |_: &Self, found: &Use| u32::from(found.effect == Effect::Switches);
            fact = self.used(&fact, &parameter, scope, 0, &switches, None)?;
        }
        None
    }

    /// The typing of a variable, in the contexts of a goal.
    fn parameter(&mut self, relation: RelationId, goal: &[Term], name: Term, scope: &Scope) -> Option<Fact> {
        let survey = &self.study.survey;
        survey.variable_rules().find_map(|rule| {
            let (own, mut asked) = (&survey[rule.relation], self.holes(rule.relation));
            let sorts = |relation: RelationId| &self.program.logic().relations[relation].operands;
            for (&at, &given) in own.contexts.iter().zip(&survey[relation].contexts) {
                asked[at] = (sorts(rule.relation)[at] == sorts(relation)[given]).then_some(goal[given])?;
            }
            asked[own.subject?] = self.as_variable(name, sorts(rule.relation)[own.subject?])?;
            let operands = self.by_rule(rule, None, &asked, scope, 0, false)?;
            Some(self.noted(Fact { relation: rule.relation, operands }))
        })
    }
}
