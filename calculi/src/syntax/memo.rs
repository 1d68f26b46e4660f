//! Answers already derived in this case. Nothing is evicted, so rule counts never depend on luck.

use std::cell::{Cell, RefCell};

use super::{Context, Term, Type};

/// The judgments and functions that are memoized.
#[derive(Clone, Copy)]
pub(crate) enum Question {
    Typing,
    ValueTyping,
    Subtyping,
    Disjointness,
    Erasure,
    Index,
    Incoercible,
}

#[derive(Clone, Copy, PartialEq, Default)]
pub(crate) struct Key {
    asker: u32,
    operands: [u32; 2],
}

impl Question {
    #[inline]
    pub fn of_types(self, a: Type, b: Type) -> Key {
        Key { asker: self as u32, operands: [a.id(), b.id()] }
    }

    #[inline]
    pub fn of_term(self, context: Context, e: Term) -> Key {
        Key { asker: self as u32, operands: [context.id(), e.id()] }
    }
}

impl Key {
    /// Keeps apart the answers of judges with different rules.
    #[inline]
    pub fn owned_by(self, owner: u32) -> Key {
        Key { asker: self.asker | owner << 4, ..self }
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

#[derive(Clone, Copy, Default)]
struct Entry {
    key: Key,
    answer: u32,
    epoch: u32,
}

/// Open addressing. An entry of an older epoch is a free one, so forgetting costs nothing.
struct Memo {
    entries: Vec<Entry>,
    live: usize,
    epoch: u32,
}

impl Memo {
    fn with_room(entries: usize) -> Self {
        Memo { entries: vec![Entry::default(); entries], live: 0, epoch: 1 }
    }

    #[inline]
    fn place(&self, key: Key) -> usize {
        let word = u64::from(key.operands[0] ^ key.asker << 20) << 32 | u64::from(key.operands[1]);
        let mask = self.entries.len() - 1;
        let mut at = (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - mask.count_ones())) as usize;
        while self.entries[at].epoch == self.epoch && self.entries[at].key != key {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline]
    fn get(&self, key: Key) -> Option<u32> {
        let entry = &self.entries[self.place(key)];
        (entry.epoch == self.epoch).then_some(entry.answer)
    }

    #[inline]
    fn insert(&mut self, key: Key, answer: u32) {
        let at = self.place(key);
        self.entries[at] = Entry { key, answer, epoch: self.epoch };
        self.live += 1;
        if self.live * 2 > self.entries.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Memo::with_room(self.entries.len() * 2));
        for entry in old.entries.iter().filter(|entry| entry.epoch == old.epoch) {
            self.insert(entry.key, entry.answer);
        }
    }
}

thread_local! {
    static MEMO: RefCell<Memo> = RefCell::new(Memo::with_room(1024));
    static OWNERS: Cell<u32> = const { Cell::new(0) };
}

pub(crate) fn new_owner() -> u32 {
    OWNERS.replace(OWNERS.get().wrapping_add(1))
}

#[inline]
pub(crate) fn recall<T: Memoized>(key: Key) -> Option<T> {
    MEMO.with_borrow(|memo| memo.get(key)).map(T::unpack)
}

#[inline]
pub(crate) fn note<T: Memoized>(key: Key, answer: T) {
    MEMO.with_borrow_mut(|memo| memo.insert(key, answer.pack()));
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
    MEMO.with_borrow_mut(|memo| match memo.epoch.checked_add(1) {
        Some(epoch) => (memo.epoch, memo.live) = (epoch, 0),
        None => *memo = Memo::with_room(memo.entries.len()),
    });
}
