//! A case that is made to fire one rule: each judgment on the way to it is derived by a rule that leads there.

use engine::logic::RelationId;
use engine::{Operands, Term};

use crate::derived::feedback::Aim;
use crate::derived::generator::{Fact, Generator, Scope, Way};
use crate::derived::study::ClauseFacts;

/// A way that is longer than this is taken to be lost.
const LONGEST_WAY: usize = 10;

/// How many further rules of its own judgment a way may lead through.
const LONGEST_DETOUR: u32 = 4;

/// How many ways one case may try, and how many rules on them in all.
const MOST_WAYS: u32 = 64;
const FUEL: u32 = 60;

impl<'a> Generator<'a, '_> {
    /// Operands that meet the typing line or the premises of a theorem, and are likely to fire a rule.
    pub(crate) fn aimed(
        &mut self,
        (theorem, root): (Option<usize>, RelationId),
        aim: Aim,
        budget: u32,
    ) -> Option<Operands> {
        let Aim { rule, effort } = aim;
        let (target, lines) = (self.study.survey.clause_of(rule)?, self.study.lines_to(theorem, rule));
        lines.first()?;
        // Most ways that lead nowhere fail at once, and few may fail after real work.
        let mut fuel = FUEL * effort;
        for _ in 0..MOST_WAYS * effort {
            let line = self.choices.pick(&lines);
            let Some(way) = self.way(line, target, effort > 1) else { continue };
            // If the rule fits at the end of a way, what fails is mostly a choice for another premise.
            for _ in 0..effort {
                self.aiming.has_arrived = false;
                let found = self.by_way(root, line, way.clone(), budget);
                self.aiming.is_on_the_way = false;
                match fuel.checked_sub(std::mem::take(&mut self.attempts)) {
                    Some(left) if found.is_none() => fuel = left,
                    _ => return found,
                }
                if !self.aiming.has_arrived {
                    break;
                }
            }
        }
        None
    }

    fn by_way(&mut self, root: RelationId, line: RelationId, way: Way<'a>, budget: u32) -> Option<Operands> {
        let mut goal = self.holes(root);
        (self.aiming.way, self.aiming.is_on_the_way) = (way, true);
        if line != root {
            // A step or a conclusion says only what shape the case must have. The root then fills in the rest.
            (self.fuel, self.level) = (100, 0);
            let shapes = self.derive(line, &self.holes(line), &Scope::new(), 0, true)?;
            let roles = &self.program.logic().roles;
            let given = if roles.has(line) { 1 } else { goal.len() };
            goal[..given].copy_from_slice(&shapes[..given]);
            (self.aiming.way.is_empty() && !goal.iter().all(|shape| shape.is_unknown())).then_some(())?;
        }
        self.derive_all(root, &goal, budget).filter(|_| self.aiming.way.is_empty())
    }

    pub(super) fn by_next_rule_on_the_way(
        &mut self,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (rule, premise) = self.aiming.way.pop()?;
        let aimed = Some(premise).filter(|_| !self.aiming.way.is_empty());
        let operands = self.by_rule(rule, aimed, goal, scope, budget, lazily)?;
        self.aiming.has_arrived |= aimed.is_none();
        // What is built on this term should take it at this type, which a search might not find.
        if self.study.survey[rule.relation].is_typing
            && operands.iter().all(|&operand| self.is_ground(operand))
        {
            self.noted(Fact { relation: rule.relation, operands: operands.clone() });
        }
        Some(operands)
    }

    /// A random way from the target to a clause of `line`.
    fn way(&mut self, line: RelationId, target: &'a ClauseFacts, is_hard: bool) -> Option<Way<'a>> {
        let (survey, mut way) = (&self.study.survey, vec![(target, 0)]);
        let detour = self.choices.below(LONGEST_DETOUR + 1) as usize;
        // What a rule looks up is of most interest where another rule has put it there.
        let mut lacks_a_binder =
            target.looks_up && (self.program.logic().roles.has(line) || self.choices.below(4) > 0);
        // In a closed term, what has the type that is looked up may have to be a variable too.
        let may_bind_twice = is_hard && target.looks_up && self.program.logic().roles.has(line);
        while let Some(inner) = way.last().map(|inner| inner.0.relation).filter(|&inner| inner != line) {
            // A detour through one judgment may be what the target needs. Further out it is only in the way.
            let may_repeat = inner == target.relation && way.len() <= detour;
            let weight = |&(relation, clause, premise): &(RelationId, usize, usize)| {
                let clause = &survey[relation].clauses[clause];
                match way.iter().any(|known| known.0.relation == relation) {
                    _ if !survey.leads(line, relation) => 0,
                    true if relation != inner => 0,
                    true if is_under_a_binder(clause, premise) => {
                        match way.iter().filter(|it| is_under_a_binder(it.0, it.1)).count() {
                            0 if lacks_a_binder && inner != target.relation => 8,
                            0 => u32::from(may_repeat) * clause.recursive,
                            1 if may_bind_twice && inner != target.relation => 8,
                            _ => 0,
                        }
                    }
                    // Its other premises are what can make up for a difference.
                    true => u32::from(may_repeat) * clause.recursive,
                    false => 2,
                }
            };
            let mut callers: Vec<_> =
                survey[inner].callers.iter().map(|caller| (weight(caller), *caller)).collect();
            let (relation, clause, premise) = self.draw(&mut callers).filter(|_| way.len() < LONGEST_WAY)?;
            way.push((&survey[relation].clauses[clause], premise));
            lacks_a_binder &= !is_under_a_binder(&survey[relation].clauses[clause], premise);
        }
        (!lacks_a_binder).then_some(way)
    }
}

/// Whether a premise has a name in its context that its rule binds.
fn is_under_a_binder(clause: &ClauseFacts, premise: usize) -> bool {
    clause.binds && clause.conditions.get(premise).is_some_and(|it| !it.keeps_contexts)
}
