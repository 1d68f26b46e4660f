//! The two problems of Dunfield's semantics (section 2.2), found by following every reduction.

use calculi::dunfield::Dunfield;
use calculi::{Calculus, HasJudge, Syntax, Term};

use super::Property::*;
use super::{Explanation, Outcome, Verdicts};

/// The terms that one reaches, each with the place of the term that it came from.
struct Graph(Vec<(Term, usize)>);

impl Graph {
    fn path_to(&self, c: &Dunfield, mut at: usize) -> String {
        let mut steps = Vec::new();
        while at > 0 {
            let (term, parent) = self.0[at];
            let reasons = c.judge().reasons(|| c.successors(&self.0[parent].0));
            let rules =
                reasons.iter().find(|(next, _)| *next == term).map(|(_, reason)| reason.rules().join(", "));
            steps.push(format!("~> {term}  ({})", rules.unwrap_or_default()));
            at = parent;
        }
        steps.reverse();
        steps.join("  ")
    }
}

/// A term without types meets the premise of progress if one of its reductions ends in a value.
pub fn check(c: &Dunfield, e: Term, well_typed: bool, v: &mut Verdicts) {
    let mut graph = Graph(vec![(e.erased(), 0)]);
    let (mut results, mut stuck, mut at) = (Vec::new(), None, 0);
    while at < graph.0.len() && v.steps < v.limits.steps && graph.0[at].0.nodes() <= v.limits.nodes {
        let term = graph.0[at].0;
        let successors = c.successors(&term);
        match (successors.is_empty(), term.is_value()) {
            (true, true) => results.push(at),
            (true, false) => stuck = stuck.or(Some(at)),
            (false, _) => v.steps += 1,
        }
        for next in successors.iter() {
            if graph.0.iter().all(|known| known.0 != next.term) {
                graph.0.push((next.term, at));
            }
        }
        at += 1;
    }
    let start = |reason: String| Explanation::new(reason).with("erased", graph.0[0].0);
    if let [first, second, ..] = results[..] {
        v.fail(
            Determinism,
            || "two results".to_owned(),
            || {
                start(format!(
                    "`{}` ends in both `{}` and `{}`",
                    graph.0[0].0, graph.0[first].0, graph.0[second].0
                ))
                .with("one way", graph.path_to(c, first))
                .with("another", graph.path_to(c, second))
            },
        );
    }
    match stuck {
        Some(stuck) if well_typed || !results.is_empty() => v.fail(
            Progress,
            || {
                if results.is_empty() { "no reduction ends well" } else { "a merge drops the wrong side" }
                    .to_owned()
            },
            || {
                start(format!("`{}` can get stuck at `{}`", graph.0[0].0, graph.0[stuck].0))
                    .with("the way", graph.path_to(c, stuck))
            },
        ),
        Some(_) => v.unsure(Progress, "the term has no type, and no reduction of it ends well"),
        None => {}
    }
    let unfinished = at < graph.0.len();
    v.outcome = Some(if unfinished {
        Outcome::Fuel
    } else if results.is_empty() {
        Outcome::Stuck
    } else {
        Outcome::Value
    });
    for property in [Determinism, Progress] {
        if unfinished { v.unsure(property, "not every reduction was followed") } else { v.pass(property) }
    }
}
