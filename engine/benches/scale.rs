//! How much longer a checked step takes when a state is ten times as large.

#[path = "../tests/engine/large_states.rs"]
mod large_states;

use std::time::{Duration, Instant};

use large_states::{LARGE_STATES, check_a_step};
use mergefuzz_engine::{Engine, Program, Shipped};

const REPEATS: usize = 200;
const STACK: usize = 256 << 20;

/// The cases take turns, so that a busy machine slows both.
fn best_times(engine: &Engine, texts: [String; 2]) -> [Duration; 2] {
    let cases = texts.map(|text| engine.parse_case(&text).expect("the case parses"));
    let mut best = [Duration::MAX; 2];
    for at in (0..2).cycle().take(2 * REPEATS) {
        let start = Instant::now();
        check_a_step(engine, &cases[at]);
        best[at] = best[at].min(start.elapsed());
    }
    best
}

fn compare() {
    for (calculus, what, text) in LARGE_STATES {
        let files = Shipped::named(calculus).expect("it is shipped");
        let engine = Engine::new(Program::of(files.load().expect("it loads")));
        let [small, large] = best_times(&engine, [100, 1_000].map(text));
        println!(
            "{what}: {small:.2?} at 100, {large:.2?} at 1,000, ratio {:.1}",
            large.div_duration_f64(small)
        );
    }
}

fn main() {
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(compare);
    thread.expect("a thread starts").join().expect("each step is checked");
}
