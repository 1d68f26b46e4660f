//! How hard a search looked. Tallies add up in any order.

use std::borrow::Cow;
use std::collections::BTreeMap;

use calculi::Judge;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::distinct::Distinct;
use super::fired_in::{FiredIn, Firings};
use crate::checking::{Case, Setup};
use crate::evaluation::{Limit, Outcome};
use crate::properties::{Kind, Property};

/// Histograms count all larger values at this one.
const LAST_BAR: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PropertyTally {
    /// Cases that met the premises and passed or failed.
    pub checked: u64,
    pub failed: u64,
    pub inconclusive: u64,
    /// Why, with counts.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub reasons: BTreeMap<String, u64>,
    /// The size and text of the smallest case that is inconclusive, and breaks no other property.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub smallest_inconclusive: Option<(u32, String)>,
    /// How many of its questions, such as single steps, took a bounded search, and how many that left open.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub searched: u64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub unconfirmed: u64,
    /// The smallest case with such an open question.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub smallest_unconfirmed: Option<(u32, String)>,
    /// Where the source states the property.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub source: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub cases: u64,
    /// Those of the cases that are instances of theorems. The others are terms.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub instances: u64,
    pub discards: u64,
    pub steps: u64,
    pub total_size: u64,
    pub largest: u32,
    /// Cases by size.
    pub sizes: Vec<u64>,
    /// Cases by steps taken.
    pub lengths: Vec<u64>,
    pub outcomes: BTreeMap<String, u64>,
    /// The runs that ended in `fuel`, by the limit that they hit. An older checkpoint lacks them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub limits: BTreeMap<Limit, u64>,
    pub properties: IndexMap<String, PropertyTally>,
    /// How often each rule fired.
    pub coverage: IndexMap<String, u64>,
    /// In how many cases each did, if the rules were read from files. An older checkpoint lacks them.
    #[serde(default, skip_serializing_if = "FiredIn::is_empty")]
    pub fired_in: FiredIn,
    /// How often each side condition stopped its rule.
    pub refusals: IndexMap<String, u64>,
    /// For each rule that was refused because a fresh name would escape, how often.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub escapes: BTreeMap<String, u64>,
    pub distinct: Distinct,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

fn add(sum: &mut u64, more: u64) {
    *sum = sum.saturating_add(more);
}

fn add_at(bars: &mut Vec<u64>, value: usize, count: u64) {
    let bar = value.min(LAST_BAR);
    if bars.len() <= bar {
        bars.resize(bar + 1, 0);
    }
    add(&mut bars[bar], count);
}

impl PropertyTally {
    /// The cases that met its premises, or may have.
    pub fn met(&self) -> u64 {
        self.checked.saturating_add(self.inconclusive)
    }

    pub fn commonest_reason(&self) -> &str {
        self.reasons.iter().max_by_key(|(_, count)| **count).map_or("", |(why, _)| why)
    }

    fn absorb_searches(&mut self, other: &PropertyTally) {
        add(&mut self.searched, other.searched);
        add(&mut self.unconfirmed, other.unconfirmed);
        self.smallest_unconfirmed =
            self.smallest_unconfirmed.iter().chain(&other.smallest_unconfirmed).min().cloned();
    }
}

impl Tally {
    pub fn absorb(&mut self, other: &Tally) {
        add(&mut self.cases, other.cases);
        add(&mut self.instances, other.instances);
        add(&mut self.discards, other.discards);
        add(&mut self.steps, other.steps);
        add(&mut self.total_size, other.total_size);
        self.largest = self.largest.max(other.largest);
        other.sizes.iter().enumerate().for_each(|(size, &count)| add_at(&mut self.sizes, size, count));
        other
            .lengths
            .iter()
            .enumerate()
            .for_each(|(length, &count)| add_at(&mut self.lengths, length, count));
        for (sums, more) in [(&mut self.outcomes, &other.outcomes), (&mut self.escapes, &other.escapes)] {
            more.iter().for_each(|(name, &count)| add(sums.entry(name.clone()).or_default(), count));
        }
        add(&mut self.fired_in.cases, other.fired_in.cases);
        for (sums, more) in [
            (&mut self.coverage, &other.coverage),
            (&mut self.refusals, &other.refusals),
            (&mut self.fired_in.rules, &other.fired_in.rules),
        ] {
            more.iter().for_each(|(name, &count)| add(sums.entry(name.clone()).or_default(), count));
        }
        other.limits.iter().for_each(|(&limit, &count)| add(self.limits.entry(limit).or_default(), count));
        for (name, more) in &other.properties {
            let sum = self.properties.entry(name.clone()).or_default();
            add(&mut sum.checked, more.checked);
            add(&mut sum.failed, more.failed);
            add(&mut sum.inconclusive, more.inconclusive);
            sum.absorb_searches(more);
            sum.smallest_inconclusive =
                sum.smallest_inconclusive.iter().chain(&more.smallest_inconclusive).min().cloned();
            more.reasons
                .iter()
                .for_each(|(why, &count)| add(sum.reasons.entry(why.clone()).or_default(), count));
            sum.source.clone_from(&more.source);
        }
        self.distinct.absorb(&other.distinct);
    }

    pub fn never_fired(&self) -> Vec<&str> {
        self.coverage.iter().filter(|(_, count)| **count == 0).map(|(rule, _)| rule.as_str()).collect()
    }

    /// The cases that are terms.
    pub fn terms(&self) -> u64 {
        self.cases.saturating_sub(self.instances)
    }

    /// The properties that are inconclusive in over a quarter of the cases that met their premises, the worst
    /// first. Each comes with that count.
    pub fn often_inconclusive(&self) -> Vec<(&str, &PropertyTally, u64)> {
        // A failure ends its run, and leaves the other properties of that case open.
        let after_failures = self.properties.values().fold(0, |sum, it| it.failed.saturating_add(sum));
        let all = self
            .properties
            .iter()
            .map(|(name, it)| (name.as_str(), it, it.inconclusive.saturating_sub(after_failures)));
        let mut often: Vec<_> = all.filter(|&(_, it, open)| open > it.met() / 4).collect();
        often.sort_by_key(|&(.., open)| std::cmp::Reverse(open));
        often
    }

    pub fn steps_a_term(&self) -> f64 {
        self.steps as f64 / self.terms().max(1) as f64
    }

    /// A total over the cases, for one case.
    pub fn mean(&self, total: u64) -> f64 {
        total as f64 / self.cases.max(1) as f64
    }
}

/// A tally in the making, with no names on the path of a passing case.
pub struct Counts {
    tally: Tally,
    outcomes: BTreeMap<Outcome, u64>,
    /// By position in the table of properties.
    passed: Vec<u64>,
    failed: BTreeMap<Property, u64>,
    inconclusive: BTreeMap<(Property, Cow<'static, str>), u64>,
    smallest_inconclusive: BTreeMap<Property, (u32, String)>,
    searches: BTreeMap<Property, PropertyTally>,
    firings: Firings,
}

impl Counts {
    /// Starts counting cases that will be added to `whole`, and the judge's rules.
    pub fn new(whole: &Tally, setup: &Setup, judge: &Judge) -> Counts {
        judge.clear_counts();
        Counts {
            tally: Tally { distinct: whole.distinct.sibling(), ..Tally::default() },
            outcomes: BTreeMap::new(),
            passed: vec![0; setup.properties.statements().len()],
            failed: BTreeMap::new(),
            inconclusive: BTreeMap::new(),
            smallest_inconclusive: BTreeMap::new(),
            searches: BTreeMap::new(),
            firings: Firings::new(setup),
        }
    }

    pub fn record(&mut self, case: &Case, judge: &Judge) {
        let tally = &mut self.tally;
        tally.discards += u64::from(case.discards) + u64::from(case.verdicts.is_none());
        self.firings.end_draw(judge, case.verdicts.is_some());
        let Some(verdicts) = case.verdicts else { return };
        tally.cases += 1;
        tally.steps += u64::from(verdicts.steps);
        tally.total_size += u64::from(case.size);
        tally.largest = tally.largest.max(case.size);
        add_at(&mut tally.sizes, case.size as usize, 1);
        match verdicts.is_instance {
            true => tally.instances += 1,
            false => add_at(&mut tally.lengths, verdicts.steps as usize, 1),
        }
        tally.distinct.insert(case.fingerprint);
        verdicts.outcome.into_iter().for_each(|outcome| *self.outcomes.entry(outcome).or_default() += 1);
        for &(property, is_confirmed) in &verdicts.searches {
            let smallest_unconfirmed = (!is_confirmed).then(|| (case.size, case.term.to_string()));
            let unconfirmed = u64::from(!is_confirmed);
            let one =
                PropertyTally { searched: 1, unconfirmed, smallest_unconfirmed, ..PropertyTally::default() };
            self.searches.entry(property).or_default().absorb_searches(&one);
        }
        verdicts.passed().for_each(|position| self.passed[position] += 1);
        verdicts.failures.iter().for_each(|failure| *self.failed.entry(failure.property).or_default() += 1);
        verdicts
            .inconclusive
            .iter()
            .for_each(|unsure| *self.inconclusive.entry(unsure.clone()).or_default() += 1);
        for &(property, _) in verdicts.inconclusive.iter().filter(|_| verdicts.failures.is_empty()) {
            let smallest = self.smallest_inconclusive.entry(property).or_insert((u32::MAX, String::new()));
            if case.size <= smallest.0 {
                *smallest = std::mem::take(smallest).min((case.size, case.term.to_string()));
            }
        }
    }

    pub fn finish(self, setup: &Setup, judge: &Judge) -> Tally {
        let mut tally = self.tally;
        tally.fired_in = self.firings.finish(setup, tally.cases);
        for (outcome, count) in self.outcomes {
            add(tally.outcomes.entry(<&str>::from(outcome).to_owned()).or_default(), count);
            tally.limits.extend(outcome.limit().map(|limit| (limit, count)));
        }
        for (statement, passed) in setup.properties.statements().iter().zip(self.passed) {
            let property = statement.property;
            let failed = self.failed.get(&property).copied().unwrap_or(0);
            if statement.kind == Kind::Accident && failed == 0 {
                continue;
            }
            let reasons = self.inconclusive.iter().filter(|((unsure, _), _)| *unsure == property);
            let reasons: BTreeMap<String, u64> =
                reasons.map(|((_, why), &count)| (why.to_string(), count)).collect();
            let counted = PropertyTally {
                checked: passed + failed,
                failed,
                inconclusive: reasons.values().sum(),
                reasons,
                smallest_inconclusive: self.smallest_inconclusive.get(&property).cloned(),
                source: statement.source.clone(),
                ..self.searches.get(&property).cloned().unwrap_or_default()
            };
            tally.properties.insert(statement.name.clone(), counted);
        }
        for rule in setup.book.rules_in_force() {
            tally.coverage.insert(rule.name.to_string(), judge.firings(rule.number));
            let escapes = judge.escapes(rule.number);
            tally.escapes.extend((escapes > 0).then(|| (rule.name.to_string(), escapes)));
            for (position, condition) in rule.conditions() {
                let name = format!("{}.{}", rule.name, condition.name);
                tally.refusals.insert(name, judge.refusals(rule.number, position));
            }
        }
        tally
    }
}
