//! What the cases so far lack: the rules that seldom fire, and the features that few cases have.

use std::sync::Arc;

use engine::Frozen;
use ott::RuleId;
use rustc_hash::FxHashMap;

use crate::Choices;

/// The position of a theorem, or `None` for a term.
pub(crate) type Kind = Option<usize>;

/// A case is built on while less than one case of so many has some feature of it.
const RARE_FEATURE: u32 = 50;

/// While it has seen so few terms, a guide asks so many times the work for a rule that none has fired.
const PERSISTENCE: (u32, u32) = (2_000, 10);

/// The least and the largest share of a theorem.
const SHARES: (u32, u32) = (8, 48);

/// What one case showed.
pub(crate) struct Observation {
    pub kind: Kind,
    pub terms: Frozen,
    pub size: u32,
    pub features: Vec<u32>,
}

/// A rule to make a case for, and how many times the usual work that may take.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    pub rule: RuleId,
    pub effort: u32,
}

struct Kept {
    terms: Frozen,
    size: u32,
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

/// Things to draw from, each after the sum of the weights up to it.
type Weighted<T> = Vec<(u32, T)>;

/// What the cases of an epoch should make up for.
#[derive(Default)]
pub(crate) struct Guide {
    kinds: FxHashMap<Kind, Needs>,
}

/// What the cases of one kind should make up for.
struct Needs {
    /// How many such cases there should be, beside those of other theorems.
    share: u32,
    kept: Weighted<Arc<Kept>>,
    rules: Weighted<Aim>,
}

fn drawn<'a, T>(list: &'a Weighted<T>, choices: &mut dyn Choices) -> Option<&'a T> {
    let drawn = choices.below(list.last()?.0);
    Some(&list[list.partition_point(|entry| entry.0 <= drawn)].1)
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
        Guide { kinds: self.kinds.iter().map(needs).collect() }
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

impl Guide {
    /// One of some theorems, and more often one whose instances vary much.
    pub fn theorem(&self, theorems: &[Kind], choices: &mut dyn Choices) -> Kind {
        let share = |kind: &Kind| self.kinds.get(kind).map_or(SHARES.0, |needs| needs.share);
        let mut left = choices.below(theorems.iter().map(share).sum());
        *theorems.iter().find(|kind| left.checked_sub(share(kind)).map(|rest| left = rest).is_none())?
    }

    /// A case of this kind that has something rare.
    pub fn kept(&self, kind: Kind, choices: &mut dyn Choices) -> Option<&Frozen> {
        drawn(&self.kinds.get(&kind)?.kept, choices).map(|kept| &kept.terms)
    }

    /// A rule that cases of this kind can fire, and more often one that they seldom do.
    pub fn aim(&self, kind: Kind, choices: &mut dyn Choices) -> Option<Aim> {
        drawn(&self.kinds.get(&kind)?.rules, choices).copied()
    }
}
