//! The answers of a judgment. Most have at most one, which is one term, and that needs no memory.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Inconclusive, Solver};
use crate::plan::ProcedureId;
use crate::{Operands, Term};

const MOST_ANSWERS: u32 = 4_096;

/// The answers of one call, which last until the next call from outside the solver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answers {
    pub(super) count: u32,
    /// The output, if there is just one in all. Otherwise where the outputs start in the solver's memory.
    pub(super) only: Term,
}

impl Answers {
    pub(super) const NONE: Answers = Answers { count: 0, only: Term(0) };

    pub(super) const YES: Answers = Answers { count: 1, only: Term(0) };

    /// Whether this is the one answer, of a judgment with one output.
    #[inline(always)]
    pub(super) fn is_just(self, output: Term) -> bool {
        self.count == 1 && self.only == output
    }

    /// How many there are.
    pub fn len(self) -> usize {
        self.count as usize
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.count == 0
    }
}

/// The answers of a judgment that is being derived.
pub(super) struct Gathering {
    pub so_far: Answers,
    /// Where its outputs start among the pending ones, once there are several.
    first_pending: Option<u32>,
}

impl From<Answers> for Gathering {
    fn from(so_far: Answers) -> Self {
        Gathering { so_far, first_pending: None }
    }
}

impl Solver<'_> {
    /// The outputs of one of the answers of a procedure.
    #[inline]
    pub(super) fn answer<'r>(
        &'r self,
        procedure: ProcedureId,
        answers: &'r Answers,
        index: usize,
    ) -> &'r [Term] {
        let width = self.program.procedures[procedure].outputs;
        &self.outputs(answers, width)[index * width..][..width]
    }

    /// The outputs of all answers in a row.
    #[inline(always)]
    pub(super) fn outputs<'r>(&'r self, answers: &'r Answers, width: usize) -> &'r [Term] {
        match answers.len() * width {
            0 => &[],
            1 => std::slice::from_ref(&answers.only),
            length => &self.memory.answers[answers.only.0 as usize..][..length],
        }
    }

    /// So many answers, with these outputs in a row.
    pub(super) fn kept(&mut self, count: usize, outputs: &[Term]) -> Answers {
        let start = Term(self.memory.answers.len() as u32);
        self.memory.answers.extend_from_slice(outputs);
        Answers { count: count as u32, only: if let [only] = *outputs { only } else { start } }
    }

    /// Adds an answer that has outputs, unless it is known.
    #[inline(never)]
    pub(super) fn gather(&mut self, gathering: &mut Gathering, outputs: &[Term]) -> ControlFlow<()> {
        let first = *gathering.first_pending.get_or_insert_with(|| {
            let (first, known) = (self.memory.pending.len(), self.outputs(&gathering.so_far, outputs.len()));
            let known = Operands::from_slice(known);
            self.memory.pending.extend_from_slice(&known);
            first as u32
        });
        if self.memory.pending[first as usize..].chunks_exact(outputs.len()).all(|known| known != outputs) {
            self.memory.pending.extend_from_slice(outputs);
            gathering.so_far.count += 1;
        }
        if gathering.so_far.count > MOST_ANSWERS {
            self.give_up(Inconclusive::Answers);
        }
        if self.charge(gathering.so_far.count) { Continue(()) } else { Break(()) }
    }

    #[inline(always)]
    pub(super) fn finish_gathering(&mut self, gathering: Gathering) -> Answers {
        let Some(first) = gathering.first_pending else { return gathering.so_far };
        self.keep_pending(gathering.so_far.len(), first as usize)
    }

    #[inline(never)]
    fn keep_pending(&mut self, count: usize, first: usize) -> Answers {
        let mut pending = std::mem::take(&mut self.memory.pending);
        let answers = self.kept(count, &pending[first..]);
        pending.truncate(first);
        self.memory.pending = pending;
        answers
    }
}
