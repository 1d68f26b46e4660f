//! `mutate`: "would a run have noticed my slip?"

mod page;
mod report;
mod trial;

use std::path::PathBuf;
use std::time::Duration;

use calculi::{hash_of, mix};
use clap::Args;

use super::switches::Switches;
use super::values::{Sampling, Threads, duration};
use super::variants::{Chosen, is_unreached, try_each};
use crate::campaign::Workers;
use crate::catalog::Catalog;
use crate::checking::{Setup, Slip};
use crate::console::{self, BOLD, counted};
use crate::error::{Error, Result, Status};
use crate::switches::Switch;
use crate::{paths, stop};
use report::Report;
use trial::{Budget, Outcome, Plan, Trial};

const DEFAULT_CASES: u64 = 2_000;

#[derive(Args)]
pub struct Mutate {
    /// The calculus: an Ott or theorems file, or the name of a shipped one
    calculus: String,
    /// Make slips only in this rule, or only in the premise RULE.N (repeatable)
    #[arg(long, value_name = "RULE")]
    only: Vec<String>,
    /// Try only so many of the slips, which the seed picks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,
    /// The most cases of each slip's run, and again of its comparison [default: 2000, or with --time no limit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// The most time of each slip's run, and again of its comparison, such as 1s
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time: Option<u64>,
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    threads: Threads,
    /// List every slip with what came of it, and not only the unnoticed
    #[arg(long, short)]
    verbose: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Also write a page with the outcomes, rule by rule
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    switches: Switches,
}

/// The slips in what is chosen, in force and reached.
fn slips(base: &Setup, only: &[String]) -> Result<Vec<Slip>> {
    let chosen = Chosen::new(base, only)?;
    let in_force = Switch::names(&Switch::omissions(base.book.rules_in_force()));
    let is_wanted = |place: &String| {
        chosen.has(place) && !is_unreached(base, place) && !base.target.without.contains(place)
    };
    Ok(base.definition.slips(&in_force.into_iter().filter(is_wanted).collect::<Vec<_>>()))
}

/// So many slips, in their order. Whether one is picked before another depends on those two and the seed alone.
fn sample(slips: Vec<Slip>, most: usize, seed: u64) -> Vec<Slip> {
    let mut slips: Vec<(usize, Slip)> = slips.into_iter().enumerate().collect();
    slips.sort_by_cached_key(|(_, slip)| mix(mix(seed, hash_of(&slip.place())), hash_of(&slip.edit.text)));
    slips.truncate(most);
    slips.sort_by_key(|&(position, _)| position);
    slips.into_iter().map(|(_, slip)| slip).collect()
}

/// Tries each slip. One may show that a property fails without it, and then all that broke that are tried again.
fn try_all(plan: &mut Plan, workers: &Workers, slips: &[Slip]) -> Vec<Option<Trial>> {
    let mut trials: Vec<Option<Trial>> = slips.iter().map(|_| None).collect();
    while !stop::is_cancelled() {
        let open: Vec<usize> = (0..slips.len()).filter(|&at| trials[at].is_none()).collect();
        if open.is_empty() {
            break;
        }
        let results = try_each(workers, &open, "slips", |&at| plan.try_slip(&slips[at]));
        for (at, result) in open.into_iter().zip(results) {
            match result {
                Ok(trial) => trials[at] = trial,
                Err(failure) => plan.set_aside(*failure),
            }
        }
        for trial in &mut trials {
            trial.take_if(
                |it| matches!(&it.outcome, Outcome::Breaks(broken) if plan.is_set_aside(&broken.property)),
            );
        }
    }
    trials
}

pub fn mutate(catalog: &Catalog, arguments: Mutate) -> Result<Status> {
    let base = arguments.switches.setup(catalog, &arguments.calculus, None)?;
    if base.outline().is_none() {
        let (program, name) = (base.program, base.definition.name());
        return Err(Error::input(format!("{name} is compiled in, so it has no text to make slips in")).help(
            format!(
                "`{program} ablate {}` drops each of its rules and side conditions",
                paths::as_argument(name)
            ),
        ));
    }
    let (all, seed) = (slips(&base, &arguments.only)?, arguments.sampling.pick_seed());
    let found = all.len();
    let slips = sample(all, arguments.sample.map_or(found, |most| most as usize), seed);
    stop::defer_signals();
    console::note(format_args!(
        "{BOLD}mutating{BOLD:#} {} in {}{} (seed {seed})",
        base.target,
        if slips.len() < found { format!("{} of ", slips.len()) } else { String::new() },
        counted(found as u64, "way")
    ));
    let budget = Budget {
        cases: arguments.cases.or(arguments.time.is_none().then_some(DEFAULT_CASES)),
        time: arguments.time.map(Duration::from_millis),
    };
    let mut plan = Plan::new(&base, seed, arguments.sampling.size, budget);
    let trials = try_all(&mut plan, &Workers::new(arguments.threads.jobs), &slips);
    let rows: Vec<_> = slips.iter().zip(trials).filter_map(|(slip, trial)| Some((slip, trial?))).collect();
    for (slip, accident) in rows.iter().filter_map(|(slip, trial)| Some((slip, trial.run.accident.as_ref()?)))
    {
        let (place, line) = (slip.place(), report::described(slip));
        console::warn(format_args!("a bug in mergefuzz, and no break: {accident}\n  in {place}:  {line}"));
    }
    let verdict = match stop::signal() {
        Some(signal) => Status::Signal(signal),
        None if rows.iter().any(|(_, trial)| trial.run.cases + trial.compared > 0) => Status::Held,
        None => Status::NoVerdict,
    };
    let report = Report { plan: &plan, found, untried: slips.len() - rows.len(), rows };
    let text = if arguments.json { report.document() } else { report.text(arguments.verbose) };
    let status = console::conclude(text, verdict);
    if let Some(file) = &arguments.html {
        std::fs::write(file, page::render(&report)).map_err(|error| Error::unwritable(file, error))?;
    }
    status
}
