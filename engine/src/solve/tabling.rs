//! Deriving each judgment once, with all its answers, even if it depends on itself.

use super::table::Status;
use super::{Answers, Frame, Inconclusive, Memory, SETTLED, Solver};
use crate::Term;
use crate::plan::ProcedureId;

/// What a judgment costs of the judge's allowance, which is made for compiled rules. It bounds memory too.
const JUDGMENT_WORK: u32 = 48;

/// How many judgments may wait on each other. Each takes about a kilobyte of stack.
const DEEPEST: u32 = 10_000;

impl Solver<'_> {
    /// Calls a procedure whose inputs are in the registers from `top`.
    #[inline]
    pub(super) fn call(&mut self, id: ProcedureId) -> Answers {
        let procedure = &self.program.procedures[id];
        let inputs = &self.memory.registers[self.top..self.top + procedure.inputs];
        let candidates = match &procedure.index.groups[..] {
            [only] => match only.candidates(self.store, inputs) {
                0 => return Answers::default(),
                plans if plans & only.calling == 0 => {
                    return self.apply_rules(id, Some(plans), Answers::default());
                }
                plans => Some(plans),
            },
            _ => None,
        };
        if !procedure.memoized {
            return self.apply_rules(id, candidates, Answers::default());
        }
        let entry = self.memory.table.entry(id, inputs);
        match self.memory.table.status(entry) {
            Status::Complete => {}
            Status::Unfinished(started) => self.unsettled = self.unsettled.min(started),
            Status::Untried => self.derive(id, candidates, entry),
        }
        self.memory.table.answers(entry)
    }

    /// A judgment that meets itself uses the answers that it has so far, and the earliest of those that
    /// depend on each other repeats until none gains an answer. That is how left recursion ends.
    fn derive(&mut self, id: ProcedureId, candidates: Option<u64>, entry: usize) {
        if self.depth >= DEEPEST {
            self.give_up(Inconclusive::Depth);
        }
        self.started += 1;
        let (started, outer, mark) = (self.started, self.unsettled, self.provisional.len());
        self.memory.table.set_status(entry, Status::Unfinished(started));
        self.depth += 1;
        while self.charge(JUDGMENT_WORK) {
            let (known, growth) = (self.memory.table.answers(entry), self.growth);
            self.unsettled = SETTLED;
            let answers = self.apply_rules(id, candidates, known);
            self.memory.table.set_answers(entry, answers);
            if self.unsettled == SETTLED {
                break;
            }
            self.growth += u32::from(answers.count > known.count);
            if self.unsettled < started {
                break;
            }
            let status = if self.growth == growth { Status::Complete } else { Status::Untried };
            self.provisional.drain(mark..).for_each(|inner| self.memory.table.set_status(inner, status));
            self.unsettled = SETTLED;
            if status == Status::Complete || self.is_decided(id, answers) {
                break;
            }
        }
        self.depth -= 1;
        if self.unsettled < started && !self.is_decided(id, self.memory.table.answers(entry)) {
            self.provisional.push(entry);
        } else {
            self.memory.table.set_status(entry, Status::Complete);
        }
        self.unsettled = self.unsettled.min(outer);
    }

    /// One derivation settles a judgment without outputs.
    #[inline(always)]
    fn is_decided(&self, id: ProcedureId, answers: Answers) -> bool {
        answers.count > 0 && self.program.procedures[id].outputs == 0
    }

    /// Tries each rule once, and gives the `known` answers together with the new ones.
    fn apply_rules(&mut self, id: ProcedureId, candidates: Option<u64>, known: Answers) -> Answers {
        let procedure = &self.program.procedures[id];
        let (base, first_pending) = (self.top, self.memory.pending.len());
        let mut frame = Frame { id, procedure, base, first_pending, count: known.count };
        if !known.is_empty() {
            let outputs = &self.memory.answers[known.start as usize..][..known.len() * procedure.outputs];
            self.memory.pending.extend_from_slice(outputs);
        }
        self.memory.registers[base + procedure.inputs] = Term::BINDER;
        self.top += procedure.registers;
        'groups: for (group, plans) in procedure.index.groups.iter().zip(procedure.plans.chunks(64)) {
            let mut left =
                candidates.unwrap_or_else(|| group.candidates(self.store, &self.memory.registers[base..]));
            while left != 0 {
                if self.run(&mut frame, &plans[left.trailing_zeros() as usize], 0).is_break() {
                    break 'groups;
                }
                left &= left - 1;
            }
        }
        self.top = base;
        let Memory { answers, pending, .. } = &mut *self.memory;
        let start = answers.len() as u32;
        pending[first_pending..].iter().for_each(|&output| answers.push(output));
        pending.truncate(first_pending);
        Answers { start, count: frame.count }
    }
}
