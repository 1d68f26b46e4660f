//! What a failure is due to, which groups it with others and decides whether it is known.

use serde::{Deserialize, Serialize};

use super::checker::Checker;
use super::{Setup, Subject};
use crate::peer::{Forms, Origin};
use crate::properties::differential::FailedRequest;
use crate::properties::{Detail, Failure};
use crate::switches::Switch;

/// What groups failures.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cause {
    pub property: String,
    /// Most often the rules of the innermost step that fails.
    pub origin: String,
    /// Where several switches are on, those that the failure cannot do without. In `diff`, the forms of its term.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<String>,
    /// Whether switches are on, and the term fails without them too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub despite_switches: bool,
}

impl Cause {
    pub(super) fn new(failure: &Failure, needs: Vec<String>) -> Cause {
        Cause {
            property: failure.name.clone(),
            origin: failure.cause.clone(),
            needs,
            despite_switches: false,
        }
    }

    /// The cause of the finding that a failure of another program becomes, if it needs these forms.
    pub fn of_request(self, request: &FailedRequest, needs: &Forms) -> Cause {
        Cause { origin: request.origin.clone(), needs: needs.to_phrases(), ..self }
    }

    /// In `diff`: whether a failure with the other cause could be this one's bug in a larger term.
    pub fn explains(&self, other: &Cause) -> bool {
        self.is_like(other) && Forms::from_phrases(&other.needs).includes(&self.forms())
    }

    /// In `diff`: whether only its forms tell a failure with the other cause from this one.
    pub fn is_like(&self, other: &Cause) -> bool {
        let are_steps = [self, other].iter().all(|cause| Origin(&cause.origin).culprit().is_some());
        self.property == other.property && (are_steps || Origin(&self.origin).is_within(&other.origin))
    }

    /// In `diff`: what a failure must have to be this one's bug.
    pub fn forms(&self) -> Forms {
        Origin(&self.origin).culprit().unwrap_or_else(|| Forms::from_phrases(&self.needs))
    }

    /// The switches of this setup that the failure is due to, in alphabetical order.
    pub fn switches(&self, setup: &Setup) -> Vec<String> {
        let mut switches = match self.needs.is_empty() && !self.despite_switches {
            true => Switch::names(&setup.switches),
            false => self.needs.clone(),
        };
        switches.sort();
        switches
    }

    /// Whether both are due to the same switches.
    pub(super) fn has_switches_of(&self, other: &Cause) -> bool {
        (&self.needs, self.despite_switches) == (&other.needs, other.despite_switches)
    }
}

impl<S: Subject> Checker<'_, S> {
    /// Under several switches, one cause for each that is enough alone, or else for a least set of them.
    pub(super) fn causes(&self, e: &S::Case, failure: &Failure) -> Vec<Cause> {
        let switches = &self.setup.switches;
        let needing = |positions: &[usize]| {
            Cause::new(failure, positions.iter().map(|&at| switches[at].name.clone()).collect())
        };
        let fails_with = |positions: &[usize]| {
            self.failure(&self.with_switches(positions), e, failure.property, Detail::Verdict).is_some()
        };
        if !switches.is_empty() && self.setup.peer.is_none() && fails_with(&[]) {
            return vec![Cause { despite_switches: true, ..needing(&[]) }];
        }
        if switches.len() < 2 || self.setup.peer.is_some() {
            return vec![needing(&[])];
        }
        let mut needed = Vec::from_iter(0..switches.len());
        let alone: Vec<Cause> =
            needed.iter().filter(|&&at| fails_with(&[at])).map(|&at| needing(&[at])).collect();
        if !alone.is_empty() {
            return alone;
        }
        for position in 0..switches.len() {
            let fewer: Vec<usize> = needed.iter().copied().filter(|&other| other != position).collect();
            if fails_with(&fewer) {
                needed = fewer;
            }
        }
        vec![needing(&needed)]
    }
}
