//! What must hold of a case.

pub mod applicative;
pub mod casts;
pub mod differential;
pub mod dunfield;
pub mod elaboration;
mod failing_step;
pub mod laws;
pub mod lemma_inputs;
pub mod minijs;
pub mod origin;
pub mod statements;
mod table;
pub mod theorems;
pub mod unions;
mod verdicts;

pub use table::{Kind, Property, PropertyTable, Statement};
pub use verdicts::{Detail, Explanation, Failure, Verdicts};
