//! Answers already derived in this case. What is remembered depends on the case alone, so rule counts do too.

use std::cell::Cell;

use super::local::per_thread;
use super::store::HANDLE_BITS;
use super::{Context, Term, Type};

/// The judgments and functions that are memoized: first those of which a term keeps its last answer.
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
    /// The judges of one calculus are made one after the other, so four bits are plenty.
    pub fn new() -> Owner {
        // An older judge may have had the same number.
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

    /// For one of the first questions, its place in [`Memo::of_terms`].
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

/// A stamp is an epoch, and in its low byte an owner and a question.
const EPOCH: u32 = 1 << 8;

/// An entry of an older epoch is a free one, so forgetting costs nothing.
#[derive(Clone, Copy, Default)]
struct Entry {
    operands: u64,
    stamp: u32,
    answer: u32,
}

#[derive(Default)]
struct Memo {
    epoch: u32,
    /// The last answer to each of the first questions about each term.
    of_terms: Vec<Entry>,
    /// All other answers, by open addressing.
    hashed: Vec<Entry>,
    /// How many more it takes before it is half full.
    room: usize,
}

impl Memo {
    fn new() -> Self {
        Memo {
            epoch: EPOCH,
            of_terms: vec![Entry::default(); 1024],
            hashed: vec![Entry::default(); 1024],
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
        let entry = Entry { operands: key.operands, stamp: self.stamp(key), answer };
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
    fn insert_by_hash(&mut self, entry: Entry) {
        let (Ok(at) | Err(at)) = self.place_by_hash(entry.stamp, entry.operands);
        self.hashed[at] = entry;
        self.room -= 1;
    }

    #[cold]
    fn lengthen_for(&mut self, at: usize, entry: Entry) {
        self.of_terms.resize(at + 256, Entry::default());
        self.of_terms[at] = entry;
    }

    #[cold]
    fn grow(&mut self) {
        let (epoch, length) = (self.epoch, self.hashed.len());
        let old = std::mem::replace(&mut self.hashed, vec![Entry::default(); 2 * length]);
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
