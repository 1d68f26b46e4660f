//! Edge literals in terms of the merge calculi: putting them in, and shrinking them away.

use calculi::{Base, Context, Expr, Literal, Term, Ty, Type};

use super::{Generator, literal};
use crate::edges::{Edges, renaming};
use crate::{Claim, Generated};

/// The kinds of edge that a literal is of.
pub fn edges_of(literal: Literal) -> Edges {
    match literal {
        Literal::Int(number) => Edges::of_integer(number),
        Literal::Char(letter) => Edges::of_character(letter),
        _ => Edges::NONE,
    }
}

fn edge_literals(edges: Edges, base: Type) -> Vec<Term> {
    let all = edges
        .integers()
        .into_iter()
        .map(Literal::Int)
        .chain(edges.characters().into_iter().map(Literal::Char));
    all.filter(|literal| literal.ty() == base).map(|literal| Term::new(Expr::Lit(literal))).collect()
}

/// What could stand for a literal: a plainer one, or for an edge another edge.
pub(super) fn replacements(e: Term) -> Vec<Term> {
    let Expr::Lit(own) = e.kind() else { return Vec::new() };
    let Ty::Base(base) = own.ty().kind() else { return Vec::new() };
    let plainest: Vec<Term> = (0..4).map(|n| literal(base, n)).take_while(|&plainer| plainer != e).collect();
    [plainest, edge_literals(edges_of(own), own.ty())].concat()
}

fn renamed(e: Term, pairs: &[(Term, Term)]) -> Term {
    pairs
        .iter()
        .find(|pair| pair.0 == e)
        .map_or_else(|| e.map(|_, child| renamed(child, pairs)), |pair| pair.1)
}

impl Generator<'_> {
    /// Now and then, the case with edges for some of its literals.
    pub(super) fn with_edges(&mut self, case: Generated<Term, Type>, edges: Edges) -> Generated<Term, Type> {
        let Some(e) = case.term.filter(|_| edges.are_due(self.choices)) else { return case };
        let mut pairs = Vec::new();
        for base in [Base::Int, Base::Char].map(Type::base) {
            let mut literals = Vec::new();
            e.walk(&mut |inner| {
                literals.extend(
                    matches!(inner.kind(), Expr::Lit(literal) if literal.ty() == base).then_some(inner),
                );
                true
            });
            pairs.extend(renaming(&literals, edge_literals(edges, base), self.choices));
        }
        let e = renamed(e, &pairs);
        // The rules of an extension may look at a literal.
        let claim = self.accept(Context::EMPTY, e).map_or(Claim::IllTyped, |typed| Claim::Typed(typed.ty));
        if claim == case.claim { Generated { term: Some(e), ..case } } else { case }
    }
}
