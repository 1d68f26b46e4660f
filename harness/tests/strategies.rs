//! The public `proptest` strategies and the bodies of the fuzz targets.

use std::cell::Cell;

use mergefuzz::strategy::{Calculus, terms, types, values};
use mergefuzz::{Expr, Extension, Label, Notation, Rule, Term, Type};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestError, TestRunner};

const CALCULI: [Calculus; 4] =
    [Calculus::Tdos, Calculus::TdosVariant, Calculus::Bidirectional, Calculus::Applicative];

fn runner() -> TestRunner {
    let (rng_seed, max_shrink_iters) = (RngSeed::Fixed(1), 100_000);
    TestRunner::new(ProptestConfig {
        cases: 500,
        rng_seed,
        max_shrink_iters,
        failure_persistence: None,
        ..Default::default()
    })
}

#[test]
fn shrinking_stays_well_typed_and_ends_small() {
    for calculus in CALCULI {
        let ill_typed = Cell::new(0);
        let result = runner().run(&terms(calculus, 100), |term| {
            ill_typed.set(ill_typed.get() + u32::from(calculus.type_of(term).is_none()));
            prop_assert!(!(term.to_string().contains(",,") && term.to_string().contains('\\')));
            Ok(())
        });
        let Err(TestError::Fail(_, smallest)) = result else {
            panic!("no merge with a lambda in {calculus:?}")
        };
        assert!(ill_typed.get() == 0 && smallest.size() <= 8, "{smallest}");
    }
}

#[test]
fn shrinking_ends_and_reaches_later_arguments() {
    let runs = Cell::new(0);
    let result = runner().run(&(terms(Calculus::Tdos, 60), types(9), 0..1_000u32), |(term, ty, number)| {
        runs.set(runs.get() + 1);
        prop_assert!(term.size() < 3 || ty.size() < 3 || number < 10);
        Ok(())
    });
    let Err(TestError::Fail(_, (term, ty, number))) = result else { panic!("nothing failed") };
    assert_eq!((term.size(), ty.size(), number), (3, 3, 10));
    assert!(runs.get() < 2_000, "{runs:?}");
}

#[test]
fn a_printed_term_parses_back() {
    for calculus in CALCULI {
        let check = |term: Term| {
            prop_assert_eq!(calculus.parse(&term.to_string()), Ok(term));
            let ty = calculus.type_of(term).unwrap();
            prop_assert_eq!(calculus.parse_type(&ty.to_string()), Ok(ty));
            Ok(())
        };
        runner().run(&terms(calculus, 60), check).unwrap();
        assert_eq!(calculus.parse("0 : Itn").unwrap_err().span, 4..7);
    }
}

#[test]
fn a_term_and_a_type_may_be_written_alike() {
    static BOX_TYPE: Notation = Notation::new("[$_]");
    static BOX: Notation = Notation::value("[$_]");
    struct Boxes;
    impl Extension for Boxes {
        fn rules(&self) -> &'static [&'static Rule] {
            &[]
        }
        fn term_forms(&self) -> &'static [&'static Notation] {
            const { &[&BOX] }
        }
        fn type_forms(&self) -> &'static [&'static Notation] {
            const { &[&BOX_TYPE] }
        }
    }
    let ty = BOX_TYPE.ty(Label::default(), &[Type::INT]);
    let term = BOX.term(Label::default(), &[Term::int(1)]);
    assert!(term.is_value() && BOX.of_term::<1>(term).is_some() && BOX_TYPE.of_type::<1>(ty).is_some());
    assert_eq!(mergefuzz::parse_with(&Boxes, "[1] : [Int]"), Ok(Term::anno(term, ty)));
}

#[test]
fn values_are_values() {
    let is_value = |calculus, term: Term| match calculus {
        Calculus::TdosVariant => matches!(term.kind(), Expr::Val(_)),
        Calculus::Applicative => matches!(term.kind(), Expr::Anno(..) | Expr::Merge(..)),
        _ => term.is_value(),
    };
    for calculus in CALCULI {
        let check = |term: Term| {
            prop_assert!(is_value(calculus, term) && calculus.type_of(term).is_some() && term.size() <= 40);
            Ok(())
        };
        runner().run(&values(calculus, 40), check).unwrap();
    }
}

#[test]
fn types_keep_to_their_size_and_shrink() {
    let result = runner().run(&types(9), |ty| {
        assert!(ty.size() <= 9);
        prop_assert!(!ty.to_string().contains("->"));
        Ok(())
    });
    assert!(matches!(result, Err(TestError::Fail(_, smallest)) if smallest.to_string() == "Int -> Int"));
}

#[test]
fn the_fuzz_targets_take_any_bytes() {
    let fragments = prop::sample::select(vec![
        "(", ")", r"\x.", "x", " : ", "Int", "->", ",,", "0", "'", "\n", "[", "]", "<", ">", "λ",
    ]);
    let check = |(bytes, fragments): (Vec<u8>, Vec<&str>)| {
        ["tdos", "minijs", "unions"].into_iter().for_each(|name| mergefuzz::fuzz::calculus(name, &bytes));
        mergefuzz::fuzz::parser(&bytes);
        mergefuzz::fuzz::parser(fragments.concat().as_bytes());
        mergefuzz::fuzz::finding(&bytes);
        Ok(())
    };
    runner().run(&(any::<Vec<u8>>(), prop::collection::vec(fragments, 0..12)), check).unwrap();
}

#[test]
#[should_panic(expected = "mergefuzz shrink dunfield --bytes")]
fn a_fuzz_target_panics_on_a_counterexample() {
    (0..=255).for_each(|byte| mergefuzz::fuzz::calculus("dunfield", &[byte; 64]));
}
