//! In how many cases each rule fires. A count of firings can be large though they all come from a few cases.

use calculi::Judge;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::checking::Setup;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FiredIn {
    /// How many cases were looked at. A campaign that an older release began has more.
    pub cases: u64,
    pub rules: IndexMap<String, u64>,
}

impl FiredIn {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }
}

/// For each rule in force: its number, its firings up to the last draw, and the cases that added some.
pub(super) struct Firings(Vec<(calculi::RuleNumber, u64, u64)>);

impl Firings {
    /// A compiled-in calculus checks a case in about the time that this would take, so it is left out.
    pub fn new(setup: &Setup) -> Firings {
        let rules = setup.book.rules_in_force().filter(|_| setup.outline().is_some());
        Firings(rules.map(|rule| (rule.number, 0, 0)).collect())
    }

    /// Checking a draw fires rules even if it turns out to be no case, and those belong to no other.
    pub fn end_draw(&mut self, judge: &Judge, is_case: bool) {
        for (rule, before, cases) in &mut self.0 {
            let now = judge.firings(*rule);
            *cases += u64::from(now > std::mem::replace(before, now) && is_case);
        }
    }

    pub fn finish(self, setup: &Setup, cases: u64) -> FiredIn {
        let rules = setup
            .book
            .rules_in_force()
            .zip(&self.0)
            .map(|(rule, counted)| (rule.name.to_string(), counted.2));
        FiredIn { cases: if self.0.is_empty() { 0 } else { cases }, rules: rules.collect() }
    }
}
