//! An Earley parser for any context-free grammar with priorities.
//!
//! Its input is a lattice: since tokens need no spaces between them, several may start at one place.

mod chart;
mod forest;
mod tables;

pub use chart::{Failure, Lattice};
pub use forest::{Forest, Tree};
pub use tables::{Alternative, Symbol, Tables};
