//! The calculi that are built in.

use judging::{Calculus, Halt, HasJudge, Syntax};
use mergefuzz_engine::{Engine, SHIPPED};
use serde_json::Value;

use crate::large_states::{LARGE_STATES, check_a_step};
use crate::{shipped, type_of, with_large_stack};

/// Runs a term for up to 50 steps, and checks determinism and preservation on the way.
fn run(engine: &Engine, text: &str) -> (mergefuzz_engine::Case, u32) {
    let (mut e, mut steps) = (engine.parse(text).unwrap(), 0);
    while steps < 50 && engine.halt(&e) != Halt::Value {
        let (types, successors) = (engine.type_of(&e).unwrap(), engine.successors(&e));
        assert_eq!(successors.len(), 1, "{e}");
        assert!(engine.keeps_type(&successors[0].term, &types), "{e}");
        (e, steps) = (successors[0].term.clone(), steps + 1);
    }
    (e, steps)
}

#[test]
fn each_loads_cleanly_and_has_no_idle_rule() {
    for files in SHIPPED {
        let engine = shipped(files.name);
        let program = engine.program();
        assert_eq!(program.definition().warnings, [], "{}", files.name);
        assert_eq!(program.unreached_rules(), [], "{}", files.name);
    }
}

#[test]
fn tdos_ott_passes_the_vectors_of_tdos() {
    // The vectors belong to another package, so they are read when the test runs.
    let vectors = concat!(env!("CARGO_MANIFEST_DIR"), "/../calculi/tests/vectors/tdos.jsonl");
    let (vectors, engine) = (std::fs::read_to_string(vectors).unwrap(), shipped("tdos-ott"));
    assert_eq!(vectors.lines().count(), 400);
    for line in vectors.lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let text = vector["term"].as_str().unwrap();
        assert_eq!(type_of(&engine, text).as_deref(), vector["type"].as_str(), "{text}");
        if vector["outcome"] != "ill-typed" {
            let (e, steps) = run(&engine, text);
            assert_eq!(vector["steps"], steps, "{text}");
            assert_eq!(
                vector["outcome"],
                if engine.halt(&e) == Halt::Value { "value" } else { "fuel" },
                "{text}"
            );
            if let Some(result) = vector["result"].as_str() {
                assert_eq!(e, engine.parse(result).unwrap(), "{text}");
            }
        }
        assert_eq!(engine.inconclusive(), None, "{text}");
    }
}

#[test]
fn terms_have_their_types_and_results() {
    let twice = r"(/\X. \x : X. x ,, 1) : forall X * Int. X -> X & Int";
    for (name, text, ty, result) in [
        ("stlc", r"(\x : Bool. if x then false else true) true", "Bool", "false"),
        ("nested", "({l = 1} ,, {l = True}).l", "Int & Bool", "1 ,, True"),
        ("nested", r"((\x. x : Int -> Int) ,, (\x. True : Int -> Bool)) 2", "Int & Bool", "2 ,, True"),
        ("nested", "({l = 1} ,, {l = True}) : {l : Bool & Int}", "{l : Bool & Int}", "{l = True} ,, {l = 1}"),
        ("nested", "().l1", "Top", "()"),
        ("polymorphic", &format!("(({twice}) @ {{l : Int}} {{l = 2}} : {{l : Int}}).l"), "Int", "2"),
    ] {
        let engine = shipped(name);
        assert_eq!(type_of(&engine, text).as_deref(), Some(ty), "{text}");
        assert_eq!(run(&engine, text).0, engine.parse(result).unwrap(), "{text}");
    }
    assert_eq!(type_of(&shipped("polymorphic"), &format!("({twice}) @ Int")), None);
    assert_eq!(type_of(&shipped("nested"), "{l = 1} ,, {l = 2}"), None);
}

#[test]
fn a_case_outlives_the_next_beginning_and_suits_another_engine() {
    let (engine, other) = (shipped("nested"), shipped("nested"));
    other.parse("{l2 = 0}").unwrap();
    let e = engine.parse(r"{l1 = \y. y : Int -> Int}").unwrap();
    (0..3).for_each(|_| engine.begin());
    for engine in [&engine, &other] {
        assert_eq!(engine.type_of(&e).unwrap().to_string(), "{l1 : Int -> Int}");
        let again = engine.parse(&e.to_string()).unwrap();
        assert_eq!((&again, again.fingerprint()), (&e, e.fingerprint()));
    }
    assert_eq!((e.size(), e.nodes()), (5, 3));
    assert_ne!(e.fingerprint(), engine.parse(r"{l2 = \y. y : Int -> Int}").unwrap().fingerprint());
}

#[test]
fn an_instance_is_one_line_that_parses_back() {
    let engine = shipped("polymorphic");
    let instance = engine.parse_case("subtyping_reflexive: D = [], Z * Int, X * Z; A = X -> Z").unwrap();
    assert_eq!(instance.to_string(), "subtyping_reflexive: D = [], X * Int, Y * X; A = Y -> X");
    assert_eq!(engine.parse_case(&instance.to_string()).unwrap(), instance);
    assert_eq!(engine.check(&instance), mergefuzz_engine::Verdict::Holds);
    let error = engine.parse_case("subtyping_reflexive: A = Int").unwrap_err();
    assert_eq!(error.message, "the premises do not determine `D`");
}

#[test]
fn a_state_ten_times_as_large_fires_ten_times_the_rules() {
    fn firings(calculus: &str, text: String) -> u64 {
        let engine = shipped(calculus);
        check_a_step(&engine, &engine.parse_case(&text).unwrap());
        let judge = engine.judge();
        judge.rulebook().rules().iter().map(|rule| judge.firings(rule.number)).sum()
    }
    with_large_stack(|| {
        for (calculus, what, text) in LARGE_STATES {
            let [small, large] = [100, 1_000].map(|size| firings(calculus, text(size)));
            assert!(small >= 100 && large <= 11 * small, "{what}: {small}, {large}");
        }
    });
}
