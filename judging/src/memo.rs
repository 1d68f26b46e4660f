//! Answers already derived in this case. What is remembered depends on the case alone, so rule counts do too.
//!
//! Operands and answers are words, such as the handles of interned terms. A calculus says what they mean.

use std::cell::Cell;

use crate::per_thread;

/// A question and its operands.
#[derive(Clone, Copy)]
pub struct Key {
    question: u32,
    owner: Owner,
    operands: u64,
    place: Option<usize>,
}

impl Key {
    /// Questions are numbered below 16. With a `place`, the answer stands there in an array until another takes it.
    /// Without one it goes into a hash table.
    #[inline(always)]
    pub fn new(question: u32, [first, second]: [u32; 2], place: Option<usize>) -> Key {
        debug_assert!(question < 16);
        Key { question, owner: Owner(0), operands: u64::from(first) << 32 | u64::from(second), place }
    }

    #[inline(always)]
    pub(crate) fn owned_by(self, owner: Owner) -> Key {
        Key { owner, ..self }
    }
}

/// Tells apart the judges that work on one case, since other rules give other answers.
#[derive(Clone, Copy)]
pub(crate) struct Owner(u32);

impl Owner {
    /// Owners are numbered modulo 16. A calculus makes its few judges in a row, so their numbers differ.
    pub fn new() -> Owner {
        // An older judge may have had the same number, and its answers must not pass for ours.
        forget();
        thread_local!(static MADE: Cell<u32> = const { Cell::new(0) });
        Owner((MADE.replace(MADE.get().wrapping_add(1)) % 16) << 4)
    }
}

/// Each stored answer carries a stamp, which says when, by whom and to what it was given:
///
/// | bits 8 to 31 | bits 4 to 7 | bits 0 to 3 |
/// |---|---|---|
/// | the epoch | the [`Owner`] | the question |
///
/// The epoch counts how often the memo has been told to forget. An answer with an older epoch is ignored, and
/// its place counts as free. So forgetting only adds this step to the epoch, and never clears the tables.
const EPOCH: u32 = 1 << 8;

#[derive(Clone, Copy, Default)]
struct StoredAnswer {
    operands: u64,
    stamp: u32,
    answer: u32,
}

#[derive(Default)]
struct Memo {
    epoch: u32,
    /// The last answer for each place that a key has named.
    placed: Vec<StoredAnswer>,
    /// All other answers, by open addressing.
    hashed: Vec<StoredAnswer>,
    /// How many more answers `hashed` takes before it is half full, and must grow.
    room: usize,
}

impl Memo {
    fn new() -> Self {
        Memo {
            epoch: EPOCH,
            placed: vec![StoredAnswer::default(); 1024],
            hashed: vec![StoredAnswer::default(); 1024],
            room: 512,
        }
    }

    #[inline(always)]
    fn stamp(&self, key: Key) -> u32 {
        self.epoch | key.owner.0 | key.question
    }

    /// The place of this entry, or else the free place for it.
    #[inline(always)]
    fn place_by_hash(&self, stamp: u32, operands: u64) -> Result<usize, usize> {
        let mut at = (operands.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 37) as usize;
        loop {
            at &= self.hashed.len() - 1;
            match &self.hashed[at] {
                entry if entry.stamp < self.epoch => return Err(at),
                entry if entry.operands == operands && entry.stamp == stamp => return Ok(at),
                _ => at += 1,
            }
        }
    }

    #[inline(always)]
    fn get(&self, key: Key) -> Option<u32> {
        let stamp = self.stamp(key);
        let entry = match key.place {
            Some(at) => {
                self.placed.get(at).filter(|entry| entry.stamp == stamp && entry.operands == key.operands)?
            }
            None => &self.hashed[self.place_by_hash(stamp, key.operands).ok()?],
        };
        Some(entry.answer)
    }

    #[inline(always)]
    fn insert(&mut self, key: Key, answer: u32) {
        let entry = StoredAnswer { operands: key.operands, stamp: self.stamp(key), answer };
        match key.place {
            Some(at) => match self.placed.get_mut(at) {
                Some(place) => *place = entry,
                None => self.lengthen_for(at, entry),
            },
            None => {
                self.insert_by_hash(entry);
                if self.room == 0 {
                    self.grow();
                }
            }
        }
    }

    #[inline(always)]
    fn insert_by_hash(&mut self, entry: StoredAnswer) {
        let (Ok(at) | Err(at)) = self.place_by_hash(entry.stamp, entry.operands);
        self.hashed[at] = entry;
        self.room -= 1;
    }

    #[cold]
    fn lengthen_for(&mut self, at: usize, entry: StoredAnswer) {
        self.placed.resize(at + 256, StoredAnswer::default());
        self.placed[at] = entry;
    }

    #[cold]
    fn grow(&mut self) {
        let (epoch, length) = (self.epoch, self.hashed.len());
        let old = std::mem::replace(&mut self.hashed, vec![StoredAnswer::default(); 2 * length]);
        self.room = length;
        old.into_iter().filter(|entry| entry.stamp >= epoch).for_each(|entry| self.insert_by_hash(entry));
    }
}

per_thread!(fn memo() -> Memo = Memo::new());

/// The answer that was noted for this key, if it is still known.
#[inline(always)]
pub fn recall(key: Key) -> Option<u32> {
    memo().borrow().get(key)
}

/// Notes an answer.
#[inline(always)]
pub fn note(key: Key, answer: u32) {
    memo().borrow_mut().insert(key, answer);
}

/// Forgets all of this thread's answers.
#[inline]
pub fn forget() {
    let memo = &mut *memo().borrow_mut();
    match memo.epoch.checked_add(EPOCH) {
        Some(epoch) => (memo.epoch, memo.room) = (epoch, memo.hashed.len() / 2),
        None => *memo = Memo::new(),
    }
}
