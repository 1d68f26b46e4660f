//! Top-like types (Figure 2) and ordinary types (section 4.1).

use crate::{Judge, MergeCalculus, Ty, Type, rules};

rules! {
    pub(crate) TOPLIKE:
    TL_TOP = "TL-TOP" [] "toplike Top";
    TL_AND = "TL-AND" [left = "toplike A", right = "toplike B"] "toplike (A & B)";
    TL_ARR = "TL-ARR" [result = "toplike B"] "toplike (A -> B)";
}

rules! {
    pub(crate) ORDINARY:
    O_TOP = "O-TOP" [] "ordinary Top";
    O_INT = "O-INT" [] "ordinary Int";
    O_ARROW = "O-ARROW" [] "ordinary (A -> B)";
}

#[inline]
pub(crate) fn toplike<C: MergeCalculus + ?Sized>(c: &C, a: Type, own: impl FnOnce() -> bool) -> bool {
    let j = c.judge();
    let common = || match a.kind() {
        Ty::Top => j.axiom(&TL_TOP),
        Ty::And(a, b) => {
            j.by(&TL_AND, |r| r.needs("left", || c.toplike(a)) && r.needs("right", || c.toplike(b)))
        }
        Ty::Arrow(_, b) => j.by(&TL_ARR, |r| r.needs("result", || c.toplike(b))),
        _ => false,
    };
    j.judgment(
        || common() || j.by_faults(move || super::toplike_by_either_side(c, a)) || own(),
        move |_| format!("toplike ({a})"),
    )
}

#[inline(always)]
pub(crate) fn ordinary(j: &Judge, a: Type) -> bool {
    let derive = || match a.kind() {
        Ty::Top => j.axiom(&O_TOP),
        Ty::Base(_) => j.axiom(&O_INT),
        Ty::Arrow(..) => j.axiom(&O_ARROW),
        Ty::Form(_) => true,
        Ty::And(..) => false,
    };
    j.judgment(derive, move |_| format!("ordinary ({a})"))
}
