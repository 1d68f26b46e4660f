//! The JSON Lines exchange with another implementation: restarts, patience, and no request twice.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use calculi::{Expr, Literal, Syntax, Term, scratch};
use serde_json::{Value, json};

use super::process::{Process, START_UP, Silence};
use super::tree;
use crate::console::printable;
use crate::error::Error;
use crate::testing::{Against, Omitted};

/// Replies are remembered up to this many bytes, then forgotten all at once.
const MOST_REMEMBERED: usize = 32 << 20;

/// A well-formed reply. Its parts are text for our parser.
#[derive(Clone)]
pub struct Reply {
    /// `None` rejects the term.
    pub ty: Option<String>,
    /// `None` gives up. A result that is no tree counts only where it is looked at.
    pub result: Option<Result<String, String>>,
}

#[derive(Clone)]
pub enum Trouble {
    Silent(Silence),
    Malformed(String),
    /// The program cannot be started any more.
    Lost,
}

pub struct Peer {
    pub(super) against: Against,
    line: Mutex<Line>,
    lost: OnceLock<String>,
}

#[derive(Default)]
struct Line {
    process: Option<Process>,
    requests: u64,
    remembered: HashMap<u64, Result<Reply, Trouble>>,
    remembered_bytes: usize,
    slowest: Duration,
    has_hung: bool,
}

impl Line {
    fn exchange(&mut self, e: Term, patience: Duration) -> Result<Reply, Trouble> {
        self.requests += 1;
        let request = json!({"id": self.requests, "term": e.to_string(), "ast": tree::of_term(e, 0)});
        let line = self.process.as_mut().ok_or(Trouble::Lost)?.ask(&request.to_string(), patience);
        self.remembered_bytes += 128 + line.as_ref().map_or(0, String::len);
        let reply = line.map_err(Trouble::Silent).and_then(|line| {
            read_reply(&line, self.requests)
                .map_err(|why| Trouble::Malformed(format!("{why}: {}", printable(&line, 200))))
        });
        if reply.is_err() {
            // Its next line could belong to any request.
            self.process = None;
        }
        reply
    }
}

fn read_reply(line: &str, id: u64) -> Result<Reply, String> {
    let reply: Value =
        serde_json::from_str(line.trim_start_matches('\u{feff}')).map_err(|_| "the reply is not JSON")?;
    if reply.get("id").and_then(Value::as_u64) != Some(id) {
        return Err("the reply does not carry the request's \"id\"".to_owned());
    }
    let ty = reply.get("type").ok_or("the reply has no \"type\"")?;
    Ok(Reply {
        ty: (!ty.is_null()).then(|| tree::to_text(ty)).transpose()?,
        result: reply.get("result").filter(|result| !result.is_null()).map(tree::to_text),
    })
}

impl Peer {
    pub fn new(against: &Against) -> Peer {
        Peer { against: against.clone(), line: Mutex::default(), lost: OnceLock::new() }
    }

    pub fn connect(&self) {
        if let Ok(mut line) = self.line.lock() {
            scratch(|| self.start(&mut line));
        }
    }

    pub fn lost(&self) -> Option<Error> {
        let error = Error::no_verdict(format!("`{}` {}", self.against.command, self.lost.get()?));
        Some(error.help("it must answer each line of its input with one line of JSON, and flush"))
    }

    /// Starts the program and waits for its first answer, which is to a constant.
    fn start(&self, line: &mut Line) {
        let constants = [
            (Omitted::Int, Literal::Int(0)),
            (Omitted::Bool, Literal::Bool(true)),
            (Omitted::Char, Literal::Char('a')),
        ];
        let mut why = String::new();
        // One constant may be just what it crashes on.
        for (_, constant) in constants.into_iter().filter(|(base, _)| !self.against.omit.contains(base)) {
            let greeting = Term::new(Expr::Lit(constant));
            match Process::shell(&self.against.command) {
                Ok(process) => line.process = Some(process),
                Err(error) => return drop(self.lost.set(format!("cannot be started: {error}"))),
            }
            match line.exchange(greeting, START_UP.max(Duration::from_millis(self.against.timeout_ms))) {
                Ok(reply) => return drop(line.remembered.insert(greeting.fingerprint(), Ok(reply))),
                Err(Trouble::Silent(Silence::Interrupted)) => return,
                Err(Trouble::Silent(silence @ Silence::Hung(_))) => {
                    return drop(self.lost.set(format!("never answered: it {silence}")));
                }
                Err(Trouble::Silent(silence)) => why = format!("never answered: it {silence}"),
                Err(Trouble::Malformed(what)) => why = format!("never answered: {what}"),
                Err(Trouble::Lost) => {}
            }
        }
        let _ = self.lost.set(why);
    }

    /// The reply to a term. With `confirm`, a hang is believed only after the whole timeout.
    pub(super) fn ask(&self, e: Term, confirm: bool) -> Result<Reply, Trouble> {
        let mut line = self.line.lock().map_err(|_| Trouble::Lost)?;
        let timeout = Duration::from_millis(self.against.timeout_ms);
        match line.remembered.get(&e.fingerprint()) {
            Some(Err(Trouble::Silent(Silence::Hung(waited)))) if confirm && *waited < timeout => {}
            Some(reply) => return reply.clone(),
            None => {}
        }
        if line.process.is_none() && self.lost.get().is_none() {
            self.start(&mut line);
        }
        // Shrinking a hang meets hundreds more, so after the first they are judged by the program's usual pace.
        let brief = (20 * line.slowest).clamp(Duration::from_millis(100).min(timeout), timeout);
        let (patience, asked) = (if line.has_hung && !confirm { brief } else { timeout }, Instant::now());
        let reply = line.exchange(e, patience);
        match &reply {
            Ok(_) => line.slowest = line.slowest.max(asked.elapsed()),
            Err(Trouble::Silent(Silence::Hung(_))) => line.has_hung = true,
            Err(Trouble::Lost | Trouble::Silent(Silence::Interrupted)) => return reply,
            Err(_) => {}
        }
        if line.remembered_bytes > MOST_REMEMBERED {
            (line.remembered, line.remembered_bytes) = Default::default();
        }
        line.remembered.insert(e.fingerprint(), reply.clone());
        reply
    }
}
