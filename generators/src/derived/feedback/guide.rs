//! What the cases so far lack: the rules that seldom fire, and the features that few cases have.

use std::sync::Arc;

use engine::Frozen;
use ott::RuleId;
use rustc_hash::FxHashMap;

use crate::Choices;

/// The position of a theorem, or `None` for a term.
pub(crate) type Kind = Option<usize>;

/// A rule is aimed at while it fires in less than one case of so many.
const RARE_RULE: u32 = 100;

/// A case is built on while less than one case of so many has some feature of it.
const RARE_FEATURE: u32 = 50;

/// What one case showed.
pub(crate) struct Observation {
    pub kind: Kind,
    pub terms: Frozen,
    pub size: u32,
    pub features: Vec<u32>,
}

struct Kept {
    kind: Kind,
    terms: Frozen,
    size: u32,
}

/// All that was observed: for each feature, how many cases had it, and the smallest of them.
pub(super) struct Seen {
    rules: u32,
    cases: u32,
    features: FxHashMap<u32, (u32, Arc<Kept>)>,
}

/// What the cases of an epoch should make up for.
#[derive(Default)]
pub(crate) struct Guide {
    /// For each kind, the cases to build on, each after the sum of the weights up to it.
    kept: FxHashMap<Kind, Vec<(u32, Arc<Kept>)>>,
    pub rare_rules: Vec<RuleId>,
}

impl Seen {
    pub fn new(rules: usize) -> Seen {
        Seen { rules: rules as u32, cases: 0, features: FxHashMap::default() }
    }

    pub fn take_in(&mut self, observations: Vec<Observation>) -> Guide {
        for Observation { kind, terms, size, features } in observations {
            let case = Arc::new(Kept { kind, terms, size });
            for feature in features {
                let (count, smallest) = self.features.entry(feature).or_insert_with(|| (0, case.clone()));
                *count += 1;
                if size <= smallest.size {
                    *smallest = case.clone();
                }
            }
            self.cases += 1;
        }
        self.guide()
    }

    fn guide(&self) -> Guide {
        let count = |feature: u32| self.features.get(&feature).map_or(0, |seen| seen.0);
        let rare_rules =
            (0..self.rules).filter(|&rule| count(rule) * RARE_RULE < self.cases).map(RuleId).collect();
        let mut rare: Vec<_> =
            self.features.iter().filter(|(_, seen)| seen.0 * RARE_FEATURE <= self.cases).collect();
        // The order of a hash map must not reach the cases.
        rare.sort_unstable_by_key(|(feature, _)| **feature);
        let mut kept = FxHashMap::<Kind, Vec<(u32, Arc<Kept>)>>::default();
        for (&feature, (count, case)) in rare {
            // A rule that is rare counts for more than any one way of firing it, and a small case for more than a large.
            let weight = if feature < self.rules { 8_192 } else { 512 } / (count * (1 + case.size / 32)) + 1;
            let list = kept.entry(case.kind).or_default();
            list.push((list.last().map_or(0, |last| last.0) + weight, case.clone()));
        }
        Guide { kept, rare_rules }
    }
}

impl Guide {
    /// A case of this kind that has something rare.
    pub fn kept(&self, kind: Kind, choices: &mut dyn Choices) -> Option<&Frozen> {
        let list = self.kept.get(&kind)?;
        let drawn = choices.below(list.last()?.0);
        Some(&list[list.partition_point(|entry| entry.0 <= drawn)].1.terms)
    }
}
