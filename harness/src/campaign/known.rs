//! The findings already on file, and which failures they excuse.

use std::path::{Path, PathBuf};

use crate::checking::{Cause, Setup, Shrinking};
use crate::error::Result;
use crate::finding::{self, Finding, State};
use crate::peer::Origin;
use crate::switches::{Switch, Target};
use crate::{console, paths};

/// A failure that an open finding has recorded, and still shows.
struct Excuse {
    cause: Cause,
    /// The switches that it is due to.
    switches: Vec<String>,
}

impl Excuse {
    fn covers(&self, cause: &Cause, setup: &Setup) -> bool {
        match setup.peer {
            Some(_) => self.cause.explains(cause),
            None => {
                (&self.cause.property, &self.cause.origin) == (&cause.property, &cause.origin)
                    && self.switches == cause.switches(setup)
            }
        }
    }
}

/// The excuses for each search of a campaign.
pub struct Known(Vec<Vec<Excuse>>);

impl Known {
    pub fn read(folders: &[PathBuf], setups: &[Setup]) -> Result<Known> {
        let mut known = Known(setups.iter().map(|_| Vec::new()).collect());
        for file in
            folders.iter().map(|folder| finding::files_in(folder)).collect::<Result<Vec<_>>>()?.concat()
        {
            let finding = Finding::read(&file)?;
            for (setup, excuses) in
                setups.iter().zip(&mut known.0).filter(|(setup, _)| concerns(&finding, setup))
            {
                excuses.extend(excuses_of(&file, &finding, setup)?);
            }
        }
        Ok(known)
    }

    /// Whether a failure of the search at this position, which has this setup, is known.
    pub fn has(&self, search: usize, setup: &Setup, cause: &Cause) -> bool {
        self.0[search].iter().any(|excuse| excuse.covers(cause, setup))
    }

    pub fn is_any(&self) -> bool {
        self.0.iter().any(|excuses| !excuses.is_empty())
    }
}

/// Whether the finding is open, and its failure could come up under this setup.
fn concerns(finding: &Finding, setup: &Setup) -> bool {
    let (theirs, ours) = (&finding.target, &setup.target);
    let is_on = |name: &String| setup.switches.iter().any(|switch| Switch::same_name(&switch.name, name));
    let its_switches = || theirs.faults.iter().chain(&theirs.without);
    let has_its_switches = match ours.against {
        // Nobody knows which of our switches a failure of another program is due to.
        Some(_) => its_switches().all(is_on) && its_switches().count() == setup.switches.len(),
        None if finding.needs.is_empty() => its_switches().all(is_on),
        None => finding.needs.iter().all(is_on),
    };
    let dunfield = |target: &Target| target.dunfield.or(setup.definition.dunfield());
    finding.status == State::Open
        && paths::same_calculus(&theirs.calculus, &ours.calculus)
        && dunfield(theirs) == dunfield(ours)
        && setup.properties.statements().iter().any(|statement| statement.name == finding.property)
        && has_its_switches
}

/// Runs the finding's term under the finding's own switches. Under the campaign's, a rule that breaks that term
/// would excuse itself. The other program is the campaign's, so a command that a finding stores is never run.
fn excuses_of(file: &Path, finding: &Finding, campaign: &Setup) -> Result<Vec<Excuse>> {
    let target = Target {
        node: campaign.target.node,
        against: campaign.target.against.clone(),
        ..finding.target_to_replay()
    };
    let own = campaign.with_target(target).map_err(|error| error.at(file.display()))?;
    if let (Some(Shrinking::NotRepeatable), Some(origin), Some(_)) =
        (finding.shrinking, &finding.origin, &own.peer)
    {
        let cause = Cause {
            property: finding.property.clone(),
            origin: origin.clone(),
            needs: Vec::new(),
            despite_switches: false,
        };
        return Ok(vec![Excuse { cause, switches: Vec::new() }]);
    }
    let mut causes = Vec::new();
    let checked = own.tester().check(&[&finding.term], &mut |case| match &case.request {
        Some(request) => {
            causes.extend(case.causes.into_iter().map(|cause| cause.of_request(request, &request.needs)))
        }
        None => causes.extend(case.causes),
    });
    checked.errors.iter().try_for_each(|(_, error)| Err(finding.locate(file, error)))?;
    causes.retain(|cause| is_recorded(cause, finding));
    if causes.is_empty() {
        console::warn(format_args!(
            "{} no longer fails as it records, so it excuses nothing",
            file.display()
        ));
    }
    Ok(causes.into_iter().map(|cause| Excuse { switches: cause.switches(&own), cause }).collect())
}

/// A finding may have no origin, if a person wrote it, or only a part of one, if an older release did.
fn is_recorded(cause: &Cause, finding: &Finding) -> bool {
    let has_origin = |recorded: &str| {
        Origin(recorded).is_within(&cause.origin)
            || cause
                .origin
                .strip_prefix(recorded)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(": "))
    };
    cause.property == finding.property
        && finding.origin.as_deref().is_none_or(has_origin)
        && (finding.needs.is_empty() || finding.target.against.is_some() || finding.needs == cause.needs)
}
