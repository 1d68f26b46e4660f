//! Deriving each judgment once, with all its answers, even if it depends on itself.

use std::ops::ControlFlow::{self, Break, Continue};

use super::registers::{Few, Many, Registers};
use super::table::{COMPLETE, UNTRIED};
use super::{Answers, Frame, Inconclusive, SETTLED, Solver};
use crate::plan::{FEW_INPUTS, Procedure, ProcedureId, Way};
use crate::{Direction, Operands, Term};

/// What a judgment costs of the judge's allowance, which is made for compiled rules. It bounds memory too.
const JUDGMENT_WORK: u32 = 48;

/// How many judgments may wait on each other. Each takes under a kilobyte of stack.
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
    #[inline(never)]
    pub(super) fn call(&mut self, id: ProcedureId, inputs: &[Term]) -> Answers {
        let procedure = &self.program.procedures[id];
        match procedure.way {
            Way::Small => {
                let padded: [Term; FEW_INPUTS] =
                    std::array::from_fn(|at| *inputs.get(at).unwrap_or(&Term::BINDER));
                self.call_on::<Few>(procedure, &padded)
            }
            // A report shows how far the check itself gets.
            Way::Inferring(general) if self.memory.record.is_none() => self.is_inferred(general, inputs),
            _ => self.call_on::<Many>(procedure, inputs),
        }
    }

    /// Whether the operands of a judgment, but for its flags, are those of an answer of this procedure.
    fn is_inferred(&mut self, id: ProcedureId, operands: &[Term]) -> Answers {
        let procedure = &self.program.procedures[id];
        let directions = procedure.mode.directions.iter().filter(|it| !matches!(it, Direction::Flag(_)));
        let (mut inputs, mut wanted) = (Operands::new(), Operands::new());
        for (direction, &operand) in directions.zip(operands) {
            if *direction == Direction::In { inputs.push(operand) } else { wanted.push(operand) }
        }
        let answers = self.call(id, &inputs);
        let mut found = self.outputs(&answers, procedure.outputs).chunks_exact(procedure.outputs);
        if found.any(|outputs| outputs.iter().eq(&wanted)) { Answers::YES } else { Answers::NONE }
    }

    #[inline(always)]
    pub(super) fn call_on<R: Registers>(&mut self, procedure: &'a Procedure, inputs: &R::Inputs) -> Answers {
        let (index, terms) = (&procedure.index, inputs.as_ref());
        let candidates = index.first.candidates(self.store, terms);
        if candidates & candidates.wrapping_neg() & index.first.outright != 0 && self.memory.record.is_none()
        {
            procedure.plans[candidates.trailing_zeros() as usize]
                .rule
                .inspect(|&rule| self.count_firing(rule));
            return Answers::YES;
        }
        if index.rest.is_empty() && candidates & index.first.calling == 0 || !procedure.memoized {
            return match candidates {
                0 if index.rest.is_empty() => Answers::NONE,
                _ => self.apply_rules_once::<R>(procedure, inputs, candidates),
            };
        }
        let position = self.memory.table.position(procedure.id, terms);
        let entry = &self.memory.table.entries[position];
        match entry.status {
            UNTRIED => self.derive::<R>(procedure, inputs, candidates, position),
            status => {
                self.unsettled = self.unsettled.min(status);
                entry.answers
            }
        }
    }

    /// A judgment that meets itself uses the answers that it has so far, and the earliest of those that
    /// depend on each other repeats until none gains an answer. That is how left recursion ends.
    #[inline(never)]
    fn derive<R: Registers>(
        &mut self,
        procedure: &'a Procedure,
        inputs: &R::Inputs,
        candidates: u64,
        entry: usize,
    ) -> Answers {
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
            answers = self.apply_rules::<R>(procedure, inputs, candidates, answers);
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
    fn apply_rules_once<R: Registers>(
        &mut self,
        procedure: &'a Procedure,
        inputs: &R::Inputs,
        candidates: u64,
    ) -> Answers {
        self.apply_rules::<R>(procedure, inputs, candidates, Answers::NONE)
    }

    /// Tries each rule once, and gives the `known` answers together with the new ones. `candidates` are those of the
    /// first group of rules.
    #[inline(always)]
    fn apply_rules<R: Registers>(
        &mut self,
        procedure: &'a Procedure,
        inputs: &R::Inputs,
        mut candidates: u64,
        known: Answers,
    ) -> Answers {
        let mut frame = Frame { procedure, registers: R::blank(procedure), answers: known.into() };
        (0..).zip(inputs.as_ref()).for_each(|(place, &input)| frame.registers[place] = input);
        let mut group = 0;
        'groups: loop {
            while candidates != 0 {
                let plan = &procedure.plans[64 * group + candidates.trailing_zeros() as usize];
                if self.run(&mut frame, plan, &plan.instructions).is_break() {
                    break 'groups;
                }
                candidates &= candidates - 1;
            }
            let Some(next) = procedure.index.rest.get(group) else { break };
            (group, candidates) = (group + 1, next.candidates(self.store, inputs.as_ref()));
        }
        self.finish_gathering(frame.answers)
    }
}
