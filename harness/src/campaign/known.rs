//! The findings already on file.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::checking::{Cause, Setup};
use crate::error::Result;
use crate::finding::{self, Finding, State};

/// The known causes of each search.
#[derive(Default)]
pub struct Known(Vec<HashSet<Cause>>);

impl Known {
    /// Runs each open finding's term under the campaign's own switches, to learn its cause there.
    /// So a finding stays known through edits and releases, and a command stored in one is never run.
    pub fn read(folders: &[PathBuf], setups: &[Setup]) -> Result<Known> {
        let mut causes = vec![HashSet::new(); setups.len()];
        for file in
            folders.iter().map(|folder| finding::files_in(folder)).collect::<Result<Vec<_>>>()?.concat()
        {
            let finding = Finding::read(&file)?;
            let concerned = setups
                .iter()
                .zip(&mut causes)
                .filter(|(setup, _)| setup.target.calculus.eq_ignore_ascii_case(&finding.target.calculus));
            for (setup, causes) in concerned.filter(|_| finding.status == State::Open) {
                let checked = setup.tester().check(&[&finding.term], &mut |case| {
                    causes.extend(case.causes.into_iter().filter(|cause| cause.property == finding.property));
                });
                checked.errors.iter().try_for_each(|(_, error)| Err(finding.locate(&file, error)))?;
            }
        }
        Ok(Known(causes))
    }

    pub fn has(&self, search: usize, cause: &Cause) -> bool {
        self.0.get(search).is_some_and(|causes| causes.contains(cause))
    }

    pub fn is_any(&self) -> bool {
        self.0.iter().any(|causes| !causes.is_empty())
    }
}
