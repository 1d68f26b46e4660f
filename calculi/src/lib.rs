//! What mergefuzz tests: syntax and judgments, with no randomness and no I/O.
//!
//! This crate is internal. The stable API is what the `mergefuzz` crate exports.

pub mod applicative;
pub mod bidirectional;
mod calculus;
pub mod dunfield;
pub mod elaboration;
mod memoizing;
pub mod minijs;
pub mod shared;
mod soundness;
mod syntax;
pub mod tdos;
pub mod text;
pub mod unions;
pub mod variant;

pub use calculus::MergeCalculus;
pub use judging::{
    Answer, Applying, Calculus, Derivation, Fault, Halt, HasJudge, Judge, ListedRule, Marked, Premise,
    Reason, Reduct, Reducts, Rule, RuleNumber, Rulebook, Syntax, SyntaxError, hash_of, misuse, mix, rules,
};
pub use soundness::{Unsound, dunfield_reduces};
pub use syntax::*;
