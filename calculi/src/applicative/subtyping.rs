//! Algorithmic subtyping and application subtyping.

use super::Applicative;
use crate::{MergeCalculus, Ty, Type, rules};

rules! {
    pub(super) OWN_SUBTYPING:
    S_INT = "S-Int" [] "Int <: Int";
    S_TOPLIKE = "S-Top" [ordinary = "ordinary B", toplike = "toplike B"] "A <: B";
    S_ARROW = "S-Arr" [input = "B <: A", result = "C <: D", ordinary = "ordinary D"] "A -> C <: B -> D";
    S_AND = "S-And" ["B <| D |> C", left = "A <: B", right = "A <: C"] "A <: D";
    S_AND_L = "S-And-L" [left = "A <: C", ordinary = "ordinary C"] "A & B <: C";
    S_AND_R = "S-And-R" [right = "B <: C", ordinary = "ordinary C"] "A & B <: C";
}

rules! {
    pub(super) APPLICATION_SUBTYPING:
    ASQ_REFL = "AS?-Refl" [] "appsub? . A";
    ASQ_FUN = "AS?-Fun" [input = "C <: A"] "appsub? C (A -> B)";
    ASQ_AND_L = "AS?-And-L" [left = "appsub? C A"] "appsub? C (A & B)";
    ASQ_AND_R = "AS?-And-R" [right = "appsub? C B"] "appsub? C (A & B)";
    AS_REFL = "AS-Refl" [] ". |- A <: A";
    AS_FUN = "AS-Fun" [input = "C <: A"] "C |- A -> B <: B";
    AS_AND_L = "AS-And-L" ["C |- A <: D", only = "not appsub? C B"] "C |- A & B <: D";
    AS_AND_R = "AS-And-R" ["C |- B <: D", only = "not appsub? C A"] "C |- A & B <: D";
    AS_AND_BOTH = "AS-And-Both" ["C |- A <: D1", "C |- B <: D2"] "C |- A & B <: D1 & D2";
}

impl Applicative {
    pub(super) fn algorithmic_subtype(&self, sub: Type, sup: Type) -> bool {
        let j = &self.0;
        let structural = || match (sub.kind(), sup.kind()) {
            (Ty::Base(_), Ty::Base(_)) => sub == sup && j.axiom(&S_INT),
            (Ty::Arrow(a, c), Ty::Arrow(b, d)) => j.by(&S_ARROW, |r| {
                r.needs("ordinary", || self.ordinary(d))
                    && r.needs("input", || self.subtype(b, a))
                    && r.needs("result", || self.subtype(c, d))
            }),
            (Ty::And(a, b), _) => {
                j.by(&S_AND_R, |r| {
                    r.needs("ordinary", || self.ordinary(sup)) && r.needs("right", || self.subtype(b, sup))
                }) || j.by(&S_AND_L, |r| {
                    r.needs("ordinary", || self.ordinary(sup)) && r.needs("left", || self.subtype(a, sup))
                })
            }
            _ => false,
        };
        let split = || {
            j.by(&S_AND, |r| {
                self.split(sup).is_some_and(|(b, c)| {
                    r.needs("left", || self.subtype(sub, b)) && r.needs("right", || self.subtype(sub, c))
                })
            })
        };
        split()
            || structural()
            || j.by(&S_TOPLIKE, |r| {
                r.needs("ordinary", || self.ordinary(sup)) && r.needs("toplike", || self.toplike(sup))
            })
    }

    /// `appsub? S A`, where the stack `S` is empty or one argument type.
    pub fn applicable(&self, stack: Option<Type>, ty: Type) -> bool {
        let j = &self.0;
        let derive = || match (stack, ty.kind()) {
            (None, _) => j.axiom(&ASQ_REFL),
            (Some(c), Ty::Arrow(a, _)) => j.by(&ASQ_FUN, |r| r.needs("input", || self.subtype(c, a))),
            (Some(_), Ty::And(a, b)) => {
                j.by(&ASQ_AND_R, |r| r.needs("right", || self.applicable(stack, b)))
                    || j.by(&ASQ_AND_L, |r| r.needs("left", || self.applicable(stack, a)))
            }
            _ => false,
        };
        j.judgment(derive, |_| format!("appsub? {} ({ty})", written(stack)))
    }

    /// `S |- A <: B`, giving `B`.
    pub fn applied(&self, stack: Option<Type>, ty: Type) -> Option<Type> {
        let j = &self.0;
        let derive = || match (stack, ty.kind()) {
            (None, _) => j.by(&AS_REFL, |_| Some(ty)),
            (Some(c), Ty::Arrow(a, b)) => {
                j.by(&AS_FUN, |r| r.needs("input", || self.subtype(c, a)).then_some(b))
            }
            (Some(_), Ty::And(a, b)) => {
                let (left, right) = (self.applied(stack, a), self.applied(stack, b));
                let lacks = |side| !self.applicable(stack, side);
                j.by(&AS_AND_L, |r| left.filter(|_| r.needs("only", || lacks(b))))
                    .or_else(|| j.by(&AS_AND_R, |r| right.filter(|_| r.needs("only", || lacks(a)))))
                    .or_else(|| j.by(&AS_AND_BOTH, |_| Some(Type::and(left?, right?))))
            }
            _ => None,
        };
        j.judgment(derive, |result| {
            format!("{} |- {ty} <: {}", written(stack), result.map_or("?".to_owned(), |b| b.to_string()))
        })
    }
}

fn written(stack: Option<Type>) -> String {
    stack.map_or(".".to_owned(), |c| format!("({c})"))
}
