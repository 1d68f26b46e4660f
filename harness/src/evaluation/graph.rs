//! The one search that follows every reduction of a term.

use calculi::text::clipped;
use calculi::{Calculus, Reason};

use super::run::outgrown;
use super::trace::with_label;
use super::{Limit, Limits, Outcome};

/// A term that the search reached. Terms are named by their place in the order of discovery.
pub struct Reached<Term> {
    pub term: Term,
    /// The term that it was first reached from.
    pub parent: usize,
    /// `None` if it was not followed.
    pub successors: Option<Vec<usize>>,
}

/// Breadth first, follows each term that `follows` agrees to. That is shown the terms before it too.
pub fn explore<C: Calculus>(
    c: &C,
    start: C::Term,
    mut follows: impl FnMut(&C::Term, &[Reached<C::Term>]) -> bool,
) -> Vec<Reached<C::Term>> {
    let (mut reached, mut at) = (vec![Reached { term: start, parent: 0, successors: None }], 0);
    while at < reached.len() {
        if follows(&reached[at].term, &reached[..at]) {
            let mut places = Vec::new();
            for next in c.successors(&reached[at].term).iter() {
                let known = reached.iter().position(|known| known.term == next.term);
                places.push(known.unwrap_or(reached.len()));
                reached.extend(known.is_none().then(|| Reached {
                    term: next.term.clone(),
                    parent: at,
                    successors: None,
                }));
            }
            reached[at].successors = Some(places);
        }
        at += 1;
    }
    reached
}

fn explore_within<C: Calculus>(c: &C, start: C::Term, limits: Limits) -> Vec<Reached<C::Term>> {
    explore(c, start, |e, before| before.len() <= limits.steps as usize && outgrown(c, e, limits).is_none())
}

/// Every term that a run can end in, which is none if all runs go round in circles. `None` at a limit.
pub fn ends<C: Calculus>(c: &C, start: C::Term, limits: Limits) -> Option<Vec<C::Term>> {
    let mut ends = Vec::new();
    for Reached { term, successors, .. } in explore_within(c, start, limits) {
        ends.extend(successors?.is_empty().then_some(term));
    }
    Some(ends)
}

/// The rules of the step from one term to another.
pub fn rules_between<C: Calculus>(c: &C, from: &C::Term, to: &C::Term) -> String {
    let step = c.explained_successors(from).into_iter().find(|(next, _)| next == to);
    step.map(|(_, reason)| rules_of(c, from, to, &reason)).unwrap_or_default()
}

/// The rules of a step, and its label if it has one.
pub fn rules_of<C: Calculus>(c: &C, from: &C::Term, to: &C::Term, reason: &Reason) -> String {
    with_label(reason.rules().join(", "), c.label(from, to).as_deref())
}

/// The reductions of a term, forks and all, as text.
#[derive(Default)]
pub struct Graph {
    /// Each term, with how it ends if it does. `Fuel` marks one that was not followed.
    pub terms: Vec<(String, Option<Outcome>)>,
    /// From, to, and the rules.
    pub steps: Vec<(usize, usize, String)>,
}

impl Graph {
    pub fn of<C: Calculus>(c: &C, start: &C::Term, limits: Limits) -> Graph {
        c.begin();
        let mut graph = Graph::default();
        let Some(program) = c.program(start) else { return graph };
        let reached = explore_within(c, program, limits);
        for (at, Reached { term, successors, .. }) in reached.iter().enumerate() {
            let end = match successors {
                None => Some(Outcome::Fuel(outgrown(c, term, limits).unwrap_or(Limit::Steps))),
                Some(successors) => successors.is_empty().then(|| c.halt(term).into()),
            };
            graph.terms.push((clipped(term, 400), end));
            let step = |&to: &usize| (at, to, rules_between(c, term, &reached[to].term));
            graph.steps.extend(successors.iter().flatten().map(step));
        }
        graph
    }
}
