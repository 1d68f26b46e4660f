//! What the cases of an epoch should make up for.

use std::collections::BTreeMap;
use std::sync::Arc;

use engine::Frozen;
use ott::RuleId;

use crate::Choices;

/// The position of a theorem, or `None` for a term.
pub(crate) type Kind = Option<usize>;

/// A turn of a rare rule is one case of the first number, and all turns together are at most the second.
const FOR_RARE_RULES: (u32, u32) = (96, 16);

/// A rule to make a case for, and how many times the usual work that may take.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    pub rule: RuleId,
    pub effort: u32,
}

/// A case to build on.
pub(super) struct Kept {
    pub terms: Frozen,
    pub size: u32,
}

/// Things to draw from, each after the sum of the weights up to it.
pub(super) type Weighted<T> = Vec<(u32, T)>;

#[derive(Default)]
pub(crate) struct Guide {
    pub(super) kinds: BTreeMap<Kind, Needs>,
    /// For each turn of a rule that is rare among all cases, kinds that may fire it, each with a guide to that rule alone.
    pub(super) rare_rules: Vec<Arc<[(Kind, Guide)]>>,
    /// Whether it is such a guide, which every case should follow.
    pub is_binding: bool,
}

/// What the cases of one kind should make up for.
pub(super) struct Needs {
    pub kept: Weighted<Arc<Kept>>,
    pub rules: Weighted<Aim>,
}

fn drawn<'a, T>(list: &'a Weighted<T>, choices: &mut dyn Choices) -> Option<&'a T> {
    let drawn = choices.below(list.last()?.0);
    Some(&list[list.partition_point(|entry| entry.0 <= drawn)].1)
}

impl Guide {
    /// At times, the kind and the guide of a case for a rare rule.
    pub fn for_a_rare_rule(&self, choices: &mut dyn Choices) -> Option<&(Kind, Guide)> {
        let count = Some(self.rare_rules.len() as u32).filter(|&count| count > 0)?;
        let is_due = choices.below(FOR_RARE_RULES.0) < count.min(FOR_RARE_RULES.1);
        let kinds = is_due.then(|| &self.rare_rules[choices.below(count) as usize])?;
        kinds.get(choices.below(kinds.len() as u32) as usize)
    }

    /// Whether there is a case of this kind to build on.
    pub fn has_kept(&self, kind: Kind) -> bool {
        self.kinds.get(&kind).is_some_and(|needs| !needs.kept.is_empty())
    }

    /// A case of this kind that has something rare.
    pub fn kept(&self, kind: Kind, choices: &mut dyn Choices) -> Option<&Frozen> {
        drawn(&self.kinds.get(&kind)?.kept, choices).map(|kept| &kept.terms)
    }

    /// A rule that cases of this kind can fire, and more often one that they seldom do.
    pub fn aim(&self, kind: Kind, choices: &mut dyn Choices) -> Option<Aim> {
        drawn(&self.kinds.get(&kind)?.rules, choices).copied()
    }
}
