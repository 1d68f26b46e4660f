//! Declarative subtyping: the specification that the algorithm is checked against.
//!
//! A [`Proved`] can be made only by the literal rules, so the search is sound whatever it does. It is
//! complete by the inversion lemma of BCD subtyping, and knows nothing of splitting. The draft gives
//! both systems the same rule names; these carry `Dec-`.

use super::Applicative;
use crate::{Rule, Ty, Type, rules};

rules! {
    pub(super) DECLARATIVE:
    REFL = "Dec-S-Refl" [] "A <: A";
    TRANS = "Dec-S-Trans" ["A <: B", "B <: C"] "A <: C";
    TOP = "Dec-S-Top" [] "A <: Top";
    TOP_ARR = "Dec-S-Top-Arr" [] "Top <: Top -> Top";
    ARR = "Dec-S-Arr" ["B <: A", "C <: D"] "A -> C <: B -> D";
    AND = "Dec-S-And" ["A <: B", "A <: C"] "A <: B & C";
    AND_L = "Dec-S-And-L" [] "A & B <: A";
    AND_R = "Dec-S-And-R" [] "A & B <: B";
    DISTRI_ARR = "Dec-S-Distri-Arr" [] "(A -> B) & (A -> C) <: A -> B & C";
}

/// A derived `sub <: sup`.
#[derive(Clone, Copy)]
struct Proved {
    sub: Type,
    sup: Type,
}

/// The rules.
impl Applicative {
    fn conclude(&self, rule: &'static Rule, sub: Type, sup: Type) -> Option<Proved> {
        self.0.by(rule, |_| Some(Proved { sub, sup }))
    }

    fn refl(&self, a: Type) -> Option<Proved> {
        self.conclude(&REFL, a, a)
    }

    fn trans(&self, first: Proved, second: Proved) -> Option<Proved> {
        (first.sup == second.sub).then(|| self.conclude(&TRANS, first.sub, second.sup))?
    }

    fn top(&self, a: Type) -> Option<Proved> {
        self.conclude(&TOP, a, Type::TOP)
    }

    fn top_arr(&self) -> Option<Proved> {
        self.conclude(&TOP_ARR, Type::TOP, Type::arrow(Type::TOP, Type::TOP))
    }

    fn arr(&self, input: Proved, result: Proved) -> Option<Proved> {
        self.conclude(&ARR, Type::arrow(input.sup, result.sub), Type::arrow(input.sub, result.sup))
    }

    fn and(&self, left: Proved, right: Proved) -> Option<Proved> {
        (left.sub == right.sub).then(|| self.conclude(&AND, left.sub, Type::and(left.sup, right.sup)))?
    }

    fn and_l(&self, a: Type, b: Type) -> Option<Proved> {
        self.conclude(&AND_L, Type::and(a, b), a)
    }

    fn and_r(&self, a: Type, b: Type) -> Option<Proved> {
        self.conclude(&AND_R, Type::and(a, b), b)
    }

    fn distri_arr(&self, a: Type, b: Type, c: Type) -> Option<Proved> {
        self.conclude(
            &DISTRI_ARR,
            Type::and(Type::arrow(a, b), Type::arrow(a, c)),
            Type::arrow(a, Type::and(b, c)),
        )
    }
}

/// The search.
impl Applicative {
    /// Whether the declarative rules derive `A <: B`.
    pub fn declarative_subtype(&self, a: Type, b: Type) -> bool {
        self.prove(a, b).is_some_and(|proved| (proved.sub, proved.sup) == (a, b))
    }

    fn prove(&self, a: Type, b: Type) -> Option<Proved> {
        match b.kind() {
            _ if a == b => self.refl(a),
            Ty::Top => self.top(a),
            Ty::And(b1, b2) => self.and(self.prove(a, b1)?, self.prove(a, b2)?),
            Ty::Arrow(c, d) => {
                let (to_arrow, result) = self.best_arrow(a, c).or_else(|| self.any_arrow(a, c))?;
                self.trans(to_arrow, self.arr(self.refl(c)?, self.prove(result, d)?)?)
            }
            _ => {
                let Ty::And(a1, a2) = a.kind() else { return None };
                let through_left = || self.trans(self.and_l(a1, a2)?, self.prove(a1, b)?);
                through_left().or_else(|| self.trans(self.and_r(a1, a2)?, self.prove(a2, b)?))
            }
        }
    }

    /// `A <: C -> R`, where `R` gathers the results of all functions in `A` that take `C`.
    fn best_arrow(&self, a: Type, c: Type) -> Option<(Proved, Type)> {
        match a.kind() {
            Ty::Arrow(input, result) => Some((self.arr(self.prove(c, input)?, self.refl(result)?)?, result)),
            Ty::And(a1, a2) => {
                let through = |projection: Option<Proved>, side| {
                    let (proved, result) = self.best_arrow(side, c)?;
                    Some((self.trans(projection?, proved)?, result))
                };
                match (through(self.and_l(a1, a2), a1), through(self.and_r(a1, a2), a2)) {
                    (Some((left, r1)), Some((right, r2))) => Some((
                        self.trans(self.and(left, right)?, self.distri_arr(c, r1, r2)?)?,
                        Type::and(r1, r2),
                    )),
                    (left, right) => left.or(right),
                }
            }
            _ => None,
        }
    }

    /// `A <: C -> Top`
    fn any_arrow(&self, a: Type, c: Type) -> Option<(Proved, Type)> {
        let to_top_arrow = self.trans(self.top(a)?, self.top_arr()?)?;
        Some((self.trans(to_top_arrow, self.arr(self.top(c)?, self.refl(Type::TOP)?)?)?, Type::TOP))
    }
}
