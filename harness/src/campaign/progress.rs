//! Progress on standard error: a bar on a terminal, and plain lines in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::runner::DEFAULT_TIME;
use super::{Budget, Campaign, Group};
use crate::console::{self, BAD, BOLD, count};
use crate::switches::Target;

const TICKS: f64 = 1_000.0;

pub struct Progress {
    bar: ProgressBar,
    last_line: Instant,
    /// It doubles up to a minute, so that a night's log stays short.
    between_lines: Duration,
}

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
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is well formed");
        let bar = ProgressBar::new(TICKS as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        Progress { bar, last_line: Instant::now(), between_lines: Duration::from_secs(2) }
    }

    pub fn update(&mut self, campaign: &Campaign) {
        let searches = &campaign.searches;
        let share = match campaign.settings.budget {
            Budget::Time(millis) => campaign.elapsed * 1e3 / millis as f64,
            Budget::Default => campaign.elapsed / DEFAULT_TIME.as_secs_f64(),
            _ => {
                searches
                    .iter()
                    .map(|search| search.done as f64 / search.units.unwrap_or(1).max(1) as f64)
                    .sum::<f64>()
                    / searches.len() as f64
            }
        };
        let cases: u64 = searches.iter().map(|search| search.tally.cases).sum();
        let failures: u64 = searches.iter().flat_map(|search| &search.groups).map(|group| group.hits).sum();
        let line = format!(
            "{:3.0}%  {:.0} s  {} cases  {} failures",
            100.0 * share.min(1.0),
            campaign.elapsed,
            count(cases),
            count(failures)
        );
        if !self.bar.is_hidden() {
            self.bar.set_position((TICKS * share) as u64);
            self.bar.set_message(line);
        } else if self.last_line.elapsed() >= self.between_lines {
            console::note(line);
            (self.last_line, self.between_lines) =
                (Instant::now(), (2 * self.between_lines).min(Duration::from_secs(60)));
        }
    }

    /// Tells of a finding at once, with enough to reproduce it from the log alone.
    pub fn announce(&self, program: &str, target: &Target, group: &Group) {
        let witness = &group.witness;
        self.bar.suspend(|| {
            console::note(format_args!(
                "{BAD}{}{BAD:#} {} {}: {BOLD}{}{BOLD:#}\n  {}\n  {}",
                if group.known { "known" } else { "found" },
                target.calculus,
                witness.cause.property,
                witness.term,
                witness.explanation.reason,
                witness.command(program, target),
            ));
        });
    }
}
