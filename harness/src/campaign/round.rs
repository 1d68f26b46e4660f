//! One round of a search: a stretch of units, in batches, on all threads.
//!
//! A batch stops early at a new cause of failure, a deadline or a signal. Only the unbroken run of units
//! from the start of the round is counted, so a campaign is always some prefix of the same row of cases.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::grouping::group_of;
use super::{Counts, Search, Settings, Tally, Workers};
use crate::checking::{Cause, Setup, Source, Tester};
use crate::peer::Forms;
use crate::properties::Detail;
use crate::stop;

/// Past this many causes in one calculus, failures are only counted. It bounds the disk and the log.
const MOST_CAUSES: usize = 200;

/// Long enough that waiting for the last batch costs little, and short enough to stop or save at once.
const ROUND: Duration = Duration::from_millis(150);

/// The first failure of a new cause.
pub struct Hit {
    pub cause: Cause,
    pub case: u64,
    pub seconds: f64,
    pub term: String,
    /// In `diff`, all that the term has.
    pub forms: Option<Forms>,
    pub hits: u64,
}

struct Batch {
    done: u64,
    tally: Tally,
    /// Further hits of the search's groups.
    repeats: Vec<u64>,
    new: Vec<Hit>,
}

/// How much a round takes on. It grows from little, to find shallow faults at once.
pub struct Pace {
    batches: usize,
    length: u64,
}

impl Pace {
    pub fn new(settings: &Settings, setup: &Setup, workers: &Workers) -> Pace {
        let is_slow = matches!(settings.source(), Source::Exhaustive(_)) || setup.peer.is_some();
        match workers.jobs() {
            jobs if is_slow => Pace { batches: jobs, length: 1 },
            1 => Pace { batches: 1, length: 128 },
            jobs => Pace { batches: 8 * jobs, length: 16 },
        }
    }

    fn adjust(&mut self, took: Duration, workers: &Workers) {
        // While the last batch ends the other threads idle, so a round of few batches is cut finer.
        let has_few = self.batches < 32 * workers.jobs();
        if took >= ROUND && has_few && self.length > 1 && workers.jobs() > 1 {
            let finer = if took > 2 * ROUND { 4 } else { 2 };
            (self.batches, self.length) = (2 * self.batches, self.length.div_ceil(finer));
        } else if took > 2 * ROUND {
            self.length = self.length.div_ceil(2);
        } else if took < ROUND && has_few {
            self.batches *= 2;
        } else if took < ROUND {
            self.length = (self.length + self.length.div_ceil(2)).min(1 << 20);
        }
    }
}

pub struct Round<'a> {
    pub setup: &'a Setup,
    pub settings: &'a Settings,
    pub deadline: Option<Instant>,
}

impl Round<'_> {
    /// Advances the search, and gives the hits that belong to none of its groups.
    pub fn play(&self, search: &mut Search, pace: &mut Pace, workers: &Workers) -> Vec<Hit> {
        let left = search.units.map_or(u64::MAX, |units| units - search.done);
        let units = left.min(pace.batches as u64 * pace.length);
        // The clock starts once a thread has its tester.
        let (started, cut) = (LazyLock::new(Instant::now), AtomicUsize::new(usize::MAX));
        let length = |index: usize| pace.length.min(units - index as u64 * pace.length);
        let batches = workers.map(
            units.div_ceil(pace.length) as usize,
            || self.setup.tester(),
            |tester, index| {
                let (started, first) = (*started, search.done + index as u64 * pace.length);
                let goes_on = || {
                    index <= cut.load(Relaxed)
                        && self.deadline.is_none_or(|deadline| Instant::now() < deadline)
                };
                let batch = goes_on()
                    .then(|| self.batch(&**tester, search, first..first + length(index), started, &goes_on))
                    .flatten();
                if batch.as_ref().is_none_or(|batch| !batch.new.is_empty()) {
                    cut.fetch_min(index, Relaxed);
                }
                batch
            },
        );
        let mut new = Vec::new();
        for (index, batch) in batches.into_iter().map_while(|batch| batch).enumerate() {
            search.done += batch.done;
            search.tally.absorb(&batch.tally);
            search.groups.iter_mut().zip(batch.repeats).for_each(|(group, hits)| group.hits += hits);
            new = batch.new;
            if batch.done < length(index) || !new.is_empty() {
                break;
            }
        }
        search.seconds += started.elapsed().as_secs_f64();
        if new.is_empty() {
            pace.adjust(started.elapsed(), workers);
        }
        new
    }

    /// `None` after a signal or the loss of the other program, so that a resumed run counts it exactly.
    fn batch(
        &self,
        tester: &dyn Tester,
        search: &Search,
        units: std::ops::Range<u64>,
        started: Instant,
        goes_on: &dyn Fn() -> bool,
    ) -> Option<Batch> {
        let mut counts = Counts::new(&search.tally, self.setup, tester.judge());
        let (mut done, mut repeats, mut new) = (0, vec![0; search.groups.len()], Vec::<Hit>::new());
        let is_slow = self.setup.peer.is_some() || self.setup.node.is_some();
        let mut is_cut_short = false;
        for nth in units {
            tester.search(
                self.settings.source(),
                self.settings.shard.unit(nth),
                Detail::Cause,
                &mut |case| {
                    is_cut_short |= case.verdicts.is_some_and(|verdicts| verdicts.is_cut_short);
                    // The search for the step to blame was cut short too, so it would look like a further bug.
                    is_cut_short |= case.request.is_some() && stop::is_due() && !search.groups.is_empty();
                    if is_cut_short {
                        return;
                    }
                    counts.record(&case, tester.judge());
                    for cause in case.causes.iter().cloned() {
                        if let Some(group) = group_of(&search.groups, &cause, &case) {
                            repeats[group] += 1;
                        } else if let Some(hit) = new.iter_mut().find(|hit| hit.cause == cause) {
                            hit.hits += 1;
                        } else if search.groups.len() + new.len() < MOST_CAUSES {
                            let seconds = search.seconds
                                + case.failed_at.map_or(0.0, |at| (at - started).as_secs_f64());
                            new.push(Hit {
                                cause,
                                case: case.number,
                                seconds,
                                term: case.failing_text(),
                                forms: case.request.as_ref().map(|request| request.has.clone()),
                                hits: 1,
                            });
                        }
                    }
                },
            );
            done += u64::from(!is_cut_short);
            if stop::is_cancelled() || self.setup.check_can_go_on().is_err() {
                return None;
            }
            if is_cut_short || !new.is_empty() || (is_slow || done % 16 == 0) && !goes_on() {
                break;
            }
        }
        Some(Batch { done, tally: counts.finish(self.setup, tester.judge()), repeats, new })
    }
}
