//! What the shrinker's moves put in the place of one subterm.

use engine::{Operands, Term, View};
use ott::SortId;
use rustc_hash::FxHashSet;

use super::moves::{Move, SMALL};
use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Form;

/// How many nodes of one constructor are offered for one subterm.
const MOST_REBUILT: usize = 24;

impl Generator<'_, '_> {
    /// What a move makes of a term at each of its places.
    pub(crate) fn anywhere(&mut self, kind: Move, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let mut found = self.in_place(kind, term, sort, scope);
        let View::Node(production, operands) = self.solver.store.view(term) else { return found };
        let (operands, program) = (Operands::from_slice(operands), self.program);
        let sorts = &program.definition()[production].operands;
        for at in (0..operands.len()).filter(|&at| operands[at] != Term::BINDER) {
            let mut inner = scope.clone();
            program.signature()[production].scopes[at]
                .iter()
                .for_each(|&name| inner.push(self.fresh(sorts[name], &[])));
            let names = &inner[scope.len()..];
            let opened = self.solver.store.open(operands[at], names);
            for other in self.anywhere(kind, opened, sorts[at], &inner) {
                let mut changed = operands.clone();
                changed[at] = self.solver.store.close(other, names);
                found.push(self.solver.store.make(production, &changed));
            }
        }
        found
    }

    /// What a move can put in the place of a term.
    pub(crate) fn in_place(&mut self, kind: Move, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let (size, store) = (self.solver.store.size(term), &*self.solver.store);
        match kind {
            Move::Hoist => self.parts(term, sort, if size > SMALL { 2 } else { 6 }),
            Move::HoistTwo => self.parts(term, sort, 1),
            Move::Simplify => {
                let mut simplest = self.leaves(sort, scope, 2);
                if size > 8 {
                    simplest.extend(self.nodes_of_leaves(sort));
                }
                simplest
            }
            Move::Borrow => {
                let suits =
                    |other: &Term| store.sort(*other) == store.sort(term) && store.size(*other) <= size;
                self.pool.iter().copied().filter(suits).collect()
            }
            Move::Rebuild => self.rebuilt(term, sort, scope),
            Move::Step if Some(sort) == self.program.term_sort() => {
                let step = |g: &mut Self, from: Term| Some(g.successor(&[from])?[0]);
                std::iter::successors(step(self, term), |&from| step(self, from)).take(6).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The smallest terms of a sort.
    fn leaves(&mut self, sort: SortId, scope: &Scope, depth: u32) -> Vec<Term> {
        if self.program.signature().is_name(sort) {
            return scope
                .iter()
                .copied()
                .filter(|&name| self.solver.store.sort(name) == Some(sort))
                .collect();
        }
        if !self.program.logic().is_tree[sort.index()] {
            return (0..2)
                .map(|index| self.solver.store.nth_atom(self.program.definition(), sort, index))
                .collect();
        }
        let mut leaves = Vec::new();
        for form in self.study.grammar[sort].iter().filter(|form| form.recursive == 0) {
            match form.operands[..] {
                [] => leaves.push(Term::constant(form.production)),
                [inner] if depth > 0 => {
                    for leaf in self.leaves(inner, scope, depth - 1) {
                        leaves.push(self.solver.store.make(form.production, &[leaf]));
                    }
                }
                _ => {}
            }
        }
        leaves
    }

    /// Each constructor over the first leaves of its operands' sorts, as `0 : Int` is.
    fn nodes_of_leaves(&mut self, sort: SortId) -> Vec<Term> {
        let (study, scope) = (self.study, Scope::new());
        let node = |form: &Form| {
            let holes = Operands::from_elem(Term::HOLE, form.operands.len());
            self.with_operands(form.production, &holes, &scope, &mut |g, at, _, _| {
                g.leaves(form.operands[at], &scope, 2).first().copied()
            })
        };
        study.grammar[sort].iter().filter(|form| form.recursive > 0).filter_map(node).collect()
    }

    /// The nodes, no larger than a term, whose operands are among its parts or are the first leaf of their sort.
    fn rebuilt(&mut self, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let (size, mut found) = (self.solver.store.size(term), Vec::new());
        for form in self.study.grammar[sort].iter().filter(|form| form.recursive > 0 && size > 2) {
            let mut rows = vec![Operands::new()];
            for (at, &sort) in form.operands.iter().enumerate() {
                let mut options = vec![Term::BINDER];
                if !self.program.signature()[form.production].is_binder(at) {
                    options = self.parts(term, sort, 4);
                    options.extend(self.leaves(sort, scope, 2).first());
                    options.sort_by_key(|&option| std::cmp::Reverse(self.solver.store.size(option)));
                    let mut seen = FxHashSet::default();
                    options.retain(|&option| seen.insert(option));
                }
                let longer = rows
                    .iter()
                    .flat_map(|row| options.iter().map(|&option| [&row[..], &[option]].concat().into()));
                rows = longer.filter(|row: &Operands| self.size_of(row) < size).take(MOST_REBUILT).collect();
            }
            found.extend(rows.iter().map(|row| self.solver.store.make(form.production, row)));
        }
        found
    }
}
