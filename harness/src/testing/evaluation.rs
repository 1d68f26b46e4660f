//! Running a term for a reader: its type, its trace, its derivation, its graph.

use std::ops::Range;

use calculi::text::clipped;
use calculi::{Calculus, Derivation, Marked, Reason, Syntax};
use serde::{Deserialize, Serialize};

use crate::properties::theorems::stuck_subterm;
use crate::properties::{Limits, Outcome};

/// A run that has made this many nodes is out of fuel, so that memory stays bounded.
const MOST_STORED: usize = 6_000_000;

/// A term that shares its parts can be far too long to print.
const LARGEST_PRINTED: u32 = 2_000_000;

/// One term of a trace, with the step that leaves it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceLine {
    pub term: String,
    /// The bytes of `term` that the step contracts.
    pub redexes: Vec<Range<usize>>,
    /// Empty if there is no step.
    pub rules: Vec<String>,
}

impl TraceLine {
    fn new(e: &impl Syntax, reasons: &[&Reason]) -> TraceLine {
        let paths: Vec<Vec<usize>> = reasons.iter().flat_map(|reason| reason.redexes()).collect();
        let Marked { text, marks } = e.marked(&paths);
        let mut rules: Vec<String> = Vec::new();
        for rule in reasons.iter().flat_map(|reason| reason.rules()) {
            crate::properties::material::offer(&mut rules, usize::MAX, rule.to_owned());
        }
        TraceLine { term: text, redexes: marks, rules }
    }

    /// The term in pieces, each with whether it is a redex.
    pub fn pieces(&self) -> Vec<(&str, bool)> {
        let (mut pieces, mut at) = (Vec::new(), 0);
        for redex in &self.redexes {
            // Of nested redexes only the first is marked, and a stored line may hold anything.
            if let (Some(before), Some(inside)) =
                (self.term.get(at..redex.start), self.term.get(redex.clone()))
            {
                pieces.extend([(before, false), (inside, true)]);
                at = redex.end;
            }
        }
        pieces.push((&self.term[at..], false));
        pieces
    }
}

/// What to keep beside the result.
#[derive(Clone, Copy, Default)]
pub struct Recording {
    pub trace: bool,
    pub derivation: bool,
}

#[derive(Serialize)]
pub struct Evaluation {
    pub term: String,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<String>,
    /// Why there is no result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<TraceLine>,
    #[serde(skip)]
    pub derivation: Option<Derivation>,
}

fn has_room(e: &impl Syntax, limits: Limits) -> bool {
    e.nodes() <= limits.nodes && e.size() <= LARGEST_PRINTED && calculi::stored_nodes() <= MOST_STORED
}

pub(super) fn evaluate<C: Calculus>(
    c: &C,
    start: &C::Term,
    limits: Limits,
    recording: Recording,
) -> Evaluation {
    c.begin();
    let (ty, program) = (c.type_of(start), c.program(start));
    let derivation = (recording.derivation || program.is_none()).then(|| c.typing_derivation(start));
    let mut evaluation = Evaluation {
        term: start.to_string(),
        ty: ty.map(|ty| ty.to_string()),
        outcome: Outcome::IllTyped,
        steps: None,
        result: None,
        reason: derivation.clone().and_then(Result::err),
        trace: Vec::new(),
        derivation: derivation.and_then(Result::ok),
    };
    if let Some(program) = program {
        run(c, program, limits, recording.trace, &mut evaluation);
    }
    if c.is_out_of_work() {
        (evaluation.outcome, evaluation.result) = (Outcome::Fuel, None);
        evaluation.reason = Some("the judgments ran out of work".to_owned());
    }
    evaluation
}

fn run<C: Calculus>(c: &C, mut e: C::Term, limits: Limits, trace: bool, evaluation: &mut Evaluation) {
    let mut steps = 0;
    let (outcome, reason) = loop {
        if !has_room(&e, limits) {
            break (
                Outcome::Fuel,
                Some(format!("the term outgrew {} nodes, or the memory for its run", limits.nodes)),
            );
        }
        let successors = c.successors(&e);
        let ends = successors.len() != 1 || steps == limits.steps;
        let reasons = if trace || ends { c.explained_successors(&e) } else { Vec::new() };
        if trace {
            evaluation.trace.push(TraceLine::new(
                &e,
                &reasons.iter().take(2).map(|(_, reason)| reason).collect::<Vec<_>>(),
            ));
        }
        match &successors[..] {
            [] => match c.halt(&e).into() {
                Outcome::Stuck => {
                    break (
                        Outcome::Stuck,
                        Some(format!("no rule steps `{}`", clipped(stuck_subterm(c, &e), 300))),
                    );
                }
                outcome => break (outcome, None),
            },
            _ if steps == limits.steps => {
                break (Outcome::Fuel, Some(format!("no value within {steps} steps")));
            }
            [next] => (e, steps) = (next.term.clone(), steps + 1),
            _ => {
                let by = |(next, reason): &(C::Term, Reason)| {
                    format!("`{}` ({})", clipped(next, 300), reason.rules().join(", "))
                };
                let forks: Vec<String> = reasons.iter().take(4).map(by).collect();
                break (
                    Outcome::Ambiguous,
                    Some(format!("`{}` steps to {}", clipped(&e, 300), forks.join(" and to "))),
                );
            }
        }
    };
    (evaluation.outcome, evaluation.reason, evaluation.steps) = (outcome, reason, Some(steps));
    evaluation.result = (outcome == Outcome::Value).then(|| e.to_string());
}

/// The reductions of a term, forks and all.
#[derive(Default)]
pub struct Graph {
    /// Each term, with how it ends if it does. `Fuel` marks one that was not followed.
    pub terms: Vec<(String, Option<Outcome>)>,
    /// From, to, and the rules.
    pub steps: Vec<(usize, usize, String)>,
}

pub(super) fn graph<C: Calculus>(c: &C, start: &C::Term, limits: Limits) -> Graph {
    c.begin();
    let (mut terms, mut graph) = (Vec::from_iter(c.program(start)), Graph::default());
    while let Some(e) = terms.get(graph.terms.len()).cloned() {
        let at = graph.terms.len();
        let mut end = Some(Outcome::Fuel);
        if at <= limits.steps as usize && has_room(&e, limits) {
            let successors = c.explained_successors(&e);
            end = successors.is_empty().then(|| c.halt(&e).into());
            for (next, reason) in successors {
                let known = terms.iter().position(|known| *known == next);
                graph.steps.push((at, known.unwrap_or(terms.len()), reason.rules().join(", ")));
                terms.extend(known.is_none().then_some(next));
            }
        }
        graph.terms.push((clipped(&e, 400), end));
    }
    graph
}
