//! Where a generator's decisions come from.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// A source of decisions. One that has run dry answers 0, so 0 always means "the simplest".
pub trait Choices {
    /// A number from 0 to `bound - 1`. `bound` is at least 1.
    fn below(&mut self, bound: u32) -> u32;
}

impl dyn Choices + '_ {
    /// True once in `times`, and never when dry.
    #[inline]
    pub fn one_in(&mut self, times: u32) -> bool {
        self.below(times) + 1 == times
    }

    /// One of the items, of which there is at least one.
    #[inline]
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize].clone()
    }

    /// One of the items, by weight. An item that does not apply has weight 0; the first always applies.
    #[inline]
    pub fn weighted<T>(&mut self, table: impl IntoIterator<Item = (u32, T), IntoIter: Clone>) -> T {
        let mut table = table.into_iter();
        let mut left = self.below(table.clone().map(|entry| entry.0).sum::<u32>().max(1));
        let drawn = table.clone().find(|entry| left.checked_sub(entry.0).map(|rest| left = rest).is_none());
        drawn.or_else(|| table.next()).expect("a table has an item").1
    }
}

/// Scales a random word without a division. The bias is far too small to matter here.
#[inline]
pub(crate) fn scaled(word: u32, bound: u32) -> u32 {
    ((u64::from(word) * u64::from(bound)) >> 32) as u32
}

/// A portable random stream: the same on every platform.
pub struct Seeded(Xoshiro256PlusPlus);

impl Seeded {
    /// The stream for this seed.
    pub fn new(seed: u64) -> Self {
        Seeded(Xoshiro256PlusPlus::seed_from_u64(seed))
    }
}

impl Choices for Seeded {
    #[inline]
    fn below(&mut self, bound: u32) -> u32 {
        scaled(self.0.next_u32(), bound)
    }
}

impl Choices for arbitrary::Unstructured<'_> {
    fn below(&mut self, bound: u32) -> u32 {
        self.int_in_range(0..=bound - 1).unwrap_or(0)
    }
}
