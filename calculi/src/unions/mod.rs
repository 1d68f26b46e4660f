//! A structural language with unions, after an unattributed sketch. The sketch names no rules; the names are ours.
//!
//! Mind the types' names: `any` is the bottom type and `some` the top.

mod parse;
mod print;
mod reduction;
mod subtyping;
mod syntax;
mod typing;

use std::sync::Arc;

use crate::{Calculus, Halt, HasJudge, Judge, Reducts, Rulebook, SyntaxError};
pub use syntax::{Expr, Literal, Name, Term, Ty, Type};
pub use typing::Scope;

/// The judgments of `unions`.
pub struct Unions(Judge);

impl Unions {
    /// Its rules and faults.
    pub fn rulebook() -> Rulebook {
        Rulebook::of(&[subtyping::SUBTYPING, typing::TYPING, reduction::REDUCTION])
            .with_faults(&[&reduction::CAST_UNCHECKED, &typing::MATCH_PARTIAL])
    }

    /// The calculus with these rules in force.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Unions(Judge::new(book))
    }
}

impl HasJudge for Unions {
    fn judge(&self) -> &Judge {
        &self.0
    }
}

impl Calculus for Unions {
    type Term = Term;
    type Type = Type;

    fn parse(&self, text: &str) -> Result<Term, SyntaxError> {
        parse::term(text)
    }

    fn type_of(&self, e: &Term) -> Option<Type> {
        self.infer(&mut Scope::new(), e)
    }

    fn successors(&self, e: &Term) -> Reducts<Term> {
        self.step(e)
    }

    fn halt(&self, e: &Term) -> Halt {
        match e.head() {
            _ if e.is_value() => Halt::Value,
            Expr::Failed => Halt::FailedCast,
            _ => Halt::Stuck,
        }
    }

    fn blame_candidates(&self, e: &Term) -> Vec<Term> {
        e.operands()
            .iter()
            .find(|operand| !operand.is_value() && !e.is_value())
            .cloned()
            .into_iter()
            .collect()
    }

    fn form_name(&self, e: &Term) -> String {
        match e.head() {
            Expr::Index => "an index",
            Expr::Call => "a call",
            Expr::If => "an `if`",
            Expr::Match(_) => "a `match`",
            _ => "a term with a value inside",
        }
        .to_owned()
    }
}
