//! Deriving each judgment once a case.

use super::{Judge, Reduct, Reducts};
use crate::syntax::memo::{self, Key, Memoized, Question};
use crate::{Context, Term, Type};

impl Judge {
    /// Derives a judgment once a case, if it is `costly`. A recorded derivation must be whole.
    #[inline(always)]
    pub(crate) fn memoized_if<T: Memoized>(&self, costly: bool, key: Key, derive: impl FnOnce() -> T) -> T {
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

    /// Finds the successors of a term. A term with at most one has it worked out once a case, which makes
    /// a diverging term that wraps itself again and again cost the same at each step.
    #[inline(always)]
    pub(crate) fn stepping(&self, e: Term, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        self.relation(!e.is_leaf(), Question::Stepping.of_term(Context::EMPTY, e), rules)
    }

    /// Finds the casts of a value. Casts repeat the parts of a merge, so those are worked out once too.
    #[inline(always)]
    pub(crate) fn casting(&self, v: Term, a: Type, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        self.relation(!v.is_leaf(), Question::Casting.of_cast(v, a), rules)
    }

    #[inline(always)]
    fn relation(&self, costly: bool, key: Key, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        let (memoize, mut out) = (costly && !self.recording.get(), Reducts::default());
        if memoize && let Some(only) = self.recall::<Option<Term>>(key) {
            only.into_iter().for_each(|term| out.add(Reduct { term, why: 0 }));
            return out;
        }
        if self.spend(1) {
            rules(&mut out);
        }
        if memoize && out.len() <= 1 {
            self.note(key, out.first().map(|only| only.term));
        }
        out
    }

    #[inline(always)]
    pub(crate) fn recall<T: Memoized>(&self, key: Key) -> Option<T> {
        memo::recall(key.owned_by(self.memo_owner))
    }

    #[inline(always)]
    pub(crate) fn note<T: Memoized>(&self, key: Key, answer: T) {
        memo::note(key.owned_by(self.memo_owner), answer);
    }
}
