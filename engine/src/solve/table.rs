//! The memoized judgments of one case.

use rustc_hash::FxHashMap;

use super::Answers;
use super::registers::Row;
use crate::plan::ProcedureId;
use crate::terms::{Slots, hash_of};
use crate::{Operands, Term};

/// How far a judgment has got. Between the two constants are those that may yet gain answers: each is the number
/// that tells when it was started.
pub(super) type Status = u32;

/// Its rules must be tried, for the first time or again.
pub(super) const UNTRIED: Status = 0;
pub(super) const COMPLETE: Status = u32::MAX;

pub(super) struct Entry {
    procedure: u32,
    inputs: Row,
    pub status: Status,
    pub answers: Answers,
}

#[derive(Default)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    slots: Slots,
    /// A number for each list of inputs that is too long for a row.
    long_inputs: FxHashMap<Operands, u64>,
}

impl Table {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.slots.clear();
        self.long_inputs.clear();
    }

    /// A judgment and its position. It is added if it is new.
    #[inline(always)]
    pub fn entry(&mut self, procedure: ProcedureId, inputs: Row) -> (usize, &Entry) {
        let procedure = procedure as u32;
        let hash = hash_of(procedure, &inputs.terms());
        let is_wanted =
            |at: usize| self.entries[at].inputs == inputs && self.entries[at].procedure == procedure;
        let position = self.slots.find(hash, is_wanted).unwrap_or_else(|slot| {
            let at = self.entries.len();
            self.entries.push(Entry { procedure, inputs, status: UNTRIED, answers: Answers::NONE });
            self.slots.fill(slot, hash, at);
            at
        });
        (position, &self.entries[position])
    }

    pub fn number_of(&mut self, inputs: &[Term]) -> u64 {
        let next = self.long_inputs.len() as u64;
        *self.long_inputs.entry(inputs.into()).or_insert(next)
    }
}
