//! Answers already derived in this case. What is remembered depends on the case alone, so rule counts do too.

use std::cell::Cell;

use super::local::per_thread;
use super::store::HANDLE_BITS;
use super::{Context, Term, Type};

/// The judgments and functions that are memoized.
///
/// Those before `Subtyping` are asked of nearly every term. Their answers stand in an array that the term's
/// handle indexes, which holds one answer for each term and question. All others go into a hash table.
#[derive(Clone, Copy)]
pub(crate) enum Question {
    Typing,
    Stepping,
    Erasure,
    Subtyping,
    Casting,
    Consistency,
    ValueTyping,
    Disjointness,
    Index,
    Incoercible,
}

const KEPT_BY_TERM: usize = Question::Subtyping as usize;

#[derive(Clone, Copy)]
pub(crate) struct Key {
    question: Question,
    owner: Owner,
    operands: u64,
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

impl Question {
    #[inline(always)]
    fn of(self, first: u32, second: u32) -> Key {
        Key { question: self, owner: Owner(0), operands: u64::from(first) << 32 | u64::from(second) }
    }

    #[inline(always)]
    pub fn of_types(self, a: Type, b: Type) -> Key {
        self.of(a.id(), b.id())
    }

    #[inline(always)]
    pub fn of_cast(self, v: Term, a: Type) -> Key {
        self.of(a.id(), v.id())
    }

    #[inline(always)]
    pub fn of_terms(self, v1: Term, v2: Term) -> Key {
        self.of(v1.id(), v2.id())
    }

    #[inline(always)]
    pub fn of_term(self, context: Context, e: Term) -> Key {
        self.of(context.id(), e.id())
    }
}

impl Key {
    #[inline(always)]
    pub fn owned_by(self, owner: Owner) -> Key {
        Key { owner, ..self }
    }

    /// For a question that is kept by term, its place in [`Memo::of_terms`].
    #[inline(always)]
    fn place_by_term(self) -> Option<usize> {
        let question = self.question as usize;
        (question < KEPT_BY_TERM)
            .then_some((self.operands as u32 >> HANDLE_BITS) as usize * KEPT_BY_TERM + question)
    }
}

/// An answer that fits in a word.
pub(crate) trait Memoized: Copy {
    fn pack(self) -> u32;
    fn unpack(word: u32) -> Self;
}

impl Memoized for bool {
    fn pack(self) -> u32 {
        self.into()
    }
    fn unpack(word: u32) -> bool {
        word != 0
    }
}

impl Memoized for Option<Type> {
    fn pack(self) -> u32 {
        self.map_or(u32::MAX, Type::id)
    }
    fn unpack(word: u32) -> Self {
        (word != u32::MAX).then(|| Type::from_id(word))
    }
}

impl Memoized for Option<Term> {
    fn pack(self) -> u32 {
        self.map_or(u32::MAX, Term::id)
    }
    fn unpack(word: u32) -> Self {
        (word != u32::MAX).then(|| Term::from_id(word))
    }
}

impl Memoized for Type {
    fn pack(self) -> u32 {
        self.id()
    }
    fn unpack(word: u32) -> Type {
        Type::from_id(word)
    }
}

impl Memoized for Term {
    fn pack(self) -> u32 {
        self.id()
    }
    fn unpack(word: u32) -> Term {
        Term::from_id(word)
    }
}

/// Each stored answer carries a stamp, which says when, by whom and to what it was given:
///
/// | bits 8 to 31 | bits 4 to 7 | bits 0 to 3 |
/// |---|---|---|
/// | the epoch | the [`Owner`] | the [`Question`] |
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
    /// For each term, the last answer to each question that is kept by term.
    of_terms: Vec<StoredAnswer>,
    /// All other answers, by open addressing.
    hashed: Vec<StoredAnswer>,
    /// How many more answers `hashed` takes before it is half full, and must grow.
    room: usize,
}

impl Memo {
    fn new() -> Self {
        Memo {
            epoch: EPOCH,
            of_terms: vec![StoredAnswer::default(); 1024],
            hashed: vec![StoredAnswer::default(); 1024],
            room: 512,
        }
    }

    #[inline(always)]
    fn stamp(&self, key: Key) -> u32 {
        self.epoch | key.owner.0 | key.question as u32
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
        let entry = match key.place_by_term() {
            Some(at) => self
                .of_terms
                .get(at)
                .filter(|entry| entry.stamp == stamp && entry.operands == key.operands)?,
            None => &self.hashed[self.place_by_hash(stamp, key.operands).ok()?],
        };
        Some(entry.answer)
    }

    #[inline(always)]
    fn insert(&mut self, key: Key, answer: u32) {
        let entry = StoredAnswer { operands: key.operands, stamp: self.stamp(key), answer };
        match key.place_by_term() {
            Some(at) => match self.of_terms.get_mut(at) {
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
        self.of_terms.resize(at + 256, StoredAnswer::default());
        self.of_terms[at] = entry;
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

#[inline(always)]
pub(crate) fn recall<T: Memoized>(key: Key) -> Option<T> {
    memo().borrow().get(key).map(T::unpack)
}

#[inline(always)]
pub(crate) fn note<T: Memoized>(key: Key, answer: T) {
    memo().borrow_mut().insert(key, answer.pack());
}

#[inline]
pub(crate) fn remembered<T: Memoized>(key: Key, compute: impl FnOnce() -> T) -> T {
    recall(key).unwrap_or_else(|| {
        let answer = compute();
        note(key, answer);
        answer
    })
}

pub(crate) fn forget() {
    let memo = &mut *memo().borrow_mut();
    match memo.epoch.checked_add(EPOCH) {
        Some(epoch) => (memo.epoch, memo.room) = (epoch, memo.hashed.len() / 2),
        None => *memo = Memo::new(),
    }
}
