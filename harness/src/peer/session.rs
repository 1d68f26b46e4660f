//! A program that is started once, and answers a line of JSON with a line of JSON.

use std::collections::VecDeque;
use std::time::Duration;

use super::process::{Process, shell};
use super::{NoReply, Reply, Request, Trees, Trouble, hints};
use crate::error::Error;
use crate::switches::Against;

/// So many of the last requests to one process are kept, in case a failure needs them all.
const MOST_RECALLED: usize = 1_000;

#[derive(Default)]
pub(super) struct Session {
    process: Option<Process>,
    last_id: u64,
    /// The terms that the last process was sent.
    pub history: VecDeque<String>,
}

impl Session {
    pub fn is_running(&self) -> bool {
        self.process.is_some()
    }

    pub fn end(&mut self) {
        self.process = None;
    }

    /// Starts the program and waits for its first answer. Gives the greeting that it answered, unless work must stop.
    pub fn start(&mut self, against: &Against, trees: &dyn Trees) -> Result<Option<(Request, Reply)>, Error> {
        let mut last = Trouble::Lost;
        // One constant may be just what it crashes on.
        for greeting in trees.greetings(&against.omit) {
            match self.start_with(&greeting, against, trees) {
                Ok(reply) => return Ok(Some((greeting, reply))),
                Err(Trouble::NoReply(NoReply::Interrupted)) => return Ok(None),
                Err(trouble @ Trouble::NoReply(NoReply::Hung(_))) => {
                    return Err(hints::never_answered(against, &trouble));
                }
                Err(trouble) => last = trouble,
            }
        }
        Err(hints::never_answered(against, &last))
    }

    pub fn start_with(
        &mut self,
        first: &Request,
        against: &Against,
        trees: &dyn Trees,
    ) -> Result<Reply, Trouble> {
        self.history.clear();
        self.process = Some(
            Process::start(&mut shell(&against.command)).map_err(|error| Trouble::NoReply(error.into()))?,
        );
        self.exchange(first, against.start_up(), against, trees)
    }

    pub fn exchange(
        &mut self,
        request: &Request,
        patience: Duration,
        against: &Against,
        trees: &dyn Trees,
    ) -> Result<Reply, Trouble> {
        let process = self.process.as_mut().ok_or(Trouble::Lost)?;
        self.last_id += 1;
        self.history.push_back(request.term.clone());
        self.history.drain(..self.history.len().saturating_sub(MOST_RECALLED));
        let line = process.ask(&request.to_line(self.last_id), patience).map_err(Trouble::NoReply);
        let reply = line.and_then(|line| Reply::read(&line, self.last_id, against, trees));
        if reply.is_err() {
            // Its next line could belong to any request.
            self.end();
        }
        reply
    }
}
