//! Determinism, preservation, progress and soundness, at every step of a run.

use std::ops::ControlFlow::{Break, Continue};

use calculi::{Calculus, Reduct};

use super::Property;
use super::Verdicts;
use super::failing_step::FailingStep;
use super::statements::*;
use crate::evaluation::{self, Limit, Outcome, Run};

/// Runs a well-typed term and checks each step. `stuck` is the property that a stuck term breaks.
///
/// Gives the value that the term ends in, if it does.
pub fn run<C: Calculus>(
    c: &C,
    start: &C::Term,
    ty: &C::Type,
    stuck: Property,
    v: &mut Verdicts,
) -> Option<C::Term> {
    let theorems = [DETERMINISM, PRESERVATION, stuck, SOUNDNESS];
    // Each step is held to the type of the term before it, which may be more exact than the first.
    let mut ty = Some(ty.clone());
    let limits = v.limits;
    let check_step = |e: &C::Term, successors: &[Reduct<C::Term>], steps: u32| {
        let failures = v.failures.len();
        v.steps = steps;
        if c.forks(e, successors) {
            report(c, DETERMINISM, e, None, v);
        }
        if v.wants(PRESERVATION) {
            check_preservation(c, e, successors, ty.as_ref(), v);
        }
        // Past either failure the term is no longer one that the theorems speak of.
        let derailed = v.failures.len() > failures;
        if v.wants(SOUNDNESS) && successors.iter().any(|next| c.unsound_step(e, &next.term).is_some()) {
            report(c, SOUNDNESS, e, None, v);
        }
        if derailed {
            return Break(());
        }
        if v.wants(PRESERVATION) {
            let next = &successors[0].term;
            ty = ty.as_ref().map_or_else(|| c.type_of(next), |old| c.type_after(next, old));
        }
        Continue(())
    };
    let Run { last, steps, outcome, is_cut_short } = match limits.steps {
        0 => Run {
            last: start.clone(),
            steps: 0,
            outcome: Some(Outcome::Fuel(Limit::Steps)),
            is_cut_short: false,
        },
        _ => evaluation::run(c, start, limits, check_step),
    };
    (v.steps, v.outcome, v.is_cut_short) = (steps, outcome, is_cut_short);
    match outcome {
        None => theorems.into_iter().for_each(|theorem| v.unsure(theorem, "another failure ended the run")),
        Some(Outcome::Stuck) => report(c, stuck, &last, None, v),
        Some(Outcome::Fuel(_)) if steps == 0 => {
            theorems.into_iter().for_each(|theorem| v.unsure(theorem, "no fuel for a first step"))
        }
        _ => {}
    }
    if c.may_have_missed_a_fork() {
        v.unsure(DETERMINISM, "a search did not rule out a second successor");
    }
    if v.is_unconfirmed(PRESERVATION) {
        v.unsure(PRESERVATION, "the search did not confirm a step");
    }
    [DETERMINISM, stuck].into_iter().for_each(|theorem| v.pass(theorem));
    if steps > 0 {
        [PRESERVATION, SOUNDNESS].into_iter().for_each(|theorem| v.pass(theorem));
    }
    (outcome == Some(Outcome::Value)).then_some(last)
}

#[inline(always)]
fn check_preservation<C: Calculus>(
    c: &C,
    e: &C::Term,
    successors: &[Reduct<C::Term>],
    ty: Option<&C::Type>,
    v: &mut Verdicts,
) {
    let Some(ty) = ty else { return v.searches.push((PRESERVATION, false)) };
    for next in successors {
        if !c.keeps_type(&next.term, ty) {
            return report(c, PRESERVATION, e, Some(ty), v);
        }
        v.searches
            .extend(c.search_confirms_type(&next.term, ty).map(|is_confirmed| (PRESERVATION, is_confirmed)));
    }
}

/// `ty` is the type that a step from `e` was held to.
#[cold]
fn report<C: Calculus>(c: &C, property: Property, e: &C::Term, ty: Option<&C::Type>, v: &mut Verdicts) {
    let (steps, failing) = (v.steps, FailingStep { c, property, e, ty });
    c.judge().uncounted(|| v.fail(property, || failing.cause(), || failing.explanation().after(steps)));
}
