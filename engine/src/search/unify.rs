//! Unknowns: unifying, filling in and renumbering them.

use ott::SortId;
use smallvec::SmallVec;

use crate::{Operands, Store, Term};

/// Values that mention each other can stand for terms of exponential size, and no term may be this large.
const MOST_VISITS: u32 = 1 << 18;

/// Values for some unknowns. A value may mention others of them.
#[derive(Default)]
pub(super) struct Bindings {
    values: SmallVec<[(Term, Term); 8]>,
    visits: u32,
}

impl Bindings {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The value of an unknown, as far as its outermost layer.
    pub fn walk(&self, mut term: Term) -> Term {
        while let Some(&(_, value)) = self.values.iter().find(|binding| binding.0 == term) {
            term = value;
        }
        term
    }

    /// Makes two terms equal. If both are unknowns, the first gets the second as its value.
    pub fn unify(&mut self, store: &Store, one: Term, other: Term) -> bool {
        if !store.has_hole(one) && !store.has_hole(other) {
            return one == other;
        }
        match (self.walk(one), self.walk(other)) {
            (one, other) if one == other => true,
            _ if self.is_worn_out(store) => false,
            (unknown, value) | (value, unknown) if store.unknown_of(unknown).is_some() => {
                let is_finite = !self.occurs(store, unknown, value);
                self.values.extend(is_finite.then_some((unknown, value)));
                is_finite
            }
            (one, other) => {
                let (parts, others) = (store.operands(one), store.operands(other));
                store.head(one) == store.head(other)
                    && !parts.is_empty()
                    && self.unify_all(store, parts, others)
            }
        }
    }

    pub fn unify_all(&mut self, store: &Store, some: &[Term], others: &[Term]) -> bool {
        some.iter().zip(others).all(|(&one, &other)| self.unify(store, one, other))
    }

    fn is_worn_out(&mut self, store: &Store) -> bool {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            store.overflow();
        }
        self.visits > MOST_VISITS
    }

    fn occurs(&mut self, store: &Store, unknown: Term, term: Term) -> bool {
        store.has_hole(term) && {
            let term = self.walk(term);
            term == unknown
                || self.is_worn_out(store)
                || store.operands(term).iter().any(|&part| self.occurs(store, unknown, part))
        }
    }

    /// The term with every value filled in.
    pub fn apply(&self, store: &mut Store, term: Term) -> Term {
        replace_unknowns(store, term, &mut |store, unknown, _, _| match self.walk(unknown) {
            same if same == unknown => unknown,
            value => self.apply(store, value),
        })
    }
}

/// `replace` gets each unknown with its sort and number.
#[inline(always)]
pub(super) fn replace_unknowns(
    store: &mut Store,
    term: Term,
    replace: &mut impl FnMut(&mut Store, Term, SortId, u32) -> Term,
) -> Term {
    if store.has_hole(term) && !store.has_overflowed() { replace_within(store, term, replace) } else { term }
}

fn replace_within(
    store: &mut Store,
    term: Term,
    replace: &mut impl FnMut(&mut Store, Term, SortId, u32) -> Term,
) -> Term {
    if let Some((sort, number)) = store.unknown_of(term) {
        return replace(store, term, sort, number);
    }
    store.map_operands(term, |store, _, part| replace_unknowns(store, part, replace))
}

/// Adds the unknowns of a term to a list, each once, from left to right.
pub(super) fn collect_unknowns(store: &Store, term: Term, unknowns: &mut Operands) {
    match store.unknown_of(term) {
        _ if !store.has_hole(term) || unknowns.contains(&term) => {}
        Some(_) => unknowns.push(term),
        None => store.operands(term).iter().for_each(|&part| collect_unknowns(store, part, unknowns)),
    }
}

/// Whether a term has one of these unknowns.
pub(super) fn mentions_any(store: &Store, term: Term, unknowns: &[Term]) -> bool {
    store.has_hole(term)
        && match store.operands(term) {
            [] => unknowns.contains(&term),
            parts => parts.iter().any(|&part| mentions_any(store, part, unknowns)),
        }
}

/// Numbers unknowns in the order in which they are met, so that terms that differ only in them become equal.
#[derive(Default)]
pub(super) struct Numbering(Operands);

impl Numbering {
    pub fn renumber(&mut self, store: &mut Store, term: Term) -> Term {
        replace_unknowns(store, term, &mut |store, unknown, sort, old| {
            let number = self.0.iter().position(|&met| met == unknown).unwrap_or_else(|| {
                self.0.push(unknown);
                self.0.len() - 1
            });
            if number as u32 == old { unknown } else { store.unknown(sort, number as u32) }
        })
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }
}
