//! Typed reduction (Figure 4), but for the rules about top-like types, where the calculi differ.

use crate::{Expr, MergeCalculus, Reducts, Term, Ty, Type, rules};

rules! {
    pub(crate) CASTING:
    TREDUCE_LIT = "TREDUCE-LIT" [] "i -->Int i";
    TREDUCE_ARROW = "TREDUCE-ARROW" [not_toplike = "not toplike D", input = "C <: A", result = "B <: D"]
        "(\\x. e : A -> B) -->(C -> D) (\\x. e : A -> D)";
    TREDUCE_AND = "TREDUCE-AND" ["v -->A v1", "v -->B v2"] "v -->(A & B) v1 ,, v2";
    TREDUCE_MERGEVL = "TREDUCE-MERGEVL" ["v1 -->A v1'", ordinary = "ordinary A"] "v1 ,, v2 -->A v1'";
    TREDUCE_MERGEVR = "TREDUCE-MERGEVR" ["v2 -->A v2'", ordinary = "ordinary A"] "v1 ,, v2 -->A v2'";
}

#[inline]
pub(crate) fn cast<C: MergeCalculus>(c: &C, v: Term, target: Type, out: &mut Reducts<Term>) {
    let j = c.judge();
    j.by_faults(|| super::replaced_casts(c, v, target, out));
    if let Some((a, b)) = c.split(target)
        && let Some(rule) = j.rule(&TREDUCE_AND)
    {
        let (lefts, rights) = (c.cast(v, a), c.cast(v, b));
        for v1 in lefts.iter() {
            for v2 in rights.iter() {
                out.add(rule.gives_from(Term::merge(v1.term, v2.term), &[v1, v2]));
            }
        }
    }
    match v.kind() {
        Expr::Lit(literal) => {
            if literal.ty() == target
                && let Some(rule) = j.rule(&TREDUCE_LIT)
            {
                out.add(rule.gives(v));
            }
        }
        Expr::Lam(a, e, b) => {
            if let Ty::Arrow(input, d) = target.kind()
                && let Some(rule) = j.rule(&TREDUCE_ARROW)
                && rule.needs("not_toplike", || !c.toplike(d))
                && rule.needs("input", || super::is_below(c, input, a))
                && rule.needs("result", || super::is_below(c, b, d))
            {
                out.add(rule.gives(Term::lam(a, e, d)));
            }
        }
        Expr::Merge(v1, v2) => {
            let ordinary = c.ordinary(target);
            if let Some(rule) = j.rule(&TREDUCE_MERGEVL)
                && rule.needs("ordinary", || ordinary)
            {
                c.cast(v1, target).iter().for_each(|cast| out.add(rule.gives_from(cast.term, &[cast])));
            }
            if let Some(rule) = j.rule(&TREDUCE_MERGEVR)
                && rule.needs("ordinary", || ordinary)
            {
                c.cast(v2, target).iter().for_each(|cast| out.add(rule.gives_from(cast.term, &[cast])));
            }
        }
        _ => {}
    }
}
