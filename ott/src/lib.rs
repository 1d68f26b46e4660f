//! Reads Ott files and theorems files, and parses and prints the terms of their grammars.
//!
//! This crate is internal to `mergefuzz` and promises nothing to anyone else.

mod diagnostic;
mod model;
mod reach;

pub use diagnostic::{Diagnostic, LoadError, Severity, Source, Span, TermError};
pub use model::*;
