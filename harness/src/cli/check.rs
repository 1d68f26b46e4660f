//! `check` and `shrink`: the properties on given terms.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use clap::Args;

use super::out::{open_folder, start_in};
use super::switches::Switches;
use super::terms::{self, Complaints, Terms};
use super::values::{DEFAULT_SIZE, jobs_parser};
use crate::campaign::{Budget, Campaign, Counts, Group, Known, Search, Settings, Shard, Tally, Workers};
use crate::catalog::Catalog;
use crate::checking::{Setup, ShrinkOptions, Tester};
use crate::console;
use crate::error::{Result, Status};
use crate::input::TermText;
use crate::meter::Meter;
use crate::report::text;
use crate::store::FolderWriter;

/// Going back and forth between parser and checker after each term costs a tenth in cold caches.
const PARSED_TOGETHER: usize = 12;

#[derive(Args)]
pub struct Check {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// Also keep the findings and reports in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Count the open findings in this folder as known, so that only new ones fail (repeatable)
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    /// Threads
    #[arg(long, short, value_name = "N", default_value = "1", value_parser = jobs_parser())]
    jobs: usize,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    switches: Switches,
}

#[derive(Args)]
pub struct Shrink {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// The folder for the finding [default: mergefuzz-out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The most candidates to run [default: 50000]
    #[arg(long, value_name = "N")]
    budget: Option<u32>,
    /// Keep the rules of the failing step as well as the property
    #[arg(long)]
    same_rules: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    switches: Switches,
}

pub struct Handling {
    pub out: Option<PathBuf>,
    pub known: Vec<PathBuf>,
    pub json: bool,
    pub jobs: usize,
    pub shrink: Option<ShrinkOptions>,
}

pub fn check(
    catalog: &Catalog,
    Check { calculus, out, known, jobs, json, terms, switches }: Check,
) -> Result<Status> {
    given(
        catalog,
        &switches.setup(catalog, &calculus, None)?,
        &terms,
        Handling { out, known, json, jobs, shrink: None },
    )
}

pub fn shrink(
    catalog: &Catalog,
    Shrink { calculus, out, budget, same_rules, json, terms, switches }: Shrink,
) -> Result<Status> {
    let shrink = Some(ShrinkOptions { keeps_origin: same_rules, budget });
    given(
        catalog,
        &switches.setup(catalog, &calculus, None)?,
        &terms,
        Handling { out, known: Vec::new(), json, jobs: 1, shrink },
    )
}

/// What came of some of the given terms. Terms are named by their index.
#[derive(Default)]
struct Share {
    tally: Tally,
    checking: Duration,
    groups: Vec<Group>,
    errors: Vec<(usize, calculi::SyntaxError)>,
    ill_typed: Vec<usize>,
}

fn check_share(
    setup: &Setup,
    tester: &dyn Tester,
    texts: &[TermText],
    indices: std::ops::Range<usize>,
    shrink: Option<ShrinkOptions>,
    advance: &dyn Fn(usize),
) -> Share {
    let (mut share, mut counts, mut failed) =
        (Share::default(), Counts::new(&Tally::default(), setup, tester.judge()), Vec::new());
    for first in indices.clone().step_by(PARSED_TOGETHER) {
        let some: Vec<&str> =
            texts[first..indices.end].iter().take(PARSED_TOGETHER).map(TermText::text).collect();
        let checked = tester.check(&some, &mut |case| {
            let index = first + case.number as usize;
            counts.record(&case, tester.judge());
            share.ill_typed.extend(case.verdicts.is_none().then_some(index));
            let forms = case.request.as_ref().map(|request| request.has.to_phrases());
            let text = if case.causes.is_empty() { String::new() } else { case.failing_text() };
            // `shrink` makes one finding of a term: of the first property that it breaks.
            let causes = case.causes.into_iter().take(if shrink.is_some() { 1 } else { usize::MAX });
            failed.extend(
                causes.map(|cause| (index, text.clone(), forms.clone(), cause, share.checking.as_secs_f64())),
            );
        });
        advance(some.len());
        share.checking += checked.took;
        share.errors.extend(checked.errors.into_iter().map(|(index, error)| (first + index, error)));
    }
    share.tally = counts.finish(setup, tester.judge());
    for (index, text, forms, cause, seconds) in failed {
        let mut witness = tester.witness(&text, &cause, shrink);
        if let Some(forms) = forms {
            witness = tester.investigate(&witness, &cause, None);
            // It is not shrunk, so it may need anything that its term has.
            witness.cause.needs = forms;
        }
        let place = Some(texts[index].place());
        share.groups.push(Group { place, ..Group::new(cause, index as u64, seconds, witness) });
    }
    share
}

pub fn given(catalog: &Catalog, setup: &Setup, terms: &Terms, handling: Handling) -> Result<Status> {
    let documents = terms.read(setup)?;
    let texts = terms::split(setup, &documents)?;
    setup.connect()?;
    let known = Known::read(&handling.known, std::slice::from_ref(setup))?;
    let length = texts.len().div_ceil(handling.jobs);
    let (meter, done) = (Meter::start(), AtomicUsize::new(0));
    let advance = |more: usize| {
        let done = done.fetch_add(more, Relaxed) + more;
        let line =
            || format!("{} of {} terms", console::count(done as u64), console::count(texts.len() as u64));
        meter.show(done as f64 / texts.len() as f64, line);
    };
    let shares = Workers::new(Some(handling.jobs)).map(
        texts.len().div_ceil(length),
        || setup.tester(),
        |tester, share| {
            check_share(
                setup,
                &**tester,
                &texts,
                share * length..texts.len().min((share + 1) * length),
                handling.shrink,
                &advance,
            )
        },
    );
    drop(meter);
    let (mut search, mut complaints, mut ill_typed) =
        (Search::new(setup, Some(0)), Complaints::default(), Vec::new());
    for share in shares {
        search.tally.absorb(&share.tally);
        search.seconds += share.checking.as_secs_f64();
        search.groups.extend(share.groups);
        share.errors.iter().for_each(|(index, error)| complaints.add(|| texts[*index].locate(error)));
        ill_typed.extend(share.ill_typed);
    }
    search.find_suspects(setup);
    search.groups.iter_mut().for_each(|group| group.known = known.has(0, setup, &group.witness.cause));
    for given in ill_typed.iter().take(20).map(|&index| &texts[index]) {
        let reason = setup.tester().why_not_checked(given.text());
        console::warn(format_args!("{}: not checked, for {reason}", given.place()));
    }
    if search.tally.cases == 0 && ill_typed.is_empty() {
        return Ok(complaints.or(Status::NoVerdict));
    }
    let keeps = handling.out.is_some() || handling.shrink.is_some() && !search.groups.is_empty();
    let settings = Settings {
        seed: 0,
        budget: Budget::Given,
        size: DEFAULT_SIZE,
        shard: Shard::WHOLE,
        fail_fast: false,
    };
    let mut campaign = Campaign { finished: true, ..Campaign::new(settings, vec![search]) };
    let mut writer = match keeps {
        true => start_in(catalog, open_folder(handling.out.as_deref())?, &mut campaign),
        false => FolderWriter::new(catalog.program, Ok(None)),
    };
    let verbosity = if handling.shrink.is_some() { text::Verbosity::None } else { text::Verbosity::Full };
    let status = super::deliver(&writer.save(&campaign), writer, handling.json, verbosity)?;
    setup.check_can_go_on().map(|()| complaints.or(status))
}
