//! The neighbours of a case that take knowledge of its stores. A cell and its type must go together.

use judging::Calculus;
use rustc_hash::FxHashSet;

use crate::{Case, Engine, Operands, Term};

/// How many steps ahead a run is looked at for a smaller case.
const MOST_STEPS: usize = 50;

/// Into how many stretches the keys of a large store are cut.
const MOST_STRETCHES: usize = 32;

impl Engine {
    /// A case without some of its cells, the most first, and then the states that its run passes through.
    pub fn smaller_states(&self, case: &Case) -> Vec<Case> {
        if case.theorem.is_some() || self.roles().state == 1 {
            return Vec::new();
        }
        let terms = self.terms_of(case);
        let mut smaller: Vec<Case> = self.with_fewer_cells(&terms).iter().map(|it| self.case(it)).collect();
        let after = |(e, types): &(Case, _)| {
            let next = self.successors(e).first()?.term.clone();
            self.types_after(&next, types).map(|types| (next, types))
        };
        let run = std::iter::successors(self.types(case).map(|types| (case.clone(), types)), after);
        let later = run
            .skip(1)
            .take(MOST_STEPS)
            .filter_map(|(_, types)| Some(self.case(types.terms.get(..terms.len())?)));
        smaller.extend(later.collect::<Vec<_>>().into_iter().rev());
        smaller
    }

    fn with_fewer_cells(&self, terms: &[Term]) -> Vec<Operands> {
        let maps = 1..self.roles().inputs.min(terms.len());
        self.with_solver(|solver| {
            let store = &mut *solver.store;
            let mut seen = FxHashSet::default();
            let keys =
                terms[maps.clone()].iter().flat_map(|&map| store.cells(map)).filter_map(|cell| cell.key);
            let keys: Vec<Term> = keys.filter(|&key| seen.insert(key)).collect();
            let lengths =
                std::iter::successors(Some(keys.len()), |&length| (length > 1).then(|| length.div_ceil(2)));
            let lengths = lengths.filter(|&length| length > 0 && length * MOST_STRETCHES >= keys.len());
            let without = |stretch: &[Term]| {
                let (gone, mut fewer) = (FxHashSet::from_iter(stretch), Operands::from_slice(terms));
                for at in maps.clone() {
                    fewer[at] =
                        store.retain_cells(terms[at], |cell| cell.key.is_none_or(|key| !gone.contains(&key)));
                }
                fewer
            };
            lengths.flat_map(|length| keys.chunks(length)).map(without).collect()
        })
    }
}
