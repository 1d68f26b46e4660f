//! The declarative system of λi: Figure 7 and Appendix C.

use super::{Elaborated, Elaboration};
use crate::{Context, Expr, MergeCalculus, Term, Ty, Type, rules};

rules! {
    pub(super) TYPING:
    ITYP_TOP = "ITYP-TOP" [] "G |= () : Top";
    ITYP_LIT = "ITYP-LIT" [] "G |= i : Int";
    ITYP_VAR = "ITYP-VAR" ["x : A in G"] "G |= x : A";
    ITYP_LAM = "ITYP-LAM" [wf = "wf A", "G, x : A |= E : B"] "G |= \\x. E : A -> B";
    ITYP_APP = "ITYP-APP" ["G |= E1 : A -> B", argument = "G |= E2 : A"] "G |= E1 E2 : B";
    ITYP_MERGE = "ITYP-MERGE" ["G |= E1 : A", "G |= E2 : B", disjoint = "A *i B"] "G |= E1 ,, E2 : A & B";
    ITYP_SUB = "ITYP-SUB" ["G |= E : A", subtype = "A < B"] "G |= E : B";
}

rules! {
    pub(super) SUBTYPING:
    IS_Z = "IS-Z" [] "Int < Int";
    IS_TOP = "IS-TOP" [] "A < Top";
    IS_ARR = "IS-ARR" [input = "B1 < A1", result = "A2 < B2"] "A1 -> A2 < B1 -> B2";
    IS_ANDL1 = "IS-ANDL1" [left = "A1 < A3", "ordinary A3"] "A1 & A2 < A3";
    IS_ANDL2 = "IS-ANDL2" [right = "A2 < A3", "ordinary A3"] "A1 & A2 < A3";
    IS_ANDR = "IS-ANDR" [left = "A1 < A2", right = "A1 < A3"] "A1 < A2 & A3";
}

rules! {
    pub(super) DISJOINTNESS:
    ID_ANDL = "ID-ANDL" [left = "A1 *i B", right = "A2 *i B"] "A1 & A2 *i B";
    ID_ANDR = "ID-ANDR" [left = "A *i B1", right = "A *i B2"] "A *i B1 & B2";
    ID_ARRARR = "ID-ARRARR" [results = "A2 *i B2"] "A1 -> A2 *i B1 -> B2";
    ID_AX = "ID-AX" ["A *ax B"] "A *i B";
    IDAX_BASE = "IDAX-BASE" [different = "the base types differ"] "Int *ax Bool";
    IDAX_INTARR = "IDAX-INTARR" [not_toplike = "not toplike B"] "Int *ax A -> B";
    IDAX_SYMM = "IDAX-SYMM" ["A *ax B"] "B *ax A";
}

pub(super) struct Declarative<'a> {
    pub calculus: &'a Elaboration,
    /// Whether ID-ARRARR may be used.
    pub merges_functions: bool,
}

impl Declarative<'_> {
    /// Checks the derivation that `e` spells out. Subsumption becomes an annotation.
    pub fn derive(&self, context: Context, e: Term) -> Option<Elaborated> {
        let j = &self.calculus.judge;
        let itself = |ty| Elaborated { ty, term: e };
        match e.kind() {
            Expr::Unit => j.by(&ITYP_TOP, |_| Some(itself(Type::TOP))),
            Expr::Lit(literal) => j.by(&ITYP_LIT, |_| Some(itself(literal.ty()))),
            Expr::Var(x) => j.by(&ITYP_VAR, |_| context.lookup(x).map(itself)),
            Expr::App(e1, e2) => j.by(&ITYP_APP, |r| {
                let (function, argument) = (self.derive(context, e1)?, self.derive(context, e2)?);
                let Ty::Arrow(a, ty) = function.ty.kind() else { return None };
                r.needs("argument", || argument.ty == a)
                    .then(|| Elaborated { ty, term: Term::app(function.term, argument.term) })
            }),
            Expr::Merge(e1, e2) => j.by(&ITYP_MERGE, |r| {
                let (left, right) = (self.derive(context, e1)?, self.derive(context, e2)?);
                r.needs("disjoint", || self.disjoint(left.ty, right.ty)).then(|| Elaborated {
                    ty: Type::and(left.ty, right.ty),
                    term: Term::merge(left.term, right.term),
                })
            }),
            Expr::Anno(inner, ty) => match (inner.kind(), ty.kind()) {
                (Expr::BareLam(body), Ty::Arrow(a, b)) => j.by(&ITYP_LAM, |r| {
                    let well_formed =
                        r.needs("wf", || self.calculus.well_formed(a, &|a, b| self.disjoint(a, b)));
                    let body =
                        self.derive(context.with(a), body).filter(|body| well_formed && body.ty == b)?;
                    Some(Elaborated { ty, term: Term::lam(a, body.term, b) })
                }),
                _ => j.by(&ITYP_SUB, |r| {
                    let inner = self.derive(context, inner)?;
                    r.needs("subtype", || self.subtype(inner.ty, ty))
                        .then(|| Elaborated { ty, term: Term::anno(inner.term, ty) })
                }),
            },
            _ => None,
        }
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        let j = &self.calculus.judge;
        match (a.kind(), b.kind()) {
            (Ty::Base(_), Ty::Base(_)) => a == b && j.axiom(&IS_Z),
            (_, Ty::Top) => j.axiom(&IS_TOP),
            (_, Ty::And(b1, b2)) => j.by(&IS_ANDR, |r| {
                r.needs("left", || self.subtype(a, b1)) && r.needs("right", || self.subtype(a, b2))
            }),
            (Ty::And(a1, a2), _) => {
                j.by(&IS_ANDL2, |r| r.needs("right", || self.subtype(a2, b)))
                    || j.by(&IS_ANDL1, |r| r.needs("left", || self.subtype(a1, b)))
            }
            (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) => j.by(&IS_ARR, |r| {
                r.needs("input", || self.subtype(b1, a1)) && r.needs("result", || self.subtype(a2, b2))
            }),
            _ => false,
        }
    }

    fn disjoint(&self, a: Type, b: Type) -> bool {
        let j = &self.calculus.judge;
        match (a.kind(), b.kind()) {
            (Ty::And(a1, a2), _) => j.by(&ID_ANDL, |r| {
                r.needs("left", || self.disjoint(a1, b)) && r.needs("right", || self.disjoint(a2, b))
            }),
            (_, Ty::And(b1, b2)) => j.by(&ID_ANDR, |r| {
                r.needs("left", || self.disjoint(a, b1)) && r.needs("right", || self.disjoint(a, b2))
            }),
            (Ty::Arrow(_, a2), Ty::Arrow(_, b2)) => {
                self.merges_functions && j.by(&ID_ARRARR, |r| r.needs("results", || self.disjoint(a2, b2)))
            }
            _ => j.by(&ID_AX, |_| self.axiom(a, b) || j.by(&IDAX_SYMM, |_| self.axiom(b, a))),
        }
    }

    fn axiom(&self, a: Type, b: Type) -> bool {
        let j = &self.calculus.judge;
        match (a.kind(), b.kind()) {
            (Ty::Base(_), Ty::Base(_)) => j.by(&IDAX_BASE, |r| r.needs("different", || a != b)),
            (Ty::Base(_), Ty::Arrow(_, result)) => {
                j.by(&IDAX_INTARR, |r| r.needs("not_toplike", || !self.calculus.toplike(result)))
            }
            _ => false,
        }
    }
}
