//! What any calculus is to mergefuzz, and the hook that its rules pass through. It knows no syntax and no rule.
//!
//! This crate is internal. The stable API is what the `mergefuzz` crate exports.

mod calculus;
mod hash;
mod judge;
mod local;
pub mod memo;
pub mod misuse;
mod text;

pub use calculus::{Calculus, Halt, HasJudge, LostType, Syntax};
pub use hash::{hash_of, mix};
pub use judge::{
    Answer, Applying, Derivation, Fault, Judge, ListedRule, Premise, Reason, Reduct, Reducts, Rule,
    RuleNumber, Rulebook,
};
pub use text::{Marked, SyntaxError, clipped, nearest};
