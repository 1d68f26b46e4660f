//! Faults: named changes to the rules.

use super::Rule;

/// A named change to the rules that breaks a theorem.
#[derive(Debug)]
pub struct Fault {
    /// What `--fault` takes.
    pub name: &'static str,
    /// The change, in a line.
    pub description: &'static str,
    /// Whether the calculus's source has this fault.
    pub as_printed: bool,
    pub(super) dropped_rule: Option<&'static Rule>,
    pub(super) dropped_condition: Option<(&'static Rule, &'static str)>,
    pub(super) replaced_rules: &'static [&'static Rule],
    pub(super) added_rule: Option<&'static Rule>,
}

impl Fault {
    /// A fault that changes no rule yet. One that changes a definition instead is asked for with
    /// [`Judge::planted`](crate::Judge::planted).
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        Fault {
            name,
            description,
            as_printed: false,
            dropped_rule: None,
            dropped_condition: None,
            replaced_rules: &[],
            added_rule: None,
        }
    }

    /// Marks a fault of the source itself.
    pub const fn printed(self) -> Self {
        Fault { as_printed: true, ..self }
    }

    /// The fault removes this rule.
    pub const fn drops_rule(self, rule: &'static Rule) -> Self {
        Fault { dropped_rule: Some(rule), ..self }
    }

    /// The fault removes this side condition.
    pub const fn drops(self, rule: &'static Rule, condition: &'static str) -> Self {
        Fault { dropped_condition: Some((rule, condition)), ..self }
    }

    /// The fault puts other rules in the place of these. They stand in a calculus's `faults.rs`.
    pub const fn replaces(self, rules: &'static [&'static Rule]) -> Self {
        Fault { replaced_rules: rules, ..self }
    }

    /// The fault brings in a rule that the calculus otherwise lacks.
    pub const fn adds_rule(self, rule: &'static Rule) -> Self {
        Fault { added_rule: Some(rule), ..self }
    }
}
