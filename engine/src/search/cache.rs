//! The queries of one case and their answers.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::state::State;
use crate::logic::RelationId;
use crate::{Operands, Store, Term};

/// A relation and its operands.
pub(crate) type Query = (RelationId, Operands);

/// The furthest that the clauses of a query got.
pub(crate) struct DeadEnd {
    pub clause: usize,
    pub(super) met: usize,
    pub premise: Option<usize>,
    /// The call that had no answer, if it was a call that failed.
    pub call: Option<Query>,
}

#[derive(Default)]
pub(super) struct Solved {
    /// The head of each is an instance of the query, which holds if the constraints do.
    pub answers: Vec<Rc<State>>,
    pub is_running: bool,
    pub is_complete: bool,
    /// The width and the guessing with which it was solved.
    pub bounds: (usize, u32),
}

/// Each key has its unknowns numbered from left to right.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) entries: FxHashMap<Query, Solved>,
    /// Whether derivations and dead ends are kept.
    pub is_recording: bool,
    pub dead_ends: FxHashMap<Query, DeadEnd>,
}

impl Cache {
    pub fn recording() -> Cache {
        Cache { is_recording: true, ..Cache::default() }
    }
}

/// Numbers unknowns in the order in which they are met, so that terms that differ only in them become equal.
#[derive(Default)]
pub(super) struct Numbering(SmallVec<[u32; 8]>);

impl Numbering {
    pub fn renumber(&mut self, store: &mut Store, term: Term) -> Term {
        store.replace_unknowns(term, &mut |store, unknown| {
            store.renumbered(unknown, |old| {
                let position = self.0.iter().position(|&met| met == old).unwrap_or_else(|| {
                    self.0.push(old);
                    self.0.len() - 1
                });
                position as u32
            })
        })
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }
}
