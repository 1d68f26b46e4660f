//! What bounded searches left open.

use super::{Report, Row};
use crate::checking::Suspect;
use crate::console::count;
use crate::properties::Property;
use crate::properties::statements::PRESERVATION;

impl Row {
    /// Keeps the smallest suspect of each property.
    pub(super) fn add_suspect(&mut self, new: &Suspect) {
        match self.suspects.iter_mut().find(|old| old.property == new.property) {
            Some(old) if (new.size, &new.term) < (old.size, &old.term) => *old = new.clone(),
            Some(_) => {}
            None => self.suspects.push(new.clone()),
        }
    }

    /// The share of a property's searches that came to an end, if it had any.
    pub(super) fn confirmed(&self, property: &str) -> Option<String> {
        let tally = self.tally.properties.get(property).filter(|tally| tally.searched > 0)?;
        let confirmed = tally.searched.saturating_sub(tally.unconfirmed);
        // Rounded down, so that 100% means all.
        let share = (1000.0 * confirmed as f64 / tally.searched as f64).floor() / 10.0;
        let questions = if Property::named(property) == PRESERVATION { "steps" } else { "instances" };
        Some(format!(
            "a search confirmed {} of {} {questions} ({share}%)",
            count(confirmed),
            count(tally.searched)
        ))
    }
}

/// A suspect as every report shows it: a title, and labelled facts.
pub(super) struct Shown {
    pub title: String,
    pub facts: [(&'static str, String); 5],
}

impl Report {
    pub(super) fn suspects(&self) -> impl Iterator<Item = Shown> {
        let all = self.rows.iter().flat_map(|row| row.suspects.iter().map(move |suspect| (row, suspect)));
        all.map(|(row, Suspect { property, term, size, wanted })| Shown {
            title: format!("suspect: {}: {property} is not confirmed", row.target.calculus),
            facts: [
                ("case", term.clone()),
                ("not found", wanted.clone()),
                ("elsewhere", row.confirmed(property).unwrap_or_default()),
                (
                    "note",
                    format!("size {size}; this is no counterexample, for a longer search might confirm it"),
                ),
                ("reproduce", row.target.command(self.program, property, term)),
            ],
        })
    }
}
