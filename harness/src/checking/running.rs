//! Running one case for its result.

use super::checker::Checker;
use super::guard::guarded;
use super::seam::Subject;
use crate::evaluation::{Evaluation, Limits, Outcome, Recording, TraceLine};

impl<S: Subject> Checker<'_, S> {
    /// The run that an instance of a theorem speaks of, if it speaks of one.
    pub(super) fn trace_in(&self, case: &S::Case) -> Vec<TraceLine> {
        let trace = |program| Evaluation::trace_of(self.subject.calculus(), &program, self.setup.limits());
        guarded(|| self.subject.program_in(case).map(trace)).ok().flatten().unwrap_or_default()
    }

    pub(super) fn why_no_case(&self, case: &S::Case) -> String {
        let run = self.evaluated(case, self.setup.limits(), Recording::default());
        match (S::term_of(case), self.subject.why_unmet(case), run.reason.filter(|_| run.ty.is_none())) {
            (_, Some(why), _) => format!("the premises do not hold: {why}"),
            (None, ..) => "it is not a term".to_owned(),
            (_, _, Some(why)) => format!("the term is ill-typed: {why}"),
            _ => "the term uses what --omit leaves out".to_owned(),
        }
    }

    /// Evaluates a case. One that panics is stuck, for that reason.
    pub(super) fn evaluated(&self, case: &S::Case, limits: Limits, recording: Recording) -> Evaluation {
        let not_run = |outcome, reason| Evaluation::without_run(case.to_string(), outcome, Some(reason));
        let evaluate = |e| {
            let run = Evaluation::of(self.subject.calculus(), e, limits, recording, || {
                self.subject.why_undecided()
            });
            let is_rejected = run.outcome == Outcome::IllTyped;
            Evaluation {
                nearest: is_rejected.then(|| self.subject.nearest_derivation(case)).flatten(),
                ..run
            }
        };
        match S::term_of(case) {
            Some(e) => {
                guarded(|| evaluate(e)).unwrap_or_else(|panic| not_run(Outcome::Stuck, panic.reason()))
            }
            None => not_run(Outcome::IllTyped, "it is an instance of a theorem, and not a term".to_owned()),
        }
    }
}
