//! The rules in which two versions of a calculus differ. Each edit is undone alone, to see what is due to it.

use super::{Observer, Purpose, Setup, Side};
use crate::switches::Target;

/// A rule that was added, changed or removed.
pub struct Edit {
    pub rule: String,
    /// The version that has the rule, or the new one if both have.
    pub(super) side: Side,
    /// That version with the rule as the other has it, or else without it.
    pub(super) undone: Box<dyn Observer>,
}

/// A version with these lines for one of its rules.
fn restated(setup: &Setup, rule: &str, lines: &[String]) -> Option<Box<dyn Observer>> {
    let definition = setup.definition.restated(rule, lines)?;
    // The lines lack the premises that are switched off.
    let mut target = setup.target.clone();
    target.without.retain(|name| name.rsplit_once('.').is_none_or(|(own, _)| own != rule));
    observer(Setup::new(setup.program, definition, target).ok()?)
}

fn without(setup: &Setup, rule: &str) -> Option<Box<dyn Observer>> {
    let target =
        Target { without: [&setup.target.without[..], &[rule.to_owned()]].concat(), ..setup.target.clone() };
    observer(Setup::new(setup.program, setup.definition.clone(), target).ok()?)
}

fn observer(setup: Setup) -> Option<Box<dyn Observer>> {
    let setup = setup.ready_for(Purpose::Terms).ok()?;
    setup.definition.observer(&setup)
}

impl Edit {
    /// Those of the rules that terms reach. A rule that is only renamed or spaced otherwise is not edited.
    pub fn between(old: &Setup, new: &Setup) -> Vec<Edit> {
        let Some((before, after)) = old.outline().zip(new.outline()) else { return Vec::new() };
        let unspaced = |lines: &Vec<String>| lines.join("\n").replace(' ', "");
        let mut edits = Vec::new();
        for (side, setup, own, other) in [(Side::New, new, after, before), (Side::Old, old, before, after)] {
            let known: Vec<String> = other.rules.values().map(unspaced).collect();
            for (rule, lines) in &own.rules {
                let is_listed = edits.iter().any(|edit: &Edit| edit.rule == *rule);
                if !is_listed && !own.unreached.contains(rule) && !known.contains(&unspaced(lines)) {
                    let undone = other.rules.get(rule).and_then(|lines| restated(setup, rule, lines));
                    let undone = undone.or_else(|| without(setup, rule));
                    edits.extend(undone.map(|undone| Edit { rule: rule.clone(), side, undone }));
                }
            }
        }
        edits
    }
}
