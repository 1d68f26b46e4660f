//! The memoized judgments of one case.

use rustc_hash::FxHashMap;

use super::Answers;
use crate::plan::{FEW_INPUTS, ProcedureId};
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
    inputs: [Term; FEW_INPUTS],
    pub status: Status,
    pub answers: Answers,
}

#[derive(Default)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    slots: Slots,
    /// A number for each row of inputs that is not of the usual length.
    other_inputs: FxHashMap<Operands, u32>,
}

impl Table {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.slots.clear();
        self.other_inputs.clear();
    }

    /// The position of a judgment, which is added if it is new.
    #[inline(always)]
    pub fn position(&mut self, procedure: ProcedureId, inputs: &[Term]) -> usize {
        let inputs = inputs.try_into().unwrap_or_else(|_| [self.number_of(inputs); FEW_INPUTS]);
        let procedure = procedure as u32;
        let hash = hash_of(procedure, &inputs);
        let is_wanted =
            |at: usize| self.entries[at].inputs == inputs && self.entries[at].procedure == procedure;
        self.slots.find(hash, is_wanted).unwrap_or_else(|slot| {
            let at = self.entries.len();
            self.entries.push(Entry { procedure, inputs, status: UNTRIED, answers: Answers::NONE });
            self.slots.fill(slot, hash, at);
            at
        })
    }

    fn number_of(&mut self, inputs: &[Term]) -> Term {
        let next = self.other_inputs.len() as u32;
        Term(*self.other_inputs.entry(inputs.into()).or_insert(next))
    }
}
