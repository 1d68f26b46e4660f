//! From a failing case to its cause, and to the smallest term with that cause, explained.

use std::ops::ControlFlow::Continue;

use calculi::Syntax;
use generators::shrink::{self, Effort, End, Trial};
use serde::{Deserialize, Serialize};

use super::Cause;
use super::checker::Checker;
use super::guard::guarded;
use super::seam::Subject;
use crate::evaluation::Limits;
use crate::evaluation::{Recording, TraceLine};
use crate::meter::Ticker;
use crate::properties::statements::JAVASCRIPT;
use crate::properties::{Detail, Explanation, Failure, Kind, Property};
use crate::stop;
use crate::switches::Target;

/// A trace in a report keeps this many lines before the failure.
const TRACE_LINES: usize = 24;

/// How many candidates the shrinker may run where each goes through another program, or a search.
pub(super) const SLOW_BUDGET: u32 = 1_500;

/// How to shrink a failure.
#[derive(Clone, Copy)]
pub struct ShrinkOptions {
    /// Whether the origin must stay, so that a rare failure cannot slip into a common one.
    pub keeps_origin: bool,
    /// How many candidates may be run; `None` for the default.
    pub budget: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shrinking {
    /// As it was given or first hit.
    NotShrunk,
    /// No move of the shrinker improves it.
    Minimal,
    OutOfBudget,
    /// The time ran out, or a signal came. It is the smallest term until then.
    Interrupted,
    /// It did not fail a second time, so there was nothing to shrink.
    NotRepeatable,
}

/// A counterexample, with all that a report says of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub term: String,
    pub size: u32,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub cause: Cause,
    pub explanation: Explanation,
    /// How many steps come before the first line of the trace.
    pub skipped: u32,
    pub trace: Vec<TraceLine>,
    pub shrinking: Shrinking,
    /// For a failure of another program that does not repeat, the terms that its process had been sent before.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requests: Vec<String>,
}

impl From<End> for Shrinking {
    fn from(end: End) -> Shrinking {
        match end {
            // The last candidate may have been cut short.
            _ if stop::is_due() => Shrinking::Interrupted,
            End::Minimal => Shrinking::Minimal,
            End::OutOfBudget => Shrinking::OutOfBudget,
            End::Interrupted => Shrinking::Interrupted,
        }
    }
}

impl Witness {
    /// The values of a theorem's variables, if it is an instance and not a term.
    pub fn values(&self) -> Option<&str> {
        self.term.strip_prefix(&self.cause.property)?.strip_prefix(": ").filter(|_| self.ty.is_none())
    }

    /// What it is, under the labels of a report.
    pub fn heading(&self) -> Vec<(&str, &str)> {
        match self.values() {
            Some(values) => vec![("instance", values)],
            None => vec![("term", &self.term), ("type", self.ty.as_deref().unwrap_or("none"))],
        }
    }

    /// The command that checks it again.
    pub fn command(&self, program: &str, target: &Target) -> String {
        target.command(program, &self.cause.property, &self.term)
    }
}

impl<S: Subject> shrink::Space for Checker<'_, S> {
    type Case = S::Case;

    fn parse(&self, text: &str) -> Option<S::Case> {
        self.subject.parse(text).ok()
    }

    fn moves(&self, case: &S::Case, visit: shrink::Visit<S::Case>) -> shrink::Flow {
        self.begin_uncounted(&self.subject);
        guarded(|| self.subject.moves(case, visit)).unwrap_or(Continue(()))
    }

    fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R {
        Checker::scratch(self, work)
    }
}

impl<S: Subject> Checker<'_, S> {
    /// A term on which typing panics counts as typed, since that may be the failure.
    pub(super) fn has_type(&self, e: &S::Case) -> bool {
        self.begin_uncounted(&self.subject);
        guarded(|| Self::type_of(&self.subject, e).is_some()).unwrap_or(true)
    }

    pub(super) fn failure(
        &self,
        subject: &S,
        e: &S::Case,
        property: Property,
        detail: Detail,
    ) -> Option<Failure> {
        self.begin_uncounted(subject);
        // Another program has failed at one request, and that alone is asked again.
        let thorough =
            self.setup.peer.is_none() && self.setup.properties.get(property)?.kind != Kind::EveryStep;
        self.examine(subject, e, thorough, detail).0?.failure(property)
    }

    pub(super) fn shrink_and_explain(
        &self,
        text: &str,
        cause: &Cause,
        options: Option<ShrinkOptions>,
    ) -> Witness {
        let Some(original) = self.explained(text, cause) else {
            let size = self.scratch(|| self.subject.parse(text).map_or(0, |e| e.size()));
            let reason =
                if cause.origin.is_empty() { "it failed once, and not again" } else { &cause.origin };
            let (explanation, shrinking) = (Explanation::new(reason), Shrinking::NotRepeatable);
            return Witness {
                term: text.to_owned(),
                size,
                ty: None,
                cause: cause.clone(),
                explanation,
                skipped: 0,
                trace: Vec::new(),
                shrinking,
                requests: Vec::new(),
            };
        };
        let Some(options) = options else { return original };
        let shrunk = self.shrink(&original, cause, options);
        match self.explained(&shrunk.text, cause) {
            Some(witness) => Witness { shrinking: shrunk.end.into(), ..witness },
            None if stop::is_due() => original,
            None => Witness { shrinking: Shrinking::NotRepeatable, ..original },
        }
    }

    fn shrink(&self, original: &Witness, cause: &Cause, options: ShrinkOptions) -> shrink::Shrunk {
        let property = Property::named(&cause.property);
        let detail = if options.keeps_origin { Detail::Cause } else { Detail::Verdict };
        let mut ticker = Ticker::start();
        let mut trial = |e: &S::Case| {
            ticker
                .tick(|| format!("shrinking a failure of {}: now trying size {}", cause.property, e.size()));
            if stop::is_due() {
                return Trial::Interrupt;
            }
            if original.ty.is_some() && !self.has_type(e) {
                return Trial::IllTyped;
            }
            let fails = self.failure(&self.subject, e, property, detail).is_some_and(|failure| {
                (!options.keeps_origin || failure.cause == cause.origin)
                    && self.causes(e, &failure).iter().any(|now| now.has_switches_of(cause))
            });
            if fails { Trial::Fails } else { Trial::Passes }
        };
        let slow = property == JAVASCRIPT || self.setup.is_searched();
        let effort = Effort {
            budget: options.budget.unwrap_or(if slow { SLOW_BUDGET } else { 50_000 }),
            pairs: !slow,
        };
        shrink::minimize(self, &original.term, effort, &mut trial)
    }

    /// Each candidate is printed and read again, which is slow, so those without a type are passed over first.
    pub(super) fn shrink_by_text(&self, text: &str, trial: &mut dyn FnMut(&str, u32) -> Trial) {
        let effort = Effort { budget: SLOW_BUDGET, pairs: false };
        shrink::minimize(self, text, effort, &mut |e| match S::term_of(e) {
            _ if stop::is_due() => Trial::Interrupt,
            Some(_) if !self.has_type(e) => Trial::IllTyped,
            _ => trial(&e.to_string(), e.size()),
        });
    }

    /// `None` if the term does not break the property.
    pub(super) fn explained(&self, text: &str, cause: &Cause) -> Option<Witness> {
        let property = Property::named(&cause.property);
        self.scratch(|| {
            let e = self.subject.parse(text).ok()?;
            let failure = self.failure(&self.subject, &e, property, Detail::Explanation)?;
            let steps = failure.explanation.steps;
            let limits = Limits { steps: steps.unwrap_or(0), ..self.setup.limits() };
            let mut run =
                self.evaluated(&e, limits, Recording { trace: steps.is_some(), ..Recording::default() });
            run.trace.extend(self.trace_in(&e));
            let skipped = run.trace.len().saturating_sub(TRACE_LINES);
            let mut causes = self.causes(&e, &failure);
            let same = causes.iter().position(|now| now.has_switches_of(cause));
            Some(Witness {
                term: e.to_string(),
                size: e.size(),
                ty: run.ty,
                cause: failure.request.as_ref().map_or_else(
                    || causes.swap_remove(same.unwrap_or(0)),
                    |it| Cause::new(&failure, Vec::new()).of_request(it, &it.needs),
                ),
                explanation: self.subject.with_evidence(&e, failure),
                skipped: skipped as u32,
                trace: run.trace.split_off(skipped),
                shrinking: Shrinking::NotShrunk,
                requests: Vec::new(),
            })
        })
    }
}
