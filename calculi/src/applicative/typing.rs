//! Typing and consistency.

use super::Applicative;
use crate::{Context, Expr, MergeCalculus, Term, Type, rules, shared};

rules! {
    pub(super) OWN_TYPING:
    T_LAM = "T-Lam" ["G, x : A |- e => C", result = "C <: B"] "G |- \\x. e : A -> B => A -> B";
    T_APP = "T-App" ["G |- e2 => A", "G |- e1 => B", "A |- B <: C"] "G |- e1 e2 => C";
    CON_INT = "Con-Int" [equal = "e1 = e2"] "e1 : A ~~ e2 : B";
}

/// `u ::= e : A | u ,, u`
fn is_annotated(e: Term) -> bool {
    match e.kind() {
        Expr::Anno(..) => true,
        Expr::Merge(u1, u2) => is_annotated(u2) && is_annotated(u1),
        _ => false,
    }
}

impl Applicative {
    pub(super) fn inferred(&self, context: Context, e: Term) -> Option<Type> {
        let j = &self.0;
        match e.kind() {
            Expr::Lam(a, body, b) => j.by(&T_LAM, |r| {
                let c = self.infer(context.with(a), body)?;
                r.needs("result", || self.subtype(c, b)).then(|| Type::arrow(a, b))
            }),
            Expr::App(e1, e2) => j.by(&T_APP, |_| {
                let (a, b) = (self.infer(context, e2)?, self.infer(context, e1)?);
                self.applied(Some(a), b)
            }),
            _ => shared::infer(self, context, e, || {
                self.is_merge_of_values(e).unwrap_or_else(|| is_annotated(e))
            }),
        }
    }

    pub(super) fn same_under_annotations(&self, u1: Term, u2: Term) -> bool {
        let (Expr::Anno(e1, _), Expr::Anno(e2, _)) = (u1.kind(), u2.kind()) else {
            return false;
        };
        shared::same_leaf(self, e1, e2)
            || self.0.by(&CON_INT, |r| r.needs("equal", || e1 == e2))
            || self.0.by_faults(|| self.same_literal(e1, e2))
    }
}
