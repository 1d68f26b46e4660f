//! An unknown gets no value that has a name which it may not mention, or the unknown itself.

use super::{Unifier, Value};
use crate::terms::Unknown;
use crate::{Operands, Store, Term, View};

/// The unknown that is about to get a value.
struct Scope {
    unknown: Unknown,
    arguments: Operands,
}

impl Scope {
    /// Whether it may mention a name that stands under so many binders of the value.
    fn allows(&self, store: &Store, name: Term, depth: u32) -> bool {
        match store.view(name) {
            View::Bound(index) => {
                index < depth || self.arguments.iter().any(|&own| store.loose(own) == index - depth + 1)
            }
            _ => store.levels(name) <= self.unknown.universe || self.arguments.contains(&name),
        }
    }
}

impl Unifier {
    /// A term as the value of an unknown. The unknowns in it are narrowed to what that one may mention.
    #[inline]
    pub(super) fn within_scope(
        &mut self,
        store: &mut Store,
        occurrence: Term,
        unknown: Unknown,
        term: Term,
    ) -> Option<Term> {
        if !store.has_hole(term) && store.loose(term) == 0 && store.levels(term) <= unknown.universe {
            return Some(term);
        }
        let (term, before) = (self.resolve(store, term), self.snapshot());
        let scope = Scope { unknown, arguments: store.arguments(occurrence) };
        // Arguments mostly follow the universe without a gap, and then a term's header tells that it has no other name.
        let follows = |&(level, name): &(u32, &Term)| store.levels(*name) == level + 1;
        let open_below =
            unknown.universe + (unknown.universe..).zip(&scope.arguments).take_while(follows).count() as u32;
        self.confine(store, &scope, open_below, term, 0).then_some(())?;
        Some(if self.has_changed(before) { self.resolve(store, term) } else { term })
    }

    fn confine(&mut self, store: &mut Store, scope: &Scope, open_below: u32, term: Term, depth: u32) -> bool {
        if !store.has_hole(term) && store.loose(term) <= depth && store.levels(term) <= open_below {
            return true;
        }
        store.visits += 1;
        // An earlier occurrence in this term may have been narrowed.
        let term = self.walk(store, term);
        if let Some(inner) = store.unknown_of(term) {
            return inner != scope.unknown && {
                self.narrow(store, scope, term, inner, depth);
                true
            };
        }
        let View::Node(production, operands) = store.view(term) else {
            return scope.allows(store, term, depth);
        };
        !store.has_overflowed()
            && (0..operands.len()).all(|at| {
                let depth = depth + store.signature()[production].scopes[at].len() as u32;
                self.confine(store, scope, open_below, store.operands(term)[at], depth)
            })
    }

    /// Gives an inner unknown the universe of the scope if its own is larger. The names that it loses by that, and that
    /// the scope has as arguments, become its arguments.
    fn narrow(&mut self, store: &mut Store, scope: &Scope, occurrence: Term, inner: Unknown, depth: u32) {
        let mut arguments = store.arguments(occurrence);
        let count = arguments.len();
        arguments.retain(|name| scope.allows(store, *name, depth));
        if arguments.len() == count && inner.universe <= scope.unknown.universe {
            return;
        }
        let is_lost = |name: &&Term| (1..=inner.universe).contains(&store.levels(**name));
        arguments.extend(scope.arguments.iter().filter(is_lost).copied());
        let term = self.unknown(store, inner.sort, inner.universe.min(scope.unknown.universe), &arguments);
        self.assign(inner, Value { occurrence, term });
    }

    /// A new unknown like this one, with only the arguments that `keeps` agrees to. It is told their positions.
    pub(crate) fn pruned(
        &mut self,
        store: &mut Store,
        occurrence: Term,
        keeps: impl Fn(usize, Term) -> bool,
    ) -> Term {
        let Some(unknown) = store.unknown_of(occurrence) else { return occurrence };
        let arguments = store.arguments(occurrence).into_iter().enumerate();
        let kept: Operands = arguments.filter(|&(at, name)| keeps(at, name)).map(|pair| pair.1).collect();
        self.unknown(store, unknown.sort, unknown.universe, &kept)
    }
}
