//! Names, labels and literals that nothing determines.
//!
//! A rule tries each that it can see, and one that is made up. An answer with a made-up atom is *generic*: it holds of
//! every atom that the question lacks. Whoever uses it tries its own atoms in that place, so no answer is missed.

use ott::{SortId, SortKind};
use rustc_hash::FxHashSet;

use super::{Inconclusive, Solver};
use crate::{Operands, Term};

const MOST_SPECIALIZATIONS: usize = 4_096;

impl Solver<'_> {
    /// The atoms of some terms and of the rules.
    pub(crate) fn atoms_of(&mut self, terms: &[Term]) -> Vec<Term> {
        self.atoms_like(None, terms)
    }

    /// The same, but literals may be left out if only atoms of other sorts are wanted.
    fn atoms_like(&mut self, wanted: Option<&[Term]>, terms: &[Term]) -> Vec<Term> {
        let is_word = |&atom: &Term| {
            let kind = self.store.sort(atom).map(|sort| &self.program.definition()[sort].kind);
            matches!(kind, Some(SortKind::Name { .. } | SortKind::Label))
        };
        let literals = !wanted.is_some_and(|wanted| wanted.iter().all(is_word));
        let named = self.program.logic().literals.iter().filter(|_| literals);
        let mut atoms: Vec<Term> = named.map(|&(sort, value)| self.store.atom(sort, value)).collect();
        terms.iter().for_each(|&term| self.store.collect_atoms(term, literals, &mut atoms));
        let mut seen = FxHashSet::with_capacity_and_hasher(atoms.len(), Default::default());
        atoms.retain(|&atom| seen.insert(atom));
        atoms
    }

    pub(super) fn guesses(&mut self, sort: SortId, beside: &[Term]) -> Vec<Term> {
        let mut guesses = self.atoms_of(beside);
        guesses.retain(|&guess| self.store.sort(guess) == Some(sort));
        guesses.push(self.store.made_up(sort, self.store.level_above(beside)));
        guesses
    }

    /// All that the outputs of an answer stand for, as far as someone who has these other terms can tell them apart.
    pub(super) fn specializations(
        &mut self,
        inputs: &[Term],
        outputs: &[Term],
        beside: &[Term],
    ) -> Vec<Operands> {
        let made_up = self.store.made_up_in(outputs, inputs);
        if made_up.is_empty() {
            return vec![outputs.into()];
        }
        let (seen, mut others) =
            (self.atoms_like(Some(&made_up), inputs), self.atoms_like(Some(&made_up), beside));
        let seen = FxHashSet::from_iter(seen);
        others.retain(|atom| !seen.contains(atom));
        let level = self.store.level_above(inputs).max(self.store.level_above(beside));
        let mut renamings: Vec<Vec<(Term, Term)>> = vec![Vec::new()];
        for (level, &atom) in (level..).zip(&made_up) {
            let Some(sort) = self.store.sort(atom) else { continue };
            let mut choices = others.clone();
            choices.retain(|&other| self.store.sort(other) == Some(sort));
            choices.push(self.store.made_up(sort, level));
            let longer = |renaming: &Vec<(Term, Term)>| {
                let unused = choices.iter().filter(|&&choice| renaming.iter().all(|pair| pair.1 != choice));
                unused.map(|&choice| [&renaming[..], &[(atom, choice)]].concat()).collect::<Vec<_>>()
            };
            renamings = renamings.iter().flat_map(longer).collect();
            if renamings.len() > MOST_SPECIALIZATIONS {
                self.give_up(Inconclusive::Answers);
                return Vec::new();
            }
        }
        renamings.iter().map(|renaming| self.renamed(outputs, renaming)).collect()
    }

    fn renamed(&mut self, terms: &[Term], renaming: &[(Term, Term)]) -> Operands {
        if renaming.iter().all(|(old, new)| old == new) {
            return terms.into();
        }
        terms.iter().map(|&term| self.store.rename(term, renaming)).collect()
    }

    /// Outputs with unused atoms in the place of those that were made up beside these terms. Which label or name that is
    /// makes no difference, but a literal is a value: then there is a second row to show that there are more.
    pub(super) fn examples(&mut self, outputs: &[Term], beside: &[Term]) -> Vec<Operands> {
        let (definition, made_up) = (self.program.definition(), self.store.made_up_in(outputs, beside));
        if made_up.is_empty() {
            return vec![outputs.into()];
        }
        let (mut used, mut renaming, mut literal) = (self.atoms_of(beside), Vec::new(), None);
        for (level, atom) in (self.store.level_above(beside)..).zip(made_up) {
            let Some(sort) = self.store.sort(atom) else { continue };
            let example = match definition[sort].kind {
                SortKind::Name { .. } => self.store.made_up(sort, level),
                _ => self.store.unused_atom(definition, sort, &used),
            };
            if matches!(definition[sort].kind, SortKind::Numeral { .. } | SortKind::Character) {
                literal.get_or_insert((renaming.len(), sort));
            }
            used.push(example);
            renaming.push((atom, example));
        }
        let mut rows = vec![self.renamed(outputs, &renaming)];
        if let Some((at, sort)) = literal {
            renaming[at].1 = self.store.unused_atom(definition, sort, &used);
            rows.push(self.renamed(outputs, &renaming));
        }
        rows
    }
}
