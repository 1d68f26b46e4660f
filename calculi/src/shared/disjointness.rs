//! Algorithmic disjointness (Appendix A).

use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{MergeCalculus, Ty, Type, rules};

rules! {
    pub(crate) DISJOINTNESS:
    D_TOPL = "D-TOPL" [] "Top * A";
    D_TOPR = "D-TOPR" [] "A * Top";
    D_ANDL = "D-ANDL" [left = "A1 * B", right = "A2 * B"] "A1 & A2 * B";
    D_ANDR = "D-ANDR" [left = "A * B1", right = "A * B2"] "A * B1 & B2";
    D_BASE = "D-BASE" [different = "the base types differ"] "Int * Bool";
    D_INTARR = "D-INTARR" [] "Int * A1 -> A2";
    D_ARRINT = "D-ARRINT" [] "A1 -> A2 * Int";
    D_ARRARR = "D-ARRARR" [results = "A2 * B2"] "A1 -> A2 * B1 -> B2";
}

pub(crate) fn disjoint<C: MergeCalculus + ?Sized>(
    c: &C,
    a: Type,
    b: Type,
    own: impl FnOnce() -> bool,
) -> bool {
    let j = c.judge();
    let common = || match (a.kind(), b.kind()) {
        (Ty::Top, _) if j.axiom(&D_TOPL) => true,
        (_, Ty::Top) if j.axiom(&D_TOPR) => true,
        // D-ANDL and D-ANDR are invertible, so the first that fits decides.
        (Ty::And(a1, a2), _) if j.has(&D_ANDL) => {
            j.by(&D_ANDL, |r| r.needs("left", || c.disjoint(a1, b)) && r.needs("right", || c.disjoint(a2, b)))
        }
        (_, Ty::And(b1, b2)) => {
            j.by(&D_ANDR, |r| r.needs("left", || c.disjoint(a, b1)) && r.needs("right", || c.disjoint(a, b2)))
        }
        (Ty::Base(_), Ty::Base(_)) => j.by(&D_BASE, |r| r.needs("different", || a != b)),
        (Ty::Base(_), Ty::Arrow(..)) => j.axiom(&D_INTARR),
        (Ty::Arrow(..), Ty::Base(_)) => j.axiom(&D_ARRINT),
        (Ty::Arrow(_, a2), Ty::Arrow(_, b2)) => {
            j.by(&D_ARRARR, |r| r.needs("results", || c.disjoint(a2, b2)))
        }
        _ => false,
    };
    let faulty = move || super::disjoint_by_either_side(c, a, b) || super::disjoint_by_domain(c, a, b);
    let derive = || j.judgment(|| common() || j.by_faults(faulty) || own(), move |_| format!("{a} * {b}"));
    j.memoized_if(!a.is_leaf() && !b.is_leaf(), Question::Disjointness.of_types(a, b), derive)
}
