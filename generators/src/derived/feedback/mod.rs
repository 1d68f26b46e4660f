//! Generation that looks at what it has made.
//!
//! The cases of a series fall into *epochs* of growing length. The first few cases of each are observed, and what they
//! show gives the *guide* of the next. So a case is still a function of the seed and its number: whoever needs a guide
//! and has not made those cases makes them.

mod guide;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use guide::Seen;
pub(crate) use guide::{Guide, Kind, Observation};
use rustc_hash::FxHashMap;

use super::study::Study;

/// The length of the first two epochs. Each further one is as long as all before it.
const FIRST_EPOCH: u64 = 128;

/// So many cases of an epoch are observed, or one in 16 of a long one, within these bounds.
const OBSERVED: Range<u64> = 512..8_192;

fn epoch_of(number: u64) -> usize {
    (number / FIRST_EPOCH).checked_ilog2().map_or(0, |log| log as usize + 1)
}

fn observed_in(epoch: usize) -> Range<u64> {
    let start = if epoch == 0 { 0 } else { FIRST_EPOCH << (epoch - 1) };
    let length = start.max(FIRST_EPOCH);
    start..start + length.min((length / 16).clamp(OBSERVED.start, OBSERVED.end))
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What has been learned from one series. Threads share it.
pub(crate) struct Feedback {
    guides: [OnceLock<Guide>; 64],
    /// By number, those that no guide has taken in yet. `None` where there was no case.
    observations: Mutex<FxHashMap<u64, Option<Observation>>>,
    seen: Mutex<Seen>,
}

impl Feedback {
    pub fn new(rules: usize) -> Feedback {
        let guides =
            std::array::from_fn(|epoch| if epoch == 0 { Guide::default().into() } else { OnceLock::new() });
        Feedback { guides, observations: Mutex::default(), seen: Mutex::new(Seen::new(rules)) }
    }

    /// The guide of the case with this number. `observe` makes an earlier case under its own guide.
    pub fn guide(
        &self,
        study: &Study,
        number: u64,
        observe: &dyn Fn(u64, &Guide) -> Option<Observation>,
    ) -> &Guide {
        let epoch = epoch_of(number);
        self.guides[epoch].get_or_init(|| {
            let numbers = observed_in(epoch - 1);
            let before = self.guide(study, numbers.start, observe);
            let observation = |number| {
                let known = locked(&self.observations).remove(&number);
                known.unwrap_or_else(|| observe(number, before))
            };
            let observations: Vec<Observation> = numbers.filter_map(observation).collect();
            locked(&self.seen).take_in(observations, &|kind, rule| !study.lines_to(kind, rule).is_empty())
        })
    }

    /// Keeps the observation of a case that was made anyway, if a guide will need it.
    pub fn offer(&self, number: u64, observe: impl FnOnce() -> Option<Observation>) {
        let epoch = epoch_of(number);
        if observed_in(epoch).contains(&number) && self.guides[epoch + 1].get().is_none() {
            let observation = observe();
            locked(&self.observations).insert(number, observation);
        }
    }
}
