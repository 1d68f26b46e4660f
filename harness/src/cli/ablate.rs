//! `ablate`: "do I need this premise?"

use std::fmt::Write;

use clap::Args;
use serde_json::{Value, json};

use super::switches::Switches;
use super::values::{Sampling, Threads};
use super::variants::{Chosen, affordable, becomes_searched, is_unreached, try_each};
use crate::campaign::Workers;
use crate::catalog::Catalog;
use crate::checking::{Cause, Setup, ShrinkOptions, Source, Witness};
use crate::console::{self, BAD, BOLD, DIM, WARY, count};
use crate::error::{Result, Status};
use crate::finding::FORMAT;
use crate::properties::{Detail, Kind, statements};
use crate::switches::{Change, Switch};

/// Once a theorem is broken, the search for others goes on for only this many cases.
const AFTER_A_THEOREM: u64 = 3_000;

/// The cases of a calculus from files take far longer. There a broken theorem of the user's starts the count above,
/// and a failure of determinism, preservation or progress starts this one.
const AFTER_A_THEOREM_OF_FILES: u64 = 1_000;

#[derive(Args)]
pub struct Ablate {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// Drop only this rule and its side conditions, or only this RULE.condition (repeatable)
    #[arg(long, value_name = "RULE")]
    only: Vec<String>,
    /// The most cases for each row
    #[arg(long, value_name = "N", default_value = "20000")]
    cases: u64,
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

/// What breaks without one rule or side condition.
struct Ablation {
    dropped: String,
    cases: u64,
    /// Whether it is a side condition that the code of its rule never asked for, so that dropping it did nothing.
    never_consulted: bool,
    /// Why there was no search, if there was none.
    skipped: Option<String>,
    /// One for each broken property, theorems first.
    witnesses: Vec<Witness>,
}

impl Ablation {
    fn skipped(dropped: &Switch, why: String) -> Ablation {
        let (dropped, skipped) = (dropped.name.clone(), Some(why));
        Ablation { dropped, cases: 0, never_consulted: false, skipped, witnesses: Vec::new() }
    }
}

fn is_lemma(cause: &Cause) -> bool {
    statements::is_lemma(&cause.property)
}

fn search(setup: &Setup, dropped: &Switch, source: Source, most: u64) -> Ablation {
    let (tester, mut cases, mut last) = (setup.tester(), 0, most);
    let mut smallest: Vec<(Cause, u32, String)> = Vec::new();
    let (mut unit, is_from_files) = (0, setup.outline().is_some());
    while unit < last {
        tester.search(source, unit, Detail::Verdict, &mut |case| {
            cases += u64::from(case.verdicts.is_some());
            for cause in case.causes {
                last = match (is_from_files, is_lemma(&cause)) {
                    (false, true) => last,
                    (true, false) => last.min(unit + AFTER_A_THEOREM_OF_FILES),
                    _ => last.min(unit + AFTER_A_THEOREM),
                };
                match smallest.iter_mut().find(|known| known.0 == cause) {
                    Some(known) if case.size < known.1 => *known = (cause, case.size, case.term.to_string()),
                    Some(_) => {}
                    None => smallest.push((cause, case.size, case.term.to_string())),
                }
            }
        });
        unit += 1;
    }
    smallest.sort_by_key(|known| statements::rank(&known.0.property));
    let options = Some(ShrinkOptions { keeps_origin: false, budget: None });
    Ablation {
        dropped: dropped.name.clone(),
        cases,
        skipped: None,
        never_consulted: matches!(dropped.change, Change::DropPremise(rule, at) if tester.judge().never_consulted(rule, at)),
        witnesses: smallest.iter().map(|(cause, _, term)| tester.witness(term, cause, options)).collect(),
    }
}

pub fn ablate(catalog: &Catalog, arguments: Ablate) -> Result<Status> {
    let base = arguments.switches.setup(catalog, &arguments.calculus, None)?;
    let all = Switch::omissions(base.book.rules_in_force());
    let chosen = Chosen::new(&base, &arguments.only)?;
    let switches: Vec<Switch> = all.into_iter().filter(|switch| chosen.has(&switch.name)).collect();
    let seed = arguments.sampling.pick_seed();
    console::note(format_args!(
        "{BOLD}ablating{BOLD:#} {} in {} ways (seed {seed})",
        base.target,
        switches.len()
    ));
    let source = Source::Sampled { seed, size: arguments.sampling.size };
    let rows = try_each(&Workers::new(arguments.threads.jobs), &switches, "rows", |dropped| {
        let mut target = base.target.clone();
        target.without.push(dropped.name.clone());
        let skipped = |why: &str| Ok(Ablation::skipped(dropped, why.to_owned()));
        match base.with_target(target) {
            _ if is_unreached(&base, &dropped.name) => skipped("no theorem reaches it"),
            Ok(setup) if becomes_searched(&base, &setup) && chosen.is_all() => {
                skipped("it gives a variable its value; --only searches without it")
            }
            Ok(setup) => {
                let cases = affordable(&base, &setup, arguments.cases);
                setup.connect().map(|()| search(&setup, dropped, source, cases))
            }
            Err(error) => skipped(&format!(
                "cannot run without it: {}",
                error.message.lines().next().unwrap_or_default()
            )),
        }
    });
    let rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
    let verdict = if rows.iter().any(|row| row.cases > 0) { Status::Held } else { Status::NoVerdict };
    console::conclude(
        if arguments.json { document(&base, seed, &rows) } else { table(&base, &rows) },
        verdict,
    )
}

fn document(base: &Setup, seed: u64, rows: &[Ablation]) -> String {
    let witness = |it: &Witness| {
        let (property, reason) = (&it.cause.property, &it.explanation.reason);
        json!({"property": property, "term": it.term, "size": it.size, "reason": reason})
    };
    let row = |row: &Ablation| {
        let findings: Value = row.witnesses.iter().map(witness).collect();
        json!({
            "without": row.dropped, "cases": row.cases, "never_consulted": row.never_consulted,
            "skipped": row.skipped, "findings": findings,
        })
    };
    let (calculus, rows) = (&base.target.calculus, rows.iter().map(row).collect::<Value>());
    format!("{:#}\n", json!({"format": FORMAT, "seed": seed, "calculus": calculus, "ablations": rows}))
}

fn table(base: &Setup, rows: &[Ablation]) -> String {
    let width = rows.iter().map(|row| row.dropped.len()).max().unwrap_or(0).max(7);
    let has_theorems =
        base.properties.statements().iter().any(|it| matches!(it.kind, Kind::EveryStep | Kind::WholeTerm));
    // The theorems in a user's files count as much as those of the roles, and an instance is their witness.
    let is_from_files = base.outline().is_some();
    let shown = |it: &'_ Witness| if is_from_files { it.term.clone() } else { it.explanation.reason.clone() };
    let mut out = format!("{DIM}{:width$}  {:26}  smallest witness{DIM:#}\n", "without", "breaks");
    for row in rows {
        let (lemmas, theorems): (Vec<&Witness>, Vec<&Witness>) =
            row.witnesses.iter().partition(|it| is_lemma(&it.cause));
        let mut lines: Vec<String> =
            theorems.iter().map(|it| format!("{BAD}{:26}{BAD:#}  {}", it.cause.property, it.term)).collect();
        if let Some(why) = &row.skipped {
            lines.push(format!("{DIM}{why}{DIM:#}"));
        } else if row.never_consulted {
            lines.push(format!(
                "{WARY}never consulted{WARY:#} in {} cases: the rule's code did not ask for it",
                count(row.cases)
            ));
        } else if theorems.is_empty() && (has_theorems && !is_from_files || lemmas.is_empty()) {
            lines.push(format!(
                "nothing found in {} cases{}",
                count(row.cases),
                if lemmas.is_empty() { "" } else { " against the theorems" }
            ));
        }
        // Where a theorem breaks, the lemmas behind it are no news.
        match theorems.is_empty() {
            true => lines.extend(lemmas.iter().map(|it| format!("{:26}  {}", it.cause.property, shown(it)))),
            false if lemmas.is_empty() => {}
            false => lines.push(format!(
                "{DIM}and {}{DIM:#}",
                lemmas.iter().map(|it| it.cause.property.as_str()).collect::<Vec<_>>().join(", ")
            )),
        }
        for (at, line) in lines.iter().enumerate() {
            let _ = writeln!(out, "{:width$}  {line}", if at == 0 { &row.dropped } else { "" });
        }
    }
    out
}
