//! Which rule to try for a goal.

use engine::logic::RelationId;
use engine::{Operands, Term, copied};
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::{ClauseFacts, Shape};
use crate::derived::study::{Fit, Operand};

/// Weights, each with a position among the clauses of a relation.
type Options = SmallVec<[(u32, u32); 32]>;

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
        let mut options = Options::new();
        self.list_rules(relation, goal, scope, budget, &mut options);
        let is_open = self.is_open_goal(goal);
        let (level, mut fallback) = (self.level, None);
        for tries in 0..4 {
            let Some(at) = self.draw(&mut options).filter(|_| self.fuel > 0) else { break };
            let chosen = &facts.clauses[at as usize];
            // When the likelier rules have failed, the goal is mostly a bad one, and is better given up.
            if tries > 0 && chosen.is_vacuous && chosen.conditions.len() > 1 && !self.choices.one_in(4) {
                break;
            }
            self.fuel -= 1;
            // Chains of binders are of little use, so each takes a good part of the budget.
            let budget = if chosen.binds && !chosen.eliminates { budget - budget / 3 } else { budget };
            self.level = level;
            if let Some(operands) = self.by_rule(chosen, None, goal, scope, budget, lazily) {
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

    pub(super) fn by_rule(
        &mut self,
        rule: &'a ClauseFacts,
        aimed: Option<usize>,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (before, mut instance) = (self.unifier.snapshot(), self.instance_of(rule));
        (instance.aimed, self.attempts) = (aimed, self.attempts + 1);
        // An operand of which nothing is known is built just once, with the conclusion.
        let mut given = copied(goal);
        let is_shared = |unknown: Term| {
            unknown != Term::HOLE
                && goal.iter().filter(|&&other| self.solver.store.has_part(other, unknown)).count() > 1
        };
        for (operand, shape) in given.iter_mut().zip(&rule.shape) {
            if !matches!(shape, Shape::Variable) && operand.is_unknown() && !is_shared(*operand) {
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

    /// The rules whose outermost constructors are those of the goal.
    #[inline]
    fn list_rules(
        &self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        options: &mut Options,
    ) {
        let facts = &self.study.survey[relation];
        for (first, group) in (0..).step_by(64).zip(&facts.groups) {
            let (mut fitting, mut at_least) = (group.all, [0; 4]);
            for (at, (&operand, &kind)) in
                goal.iter().zip(&facts.operands).enumerate().filter(|it| !it.1.0.is_unknown())
            {
                let (variables, shaped) =
                    (group.variables[at], group.shaped(at, self.solver.store.head(operand)));
                fitting &= variables | shaped;
                if kind != Operand::Flag {
                    // A premise can give its own conclusion a new shape to take apart, again and again.
                    let by_shape =
                        if facts.is_typing && self.aiming.goals_on_the_way == 0 || self.is_ground(operand) {
                            Fit::Specific
                        } else {
                            Fit::Shaped
                        };
                    at_least[by_shape as usize] |= shaped;
                    at_least[Fit::General as usize] |= if kind == Operand::Context { 0 } else { variables };
                }
            }
            at_least[Fit::Shaped as usize] |= at_least[Fit::Specific as usize];
            at_least[Fit::General as usize] |= at_least[Fit::Shaped as usize];
            let weights = group.weights(budget);
            while fitting != 0 {
                let bit = fitting.trailing_zeros();
                let fit: u64 = at_least.iter().map(|clauses| clauses >> bit & 1).sum();
                let (clause, usual) =
                    (&facts.clauses[(first + bit) as usize], weights[fit as usize][bit as usize].into());
                let usual = match clause.finds_in {
                    Some(at)
                        if self.is_ground(goal[at]) && self.solver.store.operands(goal[at]).is_empty() =>
                    {
                        0
                    }
                    Some(_) => 192,
                    None => usual,
                };
                let weight = if clause.diverges | clause.looks_up | clause.binds {
                    self.weight_here(clause, usual, fit == 0, scope)
                } else {
                    usual
                };
                // A probe takes terms apart once it has made them.
                let is_early = self.probing.is_on
                    && facts.is_typing
                    && !clause.introduces
                    && !clause.looks_up
                    && !clause.switches;
                let weight = (weight * self.mix(clause.number)).div_ceil(if is_early { 16 } else { 1 });
                options.push((if clause.is_vacuous { weight.div_ceil(8) } else { weight }, first + bit));
                fitting &= fitting - 1;
            }
        }
    }

    fn weight_here(&self, clause: &ClauseFacts, usual: u32, is_free: bool, scope: &Scope) -> u32 {
        let introduces = clause.recursive > 0 && clause.binds && !clause.eliminates && !clause.switches;
        match () {
            _ if clause.diverges && !self.may_diverge || clause.looks_up && scope.is_empty() => 0,
            _ if clause.looks_up && self.is_generic && !self.study.survey[clause.relation].is_typing => 32,
            _ if is_free && introduces && self.can_mention(clause, scope) => 128,
            _ => usual,
        }
    }
}
