//! What a case shows of the rules, finer than which of them fire. A generator keeps the cases that show something rare.

use judging::mix;
use ott::RuleId;

use super::Solver;
use crate::Term;

const BUCKETS: usize = 1 << 17;

/// Further values of a rule are mostly built from these.
const MOST_VALUES: usize = 14;

/// A set of features. That a rule fired has the number of the rule, and all others are hashed to larger numbers.
pub struct Features {
    rules: usize,
    seen: Box<[u64]>,
    list: Vec<u32>,
}

impl Features {
    pub(crate) fn new(rules: usize) -> Features {
        Features { rules, seen: vec![0; (rules + BUCKETS).div_ceil(64)].into(), list: Vec::new() }
    }

    /// Each once, in the order in which they were seen.
    pub fn into_list(self) -> Vec<u32> {
        self.list
    }

    #[inline]
    fn insert(&mut self, feature: usize) {
        let (word, bit) = (&mut self.seen[feature / 64], 1 << (feature % 64));
        if *word & bit == 0 {
            *word |= bit;
            self.list.push(feature as u32);
        }
    }

    #[inline]
    fn insert_hashed(&mut self, place: u64, what: u64) {
        self.insert(self.rules + mix(place, what) as usize % BUCKETS);
    }
}

impl Solver<'_> {
    /// Notes that a rule fired with these values: the constructor of each, whether it uses a name that is bound around
    /// it, and which of them are equal. `way` tells apart the orders in which the values of one rule may come.
    pub(crate) fn note_firing(&mut self, rule: RuleId, way: usize, values: &[Term]) {
        let Some(features) = &mut self.memory.features else { return };
        features.insert(rule.index());
        let (place, values) = (mix(rule.0.into(), way as u64), &values[..values.len().min(MOST_VALUES)]);
        let mut equalities = 0;
        for (at, &value) in values.iter().enumerate().filter(|it| *it.1 != Term::BINDER) {
            let is_open = self.store.loose(value) > 0;
            features
                .insert_hashed(place, (at as u64) << 16 | u64::from(value.tag()) << 1 | u64::from(is_open));
            let first = values.iter().position(|&other| other == value).unwrap_or(at);
            equalities = mix(equalities, first as u64);
        }
        features.insert_hashed(place, equalities);
    }

    /// Notes that a premise refused a rule, with the constructors of the inputs.
    #[cold]
    pub(super) fn note_refusal(&mut self, rule: RuleId, premise: usize, inputs: &[Term]) {
        let Some(features) = &mut self.memory.features else { return };
        let shapes = inputs.iter().fold(premise as u64, |hash, input| mix(hash, input.tag().into()));
        features.insert_hashed(!u64::from(rule.0), shapes);
    }
}
