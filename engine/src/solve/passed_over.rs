//! A judgment without outputs is settled by its first derivation, so a later rule may never fire though it derives many
//! goals. For some goals the later rules are tried too, once the answer is out, and only so that they are counted.

use judging::mix;

use super::instructions::UNSKIPPED_ONE_IN;
use super::registers::{Inputs, Registers, Row};
use super::{Answers, Frame, Solver};
use crate::plan::{Procedure, ProcedureId};
use crate::{Operands, Term};

/// After each question they may take one of so many parts of the work of a case.
const SHARE_OF_WORK: u32 = 1_000;

/// A goal that holds, and the position of the plan that settled it.
pub(super) struct Goal {
    procedure: ProcedureId,
    inputs: Operands,
    settled_by: usize,
}

impl Solver<'_> {
    /// Notes at times that the first of these candidates, which are of this group of plans, has settled a goal.
    #[inline(always)]
    pub(super) fn pass_over(
        &mut self,
        procedure: &Procedure,
        inputs: impl Inputs,
        group: usize,
        candidates: u64,
    ) {
        let has_more = candidates & (candidates - 1) != 0 || group < procedure.index.rest.len();
        if has_more && self.judge.is_counting() {
            self.sample(procedure, inputs, 64 * group + candidates.trailing_zeros() as usize);
        }
    }

    #[inline(never)]
    fn sample<I: Inputs>(&mut self, procedure: &Procedure, inputs: I, settled_by: usize) {
        let Row(first, second) = inputs.first_few();
        let hash = mix(mix(self.memory.table.entries.len() as u64, first), second);
        // An equation ends a goal too, but then the later ones do not hold.
        let is_by_a_rule = procedure.outputs == 0 && procedure.plans[settled_by].rule.is_some();
        if is_by_a_rule && hash.is_multiple_of(UNSKIPPED_ONE_IN as u64) {
            let mut registers = I::blank_registers(procedure);
            inputs.write_to(&mut registers);
            let inputs = registers.all()[..procedure.inputs].into();
            self.memory.passed_over.push(Goal { procedure: procedure.id, inputs, settled_by });
        }
    }

    /// Tries the later rules on the goals that were noted. Nothing that they run into changes a verdict.
    #[inline]
    pub(crate) fn try_passed_over_rules(&mut self) {
        if self.memory.passed_over.is_empty() || self.has_given_up() {
            return;
        }
        let (judge, undefined) = (self.judge, self.memory.undefined.take());
        let goals = std::mem::take(&mut self.memory.passed_over);
        if !judge.on_the_side(SHARE_OF_WORK, || goals.iter().for_each(|goal| self.try_later_rules(goal))) {
            // Some of them are unfinished.
            self.memory.forget_answers();
        }
        self.memory.passed_over.clear();
        (self.memory.gave_up, self.memory.undefined) = (None, undefined);
    }

    fn try_later_rules(&mut self, goal: &Goal) {
        let (procedure, inputs) = (&self.program.procedures[goal.procedure], &goal.inputs[..]);
        let registers = <&[Term]>::blank_registers(procedure);
        let mut frame = Frame { procedure, registers, answers: Answers::NONE.into() };
        inputs.write_to(&mut frame.registers);
        for plan in &procedure.plans[goal.settled_by + 1..] {
            _ = self.branch(&mut frame, plan, &plan.instructions);
        }
        self.charge(1);
    }
}
