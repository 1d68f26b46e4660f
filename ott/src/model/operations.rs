//! The stock operations on numerals and maps.

use super::{ProductionId, SortId};

/// What a [`Pattern::Compute`](super::Pattern::Compute) makes of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Of two numerals, one of this sort.
    Arithmetic(Operator, SortId),
    /// Of two numerals and two terms, the first term if the numerals stand so, and else the second.
    Choose(Comparison),
    /// Of a term with this constructor, its only operand.
    Unwrap(ProductionId),
    /// Of a context, the same with its newest entry in the place of an older one with that key, if there is one.
    Update,
    /// Of a key and a context, the last operand of the newest entry for that key, which has this constructor.
    Read(ProductionId),
}

/// An operation on two numerals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`.
    Add,
    /// `-`, which for natural numbers stops at zero.
    Subtract,
    /// `*`.
    Multiply,
    /// The smaller one.
    Min,
    /// The larger one.
    Max,
}

/// How one numeral may stand to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`.
    Less,
    /// `<=`.
    AtMost,
    /// `=`.
    Equal,
}

impl Comparison {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
        }
    }
}
