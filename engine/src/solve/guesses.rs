//! The values of a label, a name or a flag that nothing determines.

use ott::SortId;
use rustc_hash::FxHashSet;

use super::Solver;
use crate::plan::{Instruction, constants};
use crate::{Term, View};

/// The labels, numerals and characters of a case.
#[derive(Default)]
pub(super) struct Labels {
    atoms: Vec<Term>,
    visited: FxHashSet<Term>,
    /// Whether some memoized answer ranged over them.
    used: bool,
}

impl Labels {
    pub fn clear(&mut self) {
        self.atoms.clear();
        self.visited.clear();
        self.used = false;
    }
}

impl Solver<'_> {
    /// Takes in the labels of a question from outside. A new one makes earlier guesses incomplete.
    pub(super) fn note_labels(&mut self, inputs: &[Term]) {
        let before = self.memory.labels.atoms.len();
        if self.memory.labels.visited.is_empty() {
            for instruction in self.program.instructions() {
                if let Instruction::Literal { sort, value, .. } = *instruction {
                    let literal = self.store.atom(sort, value);
                    self.note(literal);
                }
            }
        }
        inputs.iter().for_each(|&input| self.note(input));
        if self.memory.labels.atoms.len() > before && std::mem::take(&mut self.memory.labels.used) {
            self.memory.forget_answers();
        }
    }

    fn note(&mut self, term: Term) {
        if !self.memory.labels.visited.insert(term) {
            return;
        }
        match self.store.view(term) {
            View::Atom(sort, _) | View::Label(sort, _) if !self.store.signature().is_name(sort) => {
                self.memory.labels.atoms.push(term)
            }
            _ => (0..self.store.operands(term).len()).for_each(|at| self.note(self.store.operands(term)[at])),
        }
    }

    pub(super) fn guesses(&mut self, sort: SortId, beside: &[Term]) -> Vec<Term> {
        let definition = self.program.definition();
        if let Some(flags) = constants(definition, sort) {
            return flags.iter().copied().map(Term::constant).collect();
        }
        let mut guesses = Vec::new();
        let fresh = if self.store.signature().is_name(sort) {
            beside.iter().for_each(|&term| self.store.collect_free(term, &mut guesses));
            Some(self.store.fresh(sort, beside.iter().copied()))
        } else {
            self.memory.labels.used = true;
            guesses.clone_from(&self.memory.labels.atoms);
            // A label that an earlier guess made up is none of the case's, but may be among the inputs.
            for &term in beside {
                if self.store.sort(term) == Some(sort) && !guesses.contains(&term) {
                    guesses.push(term);
                }
            }
            (0..)
                .map(|index| self.store.nth_atom(definition, sort, index))
                .find(|atom| !guesses.contains(atom))
        };
        guesses.retain(|&guess| self.store.sort(guess) == Some(sort));
        guesses.extend(fresh);
        guesses
    }
}
