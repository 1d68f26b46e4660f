//! Opening and closing binders, and substitution. Each skips the subterms that it cannot change.

use ott::{ProductionId, SortId};

use super::{Operands, Store, Term, View, copied};

impl Store {
    /// Rebuilds a term. `replace` is told how many binders it is under, and must answer for every leaf.
    fn rewrite(
        &mut self,
        term: Term,
        depth: u32,
        replace: &impl Fn(&mut Store, Term, u32) -> Option<Term>,
    ) -> Term {
        if let Some(replacement) = replace(self, term, depth) {
            return replacement;
        }
        self.work = self.work.saturating_add(1);
        let production = ProductionId(self.head(term));
        let binds = self.signature[production].binds;
        self.map_operands(term, |store, position, operand| {
            let bound = if binds { store.signature[production].scopes[position].len() as u32 } else { 0 };
            store.rewrite(operand, depth + bound, replace)
        })
    }

    /// A scoped operand, with these names for those that its constructor binds in it.
    pub fn open(&mut self, body: Term, names: &[Term]) -> Term {
        self.rewrite(body, 0, &|store, term, depth| match store.view(term) {
            _ if store.loose(term) <= depth => Some(term),
            View::Bound(index) => Some(names[(index - depth) as usize]),
            _ => None,
        })
    }

    /// The reverse of [`Store::open`].
    pub fn close(&mut self, body: Term, names: &[Term]) -> Term {
        let lowest = names.iter().map(|&name| self.levels(name)).min().unwrap_or(u32::MAX).max(1);
        self.rewrite(body, 0, &|store, term, depth| match store.view(term) {
            _ if store.levels(term) < lowest => Some(term),
            View::Node(..) => None,
            _ => Some(match names.iter().position(|&name| name == term) {
                Some(position) => store.bound(depth + position as u32),
                None => term,
            }),
        })
    }

    /// A constructor applied to operands among which the names that it binds are still free.
    #[inline]
    pub fn bind(&mut self, production: ProductionId, operands: &mut [Term]) -> Term {
        if self.signature[production].binds {
            let written = copied(operands);
            for at in 0..operands.len() {
                let mut names = Operands::new();
                for &name in &self.signature[production].scopes[at] {
                    names.push(written[name]);
                    operands[name] = Term::BINDER;
                }
                if !names.is_empty() && self.levels(operands[at]) > 0 {
                    operands[at] = self.close(operands[at], &names);
                }
            }
        }
        self.make(production, operands)
    }

    /// A term with other names for some that are free in it, or are bound around it.
    pub(crate) fn transport(&mut self, term: Term, old: &[Term], new: &[Term]) -> Term {
        let levels = old.iter().map(|&name| self.levels(name));
        let lowest = levels.filter(|&level| level > 0).min().unwrap_or(u32::MAX);
        self.rewrite(term, 0, &|store, term, depth| {
            let position = match store.view(term) {
                _ if store.loose(term) <= depth && store.levels(term) < lowest => return Some(term),
                View::Node(..) => return None,
                View::Bound(index) => old.iter().position(|&name| store.loose(name) == index - depth + 1),
                _ => old.iter().position(|&name| name == term),
            };
            let Some(name) = position.map(|at| new[at]) else { return Some(term) };
            Some(if let View::Bound(index) = store.view(name) { store.bound(index + depth) } else { name })
        })
    }

    /// `body` with `replacement` for the free occurrences of `name` as a variable of its sort.
    pub fn substitute(&mut self, body: Term, name: Term, replacement: Term) -> Term {
        let (level, sort) = (self.levels(name), self.sort_of_node(replacement));
        self.rewrite(body, 0, &|store, term, _| match store.view(term) {
            _ if store.levels(term) < level => Some(term),
            View::Node(production, &[only]) if only == name && store.is_variable_of(production, sort) => {
                Some(replacement)
            }
            View::Node(..) => None,
            _ => Some(if term == name && sort.is_none() { replacement } else { term }),
        })
    }

    /// Opens a body with one name and substitutes for it, in one pass. The name must occur only as a
    /// variable of the replacement's sort.
    pub(crate) fn instantiate(&mut self, body: Term, replacement: Term) -> Term {
        self.rewrite(body, 0, &|store, term, depth| match store.view(term) {
            _ if store.loose(term) <= depth => Some(term),
            View::Node(production, _) if !store.signature[production].is_variable => None,
            _ => Some(replacement),
        })
    }

    /// Gives free names other ones, all at once.
    pub fn rename(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.rewrite(term, 0, &|store, term, _| match store.view(term) {
            _ if store.levels(term) == 0 => Some(term),
            View::Node(..) => None,
            _ => Some(pairs.iter().find(|pair| pair.0 == term).map_or(term, |pair| pair.1)),
        })
    }

    /// Whether a name occurs free in a term.
    pub fn is_free(&self, name: Term, term: Term) -> bool {
        term == name
            || self.levels(term) >= self.levels(name)
                && self.operands(term).iter().any(|&operand| self.is_free(name, operand))
    }

    /// The same, or an unknown in the term may mention it.
    pub(crate) fn may_be_free(&self, name: Term, term: Term) -> bool {
        self.levels(term) >= self.levels(name)
            && (self.is_free(name, term) || self.any_unknown(term, &mut |it, _| self.may_mention(it, name)))
    }

    /// Adds the free names of a term to a list, each once, from left to right.
    pub fn collect_free(&self, term: Term, names: &mut Vec<Term>) {
        match self.view(term) {
            _ if self.levels(term) == 0 => {}
            View::Node(_, operands) => operands.iter().for_each(|&operand| self.collect_free(operand, names)),
            _ if self.has_hole(term) || names.contains(&term) => {}
            _ => names.push(term),
        }
    }

    /// The first name that is above all those of these terms. Always taking that one lets equal
    /// judgments under different binders share their memoized answers.
    pub fn fresh(&mut self, sort: SortId, beside: impl IntoIterator<Item = Term>) -> Term {
        let level = beside.into_iter().map(|term| self.levels(term)).max().unwrap_or(0);
        self.atom(sort, level.into())
    }

    fn sort_of_node(&self, term: Term) -> Option<SortId> {
        match self.view(term) {
            View::Node(production, _) if production != self.signature.applied => {
                Some(self.signature[production].sort)
            }
            _ => self
                .unknown_of(term)
                .map(|unknown| unknown.sort)
                .filter(|&sort| !self.signature.is_name(sort)),
        }
    }

    fn is_variable_of(&self, production: ProductionId, sort: Option<SortId>) -> bool {
        self.signature[production].is_variable && Some(self.signature[production].sort) == sort
    }
}
