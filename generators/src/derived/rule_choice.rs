//! Which rule to try for a goal.

use engine::logic::{Pattern, RelationId};
use engine::{Operands, Term};
use smallvec::SmallVec;

use super::clause_facts::ClauseFacts;
use super::partial::Instance;
use super::survey::Operand;
use super::{Generator, Scope};

/// How the conclusion of a clause fits a goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// The goal asks for nothing in particular.
    Free,
    /// It takes anything.
    General,
    /// It has the shape of a side condition that has holes.
    Shaped,
    /// It takes apart something that the goal has.
    Specific,
}

impl Generator<'_, '_> {
    /// Tries a few of the rules whose conclusions fit.
    pub(super) fn by_rules(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.derived.survey[relation]);
        let mut options: SmallVec<[(u32, (&ClauseFacts, Fit)); 24]> = SmallVec::new();
        for clause in &facts.clauses {
            let Some(fit) = self.fits(&declared.clauses[clause.position].head, goal, &facts.operands) else {
                continue;
            };
            options.push((self.weight(clause, fit, budget, scope), (clause, fit)));
        }
        let is_open = self.is_open_goal(goal);
        let (level, mut fallback) = (self.level, None);
        for tries in 0..4 {
            let Some((chosen, fit)) = self.draw(&mut options).filter(|_| self.fuel > 0) else { break };
            // When the likelier rules have failed, the goal is mostly a bad one, and is better given up.
            if tries > 0 && chosen.is_vacuous && chosen.conditions.len() > 1 && !self.choices.one_in(4) {
                break;
            }
            self.fuel -= 1;
            // Chains of binders are of little use, so each takes a good part of the budget.
            let budget = if chosen.binds && !chosen.eliminates { budget - budget / 3 } else { budget };
            self.level = level;
            let mut instance = Instance::new(&declared.clauses[chosen.position], chosen);
            if self.learn_all(&instance.clause.head, goal, &mut instance)
                && let Some(conclusion) = self.conclude(&mut instance, scope, budget, lazily)
                && let Some(operands) = self.all_merged(goal, &conclusion)
            {
                // A name that is bound is there to be used, so the rule has more tries.
                let subject = facts.subject.filter(|_| chosen.binds && is_open);
                if subject.is_none_or(|at| self.uses_its_names(operands[at]))
                    || tries >= 3
                    || self.choices.below(8) == 0
                {
                    return Some(operands);
                }
                fallback = Some(operands);
                options = SmallVec::from_elem((1, (chosen, fit)), 1);
            }
        }
        fallback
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

    /// `None` if the outermost constructors differ.
    fn fits(&self, head: &[Pattern], goal: &[Term], kinds: &[Operand]) -> Option<Fit> {
        let mut fit = Fit::Free;
        for ((pattern, &operand), kind) in
            head.iter().zip(goal).zip(kinds).filter(|entry| *entry.0.1 != Term::HOLE)
        {
            fit = match (pattern, kind) {
                (Pattern::Node(production, _), _) if self.solver.store.head(operand) != production.0 => {
                    return None;
                }
                (_, Operand::Flag) | (Pattern::Variable(_), Operand::Context) => fit,
                (Pattern::Variable(_), _) => fit.max(Fit::General),
                // A premise can give its own conclusion a new shape to take apart, again and again.
                _ if fit != Fit::Specific
                    && !self.is_whole(operand)
                    && !kinds.contains(&Operand::Subject) =>
                {
                    Fit::Shaped
                }
                _ => Fit::Specific,
            };
        }
        Some(fit)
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
