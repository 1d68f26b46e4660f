//! Typed reduction, parallel application and reduction.

use super::{Applicative, is_partial_value};
use crate::shared::{principal_type, step_inside};
use crate::{Applying, Expr, MergeCalculus, Reducts, Term, Ty, Type, rules};

rules! {
    pub(super) OWN_CASTING:
    TRED_INT_ANNO = "Tred-Int-Anno" [subtype = "A <: Int"] "n : A -->Int n : Int";
    TRED_TOP = "Tred-Top" [ordinary = "ordinary A", toplike = "toplike A"] "v -->A 1 : A";
    TRED_ARROW_ANNO = "Tred-Arrow-Anno" [ordinary = "ordinary D", not_toplike = "not toplike D", subtype = "E <: C -> D"]
        "(\\x. e : A -> B) : E -->(C -> D) (\\x. e : A -> D) : C -> D";
}

rules! {
    pub(super) APPLICATION:
    PAPP_TOP_ANNO = "PApp-Top-Anno" [toplike = "toplike D"] "(p : C -> D) . v --> 1 : D";
    PAPP_ABS_ANNO = "PApp-Abs-Anno" ["v -->A v'", not_toplike = "not toplike D"]
        "((\\x. e : A -> B) : C -> D) . v --> e[x := v'] : D";
    PAPP_MERGE_L = "PApp-Merge-L" [left = "appsub? type(v) type(v1)", only = "not appsub? type(v) type(v2)", "v1 . v --> e"]
        "(v1 ,, v2) . v --> e";
    PAPP_MERGE_R = "PApp-Merge-R" [right = "appsub? type(v) type(v2)", only = "not appsub? type(v) type(v1)", "v2 . v --> e"]
        "(v1 ,, v2) . v --> e";
    PAPP_MERGE_PARALLEL = "PApp-Merge-Parallel"
        [left = "appsub? type(v) type(v1)", right = "appsub? type(v) type(v2)", "v1 . v --> e1", "v2 . v --> e2"]
        "(v1 ,, v2) . v --> e1 ,, e2";
}

rules! {
    pub(super) OWN_STEPPING:
    STEP_INT_ANNO = "Step-Int-Anno" [] "n --> n : Int";
    STEP_ABS_ANNO = "Step-Abs-Anno" [] "\\x. e : A -> B --> (\\x. e : A -> B) : A -> B";
    STEP_SPLIT = "Step-Split" ["A1 <| A |> A2"] "p : A --> (p : A1) ,, (p : A2)";
    STEP_PAPP = "Step-PApp" [values = "v1 and v2 are values", "v1 . v2 --> e"] "v1 v2 --> e";
    STEP_UNDER_ANNO = "Step-Anno" [not_partial = "e is no literal or lambda", "e --> e'"] "e : A --> e' : A";
    STEP_MERGE_L = "Step-Merge-L" [value = "v2 is a value", "e1 --> e1'"] "e1 ,, v2 --> e1' ,, v2";
    STEP_MERGE_BOTH = "Step-Merge-Both" ["e1 --> e1'", "e2 --> e2'"] "e1 ,, e2 --> e1' ,, e2'";
}

pub(super) fn top_value(a: Type) -> Term {
    Term::anno(Term::int(1), a)
}

impl Applicative {
    pub(super) fn own_casts(&self, v: Term, target: Type, out: &mut Reducts<Term>) {
        let j = &self.0;
        if let Some(rule) = j.rule(&TRED_TOP)
            && rule.needs("ordinary", || self.ordinary(target))
            && rule.needs("toplike", || self.toplike(target))
        {
            out.add(rule.gives(top_value(target)));
        }
        let Expr::Anno(p, annotation) = v.kind() else { return };
        if let Expr::Lit(n) = p.kind()
            && n.ty() == target
            && let Some(rule) = j.rule(&TRED_INT_ANNO)
            && rule.needs("subtype", || self.subtype(annotation, target))
        {
            out.add(rule.gives(Term::anno(p, target)));
        }
        if let (Expr::Lam(a, e, _), Ty::Arrow(_, d)) = (p.kind(), target.kind())
            && let Some(rule) = j.rule(&TRED_ARROW_ANNO)
            && rule.needs("ordinary", || self.ordinary(d))
            && rule.needs("not_toplike", || !self.toplike(d))
            && rule.needs("subtype", || self.subtype(annotation, target))
        {
            out.add(rule.gives(Term::anno(Term::lam(a, e, d), target)));
        }
    }

    /// `function ● v --> e`
    fn apply(&self, function: Term, v: Term) -> Reducts<Term> {
        let mut out = Reducts::default();
        if let Some(result) = self.0.by_faults(|| self.apply_toplike(function)) {
            out.add(result);
            return out;
        }
        match function.kind() {
            Expr::Anno(p, annotation) => self.apply_annotated(p, annotation, v, &mut out),
            Expr::Merge(v1, v2) => self.apply_merge(v1, v2, v, &mut out),
            _ => {}
        }
        out
    }

    fn apply_annotated(&self, p: Term, annotation: Type, v: Term, out: &mut Reducts<Term>) {
        let Ty::Arrow(_, d) = annotation.kind() else { return };
        if let Some(rule) = self.0.rule(&PAPP_TOP_ANNO)
            && rule.needs("toplike", || self.toplike(d))
        {
            out.add(rule.gives(top_value(d)));
        }
        if let Expr::Lam(a, e, _) = p.kind()
            && let Some(rule) = self.0.rule(&PAPP_ABS_ANNO)
            && rule.needs("not_toplike", || !self.toplike(d))
        {
            for cast in self.cast(v, a).iter() {
                out.add(rule.gives_from(Term::anno(e.instantiate(cast.term), d), &[cast]));
            }
        }
    }

    fn apply_merge(&self, v1: Term, v2: Term, v: Term, out: &mut Reducts<Term>) {
        let argument = principal_type(self, v);
        let takes = |side| principal_type(self, side).is_some_and(|ty| self.applicable(argument, ty));
        let (left, right) = (takes(v1), takes(v2));
        let mut one_side = |rule: Applying, side| {
            self.apply(side, v).iter().for_each(|e| out.add(rule.gives_from(e.term, &[e])));
        };
        if let Some(rule) = self.0.rule(&PAPP_MERGE_L)
            && rule.needs("left", || left)
            && rule.needs("only", || !right)
        {
            one_side(rule, v1);
        }
        if let Some(rule) = self.0.rule(&PAPP_MERGE_R)
            && rule.needs("right", || right)
            && rule.needs("only", || !left)
        {
            one_side(rule, v2);
        }
        if let Some(rule) = self.0.rule(&PAPP_MERGE_PARALLEL)
            && rule.needs("left", || left)
            && rule.needs("right", || right)
        {
            let (lefts, rights) = (self.apply(v1, v), self.apply(v2, v));
            for e1 in lefts.iter() {
                rights
                    .iter()
                    .for_each(|e2| out.add(rule.gives_from(Term::merge(e1.term, e2.term), &[e1, e2])));
            }
        }
    }

    pub(super) fn own_steps(&self, e: Term, out: &mut Reducts<Term>) {
        let j = &self.0;
        let mut annotate =
            |rule, a| j.rule(rule).into_iter().for_each(|rule| out.add(rule.gives(Term::anno(e, a))));
        match e.kind() {
            Expr::Lit(n) => annotate(&STEP_INT_ANNO, n.ty()),
            Expr::Lam(a, _, b) => annotate(&STEP_ABS_ANNO, Type::arrow(a, b)),
            Expr::App(v1, v2) => {
                if let Some(rule) = j.rule(&STEP_PAPP)
                    && rule.needs("values", || self.is_value(v1) && self.is_value(v2))
                {
                    self.apply(v1, v2)
                        .iter()
                        .for_each(|result| out.add(rule.gives_from(result.term, &[result])));
                }
            }
            Expr::Anno(inner, a) => {
                if is_partial_value(inner)
                    && let Some(rule) = j.rule(&STEP_SPLIT)
                    && let Some((a1, a2)) = self.split(a)
                {
                    out.add(rule.gives(Term::merge(Term::anno(inner, a1), Term::anno(inner, a2))));
                }
                if let Some(rule) = j.rule(&STEP_UNDER_ANNO)
                    && rule.needs("not_partial", || !is_partial_value(inner))
                {
                    step_inside(self, rule, (0, inner), |inner| Term::anno(inner, a), out);
                }
            }
            Expr::Merge(e1, e2) => self.step_merge(e1, e2, out),
            _ => {}
        }
    }

    fn step_merge(&self, e1: Term, e2: Term, out: &mut Reducts<Term>) {
        let j = &self.0;
        let lefts = self.step(e1);
        if lefts.is_empty() {
            return;
        }
        if let Some(rule) = j.rule(&STEP_MERGE_L)
            && rule.needs("value", || self.is_value(e2))
        {
            lefts.iter().for_each(|left| out.add(rule.gives_inside(Term::merge(left.term, e2), 0, left)));
        }
        if let Some(rule) = j.rule(&STEP_MERGE_BOTH) {
            for right in self.step(e2).iter() {
                lefts.iter().for_each(|left| {
                    out.add(rule.gives_inside_both(Term::merge(left.term, right.term), left, right))
                });
            }
        }
    }
}
