//! From a value, the search for a reduction is exact under any subset of the rules.

use std::collections::HashSet;

use mergefuzz_calculi::dunfield::{self, NoPath, RuleSet};
use mergefuzz_calculi::{Expr, Judge, Rulebook, Term};

fn constant_function() -> Term {
    Term::new(Expr::BareLam(Term::unit()))
}

/// One step of a value, by the rules whose names `has` accepts, written apart from the product's.
fn steps(v: Term, has: &impl Fn(&str) -> bool) -> Vec<Term> {
    let mut all = vec![("SPLIT", Term::merge(v, v)), ("TOP", Term::unit())];
    all.extend((v == Term::unit()).then(|| ("TOPARR", constant_function())));
    if let Expr::Merge(left, right) = v.kind() {
        all.extend([("UNMERGEL", left), ("UNMERGER", right)]);
        all.extend(steps(left, has).into_iter().map(|left| ("MERGEL", Term::merge(left, right))));
        all.extend(steps(right, has).into_iter().map(|right| ("MERGER", Term::merge(left, right))));
    }
    all.into_iter().filter(|(rule, _)| has(rule)).map(|(_, next)| next).collect()
}

#[test]
fn a_refutation_means_that_blind_search_finds_nothing_either() {
    const RULES: [&str; 7] = ["SPLIT", "TOP", "TOPARR", "UNMERGEL", "UNMERGER", "MERGEL", "MERGER"];
    let (zero, one, merge) = (Term::int(0), Term::int(1), Term::merge);
    let starts = [
        zero,
        merge(zero, one),
        merge(merge(zero, merge(one, zero)), Term::unit()),
        merge(one, merge(zero, one)),
    ];
    let mut refuted = 0;
    for subset in 0..1 << RULES.len() {
        let has =
            |name: &str| RULES.iter().position(|rule| *rule == name).is_none_or(|at| subset >> at & 1 == 1);
        let mut book = Rulebook::of(&[&RuleSet::Ecoop.rules()]);
        for rule in book.rules().to_vec().iter().filter(|rule| !has(&rule.name["DSTEP-".len()..])) {
            book.drop_rule(rule.number);
        }
        let judge = Judge::new(book.into());
        for start in starts {
            let (mut reached, mut pending) = (HashSet::from([start]), vec![start]);
            while let Some(v) = pending.pop() {
                pending.extend(
                    steps(v, &has).into_iter().filter(|&next| next.size() <= 7 && reached.insert(next)),
                );
            }
            for &goal in &reached {
                judge.begin();
                let path = dunfield::search(&judge, start, goal)
                    .unwrap_or_else(|_| panic!("{subset:b}: {start} to {goal}"));
                assert_eq!(dunfield::follow(&judge, start, &path), Some(goal));
            }
            refuted +=
                usize::from(dunfield::search(&judge, start, merge(one, one)).err() == Some(NoPath::Refuted));
        }
    }
    assert!(refuted > 100);
}
