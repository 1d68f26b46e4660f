//! The variables that no premise gives, and whose values are tried in turn.

use ott::SortId;

use super::clause::Ordering;
use super::patterns::Value;
use super::{Direction, Instruction, Mode};
use crate::logic::{Goal, Origin, Pattern, variables_of};

impl Ordering<'_, '_> {
    /// The unknown variables that a waiting premise or an output has.
    pub fn unknown(&self) -> Vec<usize> {
        let waiting = self.waiting.iter().filter(|condition| condition.origin != Origin::Membership);
        let mut variables = variables_of(
            waiting.flat_map(|condition| condition.goal.operands()).chain(self.outputs.iter().copied()),
        );
        variables.retain(|&variable| self.writer.values[variable] == Value::Unknown);
        variables
    }

    /// In `A <: G` above `A <: Dyn`, it is better to try each ground type than to ask for all supertypes of `A`.
    pub fn list_before_recursion(&mut self) -> bool {
        let (planner, variables, mode) = (&*self.planner, &self.clause.variables, &self.mode);
        let Some(Goal::Call(relation, operands)) = self.waiting.first().map(|it| &it.goal) else {
            return false;
        };
        let asked = operands.iter().zip(&mode.directions).filter_map(|pair| match pair {
            (&Pattern::Variable(variable), Direction::In) if *relation == mode.relation => Some(variable),
            _ => None,
        });
        let is_listed = |sort: SortId| {
            planner.definition.carrier(sort) != sort && planner.logic.listings[sort.index()].is_some()
        };
        let few = asked
            .filter(|&it| self.writer.values[it] == Value::Unknown && is_listed(variables[it].sort))
            .collect();
        self.guess(few)
    }

    /// Tries each value of one of these variables: one that has few, or of which one that is made up stands for all others.
    pub fn guess(&mut self, variables: Vec<usize>) -> bool {
        let (logic, clause) = (self.planner.logic, self.clause);
        variables.into_iter().any(|variable| {
            let sort = clause.variables[variable].sort;
            let guess = match logic.listings[sort.index()] {
                Some(relation) => {
                    let listing = self.planner.procedure(Mode { relation, directions: vec![Direction::Out] });
                    listing.ok().map(|listing| self.call(listing, Box::default()))
                }
                None if logic.is_tree[sort.index()] || self.waits_for_value_of(variable) => None,
                None => {
                    let beside = self.writer.all_sources();
                    let guess = self.writer.fill(|to| Instruction::Guess { to, sort, beside });
                    self.writer.sources_of_atoms.push(guess);
                    Some(guess)
                }
            };
            guess.map(|guess| self.writer.values[variable] = Value::In(guess)).is_some()
        })
    }

    /// Whether arithmetic is still to be done with a variable, so that no few values of it stand for all.
    fn waits_for_value_of(&self, variable: usize) -> bool {
        self.waiting.iter().any(|condition| {
            matches!(&condition.goal, Goal::Primitive(primitive, operands)
                if primitive.is_numeric() && operands.iter().any(|operand| operand.mentions(variable)))
        })
    }
}
