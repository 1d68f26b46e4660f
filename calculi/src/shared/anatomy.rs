//! How a term comes apart, for placing the blame for a failing step.

use crate::{Expr, MergeCalculus, Term, Ty};

/// The smaller terms that a failing step may really be about: its operands, and the parts of its cast.
pub fn blame_candidates(calculus: &dyn MergeCalculus, e: Term) -> Vec<Term> {
    let mut terms = if e.binds() || calculus.is_value(e) { Vec::new() } else { e.children().to_vec() };
    match e.kind() {
        Expr::Anno(v, a) => {
            terms.extend(
                calculus.split(a).into_iter().flat_map(|(a, b)| [Term::anno(v, a), Term::anno(v, b)]),
            );
            terms.extend(sides(v).map(|side| Term::anno(side, a)));
        }
        Expr::App(function, v) => {
            terms.extend(sides(function).map(|side| Term::app(side, v)));
            let mut core = function;
            while let Expr::Anno(inner, _) | Expr::Val(inner) = core.kind() {
                core = inner;
            }
            terms.extend(core.annotations().first().map(|&input| Term::anno(v, input)));
        }
        _ => {}
    }
    terms
}

fn sides(v: Term) -> impl Iterator<Item = Term> {
    let wrapped = matches!(v.kind(), Expr::Val(_));
    let merge = if wrapped { v.children()[0] } else { v };
    let sides = if matches!(merge.kind(), Expr::Merge(..)) { merge.children() } else { Default::default() };
    sides.into_iter().map(move |side| if wrapped { Term::val(side) } else { side })
}

/// What kind of term this is, in words.
pub(crate) fn form_name(e: Term) -> String {
    let words = match e.kind() {
        Expr::Anno(_, a) => match a.kind() {
            Ty::Base(_) => "a cast to a base type",
            Ty::Top => "a cast to Top",
            Ty::Arrow(..) => "a cast to a function type",
            Ty::And(..) => "a cast to an intersection",
            Ty::Form(_) => "a cast to a type of the extension",
        },
        Expr::App(..) => "an application",
        Expr::Merge(..) => "a merge",
        Expr::Fix(..) | Expr::BareFix(_) => "a fixpoint",
        Expr::Form(form) => return format!("a term `{}`", form.notation().template()),
        _ => "a constant or lambda",
    };
    words.to_owned()
}
