//! One case of `diff`: its requests, and the verdict on each reply.

use calculi::{Calculus, HasJudge};

use super::blame::{Blame, Step};
use super::{Comparison, FailedRequest, Reading, TermOf, TypeOf, renew, unreadable};
use crate::console::printable;
use crate::evaluation::{self, Outcome, Run, stop_at_fork};
use crate::peer::{ErrorText, NoReply, Origin, Peer, Reply, Trouble};
use crate::properties::statements::*;
use crate::properties::{Explanation, Property, Verdicts};

/// Compares the two sides on one term, and in a thorough check on its observers. `false` if the term is not sent.
pub fn check<T: Comparison>(
    peer: &Peer,
    comparison: &T,
    e: &TermOf<T>,
    ty: Option<&TypeOf<T>>,
    v: &mut Verdicts,
) -> bool {
    let is_case = comparison.may_send(e) && (ty.is_some() || !peer.against.accepts_more);
    if is_case {
        Exchange { peer, comparison, v }.case(e, ty);
    }
    is_case
}

struct Exchange<'a, 'v, T> {
    peer: &'a Peer,
    comparison: &'a T,
    v: &'a mut Verdicts<'v>,
}

/// A failure, before it is worded.
struct Complaint<'a> {
    property: Property,
    origin: &'a str,
    detail: &'a str,
    reason: String,
    error: Option<&'a ErrorText>,
}

impl<'a> Complaint<'a> {
    fn new(property: Property, origin: &'a str, reason: String) -> Self {
        Complaint { property, origin, detail: "", reason, error: None }
    }
}

/// Each step gives `None` when the case has failed, or can go no further.
impl<T: Comparison> Exchange<'_, '_, T> {
    fn run(&mut self, e: &TermOf<T>) -> Run<TermOf<T>> {
        let run =
            evaluation::run(self.comparison.calculus(), e, self.v.limits, |_, next, _| stop_at_fork(next));
        self.v.is_cut_short |= run.is_cut_short;
        run
    }

    fn case(&mut self, e: &TermOf<T>, ty: Option<&TypeOf<T>>) -> Option<()> {
        let Some(ty) = ty else { return self.ill_typed(e) };
        let run = self.run(e);
        (self.v.outcome, self.v.steps) = (run.outcome.or(Some(Outcome::Ambiguous)), run.steps);
        if matches!(run.outcome, Some(Outcome::Fuel(_))) {
            // An interpreter without fuel would hang on it, and be right to.
            return self.compare_nothing("the term does not end, so it was not sent");
        }
        let reading = self.well_typed(e, ty, &run)?;
        let may_observe = self.v.thorough && self.v.wants(BEHAVIOUR) && !self.peer.against.exact;
        let is_observed = may_observe
            && !matches!(reading, Reading::Conclusive)
            && !self.comparison.calculus().is_out_of_work()
            && self.observe(e, ty)?;
        if matches!(reading, Reading::NotRead) && !is_observed {
            self.v.unsure(BEHAVIOUR, "neither its result nor that of an observer could be compared");
        }
        Some(())
    }

    /// Gives whether the result of any observer was compared.
    fn observe(&mut self, e: &TermOf<T>, ty: &TypeOf<T>) -> Option<bool> {
        let (comparison, c, mut is_compared) = (self.comparison, self.comparison.calculus(), false);
        for observer in comparison.observers(e, ty).iter().filter(|it| comparison.may_send(it)) {
            let (ty, run) = (c.type_of(observer), self.run(observer));
            match (ty, run.outcome) {
                _ if c.is_out_of_work() => renew(c),
                (Some(ty), Some(Outcome::Value)) => {
                    is_compared |= !matches!(self.well_typed(observer, &ty, &run)?, Reading::NotRead);
                }
                _ => {}
            }
        }
        Some(is_compared)
    }

    fn ill_typed(&mut self, e: &TermOf<T>) -> Option<()> {
        self.v.outcome = Some(Outcome::IllTyped);
        let reply = self.ask(e)?;
        if !reply.is_accepted {
            self.v.pass(ACCEPTANCE);
            return Some(());
        }
        let does =
            reply.ty.map_or("accepts".to_owned(), |ty| format!("gives the type {} to", printable(&ty, 200)));
        let why = self.comparison.calculus().typing_derivation(e).err().unwrap_or_default();
        let reason = format!("the other program {does} an ill-typed term: {why}");
        self.fail(e, Complaint::new(ACCEPTANCE, "an ill-typed term is accepted", reason))
    }

    fn well_typed(&mut self, e: &TermOf<T>, ty: &TypeOf<T>, ours: &Run<TermOf<T>>) -> Option<Reading> {
        let reply = self.ask(e)?;
        let error = reply.error.as_ref();
        if !reply.is_accepted {
            let reason = format!("the other program rejects `{e}`, which has type {ty}");
            return self.fail(
                e,
                Complaint { error, ..Complaint::new(ACCEPTANCE, "a well-typed term is rejected", reason) },
            );
        }
        self.v.pass(ACCEPTANCE);
        if let Some(theirs) = &reply.ty {
            match self.comparison.is_same_type(ty, theirs) {
                Ok(Some(true)) => self.v.pass(SAME_TYPE),
                Ok(None) => self.v.unsure(SAME_TYPE, "a search left open whether the types are equivalent"),
                Ok(Some(false)) => {
                    let reason =
                        format!("the other program gives the type {}, not {ty}", printable(theirs, 2_000));
                    return self.fail(e, Complaint::new(SAME_TYPE, "another type", reason));
                }
                Err(error) => return self.fail_to_read(e, unreadable(theirs, &error)),
            }
        }
        if ours.outcome == Some(Outcome::Error) && reply.result.is_none() && error.is_some() {
            [EVALUATION, BEHAVIOUR].into_iter().for_each(|property| self.v.pass(property));
            return None;
        }
        if !matches!(ours.outcome, Some(Outcome::Value | Outcome::Error)) {
            [EVALUATION, BEHAVIOUR]
                .into_iter()
                .for_each(|it| self.v.unsure(it, "our own run has no single result"));
            return None;
        }
        self.result(e, (&ours.last, ty), &reply)
    }

    fn result(
        &mut self,
        e: &TermOf<T>,
        (ours, ty): (&TermOf<T>, &TypeOf<T>),
        reply: &Reply,
    ) -> Option<Reading> {
        let theirs = match (&reply.result, &reply.error, &reply.unknown_key) {
            (Some(result), ..) => result.as_deref().map_err(String::as_str),
            (None, Some(error), _) => {
                let reason =
                    format!("the other program accepts `{e}`, which gives `{ours}`, but cannot evaluate it");
                return self.fail(
                    e,
                    Complaint {
                        error: Some(error),
                        ..Complaint::new(EVALUATION, "evaluation fails", reason)
                    },
                );
            }
            (None, None, key) => {
                let why = key
                    .as_ref()
                    .map(|key| format!("the reply has no \"result\", but the unknown key \"{key}\""));
                let why = why.unwrap_or_else(|| "the other program gave up".to_owned());
                [EVALUATION, BEHAVIOUR].into_iter().for_each(|property| self.v.unsure(property, why.clone()));
                return None;
            }
        };
        self.v.pass(EVALUATION);
        match self.comparison.read_result(ours, ty, theirs) {
            same @ (Reading::Same | Reading::Conclusive) => {
                self.v.pass(BEHAVIOUR);
                Some(same)
            }
            Reading::NotRead => Some(Reading::NotRead),
            Reading::Unreadable(why) => self.fail_to_read(e, why),
            Reading::Differs(how, detail) => {
                let theirs = printable(theirs.unwrap_or_default(), 2_000);
                let reason = format!("for `{e}` the other program gives `{theirs}`, not `{ours}`");
                self.fail(e, Complaint { detail: &detail, ..Complaint::new(BEHAVIOUR, how, reason) })
            }
        }
    }

    fn ask(&mut self, e: &TermOf<T>) -> Option<Reply> {
        let no_reply = match self.peer.ask(&self.comparison.request(e)) {
            Ok(reply) => {
                [CRASH, HANG, PROTOCOL].into_iter().for_each(|property| self.v.pass(property));
                if reply.is_undecided {
                    return self.compare_nothing("the other program could not decide the typing");
                }
                return Some(reply);
            }
            Err(Trouble::Lost | Trouble::NoReply(NoReply::Interrupted)) => {
                self.v.is_cut_short = true;
                return None;
            }
            Err(Trouble::Malformed(flaw, line)) => {
                let origin = format!("a malformed reply: {flaw}");
                return self.fail(e, Complaint::new(PROTOCOL, &origin, format!("{flaw}: {line}")));
            }
            Err(Trouble::NoReply(no_reply)) => no_reply,
        };
        let (property, origin, error) = match &no_reply {
            NoReply::Ended { how, error } => (CRASH, format!("the program ended: {how}"), Some(error)),
            NoReply::Oversized => (PROTOCOL, "an oversized reply".to_owned(), None),
            _ => (HANG, "no reply in time".to_owned(), None),
        };
        self.fail(
            e,
            Complaint { error, ..Complaint::new(property, &origin, format!("the other program {no_reply}")) },
        )
    }

    fn compare_nothing<Never>(&mut self, why: &'static str) -> Option<Never> {
        [ACCEPTANCE, SAME_TYPE, EVALUATION, BEHAVIOUR].into_iter().for_each(|it| self.v.unsure(it, why));
        None
    }

    fn fail_to_read<Never>(&mut self, e: &TermOf<T>, why: String) -> Option<Never> {
        self.fail(e, Complaint::new(PROTOCOL, "an unreadable type or result", why))
    }

    fn fail<Never>(&mut self, e: &TermOf<T>, complaint: Complaint) -> Option<Never> {
        let Complaint { property, origin, detail, reason, error } = complaint;
        let (comparison, limits, term) = (self.comparison, self.v.limits, e.to_string());
        let error = error.cloned().unwrap_or_default();
        let is_blamed = property == BEHAVIOUR && self.v.wants(property) && self.v.wants_causes();
        let step = is_blamed.then(|| Blame { peer: self.peer, comparison, limits }.of(e)).flatten();
        let origin = match &step {
            Some(step) => Origin::at_step(origin, &step.blamed),
            None => error.origin_after(origin, &term),
        };
        let cause =
            if detail.is_empty() || step.is_some() { origin.clone() } else { format!("{origin}: {detail}") };
        let explain = || {
            let explanation = Explanation::new(error.after(&reason));
            let explanation = step.iter().fold(explanation, |so_far, Step { redex, blamed, .. }| {
                so_far.with("goes wrong", format_args!("at {redex}    by {blamed}"))
            });
            let labels = std::iter::once("its error").chain(std::iter::repeat(""));
            let explanation =
                labels.zip(&error.lines).fold(explanation, |so_far, (label, line)| so_far.with(label, line));
            // A wrong answer on a plain form is a bug, but no answer may mean that the form is not there.
            match comparison
                .lacks(e)
                .filter(|form| form.is_edge() || ![SAME_TYPE, BEHAVIOUR].contains(&property))
            {
                Some(form) => explanation.with(
                    Explanation::HINT,
                    format_args!("if it is not meant to handle these, pass --omit {}", form.name()),
                ),
                None => explanation,
            }
        };
        let request = || {
            let mut has = comparison.forms(e);
            if comparison.calculus().type_of(e).is_some() {
                evaluation::run(comparison.calculus(), e, limits, |_, next, _| {
                    has.absorb(comparison.forms(&next[0].term));
                    stop_at_fork(next)
                });
            }
            step.iter().for_each(|step| has.absorb(step.rules.clone()));
            let needs = step.as_ref().map_or_else(|| comparison.needs(e), |step| step.rules.clone());
            FailedRequest { term, origin, needs, has }
        };
        self.v.fail_at_request(property, cause, explain, request);
        None
    }
}
