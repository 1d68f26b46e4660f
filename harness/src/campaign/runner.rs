//! The loop of a campaign: play a round, keep and shrink what it hit, save.

use std::time::{Duration, Instant};

use super::progress::Progress;
use super::round::{Pace, Round};
use super::{Budget, Campaign, Group, Known, Workers};
use crate::checking::{Setup, ShrinkOptions, Shrinking};
use crate::error::Result;
use crate::stop;

/// The default budget, and how long it goes on without a new cause once there is one.
pub(super) const DEFAULT_TIME: Duration = Duration::from_secs(20);
const DEFAULT_TIME_AFTER_FINDING: Duration = Duration::from_secs(3);

/// How long shrinking may go on once the time for searching is over. With the default budget no time was asked
/// for, so a finding is worth the wait.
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
    let (started, before) = (Instant::now(), campaign.elapsed);
    let ends_at = |limit: Duration| {
        started.checked_add(limit.saturating_sub(Duration::try_from_secs_f64(before).unwrap_or_default()))
    };
    let mut deadline = match campaign.settings.budget {
        Budget::Time(millis) => ends_at(Duration::from_millis(millis)),
        Budget::Default => ends_at(DEFAULT_TIME),
        _ => None,
    };
    let shrinking_deadline = deadline.and_then(|deadline| match campaign.settings.budget {
        Budget::Default => deadline.checked_add(DEFAULT_SHRINKING_OVERTIME),
        _ => deadline.checked_add(SHRINKING_OVERTIME),
    });
    stop::set_deadline(shrinking_deadline);
    let mut paces: Vec<Pace> = setups.iter().map(|_| Pace::new(&campaign.settings, workers)).collect();
    let (progress, mut saved) = (Progress::new(campaign), started);
    loop {
        if settle(campaign, setups, workers, known, save, &progress)
            && campaign.settings.budget == Budget::Default
        {
            deadline = ends_at(DEFAULT_TIME).min(Some(Instant::now() + DEFAULT_TIME_AFTER_FINDING));
        }
        campaign.elapsed = before + started.elapsed().as_secs_f64();
        setups.iter().try_for_each(Setup::check_can_go_on)?;
        if stop::signal().is_some() {
            return Ok(());
        }
        let Some(at) = next_search(campaign, deadline) else {
            campaign.finished = true;
            return Ok(());
        };
        let search = &mut campaign.searches[at];
        stop::set_deadline(deadline);
        let hits = Round { setup: &setups[at], settings: &campaign.settings, deadline }.play(
            search,
            &mut paces[at],
            workers,
        );
        stop::set_deadline(shrinking_deadline);
        let (found, mut stops) = (!hits.is_empty(), false);
        for hit in hits {
            // One case can break several properties; --fail-fast wants only the first that is news.
            let known = known.has(at, &setups[at], &hit.cause);
            if known || !std::mem::replace(&mut stops, campaign.settings.fail_fast) {
                let witness = setups[at].tester().witness(&hit.term, &hit.cause, None);
                search.groups.push(Group {
                    cause: hit.cause,
                    hits: hit.hits,
                    case: hit.case,
                    seconds: hit.seconds,
                    witness,
                    known,
                    place: None,
                });
            }
        }
        if found || saved.elapsed() >= CHECKPOINT_EVERY {
            campaign.elapsed = before + started.elapsed().as_secs_f64();
            save(campaign);
            saved = Instant::now();
        }
        progress.update(campaign);
    }
}

/// With a limit on time, the calculi take turns. Otherwise each runs to its end.
fn next_search(campaign: &Campaign, deadline: Option<Instant>) -> Option<usize> {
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

/// Shrinks the groups that wait for it. `true` if any did.
fn settle(
    campaign: &mut Campaign,
    setups: &[Setup],
    workers: &Workers,
    known: &Known,
    save: &mut dyn FnMut(&Campaign),
    progress: &Progress,
) -> bool {
    // With only one failure at stake there is no rare one to lose, so it may become any failure of its property.
    let options =
        ShrinkOptions { keeps_origin: !campaign.settings.fail_fast || known.is_any(), budget: None };
    let mut settled = Vec::new();
    for (at, search) in campaign.searches.iter_mut().enumerate() {
        search.groups.iter_mut().for_each(|group| {
            group.known =
                known.has(at, &setups[at], &group.cause) || known.has(at, &setups[at], &group.witness.cause)
        });
        let waiting: Vec<usize> = (0..search.groups.len())
            .filter(|&it| search.groups[it].witness.shrinking == Shrinking::NotShrunk)
            .collect();
        if waiting.is_empty() {
            continue;
        }
        let witnesses = workers.map(
            waiting.len(),
            || setups[at].tester(),
            |tester, index| {
                let group = &search.groups[waiting[index]];
                tester.witness(&group.witness.term, &group.cause, Some(options))
            },
        );
        // What was shrunk while we were told to stop may be cut short; a resumed run does it again.
        if stop::is_due() || setups[at].check_can_go_on().is_err() {
            return false;
        }
        for (index, witness) in waiting.into_iter().zip(witnesses) {
            let is_news = search.groups.iter().all(|other| {
                other.witness.shrinking == Shrinking::NotShrunk || other.witness.cause != witness.cause
            });
            let group = &mut search.groups[index];
            (group.known, group.witness) =
                (group.known || known.has(at, &setups[at], &witness.cause), witness);
            settled.push((at, index, is_news));
        }
    }
    if !settled.is_empty() {
        save(campaign);
    }
    for &(at, index, _) in settled.iter().filter(|settled| settled.2) {
        progress.announce(
            setups[at].program,
            &campaign.searches[at].target,
            &campaign.searches[at].groups[index],
        );
    }
    !settled.is_empty()
}
