//! What a question from outside comes to.

use super::Solver;
use crate::plan::ProcedureId;
use crate::terms::copied;
use crate::{Operands, Term};

/// Answers that are all true, and whether they are all the answers.
#[derive(Clone, Default)]
pub struct Solution {
    count: usize,
    /// The outputs of each answer, one after another.
    outputs: Operands,
    /// Whether there is no other, but for those that differ in a new label or name. Only then can it refute anything.
    pub is_complete: bool,
}

impl Solution {
    /// One answer, of perhaps many.
    pub(crate) fn of(outputs: &[Term]) -> Solution {
        Solution { count: 1, outputs: copied(outputs), is_complete: false }
    }

    /// Adds an answer, unless it is known.
    pub(crate) fn add(&mut self, outputs: &[Term]) {
        if self.answers().all(|known| known != outputs) {
            self.count += 1;
            self.outputs.extend_from_slice(outputs);
        }
    }

    /// How many answers were found.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The outputs of one answer.
    #[inline]
    pub fn answer(&self, index: usize) -> &[Term] {
        let width = if self.count == 1 { self.outputs.len() } else { self.outputs.len() / self.count };
        &self.outputs[index * width..][..width]
    }

    /// The outputs of each answer.
    pub fn answers(&self) -> impl Iterator<Item = &[Term]> {
        (0..self.count).map(|index| self.answer(index))
    }

    /// Whether there is an answer. `None` if that is open.
    pub fn holds(&self) -> Option<bool> {
        (self.count > 0 || self.is_complete).then_some(self.count > 0)
    }
}

impl Solver<'_> {
    /// The answers of a procedure. There is none once the solver has given up.
    #[inline]
    pub fn solve(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Solution {
        self.solve_beside(procedure, inputs, &[])
    }

    /// The same. Where an answer holds of any atom, there is one for each atom of these other terms too.
    pub fn solve_beside(&mut self, id: ProcedureId, inputs: &[Term], beside: &[Term]) -> Solution {
        let procedure = &self.program.procedures[id];
        let solution = match procedure.is_searched {
            true => self.search_procedure(id, inputs),
            false => self.solve_generically(id, inputs),
        };
        let solution =
            if procedure.is_generic { self.with_examples(&solution, inputs, beside) } else { solution };
        if self.charge(1) { solution } else { Solution::default() }
    }

    /// The answers of compiled rules, with their made-up atoms.
    #[inline]
    pub(crate) fn solve_generically(&mut self, id: ProcedureId, inputs: &[Term]) -> Solution {
        if self.has_given_up() {
            return Solution::default();
        }
        let answers = self.call(id, inputs);
        let outputs = copied(self.outputs(&answers, self.program.procedures[id].outputs));
        Solution { count: answers.len(), outputs, is_complete: !self.has_given_up() }
    }

    fn with_examples(&mut self, generic: &Solution, inputs: &[Term], beside: &[Term]) -> Solution {
        let mut solution = Solution { is_complete: generic.is_complete, ..Solution::default() };
        let in_sight = [inputs, beside].concat();
        for outputs in generic.answers() {
            for special in self.specializations(inputs, outputs, beside) {
                let examples = self.examples(&special, &in_sight);
                solution.is_complete &= examples.len() == 1;
                examples.iter().for_each(|example| solution.add(example));
            }
        }
        solution
    }
}
