//! One long-lived Node process that evaluates compiled cases.

use std::process::Command;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use calculi::minijs::javascript::RUNTIME;

use super::process::{NoReply, Process};
use crate::error::Error;

const PATIENCE: Duration = Duration::from_secs(10);

const LOOP: &str = r#"
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  let answer;
  try {
    answer = show(eval(line));
  } catch (error) {
    answer = error instanceof RangeError ? "out of stack" : `the error "${error}"`;
  }
  process.stdout.write(`${answer}\n`);
});"#;

/// What Node makes of an expression.
pub enum NodeAnswer {
    /// As JSON.
    Record(String),
    OutOfStack,
    /// What it threw, or how it ended.
    Error(String),
    /// It could not be asked, or did not answer in time.
    None,
}

#[derive(Default)]
pub struct Node {
    process: Mutex<Option<Process>>,
    lost: OnceLock<String>,
}

impl Node {
    pub fn connect(&self) {
        let trouble = match self.evaluate("({})") {
            NodeAnswer::Record(answer) if answer == "{}" => return,
            NodeAnswer::Record(answer) | NodeAnswer::Error(answer) => answer,
            _ if crate::stop::signal().is_some() => return,
            _ => "no answer".to_owned(),
        };
        self.lost.get_or_init(|| {
            format!("to the empty record it gives {}", crate::console::printable(&trouble, 300))
        });
    }

    pub fn lost(&self) -> Option<Error> {
        let error = Error::no_verdict(format!("--node cannot run `node`: {}", self.lost.get()?));
        Some(error.help("install Node.js and put it on PATH, or leave out --node"))
    }

    pub fn evaluate(&self, expression: &str) -> NodeAnswer {
        let Ok(mut running) = self.process.lock() else { return NodeAnswer::None };
        if running.is_none() && self.lost.get().is_none() {
            let started = Process::start(Command::new("node").args(["-e", &format!("{RUNTIME}{LOOP}")]));
            *running = started.inspect_err(|error| drop(self.lost.set(error.to_string()))).ok();
        }
        let Some(process) = running.as_mut() else { return NodeAnswer::None };
        match process.ask(expression, PATIENCE).as_deref().map(|line| line.trim_end_matches(['\r', '\n'])) {
            Ok("out of stack") => NodeAnswer::OutOfStack,
            Ok(record) if record.starts_with('{') => NodeAnswer::Record(record.to_owned()),
            Ok(error) => NodeAnswer::Error(error.to_owned()),
            Err(no_reply) => {
                *running = None;
                match no_reply {
                    NoReply::Interrupted | NoReply::Hung(_) => NodeAnswer::None,
                    NoReply::Ended { error, .. } => {
                        NodeAnswer::Error(error.after(&format!("nothing: it {no_reply}")))
                    }
                    _ => NodeAnswer::Error(format!("nothing: it {no_reply}")),
                }
            }
        }
    }
}
