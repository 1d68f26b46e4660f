//! A hash index over records that lie in one flat list, for terms and for memoized judgments.

use super::Term;

const FIRST_CAPACITY: usize = 1 << 10;

/// Clearing takes time in proportion to the capacity, so one large case must not slow all later ones.
const KEPT_CAPACITY: usize = 1 << 13;

#[inline(always)]
pub(crate) fn hash_of(head: u32, operands: &[Term]) -> u32 {
    let mix =
        |hash: u64, word: u32| (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (operands.iter().fold(mix(0, head + 1), |hash, operand| mix(hash, operand.0)) >> 32) as u32
}

/// Each slot holds a hash and the position of its record. Position 0 marks an empty slot.
pub(crate) struct Slots {
    slots: Vec<(u32, u32)>,
    used: usize,
}

impl Default for Slots {
    fn default() -> Self {
        Slots { slots: vec![(0, 0); FIRST_CAPACITY], used: 0 }
    }
}

impl Slots {
    /// The position of the record that `is_wanted`, or else the slot where it belongs.
    #[inline(always)]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        loop {
            match self.slots[slot] {
                (_, 0) => return Err(slot),
                (found, position) if found == hash && is_wanted(position as usize) => {
                    return Ok(position as usize);
                }
                _ => slot = (slot + 1) & mask,
            }
        }
    }

    /// Fills the slot that `find` has just given.
    #[inline(always)]
    pub fn fill(&mut self, slot: usize, hash: u32, position: usize) {
        self.slots[slot] = (hash, position as u32);
        self.used += 1;
        if 2 * self.used > self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(0, 0); 2 * self.slots.len()];
        for (hash, position) in std::mem::replace(&mut self.slots, larger) {
            if position != 0
                && let Err(slot) = self.find(hash, |_| false)
            {
                self.slots[slot] = (hash, position);
            }
        }
    }

    pub fn clear(&mut self) {
        if self.used > 0 {
            self.slots.truncate(KEPT_CAPACITY);
            self.slots.fill((0, 0));
            self.used = 0;
        }
    }
}
