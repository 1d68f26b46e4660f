//! A case that is made to fire one rule: each judgment on the way to it is derived by a rule that leads there.

use engine::logic::RelationId;
use engine::{Operands, Term};
use ott::RuleId;

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::ClauseFacts;

/// A way that is longer than this is taken to be lost.
const LONGEST_WAY: usize = 10;

/// How many ways one case may try, and how many rules on them in all.
const MOST_WAYS: u32 = 64;
const FUEL: u32 = 60;

impl<'a> Generator<'a, '_> {
    /// Operands that meet the typing line or the premises of a theorem, and are likely to fire a rule.
    pub(crate) fn aimed(
        &mut self,
        (theorem, root): (Option<usize>, RelationId),
        rule: RuleId,
        budget: u32,
    ) -> Option<Operands> {
        let (target, lines) = (self.study.survey.clause_of(rule)?, self.study.lines_to(theorem, rule));
        lines.first()?;
        // Most ways that lead nowhere fail at once, and few may fail after real work.
        let mut fuel = FUEL;
        for _ in 0..MOST_WAYS {
            let line = self.choices.pick(&lines);
            let found = self.by_some_way(root, line, target, budget);
            self.is_on_the_way = false;
            match fuel.checked_sub(std::mem::take(&mut self.attempts)) {
                Some(left) if found.is_none() => fuel = left,
                _ => return found,
            }
        }
        None
    }

    fn by_some_way(
        &mut self,
        root: RelationId,
        line: RelationId,
        target: &'a ClauseFacts,
        budget: u32,
    ) -> Option<Operands> {
        let (way, mut goal) = (self.way(line, target)?, self.holes(root));
        (self.aim, self.is_on_the_way) = (way, true);
        if line != root {
            // The step says only what shape the term must have. Typing then fills in the rest.
            (self.fuel, self.level) = (100, 0);
            goal[0] = self.derive(line, &self.holes(line), &Scope::new(), 0, true)?[0];
            (!goal[0].is_unknown() && self.aim.is_empty()).then_some(())?;
        }
        self.derive_all(root, &goal, budget).filter(|_| self.aim.is_empty())
    }

    pub(super) fn by_next_rule_on_the_way(
        &mut self,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (rule, premise) = self.aim.pop()?;
        let operands =
            self.by_rule(rule, Some(premise).filter(|_| !self.aim.is_empty()), goal, scope, budget, lazily)?;
        // What is built on this term should take it at this type, which a search might not find.
        if self.study.survey[rule.relation].is_typing
            && operands.iter().all(|&operand| self.is_ground(operand))
        {
            self.noted(Fact { relation: rule.relation, operands: operands.clone() });
        }
        Some(operands)
    }

    /// Random clauses from the target back to one of `line`, each with its premise for the one before it.
    fn way(&mut self, line: RelationId, target: &'a ClauseFacts) -> Option<Vec<(&'a ClauseFacts, usize)>> {
        let (survey, mut way) = (&self.study.survey, vec![(target, 0)]);
        while let Some(inner) = way.last().map(|inner| inner.0.relation).filter(|&inner| inner != line) {
            // A detour through one judgment may be what the target needs. Further out it is only in the way.
            let may_repeat = inner == target.relation && way.len() <= LONGEST_WAY / 2;
            let weight = |&(relation, clause, _): &(RelationId, usize, usize)| match way
                .iter()
                .any(|known| known.0.relation == relation)
            {
                _ if !survey.leads(line, relation) => 0,
                // Its other premises are what can make up for a difference.
                true => {
                    u32::from(may_repeat && relation == inner) * survey[relation].clauses[clause].recursive
                }
                false => 2,
            };
            let mut callers: Vec<_> =
                survey[inner].callers.iter().map(|caller| (weight(caller), *caller)).collect();
            let (relation, clause, premise) = self.draw(&mut callers).filter(|_| way.len() < LONGEST_WAY)?;
            way.push((&survey[relation].clauses[clause], premise));
        }
        (!target.looks_up || !self.program.logic().roles.has(line) || way.iter().any(|it| it.0.binds))
            .then_some(way)
    }
}
