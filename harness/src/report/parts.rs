//! Which campaigns belong together, and what is missing or there twice.

use indexmap::IndexSet;

use crate::campaign::{Budget, Campaign, Search, Settings, Shard};
use crate::error::{Error, Result};
use crate::paths;
use crate::switches::Target;

/// One calculus of one campaign. Its cases do not depend on which others ran beside it.
#[derive(Clone, Copy)]
struct Part<'a> {
    settings: &'a Settings,
    search: &'a Search,
}

fn parts(campaign: &Campaign) -> impl Iterator<Item = Part<'_>> {
    campaign.searches.iter().map(|search| Part { settings: &campaign.settings, search })
}

impl Part<'_> {
    /// Whether both draw from the same row of cases.
    fn same_cases(self, other: Part) -> bool {
        let row = |settings: &Settings| match settings.budget {
            Budget::Exhaustive(_) => None,
            _ => Some((settings.seed, settings.size)),
        };
        match [self, other].iter().any(|part| part.settings.budget == Budget::Given) {
            true => self.search == other.search,
            false => row(self.settings) == row(other.settings) && self.search.target == other.search.target,
        }
    }
}

/// Whether two shards of one row share a unit.
fn overlap(a: Shard, b: Shard) -> bool {
    let (mut divisor, mut rest) = (a.count, b.count);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    a.index % divisor == b.index % divisor
}

/// Gives each calculus one name, however its path was spelt. Refuses searches of one calculus under different rules.
pub fn name_files_alike(named: &mut [(String, Campaign)]) -> Result<()> {
    let mut first: Vec<(&str, &Search)> = Vec::new();
    for (folder, campaign) in named {
        for search in campaign.searches.iter_mut().filter(|search| search.outline.is_some()) {
            match first
                .iter()
                .find(|(_, it)| paths::same_calculus(&it.target.calculus, &search.target.calculus))
            {
                Some((other, it)) if it.rules_hash() != search.rules_hash() => {
                    let calculus = &it.target.calculus;
                    return Err(Error::input(format!(
                        "cannot merge {other} and {folder}: the rules of {calculus} changed between them"
                    ))
                    .help(
                        "run them again under the same rules; `replay` tries their findings under today's",
                    ));
                }
                Some((_, it)) => search.target.calculus.clone_from(&it.target.calculus),
                None => first.push((folder, search)),
            }
        }
    }
    Ok(())
}

/// Leaves out each search whose cases another has too, and says so. The one that got further stays.
pub fn select(named: Vec<(String, Campaign)>) -> (Vec<Campaign>, Vec<String>) {
    let mut all: Vec<(usize, Part)> = named
        .iter()
        .enumerate()
        .flat_map(|(at, (_, campaign))| parts(campaign).map(move |part| (at, part)))
        .collect();
    all.sort_by_key(|(_, part)| std::cmp::Reverse(part.search.done));
    let (mut kept, mut gaps): (Vec<(usize, Part)>, _) = (Vec::new(), Vec::new());
    for (at, part) in all {
        let Settings { shard, seed, .. } = *part.settings;
        match kept.iter().find(|(_, other)| part.same_cases(*other) && overlap(other.settings.shard, shard)) {
            Some(&(first, _)) => gaps.push(format!(
                "shard {shard} of seed {seed} is repeated: {} has cases of {} that {} has too, and those are left out",
                named[at].0, part.search.target.calculus, named[first].0
            )),
            None => kept.push((at, part)),
        }
    }
    let thinned = named.iter().enumerate().map(|(at, (_, campaign))| {
        let mut campaign = campaign.clone();
        campaign
            .searches
            .retain(|search| kept.iter().any(|(of, part)| *of == at && part.search.target == search.target));
        campaign
    });
    let mut campaigns: Vec<Campaign> = thinned.filter(|campaign| !campaign.searches.is_empty()).collect();
    campaigns.sort_by_key(|campaign| (campaign.settings.seed, campaign.settings.shard.index));
    gaps.extend(missing(&campaigns.iter().flat_map(parts).collect::<Vec<_>>()));
    (campaigns, gaps)
}

/// A set, since a lost shard is missing for each of its calculi.
fn missing(parts: &[Part]) -> IndexSet<String> {
    let mut gaps = IndexSet::new();
    for (at, first) in parts.iter().enumerate() {
        let count = first.settings.shard.count;
        let sibling = |other: &&Part| first.same_cases(**other) && other.settings.shard.count == count;
        if parts[..at].iter().any(|earlier| sibling(&earlier)) {
            continue;
        }
        let siblings: Vec<&Part> = parts.iter().filter(sibling).collect();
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
