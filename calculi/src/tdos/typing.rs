//! Typing (Figure 3). It is not unique: ETYP-ABS lets a lambda take any subtype of its input.

use super::Tdos;
use crate::{Context, Expr, MergeCalculus, Term, Ty, Type, rules, shared};

rules! {
    pub(super) OWN_TYPING:
    ETYP_ABS = "ETYP-ABS" ["G, x : A |- e : B", input = "C <: A", result = "B <: D"]
        "G |- (\\x. e : A -> D) : C -> D";
    ETYP_FIX = "ETYP-FIX" [body = "G, x : A |- e : A"] "G |- (fix x. e : A) : A";
    ETYP_APP = "ETYP-APP" ["G |- e1 : A -> B", argument = "G |- e2 : A"] "G |- e1 e2 : B";
}

impl Tdos {
    #[inline]
    pub(super) fn principal(&self, context: Context, e: Term) -> Option<Type> {
        let j = &self.0;
        match e.kind() {
            Expr::Lam(a, body, d) => self.abstraction(context, (a, body, d), a),
            Expr::Fix(body, a) => {
                j.by(&ETYP_FIX, |r| r.needs("body", || self.has_type(context.with(a), body, a)).then_some(a))
            }
            Expr::App(e1, e2) => j.by(&ETYP_APP, |r| {
                let function = j.look_ahead(|| self.infer(context, e1))?;
                let Ty::Arrow(input, b) = function.kind() else {
                    return None;
                };
                let given = j.look_ahead(|| self.infer(context, e2))?;
                // Only a literal lambda can take on the type of its argument, and only by ETYP-ABS.
                let adapts =
                    given != input && matches!(e1.kind(), Expr::Lam(..)) && j.rule(&ETYP_ABS).is_some();
                let a = if adapts && j.look_ahead(|| self.subtype(given, input)) { given } else { input };
                let takes_a = self.also_has(
                    context,
                    (e1, function),
                    if a == input { function } else { Type::arrow(a, b) },
                );
                (takes_a && r.needs("argument", || self.also_has(context, (e2, given), a))).then_some(b)
            }),
            _ => shared::infer(self, context, e, || e.is_value()),
        }
    }

    #[inline]
    fn abstraction(&self, context: Context, (a, body, d): (Type, Term, Type), c: Type) -> Option<Type> {
        let ty = self.0.by(&ETYP_ABS, |r| {
            let b = self.infer(shared::under_binder(&self.0, context, a, body), body)?;
            let fits = r.needs("input", || shared::is_below(self, c, a))
                && r.needs("result", || shared::is_below(self, b, d));
            fits.then(|| Type::arrow(c, d))
        });
        ty.or_else(|| self.0.by_faults(move || self.rigid_abstraction(context, (a, body, d), c)))
    }

    /// Decides `G |- e : A` for any `A`, principal or not.
    pub fn has_type(&self, context: Context, e: Term, wanted: Type) -> bool {
        let principal = self.0.look_ahead(|| self.infer(context, e));
        principal.is_some_and(|principal| self.also_has(context, (e, principal), wanted))
    }

    /// The same, for a term whose principal type is at hand.
    #[inline(always)]
    fn also_has(&self, context: Context, (e, principal): (Term, Type), wanted: Type) -> bool {
        match principal == wanted {
            true => !self.0.is_deriving() || self.infer(context, e).is_some(),
            false => self.has_other_type(context, e, wanted),
        }
    }

    fn has_other_type(&self, context: Context, e: Term, wanted: Type) -> bool {
        let derive = || match (e.kind(), wanted.kind()) {
            (Expr::Lam(a, body, d), Ty::Arrow(c, _)) => {
                self.abstraction(context, (a, body, d), c) == Some(wanted)
            }
            (Expr::Merge(e1, e2), Ty::And(a, b)) => {
                self.has_type(context, e1, a)
                    && self.has_type(context, e2, b)
                    && shared::may_merge(self, (e1, a), (e2, b), || e.is_value())
            }
            _ => false,
        };
        self.0.judgment(derive, move |_| context.claim(e, ":", Some(wanted)))
    }
}
