//! Reads Ott files and theorems files, and parses and prints the terms of their grammars.
//!
//! [`load`] gives a [`Definition`], in which all of Ott's syntax is resolved. On the way, `files` reads the
//! declarations as they are written, and `lower` settles what they mean, with `parser` for the lines of
//! rules. `concrete` parses and prints terms with real names.
//!
//! This crate is internal to `mergefuzz` and promises nothing to anyone else.

mod concrete;
mod diagnostic;
mod files;
mod fuzz;
mod hash;
mod limits;
mod literal;
mod load;
mod lower;
mod model;
mod mutation;
mod parser;
mod reach;
mod slips;
mod suggest;
mod syntax;

pub use concrete::{Part, Phrase};
pub use diagnostic::{Diagnostic, LoadError, Severity, Source, Span, TermError};
pub use files::{Loader, is_theorems, read_file};
pub use fuzz::check_bytes;
pub use load::{init_text, load};
pub use model::*;
pub use mutation::{Mutation, MutationKind};
