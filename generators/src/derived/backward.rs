//! From a goal to a judgment that fills its holes, by a rule whose conclusion fits it.

use engine::logic::{Kind, Pattern, RelationId};
use engine::{Direction, Operands, Term};
use smallvec::SmallVec;

use super::partial::Instance;
use super::survey::{ClauseFacts, Operand};
use super::{Generator, Scope};

/// How many goals may wait on each other, beside those that a budget pays for.
const DEEPEST: usize = 120;

impl Generator<'_, '_> {
    /// Operands that fill the holes of a goal, and of which the relation holds. If `lazily`, the holes
    /// that the rules leave open may stay, for another premise to fill.
    pub(super) fn derive(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        if let Some(answer) = self.compute(relation, goal) {
            return answer;
        }
        let facts = &self.derived.survey[relation];
        if self.goals.len() > DEEPEST || budget == 0 && self.goes_in_circles(relation, goal) {
            return None;
        }
        let outer = self.level;
        self.level = goal.iter().map(|&term| self.solver.store.levels(term)).fold(outer, u32::max);
        self.goals.push((relation, goal.into()));
        let derived = if facts.is_typing {
            self.typed(relation, goal, scope, budget)
        } else {
            self.neighbour(relation, goal, scope)
                .or_else(|| self.by_rules(relation, goal, scope, budget, lazily))
        };
        self.goals.pop();
        self.level = outer;
        derived
    }

    /// Asks the engine, if the goal has the inputs of some mode. Then gives one of the answers that fit.
    pub(super) fn compute(&mut self, relation: RelationId, goal: &[Term]) -> Option<Option<Operands>> {
        let program = self.program;
        let suits = |(direction, &operand): (&Direction, &Term)| match *direction {
            Direction::In => self.is_whole(operand),
            Direction::Flag(flag) => operand == Term::constant(flag),
            Direction::Out => true,
        };
        let mut procedures = program.procedures_of(relation).iter().copied();
        let procedure =
            procedures.find(|&procedure| program.mode(procedure).directions.iter().zip(goal).all(suits))?;
        let with = |wanted: Direction| {
            let directions = &program.mode(procedure).directions;
            (0..goal.len()).filter(move |&at| directions[at] == wanted)
        };
        let mut inputs = Operands::new();
        with(Direction::In).for_each(|at| inputs.push(goal[at]));
        let answers = self.solver.solve(procedure, &inputs);
        let first = if answers.len() > 1 { self.choices.below(answers.len() as u32) as usize } else { 0 };
        Some((0..answers.len()).find_map(|offset| {
            let mut operands = Operands::from_slice(goal);
            for (output, at) in with(Direction::Out).enumerate() {
                let found = self.solver.answer(procedure, answers, (first + offset) % answers.len())[output];
                operands[at] = self.merged(goal[at], found)?;
            }
            Some(operands)
        }))
    }

    /// Without a budget a goal must be new, and no larger than the last of its kind, or nothing ends.
    fn goes_in_circles(&self, relation: RelationId, goal: &[Term]) -> bool {
        let kinds = &self.derived.survey[relation].operands;
        let size = |goal: &[Term]| -> u32 {
            let own = goal.iter().zip(kinds).filter(|pair| *pair.1 != Operand::Context);
            own.map(|pair| self.solver.store.size(*pair.0)).sum()
        };
        let same_flags =
            |other: &[Term]| (0..goal.len()).all(|at| kinds[at] != Operand::Flag || other[at] == goal[at]);
        let recent = self.goals.iter().rev().take(8);
        let mut alike = recent.filter(|(other, operands)| *other == relation && same_flags(operands));
        alike.clone().filter(|(_, operands)| size(operands) <= size(goal)).count() > 3
            || alike.nth(1).is_some_and(|(_, operands)| **operands == *goal && size(goal) > 2)
    }

    /// Tries for a missing operand a copy of a given one, a part of it, or something near it.
    fn neighbour(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.derived.survey[relation]);
        let mut missing = (0..goal.len()).filter(|&at| !self.is_whole(goal[at]));
        let wanted =
            missing.next().filter(|&at| missing.next().is_none() && facts.operands[at] == Operand::Other)?;
        let sort = declared.operands[wanted];
        let given =
            (0..goal.len()).find(|&at| at != wanted && declared.operands[at] == sort).map(|at| goal[at])?;
        if !matches!(declared.kind, Kind::Judgment(_)) || self.choices.one_in(3) {
            return None;
        }
        (0..2).find_map(|_| {
            let candidate = match self.choices.below(8) {
                0..3 => given,
                3 => self.part_of(given, sort)?,
                4 => self.reused(sort, scope)?,
                _ => self.edited(given, sort, scope)?,
            };
            let mut operands = Operands::from_slice(goal);
            operands[wanted] = self.merged(goal[wanted], candidate)?;
            self.compute(relation, &operands)?
        })
    }

    pub(super) fn by_rules(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.derived.survey[relation]);
        let mut options: SmallVec<[(u32, &ClauseFacts); 24]> = SmallVec::new();
        for clause in &facts.clauses {
            let Some(is_specific) = self.fits(&declared.clauses[clause.position].head, goal, &facts.operands)
            else {
                continue;
            };
            options.push((self.weight(declared.kind, clause, is_specific, budget, scope), clause));
        }
        let level = self.level;
        for _ in 0..if budget == 0 { 4 } else { 5 } {
            let chosen = self.draw(&mut options)?;
            self.fuel = self.fuel.checked_sub(1)?;
            self.level = level;
            let mut instance = Instance::new(&declared.clauses[chosen.position], chosen);
            if self.learn_all(&instance.clause.head, goal, &mut instance)
                && let Some(conclusion) = self.conclude(instance, scope, budget, lazily)
                && let Some(operands) = self.all_merged(goal, &conclusion)
            {
                return Some(operands);
            }
        }
        None
    }

    /// `None` if the outermost constructors differ. Otherwise, whether the conclusion takes the goal apart.
    fn fits(&self, head: &[Pattern], goal: &[Term], kinds: &[Operand]) -> Option<bool> {
        let mut is_specific = false;
        for ((pattern, &operand), kind) in head.iter().zip(goal).zip(kinds) {
            match pattern {
                Pattern::Node(production, _) if operand != Term::HOLE => {
                    (self.solver.store.head(operand) == production.0).then_some(())?;
                    is_specific |= *kind != Operand::Flag;
                }
                _ => {}
            }
        }
        Some(is_specific)
    }

    fn weight(&self, kind: Kind, clause: &ClauseFacts, is_specific: bool, budget: u32, scope: &Scope) -> u32 {
        let base = match clause.recursive {
            _ if clause.diverges && !self.may_diverge || clause.looks_up && scope.is_empty() => 0,
            _ if matches!(kind, Kind::Lookup(_)) => return 1,
            _ if clause.looks_up => 256,
            0 if budget == 0 => 64,
            0 => 32 / budget.min(16),
            _ if is_specific => 48,
            1 if budget == 0 => 4,
            _ if budget == 0 => 1,
            1 => 24,
            more if budget >= more => 12,
            _ => 4,
        };
        base * self.mix(clause.number)
    }
}
