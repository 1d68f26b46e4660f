//! Concrete terms.

use std::sync::Arc;

use super::{ProductionId, SortId};

/// A value of a metavariable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// A name or a label.
    Word(Arc<str>),
    /// A numeral.
    Integer(i64),
    /// A character.
    Character(char),
}

/// A term with real names. Equality compares bound names too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A constructor and its operands.
    Node(ProductionId, Vec<Term>),
    /// A name, label, numeral or character of this sort.
    Atom(SortId, Atom),
    /// Text that is printed as it is, for a part that is not known. The parser never gives it.
    Hole(Arc<str>),
}
