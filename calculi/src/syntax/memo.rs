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
    /// The judge, since another's rules give other answers.
    owner: u32,
    operands: [u32; 2],
}

impl Question {
    #[inline(always)]
    pub fn of_types(self, a: Type, b: Type) -> Key {
        Key { question: self, owner: 0, operands: [a.id(), b.id()] }
    }

    #[inline(always)]
    pub fn of_cast(self, v: Term, a: Type) -> Key {
        Key { question: self, owner: 0, operands: [a.id(), v.id()] }
    }

    #[inline(always)]
    pub fn of_terms(self, v1: Term, v2: Term) -> Key {
        Key { question: self, owner: 0, operands: [v1.id(), v2.id()] }
    }

    #[inline(always)]
    pub fn of_term(self, context: Context, e: Term) -> Key {
        Key { question: self, owner: 0, operands: [context.id(), e.id()] }
    }
}

impl Key {
    #[inline(always)]
    pub fn owned_by(self, owner: u32) -> Key {
        Key { owner, ..self }
    }

    #[inline(always)]
    fn asker(self) -> u32 {
        self.owner << 4 | self.question as u32
    }

    /// For a question about a term, its place in [`Memo::of_terms`].
    #[inline(always)]
    fn place_by_term(self) -> Option<usize> {
        let question = self.question as usize;
        (question < KEPT_BY_TERM)
            .then_some((self.operands[1] >> HANDLE_BITS) as usize * KEPT_BY_TERM + question)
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

/// An entry of an older epoch is a free one, so forgetting costs nothing.
#[derive(Clone, Copy, Default)]
struct Entry {
    epoch: u32,
    asker: u32,
    operands: [u32; 2],
    answer: u32,
}

#[derive(Default)]
struct Memo {
    epoch: u32,
    /// The last answer to each of the first questions about each term.
    of_terms: Vec<Entry>,
    /// All other answers, by open addressing.
    hashed: Vec<Entry>,
    live: usize,
}

impl Memo {
    fn new() -> Self {
        Memo {
            epoch: 1,
            of_terms: vec![Entry::default(); 1024],
            hashed: vec![Entry::default(); 1024],
            live: 0,
        }
    }

    #[inline(always)]
    fn place_by_hash(&self, asker: u32, operands: [u32; 2]) -> usize {
        let word = u64::from(operands[0].wrapping_add(asker)) << 32 | u64::from(operands[1]);
        let mask = self.hashed.len() - 1;
        let mut at = (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (mask as u64).leading_zeros()) as usize;
        while let Some(entry) = self.hashed.get(at)
            && entry.epoch == self.epoch
            && (entry.asker, entry.operands) != (asker, operands)
        {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline(always)]
    fn get(&self, key: Key) -> Option<u32> {
        let entry = match key.place_by_term() {
            Some(at) => self
                .of_terms
                .get(at)
                .filter(|entry| (entry.asker, entry.operands[0]) == (key.asker(), key.operands[0]))?,
            None => &self.hashed[self.place_by_hash(key.asker(), key.operands)],
        };
        (entry.epoch == self.epoch).then_some(entry.answer)
    }

    #[inline(always)]
    fn insert(&mut self, key: Key, answer: u32) {
        let entry = Entry { epoch: self.epoch, asker: key.asker(), operands: key.operands, answer };
        let Some(at) = key.place_by_term() else {
            return self.insert_by_hash(entry);
        };
        if at >= self.of_terms.len() {
            self.of_terms.resize(at + 256, Entry::default());
        }
        self.of_terms[at] = entry;
    }

    #[inline(always)]
    fn insert_by_hash(&mut self, entry: Entry) {
        let at = self.place_by_hash(entry.asker, entry.operands);
        self.hashed[at] = entry;
        self.live += 1;
        if self.live * 2 > self.hashed.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let room = vec![Entry::default(); self.hashed.len() * 2];
        for entry in std::mem::replace(&mut self.hashed, room)
            .into_iter()
            .filter(|entry| entry.epoch == self.epoch)
            .collect::<Vec<_>>()
        {
            let at = self.place_by_hash(entry.asker, entry.operands);
            self.hashed[at] = entry;
        }
    }
}

per_thread!(fn memo() -> Memo = Memo::new());

thread_local! {
    static OWNERS: Cell<u32> = const { Cell::new(0) };
}

pub(crate) fn new_owner() -> u32 {
    OWNERS.replace(OWNERS.get().wrapping_add(1))
}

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
    match memo.epoch.checked_add(1) {
        Some(epoch) => (memo.epoch, memo.live) = (epoch, 0),
        None => *memo = Memo::new(),
    }
}
