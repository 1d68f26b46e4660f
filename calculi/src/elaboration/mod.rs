//! The two type systems of λi, and their elaboration into `tdos` and its variant (section 5.2).
//!
//! A source term has bare binders and annotations. The bidirectional system reads it as it stands. The
//! declarative system has no annotations, so it reads them as a derivation: `(\x. E) : A -> B` is
//! ITYP-LAM, and any other `E : B` is ITYP-SUB.

mod bidirectional;
mod declarative;

use std::sync::Arc;

use crate::shared::{DISJOINTNESS, SUBTYPING, TOPLIKE};
use crate::tdos::{self, TOPLIKE_SUBTYPING, Tdos};
use crate::variant::Variant;
use crate::{
    Binders, Context, Dialect, Fault, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Ty, Type,
    rules,
};
use declarative::Declarative;

rules! {
    WELL_FORMEDNESS:
    WF_TOP = "WF-TOP" [] "wf Top";
    WF_INT = "WF-INT" [] "wf Int";
    WF_ARR = "WF-ARR" [input = "wf A", result = "wf B"] "wf (A -> B)";
    WF_AND = "WF-AND" [left = "wf A", right = "wf B", disjoint = "A * B"] "wf (A & B)";
}

static VARIANT_MERGES_FUNCTIONS: Fault =
    Fault::new("variant-merges-functions", "Theorem 23 is claimed for derivations that use ID-ARRARR too")
        .printed();

/// A source term's type, and the term of the target that it becomes.
#[derive(Clone, Copy)]
pub struct Elaborated {
    /// The type in the source.
    pub ty: Type,
    /// The term of the target.
    pub term: Term,
}

/// The judgments of `elaboration`.
pub struct Elaboration {
    judge: Judge,
    /// The target of Theorems 20 and 21, with its default rules.
    pub target: Tdos,
    /// The target of Theorem 23, with its default rules.
    pub variant: Variant,
}

impl Elaboration {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        let declarative =
            [WELL_FORMEDNESS, declarative::TYPING, declarative::SUBTYPING, declarative::DISJOINTNESS];
        let bidirectional = [bidirectional::TYPING, SUBTYPING, TOPLIKE_SUBTYPING, TOPLIKE, DISJOINTNESS];
        Rulebook::of(&[&declarative[..], &bidirectional].concat()).with_faults(&[&VARIANT_MERGES_FUNCTIONS])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Elaboration { judge: Judge::new(book), target: Tdos::default(), variant: Variant::default() }
    }

    /// The premise of Theorem 20.
    pub fn derivation(&self, e: Term) -> Option<Elaborated> {
        Declarative { calculus: self, merges_functions: true }.derive(Context::EMPTY, e)
    }

    /// The premise of Theorem 23, which holds only without ID-ARRARR.
    pub fn derivation_for_variant(&self, e: Term) -> Option<Elaborated> {
        match self.judge.planted(&VARIANT_MERGES_FUNCTIONS) {
            true => self.derivation(e),
            false => Declarative { calculus: self, merges_functions: false }.derive(Context::EMPTY, e),
        }
    }

    /// `wf A`, under either system's disjointness.
    fn well_formed(&self, ty: Type, disjoint: &dyn Fn(Type, Type) -> bool) -> bool {
        let j = &self.judge;
        let wf = |a| self.well_formed(a, disjoint);
        let derive = || match ty.kind() {
            Ty::Top => j.axiom(&WF_TOP),
            Ty::Base(_) => j.axiom(&WF_INT),
            Ty::Arrow(a, b) => j.by(&WF_ARR, |r| r.needs("input", || wf(a)) && r.needs("result", || wf(b))),
            Ty::And(a, b) => j.by(&WF_AND, |r| {
                r.needs("left", || wf(a))
                    && r.needs("right", || wf(b))
                    && r.needs("disjoint", || disjoint(a, b))
            }),
            Ty::Form(_) => false,
        };
        j.judgment(derive, |_| format!("wf ({ty})"))
    }

    fn either_system(&self, context: Context, e: Term) -> Option<Elaborated> {
        let declarative = Declarative { calculus: self, merges_functions: true };
        // The bidirectional system is the more liberal, so its reason for a refusal is the one to give.
        self.synthesize(context, e).or_else(|| self.judge.unrecorded(|| declarative.derive(context, e)))
    }

    /// Records a judgment that elaborates a term.
    fn elaborating(
        &self,
        context: Context,
        e: Term,
        relation: &str,
        rules: impl FnOnce() -> Option<Elaborated>,
    ) -> Option<Elaborated> {
        let mut elaborated = None;
        crate::shared::term_judgment(&self.judge, context, e, relation, || {
            elaborated = rules();
            elaborated.map(|elaborated| elaborated.ty)
        });
        elaborated
    }
}

impl HasJudge for Elaboration {
    fn judge(&self) -> &Judge {
        &self.judge
    }

    fn stepping_judge(&self) -> &Judge {
        self.target.judge()
    }

    fn begin(&self) {
        [&self.judge, self.target.judge(), self.variant.judge()].into_iter().for_each(Judge::begin);
    }
}

impl MergeCalculus for Elaboration {
    fn dialect(&self) -> Dialect {
        Dialect { binders: Binders::Bare, ..Dialect::PLAIN }
    }

    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        self.either_system(context, e).map(|elaborated| elaborated.ty)
    }

    fn elaborate(&self, e: Term) -> Option<Term> {
        self.either_system(Context::EMPTY, e).map(|elaborated| elaborated.term)
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        tdos::subtype(self, a, b)
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.target.preserves(e, old)
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.target.cast(v, a)
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        self.target.step(e)
    }
}
