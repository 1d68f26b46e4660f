//! Computing with the numerals of a store.

use ott::{Comparison, Operator, SortId};

use crate::{Inconclusive, Store, Term, View};

/// An operator on a sort of numerals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arithmetic {
    pub(super) operator: Operator,
    pub(super) sort: SortId,
    pub(super) is_signed: bool,
}

/// A numeral that was made up stands for all that the rules have not met, and arithmetic tells those apart.
fn value(store: &mut Store, numeral: Term) -> Option<i64> {
    match store.view(numeral) {
        View::Atom(_, value) => return Some(value),
        View::MadeUp(..) => store.spoil(Inconclusive::AnyNumeral),
        _ => {}
    }
    None
}

pub(super) fn compares(store: &mut Store, comparison: Comparison, [left, right]: [Term; 2]) -> bool {
    value(store, left).zip(value(store, right)).is_some_and(|(left, right)| match comparison {
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Equal => left == right,
    })
}

impl Arithmetic {
    /// Two operands and their result. One of the three may be missing, but an operand only of a sum.
    pub(super) fn complete(self, store: &mut Store, mut row: [Term; 3]) -> Option<[Term; 3]> {
        let missing = (0..2).find(|&at| store.has_hole(row[at])).unwrap_or(2);
        let [left, right] = if missing == 2 { [row[0], row[1]] } else { [row[2], row[1 - missing]] };
        let (left, right) = (value(store, left)?, value(store, right)?);
        let result = match self.operator {
            _ if missing < 2 => left.checked_sub(right),
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right).map(|difference| difference.max(0)),
            Operator::Multiply => left.checked_mul(right),
            Operator::Min => Some(left.min(right)),
            Operator::Max => Some(left.max(right)),
        };
        if result.is_none() {
            store.spoil(Inconclusive::Overflow);
        }
        row[missing] = store.atom(self.sort, result.filter(|&result| result >= 0 || self.is_signed)?);
        Some(row)
    }
}
