//! States that are large in one way, and one checked step. The benchmark `scale` times them too.

use judging::{Calculus, HasJudge};
use mergefuzz_engine::{Case, Engine};

/// A shipped calculus, what grows, and the text of a case where it has a given size.
type LargeState = (&'static str, &'static str, fn(usize) -> String);

pub const LARGE_STATES: [LargeState; 7] = [
    ("references", "cells, to read one", |count| with_cells("!@l0", count)),
    ("references", "cells, to overwrite one", |count| with_cells("@l0 := 5", count)),
    ("references", "cells, to allocate one", |count| with_cells("ref 5", count)),
    ("references", "depth of the hole", |depth| format!("1{}", " + 1".repeat(depth))),
    ("records", "fields, to project the last", |count| format!("{}.last", with_fields(count, "0"))),
    ("records", "fields, to step in the last", |count| format!("{}.last", with_fields(count, "{l = 0}.l"))),
    ("records", "fields, to match the last", |count| {
        format!("let {{last = x : Nat}} = {} in x", with_fields(count, "0"))
    }),
];

fn with_fields(count: usize, last: &str) -> String {
    let fields: String = (1..count).map(|at| format!("l{at} = {at}, ")).collect();
    format!("{{{fields}last = {last}}}")
}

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
