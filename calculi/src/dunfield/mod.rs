//! Dunfield's untyped, nondeterministic semantics (Figure 1), with the rules that later papers add.

mod path;
mod search;

use std::sync::Arc;

use crate::tdos::Tdos;
use crate::{
    Binders, Calculus, Dialect, Expr, Halt, HasJudge, Judge, Reducts, Rule, Rulebook, SyntaxError, Term,
    Type, rules,
};
pub use path::{Path, follow};
pub use search::{NoPath, search};

rules! {
    FIGURE_1:
    DSTEP_APPL = "DSTEP-APPL" ["E1 ~> E1'"] "E1 E2 ~> E1' E2";
    DSTEP_APPR = "DSTEP-APPR" [value = "V1 is a value", "E2 ~> E2'"] "V1 E2 ~> V1 E2'";
    DSTEP_BETA = "DSTEP-BETA" [value = "V is a value"] "(\\x. E) V ~> E[x := V]";
    DSTEP_FIX = "DSTEP-FIX" [] "fix x. E ~> E[x := fix x. E]";
    DSTEP_MERGEL = "DSTEP-MERGEL" ["E1 ~> E1'"] "E1 ,, E2 ~> E1' ,, E2";
    DSTEP_MERGER = "DSTEP-MERGER" [value = "V1 is a value", "E2 ~> E2'"] "V1 ,, E2 ~> V1 ,, E2'";
    DSTEP_UNMERGEL = "DSTEP-UNMERGEL" [] "E1 ,, E2 ~> E1";
    DSTEP_UNMERGER = "DSTEP-UNMERGER" [] "E1 ,, E2 ~> E2";
    DSTEP_SPLIT = "DSTEP-SPLIT" [] "E ~> E ,, E";
}

rules! {
    ECOOP:
    DSTEP_TOP = "DSTEP-TOP" [] "E ~> ()";
    DSTEP_TOPARR = "DSTEP-TOPARR" [] "() ~> \\x. ()";
}

rules! {
    JFP:
    DSTEP_VALUETOP = "DSTEP-VALUETOP" [value = "V is a value"] "V ~> ()";
    DSTEP_BETATOP = "DSTEP-BETATOP" [value = "V is a value"] "() V ~> ()";
}

/// Which rules stand beside Figure 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RuleSet {
    /// None.
    Original,
    /// `E ~> ()` and `() ~> \x. ()`
    Ecoop,
    /// `V ~> ()` and `() V ~> ()`
    Jfp,
}

impl RuleSet {
    /// All of its rules.
    pub fn rules(self) -> Vec<&'static Rule> {
        let added = match self {
            RuleSet::Original => &[],
            RuleSet::Ecoop => ECOOP,
            RuleSet::Jfp => JFP,
        };
        [FIGURE_1, added].concat()
    }
}

/// The rules that rewrite a term at its root.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Axiom {
    Beta,
    Fix,
    UnmergeL,
    UnmergeR,
    Split,
    Top,
    TopArr,
    ValueTop,
    BetaTop,
}

impl Axiom {
    fn rule(self) -> &'static Rule {
        match self {
            Axiom::Beta => &DSTEP_BETA,
            Axiom::Fix => &DSTEP_FIX,
            Axiom::UnmergeL => &DSTEP_UNMERGEL,
            Axiom::UnmergeR => &DSTEP_UNMERGER,
            Axiom::Split => &DSTEP_SPLIT,
            Axiom::Top => &DSTEP_TOP,
            Axiom::TopArr => &DSTEP_TOPARR,
            Axiom::ValueTop => &DSTEP_VALUETOP,
            Axiom::BetaTop => &DSTEP_BETATOP,
        }
    }

    /// `E ~> E'` by this rule.
    fn apply(self, j: &Judge, e: Term) -> Option<crate::Reduct<Term>> {
        let rule = j.rule(self.rule())?;
        let value = |v: Term| rule.needs("value", || v.is_value());
        let result = match (self, e.kind()) {
            (Axiom::Beta, Expr::App(function, v)) => match function.kind() {
                Expr::BareLam(body) if value(v) => body.instantiate(v),
                _ => return None,
            },
            (Axiom::Fix, Expr::BareFix(body)) => body.instantiate(e),
            (Axiom::UnmergeL, Expr::Merge(e1, _)) => e1,
            (Axiom::UnmergeR, Expr::Merge(_, e2)) => e2,
            (Axiom::Split, _) => Term::merge(e, e),
            (Axiom::Top, _) => Term::unit(),
            (Axiom::TopArr, Expr::Unit) => Term::new(Expr::BareLam(e)),
            (Axiom::ValueTop, _) if value(e) => Term::unit(),
            (Axiom::BetaTop, Expr::App(function, v)) if function.kind() == Expr::Unit && value(v) => function,
            _ => return None,
        };
        Some(rule.gives(result))
    }
}

/// The congruence rule that lets the operand at this position step.
fn congruence_rule(e: Term, position: usize) -> Option<&'static Rule> {
    match (e.kind(), position) {
        (Expr::App(..), 0) => Some(&DSTEP_APPL),
        (Expr::App(..), 1) => Some(&DSTEP_APPR),
        (Expr::Merge(..), 0) => Some(&DSTEP_MERGEL),
        (Expr::Merge(..), 1) => Some(&DSTEP_MERGER),
        _ => None,
    }
}

/// That rule if it applies, and the operand.
fn congruence(j: &Judge, e: Term, position: usize) -> Option<(crate::Applying<'_>, Term)> {
    let rule = j.rule(congruence_rule(e, position)?)?;
    let (Expr::App(e1, e2) | Expr::Merge(e1, e2)) = e.kind() else { return None };
    match position {
        0 => Some((rule, e1)),
        _ => rule.needs("value", || e1.is_value()).then_some((rule, e2)),
    }
}

/// Dunfield's semantics as a calculus of its own, run on erased terms of `tdos`.
pub struct Dunfield {
    judge: Judge,
    /// Says which terms are well-typed.
    pub typed: Tdos,
}

impl Dunfield {
    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Dunfield { judge: Judge::new(book), typed: Tdos::default() }
    }
}

impl HasJudge for Dunfield {
    fn judge(&self) -> &Judge {
        &self.judge
    }

    fn typing_judge(&self) -> &Judge {
        self.typed.judge()
    }

    fn begin(&self) {
        self.judge.begin();
        self.typed.begin();
    }
}

impl Calculus for Dunfield {
    type Term = Term;
    type Type = Type;

    fn parse(&self, text: &str) -> Result<Term, SyntaxError> {
        Dialect { binders: Binders::Either, ..Dialect::PLAIN }.parse(text)
    }

    fn type_of(&self, e: &Term) -> Option<Type> {
        self.typed.type_of(e)
    }

    fn program(&self, e: &Term) -> Option<Term> {
        Some(e.erased())
    }

    /// Leaves out DSTEP-SPLIT, with which no term would ever end or be stuck.
    fn successors(&self, &e: &Term) -> Reducts<Term> {
        use Axiom::*;
        let mut out = Reducts::default();
        for axiom in [Beta, Fix, UnmergeL, UnmergeR, Top, TopArr, ValueTop, BetaTop] {
            // `() ~> ()` would keep a finished term busy.
            let moves = |result: &crate::Reduct<Term>| result.term != e || axiom == Fix || axiom == Beta;
            axiom.apply(&self.judge, e).filter(moves).into_iter().for_each(|result| out.add(result));
        }
        for position in 0..2 {
            if let Some((rule, operand)) = congruence(&self.judge, e, position) {
                for step in self.successors(&operand).iter() {
                    out.add(rule.gives_inside(e.with_child(position, step.term), position, step));
                }
            }
        }
        out
    }

    fn halt(&self, e: &Term) -> Halt {
        if e.is_value() { Halt::Value } else { Halt::Stuck }
    }

    fn blame_candidates(&self, e: &Term) -> Vec<Term> {
        if e.binds() { Vec::new() } else { e.children().to_vec() }
    }

    fn form_name(&self, e: &Term) -> String {
        crate::shared::form_name(*e)
    }

    fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R {
        crate::scratch(work)
    }

    fn stored_nodes(&self) -> usize {
        crate::stored_nodes()
    }
}
