//! The rules to blame for a case that is inconclusive, whatever limit it hit: those without which it is decided.

use calculi::ListedRule;
use serde::{Deserialize, Serialize};

use super::Setup;
use crate::properties::Property;
use crate::stop;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Culprits {
    pub case: String,
    pub rules: Vec<String>,
}

impl Culprits {
    /// Drops each rule in turn. Axioms come second, for most of those only let a run get as far as the trouble.
    pub fn of(setup: &Setup, property: Property, case: &str) -> Culprits {
        let unreached = setup.outline().map_or(&[][..], |outline| &outline.unreached);
        let reached =
            setup.book.rules_in_force().filter(|rule| !unreached.iter().any(|name| *name == rule.name));
        let (axioms, others): (Vec<_>, Vec<_>) = reached.partition(|rule| rule.premises.is_empty());
        let culprits_among = |rules: Vec<&ListedRule>| -> Vec<String> {
            let names = rules.iter().map(|rule| rule.name.to_string()).take_while(|_| !stop::is_due());
            names.filter(|name| is_decided_without(setup, name, property, case)).collect()
        };
        let rules = [others, axioms].into_iter().map(culprits_among).find(|rules| !rules.is_empty());
        Culprits { case: case.to_owned(), rules: rules.unwrap_or_default() }
    }
}

/// A case that is ill-typed without the rule is not decided: it is no case.
fn is_decided_without(setup: &Setup, rule: &str, property: Property, case: &str) -> bool {
    let (mut target, mut is_decided) = (setup.target.clone(), false);
    target.without.push(rule.to_owned());
    let Ok(without) = setup.with_target(target) else { return false };
    without.tester().check(&[case], &mut |case| {
        is_decided = case.verdicts.is_some_and(|v| {
            !v.failures.is_empty() || v.inconclusive.iter().all(|(open, _)| *open != property)
        });
    });
    is_decided
}
