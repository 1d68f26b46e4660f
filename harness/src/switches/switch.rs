//! Faults and dropped rules, by name.

use calculi::{Fault, ListedRule, RuleNumber, Rulebook};

use crate::error::{Error, Result};

/// One change to the rules.
#[derive(Clone)]
pub struct Switch {
    /// What `--fault` or `--without` takes.
    pub name: String,
    pub change: Change,
}

#[derive(Clone, Copy)]
pub enum Change {
    Plant(&'static Fault),
    DropRule(RuleNumber),
    /// With its position among the premises of the rule.
    DropPremise(RuleNumber, usize),
}

impl Switch {
    pub fn faults(book: &Rulebook) -> Vec<Switch> {
        let plant =
            |&fault: &&'static Fault| Switch { name: fault.name.to_owned(), change: Change::Plant(fault) };
        book.faults().iter().map(plant).collect()
    }

    /// Each of these rules, followed by its side conditions.
    pub fn omissions<'a>(rules: impl IntoIterator<Item = &'a ListedRule>) -> Vec<Switch> {
        let mut switches = Vec::new();
        for rule in rules {
            switches.push(Switch { name: rule.name.to_string(), change: Change::DropRule(rule.number) });
            switches.extend(rule.conditions().map(|(position, condition)| Switch {
                name: format!("{}.{}", rule.name, condition.name),
                change: Change::DropPremise(rule.number, position),
            }));
        }
        switches
    }

    pub fn names(switches: &[Switch]) -> Vec<String> {
        switches.iter().map(|switch| switch.name.clone()).collect()
    }

    /// Names match in any case, and with `-` for `_`.
    pub fn same_name(a: &str, b: &str) -> bool {
        a.replace('_', "-").eq_ignore_ascii_case(&b.replace('_', "-"))
    }

    pub fn apply(&self, book: &mut Rulebook) {
        match self.change {
            Change::Plant(fault) => book.plant(fault),
            Change::DropRule(rule) => book.drop_rule(rule),
            Change::DropPremise(rule, position) => book.drop_premise(rule, position),
        }
    }

    /// The known switches that these names stand for, each once and in the order of the rulebook.
    pub fn resolve(
        what: &str,
        names: &[impl AsRef<str>],
        mut known: Vec<Switch>,
        listing: &str,
    ) -> Result<Vec<Switch>> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let is_known = |name: &str| known.iter().any(|switch| Switch::same_name(&switch.name, name));
        if let Some(name) = names.iter().find(|name| !is_known(name)) {
            return Err(Error::unknown(what, name, known.iter().map(|switch| switch.name.as_str()), listing));
        }
        // A user's rules may differ only in case, so a name that is spelt exactly stands for that rule alone.
        let (exact, loose): (Vec<&str>, Vec<&str>) =
            names.iter().partition(|&&name| known.iter().any(|switch| switch.name == name));
        known.retain(|switch| {
            exact.contains(&&*switch.name) || loose.iter().any(|name| Switch::same_name(&switch.name, name))
        });
        Ok(known)
    }
}
