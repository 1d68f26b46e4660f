//! Call-by-value reduction (Figure 5), but for `fix`, where the calculi differ.

use crate::{Applying, Expr, MergeCalculus, Reducts, Term, rules};

rules! {
    pub(crate) STEPPING:
    STEP_BETA = "STEP-BETA" [value = "v is a value", "v -->A v'"] "(\\x. e : A -> B) v --> e[x := v'] : B";
    STEP_ANNOV = "STEP-ANNOV" [value = "v is a value", "v -->A v'"] "v : A --> v'";
    STEP_APPL = "STEP-APPL" ["e1 --> e1'"] "e1 e2 --> e1' e2";
    STEP_APPR = "STEP-APPR" [value = "v1 is a value", "e2 --> e2'"] "v1 e2 --> v1 e2'";
    STEP_MERGEL = "STEP-MERGEL" ["e1 --> e1'"] "e1 ,, e2 --> e1' ,, e2";
    STEP_MERGER = "STEP-MERGER" [value = "v1 is a value", "e2 --> e2'"] "v1 ,, e2 --> v1 ,, e2'";
    STEP_ANNO = "STEP-ANNO" ["e --> e'"] "e : A --> e' : A";
}

#[inline]
pub(crate) fn step<C: MergeCalculus>(c: &C, e: Term, out: &mut Reducts<Term>) {
    let j = c.judge();
    j.by_faults(|| super::faulty_beta(c, e, out));
    match e.kind() {
        Expr::App(function, v) => {
            if let Expr::Lam(a, body, b) = function.kind()
                && let Some(rule) = j.rule(&STEP_BETA)
                && rule.needs("value", || c.is_value(v))
            {
                for cast in c.cast(v, a).iter() {
                    out.add(rule.gives_from(Term::anno(body.instantiate(cast.term), b), &[cast]));
                }
            }
            if let Some(rule) = j.rule(&STEP_APPL) {
                step_inside(c, rule, (0, function), |function| Term::app(function, v), out);
            }
            if let Some(rule) = j.rule(&STEP_APPR)
                && rule.needs("value", || c.is_value(function))
            {
                step_inside(c, rule, (1, v), |argument| Term::app(function, argument), out);
            }
        }
        Expr::Merge(e1, e2) => {
            if let Some(rule) = j.rule(&STEP_MERGEL) {
                step_inside(c, rule, (0, e1), |e1| Term::merge(e1, e2), out);
            }
            if let Some(rule) = j.rule(&STEP_MERGER)
                && rule.needs("value", || c.is_value(e1))
            {
                step_inside(c, rule, (1, e2), |e2| Term::merge(e1, e2), out);
            }
        }
        Expr::Anno(inner, a) => {
            if let Some(rule) = j.rule(&STEP_ANNOV)
                && rule.needs("value", || c.is_value(inner))
            {
                c.cast(inner, a).iter().for_each(|cast| out.add(rule.gives_from(cast.term, &[cast])));
            }
            if let Some(rule) = j.rule(&STEP_ANNO) {
                step_inside(c, rule, (0, inner), |inner| Term::anno(inner, a), out);
            }
        }
        _ => {}
    }
}

/// A congruence rule: every step of the operand at a position, put back by `rebuild`.
#[inline]
pub(crate) fn step_inside<C: MergeCalculus>(
    c: &C,
    rule: Applying,
    (position, operand): (usize, Term),
    rebuild: impl Fn(Term) -> Term,
    out: &mut Reducts<Term>,
) {
    for step in c.step(operand).iter() {
        out.add(rule.gives_inside(rebuild(step.term), position, step));
    }
}
