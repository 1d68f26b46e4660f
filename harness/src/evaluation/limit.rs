//! What can end a run before its term does.

use serde::{Deserialize, Serialize};

/// The limit that a run hit. From `Work` on, it is the judgments that gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    Steps,
    Nodes,
    Memory,
    Size,
    Work,
    Depth,
    Answers,
    Search,
    Numerals,
    /// The rules give the question no meaning, so no larger limit would help.
    Rules,
}

/// Why the judgments gave up on a case, after which none of their answers means anything.
#[derive(Clone, Copy)]
pub struct Undecided {
    pub limit: Limit,
    pub reason: &'static str,
}

impl Undecided {
    pub const OUT_OF_WORK: Undecided =
        Undecided { limit: Limit::Work, reason: "the judgments ran out of work" };
}

impl Limit {
    /// In words that follow "at".
    pub fn described(self, limits: super::Limits) -> String {
        match self {
            Limit::Steps => return format!("the limit on steps, --fuel {}", limits.steps),
            Limit::Nodes => return format!("the limit on nodes, --max-nodes {}", limits.nodes),
            Limit::Memory => "the limit on the memory of a run",
            Limit::Size => "the limit on the size of a term",
            Limit::Work => "the limit on the work of judgments",
            Limit::Depth => "the limit on the depth of a derivation",
            Limit::Answers => "the limit on the answers of a judgment",
            Limit::Search => "the limit of a search",
            Limit::Numerals => "the limit of 64 bits on a numeral",
            Limit::Rules => "a question that the rules cannot decide",
        }
        .to_owned()
    }
}
