//! Deriving each judgment once a case.

use judging::memo::Key;

use crate::syntax::memo::{Memoized, Question};
use crate::{Context, Judge, Reducts, Term, Type};

/// A judge's memo, for the terms and types of the merge calculi.
pub(crate) trait Memoizing {
    fn recall<T: Memoized>(&self, key: Key) -> Option<T>;

    fn note<T: Memoized>(&self, key: Key, answer: T);

    /// Derives a judgment once a case, if it is `costly`. A recorded derivation must be whole.
    fn memoized_if<T: Memoized>(&self, costly: bool, key: Key, derive: impl FnOnce() -> T) -> T;

    /// Finds the successors of a term. A term with at most one has it worked out once a case, which makes
    /// a diverging term that wraps itself again and again cost the same at each step.
    fn stepping(&self, e: Term, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term>;

    /// Finds the casts of a value. Casts repeat the parts of a merge, so those are worked out once too.
    fn casting(&self, v: Term, a: Type, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term>;
}

impl Memoizing for Judge {
    #[inline(always)]
    fn memoized_if<T: Memoized>(&self, costly: bool, key: Key, derive: impl FnOnce() -> T) -> T {
        let memoize = costly && !self.is_deriving();
        if memoize && let Some(answer) = self.recall(key) {
            return answer;
        }
        let answer = derive();
        if memoize {
            self.note(key, answer);
        }
        answer
    }

    #[inline(always)]
    fn stepping(&self, e: Term, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        relation(self, !e.is_leaf(), Question::Stepping.of_term(Context::EMPTY, e), rules)
    }

    #[inline(always)]
    fn casting(&self, v: Term, a: Type, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        relation(self, !v.is_leaf(), Question::Casting.of_cast(v, a), rules)
    }

    #[inline(always)]
    fn recall<T: Memoized>(&self, key: Key) -> Option<T> {
        self.recall_word(key).map(T::unpack)
    }

    #[inline(always)]
    fn note<T: Memoized>(&self, key: Key, answer: T) {
        self.note_word(key, answer.pack());
    }
}

#[inline(always)]
fn relation(j: &Judge, costly: bool, key: Key, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
    let (memoize, mut out) = (costly && !j.is_recording(), Reducts::default());
    if memoize && let Some(only) = j.recall::<Option<Term>>(key) {
        return only.into_iter().collect();
    }
    if j.spend(1) {
        rules(&mut out);
    }
    if memoize && out.len() <= 1 {
        j.note(key, out.first().map(|only| only.term));
    }
    out
}
