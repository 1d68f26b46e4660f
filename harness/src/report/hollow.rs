//! Runs that say too little to count as a pass, and what to blame for that.

use calculi::text::clipped;

use super::Row;
use super::thin::some_of;
use crate::campaign::{ENOUGH_CASES, PropertyTally};
use crate::checking::Role;
use crate::console::{count, counted};
use crate::properties::Property;
use crate::properties::statements::{DETERMINISM, PRESERVATION, PROGRESS};

impl Row {
    fn is_long_enough(&self) -> bool {
        self.is_generated && self.tally.cases.max(self.sampling.draws) >= ENOUGH_CASES
    }

    fn has_step(&self) -> bool {
        self.outline.as_ref().is_none_or(|outline| outline.roles.contains_key(&Role::Step))
    }

    pub(super) fn empty_sorts(&self) -> &[String] {
        self.outline.as_ref().map_or(&[], |outline| &outline.empty_sorts)
    }

    /// Why the run is hollow, the deepest cause first.
    pub(super) fn hollow(&self) -> Vec<String> {
        // A run that could make no case has no verdict however short it is, and the sort is why.
        let blames_sorts = self.is_long_enough() || self.is_generated && self.tally.cases == 0;
        let sorts = self.empty_sorts().iter().filter(|_| blames_sorts).cloned();
        let causes = sorts.chain(self.mostly_inconclusive()).chain(self.without_steps());
        causes.map(|cause| format!("in {}, {cause}", self.target.calculus)).collect()
    }

    /// How many cases were drawn for a property: the terms, or the instances of its theorem.
    fn cases_for(&self, name: &str, tally: &PropertyTally) -> u64 {
        let is_of_terms =
            self.has_step() && matches!(Property::named(name), DETERMINISM | PRESERVATION | PROGRESS);
        if is_of_terms || self.tally.instances == 0 { self.tally.terms() } else { tally.met() }
    }

    /// A property is held to its own cases where it has enough, so that those of other theorems cannot hide it.
    pub(super) fn mostly_inconclusive(&self) -> Option<String> {
        let often = self.tally.often_inconclusive().into_iter().filter(|_| self.is_long_enough());
        often.into_iter().find_map(|(name, tally, open)| {
            let cases = Some(self.cases_for(name, tally)).filter(|&own| own >= ENOUGH_CASES);
            let cases = cases.unwrap_or(self.tally.cases);
            (open > cases / 2).then(|| {
                format!(
                    "{name} is inconclusive in {} of {} ({}){}",
                    count(tally.inconclusive),
                    counted(cases, "case"),
                    tally.commonest_reason(),
                    self.blame_for_inconclusive(tally)
                )
            })
        })
    }

    /// The end of a sentence about inconclusive cases.
    pub(super) fn blame_for_inconclusive(&self, tally: &PropertyTally) -> String {
        let Some((_, case)) = &tally.smallest_inconclusive else { return String::new() };
        let shown = clipped(case, 120);
        match self.culprits.iter().find(|culprits| culprits.case == *case && !culprits.rules.is_empty()) {
            Some(culprits) => {
                format!(
                    "; the smallest, `{shown}`, is decided without rule {}",
                    some_of(&culprits.rules, " or ")
                )
            }
            None => {
                let searched = self.outline.iter().flat_map(|outline| &outline.searched).next();
                let why =
                    searched.map(|(judgment, why)| format!(", and {judgment} is searched because of {why}"));
                format!("; the smallest is `{shown}`{}", why.unwrap_or_default())
            }
        }
    }

    fn without_steps(&self) -> Option<String> {
        let tally = &self.tally;
        // A first step that breaks a property is not counted as taken.
        let has_failed = tally.properties.values().any(|it| it.failed > 0);
        let ran_terms = self.has_step() && !tally.outcomes.is_empty();
        (self.is_long_enough() && ran_terms && tally.steps == 0 && !has_failed).then(|| {
            format!("none of {} took a step: {}", counted(tally.terms(), "term"), self.blame_for_no_step())
        })
    }

    fn blame_for_no_step(&self) -> String {
        let Some(outline) = self.outline.as_ref().filter(|_| self.target.fuel > 0) else {
            return match self.target.fuel {
                0 => "--fuel is 0".to_owned(),
                _ => format!("these rules never fired: {}", some_of(&self.tally.never_fired(), ", ")),
            };
        };
        let in_force: Vec<&String> =
            outline.redex_rules.iter().filter(|rule| outline.rules.contains_key(*rule)).collect();
        let is_of_redex = |premise: &str| {
            premise.rsplit_once('.').is_some_and(|(rule, _)| in_force.iter().any(|redex| *redex == rule))
        };
        let refusals =
            self.tally.refusals.iter().filter(|&(premise, &times)| times > 0 && is_of_redex(premise));
        match refusals.max_by_key(|(_, times)| **times) {
            Some((premise, &times)) => {
                format!("the premise {premise} stopped its rule {}", counted(times, "time"))
            }
            None if in_force.is_empty() => {
                format!(
                    "each rule of the step asks for another step; never fired: {}",
                    some_of(&self.tally.never_fired(), ", ")
                )
            }
            None => format!("none is a redex of rule {}", some_of(&in_force, " or ")),
        }
    }
}
