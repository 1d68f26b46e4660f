//! What every generated term must satisfy, whatever its choices came from.

use arbitrary::Unstructured;
use calculi::applicative::Applicative;
use calculi::bidirectional::Bidirectional;
use calculi::elaboration::Elaboration;
use calculi::tdos::Tdos;
use calculi::unions::Unions;
use calculi::variant::Variant;
use calculi::{Calculus, Expr, MergeCalculus, Syntax, Ty};
use mergefuzz_generators::merges::{Generator, Vocabulary};
use mergefuzz_generators::{Choices, Claim, Generated, Request, Seeded, unions};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const REQUEST: Request = Request { size: 120, ill_typed_too: false, edges: mergefuzz_generators::Edges::ALL };

fn is_as_promised<C: Calculus>(c: &C, generated: Generated<C::Term, C::Type>) {
    let e = generated.term.expect("a default calculus has terms");
    c.begin();
    assert!(c.type_of(&e).is_some_and(|ty| generated.claim == Claim::Typed(ty)), "{e}");
    assert!(e.size() <= REQUEST.size, "{e}");
    assert!(c.parse(&e.to_string()).is_ok_and(|parsed| parsed == e), "{e}");
}

fn merges(c: impl MergeCalculus, choices: &mut dyn Choices) {
    is_as_promised(&c, Generator::new(&c, &Vocabulary::of(&c), choices).case(REQUEST));
}

fn in_every_calculus<C: Choices>(choices: impl Fn() -> C) {
    merges(Tdos::default(), &mut choices());
    merges(Variant::default(), &mut choices());
    merges(Elaboration::new(Elaboration::rulebook().into()), &mut choices());
    merges(Bidirectional::new(Bidirectional::rulebook().into()), &mut choices());
    merges(Applicative::new(Applicative::rulebook().into()), &mut choices());
    let c = Unions::new(Unions::rulebook().into());
    is_as_promised(&c, unions::case(&c, &mut choices(), REQUEST));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_seed_gives_a_well_typed_term_that_prints_and_parses_back(seed: u64) {
        in_every_calculus(|| Seeded::new(seed));
    }

    #[test]
    fn so_do_any_bytes(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        in_every_calculus(|| Unstructured::new(&bytes));
    }
}

#[test]
fn so_do_no_bytes_and_one_byte_repeated() {
    in_every_calculus(|| Unstructured::new(&[]));
    for byte in 0..=255 {
        let bytes = [byte; 2_000];
        in_every_calculus(|| Unstructured::new(&bytes));
    }
}

#[test]
fn terms_do_real_work() {
    let c = Tdos::default();
    let is_arrow = |ty: calculi::Type| matches!(ty.kind(), Ty::Arrow(..));
    let mut counts = [0; 5];
    for seed in 0..1_000 {
        let mut has = [false; 5];
        Generator::new(&c, &Vocabulary::of(&c), &mut Seeded::new(seed)).case(REQUEST).term.unwrap().walk(
            &mut |e| {
                let is_lambda = |e: calculi::Term| matches!(e.kind(), Expr::Lam(..));
                match e.kind() {
                    Expr::Lam(input, body, _) if !body.is_closed() => {
                        has[usize::from(is_arrow(input))] = true
                    }
                    Expr::Merge(left, right) if is_lambda(left) && is_lambda(right) => has[2] = true,
                    Expr::Fix(body, _) => has[3 + usize::from(body.is_closed())] = true,
                    _ => {}
                }
                true
            },
        );
        counts.iter_mut().zip(has).for_each(|(count, has)| *count += u32::from(has));
    }
    // Used variables, higher-order functions, merges of functions, recursion, and `fix` that ends.
    assert!(counts.iter().all(|&count| count >= 30), "{counts:?}");
}
