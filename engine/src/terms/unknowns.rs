//! Unknowns as terms: the parts that a search or a generator has yet to find.
//!
//! An unknown may mention the names below its *universe*, and its *arguments*. Those are terms like any other, so closing
//! a binder over `?A[X]` gives `?A[#0]`, and no value can be captured by a binder that the unknown knows nothing of.

use ott::SortId;

use super::{Operands, Store, Term};

/// What all occurrences of an unknown share.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Unknown {
    pub sort: SortId,
    pub number: u32,
    pub universe: u32,
}

impl Store {
    /// An occurrence of an unknown, with those of these names that it can hold as its arguments. They are different
    /// names, free above its universe or bound.
    #[inline]
    pub(crate) fn occurrence(&mut self, unknown: Unknown, names: &[Term]) -> Term {
        let mut occurrence = self.bare_unknown(unknown);
        for &name in names {
            if self.sort(name).is_none_or(|own| self.signature.may_hold(unknown.sort, own)) {
                occurrence = self.make_of(self.signature.applied, [occurrence, name]);
            }
        }
        occurrence
    }

    /// The arguments of an occurrence.
    #[inline]
    pub(crate) fn arguments(&self, occurrence: Term) -> Operands {
        let &[inner, last] = self.operands(occurrence) else { return Operands::new() };
        let mut arguments =
            if self.operands(inner).is_empty() { Operands::new() } else { self.more_arguments(inner) };
        arguments.push(last);
        arguments
    }

    #[inline(never)]
    fn more_arguments(&self, occurrence: Term) -> Operands {
        self.arguments(occurrence)
    }

    /// Whether the value of an unknown could have this name free.
    pub fn may_mention(&self, occurrence: Term, name: Term) -> bool {
        self.unknown_of(occurrence).is_none_or(|unknown| {
            self.levels(name) <= unknown.universe
                && self.sort(name).is_some_and(|sort| self.signature.may_hold(unknown.sort, sort))
                || self.is_free(name, occurrence)
        })
    }

    /// Whether a term is or holds another, which has an unknown.
    #[inline]
    pub fn has_part(&self, term: Term, part: Term) -> bool {
        term == part
            || self.has_hole(term) && self.operands(term).iter().any(|&operand| self.has_part(operand, part))
    }

    /// Whether two terms are equal if all unknowns count as one.
    pub fn is_alike(&self, one: Term, other: Term) -> bool {
        let (parts, others) = (self.operands(one), self.operands(other));
        match (one.is_unknown(), other.is_unknown()) {
            _ if one == other => true,
            (false, false) if self.has_hole(one) && self.head(one) == self.head(other) => {
                parts.iter().zip(others).all(|(&one, &other)| self.is_alike(one, other))
            }
            (one, other) => one && other,
        }
    }

    /// The term with what `replace` makes of each occurrence of an unknown.
    #[inline(always)]
    pub fn replace_unknowns(
        &mut self,
        term: Term,
        replace: &mut impl FnMut(&mut Store, Term) -> Term,
    ) -> Term {
        if self.has_hole(term) && !self.has_overflowed() { self.replace_within(term, replace) } else { term }
    }

    fn replace_within(&mut self, term: Term, replace: &mut impl FnMut(&mut Store, Term) -> Term) -> Term {
        self.visits += 1;
        if term.is_unknown() {
            return replace(self, term);
        }
        self.map_operands(term, |store, _, part| store.replace_unknowns(part, replace))
    }

    /// An occurrence of the unknown with another number.
    pub(crate) fn renumbered(&mut self, occurrence: Term, number: impl FnOnce(u32) -> u32) -> Term {
        let Some(old) = self.unknown_of(occurrence) else { return occurrence };
        match number(old.number) {
            same if same == old.number => occurrence,
            number => self.occurrence(Unknown { number, ..old }, &self.arguments(occurrence)),
        }
    }

    /// Whether `test` holds of an occurrence of an unknown in a term. They are tried from left to right.
    pub(crate) fn any_unknown(&self, term: Term, test: &mut impl FnMut(Term, Unknown) -> bool) -> bool {
        self.has_hole(term)
            && match self.unknown_of(term) {
                Some(unknown) => test(term, unknown),
                None => self.operands(term).iter().any(|&part| self.any_unknown(part, test)),
            }
    }
}
