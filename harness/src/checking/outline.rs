//! How the files of a calculus were understood.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// What a line of a theorems file is to the theorems about terms. It is shown and stored as its keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Typing,
    Step,
    Value,
    Error,
    Preserves,
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What `list` and reports tell of a calculus that was read from files, so that a wrong guess is plain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Changes with the meaning of the files, and not with their comments or spacing.
    pub hash: String,
    /// The line of each role that there is.
    pub roles: IndexMap<Role, String>,
    /// Whether those were guessed.
    pub guessed: bool,
    /// What each property that is checked says, in the notation of the files.
    pub statements: IndexMap<String, String>,
    /// The modes in which each judgment is decided.
    pub modes: IndexMap<String, Vec<String>>,
    /// The judgments that have a use without a mode, each with the variable and the rule that are the reason.
    pub searched: IndexMap<String, String>,
    /// Each rule in force as it is written: its premises in force, and last its conclusion.
    pub rules: IndexMap<String, Vec<String>>,
    pub assumptions: Vec<String>,
    /// The rules in force that no property that is checked can use.
    pub unreached: Vec<String>,
    /// A sentence for each sort that has no terms, though the cases or the other rules need one.
    #[serde(default)]
    pub empty_sorts: Vec<String>,
    /// The rules of the step that are no congruences.
    #[serde(default)]
    pub redex_rules: Vec<String>,
    /// Whether the grammar bounds the size of a case.
    #[serde(default)]
    pub bounded_cases: bool,
    /// What preservation needs, if it is not checked for lack of a store typing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub store_typing: Option<String>,
}
