//! `replay`: stored findings, run again.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::terms::Complaints;
use crate::catalog::Catalog;
use crate::checking::Shrinking;
use crate::console::{self, BAD, GOOD, WARY};
use crate::error::{Error, Result, Status};
use crate::finding::{self, FORMAT, Finding, State};

#[derive(Args)]
pub struct Replay {
    /// Findings, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Run only those marked fixed, as regression tests
    #[arg(long)]
    fixed: bool,
    /// For findings of `diff`: run this command, and not the one stored in them
    #[arg(long, value_name = "COMMAND")]
    against: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub enum Replayed {
    /// With the reason.
    Fails(String),
    Holds,
    /// With the reason.
    Inconclusive(String),
}

pub fn run_again(
    catalog: &Catalog,
    file: &Path,
    finding: &Finding,
    against: Option<&String>,
) -> Result<Replayed> {
    let mut target = finding.target_to_replay();
    if let Some(stored) = &mut target.against {
        stored.command = against.unwrap_or(&stored.command).clone();
        console::note(format_args!(
            "starting `{}` for {}",
            console::printable(&stored.command, 200),
            file.display()
        ));
    }
    let setup = catalog.setup(target).map_err(|error| error.at(file.display()))?;
    setup.connect()?;
    let (tester, mut cause, mut unsure) = (setup.tester(), None, None);
    if finding.shrinking == Some(Shrinking::NotRepeatable) && setup.peer.is_some() {
        let terms: Vec<&str> = finding.requests.iter().chain([&finding.term]).map(String::as_str).collect();
        let reason = tester.fails_in_sequence(&terms, &finding.property);
        setup.check_can_go_on()?;
        return Ok(match (reason, finding.status) {
            (Some(reason), _) => Replayed::Fails(format!("in a row of {} requests, {reason}", terms.len())),
            (None, State::Fixed) => Replayed::Holds,
            (None, State::Open) => Replayed::Inconclusive(
                "it did not repeat when it was found either, so this does not show that it is fixed"
                    .to_owned(),
            ),
        });
    }
    let checked = tester.check(&[&finding.term], &mut |case| {
        unsure =
            case.verdicts.and_then(|verdicts| verdicts.inconclusive.first()).map(|(_, why)| why.to_string());
        cause = case.causes.first().map(|cause| (case.failing_text(), cause.clone()));
    });
    setup.check_can_go_on()?;
    checked.errors.iter().try_for_each(|(_, error)| Err(finding.locate(file, error)))?;
    Ok(match cause {
        Some((term, cause)) => Replayed::Fails(tester.witness(&term, &cause, None).explanation.reason),
        // A term that the rules now reject is no counterexample any more.
        None => unsure.map_or(Replayed::Holds, Replayed::Inconclusive),
    })
}

pub fn replay(catalog: &Catalog, arguments: Replay) -> Result<Status> {
    let files =
        arguments.paths.iter().map(|path| finding::files_in(path)).collect::<Result<Vec<_>>>()?.concat();
    let (mut complaints, mut lines, mut entries) = (Complaints::default(), String::new(), Vec::new());
    let (mut failing, mut undecided) = (0, false);
    for file in &files {
        let replayed =
            Finding::read(file).and_then(|finding| match arguments.fixed && finding.status == State::Open {
                true => Ok(None),
                false => run_again(catalog, file, &finding, arguments.against.as_ref())
                    .map(|replayed| Some((finding, replayed))),
            });
        let (finding, replayed) = match replayed {
            Ok(Some(replayed)) => replayed,
            Ok(None) => continue,
            Err(error) if error.status == Status::NoVerdict => {
                console::complain(&error.at(file.display()));
                undecided = true;
                continue;
            }
            Err(error) => {
                complaints.add(|| error);
                continue;
            }
        };
        let (style, word, outcome, reason) = match (&replayed, finding.status) {
            (Replayed::Fails(reason), State::Open) => (BAD, "still fails", "fails", reason.as_str()),
            (Replayed::Fails(reason), State::Fixed) => (BAD, "REGRESSION", "fails", reason.as_str()),
            (Replayed::Holds, State::Open) => {
                (GOOD, "holds now", "holds", "to keep it as a regression test, set status = \"fixed\"")
            }
            (Replayed::Holds, State::Fixed) => (GOOD, "stays fixed", "holds", ""),
            (Replayed::Inconclusive(why), _) => (WARY, "no verdict", "inconclusive", why.as_str()),
        };
        failing += usize::from(matches!(replayed, Replayed::Fails(_)));
        undecided |= matches!(replayed, Replayed::Inconclusive(_));
        let term = console::printable(&finding.term, 2_000);
        lines += &format!(
            "{style}{word}{style:#}  {}\n  {} {}: {term}\n",
            file.display(),
            finding.target.calculus,
            finding.property
        );
        lines.extend((!reason.is_empty()).then(|| format!("  {reason}\n")));
        entries.push(json!({
            "file": file.to_string_lossy(), "calculus": finding.target.calculus, "property": finding.property,
            "term": finding.term, "status": finding.status, "outcome": outcome, "reason": reason,
        }));
    }
    if files.is_empty() {
        return Err(Error::no_verdict("there is no finding to replay")
            .help("findings are .toml files, as `run` writes them"));
    }
    lines += &format!("{} replayed, {failing} failing.\n", entries.len());
    let verdict = match failing {
        0 if undecided || entries.is_empty() => Status::NoVerdict,
        0 => Status::Held,
        _ => Status::Counterexample,
    };
    let document = format!("{:#}\n", json!({"format": FORMAT, "findings": entries}));
    console::conclude(if arguments.json { document } else { lines }, complaints.or(verdict))
}
