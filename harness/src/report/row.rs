//! One calculus in a report.

use calculi::text::clipped;

use super::thin::Sampling;
use crate::campaign::{PropertyTally, Tally};
use crate::checking::{Culprits, Outline, Role, Suspect};
use crate::console::{count, counted};
use crate::evaluation::{Limit, Limits, Outcome};
use crate::paths;
use crate::properties::Property;
use crate::properties::statements::BEHAVIOUR;
use crate::switches::Target;

/// All the searching of one target.
pub struct Row {
    pub target: Target,
    pub tally: Tally,
    /// Summed over shards.
    pub seconds: f64,
    /// The size up to which every term was checked, if one is.
    pub exhausted: Option<u32>,
    /// For a calculus that was read from files.
    pub outline: Option<Outline>,
    /// Whether any of its cases were generated, and not given.
    pub is_generated: bool,
    pub sampling: Sampling,
    pub suspects: Vec<Suspect>,
    pub culprits: Vec<Culprits>,
}

impl Row {
    pub fn distinct(&self) -> u64 {
        if self.exhausted.is_some() {
            self.tally.cases
        } else {
            self.tally.distinct.count().min(self.tally.cases)
        }
    }

    /// The rules that no theorem reaches. They are not among those that should fire.
    pub(super) fn unreached(&self) -> &[String] {
        self.outline.as_ref().map_or(&[], |outline| &outline.unreached)
    }

    pub(super) fn set_unreached_rules_apart(&mut self) {
        for rule in self.outline.iter().flat_map(|outline| &outline.unreached) {
            self.tally.coverage.shift_remove(rule);
            self.tally.fired_in.rules.shift_remove(rule);
        }
    }

    /// What a property says, if the user's files say it.
    pub(super) fn statement(&self, property: &str) -> Option<&str> {
        Some(self.outline.as_ref()?.statements.get(property)?)
    }

    /// What a reader must know of how the files were understood, a sentence each.
    pub(super) fn remarks(&self) -> Vec<String> {
        let Some(Outline { roles, guessed, assumptions, unreached, store_typing, .. }) = &self.outline else {
            return Vec::new();
        };
        let lacks = |role: Role| roles.contains_key(&Role::Step) && !roles.contains_key(&role);
        let roles: Vec<String> = roles.iter().map(|(role, line)| format!("{role} `{line}`")).collect();
        let is_own = paths::is_path(&self.target.calculus);
        let remarks = [
            (lacks(Role::Value), "progress is not checked, for there is no `value` line".to_owned()),
            (lacks(Role::Typing), "preservation is not checked, for there is no `typing` line".to_owned()),
            (store_typing.is_some(), format!("preservation {}", store_typing.as_deref().unwrap_or_default())),
            (
                !unreached.is_empty(),
                format!(
                    "rules that no theorem reaches ({}): {}",
                    unreached.len(),
                    clipped(unreached.join(", "), 200)
                ),
            ),
            (*guessed, format!("guessed: {}; `init` writes these down for you to correct", roles.join(", "))),
            (
                is_own && !assumptions.is_empty(),
                format!("assumptions about the files: {}, which `list` shows", assumptions.len()),
            ),
        ];
        let searches = self
            .tally
            .properties
            .keys()
            .filter_map(|name| Some(format!("{name}: {}", self.confirmed(name)?)));
        remarks.into_iter().filter(|remark| remark.0).map(|remark| remark.1).chain(searches).collect()
    }

    /// The theorems in files whose premises no generated case has met.
    fn never_met(&self) -> Option<String> {
        let is_idle =
            |name: &&String| self.tally.properties.get(*name).is_some_and(|tally| tally.checked == 0);
        let stated = self.outline.as_ref().filter(|_| self.is_generated && self.target.against.is_none())?;
        let idle: Vec<&str> = stated.statements.keys().filter(is_idle).map(String::as_str).collect();
        let why = self.tally.properties[*idle.first()?].reasons.keys().next().map(|why| format!(" ({why})"));
        let (calculus, idle) = (&self.target.calculus, idle.join(", "));
        Some(format!("no case of {calculus} met the premises of {idle}{}", why.unwrap_or_default()))
    }

    /// A shipped theorem is known to have instances, so in its own rules it lacks them only in a very short run.
    fn is_as_shipped(&self) -> bool {
        !paths::is_path(&self.target.calculus) && self.target.without.is_empty()
    }

    /// What weakens a pass without voiding it.
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let never_met = self.never_met().filter(|_| self.unchecked().is_none());
        self.often_inconclusive().into_iter().chain(never_met).chain(self.escapes())
    }

    fn escapes(&self) -> impl Iterator<Item = String> {
        self.tally.escapes.iter().map(|(rule, &refused)| {
            format!(
                "rule {rule} of {} was refused {} because a name that it binds would escape; \
                 it may lack a side condition such as `x notin fv e`",
                self.target.calculus,
                counted(refused, "time")
            )
        })
    }

    /// What was asked for and never checked, if anything.
    pub(super) fn unchecked(&self) -> Option<String> {
        let idle: Vec<(&String, &PropertyTally)> =
            self.tally.properties.iter().filter(|(_, tally)| tally.checked == 0).collect();
        let why = idle
            .iter()
            .flat_map(|(_, tally)| tally.reasons.keys())
            .next()
            .map(|why| format!(" ({why})"))
            .unwrap_or_default();
        match idle.first() {
            _ if idle.len() == self.tally.properties.len() => {
                Some(format!("nothing was checked in {}{why}", self.target.calculus))
            }
            Some(_) if !self.is_as_shipped() && self.never_met().is_some() => self.never_met(),
            Some((name, _)) if !self.target.properties.is_empty() => {
                Some(format!("no case of {} met the premises of {name}{why}", self.target.calculus))
            }
            _ => idle
                .iter()
                .find(|(name, it)| Property::named(name) == BEHAVIOUR && it.inconclusive > 0)
                .map(|(_, it)| {
                    format!("no result of the other program was ever compared ({})", it.commonest_reason())
                }),
        }
    }

    /// The property that is inconclusive most often, if that is often, yet does not make the run hollow.
    fn often_inconclusive(&self) -> Option<String> {
        let &(name, it, _) =
            self.tally.often_inconclusive().first().filter(|_| self.mostly_inconclusive().is_none())?;
        Some(format!(
            "{name} is inconclusive in {} of {} cases of {} ({}){}",
            count(it.inconclusive),
            count(it.met()),
            self.target.calculus,
            it.commonest_reason(),
            self.blame_for_inconclusive(it)
        ))
    }

    /// How hard the search looked, in a line.
    pub(super) fn effort(&self) -> String {
        let tally = &self.tally;
        let about = if tally.distinct.is_exact() || self.exhausted.is_some() { "" } else { "about " };
        let steps = |each| format!("; {} steps, {:.1} a {each}", count(tally.steps), tally.steps_a_term());
        let (instances, steps) = match tally.instances {
            0 => (String::new(), steps("case")),
            all if all == tally.cases => (String::new(), String::new()),
            some => (format!(" ({} are instances of theorems)", count(some)), steps("term")),
        };
        format!(
            "{} case{}{instances} in {:.1} s, {about}{} distinct, {} discards{steps}; sizes up to {}, mean {:.0}",
            count(tally.cases),
            if tally.cases == 1 { "" } else { "s" },
            self.seconds,
            count(self.distinct()),
            count(tally.discards),
            tally.largest,
            tally.mean(tally.total_size),
        )
    }

    /// How the runs ended, in a line, if any term was run.
    pub(super) fn endings(&self) -> Option<String> {
        let out_of_fuel: &str = Outcome::Fuel(Limit::Steps).into();
        let ending = |(outcome, &runs): (&String, &u64)| match outcome == out_of_fuel {
            true => format!("{outcome} {} ({})", count(runs), self.limits_hit(runs)),
            false => format!("{outcome} {}", count(runs)),
        };
        let endings: Vec<String> = self.tally.outcomes.iter().map(ending).collect();
        (!endings.is_empty()).then(|| format!("runs ended in: {}", endings.join("; ")))
    }

    fn limits_hit(&self, runs: u64) -> String {
        let limits = Limits { steps: self.target.fuel, nodes: self.target.max_nodes };
        let unrecorded = self.tally.limits.values().fold(runs, |left, &hit| left.saturating_sub(hit));
        let hits = self.tally.limits.iter().map(|(limit, &hit)| (hit, limit.described(limits)));
        let hits =
            hits.chain((unrecorded > 0).then(|| (unrecorded, "a limit that was not recorded".to_owned())));
        let told = |(hit, limit)| {
            if hit == runs { format!("at {limit}") } else { format!("{} at {limit}", count(hit)) }
        };
        hits.map(told).collect::<Vec<_>>().join("; ")
    }

    /// The coverage of rules, in a line.
    pub(super) fn rules_fired(&self) -> String {
        let (coverage, idle) = (&self.tally.coverage, self.tally.never_fired());
        match coverage.iter().min_by_key(|(_, fired)| **fired) {
            Some((rule, &fired)) if fired > 0 => {
                format!("all {} rules fired; the rarest, {rule}, {} times", coverage.len(), count(fired))
            }
            None => "there is no rule to fire".to_owned(),
            _ => format!("{} of {} rules never fired: {}", idle.len(), coverage.len(), idle.join(", ")),
        }
    }
}
