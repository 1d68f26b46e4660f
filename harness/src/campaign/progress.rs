//! What a campaign says while it runs.

use calculi::text::clipped;

use super::runner::DEFAULT_TIME;
use super::{Budget, Campaign, Group};
use crate::checking::Shrinking;
use crate::console::{self, BAD, BOLD, WARY, count};
use crate::meter::Meter;
use crate::switches::Target;

pub struct Progress(Meter);

impl Progress {
    pub fn new(campaign: &Campaign) -> Progress {
        let settings = &campaign.settings;
        let targets: Vec<String> = campaign.searches.iter().map(|search| search.target.to_string()).collect();
        let shard =
            if settings.shard.count > 1 { format!(", shard {}", settings.shard) } else { String::new() };
        let verb = if campaign.elapsed > 0.0 { "resuming" } else { "testing" };
        console::note(format_args!(
            "{BOLD}{verb}{BOLD:#} {} (seed {}, {}{shard})",
            targets.join(", "),
            settings.seed,
            settings.budget
        ));
        Progress(Meter::start())
    }

    pub fn update(&self, campaign: &Campaign) {
        let searches = &campaign.searches;
        let budget = campaign.settings.budget;
        let time = if budget == Budget::Default { Some(DEFAULT_TIME) } else { budget.time() };
        let done =
            searches.iter().filter_map(|search| Some(search.done as f64 / search.units?.max(1) as f64));
        let share = time.map_or(0.0, |time| campaign.elapsed / time.as_secs_f64());
        let share = share.max(done.sum::<f64>() / searches.len() as f64);
        let cases: u64 = searches.iter().map(|search| search.tally.cases).sum();
        let failures: u64 = searches.iter().flat_map(|search| &search.groups).map(|group| group.hits).sum();
        self.0.show(share, || {
            format!("{:.0} s  {} cases  {} failures", campaign.elapsed, count(cases), count(failures))
        });
    }

    /// Tells of a hit that will take a while to confirm and shrink.
    pub fn announce_hit(&self, target: &Target, group: &Group) {
        let witness = &group.witness;
        self.0.suspend(|| {
            console::note(format_args!(
                "{WARY}hit{WARY:#} {} {} at case {}, size {}; confirming and shrinking it\n  {}",
                target.calculus,
                witness.cause.property,
                group.case,
                witness.size,
                clipped(&witness.explanation.reason, 200)
            ));
        });
    }

    /// Takes the bar off the screen during work that writes its own lines.
    pub fn suspend<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.suspend(work)
    }

    /// Tells of a finding at once, with enough to reproduce it from the log alone.
    pub fn announce(&self, program: &str, target: &Target, group: &Group) {
        let witness = &group.witness;
        self.0.suspend(|| {
            console::note(format_args!(
                "{BAD}{}{BAD:#} {} {}: {BOLD}{}{BOLD:#}\n  {}\n  {}",
                match witness.shrinking {
                    _ if group.known => "known",
                    Shrinking::NotRepeatable => "not repeatable:",
                    _ => "found",
                },
                target.calculus,
                witness.cause.property,
                witness.values().unwrap_or(&witness.term),
                witness.explanation.reason,
                witness.command(program, target),
            ));
        });
    }
}
