//! Which rule to try for a goal.

use engine::logic::RelationId;
use engine::{Operands, Term, copied};
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Operand;
use crate::derived::study::{ClauseFacts, Shape};

/// How the conclusion of a clause fits a goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The goal asks for nothing in particular.
    Free,
    /// It takes anything.
    General,
    /// It has the shape of a side condition that has unknowns.
    Shaped,
    /// It takes apart something that the goal has.
    Specific,
}

/// An operand of a goal, and how well a variable and a constructor in a conclusion fit it.
struct Demand {
    at: usize,
    head: u32,
    by_variable: Fit,
    by_shape: Fit,
}

/// `None` if the outermost constructors differ.
#[inline(always)]
fn fit(conclusion: &[Shape], demands: &[Demand]) -> Option<Fit> {
    demands.iter().try_fold(Fit::Free, |fit, demand| match conclusion[demand.at] {
        Shape::Node(production) if production.0 != demand.head => None,
        Shape::Variable => Some(fit.max(demand.by_variable)),
        _ => Some(fit.max(demand.by_shape)),
    })
}

impl<'a> Generator<'a, '_> {
    /// Tries a few of the rules whose conclusions fit.
    pub(crate) fn by_rules(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let facts = &self.study.survey[relation];
        let mut options: SmallVec<[(u32, u16); 32]> = SmallVec::new();
        let demands = self.demands(goal, &facts.operands);
        for (at, clause) in (0..=u16::MAX).zip(&facts.clauses) {
            let Some(fit) = fit(&clause.shape, &demands) else { continue };
            options.push((self.weight(clause, fit, budget, scope), at));
        }
        let is_open = self.is_open_goal(goal);
        let (level, mut fallback) = (self.level, None);
        for tries in 0..4 {
            let Some(at) = self.draw(&mut options).filter(|_| self.fuel > 0) else { break };
            let chosen = &facts.clauses[usize::from(at)];
            // When the likelier rules have failed, the goal is mostly a bad one, and is better given up.
            if tries > 0 && chosen.is_vacuous && chosen.conditions.len() > 1 && !self.choices.one_in(4) {
                break;
            }
            self.fuel -= 1;
            // Chains of binders are of little use, so each takes a good part of the budget.
            let budget = if chosen.binds && !chosen.eliminates { budget - budget / 3 } else { budget };
            self.level = level;
            if let Some(operands) = self.by_rule(chosen, goal, scope, budget, lazily) {
                // A name that is bound is there to be used, so the rule has more tries.
                let subject = facts.subject.filter(|_| chosen.binds && is_open);
                if subject.is_none_or(|at| self.uses_its_names(operands[at]))
                    || tries >= 3
                    || self.choices.below(8) == 0
                {
                    return Some(operands);
                }
                fallback = Some(operands);
                options = SmallVec::from_elem((1, at), 1);
            }
        }
        fallback
    }

    fn by_rule(
        &mut self,
        rule: &'a ClauseFacts,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (before, mut instance) = (self.unifier.snapshot(), self.instance_of(rule));
        // An operand of which nothing is known is built just once, with the conclusion.
        let mut given = copied(goal);
        for (operand, shape) in given.iter_mut().zip(&rule.shape) {
            if !matches!(shape, Shape::Variable) && operand.is_unknown() {
                *operand = Term::HOLE;
            }
        }
        let fits = self.learn_all(&instance.clause.head, &given, &mut instance);
        let conclusion = fits.then(|| self.conclude(&mut instance, scope, budget, lazily)).flatten();
        let operands =
            conclusion.and_then(|conclusion| match conclusion.iter().all(|&it| self.is_ground(it)) {
                true => self.unifier.unify_all(self.solver.store, goal, &conclusion).then_some(conclusion),
                false => self.unified(goal, &conclusion),
            });
        match &operands {
            Some(operands) if operands.iter().any(|&operand| !self.is_ground(operand)) => {
                self.unifier.rollback(before)
            }
            _ => self.unifier.discard(before),
        }
        operands
    }

    /// Whether the term of a typing rule has a place for the name that was bound last, such as a type.
    fn can_mention(&self, clause: &ClauseFacts, scope: &Scope) -> bool {
        scope
            .last()
            .and_then(|&name| self.solver.store.sort(name))
            .is_some_and(|sort| clause.mentions.contains(&sort))
    }

    fn uses_its_names(&self, term: Term) -> bool {
        let store = &*self.solver.store;
        !store.operands(term).contains(&Term::BINDER)
            || store.operands(term).iter().any(|&operand| store.loose(operand) > 0)
    }

    /// What the goal says of each operand that is more than an unknown.
    fn demands(&self, goal: &[Term], kinds: &[Operand]) -> SmallVec<[Demand; 6]> {
        let (mut demands, is_typing) = (SmallVec::new(), kinds.contains(&Operand::Subject));
        for (at, (&operand, &kind)) in goal.iter().zip(kinds).enumerate().filter(|it| !it.1.0.is_unknown()) {
            let (by_variable, by_shape) = match kind {
                Operand::Flag => (Fit::Free, Fit::Free),
                // A premise can give its own conclusion a new shape to take apart, again and again.
                _ => (
                    if kind == Operand::Context { Fit::Free } else { Fit::General },
                    if self.is_ground(operand) || is_typing { Fit::Specific } else { Fit::Shaped },
                ),
            };
            demands.push(Demand { at, head: self.solver.store.head(operand), by_variable, by_shape });
        }
        demands
    }

    fn weight(&self, clause: &ClauseFacts, fit: Fit, budget: u32, scope: &Scope) -> u32 {
        let base = match clause.recursive {
            _ if clause.diverges && !self.may_diverge || clause.looks_up && scope.is_empty() => 0,
            _ if clause.looks_up => 256,
            0 if budget == 0 => 64,
            0 if clause.has_parts => 32,
            0 => 32 / budget.min(16),
            _ if fit == Fit::Specific => 96,
            _ if clause.switches && fit == Fit::Free => 40,
            _ if fit == Fit::Free
                && !clause.eliminates
                && clause.binds
                && self.can_mention(clause, scope) =>
            {
                128
            }
            // An elimination makes steps, but it asks for a larger type than the one that it gives.
            _ if clause.eliminates => match fit {
                _ if budget == 0 => 0,
                Fit::Free => 32 * (1 + 8 * u32::from(clause.binds)),
                _ => u32::from(budget > 2) * 2,
            },
            _ if fit == Fit::Shaped => 24,
            1 if budget == 0 => 3,
            _ if budget == 0 => 1,
            1 => 24,
            more if budget >= more => 12,
            _ => 4,
        };
        (base * self.mix(clause.number)).div_ceil(if clause.is_vacuous { 8 } else { 1 })
    }
}
