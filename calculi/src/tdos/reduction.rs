//! Typed reduction at top-like types (Figure 4), and the step of `fix` (Figure 5).

use super::Tdos;
use crate::{Expr, Judge, MergeCalculus, Reducts, Term, Ty, Type, rules};

rules! {
    pub(super) OWN_CASTING:
    TREDUCE_TOP = "TREDUCE-TOP" [] "v -->Top ()";
    TREDUCE_TOPARR = "TREDUCE-TOPARR" [toplike = "toplike B"] "v -->(A -> B) (\\x. () : Top -> B)";
}

rules! {
    pub(crate) OWN_STEPPING:
    STEP_FIX = "STEP-FIX" [] "fix x. e : A --> e[x := fix x. e : A]";
}

impl Tdos {
    #[inline]
    pub(super) fn cast_to_toplike(&self, target: Type, out: &mut Reducts<Term>) {
        if target == Type::TOP
            && let Some(rule) = self.0.rule(&TREDUCE_TOP)
        {
            out.add(rule.gives(Term::unit()));
        }
        if let Ty::Arrow(_, b) = target.kind()
            && let Some(rule) = self.0.rule(&TREDUCE_TOPARR)
            && rule.needs("toplike", || self.toplike(b))
        {
            out.add(rule.gives(Term::lam(Type::TOP, Term::unit(), b)));
        }
    }
}

#[inline(always)]
pub(crate) fn unfold(j: &Judge, e: Term, out: &mut Reducts<Term>) {
    if let Expr::Fix(body, _) = e.kind()
        && let Some(rule) = j.rule(&STEP_FIX)
    {
        out.add(rule.gives(body.instantiate(e)));
    }
}
