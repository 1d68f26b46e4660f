//! Determinism, preservation, progress and soundness, at every step of a run.

use std::ops::ControlFlow::{Break, Continue};

use calculi::{Calculus, Halt, Reason, Reduct};

use super::Property;
use super::statements::*;
use super::{Explanation, Verdicts};
use crate::evaluation::{self, Limit, Outcome, Run, innermost, stuck_subterm};

/// The type that the next step must keep.
enum Held<Type> {
    Own(Type),
    /// A search found no type for the term, but confirmed that it kept this one. That can confirm a step, not refute it.
    Earlier(Type),
    Unknown,
}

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
    let mut ty = Held::Own(ty.clone());
    let limits = v.limits;
    let check_step = |e: &C::Term, successors: &[Reduct<C::Term>], steps: u32| {
        let failures = v.failures.len();
        v.steps = steps;
        if successors.len() > 1 {
            report(c, DETERMINISM, e, v);
        }
        if v.wants(PRESERVATION) {
            check_preservation(c, e, successors, &ty, v);
        }
        // Past either failure the term is no longer one that the theorems speak of.
        let derailed = v.failures.len() > failures;
        if v.wants(SOUNDNESS) && successors.iter().any(|next| c.unsound_step(e, &next.term).is_some()) {
            report(c, SOUNDNESS, e, v);
        }
        if derailed {
            return Break(());
        }
        if v.wants(PRESERVATION) {
            ty = match (c.type_of(&successors[0].term), std::mem::replace(&mut ty, Held::Unknown)) {
                (Some(own), _) => Held::Own(own),
                (None, old) if !c.is_out_of_work() => old,
                (None, Held::Own(old) | Held::Earlier(old))
                    if v.searches.last() == Some(&(PRESERVATION, true)) =>
                {
                    Held::Earlier(old)
                }
                _ => Held::Unknown,
            };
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
        Some(Outcome::Stuck) => report(c, stuck, &last, v),
        Some(Outcome::Fuel(_)) if steps == 0 => {
            theorems.into_iter().for_each(|theorem| v.unsure(theorem, "no fuel for a first step"))
        }
        _ => {}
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
    held: &Held<C::Type>,
    v: &mut Verdicts,
) {
    let (Held::Own(ty) | Held::Earlier(ty)) = held else { return v.searches.push((PRESERVATION, false)) };
    for next in successors {
        if !c.keeps_type(&next.term, ty) {
            return match held {
                Held::Own(_) => report(c, PRESERVATION, e, v),
                _ => v.searches.push((PRESERVATION, false)),
            };
        }
        v.searches
            .extend(c.search_confirms_type(&next.term, ty).map(|is_confirmed| (PRESERVATION, is_confirmed)));
    }
}

#[cold]
fn report<C: Calculus>(c: &C, property: Property, e: &C::Term, v: &mut Verdicts) {
    let steps = v.steps;
    c.judge().uncounted(|| v.fail(property, || cause(c, property, e), || explain(c, property, e, steps)));
}

/// The successors of `e` that break the property; `None` if `e` does not break it at once.
fn offenders<C: Calculus>(c: &C, property: Property, e: &C::Term) -> Option<Vec<(C::Term, Reason)>> {
    let mut successors = c.explained_successors(e);
    match property {
        DETERMINISM if successors.len() > 1 => successors.truncate(2),
        DETERMINISM => return None,
        PRESERVATION => {
            let ty = c.type_of(e)?;
            successors.retain(|(next, _)| !c.keeps_type(next, &ty));
        }
        SOUNDNESS => successors.retain(|(next, _)| c.unsound_step(e, next).is_some()),
        _ => return (successors.is_empty() && c.halt(e) == Halt::Stuck).then_some(successors),
    }
    (!successors.is_empty()).then_some(successors)
}

fn cause<C: Calculus>(c: &C, property: Property, e: &C::Term) -> String {
    let culprit = innermost(c, e, |inner| offenders(c, property, inner).is_some());
    let leading_rules = |(_, reason): &(C::Term, Reason)| match reason.premises.first() {
        Some(premise) if reason.inside.is_none() => format!("{} by {}", reason.rule, premise.rule),
        _ => reason.rule.clone(),
    };
    match (property, offenders(c, property, &culprit).unwrap_or_default().as_slice()) {
        (DETERMINISM, [first, second]) => format!("{}, or {}", leading_rules(first), leading_rules(second)),
        // A step that fails though its cast alone does not is at fault itself.
        (_, [first, ..]) if c.step_only_forwards(&culprit) => leading_rules(first),
        (_, [first, ..]) => first.1.rule.clone(),
        _ => format!("stuck at {}", c.form_name(&culprit)),
    }
}

fn explain<C: Calculus>(c: &C, property: Property, e: &C::Term, steps: u32) -> Explanation {
    let short = |term: &C::Term| calculi::text::clipped(term, 300);
    let by =
        |(next, reason): &(C::Term, Reason)| format!("{}    by {}", short(next), reason.rules().join(", "));
    let offenders = offenders(c, property, e).unwrap_or_default();
    let explanation = match (property, offenders.as_slice(), c.type_of(e)) {
        (DETERMINISM, [first, second], _) => Explanation::new(format!(
            "`{}` steps to both `{}` and `{}`",
            short(e),
            short(&first.0),
            short(&second.0)
        ))
        .with("steps to", by(first))
        .with("and to", by(second))
        .with("expected", "one successor"),
        (PRESERVATION, [first, ..], Some(old)) => {
            let found = match c.type_of(&first.0) {
                Some(new) => format!("has type {new}"),
                None => format!("is ill-typed: {}", c.typing_derivation(&first.0).err().unwrap_or_default()),
            };
            Explanation::new(format!("a step loses the type {old}: `{}` {found}", short(&first.0)))
                .with("steps to", by(first))
                .with("expected", format_args!("a term of type {old}"))
        }
        (SOUNDNESS, [first, ..], _) => {
            let unsound = c.unsound_step(e, &first.0).map(|unsound| calculi::text::clipped(unsound, 600));
            Explanation::new(format!(
                "Dunfield's semantics cannot follow `{}` --> `{}`",
                short(e),
                short(&first.0)
            ))
            .with("steps to", by(first))
            .with("expected", unsound.unwrap_or_default())
        }
        _ => {
            let stuck = stuck_subterm(c, e);
            Explanation::new(format!("`{}` is not a value, and no rule steps it", short(e)))
                .with("stuck at", format_args!("{}    ({})", short(&stuck), c.form_name(&stuck)))
                .with("expected", "a value or a step")
        }
    };
    explanation.after(steps)
}
