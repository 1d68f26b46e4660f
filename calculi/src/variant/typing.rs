//! Typing of expressions and of values (Appendix E.3).

use super::Variant;
use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{Context, Expr, MergeCalculus, Term, Ty, Type, rules, shared};

rules! {
    pub(super) OWN_TYPING:
    EXPTYP_ABS = "EXPTYP-ABS" [body = "G, x : C |- e : B"] "G |- (\\x. e : C -> B) : C -> B";
    EXPTYP_FIX = "EXPTYP-FIX" [body = "G, x : A |- e : A"] "G |- (fix x. e : A) : A";
    EXPTYP_APP = "EXPTYP-APP" ["G |- e1 : A -> B", argument = "G |- e2 : A"] "G |- e1 e2 : B";
    EXPTYP_VAL = "EXPTYP-VAL" ["v : A"] "G |- <v> : A";
    VALTYP_TOP = "VALTYP-TOP" [] "() : Top";
    VALTYP_TOPV = "VALTYP-TOPV" ["v : A"] "(v : Top) : Top";
    VALTYP_LIT = "VALTYP-LIT" [] "i : Int";
    VALTYP_MERGE = "VALTYP-MERGE" ["v1 : A", "v2 : B", consistent = "v1 ~~ v2"] "v1 ,, v2 : A & B";
    VALTYP_ABSV = "VALTYP-ABSV" ["x : A |- e : B", result = "B <: D", input = "C <: A"]
        "(\\x : A. e : C -> D) : C -> D";
}

impl Variant {
    pub(super) fn expression_type(&self, context: Context, e: Term) -> Option<Type> {
        let j = &self.0;
        let has = |context, e, a| self.infer(context, e) == Some(a);
        match e.kind() {
            Expr::Lam(c, body, b) => j.by(&EXPTYP_ABS, |r| {
                r.needs("body", || has(context.with(c), body, b)).then(|| Type::arrow(c, b))
            }),
            Expr::Fix(body, a) => {
                j.by(&EXPTYP_FIX, |r| r.needs("body", || has(context.with(a), body, a)).then_some(a))
            }
            Expr::App(e1, e2) => j.by(&EXPTYP_APP, |r| match self.infer(context, e1)?.kind() {
                Ty::Arrow(a, b) => r.needs("argument", || has(context, e2, a)).then_some(b),
                _ => None,
            }),
            Expr::Val(v) => j.by(&EXPTYP_VAL, |_| self.value_type(v)),
            _ => shared::infer(self, context, e, || false),
        }
    }

    fn value_type(&self, v: Term) -> Option<Type> {
        let j = &self.0;
        let rules = || match v.kind() {
            Expr::Unit => j.by(&VALTYP_TOP, |_| Some(Type::TOP)),
            Expr::Anno(inner, Type::TOP) => j.by(&VALTYP_TOPV, |_| self.value_type(inner).map(|_| Type::TOP)),
            Expr::Lit(literal) => j.by(&VALTYP_LIT, |_| Some(literal.ty())),
            Expr::Merge(v1, v2) => j.by(&VALTYP_MERGE, |r| {
                let (a, b) = (self.value_type(v1)?, self.value_type(v2)?);
                r.needs("consistent", || self.consistent(v1, v2)).then(|| Type::and(a, b))
            }),
            Expr::Closure(a, body, ty) => j.by(&VALTYP_ABSV, |r| {
                let Ty::Arrow(c, d) = ty.kind() else { return None };
                let b = self.infer(Context::EMPTY.with(a), body)?;
                (r.needs("result", || self.subtype(b, d)) && r.needs("input", || self.subtype(c, a)))
                    .then_some(ty)
            }),
            _ => None,
        };
        let key = Question::ValueTyping.of_term(Context::EMPTY, v);
        j.memoized_if(!v.is_leaf(), key, || {
            shared::term_judgment(j, Context::EMPTY, Term::val(v), ":", rules)
        })
    }
}
