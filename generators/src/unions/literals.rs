//! Edge literals in terms of `unions`.

use calculi::Calculus;
use calculi::unions::{Expr, Literal, Term, Unions};

use super::Typed;
use crate::Choices;
use crate::edges::{Edges, renaming};

fn collect(e: &Term, literals: &mut Vec<Literal>) {
    if let Expr::Literal(literal) = e.head() {
        literals.push(literal.clone());
    }
    e.operands().iter().for_each(|operand| collect(operand, literals));
}

fn renamed(e: &Term, pairs: &[(Literal, Literal)]) -> Term {
    match pairs.iter().find(|pair| matches!(e.head(), Expr::Literal(literal) if *literal == pair.0)) {
        Some((_, edge)) => Term::literal(edge.clone()),
        None => {
            Term::new(e.head().clone(), e.operands().iter().map(|operand| renamed(operand, pairs)).collect())
        }
    }
}

/// Now and then, the term with edges for some of its literals. Literals have types of their own, so that may not type.
pub(super) fn with_edges(
    calculus: &Unions,
    e: &Term,
    edges: Edges,
    choices: &mut dyn Choices,
) -> Option<Typed> {
    if !edges.are_due(choices) {
        return None;
    }
    let mut literals = Vec::new();
    collect(e, &mut literals);
    let only = |keep: fn(&Literal) -> bool| {
        literals.iter().filter(|&literal| keep(literal)).cloned().collect::<Vec<_>>()
    };
    let integers = edges.integers().into_iter().map(Literal::Int).collect();
    // A string has no escapes, so it cannot hold a double quote.
    let letters = edges.characters().into_iter().filter(|&letter| letter != '"');
    let texts = letters.map(|letter| Literal::Text(letter.to_string().into())).collect();
    let mut pairs = renaming(&only(|literal| matches!(literal, Literal::Int(_))), integers, choices);
    pairs.extend(renaming(&only(|literal| matches!(literal, Literal::Text(_))), texts, choices));
    let term = renamed(e, &pairs);
    calculus.type_of(&term).map(|ty| Typed { term, ty })
}
