//! What a pass rests on less than its count of cases suggests.

use super::Row;
use crate::campaign::{Budget, ENOUGH_CASES, Search, Settings};
use crate::console::{count, counted};

/// A rule has hardly fired if it did less than once in so many cases, within these bounds on its count.
const CASES_A_FIRING: u64 = 500;
const FEW_FIRINGS: (u64, u64) = (3, 1_000);

/// Cases are few if under one draw in so many gave a new one, and they number under the second.
const DRAWS_A_CASE: u64 = 4;
const MANY_CASES: u64 = 1_000;

/// A mean size below the first is tiny, where `--size` allows the second.
const TINY: f64 = 6.0;
const ROOMY: u32 = 24;

/// What was asked of the random generator, over all shards.
#[derive(Default)]
pub struct Sampling {
    pub draws: u64,
    size: u32,
    /// Whether it was time, and not the user, that decided how many draws there were.
    is_timed: bool,
}

impl Sampling {
    pub fn add(&mut self, settings: &Settings, search: &Search) {
        if !matches!(settings.budget, Budget::Exhaustive(_) | Budget::Given) {
            self.draws = self.draws.saturating_add(search.done);
            self.size = self.size.max(settings.size);
            self.is_timed |= search.units.is_none() || settings.budget.time().is_some() && !search.is_done();
        }
    }
}

/// The first few names, and how many more there are.
pub(super) fn some_of(names: &[impl AsRef<str>], separator: &str) -> String {
    const SHOWN: usize = 4;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    let more = (names.len() > SHOWN).then(|| format!("{separator}{} more", names.len() - SHOWN));
    shown.join(separator) + &more.unwrap_or_default()
}

impl Row {
    /// The rules that fired in few cases, the rarest first. Where those were not counted, a firing stands for a case.
    pub(super) fn hardly_fired(&self) -> Vec<(&str, String)> {
        let (tally, fired_in) = (&self.tally, &self.tally.fired_in);
        let (counts, unit) = match fired_in.cases == tally.cases {
            true => (&fired_in.rules, "case"),
            false => (&tally.coverage, "time"),
        };
        let often = tally.cases.div_ceil(CASES_A_FIRING).clamp(FEW_FIRINGS.0, FEW_FIRINGS.1);
        let mut rare: Vec<_> = counts.iter().filter(|(_, fired)| (1..often).contains(*fired)).collect();
        rare.sort_by_key(|(_, fired)| **fired);
        rare.iter().map(|&(rule, &fired)| (rule.as_str(), counted(fired, unit))).collect()
    }

    /// What was thin about the cases themselves, a clause each.
    pub(super) fn thin_cases(&self) -> Vec<String> {
        let (tally, Sampling { draws, size, is_timed }) = (&self.tally, &self.sampling);
        let (distinct, mean) = (self.distinct(), tally.mean(tally.total_size));
        let has_more = *size >= ROOMY && !self.outline.as_ref().is_some_and(|outline| outline.bounded_cases);
        let enough = (draws / DRAWS_A_CASE).clamp(if *is_timed { ENOUGH_CASES } else { 0 }, MANY_CASES);
        let few = (distinct < enough).then(|| format!("the distinct cases are few ({})", count(distinct)));
        let tiny = (mean < TINY).then(|| format!("the cases are tiny (mean size {mean:.1})"));
        few.into_iter().chain(tiny).filter(|_| has_more).collect()
    }

    /// What was thin, a clause each. Given terms are what the user wanted them to be.
    pub(super) fn thin(&self) -> Vec<String> {
        if !self.is_generated {
            return Vec::new();
        }
        let idle = self.tally.never_fired();
        let rare: Vec<_> =
            self.hardly_fired().iter().map(|(rule, often)| format!("{rule} ({often})")).collect();
        let idle = (!idle.is_empty()).then(|| format!("{} never fired", some_of(&idle, ", ")));
        let rare = (!rare.is_empty()).then(|| format!("{} hardly fired", some_of(&rare, ", ")));
        self.empty_sorts().iter().cloned().chain(idle).chain(rare).chain(self.thin_cases()).collect()
    }
}
