//! Which campaigns belong together, and what is missing or there twice.

use crate::campaign::{Budget, Campaign, Shard};
use crate::switches::Target;

/// Whether two campaigns draw from the same row of cases.
fn same_cases(a: &Campaign, b: &Campaign) -> bool {
    let targets = |campaign: &Campaign| {
        campaign.searches.iter().map(|search| search.target.clone()).collect::<Vec<_>>()
    };
    let row = |campaign: &Campaign| match campaign.settings.budget {
        Budget::Exhaustive(_) => None,
        _ => Some((campaign.settings.seed, campaign.settings.size)),
    };
    let is_given = [a, b].iter().any(|campaign| campaign.settings.budget == Budget::Given);
    if is_given { a == b } else { row(a) == row(b) && targets(a) == targets(b) }
}

/// Whether two shards of one row share a unit.
fn overlap(a: Shard, b: Shard) -> bool {
    let (mut divisor, mut rest) = (a.count, b.count);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    a.index % divisor == b.index % divisor
}

/// Leaves out each campaign whose cases another has too, and says so. The one that got further stays.
pub fn select(mut named: Vec<(String, Campaign)>) -> (Vec<Campaign>, Vec<String>) {
    let done =
        |campaign: &Campaign| campaign.searches.iter().map(|search| u128::from(search.done)).sum::<u128>();
    named.sort_by_key(|(_, campaign)| std::cmp::Reverse(done(campaign)));
    let (mut kept, mut repeats): (Vec<(String, Campaign)>, _) = (Vec::new(), Vec::new());
    for (name, campaign) in named {
        let settings = &campaign.settings;
        match kept
            .iter()
            .find(|(_, other)| same_cases(other, &campaign) && overlap(other.settings.shard, settings.shard))
        {
            Some((first, _)) => repeats.push(format!(
                "shard {} of seed {} is repeated: {name} has cases of {first}, and is left out",
                settings.shard, settings.seed
            )),
            None => kept.push((name, campaign)),
        }
    }
    kept.sort_by_key(|(_, campaign)| (campaign.settings.seed, campaign.settings.shard.index));
    let kept: Vec<Campaign> = kept.into_iter().map(|(_, campaign)| campaign).collect();
    repeats.extend(missing(&kept));
    (kept, repeats)
}

fn missing(campaigns: &[Campaign]) -> Vec<String> {
    let mut gaps = Vec::new();
    for (at, first) in campaigns.iter().enumerate() {
        let count = first.settings.shard.count;
        let sibling = |other: &&Campaign| same_cases(first, other) && other.settings.shard.count == count;
        if campaigns[..at].iter().any(|earlier| sibling(&earlier)) {
            continue;
        }
        let siblings: Vec<&Campaign> = campaigns.iter().filter(sibling).collect();
        let absent: Vec<u64> = (0..count)
            .filter(|&index| siblings.iter().all(|other| other.settings.shard.index != index))
            .collect();
        gaps.extend(absent.iter().take(20).map(|&index| {
            format!("shard {} of seed {} is missing", Shard { index, count }, first.settings.seed)
        }));
        gaps.extend((absent.len() > 20).then(|| format!("{} more shards are missing", absent.len() - 20)));
        let unlike = siblings.iter().filter(|other| other.settings.budget != first.settings.budget);
        gaps.extend(unlike.map(|other| {
            format!(
                "shard {} ran {}, but shard {} ran {}",
                other.settings.shard, other.settings.budget, first.settings.shard, first.settings.budget
            )
        }));
    }
    gaps
}

/// The campaigns that stopped early.
pub(super) fn gaps(campaigns: &[Campaign]) -> Vec<String> {
    let unfinished =
        campaigns.iter().filter(|campaign| !campaign.finished).map(|campaign| &campaign.settings);
    let which = |shard: Shard| if shard.count > 1 { format!("shard {shard}") } else { "the run".to_owned() };
    unfinished
        .map(|settings| {
            format!(
                "{} of seed {} stopped before its end; --resume finishes it",
                which(settings.shard),
                settings.seed
            )
        })
        .collect()
}

/// The size up to which these campaigns have checked every term of a target, and nothing else.
pub(super) fn exhausted(campaigns: &[Campaign], target: &Target) -> Option<u32> {
    let searches = campaigns
        .iter()
        .flat_map(|campaign| campaign.searches.iter().map(move |search| (&campaign.settings, search)));
    let searches: Vec<_> = searches.filter(|(_, search)| search.target == *target).collect();
    let first = searches.first()?.0;
    let Budget::Exhaustive(size) = first.budget else { return None };
    let whole = searches.iter().all(|(settings, search)| {
        search.is_done() && (settings.budget, settings.shard.count) == (first.budget, searches.len() as u64)
    });
    whole.then_some(size)
}
