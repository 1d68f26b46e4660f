//! One calculus in a report.

use crate::campaign::{PropertyTally, Tally};
use crate::console::count;
use crate::properties::Property;
use crate::properties::statements::BEHAVIOUR;
use crate::switches::Target;

/// All the searching of one target.
pub struct Row {
    pub target: Target,
    pub tally: Tally,
    /// Summed over shards.
    pub seconds: f64,
    /// The size up to which every term was checked, if one is.
    pub exhausted: Option<u32>,
}

fn commonest_reason(tally: &PropertyTally) -> &str {
    tally.reasons.iter().max_by_key(|(_, count)| **count).map_or("", |(why, _)| why)
}

impl Row {
    pub fn distinct(&self) -> u64 {
        if self.exhausted.is_some() {
            self.tally.cases
        } else {
            self.tally.distinct.count().min(self.tally.cases)
        }
    }

    /// What was asked for and never checked, if anything.
    pub(super) fn unchecked(&self) -> Option<String> {
        let idle: Vec<(&String, &PropertyTally)> =
            self.tally.properties.iter().filter(|(_, tally)| tally.checked == 0).collect();
        let why = idle
            .iter()
            .flat_map(|(_, tally)| tally.reasons.keys())
            .next()
            .map(|why| format!(" ({why})"))
            .unwrap_or_default();
        match idle.first() {
            _ if idle.len() == self.tally.properties.len() => {
                Some(format!("nothing was checked in {}{why}", self.target.calculus))
            }
            Some((name, _)) if !self.target.properties.is_empty() => {
                Some(format!("no case of {} met the premises of {name}{why}", self.target.calculus))
            }
            _ => idle
                .iter()
                .find(|(name, it)| Property::named(name) == BEHAVIOUR && it.inconclusive > 0)
                .map(|(_, it)| {
                    format!("no result of the other program was ever compared ({})", commonest_reason(it))
                }),
        }
    }

    /// The property that is inconclusive most often, if that is in more than a quarter of its cases.
    pub(super) fn mostly_inconclusive(&self) -> Option<String> {
        // A failure ends its run, and leaves the other properties of that case open.
        let after_failures: u64 = self.tally.properties.values().map(|it| it.failed).sum();
        let (name, it) = self.tally.properties.iter().max_by_key(|(_, it)| it.inconclusive)?;
        let cases = it.checked.saturating_add(it.inconclusive);
        (it.inconclusive.saturating_sub(after_failures) > cases / 4).then(|| {
            format!(
                "{name} is inconclusive in {} of {} cases of {} ({})",
                count(it.inconclusive),
                count(cases),
                self.target.calculus,
                commonest_reason(it)
            )
        })
    }

    /// How hard the search looked, in a line.
    pub(super) fn effort(&self) -> String {
        let tally = &self.tally;
        let about = if tally.distinct.is_exact() || self.exhausted.is_some() { "" } else { "about " };
        format!(
            "{} cases in {:.1} s, {about}{} distinct, {} discards; {} steps, {:.1} a case; sizes up to {}, mean {:.0}",
            count(tally.cases),
            self.seconds,
            count(self.distinct()),
            count(tally.discards),
            count(tally.steps),
            tally.mean(tally.steps),
            tally.largest,
            tally.mean(tally.total_size),
        )
    }

    /// The coverage of rules, in a line.
    pub(super) fn rules_fired(&self) -> String {
        let (coverage, idle) = (&self.tally.coverage, self.tally.never_fired());
        match coverage.iter().min_by_key(|(_, fired)| **fired) {
            Some((rule, &fired)) if fired > 0 => {
                format!("all {} rules fired; the rarest, {rule}, {} times", coverage.len(), count(fired))
            }
            _ => format!("{} of {} rules never fired: {}", idle.len(), coverage.len(), idle.join(", ")),
        }
    }
}
