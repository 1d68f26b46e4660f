//! The faults of the shared rules, and the rules that some of them put in place of the right ones.

use super::*;
use crate::{Expr, Fault, Literal, MergeCalculus, Reducts, Term, Ty, Type};

pub(crate) static ARROW_COVARIANT: Fault =
    Fault::new("arrow-covariant", "S-ARR is covariant in the input").replaces(&[&S_ARR]);
pub(crate) static TOPLIKE_EITHER: Fault =
    Fault::new("toplike-either", "TL-AND needs one side only").replaces(&[&TL_AND]);
pub(crate) static DISJOINT_BY_DOMAIN: Fault =
    Fault::new("disjoint-by-domain", "D-ARRARR compares inputs").replaces(&[&D_ARRARR]);
pub(crate) static DISJOINT_EITHER: Fault =
    Fault::new("disjoint-either", "D-ANDL needs one side only").replaces(&[&D_ANDL]);
pub(crate) static MERGE_UNCHECKED: Fault =
    Fault::new("merge-unchecked", "ETYP-MERGE loses disjointness").drops(&ETYP_MERGE, "disjoint");
pub(crate) static MERGEV_UNCHECKED: Fault =
    Fault::new("mergev-unchecked", "ETYP-MERGEV loses consistency").drops(&ETYP_MERGEV, "consistent");
pub(crate) static MERGEV_MISSING: Fault =
    Fault::new("mergev-missing", "no ETYP-MERGEV").drops_rule(&ETYP_MERGEV);
pub(crate) static CONSISTENT_ANY_BODY: Fault =
    Fault::new("consistent-any-body", "consistency ignores bodies").drops(&CON_ABS, "body");
pub(crate) static CONSISTENT_ANY_INPUT: Fault =
    Fault::new("consistent-any-input", "consistency ignores inputs").drops(&CON_ABS, "input");
pub(crate) static LITERAL_ZEROED: Fault =
    Fault::new("literal-zeroed", "TREDUCE-LIT turns any integer to 0").replaces(&[&TREDUCE_LIT]);
pub(crate) static AND_SWAPPED: Fault =
    Fault::new("and-swapped", "TREDUCE-AND swaps its results").replaces(&[&TREDUCE_AND]);
pub(crate) static ARROW_KEEPS_RESULT: Fault =
    Fault::new("arrow-keeps-result", "TREDUCE-ARROW keeps the old result type").replaces(&[&TREDUCE_ARROW]);
pub(crate) static ARROW_TAKES_INPUT: Fault =
    Fault::new("arrow-takes-input", "TREDUCE-ARROW takes the new input type").replaces(&[&TREDUCE_ARROW]);
pub(crate) static ARROW_UNGUARDED: Fault =
    Fault::new("arrow-unguarded", "TREDUCE-ARROW loses `not toplike D`").drops(&TREDUCE_ARROW, "not_toplike");
pub(crate) static ARROW_GUARDS_SOURCE: Fault = Fault::new(
    "arrow-guards-source",
    "CAST-ARROW refuses a top-like result on the lambda, not on the target",
)
.replaces(&[&TREDUCE_ARROW])
.printed();
pub(crate) static BETA_UNCAST: Fault =
    Fault::new("beta-uncast", "STEP-BETA substitutes the argument without casting it")
        .replaces(&[&STEP_BETA]);
pub(crate) static BETA_UNANNOTATED: Fault =
    Fault::new("beta-unannotated", "STEP-BETA drops the result annotation").replaces(&[&STEP_BETA]);
pub(crate) static APPR_EARLY: Fault =
    Fault::new("appr-early", "STEP-APPR applies before the function is a value").drops(&STEP_APPR, "value");

/// S-ARR under `arrow-covariant`.
#[cold]
pub(super) fn covariant_arrow(c: &impl MergeCalculus, a: Type, b: Type) -> bool {
    let (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) = (a.kind(), b.kind()) else { return false };
    c.judge().by_replacement(&S_ARR, |r| {
        r.needs("input", || c.subtype(a1, b1)) && r.needs("result", || c.subtype(a2, b2))
    })
}

/// TL-AND under `toplike-either`.
#[cold]
pub(super) fn toplike_by_either_side<C: MergeCalculus + ?Sized>(c: &C, ty: Type) -> bool {
    let Ty::And(a, b) = ty.kind() else { return false };
    c.judge().by_replacement(&TL_AND, |_| c.toplike(a) || c.toplike(b))
}

/// D-ANDL under `disjoint-either`.
#[cold]
pub(super) fn disjoint_by_either_side<C: MergeCalculus + ?Sized>(c: &C, a: Type, b: Type) -> bool {
    let Ty::And(a1, a2) = a.kind() else { return false };
    c.judge().by_replacement(&D_ANDL, |_| c.disjoint(a1, b) || c.disjoint(a2, b))
}

/// D-ARRARR under `disjoint-by-domain`.
#[cold]
pub(super) fn disjoint_by_domain<C: MergeCalculus + ?Sized>(c: &C, a: Type, b: Type) -> bool {
    let (Ty::Arrow(a1, _), Ty::Arrow(b1, _)) = (a.kind(), b.kind()) else { return false };
    c.judge().by_replacement(&D_ARRARR, |r| r.needs("results", || c.disjoint(a1, b1)))
}

/// The replacements for rules of typed reduction.
#[cold]
pub(super) fn replaced_casts(c: &impl MergeCalculus, v: Term, target: Type, out: &mut Reducts<Term>) {
    swapped_and(c, v, target, out);
    zeroed_literal(c, v, target, out);
    faulty_arrow(c, v, target, out);
}

/// TREDUCE-AND under `and-swapped`.
fn swapped_and(c: &impl MergeCalculus, v: Term, target: Type, out: &mut Reducts<Term>) {
    if let Some(rule) = c.judge().replacement(&TREDUCE_AND)
        && let Some((a, b)) = c.split(target)
    {
        let (lefts, rights) = (c.cast(v, a), c.cast(v, b));
        for v1 in lefts.iter() {
            rights.iter().for_each(|v2| out.add(rule.gives_from(Term::merge(v2.term, v1.term), &[v1, v2])));
        }
    }
}

/// TREDUCE-LIT under `literal-zeroed`.
fn zeroed_literal(c: &impl MergeCalculus, v: Term, target: Type, out: &mut Reducts<Term>) {
    if let Some(rule) = c.judge().replacement(&TREDUCE_LIT)
        && let Expr::Lit(literal) = v.kind()
        && literal.ty() == target
    {
        out.add(rule.gives(if matches!(literal, Literal::Int(_)) { Term::int(0) } else { v }));
    }
}

/// TREDUCE-ARROW under any of `arrow-guards-source`, `arrow-takes-input` and `arrow-keeps-result`.
fn faulty_arrow(c: &impl MergeCalculus, v: Term, target: Type, out: &mut Reducts<Term>) {
    let j = c.judge();
    if let Some(rule) = j.replacement(&TREDUCE_ARROW)
        && let (Expr::Lam(a, e, b), Ty::Arrow(input, d)) = (v.kind(), target.kind())
        && rule.needs("not_toplike", || !c.toplike(if j.planted(&ARROW_GUARDS_SOURCE) { b } else { d }))
        && rule.needs("input", || is_below(c, input, a))
        && rule.needs("result", || is_below(c, b, d))
    {
        let a = if j.planted(&ARROW_TAKES_INPUT) { input } else { a };
        let d = if j.planted(&ARROW_KEEPS_RESULT) { b } else { d };
        out.add(rule.gives(Term::lam(a, e, d)));
    }
}

/// STEP-BETA under either of `beta-uncast` and `beta-unannotated`.
#[cold]
pub(super) fn faulty_beta(c: &impl MergeCalculus, e: Term, out: &mut Reducts<Term>) {
    let j = c.judge();
    if let Some(rule) = j.replacement(&STEP_BETA)
        && let Expr::App(function, v) = e.kind()
        && let Expr::Lam(a, body, b) = function.kind()
        && rule.needs("value", || c.is_value(v))
    {
        let reduct = |argument| match j.planted(&BETA_UNANNOTATED) {
            true => body.instantiate(argument),
            false => Term::anno(body.instantiate(argument), b),
        };
        match j.planted(&BETA_UNCAST) {
            true => out.add(rule.gives(reduct(v))),
            false => {
                c.cast(v, a).iter().for_each(|cast| out.add(rule.gives_from(reduct(cast.term), &[cast])))
            }
        }
    }
}
