//! The one loop that runs a term.

use std::ops::ControlFlow;

use calculi::{Calculus, Halt, Reduct, Syntax};
use serde::Serialize;

use super::Limit;

/// A run that has made this many nodes is out of fuel, so that memory stays bounded.
const MOST_STORED: usize = 6_000_000;

/// A term that shares its parts can be far too long to print.
const LARGEST_PRINTED: u32 = 2_000_000;

/// A run with much fuel looks this often at whether it must stop.
pub const STEPS_BETWEEN_LOOKS: u32 = 64;

/// The fuel of one case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub steps: u32,
    pub nodes: u32,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum Outcome {
    Value,
    Fuel(Limit),
    Stuck,
    Ambiguous,
    IllTyped,
    FailedCast,
    Error,
}

impl Outcome {
    pub fn limit(self) -> Option<Limit> {
        if let Outcome::Fuel(limit) = self { Some(limit) } else { None }
    }
}

impl From<Outcome> for &str {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Value => "value",
            Outcome::Fuel(_) => "fuel",
            Outcome::Stuck => "stuck",
            Outcome::Ambiguous => "ambiguous",
            Outcome::IllTyped => "ill-typed",
            Outcome::FailedCast => "failed-cast",
            Outcome::Error => "error",
        }
    }
}

impl From<Halt> for Outcome {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Value => Outcome::Value,
            Halt::FailedCast => Outcome::FailedCast,
            Halt::Error => Outcome::Error,
            Halt::Stuck => Outcome::Stuck,
        }
    }
}

/// Where a run stopped.
pub struct Run<Term> {
    pub last: Term,
    pub steps: u32,
    /// `None` if the caller stopped it.
    pub outcome: Option<Outcome>,
    /// Whether it was given up because work had to stop. It then counts as out of fuel.
    pub is_cut_short: bool,
}

/// The limit for which a term is too large to go on with.
#[inline]
pub(super) fn outgrown<C: Calculus>(c: &C, e: &C::Term, limits: Limits) -> Option<Limit> {
    if e.nodes() > limits.nodes {
        Some(Limit::Nodes)
    } else if e.size() > LARGEST_PRINTED {
        Some(Limit::Size)
    } else {
        (c.stored_nodes() > MOST_STORED).then_some(Limit::Memory)
    }
}

/// Follows the first successor of each term. Before a step, `at_step` sees the term, all of its successors
/// and the number of steps so far, and may stop the run.
#[inline]
pub fn run<C: Calculus>(
    c: &C,
    start: &C::Term,
    limits: Limits,
    mut at_step: impl FnMut(&C::Term, &[Reduct<C::Term>], u32) -> ControlFlow<()>,
) -> Run<C::Term> {
    let (mut e, mut steps, mut is_cut_short) = (start.clone(), 0, false);
    let outcome = loop {
        is_cut_short |= steps % STEPS_BETWEEN_LOOKS == STEPS_BETWEEN_LOOKS - 1 && crate::stop::is_due();
        if let Some(limit) = outgrown(c, &e, limits).or(is_cut_short.then_some(Limit::Steps)) {
            break Some(Outcome::Fuel(limit));
        }
        if steps == limits.steps {
            break Some(match c.halt(&e) {
                end @ (Halt::Value | Halt::Error) => end.into(),
                _ => Outcome::Fuel(Limit::Steps),
            });
        }
        let successors = c.successors(&e);
        let Some(first) = successors.first() else {
            break Some(c.halt(&e).into());
        };
        if at_step(&e, &successors, steps).is_break() {
            break None;
        }
        (e, steps) = (first.term.clone(), steps + 1);
    };
    Run { last: e, steps, outcome, is_cut_short }
}

/// Stops a run at a term with more than one successor.
pub fn stop_at_fork<Term>(successors: &[Reduct<Term>]) -> ControlFlow<()> {
    if successors.len() > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
