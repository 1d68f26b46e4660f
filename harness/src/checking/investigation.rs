//! A failure of another program is blamed on a term only if it repeats. The program may be tired, busy or random.

use generators::shrink::{self, Effort, Trial};

use super::checker::Checker;
use super::witness::SLOW_BUDGET;
use super::{Cause, Shrinking, Subject, Witness};
use crate::meter::Ticker;
use crate::peer::{Forms, Origin, Peer};
use crate::properties::differential::FailedRequest;
use crate::properties::statements::HANG;
use crate::properties::{Detail, Explanation, Property};
use crate::stop;

pub(super) struct Investigation<'a, 'c, S: Subject> {
    pub checker: &'a Checker<'c, S>,
    pub peer: &'a Peer,
    /// As it was hit.
    pub cause: &'a Cause,
}

impl<S: Subject> Investigation<'_, '_, S> {
    pub fn conclude(&self, hit: &Witness, avoiding: Option<&[Forms]>) -> Witness {
        let requests = self.peer.requests_before(&hit.term);
        // What confirms a hang is the whole timeout.
        let mut hanging = self.peer.expect_hangs(Vec::new());
        let witness = match (self.confirmed(&hit.term), avoiding) {
            (None, _) if stop::is_due() => hit.clone(),
            (None, _) => {
                let origin = format!("{}: not repeatable", hit.cause.origin);
                let cause = Cause { origin, needs: Vec::new(), ..hit.cause.clone() };
                let mut witness =
                    Witness { cause, shrinking: Shrinking::NotRepeatable, requests, ..hit.clone() };
                witness.explanation.facts.retain(|(label, _)| label != Explanation::HINT);
                witness
            }
            (Some(confirmed), None) => confirmed,
            (Some(confirmed), Some(avoiding)) => self.shrunk(confirmed, avoiding),
        };
        if self.is_hang() && witness.shrinking == Shrinking::Minimal {
            hanging.push(Forms::from_phrases(&witness.cause.needs));
        }
        self.peer.expect_hangs(hanging);
        witness
    }

    fn is_hang(&self) -> bool {
        Property::named(&self.cause.property) == HANG
    }

    /// Where the term fails with the cause of the hit, by the reply that is remembered if there is one.
    fn failure(&self, e: &S::Case) -> Option<Box<FailedRequest>> {
        let property = Property::named(&self.cause.property);
        let failure = self.checker.failure(&self.checker.subject, e, property, Detail::Cause)?;
        failure.request.filter(|_| Origin(&failure.cause).is_within(&self.cause.origin))
    }

    fn fails_again(&self, e: &S::Case) -> bool {
        self.peer.forget(&e.to_string());
        self.failure(e).is_some()
    }

    /// Whether a failure repeats. A request that the process survives is cheap, and is sent twice.
    fn repeats(&self, e: &S::Case) -> bool {
        self.fails_again(e) && (self.peer.starts_anew() || self.fails_again(e))
    }

    /// The explanation of a term that fails in a new process too.
    fn confirmed(&self, text: &str) -> Option<Witness> {
        self.peer.restart();
        let repeats =
            self.checker.scratch(|| self.checker.subject.parse(text).is_ok_and(|e| self.repeats(&e)));
        repeats.then(|| self.checker.explained(text, self.cause))?
    }

    fn shrunk(&self, confirmed: Witness, avoiding: &[Forms]) -> Witness {
        // Shrinking a hang meets hundreds more, so those are first judged by the program's usual pace.
        let in_haste = self.is_hang().then(|| self.shrink(&confirmed, avoiding, vec![Forms::default()]));
        in_haste
            .flatten()
            .or_else(|| self.shrink(&confirmed, avoiding, Vec::new()))
            .unwrap_or(Witness { shrinking: Shrinking::OutOfBudget, ..confirmed })
    }

    /// `None` if what it comes to does not fail in a new process.
    fn shrink(&self, original: &Witness, avoiding: &[Forms], hanging: Vec<Forms>) -> Option<Witness> {
        let (mut ticker, mut tried, mut smallest) = (Ticker::start(), 0, original.clone());
        let mut trial = |e: &S::Case| {
            if stop::is_due() || self.peer.lost().is_some() {
                return Trial::Interrupt;
            }
            if self.checker.has_type(e) != original.ty.is_some() {
                return Trial::IllTyped;
            }
            tried += 1;
            ticker.tick(|| format!("shrinking: size {} after {tried} candidates", smallest.size));
            let is_new = |request: &FailedRequest| !avoiding.iter().any(|forms| request.has.includes(forms));
            if !self.failure(e).is_some_and(|request| is_new(&request)) || !self.repeats(e) {
                return Trial::Passes;
            }
            // Explained now, for after a signal the program can be asked no more.
            if let Some(witness) = self.checker.explained(&e.to_string(), self.cause) {
                smallest = witness;
            }
            Trial::Fails
        };
        self.peer.expect_hangs(hanging);
        let shrunk = shrink::minimize(
            self.checker,
            &original.term,
            Effort { budget: SLOW_BUDGET, pairs: false },
            &mut trial,
        );
        self.peer.expect_hangs(Vec::new());
        let shrinking = shrunk.end.into();
        let needs_no_check = shrinking == Shrinking::Interrupted || smallest.term == original.term;
        match if needs_no_check { Some(smallest.clone()) } else { self.confirmed(&smallest.term) } {
            Some(witness) => Some(Witness { shrinking, ..witness }),
            None => stop::is_due().then_some(Witness { shrinking: Shrinking::Interrupted, ..smallest }),
        }
    }
}
