//! The bidirectional calculus of the CP-next design notes of December 2021.

mod extension;
mod reduction;
mod typing;

use std::sync::Arc;

use crate::memoizing::Memoizing;
use crate::shared::{self, *};
use crate::{Context, Dialect, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Type};
pub use extension::{Extension, Judgments};
use reduction::*;
use typing::*;

/// The judgments of `bidirectional`, and of the calculi that users build on it.
pub struct Bidirectional {
    judge: Judge,
    extension: Option<&'static dyn Extension>,
}

impl Bidirectional {
    /// Its rules, without its faults.
    pub fn rules() -> Rulebook {
        let types = [SUBTYPING, OWN_SUBTYPING, TOPLIKE, ORDINARY, DISJOINTNESS];
        let terms = [TYPING, OWN_TYPING, CONSISTENCY, CASTING, OWN_REDUCTION, STEPPING];
        Rulebook::of(&[&types[..], &terms].concat()).except(&[&S_TOP, &ETYP_ANNO]).renaming(&[
            (&S_Z, "S-BASE"),
            (&S_ARR, "S-ARROW"),
            (&S_ANDL1, "S-ANDLL"),
            (&S_ANDL2, "S-ANDLR"),
            (&TL_ARR, "TL-ARROW"),
            (&O_INT, "O-BASE"),
            (&ETYP_TOP, "TYP-TOP"),
            (&ETYP_LIT, "TYP-BASE"),
            (&ETYP_VAR, "TYP-VAR"),
            (&ETYP_MERGE, "TYP-MERGE"),
            (&ETYP_MERGEV, "TYP-MERGEV"),
            (&TREDUCE_LIT, "CAST-BASE"),
            (&TREDUCE_ARROW, "CAST-ARROW"),
            (&TREDUCE_AND, "CAST-AND"),
            (&TREDUCE_MERGEVL, "CAST-MERGEL"),
            (&TREDUCE_MERGEVR, "CAST-MERGER"),
            (&STEP_ANNOV, "STEP-CAST"),
        ])
    }

    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        Self::rules().with_faults(&[&TOP_ARGUMENT_UNCHECKED, &ARROW_GUARDS_SOURCE])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Bidirectional { judge: Judge::new(book), extension: None }
    }

    /// The calculus with an extension's rules beside its own.
    pub fn extended(book: Arc<Rulebook>, extension: &'static dyn Extension) -> Self {
        Bidirectional { judge: Judge::new(book), extension: Some(extension) }
    }

    /// The extension's answer, or none.
    #[inline]
    fn ask<T: Default>(&self, ask: impl FnOnce(&dyn Extension, Judgments) -> T) -> T {
        self.extension.map(|extension| ask(extension, Judgments(self))).unwrap_or_default()
    }
}

impl HasJudge for Bidirectional {
    fn judge(&self) -> &Judge {
        &self.judge
    }
}

impl MergeCalculus for Bidirectional {
    fn dialect(&self) -> Dialect {
        let (terms, types) = self.ask(|more, _| (more.term_forms(), more.type_forms()));
        Dialect { terms, types, ..Dialect::PLAIN }
    }

    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        typing(&self.judge, context, e, "=>", |context| {
            self.inferred(context, e).or_else(|| self.ask(|more, j| more.infer(j, context, e)))
        })
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.infer(Context::EMPTY, e).is_some_and(|new| self.refines(new, old))
    }

    fn toplike(&self, a: Type) -> bool {
        shared::toplike(self, a, || self.ask(|more, j| more.toplike(j, a)))
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        shared::subtype(self, a, b, || self.below_toplike(b) || self.ask(|more, j| more.subtype(j, a, b)))
    }

    fn disjoint(&self, a: Type, b: Type) -> bool {
        shared::disjoint(self, a, b, || self.ask(|more, j| more.disjoint(j, a, b)))
    }

    fn consistent(&self, v1: Term, v2: Term) -> bool {
        shared::consistent(self, v1, v2, || self.ask(|more, j| more.consistent(j, v1, v2)))
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.judge.casting(v, a, |out| {
            self.cast_to_toplike(a, out);
            shared::cast(self, v, a, out);
            self.ask(|more, j| more.cast(j, v, a, out));
        })
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        self.judge.stepping(e, |out| {
            self.own_steps(e, out);
            shared::step(self, e, out);
            self.ask(|more, j| more.step(j, e, out));
        })
    }
}
