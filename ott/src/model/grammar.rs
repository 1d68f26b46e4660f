//! Sorts and their constructors.

use super::{ProductionId, SortId};
use crate::Span;

/// A metavariable or a nonterminal.
#[derive(Clone, Debug)]
pub struct Sort {
    /// The first of its roots, such as `exp`.
    pub name: String,
    /// All the words that stand for it in rules, such as `exp`, `e` and `v`.
    pub roots: Vec<String>,
    /// What its terms are.
    pub kind: SortKind,
    /// Where it is declared.
    pub span: Span,
}

/// What the terms of a sort are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SortKind {
    /// Words that are bound by a production or a context, or substituted for.
    Name {
        /// The productions that make such a name a term, as `x` in `e ::= x`. There is mostly one.
        variables: Vec<ProductionId>,
    },
    /// Words that nothing binds, such as the labels of records.
    Label,
    /// Integers of 64 bits.
    Numeral {
        /// Whether there are negative ones.
        signed: bool,
    },
    /// Characters, written `'c'`.
    Character,
    /// Trees.
    Tree {
        /// Its constructors.
        productions: Vec<ProductionId>,
        /// Its shape as a list, if it is a context.
        context: Option<Context>,
    },
    /// Some of the trees of another sort, as the values among the terms.
    Subrule {
        /// The sort of trees, which is itself no subrule.
        of: SortId,
        /// A tree belongs if it fits any of these.
        members: Vec<Member>,
    },
}

/// One way of belonging to a subrule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The constructor, which is one of the larger sort.
    pub production: ProductionId,
    /// The sort that each operand must belong to, which may be a subrule.
    pub operands: Vec<SortId>,
}

/// The constructors of a sort that is a list of entries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Context {
    /// The list without entries.
    pub empty: ProductionId,
    /// The constructors that add a newest entry.
    pub entries: Vec<Entry>,
}

/// A constructor such as `G , x : A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The constructor.
    pub production: ProductionId,
    /// The operand that holds the older entries.
    pub rest: usize,
    /// The operand that is the name or label of the entry, if there is one.
    pub key: Option<usize>,
}

/// One way in which an entry is written. In `G , b`, there is one for each production of `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EntryShape {
    /// The operand that is all of the entry and its constructor, if the entry is of a sort of its own.
    pub inner: Option<(usize, ProductionId)>,
    /// The position of the key among the operands of the innermost constructor, and its sort.
    pub key: Option<(usize, SortId)>,
}

/// A constructor of trees.
#[derive(Clone, Debug)]
pub struct Production {
    /// Ott's full name, such as `e_abs`.
    pub name: String,
    /// The sort that it builds, which is no subrule.
    pub sort: SortId,
    /// The sorts of its metavariables and nonterminals, from left to right. These may be subrules.
    pub operands: Vec<SortId>,
    /// What binds in what.
    pub bindings: Vec<Binding>,
    /// As the grammar writes it, such as `\ x : A . e`.
    pub text: String,
    /// Where it is declared.
    pub span: Span,
}

/// `bind x in e`, as two positions among the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    /// The operand that is the name.
    pub name: usize,
    /// The operand in which it is bound.
    pub body: usize,
}
