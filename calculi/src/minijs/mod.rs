//! `bidirectional`, compiled to records keyed by type indices: the CP-next design notes of December 2021.

mod code;
mod coercion;
mod compile;
mod eval;
mod faults;
mod index;
pub mod javascript;

use std::sync::Arc;

use crate::bidirectional::Bidirectional;
use crate::{Context, HasJudge, Judge, MergeCalculus, Reducts, Rulebook, Term, Type};
pub use code::Code;
pub use compile::Compiled;
pub use eval::{Record, Unfinished};

/// The judgments of `minijs`. Its terms, types and steps are those of the source language.
pub struct MiniJs {
    /// The source language. Its judge has the compiler's rules too.
    pub source: Bidirectional,
}

impl MiniJs {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        Bidirectional::rules()
            .and(compile::COMPILATION)
            .and(coercion::COERCION)
            .and(eval::EVALUATION)
            .with_faults(&[
                &faults::INDEX_OF_TOP,
                &faults::PROJECT_ONE_KEY,
                &faults::INDEX_WITHOUT_INPUT,
                &faults::TOP_BODY_UNCHECKED,
                &faults::TOP_CALL_LITERAL,
            ])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        MiniJs { source: Bidirectional::new(book) }
    }
}

impl HasJudge for MiniJs {
    fn judge(&self) -> &Judge {
        self.source.judge()
    }
}

impl MergeCalculus for MiniJs {
    /// A term counts as typed if either the source's rules or the compiler's say so. They should agree.
    fn infer(&self, context: Context, e: Term) -> Option<Type> {
        let compiled = || self.compile_in(context, e, &mut |_| 0).map(|compiled| compiled.ty);
        self.source.infer(context, e).or_else(|| self.judge().unrecorded(compiled))
    }

    fn preserves(&self, e: Term, old: Type) -> bool {
        self.source.preserves(e, old)
    }

    fn subtype(&self, a: Type, b: Type) -> bool {
        self.source.subtype(a, b)
    }

    fn cast(&self, v: Term, a: Type) -> Reducts<Term> {
        self.source.cast(v, a)
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        self.source.step(e)
    }
}
