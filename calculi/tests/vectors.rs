//! The calculi against a separate, model-written reference implementation.

use mergefuzz_calculi::MergeCalculus;
use mergefuzz_calculi::applicative::Applicative;
use mergefuzz_calculi::bidirectional::Bidirectional;
use mergefuzz_calculi::tdos::Tdos;
use mergefuzz_calculi::variant::Variant;
use serde_json::Value;

fn agrees(calculus: impl MergeCalculus, vectors: &str) {
    assert_eq!(vectors.lines().count(), 400);
    for line in vectors.lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let text = vector["term"].as_str().unwrap();
        calculus.begin();
        let mut e = calculus.parse(text).unwrap();
        assert_eq!(calculus.type_of(&e).map(|a| a.to_string()).as_deref(), vector["type"].as_str(), "{text}");
        if vector["outcome"] == "ill-typed" {
            continue;
        }
        let mut steps = 0;
        while steps < 50 && !calculus.is_value(e) {
            let successors = calculus.step(e);
            assert_eq!(successors.len(), 1, "{text}");
            (e, steps) = (successors[0].term, steps + 1);
        }
        assert_eq!(vector["steps"], steps, "{text}");
        assert_eq!(vector["outcome"], if calculus.is_value(e) { "value" } else { "fuel" }, "{text}");
        if let Some(result) = vector["result"].as_str() {
            assert_eq!(e, calculus.parse(result).unwrap(), "{text}");
        }
    }
}

#[test]
fn tdos() {
    agrees(Tdos::default(), include_str!("vectors/tdos.jsonl"));
}

#[test]
fn tdos_variant() {
    agrees(Variant::default(), include_str!("vectors/tdos-variant.jsonl"));
}

#[test]
fn bidirectional() {
    agrees(Bidirectional::new(Bidirectional::rulebook().into()), include_str!("vectors/bidirectional.jsonl"));
}

#[test]
fn applicative() {
    agrees(Applicative::new(Applicative::rulebook().into()), include_str!("vectors/applicative.jsonl"));
}
