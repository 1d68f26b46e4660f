//! Interned terms of any grammar.
//!
//! They are locally nameless: a bound name is a de Bruijn index, and a free name is a number of its own,
//! its level. So `==` is equality up to renaming, and substitution cannot capture.

mod binding;
mod concrete;
mod fingerprint;
mod signature;
mod slots;
mod store;
mod term;

pub(crate) use concrete::{Names, literal_value};
pub use signature::{Constructor, Signature};
pub(crate) use slots::{Slots, hash_of};
pub use store::Store;
pub(crate) use term::copied;
pub use term::{Operands, Term, View};

/// How many results a walk over a term remembers.
const RECENT: usize = 128;
