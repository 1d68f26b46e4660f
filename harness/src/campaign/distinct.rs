//! Counts distinct terms in fixed memory.
//!
//! It keeps the hashes that end in enough zero bits. Written by hand because the result must not depend on
//! the order of cases or of merges, must be exact for small runs, and is part of the stored format.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// The count is exact up to here. Beyond, its standard error is about 1%.
const MOST_KEPT: usize = 1 << 14;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Distinct {
    zero_bits: u32,
    #[serde(serialize_with = "in_order")]
    hashes: FxHashSet<u64>,
}

fn in_order<S: serde::Serializer>(hashes: &FxHashSet<u64>, serializer: S) -> Result<S::Ok, S::Error> {
    hashes.iter().collect::<std::collections::BTreeSet<_>>().serialize(serializer)
}

impl Distinct {
    /// An empty count that skips what this one would.
    pub fn sibling(&self) -> Distinct {
        Distinct { zero_bits: self.zero_bits, hashes: FxHashSet::default() }
    }

    #[inline]
    pub fn insert(&mut self, hash: u64) {
        if hash.trailing_zeros() >= self.zero_bits && self.hashes.insert(hash) {
            while self.hashes.len() > MOST_KEPT {
                self.require(self.zero_bits + 1);
            }
        }
    }

    fn require(&mut self, zero_bits: u32) {
        if zero_bits > self.zero_bits {
            self.zero_bits = zero_bits;
            self.hashes.retain(|hash| hash.trailing_zeros() >= zero_bits);
        }
    }

    pub fn absorb(&mut self, other: &Distinct) {
        self.require(other.zero_bits);
        other.hashes.iter().for_each(|&hash| self.insert(hash));
    }

    pub fn count(&self) -> u64 {
        (self.hashes.len() as u64).saturating_mul(2u64.saturating_pow(self.zero_bits))
    }

    pub fn is_exact(&self) -> bool {
        self.zero_bits == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counted(numbers: impl Iterator<Item = u64>) -> Distinct {
        let mut distinct = Distinct::default();
        numbers.for_each(|number| distinct.insert(calculi::mix(7, number)));
        distinct
    }

    #[test]
    fn small_counts_are_exact_and_large_ones_close() {
        assert_eq!(counted((0..5_000).chain(0..5_000)).count(), 5_000);
        assert!((485_000..515_000).contains(&counted(0..500_000).count()));
    }

    #[test]
    fn neither_order_nor_merging_matters() {
        let mut merged = counted((0..1_000).rev());
        merged.absorb(&counted(500..200_000));
        assert_eq!(merged, counted(0..200_000));
    }
}
