//! The memoized judgments of one case.

use super::Answers;
use crate::plan::ProcedureId;
use crate::terms::{Slots, Term, hash_of};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Status {
    /// Its rules must be tried, for the first time or again.
    Untried,
    /// It may yet gain answers. The number tells when it was started, and is at least 1.
    Unfinished(u32),
    Complete,
}

/// An entry is its procedure, its status, the start and count of its answers, and then its inputs.
const HEADER: usize = 4;

#[derive(Default)]
pub(super) struct Table {
    words: Vec<u32>,
    slots: Slots,
}

impl Table {
    pub fn clear(&mut self) {
        self.words.clear();
        self.slots.clear();
    }

    /// The position of a judgment, which is added if it is new.
    #[inline(always)]
    pub fn entry(&mut self, procedure: ProcedureId, inputs: &[Term]) -> usize {
        let hash = hash_of(procedure as u32, inputs);
        let is_wanted = |at: usize| {
            self.words[at] == procedure as u32
                && self.words[at + HEADER..].iter().zip(inputs).all(|(found, wanted)| *found == wanted.0)
        };
        self.slots.find(hash, is_wanted).unwrap_or_else(|slot| {
            let at = self.words.len();
            self.words.extend_from_slice(&[procedure as u32, 0, 0, 0]);
            inputs.iter().for_each(|input| self.words.push(input.0));
            self.slots.fill(slot, hash, at);
            at
        })
    }

    #[inline(always)]
    pub fn status(&self, entry: usize) -> Status {
        match self.words[entry + 1] {
            0 => Status::Untried,
            u32::MAX => Status::Complete,
            started => Status::Unfinished(started),
        }
    }

    #[inline(always)]
    pub fn set_status(&mut self, entry: usize, status: Status) {
        self.words[entry + 1] = match status {
            Status::Untried => 0,
            Status::Complete => u32::MAX,
            Status::Unfinished(started) => started,
        };
    }

    #[inline(always)]
    pub fn answers(&self, entry: usize) -> Answers {
        Answers { start: self.words[entry + 2], count: self.words[entry + 3] }
    }

    #[inline(always)]
    pub fn set_answers(&mut self, entry: usize, answers: Answers) {
        (self.words[entry + 2], self.words[entry + 3]) = (answers.start, answers.count);
    }
}
