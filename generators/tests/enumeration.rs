//! The enumeration against brute force: all terms, built naively, that the checker accepts.

use std::collections::HashSet;

use calculi::applicative::Applicative;
use calculi::bidirectional::Bidirectional;
use calculi::elaboration::Elaboration;
use calculi::minijs::MiniJs;
use calculi::tdos::Tdos;
use calculi::variant::Variant;
use calculi::{Expr, Literal, MergeCalculus, Rulebook, Term, Type};
use mergefuzz_generators::merges::{Enumeration, Vocabulary};

fn types(size: u32) -> Vec<Type> {
    let mut all = if size == 1 { vec![Type::INT, Type::BOOL, Type::CHAR, Type::TOP] } else { Vec::new() };
    for left in 1..size.saturating_sub(1) {
        for a in types(left) {
            all.extend(types(size - 1 - left).into_iter().flat_map(|b| [Type::arrow(a, b), Type::and(a, b)]));
        }
    }
    all
}

/// Every form of every calculus, wherever it stands.
fn terms(size: u32, depth: u32) -> Vec<Term> {
    if size == 1 {
        let literals = [Literal::Int(0), Literal::Int(1), Literal::Bool(true), Literal::Char('a')];
        return literals
            .map(|it| Term::new(Expr::Lit(it)))
            .into_iter()
            .chain([Term::unit()])
            .chain((0..depth).map(Term::var))
            .collect();
    }
    let mut all: Vec<Term> = terms(size - 1, depth).into_iter().map(Term::val).collect();
    all.extend(
        terms(size - 1, depth + 1)
            .into_iter()
            .flat_map(|e| [Expr::BareLam(e), Expr::BareFix(e)].map(Term::new)),
    );
    for first in 1..size - 1 {
        let rest = size - 1 - first;
        let (operands, annotations) = (terms(rest, depth), types(rest));
        for e in terms(first, depth) {
            all.extend(operands.iter().flat_map(|&other| [Term::app(e, other), Term::merge(e, other)]));
            all.extend(annotations.iter().map(|&a| Term::anno(e, a)));
        }
        let arrows: Vec<_> = (1..rest)
            .flat_map(|input| {
                types(input)
                    .into_iter()
                    .flat_map(move |a| types(rest - input).into_iter().map(move |b| (a, b)))
            })
            .collect();
        for body in terms(first, depth + 1) {
            all.extend(annotations.iter().map(|&a| Term::fix(body, a)));
            all.extend(
                arrows
                    .iter()
                    .flat_map(|&(a, b)| [Term::lam(a, body, b), Term::new(Expr::Closure(a, body, b))]),
            );
        }
    }
    all
}

fn agrees_with_brute_force(c: impl MergeCalculus, largest: u32) {
    let enumeration = Enumeration::new(&c, &Vocabulary::of(&c), largest);
    // An odd length, so that ranges end in the middle of blocks.
    let ranges = (0..enumeration.numbers()).step_by(997).map(|start| start..start + 997);
    let found: Vec<(u64, Term)> = ranges.flat_map(|numbers| enumeration.terms(&c, numbers)).collect();
    assert!(found.is_sorted_by(|a, b| a.0 < b.0 && a.1.size() <= b.1.size()));
    let distinct: HashSet<Term> = found.iter().map(|&(_, e)| e).collect();
    assert_eq!(distinct.len(), found.len());
    // An operand that a faulty rule ignores can hold forms that the calculus has no syntax for.
    let is_written = |e: &Term| c.parse(&e.to_string()) == Ok(*e);
    let expected: HashSet<Term> = (1..=largest)
        .flat_map(|size| terms(size, 0))
        .filter(|e| c.type_of(e).is_some() && is_written(e))
        .collect();
    assert_eq!(distinct.symmetric_difference(&expected).take(5).collect::<Vec<_>>(), Vec::<&Term>::new());
    assert!(distinct.len() > 500);
}

fn as_printed(mut book: Rulebook) -> Rulebook {
    book.faults().to_vec().into_iter().for_each(|fault| book.plant(fault));
    book
}

#[test]
fn in_the_default_calculi() {
    agrees_with_brute_force(Tdos::default(), 7);
    agrees_with_brute_force(Variant::default(), 7);
    agrees_with_brute_force(Elaboration::new(Elaboration::rulebook().into()), 7);
    agrees_with_brute_force(Applicative::new(Applicative::rulebook().into()), 7);
}

#[test]
fn where_a_rule_ignores_an_operand() {
    agrees_with_brute_force(Bidirectional::new(as_printed(Bidirectional::rulebook()).into()), 7);
    agrees_with_brute_force(MiniJs::new(as_printed(MiniJs::rulebook()).into()), 7);
}
