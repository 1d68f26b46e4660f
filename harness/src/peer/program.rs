//! Another implementation: starting it, waiting for it, and asking it nothing twice.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use calculi::hash_of;

use super::session::Session;
use super::{Forms, NoReply, Reply, Request, Trees, Trouble, hints, template};
use crate::error::Error;
use crate::switches::Against;

/// Replies are remembered up to this many bytes, then forgotten all at once.
const MOST_REMEMBERED: usize = 32 << 20;

pub struct Peer {
    pub against: Against,
    trees: Arc<dyn Trees>,
    /// Unused under a command template.
    session: Mutex<Session>,
    memory: Mutex<Memory>,
    /// Why it cannot be tested.
    lost: OnceLock<Error>,
}

#[derive(Default)]
struct Memory {
    /// By the hash of the term.
    replies: HashMap<u64, Result<Reply, Trouble>>,
    bytes: usize,
    slowest_reply: Duration,
    /// A term with all the forms of one of these is expected to hang, and is not given the whole timeout.
    hanging_forms: Vec<Forms>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

impl Peer {
    pub fn new(against: &Against, trees: Arc<dyn Trees>) -> Peer {
        Peer {
            against: against.clone(),
            trees,
            session: Mutex::default(),
            memory: Mutex::default(),
            lost: OnceLock::new(),
        }
    }

    /// Starts the program, and makes sure that it keeps answering. If not, it is [`Peer::lost`].
    pub fn connect(&self) {
        let trouble = if self.against.template.is_some() {
            self.trouble_with_template()
        } else {
            self.trouble_with_session()
        };
        trouble.into_iter().for_each(|error| drop(self.lost.set(error)));
    }

    fn trouble_with_template(&self) -> Option<Error> {
        let mut last = Trouble::Lost;
        for greeting in self.trees.greetings(&self.against.omit) {
            last = match self.exchange(&greeting, self.against.start_up()) {
                Ok(Reply { is_accepted: true, .. }) | Err(Trouble::NoReply(NoReply::Interrupted)) => {
                    return None;
                }
                Ok(Reply { error, .. }) => Trouble::NoReply(NoReply::Ended {
                    how: "a failure".to_owned(),
                    error: error.unwrap_or_default(),
                }),
                Err(hung @ Trouble::NoReply(NoReply::Hung(_))) => {
                    return Some(hints::never_answered(&self.against, &hung));
                }
                Err(trouble) => trouble,
            };
        }
        Some(hints::never_answered(&self.against, &last))
    }

    fn trouble_with_session(&self) -> Option<Error> {
        let first = self.start(&mut lock(&self.session))?;
        let second =
            self.trees.greetings(&self.against.omit).into_iter().find(|greeting| greeting.term != first)?;
        let Err(Trouble::NoReply(NoReply::Ended { .. })) = self.ask(&second) else { return None };
        // If it answers that as its first request, it did not crash on it.
        let is_answered = lock(&self.session).start_with(&second, &self.against, &*self.trees).is_ok();
        is_answered.then(|| hints::ends_after_one_reply(&self.against))
    }

    /// Gives the term that it first answered.
    fn start(&self, session: &mut Session) -> Option<String> {
        let started = session.start(&self.against, &*self.trees);
        let (greeting, reply) = started.map_err(|error| self.lost.set(error)).ok()??;
        lock(&self.memory).replies.entry(hash_of(&greeting.term)).or_insert(Ok(reply));
        Some(greeting.term)
    }

    pub fn lost(&self) -> Option<Error> {
        self.lost.get().cloned()
    }

    /// The reply to a term, which is sent only if no reply is remembered.
    pub fn ask(&self, request: &Request) -> Result<Reply, Trouble> {
        let (key, memory) = (hash_of(&request.term), lock(&self.memory));
        let timeout = self.against.timeout();
        let patience = match memory.hanging_forms.iter().any(|forms| request.forms.includes(forms)) {
            true => (20 * memory.slowest_reply).clamp(Duration::from_millis(100).min(timeout), timeout),
            false => timeout,
        };
        match memory.replies.get(&key) {
            Some(Err(Trouble::NoReply(NoReply::Hung(waited))))
                if *waited < timeout && patience == timeout => {}
            Some(reply) => return reply.clone(),
            None => {}
        }
        drop(memory);
        let reply = self.exchange(request, patience);
        if !matches!(reply, Err(Trouble::Lost | Trouble::NoReply(NoReply::Interrupted))) {
            let mut memory = lock(&self.memory);
            memory.bytes += 256
                + reply
                    .as_ref()
                    .ok()
                    .and_then(|reply| reply.result.as_ref()?.as_ref().ok())
                    .map_or(0, String::len);
            if memory.bytes > MOST_REMEMBERED {
                (memory.replies, memory.bytes) = Default::default();
            }
            memory.replies.insert(key, reply.clone());
        }
        reply
    }

    fn exchange(&self, request: &Request, patience: Duration) -> Result<Reply, Trouble> {
        let timed = |exchange: &mut dyn FnMut() -> Result<Reply, Trouble>| {
            let asked = Instant::now();
            exchange().inspect(|_| {
                let mut memory = lock(&self.memory);
                memory.slowest_reply = memory.slowest_reply.max(asked.elapsed());
            })
        };
        if let Some(template) = &self.against.template {
            let run = || template::run(&self.against.command, template, &request.term, patience);
            return timed(&mut || run().map_err(Trouble::NoReply));
        }
        let mut session = lock(&self.session);
        if !session.is_running() && (self.lost.get().is_some() || self.start(&mut session).is_none()) {
            return Err(if self.lost.get().is_some() {
                Trouble::Lost
            } else {
                Trouble::NoReply(NoReply::Interrupted)
            });
        }
        timed(&mut || session.exchange(request, patience, &self.against, &*self.trees))
    }

    /// Has the term sent again when it is next asked.
    pub fn forget(&self, term: &str) {
        lock(&self.memory).replies.remove(&hash_of(term));
    }

    /// Has the next request go to a new process.
    pub fn restart(&self) {
        lock(&self.session).end();
    }

    /// Whether the next request goes to a new process anyway.
    pub fn starts_anew(&self) -> bool {
        !lock(&self.session).is_running()
    }

    /// The terms that the last process was sent before this one.
    pub fn requests_before(&self, term: &str) -> Vec<String> {
        let history = &lock(&self.session).history;
        history.iter().take(history.iter().rposition(|sent| sent == term).unwrap_or(0)).cloned().collect()
    }

    /// Sets which terms are judged by the program's usual pace, and not by the timeout. Gives those that were.
    pub fn expect_hangs(&self, forms: Vec<Forms>) -> Vec<Forms> {
        std::mem::replace(&mut lock(&self.memory).hanging_forms, forms)
    }
}
