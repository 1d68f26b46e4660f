//! Rules that several calculi have. They carry the names of the ECOOP 2020 paper.
//!
//! Each recurses through the calculus, which adds its own rules: as the argument `own`, or around the call.
//! A rule that a fault rewrites has its replacement in `faults.rs`, tried through `by_faults`.

mod anatomy;
mod casting;
mod consistency;
mod disjointness;
mod faults;
mod stepping;
mod subtyping;
mod toplike;
mod typing;

pub use anatomy::blame_candidates;
pub(crate) use anatomy::form_name;
pub(crate) use casting::*;
pub use consistency::principal_type;
pub(crate) use consistency::*;
pub(crate) use disjointness::*;
pub(crate) use faults::*;
pub(crate) use stepping::*;
pub(crate) use subtyping::*;
pub(crate) use toplike::*;
pub(crate) use typing::*;
