//! The neighbours of an instance. Asking the rules about one costs far less than deriving an instance.
//!
//! The values of a small counterexample mostly differ from each other in few places. So changes that each keep the
//! premises are tried in pairs, both around the instance and around ones whose values of a sort are all the same.

use engine::logic::Theorem;
use engine::{Operands, Term};
use ott::SortId;

use crate::derived::generator::{Generator, Scope};

/// How many changes are tried around an instance, up to what size.
const CHANGES: u32 = 24;
const LARGEST: u32 = 48;

/// How often the values are made the same, and how large that one value may be.
const LEVELLINGS: u32 = 6;
const LARGEST_LEVEL: u32 = 14;

/// How many changes to another variable may try to meet the premises then.
const REPAIRS: u32 = 8;

/// How many earlier changes each is paired with.
const PARTNERS: usize = 8;

/// A new value for the variable at a position.
type Change = (usize, Term);

fn with(values: &[Term], (at, value): Change) -> Operands {
    let mut changed = Operands::from_slice(values);
    changed[at] = value;
    changed
}

impl Generator<'_, '_> {
    /// Values that meet the premises of a theorem and differ from these in one place, if the first that are tried do.
    pub(super) fn neighbour_instance(&mut self, theorem: &Theorem, values: &[Term]) -> Option<Operands> {
        let at = self.choices.below(values.len().max(1) as u32) as usize;
        let edited = self.edited(*values.get(at)?, theorem.variables[at].sort, &self.names_in(values))?;
        Some(with(values, (at, edited))).filter(|changed| self.meets(theorem.premises, changed))
    }

    /// A counterexample near an instance of the theorem at this position.
    pub(super) fn refuting_neighbour(&mut self, index: usize, values: &[Term]) -> Option<Operands> {
        let (theorem, facts) = (self.program.logic().theorems[index].as_ref()?, &self.study.theorems[index]);
        (facts.is_decided && !facts.has_term && !facts.concluded.is_empty()).then_some(())?;
        let (scope, size) = (self.names_in(values), self.size_of(values));
        let sort = |at: usize| theorem.variables[at].sort;
        let tries = if size <= LARGEST { size.min(CHANGES) } else { 0 };
        let changes = (0..tries).filter_map(|_| {
            let at = self.choices.pick(&facts.concluded);
            Some((at, self.edited(values[at], sort(at), &scope)?))
        });
        let changes: Vec<Change> = changes.collect();
        self.refuting_change(theorem, values, &changes).or_else(|| {
            (0..LEVELLINGS).find_map(|_| {
                let model = self.choices.below(values.len() as u32) as usize;
                let (level, changes) = self.levelled(theorem, &facts.concluded, values, model, &scope)?;
                self.refuting_change(theorem, &level, &changes)
            })
        })
    }

    /// Values in which all variables of the sort of `model` have one value of its shape, and changes to try on them.
    fn levelled(
        &mut self,
        theorem: &Theorem,
        concluded: &[usize],
        values: &[Term],
        model: usize,
        scope: &Scope,
    ) -> Option<(Operands, Vec<Change>)> {
        let (sort, size) = (|at: usize| theorem.variables[at].sort, self.solver.store.size(values[model]));
        let (mut alike, others): (Vec<usize>, Vec<usize>) =
            (0..values.len()).partition(|&at| sort(at) == sort(model));
        (alike.len() > 1 && size <= LARGEST_LEVEL).then_some(())?;
        let value = (0..self.choices.below(size + 1)).fold(values[model], |value, _| {
            self.with_another_leaf(value, sort(model), scope).unwrap_or(value)
        });
        let level = alike.iter().fold(values.into(), |level: Operands, &at| with(&level, (at, value)));
        let mut changes = Vec::new();
        if self.meets(theorem.premises, &level) {
            alike.retain(|at| concluded.contains(at));
            for _ in 0..size * 3 / 2 {
                let other = self.slightly_edited(value, sort(model), scope);
                changes.extend(alike.iter().filter_map(|&at| Some((at, other?))));
            }
        } else if size == 1 && self.solver.holds(theorem.conclusion, &level) == Some(false) {
            // Only the premises stand in the way, and what holds of a leaf depends on the rest, such as a context.
            for at in others {
                for _ in 0..self.solver.store.size(values[at]).min(REPAIRS) {
                    changes.extend(self.slightly_edited(values[at], sort(at), scope).map(|it| (at, it)));
                }
            }
        }
        Some((level, changes))
    }

    pub(crate) fn refutes(&mut self, theorem: &Theorem, values: &[Term]) -> bool {
        self.solver.holds(theorem.conclusion, values) == Some(false) && self.meets(theorem.premises, values)
    }

    /// Mostly a change of a leaf. Those are few, so most of them are tried.
    fn slightly_edited(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        match self.choices.one_in(8) {
            true => self.edited(term, sort, scope),
            false => self.with_another_leaf(term, sort, scope),
        }
    }

    /// A counterexample that is these values with one of these changes, or with two that each keep the premises.
    fn refuting_change(
        &mut self,
        theorem: &Theorem,
        values: &[Term],
        changes: &[Change],
    ) -> Option<Operands> {
        let mut harmless: Vec<Change> = Vec::new();
        for (nth, &change) in changes.iter().enumerate() {
            let changed = with(values, change);
            if changes[..nth].contains(&change) || !self.meets(theorem.premises, &changed) {
                continue;
            }
            let partners = harmless.iter().rev().filter(|other| other.0 != change.0).take(PARTNERS);
            let mut near = [changed.clone()].into_iter().chain(partners.map(|&other| with(&changed, other)));
            if let Some(found) = near.find(|near| self.refutes(theorem, near)) {
                return Some(found);
            }
            harmless.push(change);
        }
        None
    }
}
