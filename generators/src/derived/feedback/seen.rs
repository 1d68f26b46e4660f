//! What the cases so far have shown, and so what they lack: the rules that seldom fire, and the features that few have.

use std::collections::BTreeMap;
use std::sync::Arc;

use engine::Frozen;
use ott::RuleId;
use rustc_hash::FxHashMap;

use super::guide::{Aim, Guide, Kept, Kind, Needs, Weighted};
use crate::derived::study::Study;

/// A case is built on while less than one case of so many has some feature of it.
const RARE_FEATURE: u32 = 50;

/// While it has seen so few cases, a guide asks so many times the work for a rule that none has fired.
const PERSISTENCE: (u32, u32) = (3_000, 10);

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
    features: FxHashMap<u32, (u32, Arc<Kept>)>,
}

/// All that was observed. Each kind is apart, since one theorem's instances do not test another.
pub(super) struct Seen {
    rules: u32,
    kinds: BTreeMap<Kind, Shown>,
}

impl Seen {
    pub fn new(rules: usize) -> Seen {
        Seen { rules: rules as u32, kinds: BTreeMap::new() }
    }

    pub fn take_in(&mut self, observations: Vec<Observation>, study: &Study) -> Guide {
        for Observation { kind, terms, size, features } in observations {
            let (case, shown) = (Arc::new(Kept { terms, size }), self.kinds.entry(kind).or_default());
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
            let rules = self.rules_to_aim_at(study, kind, shown);
            (kind, Needs { kept: self.cases_to_build_on(shown), rules })
        };
        let mut rare_rules = Vec::new();
        for rule in (0..self.rules).map(RuleId) {
            let turns = self.turns_for(rule);
            let guides = (turns > 0).then(|| self.guides_to(study, rule)).filter(|it| !it.is_empty());
            rare_rules.extend(guides.into_iter().flat_map(|it| std::iter::repeat_n(Arc::from(it), turns)));
        }
        Guide { kinds: self.kinds.iter().map(needs).collect(), rare_rules, is_binding: false }
    }

    fn cases(&self) -> u32 {
        self.kinds.values().map(|shown| shown.cases).sum()
    }

    /// How many turns among the rare rules a rule gets. One that has long not fired perhaps cannot.
    fn turns_for(&self, rule: RuleId) -> usize {
        let count: u32 = self.kinds.values().filter_map(|shown| Some(shown.features.get(&rule.0)?.0)).sum();
        match count * RARE_RULE {
            0 if self.cases() >= PERSISTENCE.0 => 1,
            rate if 4 * rate < self.cases() => 4,
            rate => usize::from(rate < self.cases()),
        }
    }

    /// Guides to one rule: for the kind that fires it best, or if none has, for all that may.
    fn guides_to(&self, study: &Study, rule: RuleId) -> Vec<(Kind, Guide)> {
        let fired = self
            .kinds
            .iter()
            .filter_map(|(&kind, shown)| Some((kind, shown.cases, shown.features.get(&rule.0)?)));
        let guide = |kind: Kind, kept: Weighted<Arc<Kept>>, effort: u32| {
            let needs = Needs { kept, rules: vec![(1, Aim { rule, effort })] };
            (kind, Guide { kinds: BTreeMap::from([(kind, needs)]), rare_rules: Vec::new(), is_binding: true })
        };
        match fired.max_by_key(|(_, cases, (count, _))| (count << 12) / (cases + 16)) {
            Some((kind, _, (_, case))) => vec![guide(kind, vec![(1, case.clone())], 1)],
            None => {
                let effort = if self.cases() < PERSISTENCE.0 { PERSISTENCE.1 } else { 1 };
                self.kinds
                    .keys()
                    .filter(|&&kind| study.can_fire(kind, rule))
                    .map(|&kind| guide(kind, Vec::new(), effort))
                    .collect()
            }
        }
    }

    /// The rarer a rule, the likelier. One that has never fired gets a middling weight, for perhaps it cannot.
    fn rules_to_aim_at(&self, study: &Study, kind: Kind, shown: &Shown) -> Weighted<Aim> {
        let rules = (0..self.rules).map(RuleId).filter(|&rule| study.can_fire(kind, rule));
        let weighted = rules.scan(0, |sum, rule| {
            let rarity = shown.features.get(&rule.0).map_or(RARE_RULE / 4, |seen| shown.cases / (seen.0 + 1));
            // A rule that looks up a name is worth firing under each rule that binds one.
            let looks_up = study.survey.clause_of(rule).is_some_and(|clause| clause.looks_up);
            *sum += rarity.clamp(1, RARE_RULE) * if looks_up { 6 } else { 1 };
            Some((*sum, Aim { rule, effort: 1 }))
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
