//! What mergefuzz tests: syntax and judgments, with no randomness and no I/O.
//!
//! This crate is internal. The stable API is what the `mergefuzz` crate exports.

pub mod applicative;
pub mod bidirectional;
mod calculus;
pub mod dunfield;
pub mod elaboration;
mod judge;
pub mod minijs;
pub mod misuse;
pub mod shared;
mod syntax;
pub mod tdos;
pub mod text;
pub mod unions;
pub mod variant;

pub use calculus::{Calculus, Halt, HasJudge, MergeCalculus, Syntax};
pub use judge::{
    Answer, Applying, Derivation, Fault, Judge, ListedRule, Premise, Reason, Reduct, Reducts, Rule,
    RuleNumber, Rulebook,
};
pub use syntax::*;
pub use text::{Marked, SyntaxError};
