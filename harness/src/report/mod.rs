//! What one or more campaigns come to, and its renderings.

mod html;
mod json;
mod junit;
mod markdown;
mod parts;
pub mod text;

use std::path::PathBuf;

use calculi::mix;
pub use json::render as json;
pub use parts::select;

use crate::campaign::{Budget, Campaign, Group, PropertyTally, Tally};
use crate::console::count;
use crate::error::Status;
use crate::finding::{FORMAT, Finding, State};
use crate::properties::Property;
use crate::testing::{Cause, Shrinking, Target};

type Render = fn(&Report) -> String;

/// The reports in a campaign's folder.
pub const FILES: [(&str, Render); 4] = [
    ("report.json", json::render),
    ("junit.xml", junit::render),
    ("report.md", markdown::render),
    ("report.html", html::render),
];

/// All the searching of one target.
pub struct Row {
    pub target: Target,
    pub tally: Tally,
    /// Summed over shards.
    pub seconds: f64,
    /// The size up to which every term was checked, if one is.
    pub exhausted: Option<u32>,
}

/// One finding.
pub struct Found {
    pub target: Target,
    pub seed: Option<u64>,
    pub group: Group,
    /// Of its file.
    pub name: String,
    /// Where it was written, if it was.
    pub file: Option<PathBuf>,
}

pub struct Report {
    pub program: &'static str,
    pub seeds: Vec<u64>,
    pub rows: Vec<Row>,
    pub findings: Vec<Found>,
    /// The names that hits had before shrinking showed them to be of another cause.
    pub superseded: Vec<String>,
    /// What keeps the search from being the one that was asked for.
    pub gaps: Vec<String>,
}

fn file_name(target: &Target, cause: &Cause, given: Option<&str>, suffix: &str) -> String {
    let identity = format!("{target}\n{}\n{}\n{}", cause.origin, cause.needs.join(" "), given.unwrap_or(""));
    let hash = format!("{:016x}", identity.bytes().fold(0, |hash, byte| mix(hash, byte.into())));
    // Each given term that fails is a finding, and there may be thousands.
    format!(
        "{}-{}-{}{suffix}.toml",
        target.calculus,
        cause.property,
        &hash[..if given.is_some() { 12 } else { 6 }]
    )
}

impl Report {
    /// Merges campaigns, no two of which ran the same cases.
    pub fn of(program: &'static str, campaigns: &[Campaign], suffix: &str) -> Report {
        let mut report = Report {
            program,
            seeds: Vec::new(),
            rows: Vec::new(),
            findings: Vec::new(),
            superseded: Vec::new(),
            gaps: parts::gaps(campaigns),
        };
        let mut hits: Vec<Found> = Vec::new();
        for campaign in campaigns {
            let seed = (campaign.settings.budget != Budget::Given).then_some(campaign.settings.seed);
            report.seeds.extend(seed.filter(|seed| !report.seeds.contains(seed)));
            for search in &campaign.searches {
                let row = report.row(&search.target);
                row.tally.absorb(&search.tally);
                row.seconds += search.seconds;
                for group in &search.groups {
                    let hit = Found {
                        target: search.target.clone(),
                        seed,
                        group: group.clone(),
                        name: String::new(),
                        file: None,
                    };
                    // Of the shards' hits of one cause, an unsharded run would have had the first.
                    let same = |a: &Found, b: &Found| {
                        seed.is_some() && (a.seed, &a.group.cause) == (b.seed, &b.group.cause)
                    };
                    fold_into(&mut hits, hit, same, |a, b| a.group.case < b.group.case);
                }
            }
        }
        for row in &mut report.rows {
            row.exhausted = parts::exhausted(campaigns, &row.target);
        }
        hits.sort_by_key(|hit| hit.group.case);
        for mut hit in hits {
            let given = hit.seed.is_none().then_some(hit.group.witness.term.as_str());
            report.superseded.push(file_name(&hit.target, &hit.group.cause, given, suffix));
            hit.name = file_name(&hit.target, &hit.group.witness.cause, given, suffix);
            fold_into(
                &mut report.findings,
                hit,
                |a, b| a.name == b.name,
                |a, b| a.group.witness.size < b.group.witness.size,
            );
        }
        let names: std::collections::HashSet<&String> =
            report.findings.iter().map(|found| &found.name).collect();
        report.superseded.retain(|name| !names.contains(name));
        let rows = &report.rows;
        report.findings.sort_by_cached_key(|Found { target, group, .. }| {
            let row = rows.iter().position(|row| row.target == *target);
            let property = Property::named(&group.witness.cause.property);
            match group.place {
                Some(_) => (group.known, row, false, 0, group.case, property),
                None => (
                    group.known,
                    row,
                    property.is_some_and(Property::is_lemma),
                    group.witness.size,
                    group.case,
                    property,
                ),
            }
        });
        report
    }

    fn row(&mut self, target: &Target) -> &mut Row {
        let at = self.rows.iter().position(|row| row.target == *target).unwrap_or_else(|| {
            self.rows.push(Row {
                target: target.clone(),
                tally: Tally::default(),
                seconds: 0.0,
                exhausted: None,
            });
            self.rows.len() - 1
        });
        &mut self.rows[at]
    }

    fn new_findings(&self) -> usize {
        self.findings.iter().filter(|found| !found.group.known).count()
    }

    /// Why "no counterexample" would claim too much.
    fn doubts(&self) -> Vec<String> {
        self.gaps.iter().cloned().chain(self.rows.iter().filter_map(Row::unchecked)).collect()
    }

    pub fn status(&self) -> Status {
        match self.new_findings() {
            0 if self.doubts().is_empty() => Status::Held,
            0 => Status::NoVerdict,
            _ => Status::Counterexample,
        }
    }

    /// The verdict in a line.
    pub fn verdict(&self) -> String {
        let cases = self.rows.iter().fold(0u64, |sum, row| sum.saturating_add(row.tally.cases));
        let cases = format!("{} case{}", count(cases), if cases == 1 { "" } else { "s" });
        let known = self.findings.len() - self.new_findings();
        let (new, beside) =
            if known > 0 { ("new ", format!(", beside {known} known")) } else { ("", String::new()) };
        let exhausted = self.rows.iter().map(|row| row.exhausted).min().flatten();
        match (self.status(), self.new_findings(), exhausted) {
            (Status::NoVerdict, ..) => format!("No verdict after {cases}"),
            (_, 0, Some(size)) => format!("No {new}counterexample up to size {size}: all {cases}{beside}"),
            (_, 0, None) => format!("No {new}counterexample in {cases}{beside}"),
            (_, 1, _) => format!("1 {new}counterexample in {cases}{beside}"),
            (_, several, _) => format!("{several} {new}counterexamples in {cases}{beside}"),
        }
    }

    /// The findings of one property of one row.
    fn findings_of<'a>(&'a self, row: &'a Row, property: &'a str) -> impl Iterator<Item = &'a Found> {
        self.findings
            .iter()
            .filter(move |found| found.target == row.target && found.group.witness.cause.property == property)
    }
}

/// Adds a finding to a list, or its hits to the entry that is the `same`, of which the `better` stays.
fn fold_into(
    list: &mut Vec<Found>,
    mut new: Found,
    same: impl Fn(&Found, &Found) -> bool,
    better: impl Fn(&Found, &Found) -> bool,
) {
    let Some(old) = list.iter_mut().find(|old| same(old, &new) && old.target == new.target) else {
        return list.push(new);
    };
    if better(&new, old) {
        std::mem::swap(old, &mut new);
    }
    old.group.hits = old.group.hits.saturating_add(new.group.hits);
    if new.seed == old.seed && new.group.case < old.group.case {
        (old.group.case, old.group.seconds) = (new.group.case, new.group.seconds);
    }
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
    fn unchecked(&self) -> Option<String> {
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
            _ => None,
        }
    }

    /// How hard the search looked, in a line.
    fn effort(&self) -> String {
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
    fn rules_fired(&self) -> String {
        let (coverage, idle) = (&self.tally.coverage, self.tally.never_fired());
        match coverage.iter().min_by_key(|(_, fired)| **fired) {
            Some((rule, &fired)) if fired > 0 => {
                format!("all {} rules fired; the rarest, {rule}, {} times", coverage.len(), count(fired))
            }
            _ => format!("{} of {} rules never fired: {}", idle.len(), coverage.len(), idle.join(", ")),
        }
    }
}

impl Found {
    pub fn stored(&self) -> Finding {
        let witness = self.group.witness.clone();
        Finding {
            format: FORMAT,
            status: State::Open,
            property: witness.cause.property,
            term: witness.term,
            ty: witness.ty,
            size: Some(witness.size),
            reason: Some(witness.explanation.reason),
            origin: Some(witness.cause.origin).filter(|origin| !origin.is_empty()),
            needs: witness.cause.needs,
            shrinking: Some(witness.shrinking),
            seed: self.seed.map(Into::into),
            case: self.seed.map(|_| self.group.case.into()),
            note: None,
            target: self.target.clone(),
        }
    }

    /// Such as "tdos: progress fails (Theorem 17)".
    fn title(&self, report: &Report) -> String {
        let property = &self.group.witness.cause.property;
        let tally = report
            .rows
            .iter()
            .find(|row| row.target == self.target)
            .and_then(|row| row.tally.properties.get(property));
        let source =
            tally.filter(|tally| !tally.source.is_empty()).map(|tally| format!(" ({})", tally.source));
        format!(
            "{}{}: {property} fails{}",
            if self.group.known { "known: " } else { "" },
            self.target.calculus,
            source.unwrap_or_default()
        )
    }

    /// The labelled facts that follow the trace.
    fn facts(&self, report: &Report) -> Vec<(String, String)> {
        let (group, witness) = (&self.group, &self.group.witness);
        let shrinking = match witness.shrinking {
            Shrinking::NotShrunk => "not shrunk",
            Shrinking::Minimal => "shrunk until no move helps",
            Shrinking::OutOfBudget => "the shrinker's budget ran out, so there may be a smaller one",
            Shrinking::NotRepeatable => "it did not fail again, so it was not shrunk",
        };
        let found = match (self.seed, &group.place) {
            (Some(seed), _) => {
                format!("at case {} of seed {seed}, and {} times in all", group.case, count(group.hits))
            }
            (None, place) => format!("at {}", place.as_deref().unwrap_or("a given term")),
        };
        let mut facts = witness.explanation.facts.clone();
        let mut add =
            |label: &str, fact: String| facts.extend((!fact.is_empty()).then(|| (label.to_owned(), fact)));
        add("reason", witness.explanation.reason.clone());
        add("needs", witness.cause.needs.join(", "));
        add("found", format!("{found}; size {}, {shrinking}", witness.size));
        add("reproduce", self.target.command(report.program, &witness.term));
        add("file", self.file.as_ref().map(|file| file.display().to_string()).unwrap_or_default());
        facts
    }
}
