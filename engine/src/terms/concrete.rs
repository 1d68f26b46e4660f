//! To and from the named trees that are parsed and printed.

use std::sync::Arc;

use ott::{Atom, Definition, SortId, SortKind};

use super::{Operands, RECENT, Store, Term, View};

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

    /// A copy of a term of another store over the same grammar.
    pub(crate) fn import(&mut self, other: &Store, term: Term) -> Term {
        if self.free_names.is_empty() {
            self.free_names.clone_from(&other.free_names);
        }
        self.copy(other, term, &mut [(Term::BINDER, Term::BINDER); RECENT])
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

    /// The label, numeral or character at this place in the order of its sort.
    pub fn nth_atom(&mut self, definition: &Definition, sort: SortId, index: u32) -> Term {
        match definition[sort].kind {
            SortKind::Label => self.label(sort, &definition.word(sort, index as usize)),
            SortKind::Character => self.atom(sort, i64::from(u32::from('a') + index)),
            _ => self.atom(sort, index.into()),
        }
    }

    /// The named tree of a term. A free name of a parsed term keeps its spelling.
    pub fn tree(&self, definition: &Definition, term: Term) -> ott::Term {
        Names::as_parsed(definition, self).tree(term)
    }
}

/// Spells the names of terms that are shown together.
#[derive(Clone)]
pub(crate) struct Names<'a> {
    definition: &'a Definition,
    store: &'a Store,
    /// The sort, the level and the spelling of each free name.
    free: Vec<(SortId, i64, Arc<str>)>,
    /// The names that are bound here, the one with index 0 last, each with its place among its sort's words.
    scope: Vec<(SortId, usize, Arc<str>)>,
}

impl<'a> Names<'a> {
    /// Names that are spelled in the order in which they are met.
    pub fn new(definition: &'a Definition, store: &'a Store) -> Self {
        Names { definition, store, free: Vec::new(), scope: Vec::new() }
    }

    /// The same, but those of parsed terms are spelled as they were.
    pub fn as_parsed(definition: &'a Definition, store: &'a Store) -> Self {
        let free = (0..).zip(&store.free_names).map(|(level, (sort, word))| (*sort, level, word.clone()));
        Names { free: free.collect(), ..Names::new(definition, store) }
    }

    pub fn tree(&mut self, term: Term) -> ott::Term {
        self.name_all(term);
        self.spell(term)
    }

    /// Chooses words for the free names of a term, so that no binder takes one of them.
    pub fn name_all(&mut self, term: Term) {
        let mut names = Vec::new();
        self.store.collect_free(term, &mut names);
        for name in names {
            if let View::Atom(sort, level) = self.store.view(name)
                && self.spelling(sort, level).is_none()
            {
                let (_, word) = self.unused_word(sort, 0);
                self.free.push((sort, level, word));
            }
        }
    }

    fn spelling(&self, sort: SortId, level: i64) -> Option<Arc<str>> {
        self.free.iter().find(|name| (name.0, name.1) == (sort, level)).map(|name| name.2.clone())
    }

    fn unused_word(&self, sort: SortId, mut index: usize) -> (usize, Arc<str>) {
        loop {
            let word = self.definition.word(sort, index);
            if self.free.iter().all(|name| *name.2 != word) {
                return (index, word.into());
            }
            index += 1;
        }
    }

    fn spell(&mut self, term: Term) -> ott::Term {
        let word = |sort, word| ott::Term::Atom(sort, Atom::Word(word));
        let unknown = || ott::Term::Hole("?".into());
        match self.store.view(term) {
            View::Binder | View::Hole => unknown(),
            View::Bound(index) => self
                .scope
                .iter()
                .rev()
                .nth(index as usize)
                .map_or_else(unknown, |name| word(name.0, name.2.clone())),
            View::Label(sort, label) => word(sort, label.into()),
            View::Atom(sort, value) => match self.definition[sort].kind {
                SortKind::Name { .. } => {
                    self.spelling(sort, value).map_or_else(unknown, |name| word(sort, name))
                }
                SortKind::Character => {
                    ott::Term::Atom(sort, Atom::Character(char::from_u32(value as u32).unwrap_or('?')))
                }
                _ => ott::Term::Atom(sort, Atom::Integer(value)),
            },
            View::Node(production, operands) => {
                let constructor = &self.store.signature[production];
                let mut binders: Vec<Option<(SortId, usize, Arc<str>)>> = Vec::new();
                for (position, &sort) in self.definition[production].operands.iter().enumerate() {
                    binders.push(constructor.is_binder(position).then(|| {
                        let taken = self.scope.iter().chain(binders.iter().flatten());
                        let first = taken.filter(|name| name.0 == sort).map(|name| name.1 + 1).max();
                        let (index, word) = self.unused_word(sort, first.unwrap_or(0));
                        (sort, index, word)
                    }));
                }
                let trees = operands.iter().enumerate().map(|(position, &operand)| {
                    if let Some((sort, _, name)) = &binders[position] {
                        return word(*sort, name.clone());
                    }
                    let outer = self.scope.len();
                    self.scope.extend(
                        constructor.scopes[position].iter().rev().flat_map(|&name| binders[name].clone()),
                    );
                    let tree = self.spell(operand);
                    self.scope.truncate(outer);
                    tree
                });
                ott::Term::Node(production, trees.collect())
            }
        }
    }
}
