//! Consistency (Definition 2) as an algorithm: each leaf of one value against each leaf of the other.
//!
//! The paper has no rules for it, so the names are ours.

use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{Context, Expr, MergeCalculus, Term, Type, rules};

rules! {
    pub(crate) CONSISTENCY:
    CON_MERGEL = "CON-MERGEL" [left = "v1 ~~ v", right = "v2 ~~ v"] "v1 ,, v2 ~~ v";
    CON_MERGER = "CON-MERGER" [left = "v ~~ v1", right = "v ~~ v2"] "v ~~ v1 ,, v2";
    CON_DISJOINT = "CON-DISJOINT" [disjoint = "type(v1) * type(v2)"] "v1 ~~ v2";
    CON_LIT = "CON-LIT" [equal = "i = j"] "i ~~ j";
    CON_ABS = "CON-ABS" [input = "A1 = A2", body = "e1 = e2"] "(\\x. e1 : A1 -> B1) ~~ (\\x. e2 : A2 -> B2)";
}

/// The type that a value shows on its face (Definition 5).
pub fn principal_type<C: MergeCalculus + ?Sized>(c: &C, v: Term) -> Option<Type> {
    match v.kind() {
        Expr::Unit => Some(Type::TOP),
        Expr::Lit(literal) => Some(literal.ty()),
        Expr::Lam(a, _, b) => Some(Type::arrow(a, b)),
        Expr::Anno(_, a) | Expr::Closure(_, _, a) => Some(a),
        Expr::Merge(v1, v2) => Some(Type::and(principal_type(c, v1)?, principal_type(c, v2)?)),
        _ => c.judge().look_ahead(|| c.infer(Context::EMPTY, v)),
    }
}

pub(crate) fn consistent<C: MergeCalculus + ?Sized>(
    c: &C,
    v1: Term,
    v2: Term,
    own: impl FnOnce() -> bool,
) -> bool {
    let j = c.judge();
    let disjoint = || {
        let types = || principal_type(c, v1).zip(principal_type(c, v2));
        j.by(&CON_DISJOINT, |r| r.needs("disjoint", || types().is_some_and(|(a, b)| c.disjoint(a, b))))
    };
    let derive = || match (v1.kind(), v2.kind()) {
        (Expr::Merge(left, right), _) if j.has(&CON_MERGEL) => j.by(&CON_MERGEL, |r| {
            r.needs("left", || c.consistent(left, v2)) && r.needs("right", || c.consistent(right, v2))
        }),
        (_, Expr::Merge(left, right)) if j.has(&CON_MERGER) => j.by(&CON_MERGER, |r| {
            r.needs("left", || c.consistent(v1, left)) && r.needs("right", || c.consistent(v1, right))
        }),
        _ => same_leaf(c, v1, v2) || own() || disjoint(),
    };
    let claim = move |_: &bool| match v1.is_closed() && v2.is_closed() {
        true => [v1, v2].map(|v| if v.is_leaf() { v.to_string() } else { format!("({v})") }).join(" ~~ "),
        false => "v1 ~~ v2".to_owned(),
    };
    j.memoized_if(!v1.is_leaf() || !v2.is_leaf(), Question::Consistency.of_terms(v1, v2), || {
        j.judgment(derive, claim)
    })
}

/// The same literal, or the same function but for its result type.
pub(crate) fn same_leaf<C: MergeCalculus + ?Sized>(c: &C, v1: Term, v2: Term) -> bool {
    match (v1.kind(), v2.kind()) {
        (Expr::Lit(first), Expr::Lit(second)) => {
            c.judge().by(&CON_LIT, |r| r.needs("equal", || first == second))
        }
        (Expr::Lam(a1, e1, _), Expr::Lam(a2, e2, _))
        | (Expr::Closure(a1, e1, _), Expr::Closure(a2, e2, _)) => {
            c.judge().by(&CON_ABS, |r| r.needs("input", || a1 == a2) && r.needs("body", || e1 == e2))
        }
        _ => false,
    }
}
