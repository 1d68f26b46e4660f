//! What is asked of another implementation, and what it answers.

use serde_json::{Map, Value, json};

use super::{ErrorText, Forms, NoReply};
use crate::console::printable;
use crate::switches::{Against, Omitted};

/// A term, as it is sent.
#[derive(Clone)]
pub struct Request {
    pub term: String,
    pub tree: Value,
    /// The tree of each store and store typing by its name, unless all are empty.
    pub stores: Map<String, Value>,
    pub forms: Forms,
}

impl Request {
    pub(super) fn to_line(&self, id: u64) -> String {
        let mut line = json!({"id": id, "term": self.term, "ast": self.tree});
        if !self.stores.is_empty() {
            line["stores"] = self.stores.clone().into();
        }
        line.to_string()
    }
}

/// How the terms of a calculus travel to and from another program.
pub trait Trees: Send + Sync {
    /// Some terms that any program should answer, to see whether it has started.
    fn greetings(&self, omit: &[Omitted]) -> Vec<Request>;

    /// A term or type, given as text or as a tree, as text for the parser to judge.
    fn to_text(&self, tree: &Value) -> Result<String, String>;
}

/// A well-formed reply. Its parts are text for our parser.
#[derive(Clone, Default)]
pub struct Reply {
    pub is_accepted: bool,
    /// Whether the program could not tell if the term has a type.
    pub is_undecided: bool,
    pub ty: Option<String>,
    /// `None` gives up, or with an error has failed. A result that is no tree counts only where it must be read.
    pub result: Option<Result<String, String>>,
    pub error: Option<ErrorText>,
    /// If there is no `"result"` at all, the first key that means nothing to us.
    pub unknown_key: Option<String>,
}

/// What is wrong with a line that should be a reply.
#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    NotJson,
    WrongId,
    NoType,
    UnreadableType,
}

impl std::fmt::Display for Flaw {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Flaw::NotJson => "the reply is not JSON",
            Flaw::WrongId => "the reply does not carry the request's \"id\"",
            Flaw::NoType => "the reply has no \"type\"",
            Flaw::UnreadableType => "the reply's \"type\" is no type",
        })
    }
}

#[derive(Clone)]
pub enum Trouble {
    NoReply(NoReply),
    /// With the line.
    Malformed(Flaw, String),
    /// The program cannot be started any more.
    Lost,
}

impl Reply {
    pub(super) fn read(line: &str, id: u64, against: &Against, trees: &dyn Trees) -> Result<Reply, Trouble> {
        let malformed = |flaw| Trouble::Malformed(flaw, printable(line, 200));
        let reply: Value = serde_json::from_str(line.trim_start_matches('\u{feff}'))
            .map_err(|_| malformed(Flaw::NotJson))?;
        if reply.get("id").and_then(Value::as_u64) != Some(id) {
            return Err(malformed(Flaw::WrongId));
        }
        let given = |key: &str| reply.get(key).filter(|value| !value.is_null());
        let result = given("result").map(|result| trees.to_text(result));
        let error = given("error").filter(|error| **error != "" && **error != false);
        let error = error
            .map(|error| error.as_str().map_or_else(|| ErrorText::new(&error.to_string()), ErrorText::new));
        let (is_accepted, ty) = match reply.get("type") {
            ty if against.no_types => {
                let is_refusal = ty.map_or(error.is_some(), Value::is_null);
                (result.is_some() || !is_refusal, None)
            }
            None => return Err(malformed(Flaw::NoType)),
            Some(Value::Null) => (false, None),
            Some(ty) => (true, Some(trees.to_text(ty).map_err(|_| malformed(Flaw::UnreadableType))?)),
        };
        let mut keys = reply.as_object().into_iter().flat_map(|reply| reply.keys());
        let unknown_key = keys.find(|key| !["id", "type", "error"].contains(&key.as_str()));
        let unknown_key = unknown_key.filter(|_| reply.get("result").is_none()).map(|key| printable(key, 40));
        let is_undecided = !is_accepted && reply["undecided"] == true;
        Ok(Reply { is_accepted, is_undecided, ty, result, error, unknown_key })
    }
}
