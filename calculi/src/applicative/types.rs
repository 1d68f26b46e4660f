//! Ordinary, splittable, proper and isomorphic types.

use super::Applicative;
use crate::{MergeCalculus, Ty, Type, rules};

rules! {
    pub(super) SHAPES:
    ORD_TOP = "Ord-Top" [] "ordinary Top";
    ORD_INT = "Ord-Int" [] "ordinary Int";
    ORD_ARROW = "Ord-Arrow" [result = "ordinary B"] "ordinary (A -> B)";
    SP_AND = "Sp-And" [] "A <| A & B |> B";
    SP_ARROW = "Sp-Arrow" ["C <| B |> D"] "A -> C <| A -> B |> A -> D";
    PT_INT = "PT-Int" [] "proper Int";
    PT_TOP = "PT-Top" [] "proper Top";
    PT_ORD_FUN = "PT-Ord-Fun" ["ordinary B", "proper A", "proper B"] "proper (A -> B)";
    PT_SPLIT = "PT-Split" ["B <| A |> C", "proper B", "proper C"] "proper A";
    ISO_REFL = "Iso-Refl" [] "iso A A";
    ISO_TOP = "Iso-Top" [toplike = "toplike A"] "iso Top A";
    ISO_AND = "Iso-And" ["B1 <| B |> B2", left = "iso A1 B1", right = "iso A2 B2"] "iso (A1 & A2) B";
}

impl Applicative {
    pub(super) fn is_ordinary(&self, a: Type) -> bool {
        let j = &self.0;
        let derive = || match a.kind() {
            Ty::Top => j.axiom(&ORD_TOP),
            Ty::Base(_) => j.axiom(&ORD_INT),
            Ty::Arrow(_, b) => j.by(&ORD_ARROW, |r| r.needs("result", || self.is_ordinary(b))),
            _ => false,
        };
        j.judgment(derive, |_| format!("ordinary ({a})"))
    }

    pub(super) fn parts(&self, ty: Type) -> Option<(Type, Type)> {
        let j = &self.0;
        let derive = || match ty.kind() {
            Ty::And(a, b) => j.by(&SP_AND, |_| Some((a, b))),
            Ty::Arrow(a, b) => {
                j.by(&SP_ARROW, |_| self.parts(b).map(|(c, d)| (Type::arrow(a, c), Type::arrow(a, d))))
            }
            _ => None,
        };
        j.judgment(derive, |parts| parts.map(|(a, b)| format!("{a} <| {ty} |> {b}")).unwrap_or_default())
    }

    /// `|-& A`
    pub fn proper(&self, ty: Type) -> bool {
        let j = &self.0;
        let whole = match ty.kind() {
            Ty::Base(_) => j.axiom(&PT_INT),
            Ty::Top => j.axiom(&PT_TOP),
            Ty::Arrow(a, b) => j.by(&PT_ORD_FUN, |_| self.is_ordinary(b) && self.proper(a) && self.proper(b)),
            _ => false,
        };
        whole || j.by(&PT_SPLIT, |_| self.parts(ty).is_some_and(|(b, c)| self.proper(b) && self.proper(c)))
    }

    /// `iso A B`
    pub fn isomorphic(&self, a: Type, b: Type) -> bool {
        let j = &self.0;
        match a.kind() {
            _ if a == b && j.axiom(&ISO_REFL) => true,
            Ty::Top => j.by(&ISO_TOP, |r| r.needs("toplike", || self.toplike(b))),
            Ty::And(a1, a2) => j.by(&ISO_AND, |r| {
                self.parts(b).is_some_and(|(b1, b2)| {
                    r.needs("left", || self.isomorphic(a1, b1))
                        && r.needs("right", || self.isomorphic(a2, b2))
                })
            }),
            _ => false,
        }
    }
}
