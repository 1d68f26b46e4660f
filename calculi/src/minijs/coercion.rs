//! Coercive subtyping. The rules overlap, so the caller chooses which is tried first.

use std::rc::Rc;

use super::code::Coercion::{self, *};
use super::compile::Compiler;
use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{HasJudge, MergeCalculus, Rule, Ty, Type, rules};

rules! {
    pub(super) COERCION:
    CS_REFL = "CS-REFL" [] "A <: A ~> identity";
    CS_TOP = "CS-TOP" [toplike = "toplike B"] "A <: B ~> clear";
    CS_ARROW = "CS-ARROW" ["B1 <: A1 ~> c1", "A2 <: B2 ~> c2"]
        "A1 -> A2 <: B1 -> B2 ~> becard |B1 -> B2| c1 c2";
    CS_ANDLL = "CS-ANDLL" ["A <: C ~> c"] "A & B <: C ~> c . proj |A|";
    CS_ANDLR = "CS-ANDLR" ["B <: C ~> c"] "A & B <: C ~> c . proj |B|";
    CS_ANDR = "CS-ANDR" ["A <: B ~> c1", "A <: C ~> c2"] "A <: B & C ~> c1 <> c2";
}

impl Compiler<'_> {
    /// `A <: B ~> c`
    pub(super) fn coercion(&mut self, a: Type, b: Type) -> Option<Rc<Coercion>> {
        let j = self.calculus.judge();
        // Without this, a failure is met again along every interleaving of the rules for `&`.
        let key = Question::Incoercible.of_types(a, b);
        if j.recall::<bool>(key).is_some() {
            return None;
        }
        let mut untried = [&CS_REFL, &CS_TOP, &CS_ARROW, &CS_ANDR, &CS_ANDLR, &CS_ANDLL];
        for at in 0..untried.len() {
            untried.swap(at, at + (self.choose)(6 - at));
            if let Some(coercion) = self.by(untried[at], a, b) {
                return Some(Rc::new(coercion));
            }
        }
        j.note(key, true);
        None
    }

    fn by(&mut self, rule: &'static Rule, a: Type, b: Type) -> Option<Coercion> {
        let calculus = self.calculus;
        let is = |wanted: &Rule| std::ptr::eq(rule, wanted);
        calculus.judge().by(rule, |r| match (a.kind(), b.kind()) {
            _ if is(&CS_REFL) => (a == b).then_some(Identity),
            _ if is(&CS_TOP) => r.needs("toplike", || calculus.toplike(b)).then_some(Clear),
            (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) if is(&CS_ARROW) => {
                let (input, result) = (self.coercion(b1, a1)?, self.coercion(a2, b2)?);
                Some(Becard(self.index(b), input, result))
            }
            (Ty::And(left, _), _) if is(&CS_ANDLL) => {
                Some(Compose(self.coercion(left, b)?, Project(self.index(left)).into()))
            }
            (Ty::And(_, right), _) if is(&CS_ANDLR) => {
                Some(Compose(self.coercion(right, b)?, Project(self.index(right)).into()))
            }
            (_, Ty::And(b1, b2)) if is(&CS_ANDR) => {
                Some(Append(self.coercion(a, b1)?, self.coercion(a, b2)?))
            }
            _ => None,
        })
    }
}
