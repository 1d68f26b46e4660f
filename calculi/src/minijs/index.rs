//! Type indices. An index is a sorted set of keys, held as their intersection; the empty one is `Top`.

use std::cmp::Ordering;

use super::MiniJs;
use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{HasJudge, Ty, Type};

impl MiniJs {
    /// `|A|`. Top-like parts have no key.
    pub(super) fn index(&self, a: Type) -> Type {
        let j = self.judge();
        j.memoized_if(!a.is_leaf(), Question::Index.of_types(a, a), || match a.kind() {
            Ty::Arrow(input, result) => match self.index(result) {
                Type::TOP => Type::TOP,
                result => {
                    self.key_without_input(result).unwrap_or_else(|| Type::arrow(self.index(input), result))
                }
            },
            Ty::And(left, right) => {
                let mut all: Vec<Type> = self.keys(left).chain(self.keys(right)).collect();
                all.sort_by(|&a, &b| key_order(a, b));
                all.dedup();
                Type::meet(all)
            }
            _ => a,
        })
    }

    /// The keys of `|A|`.
    pub fn keys(&self, a: Type) -> impl Iterator<Item = Type> + use<> {
        keys_of(self.index(a))
    }
}

pub(super) fn keys_of(index: Type) -> impl Iterator<Item = Type> {
    index.conjuncts().into_iter().filter(|&key| key != Type::TOP)
}

/// Any fixed order will do. Base types come first, for the reader.
fn key_order(a: Type, b: Type) -> Ordering {
    match (a.kind(), b.kind()) {
        (Ty::Base(a), Ty::Base(b)) => a.cmp(&b),
        _ => (a.size(), a.fingerprint()).cmp(&(b.size(), b.fingerprint())),
    }
}
