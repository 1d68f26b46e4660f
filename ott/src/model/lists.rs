//! Ott's lists. Inside, a list is a chain of one constructor, with the operands of an item and then the rest.

use super::{Definition, Operation, Pattern, ProductionId, SortId};

/// A sort of lists. One whose items are of subrules, or that has a least length, is a subrule of a plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct List {
    /// The list without items.
    pub nil: ProductionId,
    /// The constructor that puts an item before a list, which is its last operand.
    pub cons: ProductionId,
    /// How many items its lists have at least.
    pub least: usize,
}

/// The indices of some lists of one rule, such as `1 .. n`. Those lists have one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IndexRange {
    /// Tells it from the others of its rule.
    pub number: u32,
    /// The index of the first item.
    pub first: u32,
    /// The sort of the indices.
    pub sort: SortId,
}

/// What a [`Formula::List`](super::Formula::List) says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ListTest {
    /// Of a numeral and a list, that it is the index of an item.
    Indexes,
    /// Of a list, that no two items are equal.
    Distinct,
    /// Of two lists, or of two terms that only hold a list, that they have the same items in some order.
    Permutation,
    /// Of a list of one item and another list, that the second has that item.
    Member,
}

impl IndexRange {
    /// Some list of this length.
    pub fn as_list(self) -> Pattern {
        Pattern::Compute(Operation::Repeat(self), Vec::new())
    }
}

impl Definition {
    /// What a sort is as a list, if it is one.
    pub fn list_of(&self, sort: SortId) -> Option<List> {
        self.lists.get(&sort).copied()
    }

    /// The list that this constructor adds an item to, if it does.
    pub fn list_of_cons(&self, production: ProductionId) -> Option<List> {
        self.list_of(self.productions.get(production.index())?.sort).filter(|list| list.cons == production)
    }

    /// A list whose items are just terms of this sort. There is one for each sort that a rule gives an index.
    pub fn column_of(&self, sort: SortId) -> Option<List> {
        let is_column = |list: &List| {
            self[list.cons].operands.split_last().is_some_and(|it| it.1 == [self.carrier(sort)])
        };
        self.lists.values().map(|&list| List { least: 0, ..list }).find(is_column)
    }
}

impl List {
    /// The pattern of the list without items.
    pub fn empty(self) -> Pattern {
        Pattern::Node(self.nil, Vec::new())
    }

    /// The pattern of an item before a list.
    pub fn with(self, item: &[Pattern], rest: Pattern) -> Pattern {
        Pattern::Node(self.cons, [item, &[rest]].concat())
    }
}
