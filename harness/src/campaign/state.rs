//! All that a campaign knows, as its checkpoint stores it.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Counts, PropertyTally, Tally};
use crate::checking::{Cause, Culprits, Outline, Setup, Shrinking, Source, Suspect, Witness};
use crate::finding::FORMAT;
use crate::properties::Property;
use crate::switches::Target;

/// A run of so many generated cases is judged by how much they said. A shorter one may say little by chance.
pub const ENOUGH_CASES: u64 = 100;

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Budget {
    /// So many cases of each calculus, over all shards.
    Cases(u64),
    /// So many milliseconds in all, on each shard.
    Time(u64),
    /// Whichever of those two ends first.
    CasesOrTime(u64, u64),
    /// Every term up to this size.
    Exhaustive(u32),
    /// A short while, cut shorter once failures have stopped being new.
    #[serde(rename = "glance")]
    Default,
    /// The terms that the user gave.
    Given,
}

impl Budget {
    pub fn cases(self) -> Option<u64> {
        match self {
            Budget::Cases(cases) | Budget::CasesOrTime(cases, _) => Some(cases),
            _ => None,
        }
    }

    pub fn time(self) -> Option<Duration> {
        match self {
            Budget::Time(millis) | Budget::CasesOrTime(_, millis) => Some(Duration::from_millis(millis)),
            _ => None,
        }
    }
}

impl std::fmt::Display for Budget {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Budget::Cases(cases) => write!(f, "--cases {cases}"),
            Budget::Time(millis) => {
                write!(f, "--time {}", humantime::format_duration(Duration::from_millis(millis)))
            }
            Budget::CasesOrTime(cases, millis) => {
                write!(f, "{} {}", Budget::Cases(cases), Budget::Time(millis))
            }
            Budget::Exhaustive(size) => write!(f, "--exhaustive {size}"),
            Budget::Default => f.write_str("the default budget"),
            Budget::Given => f.write_str("given terms"),
        }
    }
}

/// Takes the units whose index is `index` modulo `count`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    /// The index of this shard's `nth` unit.
    pub fn unit(self, nth: u64) -> u64 {
        nth * self.count + self.index
    }

    /// How many of so many units are this shard's.
    pub fn share_of(self, units: u64) -> u64 {
        units.saturating_sub(self.index).div_ceil(self.count)
    }

    pub(super) fn is_valid(self) -> bool {
        self.index < self.count && self.count <= 1_000_000
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, count)| {
            Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
        });
        shard
            .filter(|shard| shard.is_valid())
            .ok_or("write I/N, with I from 0 to N - 1 and N up to a million, like 0/4")
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// What decides which cases are run, beside the targets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub seed: u64,
    pub budget: Budget,
    pub size: u32,
    pub shard: Shard,
    pub fail_fast: bool,
}

impl Settings {
    pub fn source(&self) -> Source<'static> {
        match self.budget {
            Budget::Exhaustive(size) => Source::Exhaustive(size),
            _ => Source::Sampled { seed: self.seed, size: self.size },
        }
    }
}

/// The failures of one cause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    /// As first hit. The witness has the cause after shrinking.
    pub cause: Cause,
    pub hits: u64,
    /// The first case with this cause, and how long the search had run by then.
    pub case: u64,
    pub seconds: f64,
    pub witness: Witness,
    pub known: bool,
    /// For a given term, where it stands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<String>,
    /// While its shrinking is interrupted, the term that was hit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hit_term: Option<String>,
}

impl Group {
    /// Of one failure, which is not known.
    pub fn new(cause: Cause, case: u64, seconds: f64, witness: Witness) -> Group {
        Group { cause, hits: 1, case, seconds, witness, known: false, place: None, hit_term: None }
    }

    pub fn awaits_shrinking(&self) -> bool {
        matches!(self.witness.shrinking, Shrinking::NotShrunk | Shrinking::Interrupted)
    }
}

/// The part of a campaign that is about one calculus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Search {
    pub target: Target,
    /// How many of the shard's units are done. They are done in order.
    pub done: u64,
    /// How many there are; `None` if time decides.
    pub units: Option<u64>,
    pub seconds: f64,
    pub tally: Tally,
    pub groups: Vec<Group>,
    /// For a calculus that was read from files.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outline: Option<Outline>,
    /// At most one for each property, found when the search has ended.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suspects: Vec<Suspect>,
    /// For the smallest inconclusive cases of the properties that had many, found then too.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub culprits: Vec<Culprits>,
}

impl Search {
    pub fn new(setup: &Setup, units: Option<u64>) -> Search {
        let tester = setup.tester();
        let tally = Counts::new(&Tally::default(), setup, tester.judge()).finish(setup, tester.judge());
        let (target, outline) = (setup.target.clone(), setup.outline().cloned());
        Search {
            target,
            done: 0,
            units,
            seconds: 0.0,
            tally,
            groups: Vec::new(),
            outline,
            suspects: Vec::new(),
            culprits: Vec::new(),
        }
    }

    /// Looks into the smallest unconfirmed case of each property that has no counterexample. Where the search
    /// confirms few generated cases, it is the search that is weak, and one more says nothing.
    pub fn find_suspects(&mut self, setup: &Setup) {
        let is_telling =
            |tally: &PropertyTally| self.done == 0 || tally.unconfirmed <= tally.searched / 4 * 3;
        let open = self.tally.properties.iter().filter(|(_, tally)| tally.failed == 0 && is_telling(tally));
        let cases = open.filter_map(|(name, tally)| Some((name, &tally.smallest_unconfirmed.as_ref()?.1)));
        self.suspects = cases.filter_map(|(name, case)| setup.tester().suspect(case, name)).collect();
    }

    /// Looks for the rules to blame for properties that are often inconclusive, if the whole run is long enough
    /// to be judged by that. In `diff` it is mostly the other program that gives up.
    pub fn find_culprits(&mut self, setup: &Setup, shard: Shard) {
        let cases = self.done.max(self.tally.cases).saturating_add(1).saturating_mul(shard.count);
        if cases <= ENOUGH_CASES || setup.peer.is_some() || self.groups.iter().any(|group| !group.known) {
            return;
        }
        for (name, tally, _) in self.tally.often_inconclusive() {
            let Some((_, case)) = &tally.smallest_inconclusive else { continue };
            if self.culprits.iter().all(|known| known.case != *case) {
                self.culprits.push(Culprits::of(setup, Property::named(name), case));
            }
        }
    }

    /// The hash of its rules, if they were read from files.
    pub fn rules_hash(&self) -> Option<&str> {
        self.outline.as_ref().map(|outline| outline.hash.as_str())
    }

    pub fn is_done(&self) -> bool {
        self.units.is_some_and(|units| self.done >= units)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Campaign {
    pub format: u32,
    /// The release that wrote it. Another release may draw other cases from the same seed.
    pub version: String,
    pub settings: Settings,
    /// The folders of `--known`, for `--resume`.
    pub known: Vec<PathBuf>,
    /// Ends the names of its findings, to keep them apart from those of older runs in the folder.
    pub suffix: String,
    /// Seconds of running, over all resumptions.
    pub elapsed: f64,
    pub finished: bool,
    pub searches: Vec<Search>,
    /// On file, the way from the file to the folder in which the paths of its calculi start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ran_in: Option<PathBuf>,
}

impl Campaign {
    pub fn new(settings: Settings, searches: Vec<Search>) -> Campaign {
        Campaign {
            format: FORMAT,
            version: VERSION.to_owned(),
            settings,
            known: Vec::new(),
            suffix: String::new(),
            elapsed: 0.0,
            finished: false,
            searches,
            ran_in: None,
        }
    }
}
