//! Names, labels and literals. No rule can tell two of a sort apart unless it has met them, so one that is *made up*
//! stands for all that it has not met. Like a fresh name, it is known by a level above theirs.

use ott::{Definition, SortId, SortKind};
use rustc_hash::FxHashSet;

use super::{Store, Term, View};

impl Store {
    /// Adds the free names and labels of a term to a list, from left to right. So it does its `literals`.
    pub(crate) fn collect_atoms(&mut self, term: Term, literals: bool, atoms: &mut Vec<Term>) {
        if !self.has_atom(term, literals) {
            return;
        }
        self.work = self.work.saturating_add(1);
        match self.view(term) {
            View::Atom(..) | View::Label(..) | View::MadeUp(..) => atoms.push(term),
            _ => (0..self.operands(term).len())
                .for_each(|at| self.collect_atoms(self.operands(term)[at], literals, atoms)),
        }
    }

    /// The first level above those of all these terms.
    #[inline]
    pub fn level_above(&self, terms: &[Term]) -> u32 {
        terms.iter().map(|&term| self.levels(term)).max().unwrap_or(0)
    }

    /// The atoms of some outputs that were made up for them, as their inputs have only lower levels.
    pub(crate) fn made_up_in(&self, outputs: &[Term], inputs: &[Term]) -> Vec<Term> {
        let (level, mut atoms) = (self.level_above(inputs), Vec::new());
        if self.level_above(outputs) > level {
            outputs.iter().for_each(|&output| self.collect_free(output, &mut atoms));
            atoms.retain(|&atom| self.levels(atom) > level);
        }
        atoms
    }

    /// The name, label, numeral or character at this place in the order of its sort.
    pub fn nth_atom(&mut self, definition: &Definition, sort: SortId, index: u32) -> Term {
        match definition[sort].kind {
            SortKind::Label => self.label(sort, &definition.word(sort, index as usize)),
            SortKind::Character => self.atom(sort, i64::from(u32::from('a') + index)),
            _ => self.atom(sort, index.into()),
        }
    }

    /// The first atom of a sort that is none of these.
    pub(crate) fn unused_atom(&mut self, definition: &Definition, sort: SortId, used: &[Term]) -> Term {
        let used: FxHashSet<Term> = used.iter().copied().collect();
        let mut atoms = (0..=used.len() as u32).map(|index| self.nth_atom(definition, sort, index));
        // A store that has overflowed gives one term for all.
        atoms.find(|atom| !used.contains(atom)).unwrap_or(Term::BINDER)
    }
}
