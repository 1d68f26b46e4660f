//! The trial of one slip: a run of the edited calculus, and if that passes, a comparison with the calculus as it is.

use std::time::{Duration, Instant};

use ott::MutationKind;
use serde::Serialize;

use crate::checking::{
    Case, Cause, Comparison, Difference, Purpose, Setup, ShrinkOptions, Side, Slip, Source, Tester, guarded,
};
use crate::cli::variants::{affordable, becomes_searched};
use crate::error::Result;
use crate::meter::Ticker;
use crate::properties::{Detail, Kind, Property};
use crate::stop;

/// Draws that come to nothing are the slowest of all. A slip is given up if it has had only such draws by the time
/// that the calculus itself had so many verdicts.
const VERDICTS_TO_WAIT_FOR: u64 = 25;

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

/// What a run came to, up to its first failure.
#[derive(Default)]
pub struct Run {
    pub cases: u64,
    /// Those of the cases in which a property passed or failed.
    pub verdicts: u64,
    pub took: Duration,
    /// What went wrong in mergefuzz itself, if anything did.
    pub accident: Option<String>,
}

pub struct Trial {
    pub outcome: Outcome,
    pub run: Run,
    /// The cases that were drawn for the comparison.
    pub compared: u64,
    pub is_searched: bool,
}

/// A property that fails without any slip.
type FailsAnyway = Box<Broken>;

/// What each run and each comparison may spend.
#[derive(Clone, Copy)]
pub struct Budget {
    pub cases: Option<u64>,
    pub time: Option<Duration>,
}

/// What all trials have in common.
pub struct Plan<'a> {
    pub base: &'a Setup,
    pub seed: u64,
    size: u32,
    budget: Budget,
    /// How many draws a slip has in which to give a first verdict.
    patience: u64,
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

impl Run {
    fn count(&mut self, setup: &Setup, case: &Case) {
        let Some(verdicts) = case.verdicts else { return };
        self.cases += 1;
        self.verdicts += u64::from(verdicts.passed().next().is_some() || !verdicts.failures.is_empty());
        if let Some(cause) = case.causes.iter().find(|cause| is_accident(setup, cause)) {
            self.accident
                .get_or_insert_with(|| format!("`{}` fails at case {}", cause.property, case.number));
        }
    }
}

impl Trial {
    fn refused(why: &str, accident: Option<String>) -> Trial {
        let outcome = Outcome::DoesNotLoad(why.lines().next().unwrap_or(why).to_owned());
        Trial { outcome, run: Run { accident, ..Run::default() }, compared: 0, is_searched: false }
    }
}

impl<'a> Plan<'a> {
    /// Runs the calculus as it is, and sets aside each property that fails there.
    pub fn new(base: &'a Setup, seed: u64, size: u32, budget: Budget) -> Plan<'a> {
        let mut plan = Plan { base, seed, size, budget, patience: u64::MAX, failing: Vec::new() };
        let (tester, mut run, mut ticker) = (base.tester(), Run::default(), Ticker::start());
        for unit in plan.units(base) {
            ticker.tick(|| format!("running it without slips: {} cases", run.cases));
            if let Some((cause, term)) = plan.check(base, &*tester, unit, &mut run) {
                plan.set_aside(shrunk(&*base.tester(), &term, &cause));
            }
            if run.verdicts >= VERDICTS_TO_WAIT_FOR {
                plan.patience = plan.patience.min(unit + 1);
            }
        }
        plan
    }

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
        let most = self.budget.cases.map_or(u64::MAX, |cases| affordable(self.base, variant, cases));
        let end = self.budget.time.map(|time| Instant::now() + time);
        (0..most).take_while(move |_| !stop::is_cancelled() && end.is_none_or(|end| Instant::now() < end))
    }

    fn source(&self) -> Source<'static> {
        Source::Sampled { seed: self.seed, size: self.size }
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
        let edited = self.base.definition.with_slip(slip)?;
        Setup::new(self.base.program, edited, target)?.ready_for(Purpose::Properties)
    }

    /// Counts the case with this number, and gives it if it breaks a property.
    fn check(&self, setup: &Setup, tester: &dyn Tester, unit: u64, run: &mut Run) -> Option<(Cause, String)> {
        let mut hit = None;
        tester.search(self.source(), unit, Detail::Verdict, &mut |case| {
            run.count(setup, &case);
            hit = case.causes.into_iter().find(|it| self.is_break(it)).map(|it| (it, case.term.to_string()));
        });
        hit
    }

    /// Runs until the first case that breaks a property, and gives that case.
    fn run(&self, variant: &Setup) -> (Run, Option<(Cause, String)>) {
        // The generator studies the rules when it is first asked for a case, and that is part of loading.
        variant.tester().terms(self.source(), 0, &mut |_, _, _| ());
        let (tester, mut run, mut hit, start) = (variant.tester(), Run::default(), None, Instant::now());
        for unit in self.units(variant) {
            if hit.is_some() || unit >= self.patience && run.verdicts == 0 {
                break;
            }
            hit = self.check(variant, &*tester, unit, &mut run);
        }
        (Run { took: start.elapsed(), ..run }, hit)
    }

    /// The first case that tells a variant from the calculus, shrunk.
    fn compare(&self, variant: &Setup, trial: &mut Trial) -> Option<Difference> {
        let comparison = Comparison::new(self.base, variant)?;
        let is_hopeful = |draw: &u64| draw / 2 < self.patience || comparison.decided.get() > 0;
        let first = self.units(variant).take_while(is_hopeful).find_map(|draw| {
            if Side::of_draw(draw, self.source()).0 == Side::New && trial.run.cases == 0 {
                return None;
            }
            trial.compared += 1;
            comparison.search(draw, self.source()).pop()
        });
        first.map(|difference| comparison.shrunk(difference, None))
    }

    fn try_variant(&self, variant: &Setup) -> std::result::Result<Trial, FailsAnyway> {
        let ((run, hit), is_searched) = (self.run(variant), becomes_searched(self.base, variant));
        let mut trial = Trial { outcome: Outcome::Unnoticed, run, compared: 0, is_searched };
        let (edited, unedited) = (variant.tester(), self.base.tester());
        let fails_anyway = |term: &str, property: &str| {
            causes_of(&*unedited, term).into_iter().find(|cause| cause.property == property)
        };
        if let Some((cause, term)) = hit {
            let broken = shrunk(&*edited, &term, &cause);
            for term in [&broken.term, &term] {
                if let Some(cause) = fails_anyway(term, &cause.property) {
                    return Err(shrunk(&*unedited, term, &cause).into());
                }
            }
            trial.outcome = Outcome::Breaks(broken);
        } else if let Some(difference) = self.compare(variant, &mut trial) {
            let is_new =
                |it: &Cause| self.is_break(it) && fails_anyway(&difference.term, &it.property).is_none();
            let missed = causes_of(&*edited, &difference.term).into_iter().find(is_new);
            trial.outcome = Outcome::Differs(difference, missed.map(|cause| cause.property));
        }
        Ok(trial)
    }

    /// `None` if a signal came first.
    pub fn try_slip(&self, slip: &Slip) -> std::result::Result<Option<Trial>, FailsAnyway> {
        if stop::is_cancelled() {
            return Ok(None);
        }
        let tried = guarded(|| match self.variant(slip) {
            Ok(variant) => self.try_variant(&variant),
            Err(error) => Ok(Trial::refused(&error.message, None)),
        });
        let trial =
            tried.unwrap_or_else(|panic| Ok(Trial::refused(&panic.reason(), Some(panic.reason()))))?;
        Ok((!stop::is_cancelled()).then_some(trial))
    }
}
