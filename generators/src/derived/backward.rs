//! From a goal to a judgment that fills its holes, by a rule whose conclusion fits it.

use engine::logic::{Kind, RelationId};
use engine::{Direction, Operands, Term, View};
use ott::ProductionId;
use smallvec::SmallVec;

use super::survey::Operand;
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
        if let Kind::Lookup(production, _) = self.program.logic().relations[relation].kind
            && self.is_whole(goal[goal.len() - 1])
        {
            return self.entry(relation, production, goal);
        }
        if self.goals.len() > DEEPEST || budget == 0 && self.goes_in_circles(relation, goal) {
            return None;
        }
        let outer = self.level;
        self.level = goal.iter().map(|&term| self.solver.store.levels(term)).fold(outer, u32::max);
        self.goals.push((relation, goal.into()));
        let derived = if facts.is_typing {
            self.typed(relation, goal, scope, budget)
        } else {
            self.side_condition(relation, goal, scope, budget, lazily)
        };
        self.goals.pop();
        self.level = outer;
        derived
    }

    /// Asks the engine, if the goal has the inputs of some mode. Then gives one of the answers that fit.
    pub(super) fn compute(&mut self, relation: RelationId, goal: &[Term]) -> Option<Option<Operands>> {
        let program = self.program;
        let procedures = program.procedures_of(relation).iter().copied();
        let mut suiting = procedures.filter(|&it| program.mode(it).has_inputs_in(self.solver.store, goal));
        let mut procedure = suiting.next()?;
        if program.is_searched(procedure) {
            // A search gives one answer of many, so it must be told all that is known.
            let outputs =
                |&it: &usize| program.mode(it).directions.iter().filter(|&&it| it == Direction::Out).count();
            procedure = [procedure].into_iter().chain(suiting).min_by_key(outputs)?;
            if let Some(known) = self.recalled(relation, goal) {
                return Some(Some(known));
            }
        }
        let mode = program.mode(procedure);
        let (inputs, wanted) = mode.split(goal);
        let solution = self.solver.solve_beside(procedure, &inputs, &wanted);
        let count = solution.count();
        let first = if count > 1 { self.choices.below(count as u32) as usize } else { 0 };
        Some((0..count).find_map(|offset| {
            let outputs = solution.answer((first + offset) % count);
            self.all_merged(&wanted, outputs).map(|outputs| mode.join(&inputs, &outputs))
        }))
    }

    /// The latest typing of this case that fits. Searching for it again would take far longer than making it did.
    fn recalled(&mut self, relation: RelationId, goal: &[Term]) -> Option<Operands> {
        let subject = self.derived.survey[relation].subject?;
        (0..self.facts.len()).rev().find_map(|at| {
            let fact = &self.facts[at];
            let operands = (fact.relation == relation && fact.operands[subject] == goal[subject])
                .then(|| fact.operands.clone())?;
            self.all_merged(goal, &operands)
        })
    }

    /// An entry of a known context that fits, more often a newer one.
    fn entry(&mut self, relation: RelationId, production: ProductionId, goal: &[Term]) -> Option<Operands> {
        let (context, mut options) = (goal[goal.len() - 1], SmallVec::<[(u32, Operands); 8]>::new());
        let mut rest = context;
        while let View::Node(own, operands) = self.solver.store.view(rest)
            && let Some(entry) = self.program.definition().entry_of(own)
        {
            let mut found = Operands::from_slice(operands);
            rest = found.remove(entry.rest);
            found.push(context);
            let fitting = (own == production).then(|| self.all_merged(goal, &found)).flatten();
            options.extend(fitting.map(|found| (if options.is_empty() { 3 } else { 1 }, found)));
        }
        let found = self.draw(&mut options)?;
        self.compute(relation, &found)?
    }

    /// Without a budget a goal must be new, and soon smaller than those before it, or nothing ends.
    fn goes_in_circles(&self, relation: RelationId, goal: &[Term]) -> bool {
        let facts = &self.derived.survey[relation];
        let size = |goal: &[Term]| -> u32 {
            let own = goal.iter().zip(&facts.operands).filter(|pair| *pair.1 != Operand::Context);
            own.map(|pair| self.solver.store.size(*pair.0)).sum()
        };
        let is_strict = facts.is_typing && !self.is_open_goal(goal);
        let (own, mut no_larger) = (size(goal), 0);
        for (_, earlier) in self.goals.iter().rev().take(8).filter(|earlier| earlier.0 == relation) {
            let has_same_flags =
                (0..goal.len()).all(|at| facts.operands[at] != Operand::Flag || earlier[at] == goal[at]);
            let counts = has_same_flags && size(earlier) <= own && !(is_strict && self.is_open_goal(earlier));
            no_larger += u32::from(counts) * if is_strict && **earlier == *goal { 2 } else { 1 };
        }
        no_larger >= if is_strict { 2 } else { 4 }
    }

    /// Whether more than one operand has holes, so that a typing goal leaves its type open too.
    pub(super) fn is_open_goal(&self, goal: &[Term]) -> bool {
        goal.iter().filter(|&&operand| !self.is_whole(operand)).count() > 1
    }
}
