//! `tdos-ott` against the built-in `tdos`. `MERGEFUZZ_AGREEMENT_CASES` raises the number of terms.

use calculi::tdos::Tdos;
use calculi::{Calculus, Halt, HasJudge, Syntax, scratch};
use engine::{Engine, Program, Shipped};
use mergefuzz_generators::merges::{Generator, Vocabulary};
use mergefuzz_generators::{Request, Seeded};

/// The type, the number of steps, the last term and what it is. `None` for an ill-typed term.
fn behaviour<C: Calculus>(c: &C, text: &str) -> Option<(String, u32, String, Halt)> {
    c.begin();
    let mut e = c.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let (ty, mut steps) = (c.type_of(&e)?, 0);
    while steps < 30 && e.size() < 600 {
        let successors = c.successors(&e);
        let Some(next) = successors.first() else { break };
        assert!(successors.len() == 1 && c.keeps_type(&next.term, &ty), "{e}");
        (e, steps) = (next.term.clone(), steps + 1);
    }
    assert!(!c.is_out_of_work(), "{text}");
    Some((ty.to_string(), steps, e.to_string(), c.halt(&e)))
}

#[test]
fn they_agree_on_type_steps_and_result() {
    let cases = std::env::var("MERGEFUZZ_AGREEMENT_CASES").map_or(1_000, |cases| cases.parse().unwrap());
    let engine = Engine::new(Program::of(Shipped::named("tdos-ott").unwrap().load().unwrap()));
    let tdos = Tdos::default();
    let (vocabulary, mut rejected) = (Vocabulary::of(&tdos), 0);
    for seed in 0..cases {
        scratch(|| {
            tdos.begin();
            let request = Request { size: 80, ill_typed_too: true, edges: mergefuzz_generators::Edges::ALL };
            let text = Generator::new(&tdos, &vocabulary, &mut Seeded::new(seed))
                .case(request)
                .term
                .unwrap()
                .to_string();
            let expected = behaviour(&tdos, &text);
            // The two spell bound names differently, so the last term is printed by `tdos` for both.
            let respelled = |last: String| tdos.parse(&last).unwrap().to_string();
            let found =
                behaviour(&engine, &text).map(|(ty, steps, last, halt)| (ty, steps, respelled(last), halt));
            assert_eq!(found, expected, "{text}");
            rejected += u64::from(expected.is_none());
        });
    }
    assert!(rejected > cases / 20 && rejected < cases / 2, "{rejected} near misses");
}
