//! The questions that the merge calculi memoize, and their answers as words.

use judging::memo::{self, Key};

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

impl Question {
    #[inline(always)]
    fn of(self, first: u32, second: u32) -> Key {
        let question = self as usize;
        let place =
            (question < KEPT_BY_TERM).then_some((second >> HANDLE_BITS) as usize * KEPT_BY_TERM + question);
        Key::new(self as u32, [first, second], place)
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

#[inline]
pub(crate) fn remembered<T: Memoized>(key: Key, compute: impl FnOnce() -> T) -> T {
    memo::recall(key).map(T::unpack).unwrap_or_else(|| {
        let answer = compute();
        memo::note(key, answer.pack());
        answer
    })
}
