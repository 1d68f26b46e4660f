//! What a case shows of the rules, finer than which of them fire. A generator keeps the cases that show something rare.

use judging::mix;
use ott::RuleId;

use super::{Solution, Solver};
use crate::Term;
use crate::logic::Clause;
use crate::plan::ProcedureId;

const BUCKETS: usize = 1 << 17;

/// Further values of a rule are mostly built from these.
const MOST_VALUES: usize = 14;

/// How many rules before it count as being under a rule that binds a name. For any other it is one.
const UNDER_A_BINDER: usize = 6;

/// A set of features. That a rule fired has the number of the rule. The next number is for a successor that seems to
/// have no type, and all others are hashed to larger ones.
pub struct Features {
    /// How many features are not hashed.
    exact: usize,
    seen: Box<[u64]>,
    list: Vec<u32>,
    /// The rules that fired, in order. Those of a rule's premises come just before it.
    fired: Vec<RuleId>,
    /// Whether only rules are noted. The finer features of a search show mostly what it has tried.
    is_coarse: bool,
}

impl Features {
    pub(crate) fn new(rules: usize) -> Features {
        let exact = rules + 1;
        Features {
            exact,
            seen: vec![0; (exact + BUCKETS).div_ceil(64)].into(),
            list: Vec::new(),
            fired: Vec::new(),
            is_coarse: false,
        }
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
        self.insert(self.exact + mix(place, what) as usize % BUCKETS);
    }
}

impl Solver<'_> {
    /// The answers that a short search finds, noting only which rules fire in it.
    pub(crate) fn search_coarsely(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Solution {
        self.memory.features.iter_mut().for_each(|features| features.is_coarse = true);
        self.is_hasty = true;
        let solution = self.solve(procedure, inputs);
        self.memory.features.iter_mut().for_each(|features| features.is_coarse = false);
        solution
    }

    /// Notes that a search applied a rule.
    pub(crate) fn note_rule(&mut self, rule: RuleId) {
        self.memory.features.iter_mut().for_each(|features| features.insert(rule.index()));
    }

    /// Notes that a rule fired, over which others, and with what values: the constructor of each, whether it uses a name
    /// that is bound around it, and which of them are equal. `way` tells apart the orders in which those may come.
    pub(crate) fn note_firing(&mut self, clause: &Clause, way: usize, values: &[Term]) {
        let (Some(features), Some(rule)) = (&mut self.memory.features, clause.rule) else { return };
        features.insert(rule.index());
        if features.is_coarse {
            return;
        }
        let under =
            if clause.fresh.is_empty() { usize::from(!clause.conditions.is_empty()) } else { UNDER_A_BINDER };
        for at in features.fired.len().saturating_sub(under)..features.fired.len() {
            features.insert_hashed(rule.0.into(), !u64::from(features.fired[at].0));
        }
        features.fired.push(rule);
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
        let is_name = |value: Term| {
            value != Term::BINDER
                && self.store.sort(value).is_some_and(|it| self.store.signature().is_name(it))
        };
        for (at, &name) in values.iter().enumerate().filter(|it| is_name(*it.1)) {
            let users = values.iter().fold(0, |bits, &it| {
                bits << 1 | u64::from(it != Term::BINDER && self.store.is_free(name, it))
            });
            features.insert_hashed(!place, (at as u64) << 16 | users);
        }
    }

    /// Notes that a step gave a term for which no type is found at once. It is as rare as a rule that is.
    pub(crate) fn note_untyped_successor(&mut self) {
        self.memory.features.iter_mut().for_each(|features| features.insert(features.exact - 1));
    }

    /// Notes that a premise refused a rule, with the constructors of the inputs.
    #[cold]
    pub(super) fn note_refusal(&mut self, rule: RuleId, premise: usize, inputs: &[Term]) {
        let Some(features) = self.memory.features.as_mut().filter(|it| !it.is_coarse) else { return };
        let shapes = inputs.iter().fold(premise as u64, |hash, input| mix(hash, input.tag().into()));
        features.insert_hashed(!u64::from(rule.0), shapes);
    }
}
