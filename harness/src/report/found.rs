//! One finding in a report.

use std::path::{Path, PathBuf};

use super::{Report, Row};
use crate::campaign::Group;
use crate::checking::{Cause, Shrinking};
use crate::console::{count, quoted};
use crate::finding::{FORMAT, Finding, State};
use crate::paths;
use crate::switches::Target;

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

/// The name does not depend on how the path of a calculus is spelt. The hash of the rules tells two files apart.
pub(super) fn file_name(row: &Row, cause: &Cause, given: Option<&str>, suffix: &str) -> String {
    let target =
        Target { calculus: paths::short_name(&row.target.calculus).to_owned(), ..row.target.clone() };
    let rules = row.outline.as_ref().map_or("", |outline| &outline.hash);
    let despite = if cause.despite_switches { "despite its switches" } else { "" };
    let (origin, needs) = (&cause.origin, cause.needs.join(" "));
    // Theorems `t` and `t'` would else share a name.
    let theorem = if rules.is_empty() { "" } else { &cause.property };
    let identity = format!("{target}{rules}{theorem}\n{origin}\n{needs}{despite}\n{}", given.unwrap_or(""));
    let hash = format!("{:016x}", calculi::hash_of(&identity));
    let plain = |name: &str| -> String {
        let letter = |letter: char| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' };
        name.chars().take(40).map(letter).collect()
    };
    // Each given term that fails is a finding, and there may be thousands.
    let hash = &hash[..if given.is_some() { 12 } else { 6 }];
    format!("{}-{}-{hash}{suffix}.toml", plain(&target.calculus), plain(&cause.property))
}

impl Found {
    /// As a file in this folder has it.
    pub fn stored(&self, folder: &Path) -> Finding {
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
            requests: witness.requests,
            target: Target {
                calculus: paths::moved(&self.target.calculus, Path::new(""), folder),
                ..self.target.clone()
            },
        }
    }

    /// Such as "tdos: progress fails (Theorem 17)".
    pub(super) fn title(&self, report: &Report) -> String {
        let property = &self.group.witness.cause.property;
        let tally = report
            .rows
            .iter()
            .find(|row| row.target == self.target)
            .and_then(|row| row.tally.properties.get(property));
        let source =
            tally.filter(|tally| !tally.source.is_empty()).map(|tally| format!(" ({})", tally.source));
        let repeats = self.group.witness.shrinking != Shrinking::NotRepeatable;
        let fails = if repeats { "fails" } else { "failed, but does not repeat" };
        format!(
            "{}{}: {property} {fails}{}",
            if self.group.known { "known: " } else { "" },
            self.target.calculus,
            source.unwrap_or_default()
        )
    }

    /// The labelled facts that follow the trace.
    pub(super) fn facts(&self, report: &Report) -> Vec<(String, String)> {
        let (group, witness) = (&self.group, &self.group.witness);
        let shrinking = match witness.shrinking {
            Shrinking::NotShrunk => "not shrunk",
            Shrinking::Minimal => "shrunk until no move helps",
            Shrinking::OutOfBudget => "the shrinker's budget ran out, so there may be a smaller one",
            Shrinking::Interrupted => "the smallest when shrinking had to stop",
            Shrinking::NotRepeatable => "it did not fail again, so it was not shrunk",
        };
        let found = match (self.seed, &group.place) {
            (Some(seed), _) => {
                let again = if group.hits > 1 {
                    format!(", and {} times in all", count(group.hits))
                } else {
                    String::new()
                };
                format!("at case {} of seed {seed}{again}", group.case)
            }
            (None, place) => format!("at {}", place.as_deref().unwrap_or("a given term")),
        };
        let outline =
            report.rows.iter().find(|row| row.target == self.target).and_then(|row| row.outline.as_ref());
        let statement = outline.and_then(|outline| outline.statements.get(&witness.cause.property));
        let mut facts = witness.explanation.facts.clone();
        let mut add =
            |label: &str, fact: String| facts.extend((!fact.is_empty()).then(|| (label.to_owned(), fact)));
        add("statement", statement.cloned().unwrap_or_default());
        add("reason", witness.explanation.reason.clone());
        let is_guess = self.target.against.is_some() && witness.shrinking == Shrinking::NotShrunk;
        add(if is_guess { "has" } else { "needs" }, witness.cause.needs.join(", "));
        if let Some(last) = witness.requests.last() {
            add(
                "came after",
                format!("{} requests, which its file lists; the last was {last}", witness.requests.len()),
            );
        }
        add("found", format!("{found}; size {}, {shrinking}", witness.size));
        match &self.file {
            Some(file) if !witness.requests.is_empty() => {
                add("reproduce", format!("{} replay {}", report.program, quoted(&file.to_string_lossy())))
            }
            _ => add("reproduce", witness.command(report.program, &self.target)),
        }
        add("file", self.file.as_ref().map(|file| file.display().to_string()).unwrap_or_default());
        facts
    }
}
