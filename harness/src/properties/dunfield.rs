//! The two problems of Dunfield's semantics (section 2.2), found by following every reduction.

use calculi::dunfield::Dunfield;
use calculi::{Syntax, Term};

use super::statements::*;
use super::{Explanation, Verdicts};
use crate::evaluation::{Limit, Outcome, Reached, STEPS_BETWEEN_LOOKS, explore, rules_between};

fn path_to(c: &Dunfield, reached: &[Reached<Term>], mut at: usize) -> String {
    let mut steps = Vec::new();
    while at > 0 {
        let Reached { term, parent, .. } = reached[at];
        steps.push(format!("~> {term}  ({})", rules_between(c, &reached[parent].term, &term)));
        at = parent;
    }
    steps.reverse();
    steps.join("  ")
}

fn takes_a_step(reached: &Reached<Term>) -> bool {
    reached.successors.as_ref().is_some_and(|successors| !successors.is_empty())
}

/// A term without types meets the premise of progress if one of its reductions ends in a value.
pub fn check(c: &Dunfield, e: Term, well_typed: bool, v: &mut Verdicts) {
    let (erased, limits, mut steps, mut hit) = (e.erased(), v.limits, 0, None);
    let reached = explore(c, erased, |term, before| {
        steps += u32::from(before.last().is_some_and(takes_a_step));
        v.is_cut_short |= hit.is_none() && steps >= STEPS_BETWEEN_LOOKS && crate::stop::is_due();
        hit = hit
            .or((v.is_cut_short || steps >= limits.steps).then_some(Limit::Steps))
            .or((term.nodes() > limits.nodes).then_some(Limit::Nodes));
        hit.is_none()
    });
    v.steps = reached.iter().filter(|it| takes_a_step(it)).count() as u32;
    let ends = (0..reached.len()).filter(|&at| reached[at].successors.as_ref().is_some_and(Vec::is_empty));
    let (results, stuck): (Vec<usize>, Vec<usize>) = ends.partition(|&at| reached[at].term.is_value());
    let stuck = stuck.first().copied();
    let start = |reason: String| Explanation::new(reason).with("erased", erased);
    if let [first, second, ..] = results[..] {
        v.fail(
            DETERMINISM,
            || "two results".to_owned(),
            || {
                start(format!(
                    "`{}` ends in both `{}` and `{}`",
                    erased, reached[first].term, reached[second].term
                ))
                .with("one way", path_to(c, &reached, first))
                .with("another", path_to(c, &reached, second))
            },
        );
    }
    match stuck {
        Some(stuck) if well_typed || !results.is_empty() => v.fail(
            PROGRESS,
            || {
                if results.is_empty() { "no reduction ends well" } else { "a merge drops the wrong side" }
                    .to_owned()
            },
            || {
                start(format!("`{}` can get stuck at `{}`", erased, reached[stuck].term))
                    .with("the way", path_to(c, &reached, stuck))
            },
        ),
        Some(_) => v.unsure(PROGRESS, "the term has no type, and no reduction of it ends well"),
        None => {}
    }
    v.outcome = Some(if let Some(limit) = hit {
        Outcome::Fuel(limit)
    } else if results.is_empty() {
        Outcome::Stuck
    } else {
        Outcome::Value
    });
    for property in [DETERMINISM, PROGRESS] {
        if hit.is_some() { v.unsure(property, "not every reduction was followed") } else { v.pass(property) }
    }
}
