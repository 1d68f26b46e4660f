//! Generation that looks at what it has made.
//!
//! The cases of a series fall into *blocks*, and those of a block into *epochs*, both of growing length. The first few cases
//! of an epoch are observed, and what they show gives the *guide* of the next. So a case is still a function of the seed
//! and its number: whoever needs a guide and has not made those cases makes them.

mod guide;
mod seen;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub(crate) use guide::{Aim, Guide, Kind};
use rustc_hash::FxHashMap;
pub(crate) use seen::Observation;
use seen::Seen;

use super::study::Study;

/// The length of the first two epochs. Each further one is as long as all before it, and the last takes the rest.
const FIRST_EPOCH: u64 = 128;
const EPOCHS: usize = 10;

/// The same for blocks. Each learns anew, which bounds the memory.
const FIRST_BLOCK: u64 = FIRST_EPOCH << (EPOCHS - 1);

/// So many cases of an epoch are observed, or one in 8 of a long one.
const OBSERVED: u64 = 512;

/// Which of some stretches that double has a number, and where that one starts.
fn stretch_of(number: u64, first: u64) -> (usize, u64) {
    (number / first).checked_ilog2().map_or((0, 0), |log| (log as usize + 1, first << log))
}

/// The first number of the block that has this one.
pub(super) fn block_of(number: u64) -> u64 {
    stretch_of(number, FIRST_BLOCK).1
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What has been learned from one block. Threads share it.
pub(crate) struct Feedback {
    /// The number of its first case.
    start: u64,
    guides: [OnceLock<Guide>; EPOCHS],
    /// By number, those that no guide has taken in yet. `None` where there was no case.
    observations: Mutex<FxHashMap<u64, Option<Observation>>>,
    seen: Mutex<Seen>,
}

impl Feedback {
    pub fn new(rules: usize, start: u64) -> Feedback {
        let guides =
            std::array::from_fn(|epoch| if epoch == 0 { Guide::default().into() } else { OnceLock::new() });
        Feedback { start, guides, observations: Mutex::default(), seen: Mutex::new(Seen::new(rules)) }
    }

    fn epoch_of(&self, number: u64) -> usize {
        stretch_of(number - self.start, FIRST_EPOCH).0.min(EPOCHS - 1)
    }

    fn observed_in(&self, epoch: usize) -> Range<u64> {
        let before = if epoch == 0 { 0 } else { FIRST_EPOCH << (epoch - 1) };
        let (start, length) = (self.start + before, before.max(FIRST_EPOCH));
        start..start + length.min(OBSERVED.max(length / 8))
    }

    /// The guide of the case with this number. `observe` makes an earlier case under its own guide.
    pub fn guide(
        &self,
        study: &Study,
        number: u64,
        observe: &dyn Fn(u64, &Guide) -> Option<Observation>,
    ) -> &Guide {
        let epoch = self.epoch_of(number);
        self.guides[epoch].get_or_init(|| {
            let numbers = self.observed_in(epoch - 1);
            let before = self.guide(study, numbers.start, observe);
            let observation = |number| {
                let known = locked(&self.observations).remove(&number);
                known.unwrap_or_else(|| observe(number, before))
            };
            let observations: Vec<Observation> = numbers.filter_map(observation).collect();
            locked(&self.seen).take_in(observations, study)
        })
    }

    /// Keeps the observation of a case that was made anyway, if a guide will need it.
    pub fn offer(&self, number: u64, observe: impl FnOnce() -> Option<Observation>) {
        let epoch = self.epoch_of(number);
        let is_wanted = self.guides.get(epoch + 1).is_some_and(|next| next.get().is_none());
        if is_wanted && self.observed_in(epoch).contains(&number) {
            let observation = observe();
            locked(&self.observations).insert(number, observation);
        }
    }
}
