//! What the cases so far have shown, and so what they lack: the rules that seldom fire, and the features that few have.

use std::sync::Arc;

use engine::Frozen;
use ott::RuleId;
use rustc_hash::FxHashMap;

use super::guide::{Aim, Guide, Kept, Kind, Needs, SHARES, Weighted};

/// A case is built on while less than one case of so many has some feature of it.
const RARE_FEATURE: u32 = 50;

/// While it has seen so few terms, a guide asks so many times the work for a rule that none has fired.
const PERSISTENCE: (u32, u32) = (2_000, 10);

/// A rule is rare while it fires in less than one case of so many.
const RARE_RULE: u32 = 50;

/// What one case showed.
pub(crate) struct Observation {
    pub kind: Kind,
    pub terms: Frozen,
    pub size: u32,
    pub features: Vec<u32>,
}

/// What the cases of one kind showed: for each feature, how many had it, and the smallest of them.
#[derive(Default)]
struct Shown {
    cases: u32,
    /// The number of features, summed over the cases.
    total: u64,
    features: FxHashMap<u32, (u32, Arc<Kept>)>,
}

/// All that was observed. Each kind is apart, since one theorem's instances do not test another.
pub(super) struct Seen {
    rules: u32,
    kinds: FxHashMap<Kind, Shown>,
}

impl Shown {
    /// Roughly how many cases it takes to show all that they have shown. That is few where they repeat each other.
    fn share(&self) -> u32 {
        let variety = self.features.len() as u64 * u64::from(self.cases) / self.total.max(1);
        variety.clamp(SHARES.0.into(), SHARES.1.into()) as u32
    }
}

impl Seen {
    pub fn new(rules: usize) -> Seen {
        Seen { rules: rules as u32, kinds: FxHashMap::default() }
    }

    pub fn take_in(
        &mut self,
        observations: Vec<Observation>,
        can_fire: &dyn Fn(Kind, RuleId) -> bool,
    ) -> Guide {
        for Observation { kind, terms, size, features } in observations {
            let (case, shown) = (Arc::new(Kept { terms, size }), self.kinds.entry(kind).or_default());
            shown.total += features.len() as u64;
            for feature in features {
                let (count, smallest) = shown.features.entry(feature).or_insert_with(|| (0, case.clone()));
                *count += 1;
                if size <= smallest.size {
                    *smallest = case.clone();
                }
            }
            shown.cases += 1;
        }
        let needs = |(&kind, shown): (&Kind, &Shown)| {
            let rules = self.rules_to_aim_at(kind, shown, |it| can_fire(kind, it));
            (kind, Needs { share: shown.share(), kept: self.cases_to_build_on(shown), rules })
        };
        let rare_rules = (0..self.rules).filter_map(|rule| self.guide_if_rare(RuleId(rule))).collect();
        Guide { kinds: self.kinds.iter().map(needs).collect(), rare_rules, is_binding: false }
    }

    fn guide_if_rare(&self, rule: RuleId) -> Option<(Kind, Guide)> {
        let fired = || {
            self.kinds.iter().filter_map(|(&kind, shown)| Some((kind, shown, shown.features.get(&rule.0)?)))
        };
        let (count, cases): (u32, u32) =
            (fired().map(|it| it.2.0).sum(), self.kinds.values().map(|it| it.cases).sum());
        (count < cases / RARE_RULE).then_some(())?;
        // The kind breaks ties, since the order of a hash map must not reach the cases.
        let (kind, _, (_, case)) =
            fired().max_by_key(|(kind, shown, seen)| ((seen.0 << 12) / (shown.cases + 16), *kind))?;
        let needs = Needs {
            share: SHARES.0,
            kept: vec![(1, case.clone())],
            rules: vec![(1, Aim { rule, effort: 1 })],
        };
        Some((
            kind,
            Guide { kinds: FxHashMap::from_iter([(kind, needs)]), rare_rules: Vec::new(), is_binding: true },
        ))
    }

    /// The rarer a rule, the likelier. One that has never fired counts as rare and no more, for perhaps it cannot.
    fn rules_to_aim_at(&self, kind: Kind, shown: &Shown, can_fire: impl Fn(RuleId) -> bool) -> Weighted<Aim> {
        let count = |rule: RuleId| shown.features.get(&rule.0).map_or(0, |seen| seen.0);
        let rules = (0..self.rules).map(RuleId).filter(|&rule| can_fire(rule));
        let weighted = rules.scan(0, |sum, rule| {
            *sum += (shown.cases / (count(rule) + 1)).clamp(1, RARE_FEATURE);
            let persists = kind.is_none() && count(rule) == 0 && shown.cases < PERSISTENCE.0;
            Some((*sum, Aim { rule, effort: if persists { PERSISTENCE.1 } else { 1 } }))
        });
        weighted.collect()
    }

    fn cases_to_build_on(&self, shown: &Shown) -> Weighted<Arc<Kept>> {
        let is_rare = |(_, seen): &(&u32, &(u32, _))| seen.0 <= shown.cases / RARE_FEATURE + 1;
        let mut rare: Vec<_> = shown.features.iter().filter(is_rare).collect();
        // The order of a hash map must not reach the cases.
        rare.sort_unstable_by_key(|(feature, _)| **feature);
        let (mut list, mut sum) = (Vec::new(), 0);
        for (&feature, (count, case)) in rare.into_iter().filter(|it| *it.0 != self.rules) {
            // A rule that is rare counts for more than any one way of firing it, and a small case for more than a large.
            sum += if feature < self.rules { 16_384 } else { 1_024 }
                / (count * (1 + (case.size / 16).pow(2)))
                + 1;
            list.push((sum, case.clone()));
        }
        // A term that seems to lose its type gets a good share, whatever else there is.
        list.extend(
            shown
                .features
                .get(&self.rules)
                .map(|(_, case)| (sum + sum / (1 + case.size / 8) + 1, case.clone())),
        );
        list
    }
}
