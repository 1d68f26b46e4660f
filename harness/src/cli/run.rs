//! `run`: campaigns.

use std::path::{Path, PathBuf};

use clap::Args;

use super::check::Handling;
use super::out::{DEFAULT_OUT, open_folder, start_in};
use super::switches::Switches;
use super::values::{DEFAULT_SIZE, Threads, duration, exhaustive_parser, size_parser};
use crate::campaign::{self, Budget, Campaign, Known, Search, Settings, Shard, Workers};
use crate::catalog::Catalog;
use crate::checking::Setup;
use crate::error::{Error, Result, Status};
use crate::report::text::Verbosity;
use crate::store::{FINDINGS, Folder, FolderWriter};
use crate::{console, paths, stop};

const SIZE_IN_DIFF: u32 = 80;

#[derive(Args)]
#[command(next_help_heading = "Campaign")]
pub struct Plan {
    /// Run this many cases of each calculus, over all shards. With --time, whichever ends first
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Run this long in all, like 90s or 8h [default: 20s; in run, or until 3s pass after the last new finding]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    time: Option<u64>,
    /// Run every closed well-typed term up to this size
    #[arg(long, value_name = "SIZE", conflicts_with_all = ["cases", "time"], value_parser = exhaustive_parser())]
    exhaustive: Option<u32>,
    /// The seed of the cases [default: a fresh one; with --shard, 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    threads: Threads,
    /// The largest size of a generated term [default: 200; in diff, 80]
    #[arg(long, value_name = "N", value_parser = size_parser())]
    size: Option<u32>,
    /// Stop at the first new counterexample
    #[arg(long)]
    fail_fast: bool,
    /// The folder for findings, the checkpoint and reports [default: mergefuzz-out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Go on with the campaign in that folder, if it has one. Settings left out are taken from it
    #[arg(long)]
    resume: bool,
    /// Run only share I of N, counting from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Count the open findings in this folder as known, so that only new ones fail (repeatable)
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Show each property of each calculus, also where there are several
    #[arg(long, short)]
    verbose: bool,
    /// Print one JSON document
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Run {
    /// The calculi, by name or as Ott or theorems files [default: all that should hold, or those that have the given faults or rules]
    #[arg(value_name = "CALCULUS")]
    calculi: Vec<String>,
    /// Stay, and on each save of the files recheck the last findings and search again
    #[arg(long, conflicts_with_all = ["resume", "shard"])]
    watch: bool,
    #[command(flatten)]
    plan: Plan,
    #[command(flatten)]
    switches: Switches,
}

pub fn run(catalog: &Catalog, Run { calculi, watch, mut plan, switches }: Run) -> Result<Status> {
    if watch {
        let findings = plan.out.get_or_insert_with(|| DEFAULT_OUT.into()).join(FINDINGS);
        let load = || switches.setups(catalog, &calculi);
        return super::watch::watch(catalog, &findings, load, |setups| plan.carry_out(catalog, setups, true));
    }
    let named = !calculi.is_empty() || switches != Switches::default();
    let mut setups = switches.setups(catalog, &calculi)?;
    if plan.exhaustive.is_some() && calculi.is_empty() && setups.iter().any(Setup::enumerates_by_default) {
        setups.retain(Setup::enumerates_by_default);
    }
    plan.carry_out(catalog, setups, named)
}

/// A file is the same calculus however its path is spelt.
fn spell_paths_as(setups: &[Setup], stored: &mut Campaign) {
    for calculus in stored.searches.iter_mut().map(|search| &mut search.target.calculus) {
        let mut given = setups.iter().map(|setup| &setup.target.calculus);
        given.find(|given| paths::same_calculus(given, calculus)).inspect(|given| calculus.clone_from(given));
    }
}

/// Counts under other rules say nothing of these.
fn check_same_rules(stored: &Campaign, setups: &[Setup], folder: &Path) -> Result<()> {
    let has_changed = |(search, setup): &(&Search, &Setup)| {
        search.rules_hash() != setup.outline().map(|outline| outline.hash.as_str())
    };
    stored.searches.iter().zip(setups).find(has_changed).map_or(Ok(()), |(search, _)| {
        let (folder, calculus) = (folder.display(), &search.target.calculus);
        Err(Error::input(format!(
            "cannot resume {folder}: the rules of {calculus} have changed since it ran"
        ))
        .help("leave out --resume to start anew, which keeps its findings. The rules also change if this release runs a production that an earlier one left out"))
    })
}

/// Warns of each flag that was given.
fn warn_of(flags: &[(bool, &str)], circumstance: &str) {
    for (_, flag) in flags.iter().filter(|flag| flag.0) {
        console::warn(format_args!("{flag} has no effect {circumstance}"));
    }
}

impl Plan {
    /// The settings of a comparison of two versions, which keeps no folder.
    pub fn for_versions(&self) -> Settings {
        let unused = [
            (self.out.is_some(), "--out"),
            (self.resume, "--resume"),
            (self.shard.is_some(), "--shard"),
            (!self.known.is_empty(), "--known"),
            (self.threads.jobs > Some(1), "--jobs"),
        ];
        warn_of(&unused, "beside --with");
        self.new_settings(SIZE_IN_DIFF)
    }

    /// How to handle given terms instead. It warns of each flag that is only for generated ones.
    pub fn for_given_terms(self, jobs: Option<usize>) -> Handling {
        let unused = [
            (self.cases.is_some(), "--cases"),
            (self.time.is_some(), "--time"),
            (self.exhaustive.is_some(), "--exhaustive"),
            (self.seed.is_some(), "--seed"),
            (self.size.is_some(), "--size"),
            (self.fail_fast, "--fail-fast"),
            (self.resume, "--resume"),
            (self.shard.is_some(), "--shard"),
        ];
        warn_of(&unused, "on given terms");
        Handling {
            out: self.out,
            known: self.known,
            json: self.json,
            jobs: jobs.or(self.threads.jobs).unwrap_or(1),
            shrink: None,
        }
    }

    fn budget(&self) -> Option<Budget> {
        (self.cases.zip(self.time).map(|(cases, millis)| Budget::CasesOrTime(cases, millis)))
            .or(self.cases.map(Budget::Cases))
            .or(self.time.map(Budget::Time))
            .or(self.exhaustive.map(Budget::Exhaustive))
    }

    /// The settings that were given, with the rest from `defaults`.
    fn settings(&self, defaults: &Settings) -> Settings {
        Settings {
            seed: self.seed.unwrap_or(defaults.seed),
            budget: self.budget().unwrap_or(defaults.budget),
            size: self.size.unwrap_or(defaults.size),
            shard: self.shard.unwrap_or(defaults.shard),
            fail_fast: self.fail_fast || defaults.fail_fast,
        }
    }

    fn new_settings(&self, size: u32) -> Settings {
        self.settings(&Settings {
            // Shards must agree on a seed with nobody to tell them one.
            seed: if self.shard.is_some() || self.exhaustive.is_some() { 0 } else { super::fresh_seed() },
            budget: Budget::Default,
            size,
            shard: Shard::WHOLE,
            fail_fast: false,
        })
    }

    fn new_campaign(&self, setups: &[Setup]) -> Result<Campaign> {
        let settings = self.new_settings(if setups[0].peer.is_some() { SIZE_IN_DIFF } else { DEFAULT_SIZE });
        let search = |setup: &Setup| {
            let units = match settings.budget {
                Budget::Exhaustive(size) => Some(setup.exhaustive_units(size)?),
                budget => budget.cases(),
            };
            Ok(Search::new(setup, units.map(|units| settings.shard.share_of(units))))
        };
        let searches = setups.iter().map(search).collect::<Result<_>>()?;
        Ok(Campaign::new(settings, searches))
    }

    /// Refuses to resume with other settings. `setups` are those that were asked for, if any were.
    fn check_same(&self, stored: &Campaign, setups: Option<&[Setup]>, folder: &Path) -> Result<()> {
        let describe = |settings: &Settings| {
            let Settings { seed, budget, size, shard, fail_fast } = settings;
            let fail_fast = if *fail_fast { "--fail-fast" } else { "no --fail-fast" };
            [
                format!("--seed {seed}"),
                budget.to_string(),
                format!("--size {size}"),
                format!("--shard {shard}"),
                fail_fast.to_owned(),
            ]
        };
        let before: Vec<String> = stored.searches.iter().map(|search| search.target.to_string()).collect();
        let now =
            setups.map(|setups| setups.iter().map(|setup| setup.target.to_string()).collect::<Vec<_>>());
        let targets = now.map(|now| (before.join(", "), now.join(", ")));
        let pairs = describe(&stored.settings)
            .into_iter()
            .zip(describe(&self.settings(&stored.settings)))
            .chain(targets);
        let differences: Vec<String> = pairs
            .filter(|(before, now)| before != now)
            .map(|(before, now)| format!("it ran with `{before}`, not `{now}`"))
            .collect();
        match differences.is_empty() {
            true => Ok(()),
            false => {
                Err(Error::input(format!("cannot resume {}: {}", folder.display(), differences.join("; ")))
                    .help("leave the settings out to take them from the folder, or use another --out"))
            }
        }
    }

    /// `named` says whether the setups were asked for, or are only the default.
    pub fn carry_out(&self, catalog: &Catalog, mut setups: Vec<Setup>, named: bool) -> Result<Status> {
        stop::defer_signals();
        let fresh = self.new_campaign(&setups)?;
        let folder = open_folder(self.out.as_deref().or(self.resume.then_some(Path::new(DEFAULT_OUT))))?;
        let path = folder.as_ref().map(|folder| folder.path.clone()).unwrap_or_default();
        let mut stored = if self.resume && folder.is_ok() { Folder::checkpoint(&path)? } else { None };
        if let Some(stored) = &mut stored {
            spell_paths_as(&setups, stored);
            self.check_same(stored, named.then_some(&setups), &path)?;
            setups = stored
                .searches
                .iter()
                .map(|search| catalog.setup(search.target.clone()))
                .collect::<Result<_>>()?;
            check_same_rules(stored, &setups, &path)?;
        }
        let resumes = stored.is_some();
        let mut campaign = stored.unwrap_or(fresh);
        if !self.known.is_empty() {
            campaign.known =
                self.known.iter().map(|folder| folder.to_string_lossy().into_owned().into()).collect();
        }
        setups.iter().try_for_each(Setup::connect)?;
        let known = Known::read(&campaign.known, &setups)?;
        let is_one_process =
            setups[0].target.against.as_ref().is_some_and(|against| against.template.is_none());
        let workers = Workers::new(if is_one_process { Some(1) } else { self.threads.jobs });
        let mut writer = if resumes {
            let mut writer = FolderWriter::new(catalog.program, folder.map(Some));
            writer.adopt(&campaign);
            writer
        } else {
            start_in(catalog, folder, &mut campaign)
        };
        writer.save(&campaign);
        let ran = campaign::run(&mut campaign, &setups, &workers, &known, &mut |campaign| {
            drop(writer.save(campaign))
        });
        let report = writer.save(&campaign);
        // The watched files have changed, and a report on the old ones would only be in the way.
        if stop::is_cancelled() && stop::signal().is_none() {
            return writer.finish(&report).map(|()| report.status());
        }
        let status = super::deliver(&report, writer, self.json, Verbosity::of_campaign(self.verbose))?;
        console::note(format_args!("report: {}", path.join("report.html").display()));
        match (status, stop::signal()) {
            (Status::Counterexample, _) => {
                ran.err().iter().for_each(console::complain);
                Ok(status)
            }
            (_, Some(signal)) if !campaign.finished => Ok(Status::Signal(signal)),
            _ => ran.map(|()| status),
        }
    }
}
