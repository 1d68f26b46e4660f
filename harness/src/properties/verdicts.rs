//! The verdicts on one case: for each property pass, fail, or inconclusive with a reason.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::differential::FailedRequest;
use super::{Kind, Property, PropertyTable, Statement};
use crate::evaluation::{Limits, Outcome, Undecided};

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
    /// The label of a fact that is only advice.
    pub const HINT: &str = "hint";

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
    /// The name of that property.
    pub name: String,
    /// What failures of one origin have in common, such as the rules of the failing step.
    pub cause: String,
    pub explanation: Explanation,
    /// In `diff`, if causes are wanted.
    pub request: Option<Box<FailedRequest>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// No instance has met its premises yet.
    Unchecked,
    Passed,
    /// It failed or is inconclusive, so it is checked no further.
    Closed,
}

pub struct Verdicts<'a> {
    pub limits: Limits,
    /// Whether to check the lemmas, to try more derivations, and in `diff` to send observers.
    pub thorough: bool,
    detail: Detail,
    table: &'a PropertyTable,
    /// By position in the table.
    standings: Vec<Standing>,
    pub inconclusive: Vec<(Property, Cow<'static, str>)>,
    pub failures: Vec<Failure>,
    /// For each question that took a bounded search, its property and whether the search came to an end.
    pub searches: Vec<(Property, bool)>,
    pub steps: u32,
    pub outcome: Option<Outcome>,
    /// Whether work had to stop in the middle of the case, which then does not count.
    pub is_cut_short: bool,
    /// Whether the case is an instance of a theorem, and not a term to run.
    pub is_instance: bool,
}

impl<'a> Verdicts<'a> {
    pub fn new(table: &'a PropertyTable, limits: Limits, thorough: bool, detail: Detail) -> Self {
        Verdicts {
            limits,
            thorough,
            detail,
            table,
            standings: vec![Standing::Unchecked; table.statements().len()],
            inconclusive: Vec::new(),
            failures: Vec::new(),
            searches: Vec::new(),
            steps: 0,
            outcome: None,
            is_cut_short: false,
            is_instance: false,
        }
    }

    /// The position of a property that is in the table and not closed.
    #[inline(always)]
    fn open_position(&self, property: Property) -> Option<usize> {
        self.table.position(property).filter(|&position| self.standings[position] != Standing::Closed)
    }

    #[inline(always)]
    pub fn wants(&self, property: Property) -> bool {
        self.open_position(property).is_some()
    }

    /// The positions of the properties that met their premises and held.
    pub fn passed(&self) -> impl Iterator<Item = usize> {
        (0..self.standings.len()).filter(|&position| self.standings[position] == Standing::Passed)
    }

    /// Fresh verdicts that want only this property, and no details.
    pub fn for_only(&self, property: Property) -> Verdicts<'a> {
        let mut verdicts = Verdicts::new(self.table, self.limits, self.thorough, Detail::Verdict);
        verdicts.standings.fill(Standing::Closed);
        self.table.position(property).into_iter().for_each(|at| verdicts.standings[at] = Standing::Unchecked);
        verdicts
    }

    /// Stops wanting the claims that this kind of case says nothing about.
    pub fn leave_out(&mut self, is_left_out: impl Fn(&Statement) -> bool) {
        for (statement, standing) in self.table.statements().iter().zip(&mut self.standings) {
            if statement.kind != Kind::Accident && is_left_out(statement) {
                *standing = Standing::Closed;
            }
        }
    }

    pub fn wants_causes(&self) -> bool {
        self.detail >= Detail::Cause
    }

    pub fn wants_lemmas(&self) -> bool {
        self.thorough && self.limits.steps > 0 && self.table.has_lemmas()
    }

    /// The property's premises were met, and it held.
    #[inline(always)]
    pub fn pass(&mut self, property: Property) {
        if let Some(position) = self.open_position(property) {
            self.standings[position] = Standing::Passed;
        }
    }

    pub fn unsure(&mut self, property: Property, why: impl Into<Cow<'static, str>>) {
        if self.wants(property) {
            self.close(property);
            self.inconclusive.push((property, why.into()));
        }
    }

    /// Whether a search for this property ended with neither a yes nor a no.
    pub fn is_unconfirmed(&self, property: Property) -> bool {
        self.searches.contains(&(property, false))
    }

    #[cold]
    pub fn fail(
        &mut self,
        property: Property,
        cause: impl FnOnce() -> String,
        explain: impl FnOnce() -> Explanation,
    ) {
        if let Some(position) = self.open_position(property) {
            self.standings[position] = Standing::Closed;
            let name = self.table.statements()[position].name.clone();
            let cause = if self.wants_causes() { cause() } else { String::new() };
            let explanation =
                if self.detail >= Detail::Explanation { explain() } else { Explanation::default() };
            self.failures.push(Failure { property, name, cause, explanation, request: None });
        }
    }

    /// A failure of `diff`.
    pub fn fail_at_request(
        &mut self,
        property: Property,
        cause: String,
        explain: impl FnOnce() -> Explanation,
        request: impl FnOnce() -> FailedRequest,
    ) {
        let (at, wants_causes) = (self.failures.len(), self.wants_causes());
        self.fail(property, || cause, explain);
        if let Some(failure) = self.failures.get_mut(at).filter(|_| wants_causes) {
            failure.request = Some(request().into());
        }
    }

    /// One instance of a lemma, whose origin is worked out afterwards. `holds` runs only if it is still wanted.
    #[inline(always)]
    pub fn expect(
        &mut self,
        property: Property,
        holds: impl FnOnce() -> bool,
        reason: impl FnOnce() -> String,
    ) {
        if let Some(position) = self.open_position(property) {
            match holds() {
                true => self.standings[position] = Standing::Passed,
                false => self.fail(property, String::new, || Explanation::new(reason())),
            }
        }
    }

    /// Makes every verdict inconclusive: the judgments' answers cannot be trusted.
    pub fn void(&mut self, Undecided { limit, reason: why }: Undecided) {
        self.searches.clear();
        self.outcome = self.outcome.and(Some(Outcome::Fuel(limit)));
        let failed = std::mem::take(&mut self.failures).into_iter().map(|failure| failure.property);
        self.inconclusive.extend(failed.map(|property| (property, why.into())));
        for (statement, standing) in self.table.statements().iter().zip(&mut self.standings) {
            let was_begun = match std::mem::replace(standing, Standing::Closed) {
                Standing::Unchecked => matches!(statement.kind, Kind::EveryStep | Kind::WholeTerm),
                standing => standing == Standing::Passed,
            };
            self.inconclusive.extend(was_begun.then_some((statement.property, why.into())));
        }
    }

    fn close(&mut self, property: Property) {
        self.table.position(property).into_iter().for_each(|at| self.standings[at] = Standing::Closed);
    }

    pub fn failure(self, property: Property) -> Option<Failure> {
        self.failures.into_iter().find(|failure| failure.property == property)
    }
}
