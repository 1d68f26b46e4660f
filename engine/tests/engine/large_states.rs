//! States of `references` that are large in one way, and one checked step. The benchmark `scale` times them too.

use judging::{Calculus, HasJudge};
use mergefuzz_engine::{Case, Engine};

/// What grows, and the text of a case where it has a given size.
type LargeState = (&'static str, fn(usize) -> String);

pub const LARGE_STATES: [LargeState; 4] = [
    ("cells, to read one", |count| with_cells("!@l0", count)),
    ("cells, to overwrite one", |count| with_cells("@l0 := 5", count)),
    ("cells, to allocate one", |count| with_cells("ref 5", count)),
    ("depth of the hole", |depth| format!("1{}", " + 1".repeat(depth))),
];

fn with_cells(term: &str, count: usize) -> String {
    let store: String = (0..count).map(|at| format!(", l{at} |-> {at}")).collect();
    let typing: String = (0..count).map(|at| format!(", l{at} : Nat")).collect();
    format!("typing: e = {term}; s = empty{store}; W = none{typing}")
}

/// Types a case, takes its one step, and sees that the type is kept.
pub fn check_a_step(engine: &Engine, case: &Case) {
    engine.begin();
    let (types, successors) = (engine.type_of(case).unwrap(), engine.successors(case));
    assert_eq!(successors.len(), 1);
    assert!(engine.keeps_type(&successors[0].term, &types) && !engine.is_out_of_work());
}
