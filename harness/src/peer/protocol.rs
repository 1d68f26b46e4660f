//! The JSON Lines exchange with another implementation: restarts, patience, and no request twice.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use calculi::hash_of;
use serde_json::{Value, json};

use super::process::{NoReply, Process, START_UP};
use crate::console::printable;
use crate::error::Error;
use crate::switches::{Against, Omitted};

/// Replies are remembered up to this many bytes, then forgotten all at once.
const MOST_REMEMBERED: usize = 32 << 20;

/// A term, as it is sent.
#[derive(Clone)]
pub struct Request {
    pub term: String,
    pub tree: Value,
}

/// How the terms of a calculus travel to and from another program.
pub trait Trees: Send + Sync {
    /// Some terms that any program should answer, to see whether it has started.
    fn greetings(&self, omit: &[Omitted]) -> Vec<Request>;

    /// A term or type, given as text or as a tree, as text for the parser to judge.
    fn to_text(&self, tree: &Value) -> Result<String, String>;
}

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
    NoReply(NoReply),
    Malformed(String),
    /// The program cannot be started any more.
    Lost,
}

pub struct Peer {
    pub against: Against,
    trees: Arc<dyn Trees>,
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
    fn exchange(
        &mut self,
        request: &Request,
        trees: &dyn Trees,
        patience: Duration,
    ) -> Result<Reply, Trouble> {
        self.requests += 1;
        let request = json!({"id": self.requests, "term": request.term, "ast": request.tree});
        let line = self.process.as_mut().ok_or(Trouble::Lost)?.ask(&request.to_string(), patience);
        self.remembered_bytes += 128 + line.as_ref().map_or(0, String::len);
        let reply = line.map_err(Trouble::NoReply).and_then(|line| {
            read_reply(&line, self.requests, trees)
                .map_err(|why| Trouble::Malformed(format!("{why}: {}", printable(&line, 200))))
        });
        if reply.is_err() {
            // Its next line could belong to any request.
            self.process = None;
        }
        reply
    }
}

fn read_reply(line: &str, id: u64, trees: &dyn Trees) -> Result<Reply, String> {
    let reply: Value =
        serde_json::from_str(line.trim_start_matches('\u{feff}')).map_err(|_| "the reply is not JSON")?;
    if reply.get("id").and_then(Value::as_u64) != Some(id) {
        return Err("the reply does not carry the request's \"id\"".to_owned());
    }
    let ty = reply.get("type").ok_or("the reply has no \"type\"")?;
    Ok(Reply {
        ty: (!ty.is_null()).then(|| trees.to_text(ty)).transpose()?,
        result: reply.get("result").filter(|result| !result.is_null()).map(|result| trees.to_text(result)),
    })
}

impl Peer {
    pub fn new(against: &Against, trees: Arc<dyn Trees>) -> Peer {
        Peer { against: against.clone(), trees, line: Mutex::default(), lost: OnceLock::new() }
    }

    pub fn connect(&self) {
        if let Ok(mut line) = self.line.lock() {
            self.start(&mut line);
        }
    }

    pub fn lost(&self) -> Option<Error> {
        let error = Error::no_verdict(format!("`{}` {}", self.against.command, self.lost.get()?));
        Some(error.help("it must answer each line of its input with one line of JSON, and flush"))
    }

    /// Starts the program and waits for its first answer, which is to a constant.
    fn start(&self, line: &mut Line) {
        let mut why = String::new();
        // One constant may be just what it crashes on.
        for greeting in self.trees.greetings(&self.against.omit) {
            match Process::shell(&self.against.command) {
                Ok(process) => line.process = Some(process),
                Err(error) => return drop(self.lost.set(format!("cannot be started: {error}"))),
            }
            match line.exchange(
                &greeting,
                &*self.trees,
                START_UP.max(Duration::from_millis(self.against.timeout_ms)),
            ) {
                Ok(reply) => return drop(line.remembered.insert(hash_of(&greeting.term), Ok(reply))),
                Err(Trouble::NoReply(NoReply::Interrupted)) => return,
                Err(Trouble::NoReply(no_reply @ NoReply::Hung(_))) => {
                    return drop(self.lost.set(format!("never answered: it {no_reply}")));
                }
                Err(Trouble::NoReply(no_reply)) => why = format!("never answered: it {no_reply}"),
                Err(Trouble::Malformed(what)) => why = format!("never answered: {what}"),
                Err(Trouble::Lost) => {}
            }
        }
        let _ = self.lost.set(why);
    }

    /// The reply to a term. With `confirm`, a hang is believed only after the whole timeout.
    pub fn ask(&self, request: &Request, confirm: bool) -> Result<Reply, Trouble> {
        let mut line = self.line.lock().map_err(|_| Trouble::Lost)?;
        let timeout = Duration::from_millis(self.against.timeout_ms);
        match line.remembered.get(&hash_of(&request.term)) {
            Some(Err(Trouble::NoReply(NoReply::Hung(waited)))) if confirm && *waited < timeout => {}
            Some(reply) => return reply.clone(),
            None => {}
        }
        if line.process.is_none() && self.lost.get().is_none() {
            self.start(&mut line);
        }
        // Shrinking a hang meets hundreds more, so after the first they are judged by the program's usual pace.
        let brief = (20 * line.slowest).clamp(Duration::from_millis(100).min(timeout), timeout);
        let (patience, asked) = (if line.has_hung && !confirm { brief } else { timeout }, Instant::now());
        let reply = line.exchange(request, &*self.trees, patience);
        match &reply {
            Ok(_) => line.slowest = line.slowest.max(asked.elapsed()),
            Err(Trouble::NoReply(NoReply::Hung(_))) => line.has_hung = true,
            Err(Trouble::Lost | Trouble::NoReply(NoReply::Interrupted)) => return reply,
            Err(_) => {}
        }
        if line.remembered_bytes > MOST_REMEMBERED {
            (line.remembered, line.remembered_bytes) = Default::default();
        }
        line.remembered.insert(hash_of(&request.term), reply.clone());
        reply
    }
}
