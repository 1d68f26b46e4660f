//! The bidirectional system of λi with `fix` (Appendix D). Subtyping and disjointness are those of `tdos`.

use super::{Elaborated, Elaboration};
use crate::{Context, Expr, MergeCalculus, Term, Ty, Type, rules};

rules! {
    pub(super) TYPING:
    IBTYP_TOP = "IBTYP-TOP" [] "G |- () => Top ~> ()";
    IBTYP_LIT = "IBTYP-LIT" [] "G |- i => Int ~> i";
    IBTYP_VAR = "IBTYP-VAR" ["x : A in G"] "G |- x => A ~> x";
    IBTYP_LAM = "IBTYP-LAM" [wf = "wf A", "G, x : A |- E <= B ~> e"]
        "G |- \\x. E <= A -> B ~> (\\x. e : A -> B)";
    IBTYP_APP = "IBTYP-APP" ["G |- E1 => A -> B ~> e1", "G |- E2 <= A ~> e2"] "G |- E1 E2 => B ~> e1 e2";
    IBTYP_MERGE = "IBTYP-MERGE" ["G |- E1 => A ~> e1", "G |- E2 => B ~> e2", disjoint = "A * B"]
        "G |- E1 ,, E2 => A & B ~> e1 ,, e2";
    IBTYP_ANNO = "IBTYP-ANNO" ["G |- E <= A ~> e"] "G |- E : A => A ~> e";
    IBTYP_SUB = "IBTYP-SUB" ["G |- E => A ~> e", subtype = "A <: B"] "G |- E <= B ~> e : B";
    IBTYP_FIX = "IBTYP-FIX" [wf = "wf A", "G, x : A |- E <= A ~> e"] "G |- fix x. E <= A ~> (fix x. e : A)";
}

impl Elaboration {
    /// `G |- E => A ~> e`, the premise of Theorem 21.
    pub fn synthesize(&self, context: Context, e: Term) -> Option<Elaborated> {
        let j = &self.judge;
        let itself = |ty| Elaborated { ty, term: e };
        self.elaborating(context, e, "=>", || match e.kind() {
            Expr::Unit => j.by(&IBTYP_TOP, |_| Some(itself(Type::TOP))),
            Expr::Lit(literal) => j.by(&IBTYP_LIT, |_| Some(itself(literal.ty()))),
            Expr::Var(x) => j.by(&IBTYP_VAR, |_| context.lookup(x).map(itself)),
            Expr::App(e1, e2) => j.by(&IBTYP_APP, |_| {
                let function = self.synthesize(context, e1)?;
                let Ty::Arrow(a, ty) = function.ty.kind() else { return None };
                Some(Elaborated { ty, term: Term::app(function.term, self.check(context, e2, a)?.term) })
            }),
            Expr::Merge(e1, e2) => j.by(&IBTYP_MERGE, |r| {
                let (left, right) = (self.synthesize(context, e1)?, self.synthesize(context, e2)?);
                r.needs("disjoint", || self.disjoint(left.ty, right.ty)).then(|| Elaborated {
                    ty: Type::and(left.ty, right.ty),
                    term: Term::merge(left.term, right.term),
                })
            }),
            Expr::Anno(inner, a) => j.by(&IBTYP_ANNO, |_| self.check(context, inner, a)),
            _ => None,
        })
    }

    /// `G |- E <= A ~> e`
    fn check(&self, context: Context, e: Term, ty: Type) -> Option<Elaborated> {
        let j = &self.judge;
        let well_formed = |a| self.well_formed(a, &|a, b| self.disjoint(a, b));
        self.elaborating(context, e, "<=", || {
            let term = match (e.kind(), ty.kind()) {
                (Expr::BareLam(body), Ty::Arrow(a, b)) => j.by(&IBTYP_LAM, |r| {
                    r.needs("wf", || well_formed(a)).then_some(())?;
                    Some(Term::lam(a, self.check(context.with(a), body, b)?.term, b))
                }),
                (Expr::BareFix(body), _) => j.by(&IBTYP_FIX, |r| {
                    r.needs("wf", || well_formed(ty)).then_some(())?;
                    Some(Term::fix(self.check(context.with(ty), body, ty)?.term, ty))
                }),
                _ => j.by(&IBTYP_SUB, |r| {
                    let inferred = self.synthesize(context, e)?;
                    r.needs("subtype", || self.subtype(inferred.ty, ty))
                        .then(|| Term::anno(inferred.term, ty))
                }),
            };
            term.map(|term| Elaborated { ty, term })
        })
    }
}
