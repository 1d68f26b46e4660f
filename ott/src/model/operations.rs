//! The stock operations on numerals, maps and lists.

use super::{IndexRange, ProductionId, SortId};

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
    /// Of an item before a list, that item for each index and then that list. Without an operand, any list of that length.
    Repeat(IndexRange),
    /// Of a variable of each item and an index, its value in the item with that index.
    Item,
    /// Of nothing, the index of the item in which it stands.
    Position(IndexRange),
    /// Of a list, the number of its items, as a numeral of this sort.
    Length(SortId),
    /// Of a term and a list or context of names with their replacements, the term with all of them made at once.
    SubstituteAll,
    /// Of the body of a scope of this sort, that under the binders of its names.
    Scope(SortId),
    /// Of a context and a list, the context with an entry of this constructor for each item. Without a constructor the
    /// items are contexts, and it has the entries of each.
    Extend {
        /// The constructor.
        entry: Option<ProductionId>,
        /// Whether the last item is the newest.
        is_rightward: bool,
    },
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
