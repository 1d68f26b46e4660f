//! What one or more campaigns come to, and its renderings.

mod found;
mod hollow;
pub mod html;
mod json;
mod junit;
mod markdown;
mod parts;
mod row;
mod summary;
mod suspects;
pub mod text;
mod thin;

use found::{Found, file_name};
pub use json::render as json;
pub use parts::{name_files_alike, select};
use row::Row;

use crate::campaign::{Budget, Campaign, Search, Tally};
use crate::console::counted;
use crate::error::Status;
use crate::properties::statements;

type Render = fn(&Report) -> String;

/// The reports in a campaign's folder.
pub const FILES: [(&str, Render); 4] = [
    ("report.json", json::render),
    ("junit.xml", junit::render),
    ("report.md", markdown::render),
    ("report.html", html::render),
];

pub struct Report {
    pub program: &'static str,
    pub seeds: Vec<u64>,
    pub rows: Vec<Row>,
    pub findings: Vec<Found>,
    /// What keeps the search from being the one that was asked for.
    pub gaps: Vec<String>,
    /// The files of inputs that crashed a fuzz target and did not become a finding.
    pub crashes: Vec<String>,
}

impl Report {
    /// Merges campaigns, no two of which ran the same cases.
    pub fn of(program: &'static str, campaigns: &[Campaign], suffix: &str) -> Report {
        let mut report = Report {
            program,
            seeds: Vec::new(),
            rows: Vec::new(),
            findings: Vec::new(),
            gaps: parts::gaps(campaigns),
            crashes: Vec::new(),
        };
        let mut hits: Vec<Found> = Vec::new();
        for campaign in campaigns {
            let seed = (campaign.settings.budget != Budget::Given).then_some(campaign.settings.seed);
            report.seeds.extend(seed.filter(|seed| !report.seeds.contains(seed)));
            for search in &campaign.searches {
                let row = report.row(search);
                row.is_generated |= seed.is_some();
                row.tally.absorb(&search.tally);
                row.sampling.add(&campaign.settings, search);
                row.culprits.extend(search.culprits.iter().cloned());
                row.seconds += search.seconds;
                search.suspects.iter().for_each(|suspect| row.add_suspect(suspect));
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
                        // In `diff`, hits with one cause may have shrunk to different bugs.
                        let is_one_bug =
                            a.target.against.is_none() || a.group.witness.cause == b.group.witness.cause;
                        seed.is_some() && (a.seed, &a.group.cause) == (b.seed, &b.group.cause) && is_one_bug
                    };
                    fold_into(&mut hits, hit, same, |a, b| a.group.case < b.group.case);
                }
            }
        }
        for row in &mut report.rows {
            row.exhausted = parts::exhausted(campaigns, &row.target);
            row.set_unreached_rules_apart();
        }
        hits.sort_by_key(|hit| hit.group.case);
        for mut hit in hits {
            let given = hit.seed.is_none().then_some(hit.group.witness.term.as_str());
            let row = report.rows.iter().find(|row| row.target == hit.target).expect("each search has a row");
            hit.name = file_name(row, &hit.group.witness.cause, given, suffix);
            fold_into(
                &mut report.findings,
                hit,
                |a, b| a.name == b.name,
                |a, b| a.group.witness.size < b.group.witness.size,
            );
        }
        let rows = &report.rows;
        report.findings.sort_by_cached_key(|Found { target, group, .. }| {
            let row = rows.iter().position(|row| row.target == *target);
            let property = &group.witness.cause.property;
            let rank = statements::rank(property);
            match group.place {
                Some(_) => (group.known, row, false, 0, group.case, rank),
                None => {
                    (group.known, row, statements::is_lemma(property), group.witness.size, group.case, rank)
                }
            }
        });
        report
    }

    fn row(&mut self, Search { target, outline, .. }: &Search) -> &mut Row {
        let at = self.rows.iter().position(|row| row.target == *target).unwrap_or_else(|| {
            self.rows.push(Row {
                target: target.clone(),
                tally: Tally::default(),
                seconds: 0.0,
                exhausted: None,
                outline: outline.clone(),
                is_generated: false,
                sampling: Default::default(),
                suspects: Vec::new(),
                culprits: Vec::new(),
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
        let unchecked = self.rows.iter().filter_map(Row::unchecked);
        self.gaps.iter().cloned().chain(unchecked).chain(self.hollow()).collect()
    }

    /// The doubts that come of cases that said too little.
    fn hollow(&self) -> Vec<String> {
        self.rows.iter().flat_map(Row::hollow).collect()
    }

    /// What a pass was thin in, for each calculus in which it was.
    fn thin(&self) -> Vec<(&str, String)> {
        let rows = self.rows.iter().filter(|_| self.status() == Status::Held);
        let all = rows.map(|row| (row.target.calculus.as_str(), row.thin().join("; ")));
        all.filter(|(_, thin)| !thin.is_empty()).collect()
    }

    /// The same, a sentence each.
    fn thin_sentences(&self) -> Vec<String> {
        self.thin().iter().map(|(calculus, thin)| format!("in {calculus}, {thin}")).collect()
    }

    /// What weakens a pass without voiding it.
    fn warnings(&self) -> Vec<String> {
        self.rows.iter().flat_map(Row::warnings).collect()
    }

    pub fn status(&self) -> Status {
        match self.new_findings() + self.crashes.len() {
            0 if self.doubts().is_empty() => Status::Held,
            0 => Status::NoVerdict,
            _ => Status::Counterexample,
        }
    }

    /// Its seeds in words; `None` for given terms.
    fn seeds_text(&self) -> Option<String> {
        let seeds: Vec<String> = self.seeds.iter().map(u64::to_string).collect();
        (!seeds.is_empty()).then(|| format!("seed {}", seeds.join(", ")))
    }

    /// The verdict in a line.
    pub fn verdict(&self) -> String {
        let cases = self.rows.iter().fold(0u64, |sum, row| sum.saturating_add(row.tally.cases));
        let cases = counted(cases, "case");
        let known = self.findings.len() - self.new_findings();
        let (new, beside) =
            if known > 0 { ("new ", format!(", beside {known} known")) } else { ("", String::new()) };
        let exhausted = self.rows.iter().map(|row| row.exhausted).min().flatten();
        let crashes = match self.crashes.len() {
            0 => String::new(),
            1 => "1 crash of a fuzz target, and ".to_owned(),
            several => format!("{several} crashes of fuzz targets, and "),
        };
        let verdict = match (self.status(), self.new_findings(), exhausted) {
            (_, 0, _) if !crashes.is_empty() => format!("no other {new}failure in {cases}{beside}"),
            (Status::NoVerdict, ..) => format!("No verdict after {cases}"),
            (_, 0, Some(size)) => format!("No {new}counterexample up to size {size}: all {cases}{beside}"),
            (_, 0, None) => format!("No {new}counterexample in {cases}{beside}"),
            (_, 1, _) => format!("1 {new}counterexample in {cases}{beside}"),
            (_, several, _) => format!("{several} {new}counterexamples in {cases}{beside}"),
        };
        let suspects = match self.rows.iter().map(|row| row.suspects.len()).sum() {
            0 => String::new(),
            1 => ", and 1 suspect".to_owned(),
            several => format!(", and {several} suspects"),
        };
        crashes + &verdict + &suspects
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
