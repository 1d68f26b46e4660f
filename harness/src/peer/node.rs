//! One long-lived Node process that evaluates compiled cases.

use std::process::Command;
use std::sync::{Mutex, OnceLock};

use calculi::minijs::javascript::RUNTIME;

use super::process::{NoReply, Process, START_UP};
use crate::console::printable;
use crate::error::Error;

const LOOP: &str = r#"
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  let answer;
  try {
    answer = show(eval(line));
  } catch (error) {
    answer = `the error "${error}"`;
  }
  process.stdout.write(`${answer}\n`);
});"#;

#[derive(Default)]
pub struct Node {
    process: Mutex<Option<Process>>,
    lost: OnceLock<String>,
}

impl Node {
    pub fn connect(&self) {
        if let Some(answer) = self.evaluate("({})").filter(|answer| answer != "{}") {
            self.lost.get_or_init(|| format!("to the empty record it gives {answer}"));
        }
    }

    pub fn lost(&self) -> Option<Error> {
        let error = Error::no_verdict(format!("--node cannot run `node`: {}", self.lost.get()?));
        Some(error.help("install Node.js and put it on PATH, or leave out --node"))
    }

    /// The record of an expression, or what came in its place. `None` if Node could not be asked.
    pub fn evaluate(&self, expression: &str) -> Option<String> {
        let mut running = self.process.lock().ok()?;
        if running.is_none() && self.lost.get().is_none() {
            let started = Process::start(Command::new("node").args(["-e", &format!("{RUNTIME}{LOOP}")]));
            *running = started.inspect_err(|error| drop(self.lost.set(error.to_string()))).ok();
        }
        match running.as_mut()?.ask(expression, START_UP) {
            Ok(answer) => Some(printable(answer.trim_end_matches(['\r', '\n']), super::MAX_LINE as usize)),
            Err(no_reply) => {
                *running = None;
                (!matches!(no_reply, NoReply::Interrupted)).then(|| format!("nothing: it {no_reply}"))
            }
        }
    }
}
