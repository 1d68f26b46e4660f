//! The verdicts on one case: for each property pass, fail, or inconclusive with a reason.

use serde::{Deserialize, Serialize};

use super::Property;
use crate::evaluation::{Limits, Outcome};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PropertySet(u64);

impl PropertySet {
    #[inline]
    pub fn has(self, property: Property) -> bool {
        self.0 >> property as u32 & 1 == 1
    }

    #[inline]
    fn set(&mut self, property: Property, member: bool) {
        self.0 = self.0 & !(1 << property as u32) | u64::from(member) << property as u32;
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Property> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Property::ALL[rest.trailing_zeros() as usize])
    }
}

impl FromIterator<Property> for PropertySet {
    fn from_iter<I: IntoIterator<Item = Property>>(properties: I) -> Self {
        PropertySet(properties.into_iter().fold(0, |set, property| set | 1 << property as u32))
    }
}

/// How much to work out about a failure.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    Verdict,
    Cause,
    Explanation,
}

/// A failure, for a reader.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    /// What went wrong, in a line.
    pub reason: String,
    /// Labelled facts: what was expected, and what came.
    pub facts: Vec<(String, String)>,
    /// How many steps of the term's run lead to it, if it is about the run.
    #[serde(skip)]
    pub steps: Option<u32>,
}

impl Explanation {
    pub fn new(reason: impl Into<String>) -> Self {
        Explanation { reason: reason.into(), ..Explanation::default() }
    }

    pub fn with(mut self, label: &str, fact: impl std::fmt::Display) -> Self {
        self.facts.push((label.to_owned(), calculi::text::clipped(fact, 2_000)));
        self
    }

    pub fn after(self, steps: u32) -> Self {
        Explanation { steps: Some(steps), ..self }
    }
}

pub struct Failure {
    pub property: Property,
    /// What failures of one origin have in common, such as the rules of the failing step.
    pub cause: String,
    pub explanation: Explanation,
}

pub struct Verdicts {
    pub limits: Limits,
    /// Whether to check the lemmas, and to try more derivations.
    pub thorough: bool,
    detail: Detail,
    /// The wanted properties that have not failed.
    open: PropertySet,
    pub passed: PropertySet,
    pub inconclusive: Vec<(Property, &'static str)>,
    pub failures: Vec<Failure>,
    pub steps: u32,
    pub outcome: Option<Outcome>,
}

impl Verdicts {
    pub fn new(wanted: PropertySet, limits: Limits, thorough: bool, detail: Detail) -> Self {
        let (passed, inconclusive, failures) = Default::default();
        Verdicts {
            limits,
            thorough,
            detail,
            open: wanted,
            passed,
            inconclusive,
            failures,
            steps: 0,
            outcome: None,
        }
    }

    #[inline]
    pub fn wants(&self, property: Property) -> bool {
        self.open.has(property)
    }

    /// Whether a failure would go into a report.
    pub fn explains(&self) -> bool {
        self.detail == Detail::Explanation
    }

    pub fn wants_lemmas(&self) -> bool {
        self.thorough && self.limits.steps > 0 && self.open.0 >> Property::ToplikeIsTop as u32 != 0
    }

    /// The property's premises were met, and it held.
    #[inline]
    pub fn pass(&mut self, property: Property) {
        if self.wants(property) {
            self.passed.set(property, true);
        }
    }

    pub fn unsure(&mut self, property: Property, why: &'static str) {
        if self.wants(property) {
            self.settle(property);
            self.inconclusive.push((property, why));
        }
    }

    #[cold]
    pub fn fail(
        &mut self,
        property: Property,
        cause: impl FnOnce() -> String,
        explain: impl FnOnce() -> Explanation,
    ) {
        if self.wants(property) || property <= Property::Generator {
            self.settle(property);
            let cause = if self.detail >= Detail::Cause { cause() } else { String::new() };
            let explanation =
                if self.detail >= Detail::Explanation { explain() } else { Explanation::default() };
            self.failures.push(Failure { property, cause, explanation });
        }
    }

    /// One instance of a property that has only one way to fail. `holds` runs only if it is still wanted.
    #[inline]
    pub fn expect(
        &mut self,
        property: Property,
        holds: impl FnOnce() -> bool,
        reason: impl FnOnce() -> String,
    ) {
        if self.wants(property) {
            match holds() {
                true => self.pass(property),
                false => self.fail(property, String::new, || Explanation::new(reason())),
            }
        }
    }

    /// Makes every verdict inconclusive: the judgments' answers cannot be trusted.
    pub fn void(&mut self, why: &'static str) {
        let failed = std::mem::take(&mut self.failures).into_iter().map(|failure| failure.property);
        let unfinished =
            self.open.iter().filter(|&property| !property.is_lemma() || self.passed.has(property));
        self.inconclusive.extend(failed.chain(unfinished).map(|property| (property, why)));
        (self.open, self.passed) = Default::default();
    }

    fn settle(&mut self, property: Property) {
        self.open.set(property, false);
        self.passed.set(property, false);
    }

    pub fn failure(self, property: Property) -> Option<Failure> {
        self.failures.into_iter().find(|failure| failure.property == property)
    }
}
