//! From a typed term outwards: start small, then keep making it the premise of a further rule.
//!
//! This is what makes chains of casts, calls whose results matter, and functions that use their argument.

use engine::logic::RelationId;
use engine::{Direction, Operands, Term, View};

use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::Operand;

#[derive(Clone, Copy)]
enum Move {
    Use,
    /// Takes a few steps, which gives the forms that only a run makes.
    Reduce,
    Edit,
}

impl Generator<'_, '_> {
    /// Meets a typing goal.
    pub(crate) fn typed(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
    ) -> Option<Operands> {
        let kinds = &self.study.survey[relation].operands;
        let is_free = (0..goal.len())
            .all(|at| matches!(kinds[at], Operand::Context | Operand::Flag) || goal[at].is_unknown());
        let has_uses = !self.study.survey[relation].uses.is_empty();
        if self.probing.is_on && is_free && has_uses && self.is_outermost_typing() {
            return self.probe(relation, goal, scope);
        }
        let grows = budget > 1
            && !self.probing.is_on
            && is_free
            && self.infers(relation, goal)
            && has_uses
            && (self.is_outermost_typing() || !self.choices.one_in(4));
        let share = if grows { 1 + self.choices.below(budget / 3 + 1) } else { budget };
        let is_fixed = !self.is_open_goal(goal);
        if is_fixed
            && self.failed_goals.iter().any(|known| known.0 == relation && self.are_alike(&known.1, goal))
        {
            return None;
        }
        if self.probing.is_on
            && let Some(found) = self.around_parameter(relation, goal, is_free, scope)
        {
            return Some(found);
        }
        let outer = std::mem::replace(&mut self.prefers_simplest, is_fixed && budget < 2);
        let first = (self.started(relation, goal))
            .or_else(|| {
                (!self.probing.is_on && self.choices.one_in(8))
                    .then(|| self.twin(relation, goal, scope))
                    .flatten()
            })
            .or_else(|| self.by_rules(relation, goal, scope, share, false));
        self.prefers_simplest = outer;
        let Some(first) = first else {
            self.failed_goals.extend(is_fixed.then(|| (relation, goal.into())));
            return None;
        };
        let first = self.noted(Fact { relation, operands: first });
        if self.probing.is_on {
            return Some(if is_free { self.parameter_used(first, scope) } else { first.operands });
        }
        let rest =
            if is_free { (budget - share).max(self.budget_for_parameter(&first)) } else { budget - share };
        let operands = self.grown(first, goal, scope, rest);
        let own =
            operands.iter().zip(kinds).filter(|pair| matches!(pair.1, Operand::Subject | Operand::Other));
        self.pool.extend(own.map(|pair| *pair.0));
        Some(operands)
    }

    /// Whether the goals around this one only wrap it, as a configuration does its term.
    fn is_outermost_typing(&self) -> bool {
        self.goals.iter().rev().skip(1).all(|goal| self.study.survey[goal.0].uses.is_empty())
    }

    /// A search seldom refutes a typing, so a wrong type shows only where a parameter is used and the term gets stuck.
    fn budget_for_parameter(&mut self, fact: &Fact) -> u32 {
        let is_parameter = self.study.survey.is_typing_searched && self.is_about_a_variable(fact);
        if is_parameter && self.choices.one_in(4) { 2 } else { 0 }
    }

    pub(super) fn is_about_a_variable(&self, fact: &Fact) -> bool {
        self.study.survey[fact.relation].subject.is_some_and(|at| self.is_variable(fact.operands[at]))
    }

    pub(super) fn is_variable(&self, term: Term) -> bool {
        matches!(self.solver.store.view(term), View::Node(production, _) if self.program.signature()[production].is_variable)
    }

    pub(super) fn noted(&mut self, fact: Fact) -> Fact {
        if self.study.survey.is_typing_searched {
            self.facts.push(fact.clone());
        }
        fact
    }

    /// Whether the judgment, with the flags of this goal, computes a type.
    fn infers(&self, relation: RelationId, goal: &[Term]) -> bool {
        self.program
            .procedures_of(relation)
            .iter()
            .map(|&procedure| &self.program.mode(procedure).directions)
            .any(|mode| {
                mode.contains(&Direction::Out)
                    && mode.iter().zip(goal).all(
                        |pair| !matches!(pair, (&Direction::Flag(flag), &own) if own != Term::constant(flag)),
                    )
            })
    }

    /// The term to build on, or its largest closed part that this judgment is about, if rules can use that.
    #[inline]
    pub(super) fn started(&mut self, relation: RelationId, goal: &[Term]) -> Option<Operands> {
        let facts = &self.study.survey[relation];
        let start = self.start.take_if(|_| !facts.uses.is_empty())?;
        let sort = self
            .program
            .definition()
            .carrier(self.program.logic().relations[relation].operands[facts.subject?]);
        let parts =
            self.subterms(start, 3).into_iter().filter(|&part| self.solver.store.sort(part) == Some(sort));
        let part = parts.max_by_key(|&part| self.solver.store.size(part))?;
        self.retyped(relation, goal, part)
    }

    /// A term that the case has already, most often with one change.
    fn twin(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let at = self.study.survey[relation].subject?;
        let sort = self.program.logic().relations[relation].operands[at];
        let known =
            self.reused(sort, scope).filter(|&known| self.solver.store.size(known) <= self.size / 8)?;
        let term = if self.choices.one_in(4) { known } else { self.edited(known, sort, scope)? };
        self.retyped(relation, goal, term)
    }

    fn retyped(&mut self, relation: RelationId, goal: &[Term], term: Term) -> Option<Operands> {
        let goal = self.with_operand(goal, self.study.survey[relation].subject?, term)?;
        self.compute(relation, &goal)?
    }

    /// The last fact on the way outwards that meets the goal. Those between may be of other judgments.
    fn grown(&mut self, mut best: Fact, goal: &[Term], scope: &Scope, mut budget: u32) -> Operands {
        let Some(subject) = self.study.survey[best.relation].subject else { return best.operands };
        let mut between: Option<Fact> = None;
        while budget > 0
            && !self.study.survey[best.relation].uses.is_empty()
            && self.fuel > 0
            && self.solver.store.size(best.operands[subject]) < self.size * 3 / 4
        {
            let share = self.choices.below(budget / 3 + 1);
            let (term, sort) =
                (best.operands[subject], self.program.logic().relations[best.relation].operands[subject]);
            let at_rest = u32::from(between.is_none());
            let is_closed =
                u32::from(self.solver.store.levels(term) == 0 && Some(sort) == self.program.term_sort());
            let next = match self.choices.weighted([
                (32, Move::Use),
                (at_rest * is_closed, Move::Reduce),
                (at_rest, Move::Edit),
            ]) {
                Move::Use => {
                    let from = between.take().unwrap_or_else(|| best.clone());
                    self.used(&from, &best, scope, share, &|g, found| g.usual_weight(found, &from), None)
                }
                Move::Reduce => self.reduced(&[term]).and_then(|state| self.again(&best, goal, state[0])),
                Move::Edit => self.edited(term, sort, scope).and_then(|term| self.again(&best, goal, term)),
            };
            let grew =
                next.as_ref().map(|next| self.subject_size(next).saturating_sub(self.subject_size(&best)));
            // A step to another judgment about the same term is free, if it is the first.
            budget -= (1 + grew.unwrap_or(0) / 6).min(budget)
                * u32::from(grew != Some(0) || at_rest == 0 || self.choices.below(4) == 0);
            match next.filter(|next| self.subject_size(next) <= self.size) {
                Some(next)
                    if next.relation == best.relation
                        && self.unifier.can_unify(self.solver.store, goal, &next.operands) =>
                {
                    best = next
                }
                next => between = next,
            }
            if between.is_none() {
                self.pool.extend(best.operands.last());
            }
        }
        best.operands
    }

    pub(super) fn subject_size(&self, fact: &Fact) -> u32 {
        self.study.survey[fact.relation].subject.map_or(0, |at| self.solver.store.size(fact.operands[at]))
    }

    fn again(&mut self, like: &Fact, goal: &[Term], term: Term) -> Option<Fact> {
        let operands = self.retyped(like.relation, goal, term)?;
        Some(self.noted(Fact { relation: like.relation, operands }))
    }
}
