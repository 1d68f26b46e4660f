//! The variant of Appendix E, which needs no extension of Dunfield's semantics.
//!
//! Values are a sort of their own, and stand in a term as `<v>`.

mod reduction;
mod typing;

use std::sync::Arc;

use crate::memoizing::Memoizing;
use crate::shared::{self, *};
use crate::tdos::{STEP_FIX, unfold};
use crate::{Context, Dialect, Expr, Fault, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Type};
use reduction::*;
use typing::*;

static CONSISTENT_AT_TOP: Fault =
    Fault::new("consistent-at-top", "consistency ranges over all types, Top too, as in Definition 2")
        .printed();

/// The judgments of `tdos-variant`.
pub struct Variant(Judge);

impl Variant {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        let types = [SUBTYPING, TOPLIKE, ORDINARY, DISJOINTNESS];
        let terms = [TYPING, OWN_TYPING, CONSISTENCY, CASTING, OWN_REDUCTION, STEPPING, &[&STEP_FIX]];
        Rulebook::of(&[&types[..], &terms].concat())
            .except(&[&TL_ARR, &O_TOP, &D_ARRARR, &ETYP_MERGEV, &TREDUCE_ARROW, &STEP_BETA, &STEP_ANNOV])
            .renaming(&[
                (&ETYP_TOP, "EXPTYP-TOP"),
                (&ETYP_LIT, "EXPTYP-LIT"),
                (&ETYP_VAR, "EXPTYP-VAR"),
                (&ETYP_ANNO, "EXPTYP-ANNO"),
                (&ETYP_MERGE, "EXPTYP-MERGE"),
                (&TREDUCE_LIT, "TRED-LIT"),
                (&TREDUCE_AND, "TRED-AND"),
                (&TREDUCE_MERGEVL, "TRED-MERGEVL"),
                (&TREDUCE_MERGEVR, "TRED-MERGEVR"),
                (&STEP_APPL, "R-APPL"),
                (&STEP_APPR, "R-APPR"),
                (&STEP_MERGEL, "R-MERGEL"),
                (&STEP_MERGER, "R-MERGER"),
                (&STEP_ANNO, "R-ANNO"),
                (&STEP_FIX, "R-FIX"),
            ])
            .with_faults(&[&CONSISTENT_AT_TOP])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Variant(Judge::new(book))
    }
}

impl Default for Variant {
    fn default() -> Self {
        Variant::new(Arc::new(Variant::rulebook()))
    }
}

impl HasJudge for Variant {
    fn judge(&self) -> &Judge {
        &self.0
    }
}

impl MergeCalculus for Variant {
    fn dialect(&self) -> Dialect {
        Dialect { wrapped_values: true, ..Dialect::PLAIN }
    }

    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        typing(&self.0, context, e, ":", |context| self.expression_type(context, e))
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.infer(Context::EMPTY, e) == Some(old)
    }

    fn is_value(&self, e: Term) -> bool {
        matches!(e.kind(), Expr::Val(_))
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        shared::subtype(self, a, b, || false)
    }

    fn consistent(&self, v1: Term, v2: Term) -> bool {
        !self.differ_at_top(v1, v2) && shared::consistent(self, v1, v2, || false)
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.0.casting(v, a, |out| {
            self.own_casts(v, a, out);
            shared::cast(self, v, a, out);
        })
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        self.0.stepping(e, |out| {
            self.own_steps(e, out);
            unfold(&self.0, e, out);
            shared::step(self, e, out);
        })
    }
}

impl Variant {
    /// What `consistent-at-top` adds. At Top two values give `v1 : Top` and `v2 : Top`, which differ if they do.
    fn differ_at_top(&self, v1: Term, v2: Term) -> bool {
        self.0.planted(&CONSISTENT_AT_TOP) && v1 != v2
    }
}
