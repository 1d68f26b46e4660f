//! A calculus under test, as the rest of the harness sees it.

use std::fmt::Display;
use std::time::{Duration, Instant};

use calculi::{Judge, SyntaxError};
use generators::shrink::Trial;

use super::{Cause, ShrinkOptions, Suspect, Witness};
use crate::evaluation::{Evaluation, Graph, Recording};
use crate::peer::Forms;
use crate::properties::differential::FailedRequest;
use crate::properties::{Detail, Verdicts};

/// Where cases come from. A source is a row of units, and a unit is a function of its index alone.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A unit is one random case.
    Sampled { seed: u64, size: u32 },
    /// A unit is a range of the terms up to this size.
    Exhaustive(u32),
    /// The one case that a fuzzer's bytes stand for.
    Bytes(&'a [u8]),
}

/// A checked case.
pub struct Case<'a> {
    /// Its index, or its number in the enumeration.
    pub number: u64,
    pub term: &'a dyn Display,
    pub size: u32,
    pub fingerprint: u64,
    pub discards: u32,
    /// `None` if there is no case after all: no term, or an ill-typed one.
    pub verdicts: Option<&'a Verdicts<'a>>,
    /// At least one for each failure.
    pub causes: Vec<Cause>,
    /// In `diff`, where it failed. A case of `diff` fails only once.
    pub request: Option<Box<FailedRequest>>,
    /// When a failure was seen, which is before its cause was worked out.
    pub failed_at: Option<Instant>,
}

impl<'a> Case<'a> {
    pub(super) fn none(number: u64) -> Self {
        Case {
            number,
            term: &"",
            size: 0,
            fingerprint: 0,
            discards: 0,
            verdicts: None,
            causes: Vec::new(),
            request: None,
            failed_at: None,
        }
    }

    /// The text of what fails: the case, or the request that observed it.
    pub fn failing_text(&self) -> String {
        self.request.as_ref().map_or_else(|| self.term.to_string(), |request| request.term.clone())
    }

    pub(super) fn failed(number: u64, verdicts: &'a Verdicts) -> Self {
        let causes = verdicts.failures.iter().map(|failure| Cause::new(failure, Vec::new())).collect();
        Case { verdicts: Some(verdicts), causes, failed_at: Some(Instant::now()), ..Case::none(number) }
    }
}

/// Takes a term, a way to get its type, and its size.
pub type Show<'a> = &'a mut dyn FnMut(&dyn Display, &dyn Fn() -> Option<String>, u32);

/// What is left to say of given terms.
pub struct Checked {
    /// Those that did not parse, by index.
    pub errors: Vec<(usize, SyntaxError)>,
    /// The time spent after parsing.
    pub took: Duration,
}

pub type Parsed<T> = Result<T, SyntaxError>;

/// A calculus under test, on one thread. Terms go in and out as text.
pub trait Tester {
    fn judge(&self) -> &Judge;

    /// How many units the terms up to a size make; `None` if they cannot be enumerated.
    fn exhaustive_units(&self, size: u32) -> Option<u64>;

    /// Shows each term of a unit.
    fn terms(&self, source: Source, unit: u64, each: Show);

    /// Checks each case of a unit. With [`Detail::Verdict`] a cause is only its property.
    fn search(&self, source: Source, unit: u64, detail: Detail, each: &mut dyn FnMut(Case));

    /// Parses some terms, and then checks each thoroughly. A case's number is its index among them.
    fn check(&self, texts: &[&str], each: &mut dyn FnMut(Case)) -> Checked;

    /// Explains a failure, after shrinking it if there are options for that.
    fn witness(&self, text: &str, cause: &Cause, options: Option<ShrinkOptions>) -> Witness;

    /// Offers ever smaller cases to `trial`, each with its size. The last that it says fails is the smallest.
    fn minimize(&self, text: &str, trial: &mut dyn FnMut(&str, u32) -> Trial);

    /// Confirms a failure of another program in a new process. With `avoiding`, it then shrinks it, and passes
    /// over candidates that have all the forms of one of those.
    fn investigate(&self, hit: &Witness, cause: &Cause, avoiding: Option<&[Forms]>) -> Witness;

    /// Sends these terms to a new process of the other program, and gives the reason if one breaks the property.
    fn fails_in_sequence(&self, terms: &[&str], property: &str) -> Option<String>;

    fn size_of(&self, text: &str) -> Parsed<u32>;

    fn evaluate(&self, text: &str, recording: Recording) -> Parsed<Evaluation>;

    /// Shrinks a case on which a search left this property open, and gives it if it is worth a look.
    fn suspect(&self, text: &str, property: &str) -> Option<Suspect>;

    /// Why a given term is no case.
    fn why_not_checked(&self, text: &str) -> String;

    fn graph(&self, text: &str) -> Parsed<Graph>;
}
