//! The engine, on the shipped calculi and on small ones that each show one thing.

mod binding;
mod explanations;
mod large_states;
mod limits;
mod lists;
mod meaning;
mod modes;
mod naive;
mod shipped;
mod shortcuts;

use judging::{Calculus, HasJudge};
use mergefuzz_engine::{Engine, Program, Shipped};

/// An engine for these two texts, whatever keeps it from running.
fn load(ott: &str, theorems: &str) -> Engine {
    let theorems = format!("use test.ott\n{theorems}");
    let files = Shipped { name: "test", about: "", ott, theorems: &theorems };
    Engine::new(Program::of(files.load().unwrap_or_else(|error| panic!("{error}"))))
}

fn errors(engine: &Engine) -> String {
    let (program, definition) = (engine.program(), engine.program().definition());
    let errors = program.errors(&definition.roots());
    errors.iter().map(|error| error.render(&definition.sources)).collect::<Vec<_>>().join("\n")
}

fn runnable(ott: &str, theorems: &str) -> Engine {
    let engine = load(ott, theorems);
    assert_eq!(errors(&engine), "");
    engine
}

fn shipped(name: &str) -> Engine {
    let engine = Engine::new(Program::of(Shipped::named(name).unwrap().load().unwrap()));
    assert_eq!(errors(&engine), "");
    engine
}

fn type_of(engine: &Engine, text: &str) -> Option<String> {
    engine.begin();
    engine.type_of(&engine.parse(text).unwrap()).map(|types| types.to_string())
}

fn successors(engine: &Engine, text: &str) -> Vec<String> {
    engine.begin();
    engine.successors(&engine.parse(text).unwrap()).iter().map(|next| next.term.to_string()).collect()
}

fn verdict(engine: &Engine, instance: &str) -> mergefuzz_engine::Verdict {
    engine.begin();
    engine.check(&engine.parse_case(instance).unwrap())
}

/// Unary numbers, with whatever judgments a test adds.
fn numbers(more: &str) -> String {
    format!(
        "metavar label, l ::=
grammar
nat, n, m, k :: 'nat_' ::=
  | Z :: :: zero
  | S n :: :: next
  | < l > :: :: label
  | ( n ) :: S :: paren
{more}"
    )
}

fn with_large_stack(test: fn()) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}
