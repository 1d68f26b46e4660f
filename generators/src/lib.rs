//! Terms in, terms out: type-directed generation, enumeration and shrinking.
//!
//! Nothing here holds a copy of a side condition or knows of a fault. It proposes, and the calculus
//! under test decides. This crate is internal: the stable API is what the `mergefuzz` crate exports.

mod choices;
pub mod derived;
pub mod edges;
pub mod merges;
pub mod shrink;
pub mod strategy;
pub mod unions;

pub use choices::{Choices, Seeded};
pub use edges::Edges;

/// What to generate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    /// The largest size.
    pub size: u32,
    /// Whether a near miss that the calculus rejects is a result, and not a discard.
    pub ill_typed_too: bool,
    /// The kinds of edge literal that may occur.
    pub edges: Edges,
}

/// A row of cases, each a function of its number.
#[derive(Clone, Copy, PartialEq)]
pub struct Series {
    /// What sets it apart from other rows.
    pub seed: u64,
    /// The largest size of its first case. Small terms are quick to check and find most faults, so they come first.
    pub first_size: u32,
    /// What its later cases are asked to be.
    pub request: Request,
}

impl Series {
    /// A hash of its seed and a number.
    pub fn seed_of(self, number: u64) -> u64 {
        judging::mix(self.seed, number)
    }

    /// The choices of a case, and what it is asked to be.
    pub fn nth(self, number: u64) -> (Seeded, Request) {
        let size = (u64::from(self.first_size) + number / 8).min(self.request.size.into()) as u32;
        (Seeded::new(self.seed_of(number)), Request { size, ..self.request })
    }
}

/// One generated case.
#[derive(Debug)]
pub struct Generated<Term, Type> {
    /// The case, unless the calculus accepted nothing.
    pub term: Option<Term>,
    /// What the generator holds it to be.
    pub claim: Claim<Type>,
    /// Whole terms thrown away on the way: rejected near misses, and terms past the size.
    pub discards: u32,
}

/// What a generator says of its term. The harness checks it again.
#[derive(Debug, PartialEq)]
pub enum Claim<Type> {
    /// It has this type.
    Typed(Type),
    /// It has some type.
    WellTyped,
    /// It has none.
    IllTyped,
    /// Asking the calculus about it panicked.
    Panicked,
}
