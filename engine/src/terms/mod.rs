//! Interned terms of any grammar.
//!
//! They are locally nameless: a bound name is a de Bruijn index, and a free name is a number of its own,
//! its level. So `==` is equality up to renaming, and substitution cannot capture.

mod atoms;
mod binding;
mod concrete;
mod fingerprint;
mod frozen;
mod lists;
mod maps;
mod names;
mod signature;
mod slots;
mod store;
mod term;
mod unknowns;

pub(crate) use concrete::literal_value;
pub use frozen::Frozen;
pub use maps::Cell;
pub(crate) use names::Names;
pub use signature::{Constructor, Signature};
pub(crate) use slots::{Slots, hash_of};
pub use store::Store;
pub use term::{Operands, Term, View, copied};
pub(crate) use unknowns::Unknown;

/// How many results a walk over a term remembers.
const RECENT: usize = 128;
