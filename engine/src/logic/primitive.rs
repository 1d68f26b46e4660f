//! The relations that no clauses define. The planner, the search and the generator know them only by what is here.

use ott::SortId;
use smallvec::{SmallVec, smallvec};

use crate::{Operands, Store, Term};

/// A relation that the store computes, once some of its operands are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// A name of this sort, and a term in which it is free.
    Free(SortId),
    /// A body, a name, its replacement, and the result.
    Substitute,
    /// Two names, and two terms that are one abstraction if each binds its name.
    Rename,
}

impl Primitive {
    /// The sets of operands from which the others can be computed.
    pub fn modes(self) -> &'static [&'static [usize]] {
        match self {
            Primitive::Free(_) => &[&[1]],
            Primitive::Substitute => &[&[0, 1, 2]],
            Primitive::Rename => &[&[0, 1, 2], &[0, 1, 3]],
        }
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
            _ => unreachable!("each primitive is lowered with its own operands"),
        };
        rows.retain(|row| {
            row.iter().zip(operands).all(|(&found, &given)| found == given || store.has_hole(given))
        });
        rows
    }
}
