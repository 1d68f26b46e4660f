//! Runs the rules of a calculus that was read from Ott files.
//!
//! A [`Program`] is the rules in force, compiled once and shared between threads. An [`Engine`] runs one on
//! a thread. This crate is internal: the stable API is what the `mergefuzz` crate exports.

mod calculus;
mod case;
mod decompositions;
mod engine;
mod explain;
mod graph;
mod innermost;
mod instances;
pub mod logic;
mod observing;
mod plan;
mod program;
mod proof;
mod search;
mod shipped;
mod smaller_states;
mod solve;
mod steps;
mod store_typings;
mod terms;
mod theorem_runs;
mod theorems;
mod typing;
mod unify;

pub use case::{Case, Types};
pub use engine::Engine;
pub use explain::{Refusal, Rejection};
pub use graph::reachable;
pub use plan::{Direction, Mode, ProcedureId};
pub use program::{JudgmentModes, Program};
pub use proof::Inference;
pub use shipped::{SHIPPED, Shipped};
pub use solve::{Inconclusive, Solution, Solver};
pub use terms::{Cell, Constructor, Frozen, Operands, Signature, Store, Term, View, copied};
pub use theorems::{Refutation, Verdict};
pub use unify::{Instance, Snapshot, Unifier};
