//! Running a term: its result, its trace, its graph. Nothing here says whether that is right.

mod blame;
mod graph;
mod limit;
mod run;
mod trace;

use std::ops::ControlFlow::{Break, Continue};

pub use blame::{innermost, leading_rules, rules_to_blame, stuck_subterm};
use calculi::text::clipped;
use calculi::{Calculus, Derivation, Reason};
pub use graph::{Graph, Reached, ends, explore, rules_between, rules_of};
pub use limit::{Limit, Undecided};
pub use run::{Limits, Outcome, Run, STEPS_BETWEEN_LOOKS, run, stop_at_fork};
use serde::Serialize;
pub use trace::TraceLine;

/// Each step of a deep term costs its depth, so `eval` gives a run of so many steps its own allowance of work, a few times.
const STRETCH: u32 = 128;
const MOST_STRETCHES: u32 = 16;

/// What to keep beside the result.
#[derive(Clone, Copy, Default)]
pub struct Recording {
    pub trace: bool,
    pub derivation: bool,
    /// Whether the run takes the first of several steps, and a term that is stuck is its result.
    pub is_lax: bool,
}

#[derive(Serialize)]
pub struct Evaluation {
    pub term: String,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub outcome: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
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
    /// For an ill-typed term, how far a derivation got.
    #[serde(skip)]
    pub nearest: Option<Derivation>,
    /// Whether it has no type only because the work ran out.
    #[serde(skip)]
    pub is_undecided: bool,
}

impl Evaluation {
    /// Of a term that did not run, for this reason.
    pub fn without_run(term: String, outcome: Outcome, reason: Option<String>) -> Evaluation {
        Evaluation {
            term,
            ty: None,
            outcome,
            limit: outcome.limit(),
            steps: None,
            result: None,
            reason,
            trace: Vec::new(),
            derivation: None,
            nearest: None,
            is_undecided: false,
        }
    }

    /// `why_undecided` is asked if the judgments give up.
    pub fn of<C: Calculus>(
        c: &C,
        start: &C::Term,
        limits: Limits,
        recording: Recording,
        why_undecided: impl FnOnce() -> Undecided,
    ) -> Evaluation {
        c.begin();
        let (ty, program) = (c.type_of(start), c.program(start));
        let derivation = (recording.derivation || program.is_none()).then(|| c.typing_derivation(start));
        let reason = derivation.clone().and_then(Result::err);
        let mut evaluation = Evaluation {
            ty: ty.map(|ty| ty.to_string()),
            derivation: derivation.and_then(Result::ok),
            ..Evaluation::without_run(start.to_string(), Outcome::IllTyped, reason)
        };
        if let Some(program) = program {
            evaluation.add_run(c, &program, limits, recording);
        }
        if c.is_out_of_work() {
            let Undecided { limit, reason } = why_undecided();
            (evaluation.outcome, evaluation.result) = (Outcome::Fuel(limit), None);
            evaluation.is_undecided = evaluation.ty.is_none();
            evaluation.reason = Some(reason.to_owned());
        }
        evaluation.limit = evaluation.outcome.limit();
        evaluation
    }

    /// The trace of a program, whether or not it has a type.
    pub fn trace_of<C: Calculus>(c: &C, program: &C::Term, limits: Limits) -> Vec<TraceLine> {
        c.begin();
        let mut evaluation = Evaluation::without_run(String::new(), Outcome::IllTyped, None);
        evaluation.add_run(c, program, limits, Recording { trace: true, ..Recording::default() });
        evaluation.trace
    }

    fn add_run<C: Calculus>(&mut self, c: &C, program: &C::Term, limits: Limits, recording: Recording) {
        let mut trace = |e: &C::Term| {
            if recording.trace {
                let forks = c.forks(e, &c.successors(e));
                let mut steps = if forks { c.rivals(e) } else { c.explained_successors(e) };
                steps.truncate(1 + usize::from(forks));
                let line = TraceLine::new(e, &steps.iter().map(|step| &step.1).collect::<Vec<_>>());
                self.trace
                    .push(TraceLine { step_label: steps.first().and_then(|it| c.label(e, &it.0)), ..line });
            }
        };
        let Run { last, steps, outcome, .. } = run(c, program, limits, |e, successors, steps| {
            if steps > 0 && steps % STRETCH == 0 && steps / STRETCH < MOST_STRETCHES {
                c.start_a_stretch();
            }
            if !recording.is_lax && c.forks(e, successors) {
                return Break(());
            }
            trace(e);
            Continue(())
        });
        run::outgrown(c, &last, limits).is_none().then(|| trace(&last));
        self.outcome = match outcome {
            // The fuel may end at just the term that takes no step anyway.
            Some(Outcome::Fuel(Limit::Steps)) if c.successors(&last).is_empty() => c.halt(&last).into(),
            _ => outcome.unwrap_or(Outcome::Ambiguous),
        };
        if recording.is_lax && self.outcome == Outcome::Stuck {
            self.outcome = Outcome::Value;
        }
        self.reason = match self.outcome {
            Outcome::Fuel(Limit::Steps) => Some(format!("no value within {steps} steps")),
            Outcome::Fuel(limit) => Some(format!("the term outgrew {}", limit.described(limits))),
            Outcome::Stuck => Some(format!("no rule steps `{}`", clipped(stuck_subterm(c, &last), 300))),
            Outcome::Ambiguous => Some(describe_fork(c, &last)),
            _ => None,
        };
        self.steps = Some(steps);
        self.result = matches!(self.outcome, Outcome::Value | Outcome::Error).then(|| last.to_string());
    }
}

fn describe_fork<C: Calculus>(c: &C, e: &C::Term) -> String {
    let by = |(next, reason): &(C::Term, Reason)| {
        format!("`{}` ({})", clipped(next, 300), rules_of(c, e, next, reason))
    };
    let forks: Vec<String> = c.rivals(e).iter().take(4).map(by).collect();
    format!("`{}` steps to {}", clipped(e, 300), forks.join(" and to "))
}
