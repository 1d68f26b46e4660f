//! A small wrong edit of a rule that was read from a file.

pub struct Slip {
    /// The name of the rule, and of the file that it stands in.
    pub rule: String,
    pub file: String,
    pub edit: ott::Mutation,
}

impl Slip {
    /// Its rule or its premise, as `--only` names them.
    pub fn place(&self) -> String {
        self.edit.premise.map_or(self.rule.clone(), |at| format!("{}.{}", self.rule, at + 1))
    }
}
