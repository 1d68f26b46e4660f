//! The relations that no clauses define. The planner, the search and the generator know them only by what is here.

use ott::{Comparison, Operator, SortId};
use smallvec::{SmallVec, smallvec};

use super::arithmetic::{Arithmetic, compares};
use crate::{Operands, Store, Term, copied};

/// A relation that the store computes, once some of its operands are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// A name of this sort, and a term in which it is free.
    Free(SortId),
    /// A body, a name, its replacement, and the result.
    Substitute,
    /// Two names, and two terms that are one abstraction if each binds its name.
    Rename,
    /// Two numerals, and what an operator makes of them.
    Arithmetic(Arithmetic),
    /// Two numerals that stand so.
    Compare(Comparison),
    /// A context, and the same with its newest entry in the place of an older one with that key, if there is one.
    Update,
    /// A list in which no two items are equal.
    Distinct,
}

impl Primitive {
    /// The sets of operands from which the others can be computed.
    pub fn modes(self) -> &'static [&'static [usize]] {
        match self {
            Primitive::Free(_) => &[&[1]],
            Primitive::Substitute => &[&[0, 1, 2]],
            Primitive::Rename => &[&[0, 1, 2], &[0, 1, 3]],
            Primitive::Arithmetic(Arithmetic { operator: Operator::Add, .. }) => &[&[0, 1], &[0, 2], &[1, 2]],
            Primitive::Arithmetic(_) | Primitive::Compare(_) => &[&[0, 1]],
            Primitive::Update | Primitive::Distinct => &[&[0]],
        }
    }

    /// Whether it tells numerals apart by their values, so that no one of them can stand for others.
    pub fn is_numeric(self) -> bool {
        matches!(self, Primitive::Arithmetic(_) | Primitive::Compare(_))
    }

    /// Whether it can be computed from the operands that are given.
    pub fn is_ready(self, is_given: impl Fn(usize) -> bool) -> bool {
        self.modes().iter().any(|inputs| inputs.iter().all(|&at| is_given(at)))
    }

    /// Every row of operands that has those of these that are ground. It must be ready with them.
    pub fn solve(self, store: &mut Store, operands: &[Term]) -> SmallVec<[Operands; 1]> {
        let mut rows: SmallVec<[Operands; 1]> = match (self, operands) {
            (Primitive::Free(sort), &[_, term]) => {
                let mut names = Vec::new();
                store.collect_free(term, &mut names);
                names.retain(|&name| store.sort(name) == Some(sort));
                names.into_iter().map(|name| smallvec![name, term]).collect()
            }
            (Primitive::Substitute, &[body, name, replacement, _]) => {
                smallvec![smallvec![body, name, replacement, store.substitute(body, name, replacement)]]
            }
            (Primitive::Rename, &[x, y, with_x, with_y]) => {
                let (with_x, with_y) = match store.has_hole(with_x) {
                    true => (store.rename(with_y, &[(y, x)]), with_y),
                    false => (with_x, store.rename(with_x, &[(x, y)])),
                };
                let holds = x != y && !store.is_free(y, with_x) && !store.is_free(x, with_y);
                holds.then(|| smallvec![x, y, with_x, with_y]).into_iter().collect()
            }
            (Primitive::Arithmetic(arithmetic), &[left, right, result]) => {
                arithmetic.complete(store, [left, right, result]).iter().map(|row| copied(row)).collect()
            }
            (Primitive::Compare(comparison), &[left, right]) => {
                compares(store, comparison, [left, right]).then(|| copied(operands)).into_iter().collect()
            }
            (Primitive::Update, &[longer, _]) => smallvec![smallvec![longer, store.overwritten(longer)]],
            (Primitive::Distinct, &[list]) => {
                store.is_distinct(list).then(|| copied(operands)).into_iter().collect()
            }
            _ => unreachable!("each primitive is lowered with its own operands"),
        };
        rows.retain(|row| {
            row.iter().zip(operands).all(|(&found, &given)| found == given || store.has_hole(given))
        });
        rows
    }
}
