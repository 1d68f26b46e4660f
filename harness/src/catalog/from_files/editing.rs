//! The same calculus with an edit of its text.

use std::sync::{Arc, LazyLock};

use ott::{Mutation, MutationKind, RuleId, Span};

use super::{FromFiles, Loaded, error_showing};
use crate::checking::{Definition, Slip};
use crate::error::Result;

/// The slips in these conclusions and premises.
pub fn slips(rules: &ott::Definition, places: &[String]) -> Vec<Slip> {
    let has_place = |&id: &RuleId| {
        let name = &rules[id].name;
        places.iter().any(|place| place == name || place.rsplit_once('.').is_some_and(|it| it.0 == name))
    };
    let ids: Vec<RuleId> = (0..rules.rules.len() as u32).map(RuleId).filter(has_place).collect();
    let slip = |edit: Mutation| {
        let file = rules.sources[edit.span.file as usize].path.display().to_string();
        Slip { rule: rules[edit.rule].name.clone(), file, edit }
    };
    rules.mutations(&ids).into_iter().map(slip).filter(|slip| places.contains(&slip.place())).collect()
}

/// The edit that gives a rule these premises, and the last line for its conclusion.
pub fn restatement(rules: &ott::Definition, name: &str, lines: &[String]) -> Option<Mutation> {
    let (id, rule) = (0..).map(RuleId).zip(&rules.rules).find(|(_, rule)| rule.name == name)?;
    let (clause, (conclusion, premises)) = (rule.clause.as_ref().ok()?, lines.split_last()?);
    let start = clause.lines().map(|line| line.span.start).fold(rule.span.start, u32::min);
    let (span, source) =
        (Span { start, ..clause.conclusion.span }, &rules.sources[rule.span.file as usize].text);
    let text = [premises, &[source[rule.span.range()].to_owned(), conclusion.clone()]].concat().join("\n");
    let written = source[span.range()].to_owned();
    Some(Mutation { rule: id, premise: None, kind: MutationKind::Premise, written, span, text })
}

impl FromFiles {
    pub(super) fn edited(&self, edit: &Mutation) -> Result<Arc<dyn Definition>> {
        let rules = &self.loaded.rules;
        let edited = rules.mutated(self.path.as_ref().unwrap_or(&rules.sources[0].path), edit);
        let loaded = Loaded::new(edited.map_err(|error| error_showing(&error.errors, &error.sources))?);
        let (name, description, path) = (self.name.clone(), self.description.clone(), self.path.clone());
        Ok(Arc::new(FromFiles { name, description, path, loaded: LazyLock::new(Box::new(|| loaded)) }))
    }
}
