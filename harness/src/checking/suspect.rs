//! A small case that a bounded search cannot confirm. It is no counterexample, but it is the best lead to one.

use calculi::Syntax;
use generators::shrink::{self, Effort, Trial};
use serde::{Deserialize, Serialize};

use super::checker::Checker;
use super::seam::Subject;
use super::witness::SLOW_BUDGET;
use crate::properties::{Detail, Property};
use crate::stop;

/// A larger case may be unconfirmed only because its derivation is large.
const LARGEST: u32 = 20;

/// How many times its usual fuel a search gets before a case is called a suspect.
const EFFORT: u32 = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suspect {
    pub property: String,
    pub term: String,
    pub size: u32,
    /// What was searched for in vain.
    pub wanted: String,
}

impl<S: Subject> Checker<'_, S> {
    fn is_unconfirmed(&self, case: &S::Case, property: Property) -> bool {
        self.begin_uncounted(&self.subject);
        self.examine(&self.subject, case, true, Detail::Verdict).0.is_some_and(|v| v.is_unconfirmed(property))
    }

    /// Shrinks an unconfirmed case. `None` if it stays large, or a longer search confirms it.
    pub(super) fn shrink_to_suspect(&self, text: &str, name: &str) -> Option<Suspect> {
        let property = Property::named(name);
        let mut trial = |case: &S::Case| match () {
            _ if stop::is_due() => Trial::Interrupt,
            _ if self.is_unconfirmed(case, property) => Trial::Fails,
            _ => Trial::Passes,
        };
        let term =
            shrink::minimize(self, text, Effort { budget: SLOW_BUDGET, pairs: false }, &mut trial).text;
        self.scratch(|| {
            let case = self.subject.parse(&term).ok().filter(|case| case.size() <= LARGEST)?;
            self.subject.set_effort(EFFORT);
            let wanted =
                self.is_unconfirmed(&case, property).then(|| self.subject.unconfirmed(self.setup, &case));
            self.subject.set_effort(1);
            Some(Suspect { property: name.to_owned(), size: case.size(), term, wanted: wanted?? })
        })
    }
}
