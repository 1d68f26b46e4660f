//! The one unifier, for the search and for the generator.
//!
//! The arguments of an unknown are always different names, so two terms that unify have a most general unifier, also
//! under binders (Miller's patterns).

mod instance;
mod scopes;

pub use instance::Instance;
use ott::SortId;

use crate::terms::Unknown;
use crate::{Store, Term};

/// Values that mention each other can stand for terms of exponential size, and no term may be this large.
const MOST_VISITS: u64 = 1 << 18;

/// What an unknown was found to be, where it had the arguments of this occurrence.
#[derive(Clone, Copy)]
struct Value {
    occurrence: Term,
    term: Term,
}

/// The values of the unknowns in the terms of one store.
#[derive(Default)]
pub struct Unifier {
    /// By number. A value may mention other unknowns that have one.
    values: Vec<Option<Value>>,
    /// The numbers of the unknowns that have a value, in the order in which they got it.
    trail: Vec<u32>,
    /// The first unused number. A rollback leaves it, so a term that was resolved before keeps its meaning.
    pub(crate) next: u32,
    /// The count of the store's visits at which the unification in hand is given up.
    deadline: u64,
}

/// A state of a [`Unifier`] to go back to.
#[derive(Clone, Copy)]
pub struct Snapshot {
    trail: usize,
    next: u32,
}

impl Unifier {
    /// A new unknown, which may mention the names below the level `universe`, and these others.
    pub fn unknown(&mut self, store: &mut Store, sort: SortId, universe: u32, names: &[Term]) -> Term {
        let universe = if store.signature().holds_names(sort) { universe } else { 0 };
        self.next += 1;
        store.occurrence(Unknown { sort, number: self.next - 1, universe }, names)
    }

    /// The state now.
    #[inline]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { trail: self.trail.len(), next: self.next }
    }

    /// Whether some unknown has got a value since.
    #[inline]
    pub fn has_changed(&self, since: Snapshot) -> bool {
        self.trail.len() > since.trail
    }

    /// Forgets the values that were found since.
    #[inline]
    pub fn rollback(&mut self, since: Snapshot) {
        while self.has_changed(since)
            && let Some(number) = self.trail.pop()
        {
            self.values[number as usize] = None;
        }
    }

    /// The same, and the unknowns that were made since are in no term that is kept, so their numbers are used again.
    #[inline]
    pub fn discard(&mut self, since: Snapshot) {
        self.rollback(since);
        self.next = since.next;
    }

    /// Makes two terms equal. If it cannot, some values may be left for a rollback to remove. [`Term::HOLE`] fits anything.
    #[inline]
    pub fn unify(&mut self, store: &mut Store, one: Term, other: Term) -> bool {
        self.deadline = store.visits + MOST_VISITS;
        one == Term::HOLE || other == Term::HOLE || self.equate(store, one, other)
    }

    /// The same for two rows of terms.
    #[inline]
    pub fn unify_all(&mut self, store: &mut Store, some: &[Term], others: &[Term]) -> bool {
        some.iter().zip(others).all(|(&one, &other)| self.unify(store, one, other))
    }

    /// Whether two rows of terms can be made equal. No value is kept.
    #[inline]
    pub fn can_unify(&mut self, store: &mut Store, some: &[Term], others: &[Term]) -> bool {
        let before = self.snapshot();
        let fits = self.unify_all(store, some, others);
        self.rollback(before);
        fits
    }

    /// The term with every value filled in.
    #[inline]
    pub fn resolve(&self, store: &mut Store, term: Term) -> Term {
        if self.trail.is_empty() || term == Term::HOLE {
            return term;
        }
        store.replace_unknowns(term, &mut |store, unknown| match self.value(store, unknown) {
            Some(value) => self.resolve_again(store, value),
            None => unknown,
        })
    }

    #[inline(never)]
    fn resolve_again(&self, store: &mut Store, value: Term) -> Term {
        self.resolve(store, value)
    }

    #[inline]
    fn value(&self, store: &mut Store, term: Term) -> Option<Term> {
        let value = (*self.values.get(store.unknown_of(term)?.number as usize)?)?;
        Some(match value.occurrence == term {
            true => value.term,
            false => store.transport(value.term, &store.arguments(value.occurrence), &store.arguments(term)),
        })
    }

    /// The term with its values filled in as far as its outermost layer.
    #[inline]
    pub(crate) fn walk(&self, store: &mut Store, mut term: Term) -> Term {
        while term.is_unknown()
            && let Some(value) = self.value(store, term)
        {
            term = value;
        }
        term
    }

    #[inline]
    fn equate(&mut self, store: &mut Store, one: Term, other: Term) -> bool {
        one == other || (store.has_hole(one) || store.has_hole(other)) && self.equate_open(store, one, other)
    }

    fn equate_open(&mut self, store: &mut Store, one: Term, other: Term) -> bool {
        let (one, other) = (self.walk(store, one), self.walk(store, other));
        store.visits += 1;
        match (store.unknown_of(one), store.unknown_of(other)) {
            _ if one == other => true,
            _ if store.visits > self.deadline => {
                store.overflow();
                false
            }
            (Some(unknown), Some(same)) if unknown == same => {
                let others = store.arguments(other);
                let term = self.pruned(store, one, |at, argument| others[at] == argument);
                self.assign(unknown, Value { occurrence: one, term });
                true
            }
            // The one that may mention more gets the value, so that neither need be narrowed.
            (Some(_), Some(unknown)) if store.levels(other) > store.levels(one) => {
                self.bind(store, other, unknown, one)
            }
            (Some(unknown), _) => self.bind(store, one, unknown, other),
            (_, Some(unknown)) => self.bind(store, other, unknown, one),
            (None, None) => {
                let arity = store.operands(one).len();
                store.head(one) == store.head(other)
                    && arity > 0
                    && (0..arity)
                        .all(|at| self.equate(store, store.operands(one)[at], store.operands(other)[at]))
            }
        }
    }

    fn bind(&mut self, store: &mut Store, occurrence: Term, unknown: Unknown, term: Term) -> bool {
        let Some(term) = self.within_scope(store, occurrence, unknown, term) else { return false };
        self.assign(unknown, Value { occurrence, term });
        true
    }

    fn assign(&mut self, Unknown { number, .. }: Unknown, value: Value) {
        if self.values.len() <= number as usize {
            self.values.resize(number as usize + 64, None);
        }
        self.values[number as usize] = Some(value);
        self.trail.push(number);
    }
}
