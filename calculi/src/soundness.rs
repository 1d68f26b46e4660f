//! Whether Dunfield's semantics follows a step.

use crate::dunfield::{self, NoPath};
use crate::{Judge, Term};

/// Two erased terms with no reduction between them.
pub struct Unsound {
    from: Term,
    to: Term,
    why: NoPath,
}

impl std::fmt::Display for Unsound {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let verdict = match self.why {
            NoPath::Refuted => "refuted: a value reaches only values made of its own leaves",
            NoPath::NotFound => "no path was found, which does not prove that there is none",
        };
        write!(f, "`{}` ~>* `{}` in Dunfield's semantics ({verdict})", self.from, self.to)
    }
}

/// `from ~>* to` for erased terms: a search finds the path, and the literal rules check it.
pub fn dunfield_reduces(j: &Judge, from: Term, to: Term) -> Result<(), Unsound> {
    if from == to {
        return Ok(());
    }
    match dunfield::search(j, from, to) {
        Ok(path) if dunfield::follow(j, from, &path) == Some(to) => Ok(()),
        found => Err(Unsound { from, to, why: found.err().unwrap_or(NoPath::NotFound) }),
    }
}
