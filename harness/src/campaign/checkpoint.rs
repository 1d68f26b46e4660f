//! A campaign as a file.

use std::path::Path;

use super::state::VERSION;
use super::{Budget, Campaign, Search};
use crate::error::{Error, Result};
use crate::finding::check_format;
use crate::switches::Target;
use crate::{console, paths};

impl Campaign {
    pub fn read(path: &Path) -> Result<Campaign> {
        let corrupt = |cause: &dyn std::fmt::Display| {
            Error::input(format!("{} is corrupt: {cause}", path.display())).help(
                "the findings beside it are whole; a run without --resume sets it aside and starts anew",
            )
        };
        let bytes = std::fs::read(path).map_err(|error| Error::unreadable(path, error))?;
        let tree: serde_json::Value = serde_json::from_slice(&bytes).map_err(|error| corrupt(&error))?;
        check_format(tree.get("format").and_then(serde_json::Value::as_i64))
            .map_err(|error| error.at(path.display()))?;
        let mut campaign: Campaign = serde_json::from_value(tree).map_err(|error| corrupt(&error))?;
        campaign.flaw().map_or(Ok(()), |flaw| Err(corrupt(&flaw)))?;
        if campaign.version != VERSION {
            console::warn(format_args!(
                "{} was written by release {}, and this is {VERSION}; the same seed may now give other cases",
                path.display(),
                console::printable(&campaign.version, 40)
            ));
        }
        campaign.find_files(path.parent().unwrap_or(path));
        Ok(campaign)
    }

    /// Names its files as seen from here. A folder that has moved without them, as a CI job's does, keeps the
    /// names that it was given.
    fn find_files(&mut self, folder: &Path) {
        let Some(ran_in) = self.ran_in.take().map(|way| folder.join(way)) else { return };
        for Target { calculus, .. } in self.searches.iter_mut().map(|search| &mut search.target) {
            let from_here = paths::moved(calculus, &ran_in, Path::new(""));
            if Path::new(&from_here).is_file() && !paths::same_calculus(calculus, &from_here) {
                *calculus = from_here;
            }
        }
    }

    /// What no run could have written.
    fn flaw(&self) -> Option<&'static str> {
        let is_name =
            |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
        let adds_up = |search: &Search| {
            search.tally.sizes.iter().try_fold(0u64, |sum, &count| sum.checked_add(count))
                == Some(search.tally.cases)
        };
        let plainly_named = |search: &Search| {
            search.outline.is_some()
                || is_name(&search.target.calculus)
                    && search
                        .groups
                        .iter()
                        .all(|group| is_name(&group.witness.cause.property) && is_name(&group.cause.property))
        };
        let flaws = [
            (!self.settings.shard.is_valid(), "its shard is impossible"),
            (
                matches!(self.settings.budget, Budget::Exhaustive(size) if size > generators::merges::LARGEST_ENUMERATED),
                "its size is impossible",
            ),
            (self.searches.is_empty(), "it names no calculus"),
            (!self.searches.iter().all(adds_up), "its counts do not add up"),
            (
                self.searches.iter().any(|search| search.done > search.units.unwrap_or(1 << 43)),
                "it has done more than there is",
            ),
            (
                !is_name(&self.suffix) || !self.searches.iter().all(plainly_named),
                "a name in it could not be a file's",
            ),
        ];
        flaws.into_iter().find(|flaw| flaw.0).map(|flaw| flaw.1)
    }

    /// Its text, for a file in this folder.
    pub fn to_json(&self, folder: &Path) -> String {
        let has_paths = self.searches.iter().any(|search| paths::is_path(&search.target.calculus));
        let ran_in = has_paths
            .then(|| paths::way_between(folder, Path::new("")).to_string_lossy().into_owned().into());
        serde_json::to_string(&Campaign { ran_in, ..self.clone() })
            .expect("a campaign has only what JSON can hold")
            + "\n"
    }
}
