//! The step at which another program goes wrong. It is asked about the terms of our run, and about their parts.

use calculi::{Calculus, HasJudge, Reason};

use super::{Comparison, Reading, TermOf, renew};
use crate::evaluation::{self, Limits, Outcome, innermost, stop_at_fork};
use crate::peer::{Forms, Peer};

/// How often the search moves on to a part of a term.
const DEEPEST: usize = 24;

pub(super) struct Blame<'a, T> {
    pub peer: &'a Peer,
    pub comparison: &'a T,
    pub limits: Limits,
}

/// A step that goes wrong.
pub(super) struct Step {
    pub redex: String,
    /// Its last rule, and that of its premise if it only hands that on.
    pub blamed: String,
    pub rules: Forms,
}

/// The last rule on the way up from a step through its first premises.
fn deepest_rule(reason: &Reason) -> &str {
    reason.premises.first().map_or(&reason.rule, deepest_rule)
}

impl<T: Comparison> Blame<'_, T> {
    /// The terms of our run, if it ends in a value.
    fn run(&self, e: &TermOf<T>) -> Option<Vec<TermOf<T>>> {
        let mut terms = vec![e.clone()];
        let run = evaluation::run(self.comparison.calculus(), e, self.limits, |_, next, _| {
            terms.push(next[0].term.clone());
            stop_at_fork(next)
        });
        matches!(run.outcome, Some(Outcome::Value | Outcome::Error)).then_some(terms)
    }

    /// `None` if the term cannot be sent, or gets no result.
    fn reading(&self, e: &TermOf<T>) -> Option<Reading> {
        let (comparison, c) = (self.comparison, self.comparison.calculus());
        renew(c);
        let (ty, ours) = (c.type_of(e).filter(|_| comparison.may_send(e))?, self.run(e)?.pop()?);
        let theirs = (!c.is_out_of_work()).then(|| self.peer.ask(&comparison.request(e)))?.ok()?.result?;
        Some(comparison.read_result(&ours, &ty, theirs.as_deref().map_err(String::as_str)))
    }

    fn is_wrong(&self, e: &TermOf<T>) -> bool {
        matches!(self.reading(e), Some(Reading::Differs(..)))
    }

    /// A term with a wrong result, none of whose successors and parts has one. `None` if that is a value.
    fn last_wrong(&self, e: &TermOf<T>) -> Option<TermOf<T>> {
        let (c, mut e) = (self.comparison.calculus(), e.clone());
        for _ in 0..DEEPEST {
            renew(c);
            let run = self.run(&e)?;
            let at = (1..run.len()).rfind(|&at| self.is_wrong(&run[at])).unwrap_or(0);
            e = run.get(at + 1).and(Some(run[at].clone()))?;
            match c.blame_candidates(&e).into_iter().find(|inner| self.is_wrong(inner)) {
                Some(inner) => e = inner,
                None => break,
            }
        }
        Some(e)
    }

    fn step(&self, e: &TermOf<T>) -> Option<Step> {
        let (c, e) = (self.comparison.calculus(), self.last_wrong(e)?);
        let reason = |e: &TermOf<T>| c.explained_successors(e).into_iter().next().map(|step| step.1);
        renew(c);
        let whole = reason(&e)?;
        // The part that takes the step may give a function, which is wrong only when it is called.
        let may_be_wrong = |inner: &TermOf<T>| {
            reason(inner).is_some_and(|own| deepest_rule(&own) == deepest_rule(&whole))
                && !self.reading(inner).is_some_and(|it| matches!(it, Reading::Conclusive | Reading::Same))
        };
        let redex = innermost(c, &e, may_be_wrong);
        let reason = reason(&redex)?;
        let (blamed, rules) =
            (evaluation::rules_to_blame(c, &redex, &reason), Forms::of_rules(reason.rules()));
        Some(Step { redex: redex.to_string(), blamed, rules })
    }

    /// For a term with a wrong result: the step to blame, unless the value itself is wrong.
    pub fn of(&self, e: &TermOf<T>) -> Option<Step> {
        let step = self.step(e);
        renew(self.comparison.calculus());
        step
    }
}
