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
use crate::properties::statements::JAVASCRIPT;
use crate::properties::{Detail, Explanation, Failure, Kind, Property};
use crate::stop;
use crate::switches::Target;

/// A trace in a report keeps this many lines before the failure.
const TRACE_LINES: usize = 24;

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
}

impl Witness {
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
    pub(super) fn failure(
        &self,
        subject: &S,
        e: &S::Case,
        property: Property,
        detail: Detail,
    ) -> Option<Failure> {
        self.begin_uncounted(subject);
        let thorough = self.setup.properties.get(property)?.kind != Kind::EveryStep;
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
            };
        };
        let Some(options) = options else { return original };
        let shrunk = self.shrink(&original, cause, options);
        let shrinking = match shrunk.end {
            // The last candidate may have been cut short.
            _ if stop::is_due() => return original,
            End::Minimal => Shrinking::Minimal,
            End::OutOfBudget => Shrinking::OutOfBudget,
            End::Interrupted => return original,
        };
        match self.explained(&shrunk.text, cause) {
            Some(witness) => Witness { shrinking, ..witness },
            None if stop::is_due() => original,
            None => Witness { shrinking: Shrinking::NotRepeatable, ..original },
        }
    }

    fn shrink(&self, original: &Witness, cause: &Cause, options: ShrinkOptions) -> shrink::Shrunk {
        let property = Property::named(&cause.property);
        let detail = if options.keeps_origin { Detail::Cause } else { Detail::Verdict };
        let mut trial = |e: &S::Case| {
            self.begin_uncounted(&self.subject);
            if stop::is_due() {
                return Trial::Interrupt;
            }
            if original.ty.is_some() && guarded(|| Self::type_of(&self.subject, e).is_none()).unwrap_or(false)
            {
                return Trial::IllTyped;
            }
            let fails = self.failure(&self.subject, e, property, detail).is_some_and(|failure| {
                (!options.keeps_origin || failure.cause == cause.origin)
                    && self.causes(e, &failure).iter().any(|now| now.has_switches_of(cause))
            });
            if fails { Trial::Fails } else { Trial::Passes }
        };
        let slow = self.setup.peer.is_some() || property == JAVASCRIPT;
        let effort =
            Effort { budget: options.budget.unwrap_or(if slow { 1_500 } else { 50_000 }), pairs: !slow };
        shrink::minimize(self, &original.term, effort, &mut trial)
    }

    /// `None` if the term does not break the property.
    fn explained(&self, text: &str, cause: &Cause) -> Option<Witness> {
        let property = Property::named(&cause.property);
        self.scratch(|| {
            let e = self.subject.parse(text).ok()?;
            let failure = self.failure(&self.subject, &e, property, Detail::Explanation)?;
            let steps = failure.explanation.steps;
            let limits = Limits { steps: steps.unwrap_or(0), ..self.setup.limits() };
            let mut run = self.evaluated(&e, limits, Recording { trace: steps.is_some(), derivation: false });
            let skipped = run.trace.len().saturating_sub(TRACE_LINES);
            let mut causes = self.causes(&e, &failure);
            let same = causes.iter().position(|now| now.has_switches_of(cause));
            Some(Witness {
                term: e.to_string(),
                size: e.size(),
                ty: run.ty,
                cause: causes.swap_remove(same.unwrap_or(0)),
                explanation: failure.explanation,
                skipped: skipped as u32,
                trace: run.trace.split_off(skipped),
                shrinking: Shrinking::NotShrunk,
            })
        })
    }
}
