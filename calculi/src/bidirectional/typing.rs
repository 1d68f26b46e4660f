//! Bidirectional typing, and the relation between the types before and after a step.

use super::Bidirectional;
use crate::{Context, Expr, Fault, MergeCalculus, Term, Ty, Type, rules, shared};

rules! {
    pub(super) OWN_SUBTYPING:
    S_TOPLIKE = "S-TOP" [toplike = "toplike B"] "A <: B";
}

rules! {
    pub(super) OWN_TYPING:
    TYP_FIX = "TYP-FIX" [body = "G, x : A |- e <= A"] "G |- fix x : A. e => A";
    TYP_ABS = "TYP-ABS" [body = "G, x : A |- e <= B"] "G |- \\x : A. e : B => A -> B";
    TYP_APP = "TYP-APP" ["G |- e1 => A -> B", argument = "G |- e2 <= A"] "G |- e1 e2 => B";
    TYP_APPTOP = "TYP-APPTOP" ["G |- e1 => Top", argument = "G |- e2 <= Top"] "G |- e1 e2 => Top";
    TYP_ANNO = "TYP-ANNO" [checks = "G |- e <= A"] "G |- e : A => A";
    TYP_SUB = "TYP-SUB" ["G |- e => A", subtype = "A <: B"] "G |- e <= B";
}

pub(super) static TOP_ARGUMENT_UNCHECKED: Fault =
    Fault::new("top-argument-unchecked", "TYP-APPTOP does not check its argument")
        .drops(&TYP_APPTOP, "argument")
        .printed();

impl Bidirectional {
    pub(super) fn below_toplike(&self, b: Type) -> bool {
        self.judge.by(&S_TOPLIKE, |r| r.needs("toplike", || self.toplike(b)))
    }

    pub(super) fn inferred(&self, context: Context, e: Term) -> Option<Type> {
        let j = &self.judge;
        match e.kind() {
            Expr::Fix(body, a) => {
                j.by(&TYP_FIX, |r| r.needs("body", || self.check(context.with(a), body, a)).then_some(a))
            }
            Expr::Lam(a, body, b) => j.by(&TYP_ABS, |r| {
                r.needs("body", || self.check(context.with(a), body, b)).then(|| Type::arrow(a, b))
            }),
            Expr::App(e1, e2) => match self.infer(context, e1)?.kind() {
                Ty::Arrow(a, b) => {
                    j.by(&TYP_APP, |r| r.needs("argument", || self.check(context, e2, a)).then_some(b))
                }
                Ty::Top => j.by(&TYP_APPTOP, |r| {
                    r.needs("argument", || self.check(context, e2, Type::TOP)).then_some(Type::TOP)
                }),
                _ => None,
            },
            Expr::Anno(inner, a) => {
                j.by(&TYP_ANNO, |r| r.needs("checks", || self.check(context, inner, a)).then_some(a))
            }
            _ => shared::infer(self, context, e, || e.is_value()),
        }
    }

    /// `G |- e <= B`
    pub(super) fn check(&self, context: Context, e: Term, b: Type) -> bool {
        let subsumption = || {
            self.judge.by(&TYP_SUB, |r| {
                let a = self.infer(context, e)?;
                r.needs("subtype", || self.subtype(a, b)).then_some(b)
            })
        };
        shared::term_judgment(&self.judge, context, e, "<=", subsumption).is_some()
    }

    /// `new ~ old`. This is the statement of preservation, not a rule of the calculus, so it has no switch.
    pub(super) fn refines(&self, new: Type, old: Type) -> bool {
        new == old
            || match (new.kind(), old.kind()) {
                (Ty::Top, _) => self.toplike(old),
                (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) => self.subtype(b1, a1) && self.refines(a2, b2),
                (Ty::And(a1, a2), Ty::And(b1, b2)) => self.refines(a1, b1) && self.refines(a2, b2),
                _ => false,
            }
            || self.ask(|more, j| more.refines(j, new, old))
    }
}
