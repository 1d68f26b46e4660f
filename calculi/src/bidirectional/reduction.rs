//! Casting to top-like types, and the steps of `fix` and of `()` as a function.

use super::Bidirectional;
use crate::{Expr, MergeCalculus, Reducts, Term, Type, rules};

rules! {
    pub(super) OWN_REDUCTION:
    CAST_TOP = "CAST-TOP" [ordinary = "ordinary A", toplike = "toplike A"] "v -->A ()";
    STEP_FIX = "STEP-FIX" [] "fix x : A. e --> e[x := fix x : A. e] : A";
    STEP_BETATOP = "STEP-BETATOP" [value = "v is a value"] "() v --> ()";
}

impl Bidirectional {
    pub(super) fn cast_to_toplike(&self, a: Type, out: &mut Reducts<Term>) {
        if let Some(rule) = self.judge.rule(&CAST_TOP)
            && rule.needs("ordinary", || self.ordinary(a))
            && rule.needs("toplike", || self.toplike(a))
        {
            out.add(rule.gives(Term::unit()));
        }
    }

    pub(super) fn own_steps(&self, e: Term, out: &mut Reducts<Term>) {
        if let Expr::Fix(body, a) = e.kind()
            && let Some(rule) = self.judge.rule(&STEP_FIX)
        {
            out.add(rule.gives(Term::anno(body.instantiate(e), a)));
        }
        if let Expr::App(function, v) = e.kind()
            && function.kind() == Expr::Unit
            && let Some(rule) = self.judge.rule(&STEP_BETATOP)
            && rule.needs("value", || v.is_value())
        {
            out.add(rule.gives(function));
        }
    }
}
