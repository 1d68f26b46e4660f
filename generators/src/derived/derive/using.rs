//! One step outwards: a typed term becomes the premise of a further rule.

use engine::{Operands, Term};
use smallvec::SmallVec;

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::{Effect, Operand, Use};

impl Generator<'_, '_> {
    fn has_variable_type(&self, fact: &Fact) -> bool {
        let mut operands = fact.operands.iter().zip(&self.study.survey[fact.relation].operands);
        operands.any(|(&operand, kind)| *kind == Operand::Other && self.is_variable(operand))
    }

    pub(super) fn usual_weight(&self, found: &Use, fact: &Fact) -> u32 {
        let clause = &self.study.survey[found.relation].clauses[found.clause];
        match found.effect {
            Effect::Eliminates => 96,
            Effect::Switches => 32,
            _ if found.is_compared => 8 - 7 * u32::from(self.subject_size(fact) > 24),
            Effect::Evaluates if found.converts && clause.recursive == 1 => 64,
            Effect::Evaluates => 8 * if clause.recursive == 1 { 2 } else { 1 },
            Effect::Delays if clause.binds => 1,
            Effect::Delays => 2,
            // No rule takes a type variable apart, but one may take its bound apart.
            Effect::Retypes if self.has_variable_type(fact) => 256,
            Effect::Retypes => 32,
        }
    }

    /// The conclusion of a rule that has `fact` for a premise, in the contexts of `home`. It fits `wanted`, if given.
    pub(super) fn used(
        &mut self,
        fact: &Fact,
        home: &Fact,
        scope: &Scope,
        budget: u32,
        weight: &dyn Fn(&Self, &Use) -> u32,
        wanted: Option<&[Term]>,
    ) -> Option<Fact> {
        let survey = &self.study.survey;
        let mut options: SmallVec<[(u32, Use); 24]> = SmallVec::new();
        for found in &survey[fact.relation].uses {
            let clause = &survey[found.relation].clauses[found.clause];
            if self.may_diverge || !clause.diverges {
                options.push((weight(self, found) * self.mix(clause.number), *found));
            }
        }
        // Most rules that do not fit fail at once. Few may fail after real work.
        let (level, mut failures) = (self.level, 0);
        while failures < 2 {
            let found = self.draw(&mut options)?;
            let (fuel, allowed) = (self.fuel, self.fuel.min(30 + 20 * budget));
            (self.fuel, self.level) = (allowed, level);
            let before = self.unifier.snapshot();
            let operands = self.apply(found, fact, home, scope, budget, wanted);
            self.unifier.rollback(before);
            failures += u32::from(self.fuel < allowed);
            (self.fuel, self.level) = (fuel - (allowed - self.fuel), level);
            if let Some(operands) = operands {
                return Some(self.noted(Fact { relation: found.relation, operands }));
            }
        }
        None
    }

    fn apply(
        &mut self,
        found: Use,
        fact: &Fact,
        home: &Fact,
        scope: &Scope,
        budget: u32,
        wanted: Option<&[Term]>,
    ) -> Option<Operands> {
        let (study, survey) = (self.study, &self.study.survey);
        let facts = &survey[found.relation].clauses[found.clause];
        self.level = self.level.max(self.solver.store.level_above(&fact.operands));
        let mut instance = self.instance_of(facts);
        let clause = instance.clause;
        // The premise may have a longer context than the fact. It stays a condition, so the engine checks it.
        let premise = clause.conditions[found.condition].goal.operands().iter().zip(&fact.operands);
        for ((pattern, &term), kind) in premise.zip(&survey[fact.relation].operands) {
            (*kind == Operand::Context || self.learn(pattern, term, &mut instance)).then_some(())?;
        }
        for (own, given) in study.shared_contexts(found.relation, home.relation)? {
            self.learn(&clause.head[own], home.operands[given], &mut instance).then_some(())?;
        }
        wanted.is_none_or(|wanted| self.learn_all(&clause.head, wanted, &mut instance)).then_some(())?;
        self.conclude(&mut instance, scope, budget + 1, false)
    }
}
