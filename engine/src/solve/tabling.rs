//! Deriving each judgment once, with all its answers, even if it depends on itself.

use std::ops::ControlFlow::{self, Break, Continue};

use super::registers::Inputs;
use super::table::{COMPLETE, UNTRIED};
use super::{Answers, Frame, Inconclusive, SETTLED, Solver};
use crate::plan::Procedure;

/// What a judgment costs of the judge's allowance, which is made for compiled rules. It bounds memory too.
const JUDGMENT_WORK: u32 = 48;

/// How many judgments may wait on each other. Each takes about a kilobyte of stack.
const DEEPEST: u32 = 10_000;

/// What stood when a judgment was started.
#[derive(Clone, Copy)]
struct Start {
    entry: usize,
    number: u32,
    growth: u32,
    provisional: usize,
}

impl<'a> Solver<'a> {
    /// A judgment that meets itself uses the answers that it has so far, and the earliest of those that
    /// depend on each other repeats until none gains an answer. That is how left recursion ends.
    #[inline(never)]
    pub(super) fn derive(
        &mut self,
        procedure: &'a Procedure,
        inputs: impl Inputs,
        candidates: u64,
        entry: usize,
    ) -> Answers {
        if let Some(keyed) = procedure.keyed
            && let Some(answers) = self.by_key(procedure, keyed, inputs.first_few().terms())
        {
            return answers;
        }
        if self.depth >= DEEPEST {
            self.give_up(Inconclusive::Depth);
        }
        (self.started, self.depth) = (self.started + 1, self.depth + 1);
        let mut start =
            Start { entry, number: self.started, growth: self.growth, provisional: self.provisional.len() };
        let outer = std::mem::replace(&mut self.unsettled, SETTLED);
        let own = &mut self.memory.table.entries[entry];
        own.status = start.number;
        let mut answers = own.answers;
        while self.charge(JUDGMENT_WORK) {
            answers = self.apply_rules(procedure, inputs, candidates, answers);
            if self.unsettled == SETTLED || self.after_round(procedure, &mut start, answers).is_break() {
                break;
            }
        }
        let is_complete = self.unsettled >= start.number || procedure.is_decided_by(answers.len());
        let own = &mut self.memory.table.entries[entry];
        own.answers = answers;
        if is_complete {
            own.status = COMPLETE;
        } else {
            self.provisional.push(entry);
        }
        (self.unsettled, self.depth) = (self.unsettled.min(outer), self.depth - 1);
        answers
    }

    /// Whether a judgment that used unfinished answers must try its rules again.
    #[cold]
    fn after_round(&mut self, procedure: &Procedure, start: &mut Start, answers: Answers) -> ControlFlow<()> {
        let entries = &mut self.memory.table.entries;
        let known = std::mem::replace(&mut entries[start.entry].answers, answers);
        self.growth += u32::from(answers.count > known.count);
        if self.unsettled < start.number {
            return Break(());
        }
        let has_grown = std::mem::replace(&mut start.growth, self.growth) != self.growth;
        for inner in self.provisional.drain(start.provisional..) {
            entries[inner].status = if has_grown { UNTRIED } else { COMPLETE };
        }
        self.unsettled = SETTLED;
        if has_grown && !procedure.is_decided_by(answers.len()) { Continue(()) } else { Break(()) }
    }

    #[inline(never)]
    pub(super) fn apply_rules_once(
        &mut self,
        procedure: &'a Procedure,
        inputs: impl Inputs,
        candidates: u64,
    ) -> Answers {
        self.apply_rules(procedure, inputs, candidates, Answers::NONE)
    }

    /// Tries each rule once, and gives the `known` answers together with the new ones. `candidates` are those of the
    /// first group of rules.
    #[inline(always)]
    fn apply_rules<I: Inputs>(
        &mut self,
        procedure: &'a Procedure,
        inputs: I,
        mut candidates: u64,
        known: Answers,
    ) -> Answers {
        let mut frame = Frame { procedure, registers: I::blank_registers(procedure), answers: known.into() };
        inputs.write_to(&mut frame.registers);
        let mut group = 0;
        'groups: loop {
            while candidates != 0 {
                let plan = &procedure.plans[64 * group + candidates.trailing_zeros() as usize];
                if self.run(&mut frame, plan, &plan.instructions).is_break() {
                    self.pass_over(procedure, inputs, group, candidates);
                    break 'groups;
                }
                candidates &= candidates - 1;
            }
            let Some(next) = procedure.index.rest.get(group) else { break };
            (group, candidates) = (group + 1, next.candidates(inputs.first_few().terms()));
        }
        self.finish_gathering(frame.answers)
    }
}
