//! Where the draft's rules differ from the proved ones, and what it has in their place.

use super::*;
use crate::{Fault, Reduct, Rule, Ty};

pub(super) static LAMBDA_EXACT: Fault =
    Fault::new("lambda-exact", "T-Lam needs a body of exactly the result type").replaces(&[&T_LAM]).printed();
pub(super) static MERGE_VALUES_ONLY: Fault =
    Fault::new("merge-values-only", "T-Merge-Value takes only values, and Con-Int only literals")
        .replaces(&[&CON_INT])
        .printed();
pub(super) static VALUE_ANY_TYPE: Fault =
    Fault::new("value-any-type", "`p : A` is a value for every A, and does not split")
        .drops_rule(&STEP_SPLIT)
        .printed();
pub(super) static MERGE_LEFT_FIRST: Fault =
    Fault::new("merge-left-first", "the sides of a merge step one after the other")
        .drops_rule(&STEP_MERGE_BOTH)
        .drops(&STEP_MERGE_L, "value")
        .printed();
pub(super) static CAST_SPLITTABLE: Fault =
    Fault::new("cast-splittable", "Tred-Arrow-Anno takes a splittable target")
        .drops(&TRED_ARROW_ANNO, "ordinary")
        .printed();
pub(super) static CAST_KEEPS_RESULT: Fault =
    Fault::new("cast-keeps-result", "Tred-Arrow-Anno leaves the lambda's own result type")
        .replaces(&[&TRED_ARROW_ANNO])
        .printed();
pub(super) static APPLY_TOPLIKE: Fault =
    Fault::new("apply-toplike", "applying a value of top-like type A gives `1 : A`")
        .adds_rule(&PAPP_TOPLIKE)
        .printed();

/// Only the draft has this rule.
static PAPP_TOPLIKE: Rule = Rule::new("PApp-Toplike", &[("", "toplike type(v1)")], "v1 . v --> 1 : type(v1)");

/// The values under `value-any-type`.
pub(super) fn is_value_at_any_type(e: Term) -> bool {
    match e.kind() {
        Expr::Anno(p, _) => is_partial_value(p),
        Expr::Merge(v1, v2) => is_value_at_any_type(v2) && is_value_at_any_type(v1),
        _ => false,
    }
}

impl Applicative {
    /// What T-Merge-Value takes under `merge-values-only`; `None` without that fault.
    pub(super) fn is_merge_of_values(&self, e: Term) -> Option<bool> {
        self.0.planted(&MERGE_VALUES_ONLY).then(|| self.is_value(e))
    }

    /// Con-Int under `merge-values-only`.
    pub(super) fn same_literal(&self, e1: Term, e2: Term) -> bool {
        matches!(e1.kind(), Expr::Lit(_))
            && self.0.by_replacement(&CON_INT, |r| r.needs("equal", || e1 == e2))
    }

    /// T-Lam under `lambda-exact`.
    pub(super) fn exact_lambda(&self, context: Context, e: Term) -> Option<Type> {
        let Expr::Lam(a, body, b) = e.kind() else { return None };
        self.0.by_replacement(&T_LAM, |r| {
            let c = self.infer(context.with(a), body)?;
            r.needs("result", || c == b).then(|| Type::arrow(a, b))
        })
    }

    /// Tred-Arrow-Anno under `cast-keeps-result`.
    pub(super) fn cast_keeping_result(&self, v: Term, target: Type, out: &mut Reducts<Term>) {
        if let Some(rule) = self.0.replacement(&TRED_ARROW_ANNO)
            && let Expr::Anno(p, annotation) = v.kind()
            && let (Expr::Lam(..), Ty::Arrow(_, d)) = (p.kind(), target.kind())
            && rule.needs("ordinary", || self.ordinary(d))
            && rule.needs("not_toplike", || !self.toplike(d))
            && rule.needs("subtype", || self.subtype(annotation, target))
        {
            out.add(rule.gives(Term::anno(p, target)));
        }
    }

    /// PApp-Toplike. Where it applies no other rule does, for the draft guards them all with `not toplike`.
    pub(super) fn apply_toplike(&self, function: Term) -> Option<Reduct<Term>> {
        let rule = self.0.rule(&PAPP_TOPLIKE)?;
        let a = principal_type(self, function).filter(|&a| self.toplike(a))?;
        Some(rule.gives(top_value(a)))
    }
}
