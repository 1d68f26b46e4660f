//! The typing rules for constants, variables, annotations and merges (Figure 3).

use crate::memoizing::Memoizing;
use crate::syntax::memo::Question;
use crate::{Context, Expr, Judge, MergeCalculus, Term, Type, rules};

rules! {
    pub(crate) TYPING:
    ETYP_TOP = "ETYP-TOP" [] "G |- () : Top";
    ETYP_LIT = "ETYP-LIT" [] "G |- i : Int";
    ETYP_VAR = "ETYP-VAR" ["x : A in G"] "G |- x : A";
    ETYP_ANNO = "ETYP-ANNO" ["G |- e : B", subtype = "B <: A"] "G |- (e : A) : A";
    ETYP_MERGE = "ETYP-MERGE" ["G |- e1 : A", "G |- e2 : B", disjoint = "A * B"] "G |- e1 ,, e2 : A & B";
    ETYP_MERGEV = "ETYP-MERGEV" ["|- v1 : A", "|- v2 : B", values = "closed values on both sides", consistent = "v1 ~~ v2"]
        "G |- v1 ,, v2 : A & B";
}

/// The judgment that gives a term its type, written with `relation`, by the given rules.
#[inline(always)]
pub(crate) fn typing(
    j: &Judge,
    context: Context,
    e: Term,
    relation: &str,
    rules: impl FnOnce(Context) -> Option<Type>,
) -> Option<Type> {
    // A closed term has the same type anywhere, so a step retypes only what it has rebuilt.
    let context = if e.is_closed() && !j.is_deriving() { Context::EMPTY } else { context };
    j.memoized_if(!e.is_leaf(), Question::Typing.of_term(context, e), || {
        term_judgment(j, context, e, relation, || rules(context))
    })
}

/// `G, x : A`, which is not worth making for a body that uses no variable.
#[inline(always)]
pub(crate) fn under_binder(j: &Judge, context: Context, a: Type, body: Term) -> Context {
    if body.is_closed() && !j.is_deriving() { Context::EMPTY } else { context.with(a) }
}

/// A judgment about a term that is not memoized.
#[inline(always)]
pub(crate) fn term_judgment(
    j: &Judge,
    context: Context,
    e: Term,
    relation: &str,
    rules: impl FnOnce() -> Option<Type>,
) -> Option<Type> {
    let derive = || {
        j.mark_as_about_a_term();
        rules()
    };
    j.judgment(derive, move |&a| context.claim(e, relation, a))
}

/// Types the forms that all calculi treat alike. `is_run_time` tells the merges that ETYP-MERGEV takes.
#[inline(always)]
pub(crate) fn infer<C: MergeCalculus>(
    c: &C,
    context: Context,
    e: Term,
    is_run_time: impl FnOnce() -> bool,
) -> Option<Type> {
    let j = c.judge();
    match e.kind() {
        Expr::Unit => j.by(&ETYP_TOP, |_| Some(Type::TOP)),
        Expr::Lit(literal) => j.by(&ETYP_LIT, |_| Some(literal.ty())),
        Expr::Var(x) => j.by(&ETYP_VAR, |_| context.lookup(x)),
        Expr::Anno(inner, a) => j.by(&ETYP_ANNO, |r| {
            let b = c.infer(context, inner)?;
            r.needs("subtype", || super::is_below(c, b, a)).then_some(a)
        }),
        Expr::Merge(e1, e2) => {
            let (a, b) = (c.infer(context, e1)?, c.infer(context, e2)?);
            may_merge(c, (e1, a), (e2, b), is_run_time).then(|| Type::and(a, b))
        }
        _ => None,
    }
}

/// The two rules for a merge whose sides have these types.
#[inline(always)]
pub(crate) fn may_merge<C: MergeCalculus>(
    c: &C,
    (e1, a): (Term, Type),
    (e2, b): (Term, Type),
    is_run_time: impl FnOnce() -> bool,
) -> bool {
    let j = c.judge();
    j.by(&ETYP_MERGE, |r| r.needs("disjoint", || c.disjoint(a, b)))
        || j.by(&ETYP_MERGEV, |r| {
            r.needs("values", || e1.is_closed() && e2.is_closed() && is_run_time())
                && r.needs("consistent", || c.consistent(e1, e2))
        })
}
