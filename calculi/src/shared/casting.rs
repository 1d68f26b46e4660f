//! Typed reduction (Figure 4), but for the rules about top-like types, where the calculi differ.

use crate::{Expr, Fault, Literal, MergeCalculus, Reducts, Term, Ty, Type, rules};

rules! {
    pub(crate) CASTING:
    TREDUCE_LIT = "TREDUCE-LIT" [] "i -->Int i";
    TREDUCE_ARROW = "TREDUCE-ARROW" [not_toplike = "not toplike D", input = "C <: A", result = "B <: D"]
        "(\\x. e : A -> B) -->(C -> D) (\\x. e : A -> D)";
    TREDUCE_AND = "TREDUCE-AND" ["v -->A v1", "v -->B v2"] "v -->(A & B) v1 ,, v2";
    TREDUCE_MERGEVL = "TREDUCE-MERGEVL" ["v1 -->A v1'", ordinary = "ordinary A"] "v1 ,, v2 -->A v1'";
    TREDUCE_MERGEVR = "TREDUCE-MERGEVR" ["v2 -->A v2'", ordinary = "ordinary A"] "v1 ,, v2 -->A v2'";
}

pub(crate) static LITERAL_ZEROED: Fault = Fault::new("literal-zeroed", "TREDUCE-LIT turns any integer to 0");
pub(crate) static AND_SWAPPED: Fault = Fault::new("and-swapped", "TREDUCE-AND swaps its results");
pub(crate) static ARROW_KEEPS_RESULT: Fault =
    Fault::new("arrow-keeps-result", "TREDUCE-ARROW keeps the old result type");
pub(crate) static ARROW_TAKES_INPUT: Fault =
    Fault::new("arrow-takes-input", "TREDUCE-ARROW takes the new input type");
pub(crate) static ARROW_UNGUARDED: Fault =
    Fault::new("arrow-unguarded", "TREDUCE-ARROW loses `not toplike D`").drops(&TREDUCE_ARROW, "not_toplike");
pub(crate) static ARROW_GUARDS_SOURCE: Fault = Fault::new(
    "arrow-guards-source",
    "CAST-ARROW refuses a top-like result on the lambda, not on the target",
)
.printed();

#[inline]
pub(crate) fn cast<C: MergeCalculus>(c: &C, v: Term, target: Type, out: &mut Reducts<Term>) {
    let j = c.judge();
    if let Some((a, b)) = c.split(target)
        && let Some(rule) = j.rule(&TREDUCE_AND)
    {
        let (lefts, rights) = (c.cast(v, a), c.cast(v, b));
        for v1 in lefts.iter() {
            for v2 in rights.iter() {
                let (left, right) = if j.planted(&AND_SWAPPED) { (v2, v1) } else { (v1, v2) };
                out.add(rule.gives_from(Term::merge(left.term, right.term), &[v1, v2]));
            }
        }
    }
    match v.kind() {
        Expr::Lit(literal) => {
            if literal.ty() == target
                && let Some(rule) = j.rule(&TREDUCE_LIT)
            {
                let zeroed = j.planted(&LITERAL_ZEROED) && matches!(literal, Literal::Int(_));
                out.add(rule.gives(if zeroed { Term::int(0) } else { v }));
            }
        }
        Expr::Lam(a, e, b) => {
            if let Ty::Arrow(input, d) = target.kind()
                && let Some(rule) = j.rule(&TREDUCE_ARROW)
                && rule
                    .needs("not_toplike", || !c.toplike(if j.planted(&ARROW_GUARDS_SOURCE) { b } else { d }))
                && rule.needs("input", || super::is_below(c, input, a))
                && rule.needs("result", || super::is_below(c, b, d))
            {
                let a = if j.planted(&ARROW_TAKES_INPUT) { input } else { a };
                let d = if j.planted(&ARROW_KEEPS_RESULT) { b } else { d };
                out.add(rule.gives(Term::lam(a, e, d)));
            }
        }
        Expr::Merge(v1, v2) => {
            let ordinary = c.ordinary(target);
            for (rule, side) in [(&TREDUCE_MERGEVL, v1), (&TREDUCE_MERGEVR, v2)] {
                if let Some(rule) = j.rule(rule)
                    && rule.needs("ordinary", || ordinary)
                {
                    c.cast(side, target).iter().for_each(|cast| out.add(rule.gives_from(cast.term, &[cast])));
                }
            }
        }
        _ => {}
    }
}
