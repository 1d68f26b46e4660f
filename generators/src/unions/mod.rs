//! Generation and shrinking for `unions`.

mod literals;
mod moves;
mod terms;
mod types;

use calculi::unions::{Scope, Term, Type, Unions};
use calculi::{Calculus, Syntax};
pub use moves::moves;
pub use types::values_of;

use crate::{Choices, Claim, Generated, Request};

/// A term that the calculus has accepted.
#[derive(Clone)]
struct Typed {
    term: Term,
    ty: Type,
}

/// Builds one term. A `budget` is roughly a number of term nodes.
struct Generator<'a> {
    calculus: &'a Unions,
    choices: &'a mut dyn Choices,
    scope: Scope,
    /// The weight of casts in this case. They often fail, which ends the run early.
    casts: u32,
}

/// A closed term.
pub fn case(calculus: &Unions, choices: &mut dyn Choices, request: Request) -> Generated<Term, Type> {
    let casts = choices.pick(&[0, 0, 1, 4]);
    let mut budget = choices.below(request.size / 8 + 1).max(choices.below(request.size / 8 + 1));
    let mut generator = Generator { calculus, choices, scope: Scope::new(), casts };
    for discards in 0..8 {
        match generator.any(budget) {
            Some(e) if e.term.size() <= request.size => {
                let e =
                    literals::with_edges(calculus, &e.term, request.edges, generator.choices).unwrap_or(e);
                return Generated { term: Some(e.term), claim: Claim::Typed(e.ty), discards };
            }
            _ => budget /= 2,
        }
    }
    let constant = Term::literal(calculi::unions::Literal::Null);
    match calculus.type_of(&constant) {
        Some(ty) => Generated { term: Some(constant), claim: Claim::Typed(ty), discards: 8 },
        None => Generated { term: None, claim: Claim::IllTyped, discards: 8 },
    }
}
