//! The loop of a campaign: play a round, keep and shrink what it hit, save.

use std::time::{Duration, Instant};

use super::progress::Progress;
use super::round::{Hit, Pace, Round};
use super::{Budget, Campaign, Group, Known, Workers, grouping};
use crate::checking::{Setup, ShrinkOptions, Shrinking};
use crate::error::Result;
use crate::stop;

/// The default budget, and how long it goes on without a new cause once there is one.
pub const DEFAULT_TIME: Duration = Duration::from_secs(20);
pub const DEFAULT_TIME_AFTER_FINDING: Duration = Duration::from_secs(3);

/// How long our own shrinking may go on once the time for searching is over. With the default budget no time was
/// asked for, so a finding is worth the wait, even through another program.
const SHRINKING_OVERTIME: Duration = Duration::from_secs(1);
const DEFAULT_SHRINKING_OVERTIME: Duration = Duration::from_secs(40);

const CHECKPOINT_EVERY: Duration = Duration::from_secs(2);

/// Runs a campaign until it is finished or a signal comes. `setups` go with its searches.
///
/// An error means that another program was lost; the campaign holds what was done until then.
pub fn run(
    campaign: &mut Campaign,
    setups: &[Setup],
    workers: &Workers,
    known: &Known,
    save: &mut dyn FnMut(&Campaign),
) -> Result<()> {
    let progress = Progress::new(campaign);
    let (started, elapsed_before) = (Instant::now(), campaign.elapsed);
    let result = Runner { campaign, setups, workers, known, save, progress, started, elapsed_before }.run();
    stop::set_deadline(None);
    result
}

struct Runner<'a> {
    campaign: &'a mut Campaign,
    setups: &'a [Setup],
    workers: &'a Workers,
    known: &'a Known,
    save: &'a mut dyn FnMut(&Campaign),
    progress: Progress,
    started: Instant,
    /// The seconds that the campaign had run before it was resumed.
    elapsed_before: f64,
}

impl Runner<'_> {
    fn run(&mut self) -> Result<()> {
        let budget = self.campaign.settings.budget;
        let has_peer = self.setups.iter().any(|setup| setup.peer.is_some());
        let (limit, overtime) = match budget {
            Budget::Default => (Some(DEFAULT_TIME), DEFAULT_SHRINKING_OVERTIME),
            _ if has_peer => (budget.time(), Duration::ZERO),
            _ => (budget.time(), SHRINKING_OVERTIME),
        };
        let spent = Duration::try_from_secs_f64(self.elapsed_before).unwrap_or_default();
        let end = limit.and_then(|limit| self.started.checked_add(limit.saturating_sub(spent)));
        let end_of_shrinking = end.and_then(|end| end.checked_add(overtime));
        let mut paces: Vec<Pace> =
            self.setups.iter().map(|setup| Pace::new(&self.campaign.settings, setup, self.workers)).collect();
        let (mut deadline, mut saved) = (end, self.started);
        loop {
            stop::set_deadline(end_of_shrinking);
            // Another program gets the whole time: its first finding is often only a form that it lacks.
            if self.shrink_waiting() && budget == Budget::Default && !has_peer {
                deadline = end.min(Some(Instant::now() + DEFAULT_TIME_AFTER_FINDING));
            }
            self.note_the_time();
            self.setups.iter().try_for_each(Setup::check_can_go_on)?;
            if stop::is_cancelled() {
                return Ok(());
            }
            let Some(at) = self.next_search(deadline) else {
                if !std::mem::replace(&mut self.campaign.finished, true) {
                    for (search, setup) in self.campaign.searches.iter_mut().zip(self.setups) {
                        search.find_culprits(setup, self.campaign.settings.shard);
                        search.find_suspects(setup);
                    }
                }
                return Ok(());
            };
            stop::set_deadline(deadline);
            let round = Round { setup: &self.setups[at], settings: &self.campaign.settings, deadline };
            let hits = round.play(&mut self.campaign.searches[at], &mut paces[at], self.workers);
            stop::set_deadline(end_of_shrinking);
            if !hits.is_empty() || saved.elapsed() >= CHECKPOINT_EVERY {
                self.add_groups(at, hits);
                self.note_the_time();
                (self.save)(self.campaign);
                saved = Instant::now();
            }
            self.progress.update(self.campaign);
        }
    }

    fn note_the_time(&mut self) {
        self.campaign.elapsed = self.elapsed_before + self.started.elapsed().as_secs_f64();
    }

    /// With a limit on time, the calculi take turns. Otherwise each runs to its end.
    fn next_search(&self, deadline: Option<Instant>) -> Option<usize> {
        let campaign = &*self.campaign;
        let has_news = campaign.searches.iter().flat_map(|search| &search.groups).any(|group| !group.known);
        if campaign.finished
            || campaign.settings.fail_fast && has_news
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return None;
        }
        let mut open = campaign.searches.iter().enumerate().filter(|(_, search)| !search.is_done());
        let next = if deadline.is_some() {
            open.min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds))
        } else {
            open.next()
        };
        next.map(|(at, _)| at)
    }

    fn add_groups(&mut self, at: usize, hits: Vec<Hit>) {
        let (setup, search, mut stops) = (&self.setups[at], &mut self.campaign.searches[at], false);
        for hit in hits {
            // One case can break several properties; --fail-fast wants only the first that is news.
            let known = self.known.has(at, setup, &hit.cause);
            if !known && std::mem::replace(&mut stops, self.campaign.settings.fail_fast) {
                continue;
            }
            let mut witness = setup.tester().witness(&hit.term, &hit.cause, None);
            // Until it is shrunk, a failure of another program may need anything that its term has.
            hit.forms.iter().for_each(|forms| witness.cause.needs = forms.to_phrases());
            let is_first = search.groups.iter().all(|group| group.cause != hit.cause);
            let group =
                Group { hits: hit.hits, known, ..Group::new(hit.cause, hit.case, hit.seconds, witness) };
            if setup.peer.is_some() && is_first {
                self.progress.announce_hit(&search.target, &group);
            }
            search.groups.push(group);
        }
    }

    /// Shrinks the groups that wait for it, and tells of those that are news. `true` if any waited.
    fn shrink_waiting(&mut self) -> bool {
        let mut any_waited = false;
        for (at, setup) in self.setups.iter().enumerate() {
            let groups = &self.campaign.searches[at].groups;
            let waiting: Vec<usize> =
                (0..groups.len()).filter(|&it| groups[it].awaits_shrinking() && !stop::is_due()).collect();
            let news =
                if setup.peer.is_some() { self.investigate(at, &waiting) } else { self.shrink(at, &waiting) };
            for group in &mut self.campaign.searches[at].groups {
                group.known =
                    [&group.cause, &group.witness.cause].iter().any(|cause| self.known.has(at, setup, cause));
            }
            if !waiting.is_empty() {
                any_waited = true;
                (self.save)(self.campaign);
            }
            let search = &self.campaign.searches[at];
            news.into_iter()
                .for_each(|it| self.progress.announce(setup.program, &search.target, &search.groups[it]));
        }
        any_waited
    }

    /// Shrinks these groups of one search, on all threads. Gives those that are news.
    fn shrink(&mut self, at: usize, waiting: &[usize]) -> Vec<usize> {
        // With only one failure at stake there is no rare one to lose, so it may become any failure of its property.
        let options = ShrinkOptions {
            keeps_origin: !self.campaign.settings.fail_fast || self.known.is_any(),
            budget: None,
        };
        let (setup, groups) = (&self.setups[at], &mut self.campaign.searches[at].groups);
        if waiting.is_empty() {
            return Vec::new();
        }
        // Shrinking that was interrupted starts over, so that it ends where an unbroken run's does.
        let start = |group: &Group| group.hit_term.as_ref().unwrap_or(&group.witness.term).clone();
        let witnesses = self.workers.map(
            waiting.len(),
            || setup.tester(),
            |tester, index| {
                let group = &groups[waiting[index]];
                tester.witness(&start(group), &group.cause, Some(options))
            },
        );
        let mut news = Vec::new();
        for (&index, witness) in waiting.iter().zip(witnesses).filter(|_| setup.check_can_go_on().is_ok()) {
            let is_news =
                groups.iter().all(|other| other.awaits_shrinking() || other.witness.cause != witness.cause);
            groups[index].hit_term =
                (witness.shrinking == Shrinking::Interrupted).then(|| start(&groups[index]));
            groups[index].witness = witness;
            news.extend(is_news.then_some(index));
        }
        news
    }

    /// The same through another program, one group at a time. That is slow, so it counts as time spent searching.
    fn investigate(&mut self, at: usize, waiting: &[usize]) -> Vec<usize> {
        let (started, search) = (Instant::now(), &mut self.campaign.searches[at]);
        let mut news: Vec<usize> = Vec::new();
        // From the last, since a group that is joined to another gives up its place.
        for &index in waiting.iter().rev() {
            let groups_before = search.groups.len();
            let found =
                self.progress.suspend(|| grouping::investigate(search, index, &*self.setups[at].tester()));
            news.iter_mut().for_each(|later| *later -= groups_before - search.groups.len());
            news.extend(found);
        }
        search.seconds += started.elapsed().as_secs_f64();
        news
    }
}
