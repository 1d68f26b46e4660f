//! Applicative intersection types, after the draft at commit c1a67d5 of `applicative-intersection`.
//!
//! The default rules are those of the author's later, proved system. Each difference is a fault.

mod declarative;
mod faults;
mod reduction;
mod subtyping;
mod types;
mod typing;

use std::sync::Arc;

use crate::memoizing::Memoizing;
use crate::shared::{self, *};
use crate::{Context, Expr, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Type};
use declarative::DECLARATIVE;
use faults::*;
use reduction::*;
use subtyping::*;
use types::*;
use typing::*;

/// The judgments of `applicative`.
pub struct Applicative(Judge);

impl Applicative {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        let types = [TOPLIKE, SHAPES, OWN_SUBTYPING, DECLARATIVE, APPLICATION_SUBTYPING, DISJOINTNESS];
        let terms = [TYPING, OWN_TYPING, CONSISTENCY, OWN_CASTING, CASTING, APPLICATION, OWN_STEPPING];
        Rulebook::of(&[&types[..], &terms].concat())
            .and(&[&STEP_APPL, &STEP_APPR, &STEP_MERGER, &STEP_ANNOV])
            .except(&[&ETYP_TOP, &CON_LIT, &TREDUCE_LIT, &TREDUCE_ARROW])
            .renaming(&[
                (&TL_TOP, "TL-Top"),
                (&TL_AND, "TL-And"),
                (&TL_ARR, "TL-Arrow"),
                (&D_TOPL, "Disjoint-Top-L"),
                (&D_TOPR, "Disjoint-Top-R"),
                (&D_ANDL, "Disjoint-And-L"),
                (&D_ANDR, "Disjoint-And-R"),
                (&D_BASE, "Disjoint-Base"),
                (&D_INTARR, "Disjoint-Int-Arr"),
                (&D_ARRINT, "Disjoint-Arr-Int"),
                (&D_ARRARR, "Disjoint-Arr-Arr"),
                (&ETYP_LIT, "T-Int"),
                (&ETYP_VAR, "T-Var"),
                (&ETYP_ANNO, "T-Ann"),
                (&ETYP_MERGE, "T-Merge"),
                (&ETYP_MERGEV, "T-Merge-Value"),
                (&CON_MERGEL, "Con-Merge-L"),
                (&CON_MERGER, "Con-Merge-R"),
                (&CON_DISJOINT, "Con-Disjoint"),
                (&CON_ABS, "Con-Abs"),
                (&TREDUCE_AND, "Tred-And"),
                (&TREDUCE_MERGEVL, "Tred-Merge-L"),
                (&TREDUCE_MERGEVR, "Tred-Merge-R"),
                (&STEP_APPL, "Step-App-L"),
                (&STEP_APPR, "Step-App-R"),
                (&STEP_MERGER, "Step-Merge-R"),
                (&STEP_ANNOV, "Step-Anno-Value"),
            ])
            .with_faults(&[
                &VALUE_ANY_TYPE,
                &MERGE_VALUES_ONLY,
                &MERGE_LEFT_FIRST,
                &LAMBDA_EXACT,
                &CAST_SPLITTABLE,
                &CAST_KEEPS_RESULT,
                &APPLY_TOPLIKE,
            ])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Applicative(Judge::new(book))
    }
}

/// `p ::= n | \x. e : A -> B`
fn is_partial_value(e: Term) -> bool {
    matches!(e.kind(), Expr::Lit(_) | Expr::Lam(..))
}

impl HasJudge for Applicative {
    fn judge(&self) -> &Judge {
        &self.0
    }
}

impl MergeCalculus for Applicative {
    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        typing(&self.0, context, e, "=>", |context| {
            self.inferred(context, e).or_else(|| self.0.by_faults(|| self.exact_lambda(context, e)))
        })
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.infer(Context::EMPTY, e).is_some_and(|new| self.isomorphic(new, old))
    }

    fn is_value(&self, e: Term) -> bool {
        if self.0.planted(&VALUE_ANY_TYPE) {
            return is_value_at_any_type(e);
        }
        match e.kind() {
            Expr::Anno(p, a) => is_partial_value(p) && self.ordinary(a),
            Expr::Merge(v1, v2) => self.is_value(v2) && self.is_value(v1),
            _ => false,
        }
    }

    fn ordinary(&self, a: Type) -> bool {
        self.is_ordinary(a)
    }

    fn split(&self, a: Type) -> Option<(Type, Type)> {
        self.parts(a)
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        subtyping(&self.0, a, b, || self.algorithmic_subtype(a, b))
    }

    fn consistent(&self, v1: Term, v2: Term) -> bool {
        shared::consistent(self, v1, v2, || self.same_under_annotations(v1, v2))
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.0.casting(v, a, |out| {
            self.own_casts(v, a, out);
            self.0.by_faults(|| self.cast_keeping_result(v, a, out));
            shared::cast(self, v, a, out);
        })
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        self.0.stepping(e, |out| {
            self.own_steps(e, out);
            shared::step(self, e, out);
        })
    }
}
