//! Subtyping (Figure 2), but for the rules about top-like types, where the calculi differ.

use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{Judge, MergeCalculus, Ty, Type, rules};

rules! {
    pub(crate) SUBTYPING:
    S_Z = "S-Z" [] "Int <: Int";
    S_TOP = "S-TOP" [] "A <: Top";
    S_ARR = "S-ARR" [input = "B1 <: A1", result = "A2 <: B2"] "A1 -> A2 <: B1 -> B2";
    S_ANDR = "S-ANDR" [left = "A1 <: A2", right = "A1 <: A3"] "A1 <: A2 & A3";
    S_ANDL1 = "S-ANDL1" [left = "A1 <: A3"] "A1 & A2 <: A3";
    S_ANDL2 = "S-ANDL2" [right = "A2 <: A3"] "A1 & A2 <: A3";
}

/// The judgment `A <: B`, by the given rules.
#[inline]
pub(crate) fn subtyping(j: &Judge, a: Type, b: Type, rules: impl FnOnce() -> bool) -> bool {
    let derive = || j.judgment(rules, move |_| format!("{a} <: {b}"));
    j.memoized_if(!a.is_leaf() || !b.is_leaf(), Question::Subtyping.of_types(a, b), derive)
}

/// A premise `A <: B` of a rule about terms. Annotations often repeat a type, and the lemmas test reflexivity.
#[inline(always)]
pub(crate) fn is_below<C: MergeCalculus>(c: &C, a: Type, b: Type) -> bool {
    a == b && c.judge().may_assume_lemmas() || c.subtype(a, b)
}

/// The same inside a rule of subtyping. The lemma still tests the outermost rule, and S-Z still has a use.
#[inline(always)]
fn part_is_below<C: MergeCalculus>(c: &C, a: Type, b: Type) -> bool {
    if a.is_leaf() { c.subtype(a, b) } else { is_below(c, a, b) }
}

pub(crate) fn subtype<C: MergeCalculus>(c: &C, a: Type, b: Type, own: impl FnOnce() -> bool) -> bool {
    let (j, subtype) = (c.judge(), |a, b| part_is_below(c, a, b));
    let common = || match (a.kind(), b.kind()) {
        (Ty::Base(_), Ty::Base(_)) => a == b && j.axiom(&S_Z),
        (_, Ty::Top) if j.axiom(&S_TOP) => true,
        // S-ANDR is invertible: where it fails, so does every other rule.
        (_, Ty::And(b1, b2)) if j.has(&S_ANDR) => {
            j.by(&S_ANDR, |r| r.needs("left", || subtype(a, b1)) && r.needs("right", || subtype(a, b2)))
        }
        (Ty::And(a1, a2), _) => {
            j.by(&S_ANDL2, |r| r.needs("right", || subtype(a2, b)))
                || j.by(&S_ANDL1, |r| r.needs("left", || subtype(a1, b)))
        }
        (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) => {
            j.by(&S_ARR, |r| r.needs("input", || subtype(b1, a1)) && r.needs("result", || subtype(a2, b2)))
        }
        _ => false,
    };
    subtyping(j, a, b, || common() || j.by_faults(move || super::covariant_arrow(c, a, b)) || own())
}
