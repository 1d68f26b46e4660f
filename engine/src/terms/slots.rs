//! A hash index over records that lie in one flat list, for terms and for memoized judgments.

use super::Term;

const FIRST_CAPACITY: usize = 1 << 10;

/// A table that is larger than the cache is slow, so one large case must not leave one behind.
const KEPT_CAPACITY: usize = 1 << 14;

#[inline(always)]
pub(crate) fn hash_of(head: u32, operands: &[Term]) -> u32 {
    let word =
        |pair: &[Term]| u64::from(pair[0].0) | pair.get(1).map_or(0, |second| u64::from(second.0) << 32);
    operands.chunks(2).map(word).fold(u64::from(head), judging::mix) as u32
}

/// The low bits of a tag are those of a hash, and its high bits tell in which epoch the slot was filled.
const HASH_BITS: u32 = 24;

/// Each slot holds a tag and the position of its record. Clearing starts a new epoch, and touches no slot.
pub(crate) struct Slots {
    slots: Vec<(u32, u32)>,
    used: usize,
    epoch: u32,
}

impl Default for Slots {
    fn default() -> Self {
        Slots { slots: vec![(0, 0); FIRST_CAPACITY], used: 0, epoch: 1 }
    }
}

impl Slots {
    #[inline(always)]
    fn tag(&self, hash: u32) -> u32 {
        hash & ((1 << HASH_BITS) - 1) | self.epoch << HASH_BITS
    }

    /// The position of the record that `is_wanted`, or else the slot where it belongs.
    #[inline(always)]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let (mask, tag) = (self.slots.len() - 1, self.tag(hash));
        let mut slot = tag as usize & mask;
        loop {
            match self.slots[slot] {
                (found, _) if found >> HASH_BITS != self.epoch => return Err(slot),
                (found, position) if found == tag && is_wanted(position as usize) => {
                    return Ok(position as usize);
                }
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// Fills the slot that `find` has just given.
    #[inline(always)]
    pub fn fill(&mut self, slot: usize, hash: u32, position: usize) {
        self.slots[slot] = (self.tag(hash), position as u32);
        self.used += 1;
        if 2 * self.used > self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(0, 0); 2 * self.slots.len()];
        for (tag, position) in std::mem::replace(&mut self.slots, larger) {
            if tag >> HASH_BITS == self.epoch
                && let Err(slot) = self.find(tag, |_| false)
            {
                self.slots[slot] = (tag, position);
            }
        }
    }

    pub fn clear(&mut self) {
        self.slots.truncate(KEPT_CAPACITY);
        (self.used, self.epoch) = (0, self.epoch + 1);
        if self.epoch >> (u32::BITS - HASH_BITS) != 0 {
            self.slots.fill((0, 0));
            self.epoch = 1;
        }
    }
}
