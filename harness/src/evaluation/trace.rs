//! The steps of a run, as they are shown and stored.

use std::ops::Range;

use calculi::{Marked, Reason, Syntax};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

/// One term of a trace, with the step that leaves it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceLine {
    pub term: String,
    /// The bytes of `term` that the step contracts.
    pub redexes: Vec<Range<usize>>,
    /// Empty if there is no step.
    pub rules: Vec<String>,
    /// That of the step, if steps have labels.
    #[serde(default, rename = "label", skip_serializing_if = "Option::is_none")]
    pub step_label: Option<String>,
}

pub(super) fn with_label(rules: String, label: Option<&str>) -> String {
    label.into_iter().fold(rules, |rules, label| format!("{rules}; label {label}"))
}

impl TraceLine {
    pub(super) fn new(e: &impl Syntax, reasons: &[&Reason]) -> TraceLine {
        let paths: Vec<Vec<usize>> = reasons.iter().flat_map(|reason| reason.redexes()).collect();
        let Marked { text, marks } = e.marked(&paths);
        let rules: IndexSet<&str> = reasons.iter().flat_map(|reason| reason.rules()).collect();
        TraceLine {
            term: text,
            redexes: marks,
            rules: rules.into_iter().map(str::to_owned).collect(),
            step_label: None,
        }
    }

    /// The rules of its step, and the label.
    pub fn step(&self) -> String {
        with_label(self.rules.join(", "), self.step_label.as_deref())
    }

    /// What stands before the line that follows so many steps.
    pub fn label(steps: u32) -> String {
        if steps == 0 { "start".to_owned() } else { format!("after {steps}") }
    }

    /// The term in pieces, each with whether it is a redex.
    pub fn pieces(&self) -> Vec<(&str, bool)> {
        let (mut pieces, mut at) = (Vec::new(), 0);
        for redex in &self.redexes {
            // Of nested redexes only the first is marked, and a stored line may hold anything.
            if let (Some(before), Some(inside)) =
                (self.term.get(at..redex.start), self.term.get(redex.clone()))
            {
                pieces.extend([(before, false), (inside, true)]);
                at = redex.end;
            }
        }
        pieces.push((&self.term[at..], false));
        pieces
    }
}
