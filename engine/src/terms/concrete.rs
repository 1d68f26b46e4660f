//! To and from the named trees that are parsed and printed.

use std::sync::Arc;

use ott::{Atom, Definition, SortId};

use super::{Names, Operands, RECENT, Store, Term, View};

/// The number that a store keeps for a numeral or a character.
pub(crate) fn literal_value(atom: &Atom) -> i64 {
    match *atom {
        Atom::Integer(number) => number,
        Atom::Character(letter) => u32::from(letter).into(),
        Atom::Word(_) => 0,
    }
}

impl Store {
    /// Interns a named tree.
    pub fn intern(&mut self, tree: &ott::Term) -> Term {
        self.intern_under(tree, &mut Vec::new())
    }

    /// `scope` holds the names that are bound here, the one with index 0 last.
    fn intern_under<'a>(&mut self, tree: &'a ott::Term, scope: &mut Vec<&'a ott::Term>) -> Term {
        match tree {
            ott::Term::Hole(_) => Term::HOLE,
            ott::Term::Atom(sort, Atom::Word(word)) if self.signature.is_name(*sort) => {
                match scope.iter().rev().position(|&bound| bound == tree) {
                    Some(index) => self.bound(index as u32),
                    None => self.free_name(*sort, word),
                }
            }
            ott::Term::Atom(sort, Atom::Word(word)) => self.label(*sort, word),
            ott::Term::Atom(sort, literal) => self.atom(*sort, literal_value(literal)),
            ott::Term::Node(production, trees) => {
                let mut operands = Operands::new();
                for (position, operand) in trees.iter().enumerate() {
                    let (constructor, outer) = (&self.signature[*production], scope.len());
                    if constructor.is_binder(position) {
                        operands.push(Term::BINDER);
                        continue;
                    }
                    scope.extend(constructor.scopes[position].iter().rev().map(|&name| &trees[name]));
                    operands.push(self.intern_under(operand, scope));
                    scope.truncate(outer);
                }
                self.make(*production, &operands)
            }
        }
    }

    fn free_name(&mut self, sort: SortId, word: &Arc<str>) -> Term {
        let name = (sort, word.clone());
        let level = self.free_names.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.free_names.push(name);
            self.free_names.len() - 1
        });
        self.atom(sort, level as i64)
    }

    /// Puts copies in the place of terms of another store over the same grammar.
    pub(crate) fn import_all<'t>(&mut self, other: &Store, terms: impl IntoIterator<Item = &'t mut Term>) {
        if self.free_names.is_empty() {
            self.free_names.clone_from(&other.free_names);
        }
        let recent = &mut [(Term::BINDER, Term::BINDER); RECENT];
        for term in terms {
            *term = match recent[term.position() % RECENT] {
                (original, copy) if original == *term => copy,
                _ => self.copy(other, *term, recent),
            };
        }
    }

    /// `recent` has the copies of some terms, since a term tends to repeat its types.
    fn copy(&mut self, other: &Store, term: Term, recent: &mut [(Term, Term); RECENT]) -> Term {
        let mut part = |store: &mut Store, part: Term| match recent[part.position() % RECENT] {
            (original, copy) if original == part => copy,
            _ => store.copy(other, part, recent),
        };
        let copy = match other.view(term) {
            View::Binder | View::Hole | View::Node(_, []) => term,
            View::Bound(index) => self.bound(index),
            View::Label(sort, word) => self.label(sort, word),
            View::Atom(sort, value) => self.atom(sort, value),
            View::MadeUp(sort, level) => self.made_up(sort, level),
            View::Node(production, &[left, right]) => {
                let copies = [part(self, left), part(self, right)];
                self.make_of(production, copies)
            }
            View::Node(production, operands) => {
                let mut copies = Operands::from_slice(operands);
                copies.iter_mut().for_each(|operand| *operand = part(self, *operand));
                self.make(production, &copies)
            }
        };
        recent[term.position() % RECENT] = (term, copy);
        copy
    }

    /// The named tree of a term. A free name of a parsed term keeps its spelling.
    pub fn tree(&self, definition: &Definition, term: Term) -> ott::Term {
        Names::as_parsed(definition, self).tree(term)
    }
}
