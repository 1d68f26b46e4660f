//! The trial of one slip: a run of the edited calculus, and if that passes, a comparison with the calculus as it is.

use std::time::{Duration, Instant};

use ott::MutationKind;
use serde::Serialize;

use crate::checking::{
    Case, Cause, Comparison, Difference, Purpose, Setup, ShrinkOptions, Side, Slip, Source, Tester, guarded,
};
use crate::cli::variants::{affordable, becomes_searched};
use crate::error::Result;
use crate::properties::{Detail, Kind, Property};
use crate::stop;

/// A property that fails, with its shrunk counterexample.
#[derive(Serialize)]
pub struct Broken {
    pub property: String,
    pub term: String,
    pub size: u32,
    pub reason: String,
}

pub enum Outcome {
    Breaks(Broken),
    /// With a property that the case breaks under the slip, though the run did not come upon such a case.
    Differs(Difference, Option<String>),
    Unnoticed,
    /// Why the edited calculus cannot run.
    DoesNotLoad(String),
}

pub struct Trial {
    pub outcome: Outcome,
    /// The cases of the run, up to the first that failed, and the time that they took.
    pub cases: u64,
    pub took: Duration,
    /// The cases that were drawn for the comparison.
    pub compared: u64,
    pub is_searched: bool,
    /// What went wrong in mergefuzz itself, if anything did.
    pub accident: Option<String>,
}

/// A property that fails without any slip.
type FailsAnyway = Box<Broken>;

/// What all trials have in common.
pub struct Plan<'a> {
    pub base: &'a Setup,
    pub seed: u64,
    pub size: u32,
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    /// The properties that fail without any slip, which therefore no slip breaks.
    pub failing: Vec<Broken>,
}

fn is_accident(setup: &Setup, cause: &Cause) -> bool {
    setup.properties.get(Property::named(&cause.property)).is_none_or(|it| it.kind == Kind::Accident)
}

fn shrunk(tester: &dyn Tester, term: &str, cause: &Cause) -> Broken {
    let witness = tester.witness(term, cause, Some(ShrinkOptions { keeps_origin: false, budget: None }));
    let (property, reason) = (cause.property.clone(), witness.explanation.reason);
    Broken { property, term: witness.term, size: witness.size, reason }
}

fn causes_of(tester: &dyn Tester, term: &str) -> Vec<Cause> {
    let mut causes = Vec::new();
    tester.check(&[term], &mut |case| causes = case.causes);
    causes
}

impl Trial {
    fn new(outcome: Outcome) -> Trial {
        Trial { outcome, cases: 0, took: Duration::ZERO, compared: 0, is_searched: false, accident: None }
    }
}

impl Plan<'_> {
    pub fn is_set_aside(&self, property: &str) -> bool {
        self.failing.iter().any(|it| it.property == property)
    }

    pub fn set_aside(&mut self, failure: Broken) {
        if !self.is_set_aside(&failure.property) {
            self.failing.push(failure);
        }
    }

    fn is_break(&self, cause: &Cause) -> bool {
        !is_accident(self.base, cause) && !self.is_set_aside(&cause.property)
    }

    /// The numbers of the cases that a variant gets, from now on.
    fn units(&self, variant: &Setup) -> impl Iterator<Item = u64> + use<> {
        let most = self.cases.map_or(u64::MAX, |cases| affordable(self.base, variant, cases));
        let end = self.time.map(|time| Instant::now() + time);
        (0..most).take_while(move |_| !stop::is_cancelled() && end.is_none_or(|end| Instant::now() < end))
    }

    fn source(&self) -> Source<'static> {
        Source::Sampled { seed: self.seed, size: self.size }
    }

    /// Sets aside each property that a run of the calculus as it is breaks.
    pub fn run_without_slips(&mut self) {
        let (tester, mut hits) = (self.base.tester(), Vec::<(Cause, String)>::new());
        for unit in self.units(self.base) {
            tester.search(self.source(), unit, Detail::Verdict, &mut |case| {
                for cause in case.causes.into_iter().filter(|cause| self.is_break(cause)) {
                    if hits.iter().all(|(known, _)| known.property != cause.property) {
                        hits.push((cause, case.term.to_string()));
                    }
                }
            });
        }
        hits.iter().for_each(|(cause, term)| self.set_aside(shrunk(&*tester, term, cause)));
    }

    /// The calculus with a slip, under the same switches.
    fn variant(&self, slip: &Slip) -> Result<Setup> {
        let mut target = self.base.target.clone();
        // The premises under one that is dropped move up.
        if let (MutationKind::Premise, Some(dropped)) = (slip.edit.kind, slip.edit.premise) {
            for name in &mut target.without {
                let number =
                    name.strip_prefix(&slip.rule).and_then(|rest| rest.strip_prefix('.')?.parse().ok());
                if let Some(number) = number.filter(|&number: &usize| number > dropped + 1) {
                    *name = format!("{}.{}", slip.rule, number - 1);
                }
            }
        }
        Setup::new(self.base.program, self.base.definition.with_slip(slip)?, target)?
            .ready_for(Purpose::Properties)
    }

    /// Runs until the first case that breaks a property, and gives that case.
    fn run(&self, variant: &Setup, tester: &dyn Tester, trial: &mut Trial) -> Option<(Cause, String)> {
        // The generator is made for its first case, which is part of loading.
        tester.terms(self.source(), 0, &mut |_, _, _| ());
        let (start, mut hit) = (Instant::now(), None);
        for unit in self.units(variant) {
            tester.search(self.source(), unit, Detail::Verdict, &mut |case: Case| {
                trial.cases += u64::from(case.verdicts.is_some());
                if let Some(cause) = case.causes.iter().find(|cause| is_accident(variant, cause)) {
                    trial.accident.get_or_insert_with(|| format!("{} at `{}`", cause.property, case.term));
                }
                hit = case
                    .causes
                    .into_iter()
                    .find(|it| self.is_break(it))
                    .map(|it| (it, case.term.to_string()));
            });
            if hit.is_some() {
                break;
            }
        }
        trial.took = start.elapsed();
        hit
    }

    /// Draws from each side in turn. A slip that leaves typing alone would give both the same cases from one seed.
    fn compare(&self, variant: &Setup, trial: &mut Trial) -> Option<Difference> {
        let comparison = Comparison::new(self.base, variant)?;
        let other = Source::Sampled { seed: !self.seed, size: self.size };
        self.units(variant).find_map(|unit| {
            trial.compared += 1;
            match unit % 2 {
                0 => comparison.search(Side::Old, other, unit / 2),
                _ => comparison.search(Side::New, self.source(), unit / 2),
            }
        })
    }

    fn try_variant(&self, variant: &Setup) -> std::result::Result<Trial, FailsAnyway> {
        let (tester, unedited) = (variant.tester(), self.base.tester());
        let mut trial =
            Trial { is_searched: becomes_searched(self.base, variant), ..Trial::new(Outcome::Unnoticed) };
        let fails_anyway = |term: &str, property: &str| {
            causes_of(&*unedited, term).into_iter().find(|cause| cause.property == property)
        };
        if let Some((cause, term)) = self.run(variant, &*tester, &mut trial) {
            let broken = shrunk(&*tester, &term, &cause);
            for term in [&broken.term, &term] {
                if let Some(cause) = fails_anyway(term, &cause.property) {
                    return Err(shrunk(&*unedited, term, &cause).into());
                }
            }
            trial.outcome = Outcome::Breaks(broken);
        } else if let Some(difference) = self.compare(variant, &mut trial) {
            let is_new =
                |it: &Cause| self.is_break(it) && fails_anyway(&difference.term, &it.property).is_none();
            let missed = causes_of(&*tester, &difference.term).into_iter().find(is_new);
            trial.outcome = Outcome::Differs(difference, missed.map(|cause| cause.property));
        }
        Ok(trial)
    }

    /// `None` if a signal came first.
    pub fn try_slip(&self, slip: &Slip) -> std::result::Result<Option<Trial>, FailsAnyway> {
        if stop::is_cancelled() {
            return Ok(None);
        }
        let refused =
            |why: &str| Trial::new(Outcome::DoesNotLoad(why.lines().next().unwrap_or(why).to_owned()));
        let tried = guarded(|| match self.variant(slip) {
            Ok(variant) => self.try_variant(&variant),
            Err(error) => Ok(refused(&error.message)),
        });
        let mut trial = tried.unwrap_or_else(|panic| {
            Ok(Trial { accident: Some(panic.reason()), ..refused(&panic.reason()) })
        })?;
        trial.accident = trial.accident.map(|what| format!("with a slip in {}, {what}", slip.place()));
        Ok((!stop::is_cancelled()).then_some(trial))
    }
}
