//! The calculus of Huang and Oliveira, ECOOP 2020: Figures 2 to 5 and Appendix A.

mod faults;
mod reduction;
mod typing;

use std::sync::Arc;

use crate::memoizing::Memoizing;
use crate::shared::{self, *};
use crate::{Context, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Ty, Type, rules};
use faults::*;
use reduction::*;
pub(crate) use reduction::{STEP_FIX, unfold};
use typing::*;

rules! {
    pub(crate) TOPLIKE_SUBTYPING:
    S_TOPARR = "S-TOPARR" [result = "Top <: B2"] "A <: B1 -> B2";
}

/// The judgments of `tdos`.
pub struct Tdos(Judge);

impl Tdos {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        let types = [SUBTYPING, TOPLIKE_SUBTYPING, TOPLIKE, ORDINARY, DISJOINTNESS];
        let terms = [TYPING, OWN_TYPING, CONSISTENCY, OWN_CASTING, CASTING, STEPPING, OWN_STEPPING];
        Rulebook::of(&[&types[..], &terms].concat()).with_faults(&[
            &MERGE_UNCHECKED,
            &MERGEV_UNCHECKED,
            &MERGEV_MISSING,
            &ABS_RIGID,
            &BETA_UNCAST,
            &BETA_UNANNOTATED,
            &APPR_EARLY,
            &ARROW_KEEPS_RESULT,
            &ARROW_TAKES_INPUT,
            &ARROW_UNGUARDED,
            &TOPARR_MISSING,
            &AND_SWAPPED,
            &LITERAL_ZEROED,
            &ARROW_COVARIANT,
            &TOPLIKE_EITHER,
            &DISJOINT_BY_DOMAIN,
            &DISJOINT_EITHER,
            &CONSISTENT_ANY_BODY,
            &CONSISTENT_ANY_INPUT,
        ])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Tdos(Judge::new(book))
    }
}

impl Default for Tdos {
    fn default() -> Self {
        Tdos::new(Arc::new(Tdos::rulebook()))
    }
}

impl HasJudge for Tdos {
    fn judge(&self) -> &Judge {
        &self.0
    }
}

/// Figure 2.
#[inline]
pub(crate) fn subtype<C: MergeCalculus>(c: &C, a: Type, b: Type) -> bool {
    shared::subtype(c, a, b, || match b.kind() {
        Ty::Arrow(_, b2) => c.judge().by(&S_TOPARR, |r| r.needs("result", || c.subtype(Type::TOP, b2))),
        _ => false,
    })
}

impl MergeCalculus for Tdos {
    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        typing(&self.0, context, e, ":", |context| self.principal(context, e))
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.has_type(Context::EMPTY, e, old)
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        subtype(self, a, b)
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.0.casting(v, a, |out| {
            self.cast_to_toplike(a, out);
            shared::cast(self, v, a, out);
        })
    }

    #[inline(always)]
    fn step(&self, e: Term) -> Reducts<Term> {
        // No rule has a value on its left, and most operands are values.
        if e.is_value() { Reducts::default() } else { self.step_by_rules(e) }
    }
}

impl Tdos {
    fn step_by_rules(&self, e: Term) -> Reducts<Term> {
        self.0.stepping(e, |out| {
            unfold(&self.0, e, out);
            shared::step(self, e, out);
        })
    }
}
