//! Steps with stores, labels and errors, evaluation contexts, and arithmetic.

mod arithmetic;
mod contexts;
mod states;

use serde_json::Value;

use crate::{Desk, Ran};

fn desk() -> Desk {
    let desk = Desk::with("references");
    desk.shell("cp \"$CHECKOUT\"/harness/tests/cases/machines/* .").exits(0);
    desk
}

fn campaign(desk: &Desk, calculus: &str) -> Ran {
    desk.run(&format!("run {calculus} --seed 1 --cases 400 --json"))
}

fn failed(ran: Ran) -> Vec<Value> {
    let mut properties: Vec<Value> =
        ran.exits(1).findings().iter().map(|it| it["property"].clone()).collect();
    properties.dedup();
    properties
}

fn evaluated(desk: &Desk, calculus: &str, term: &str) -> Value {
    desk.run(&format!("eval {calculus} --json -e '{term}'")).json()
}
