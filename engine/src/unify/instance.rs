//! One use of a clause: its patterns as terms, with a fresh name or an unknown for each variable.

use smallvec::SmallVec;

use super::Unifier;
use crate::logic::{Clause, Pattern};
use crate::{Operands, Program, Store, Term};

const FEW_VARIABLES: usize = 16;

/// A clause with values for its variables.
#[derive(Clone)]
pub struct Instance<'a> {
    program: &'a Program,
    /// The clause.
    pub clause: &'a Clause,
    /// [`Term::HOLE`] for a variable that nothing has needed yet. The unknowns of the others may have values.
    pub values: SmallVec<[Term; FEW_VARIABLES]>,
    /// Its unknowns may mention the names below this level, and its fresh names.
    universe: u32,
}

impl<'a> Instance<'a> {
    /// An instance whose fresh names start at a level that no name around it has.
    #[inline(always)]
    pub fn new(program: &'a Program, clause: &'a Clause, store: &mut Store, level: u32) -> Self {
        let mut values = match clause.variables.len() {
            count @ ..=FEW_VARIABLES => SmallVec::from_buf_and_len([Term::HOLE; FEW_VARIABLES], count),
            count => SmallVec::from_elem(Term::HOLE, count),
        };
        for (level, &name) in (level..).zip(&clause.fresh) {
            values[name] = store.atom(clause.variables[name].sort, level.into());
        }
        Instance { program, clause, values, universe: level }
    }

    /// The first level above those of its fresh names.
    #[inline]
    pub fn level(&self) -> u32 {
        self.universe + self.clause.fresh.len() as u32
    }

    #[inline]
    fn unknown(&self, unifier: &mut Unifier, store: &mut Store, sort: ott::SortId) -> Term {
        let mut fresh = Operands::new();
        self.clause.fresh.iter().for_each(|&name| fresh.push(self.values[name]));
        unifier.unknown(store, self.program.definition().carrier(sort), self.universe, &fresh)
    }

    /// A new unknown of the sort of another, which may mention all that a variable of the clause may.
    pub fn unknown_like(&self, unifier: &mut Unifier, store: &mut Store, other: Term) -> Term {
        store.unknown_of(other).map_or(other, |other| self.unknown(unifier, store, other.sort))
    }

    /// Fills in what the unifier knows of its variables.
    #[inline]
    pub fn resolve(&mut self, unifier: &Unifier, store: &mut Store) {
        self.values.iter_mut().for_each(|value| *value = unifier.resolve(store, *value));
    }

    /// Whether one of its fresh names is free in these terms.
    #[inline]
    pub fn escapes_in(&self, store: &Store, terms: &[Term]) -> bool {
        let escapes =
            |name: Term| terms.iter().any(|&term| !store.has_hole(term) && store.is_free(name, term));
        self.clause.fresh.iter().any(|&name| escapes(self.values[name]))
    }

    /// The term of a pattern.
    #[inline(always)]
    pub fn build(&mut self, unifier: &mut Unifier, store: &mut Store, pattern: &Pattern) -> Term {
        match *pattern {
            Pattern::Variable(variable) if self.values[variable] != Term::HOLE => self.values[variable],
            _ => self.build_new(unifier, store, pattern),
        }
    }

    fn build_new(&mut self, unifier: &mut Unifier, store: &mut Store, pattern: &Pattern) -> Term {
        match *pattern {
            Pattern::Variable(variable) => {
                self.values[variable] = self.unknown(unifier, store, self.clause.variables[variable].sort);
                self.values[variable]
            }
            Pattern::Literal(sort, value) => store.atom(sort, value),
            Pattern::Node(production, ref parts) if parts.is_empty() => Term::constant(production),
            Pattern::Node(production, ref parts) => {
                let mut operands = Operands::new();
                parts.iter().for_each(|part| operands.push(self.build(unifier, store, part)));
                store.bind(production, &mut operands)
            }
        }
    }

    /// The terms of some patterns.
    #[inline]
    pub fn build_all(&mut self, unifier: &mut Unifier, store: &mut Store, patterns: &[Pattern]) -> Operands {
        let mut terms = Operands::new();
        patterns.iter().for_each(|pattern| terms.push(self.build(unifier, store, pattern)));
        terms
    }

    /// Unifies a pattern with a term, building only what the term does not have yet.
    #[inline(always)]
    pub fn fit(&mut self, unifier: &mut Unifier, store: &mut Store, pattern: &Pattern, term: Term) -> bool {
        match *pattern {
            _ if term == Term::HOLE => true,
            // An unknown from further in must be narrowed to the names that this clause knows of.
            Pattern::Variable(variable)
                if self.values[variable] == Term::HOLE && !self.has_inner_unknown(store, term) =>
            {
                self.values[variable] = term;
                true
            }
            _ => self.fit_parts(unifier, store, pattern, term),
        }
    }

    fn fit_parts(&mut self, unifier: &mut Unifier, store: &mut Store, pattern: &Pattern, term: Term) -> bool {
        match pattern {
            Pattern::Node(production, parts) if store.head(term) == production.0 => {
                let constructor = &self.program.signature()[*production];
                (0..parts.len()).all(|at| {
                    let mut operand = store.operands(term)[at];
                    if constructor.binds && !constructor.scopes[at].is_empty() {
                        let names = constructor.scopes[at].iter();
                        let names: Operands =
                            names.map(|&name| self.build(unifier, store, &parts[name])).collect();
                        if names.iter().any(|&name| store.may_be_free(name, operand)) {
                            return self.fit_by_building(unifier, store, pattern, term);
                        }
                        operand = store.open(operand, &names);
                    }
                    operand == Term::BINDER || self.fit(unifier, store, &parts[at], operand)
                })
            }
            Pattern::Node(..) if !term.is_unknown() => false,
            _ => self.fit_by_building(unifier, store, pattern, term),
        }
    }

    #[inline]
    fn has_inner_unknown(&self, store: &Store, term: Term) -> bool {
        store.has_hole(term)
            && store.levels(term) > self.universe
            && store.any_unknown(term, &mut |_, it| it.universe > self.universe)
    }

    fn fit_by_building(
        &mut self,
        unifier: &mut Unifier,
        store: &mut Store,
        pattern: &Pattern,
        term: Term,
    ) -> bool {
        let built = self.build(unifier, store, pattern);
        unifier.unify(store, built, term)
    }
}
