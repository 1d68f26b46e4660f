//! The words for names, and for atoms that were made up.

use std::sync::Arc;

use ott::{Atom, Definition, SortId, SortKind};

use super::{Store, Term, View};

/// Spells the names of terms that are shown together.
#[derive(Clone)]
pub(crate) struct Names<'a> {
    definition: &'a Definition,
    store: &'a Store,
    /// The sort, the level and the spelling of each free name and each atom that was made up.
    free: Vec<(SortId, i64, Atom)>,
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
        let free = (0..)
            .zip(&store.free_names)
            .map(|(level, (sort, word))| (*sort, level, Atom::Word(word.clone())));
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
            if let Some((sort, level)) = self.level_of(name)
                && self.spelling(sort, level).is_none()
            {
                self.free.push((sort, level, self.unused_atom(sort)));
            }
        }
    }

    /// Spells the atoms that were made up in `generic` as those that stand in their places in `special`. The names that
    /// its question lacks are forgotten, since its derivation uses their levels again.
    pub fn specialize(&mut self, inputs: &[Term], generic: &[Term], special: &[Term]) {
        special.iter().for_each(|&term| self.name_all(term));
        let (level, mut spelled) = (self.store.level_above(inputs), Vec::new());
        let mut pending: Vec<(Term, Term)> = generic.iter().copied().zip(special.iter().copied()).collect();
        while let Some((generic, special)) = pending.pop() {
            let parts = |term| self.store.operands(term).iter().copied();
            match self.level_of(generic) {
                _ if self.store.levels(generic) <= level => {}
                None => pending.extend(parts(generic).zip(parts(special))),
                Some((sort, own)) => {
                    if let ott::Term::Atom(_, atom) = self.spell(special) {
                        spelled.push((sort, own, atom));
                    }
                }
            }
        }
        self.free.retain(|name| name.1 < level.into());
        self.free.extend(spelled);
    }

    fn level_of(&self, term: Term) -> Option<(SortId, i64)> {
        match self.store.view(term) {
            View::Atom(sort, level) if self.store.signature.is_name(sort) => Some((sort, level)),
            View::MadeUp(sort, level) => Some((sort, level.into())),
            _ => None,
        }
    }

    fn spelling(&self, sort: SortId, level: i64) -> Option<Atom> {
        self.free.iter().find(|name| (name.0, name.1) == (sort, level)).map(|name| name.2.clone())
    }

    fn is_taken(&self, atom: &Atom) -> bool {
        self.free.iter().any(|name| name.2 == *atom)
    }

    fn unused_atom(&self, sort: SortId) -> Atom {
        let nth = |index: u32| match self.definition[sort].kind {
            SortKind::Numeral { .. } => Atom::Integer(index.into()),
            SortKind::Character => Atom::Character(char::from_u32(u32::from('a') + index).unwrap_or('?')),
            _ => Atom::Word(self.definition.word(sort, index as usize).into()),
        };
        let is_unused = |atom: &Atom| !self.is_taken(atom) && !self.store.has_met(sort, atom);
        (0..u32::MAX).map(nth).find(is_unused).unwrap_or_else(|| nth(0))
    }

    fn unused_word(&self, sort: SortId, mut index: usize) -> (usize, Arc<str>) {
        loop {
            let word: Arc<str> = self.definition.word(sort, index).into();
            if !self.is_taken(&Atom::Word(word.clone())) {
                return (index, word);
            }
            index += 1;
        }
    }

    fn spell(&mut self, term: Term) -> ott::Term {
        let word = |sort, word| ott::Term::Atom(sort, Atom::Word(word));
        let unknown = || ott::Term::Hole("?".into());
        let spelled =
            |sort, level| self.spelling(sort, level).map_or_else(unknown, |it| ott::Term::Atom(sort, it));
        match self.store.view(term) {
            View::Binder | View::Hole => unknown(),
            View::Node(..) if term.is_unknown() => unknown(),
            View::MadeUp(sort, level) => spelled(sort, level.into()),
            View::Bound(index) => self
                .scope
                .iter()
                .rev()
                .nth(index as usize)
                .map_or_else(unknown, |name| word(name.0, name.2.clone())),
            View::Label(sort, label) => word(sort, label.into()),
            View::Atom(sort, value) => match self.definition[sort].kind {
                SortKind::Name { .. } => spelled(sort, value),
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
