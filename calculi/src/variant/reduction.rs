//! Typed reduction and reduction (Appendix E.4).

use super::Variant;
use crate::{Expr, MergeCalculus, Reducts, Rule, Term, Ty, Type, rules};

rules! {
    pub(super) OWN_REDUCTION:
    TRED_TOP = "TRED-TOP" [] "v -->Top (v : Top)";
    TRED_ARROW = "TRED-ARROW" [input = "C <: B1", result = "B2 <: D"]
        "(\\x : A. e : B1 -> B2) -->(C -> D) (\\x : A. e : C -> D)";
    R_BETA = "R-BETA" ["v -->A v'"] "<\\x : A. e : B -> D> <v> --> e[x := <v'>] : D";
    R_ANNOV = "R-ANNOV" ["v -->A v'"] "<v> : A --> <v'>";
    R_MERGEV = "R-MERGEV" [] "<v1> ,, <v2> --> <v1 ,, v2>";
    R_ABS = "R-ABS" [] "\\x. e : A -> D --> <\\x : A. e : A -> D>";
    R_TOPV = "R-TOPV" [] "() --> <()>";
    R_LITV = "R-LITV" [] "i --> <i>";
}

impl Variant {
    pub(super) fn own_casts(&self, v: Term, target: Type, out: &mut Reducts<Term>) {
        if target == Type::TOP
            && let Some(rule) = self.0.rule(&TRED_TOP)
        {
            out.add(rule.gives(Term::anno(v, Type::TOP)));
        }
        if let Expr::Closure(a, e, ty) = v.kind()
            && let (Ty::Arrow(b1, b2), Ty::Arrow(c, d)) = (ty.kind(), target.kind())
            && let Some(rule) = self.0.rule(&TRED_ARROW)
            && rule.needs("input", || self.subtype(c, b1))
            && rule.needs("result", || self.subtype(b2, d))
        {
            out.add(rule.gives(Term::new(Expr::Closure(a, e, target))));
        }
    }

    pub(super) fn own_steps(&self, e: Term, out: &mut Reducts<Term>) {
        let mut becomes_value = |rule: &'static Rule, v: Term| {
            self.0.rule(rule).into_iter().for_each(|rule| out.add(rule.gives(Term::val(v))));
        };
        match e.kind() {
            Expr::Unit => becomes_value(&R_TOPV, e),
            Expr::Lit(_) => becomes_value(&R_LITV, e),
            Expr::Lam(a, body, d) => {
                becomes_value(&R_ABS, Term::new(Expr::Closure(a, body, Type::arrow(a, d))))
            }
            Expr::Merge(e1, e2) => {
                if let (Expr::Val(v1), Expr::Val(v2)) = (e1.kind(), e2.kind()) {
                    becomes_value(&R_MERGEV, Term::merge(v1, v2));
                }
            }
            Expr::Anno(inner, a) => {
                if let Expr::Val(v) = inner.kind()
                    && let Some(rule) = self.0.rule(&R_ANNOV)
                {
                    self.cast(v, a)
                        .iter()
                        .for_each(|cast| out.add(rule.gives_from(Term::val(cast.term), &[cast])));
                }
            }
            Expr::App(e1, e2) => {
                if let (Expr::Val(function), Expr::Val(v)) = (e1.kind(), e2.kind())
                    && let Expr::Closure(a, body, ty) = function.kind()
                    && let Ty::Arrow(_, d) = ty.kind()
                    && let Some(rule) = self.0.rule(&R_BETA)
                {
                    for cast in self.cast(v, a).iter() {
                        out.add(
                            rule.gives_from(Term::anno(body.instantiate(Term::val(cast.term)), d), &[cast]),
                        );
                    }
                }
            }
            _ => {}
        }
    }
}
