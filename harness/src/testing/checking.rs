//! The one [`Tester`], for any [`Subject`].

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use calculi::{Calculus, HasJudge, Judge, Rulebook, Syntax, scratch};
use generators::merges::Enumeration;
use generators::{Claim, Generated};

use super::drawing::{Drawn, NUMBERS_A_UNIT};
use super::evaluation::{self, Evaluation, Graph, Recording};
use super::guard::{Panic, guarded};
use super::subject::{Subject, TermOf, TypeOf};
use super::tester::{Checked, Parsed, Show};
use super::{Case, Cause, Keep, Setup, Source, Tester, Witness};
use crate::properties::{Detail, Explanation, Limits, Outcome, Property, Verdicts};

type Make<S> = fn(Arc<Rulebook>, &Setup) -> S;

pub(super) fn tester<'a, S: Subject + 'a>(setup: &'a Setup, make: Make<S>) -> Box<dyn Tester + 'a> {
    let subject = guarded(|| make(setup.book.clone(), setup));
    let subject = subject.unwrap_or_else(|Panic { place, message }| panic!("at {place}: {message}"));
    let stream = calculi::hash_of(setup.entry.name);
    Box::new(Testing {
        setup,
        subject,
        make,
        stream,
        less_switched: RefCell::default(),
        enumeration: OnceCell::new(),
    })
}

pub(super) struct Testing<'a, S> {
    pub setup: &'a Setup,
    pub subject: S,
    make: Make<S>,
    /// Sets this calculus's random cases apart from the others'.
    pub stream: u64,
    less_switched: RefCell<HashMap<Vec<usize>, Rc<S>>>,
    pub enumeration: OnceCell<Option<Enumeration>>,
}

impl<S: Subject> Testing<'_, S> {
    /// The calculus with only the switches at these positions.
    pub fn with_switches(&self, positions: &[usize]) -> Rc<S> {
        let make = || {
            guarded(|| (self.make)(self.setup.book_with(positions), self.setup))
                .ok()
                .expect("it was made once")
                .into()
        };
        self.less_switched.borrow_mut().entry(positions.to_vec()).or_insert_with(make).clone()
    }

    /// The verdicts on a term, unless it is no case, and its type.
    pub fn examine(
        &self,
        subject: &S,
        e: &TermOf<S>,
        thorough: bool,
        detail: Detail,
    ) -> (Option<Verdicts>, Option<TypeOf<S>>) {
        let (c, mut ty) = (subject.calculus(), None);
        let mut verdicts = Verdicts::new(self.setup.wanted, self.setup.limits(), thorough, detail);
        let checked = guarded(|| {
            ty = c.type_of(e);
            subject.check(self.setup, e, ty.as_ref(), &mut verdicts)
        });
        match checked {
            Err(Panic { place, message }) => {
                let reason = format!("the calculus panicked at {place}: {message}");
                verdicts.fail(Property::Panic, || place, || Explanation::new(reason));
            }
            _ if c.judge().exhausted() => verdicts.void("the judgments ran out of work"),
            Ok(true) => {}
            Ok(false) => return (None, ty),
        }
        (Some(verdicts), ty)
    }

    /// Starts judgments that advise a generator or a report, and are no part of the coverage.
    pub fn begin_uncounted(&self, subject: &S) {
        subject.calculus().begin();
        subject.calculus().judge().stop_counting();
    }

    fn check_drawn(
        &self,
        Drawn { number, generated, thorough }: Drawn<S>,
        detail: Detail,
        each: &mut dyn FnMut(Case),
    ) {
        let Generated { term, claim, discards } = generated;
        self.subject.calculus().begin();
        let (verdicts, ty) =
            term.as_ref().map_or((None, None), |e| self.examine(&self.subject, e, thorough, Detail::Verdict));
        let panicked = verdicts
            .iter()
            .flat_map(|verdicts| &verdicts.failures)
            .any(|failure| failure.property == Property::Panic);
        let as_claimed = match &claim {
            Claim::Typed(claimed) => ty.as_ref() == Some(claimed),
            Claim::WellTyped => ty.is_some(),
            Claim::IllTyped => ty.is_none(),
            Claim::Panicked => false,
        };
        if !as_claimed && !panicked && term.is_some() && !self.subject.calculus().judge().exhausted() {
            let cause = match claim {
                Claim::Panicked => "generating near this term panicked, but checking it does not",
                _ => "the checker disagrees with the generator, which is a bug in mergefuzz",
            };
            return each(Case {
                term: term.as_ref().map_or(&"", |e| e),
                discards,
                ..Case::failed(number, &self.failing(Property::Generator, cause))
            });
        }
        match &term {
            Some(e) => each(Case { number, discards, ..self.case(e, verdicts.as_ref(), thorough, detail) }),
            None => each(Case { discards, ..Case::none(number) }),
        }
    }

    /// The verdicts on a case that never got as far as its properties.
    fn failing(&self, property: Property, cause: &str) -> Verdicts {
        let mut verdicts = Verdicts::new(Default::default(), self.setup.limits(), false, Detail::Cause);
        verdicts.fail(property, || cause.to_owned(), Explanation::default);
        verdicts
    }

    /// A passing case costs nothing for causes: a failing one is examined again for them.
    fn case<'c>(
        &self,
        e: &'c TermOf<S>,
        verdicts: Option<&'c Verdicts>,
        thorough: bool,
        detail: Detail,
    ) -> Case<'c> {
        let failures = verdicts.map_or(&[][..], |verdicts| &verdicts.failures);
        let failed_at = (!failures.is_empty()).then(Instant::now);
        let again = (failed_at.is_some() && detail > Detail::Verdict).then(|| {
            self.begin_uncounted(&self.subject);
            self.examine(&self.subject, e, thorough, detail)
                .0
                .map(|verdicts| verdicts.failures)
                .unwrap_or_default()
        });
        let causes = failures.iter().flat_map(|failure| {
            match again.iter().flatten().find(|again| again.property == failure.property) {
                Some(failure) => self.causes(e, failure),
                None => vec![Cause::new(failure, Vec::new())],
            }
        });
        Case {
            term: e,
            size: e.size(),
            fingerprint: e.fingerprint(),
            causes: causes.collect(),
            verdicts,
            failed_at,
            ..Case::none(0)
        }
    }

    fn with_term<T: Send>(&self, text: &str, work: impl FnOnce(&TermOf<S>) -> T) -> Parsed<T> {
        scratch(|| self.subject.calculus().parse(text).map(|e| work(&e)))
    }

    /// Evaluates a term. One that panics is stuck, for that reason.
    pub fn evaluated(&self, e: &TermOf<S>, limits: Limits, recording: Recording) -> Evaluation {
        guarded(|| evaluation::evaluate(self.subject.calculus(), e, limits, recording)).unwrap_or_else(
            |Panic { place, message }| Evaluation {
                term: e.to_string(),
                ty: None,
                outcome: Outcome::Stuck,
                steps: None,
                result: None,
                reason: Some(format!("the calculus panicked at {place}: {message}")),
                trace: Vec::new(),
                derivation: None,
            },
        )
    }
}

impl<S: Subject> Tester for Testing<'_, S> {
    fn judge(&self) -> &Judge {
        self.subject.calculus().judge()
    }

    fn exhaustive_units(&self, size: u32) -> Option<u64> {
        self.enumeration(size).map(|enumeration| enumeration.numbers().div_ceil(NUMBERS_A_UNIT))
    }

    fn terms(&self, source: Source, unit: u64, each: Show) {
        self.draw(source, unit, &mut |drawn| {
            if let Some(e) = drawn.ok().and_then(|drawn| drawn.generated.term) {
                let ty = || {
                    guarded(|| self.subject.calculus().type_of(&e)).ok().flatten().map(|ty| ty.to_string())
                };
                each(&e, &ty, e.size());
            }
        });
    }

    fn search(&self, source: Source, unit: u64, detail: Detail, each: &mut dyn FnMut(Case)) {
        self.draw(source, unit, &mut |drawn| match drawn {
            Ok(drawn) => self.check_drawn(drawn, detail, each),
            Err(Panic { place, message }) => {
                each(Case::failed(
                    unit,
                    &self.failing(
                        Property::Panic,
                        &format!("generating a term panicked at {place}: {message}"),
                    ),
                ));
            }
        });
    }

    fn check(&self, texts: &[&str], each: &mut dyn FnMut(Case)) -> Checked {
        scratch(|| {
            let c = self.subject.calculus();
            let terms: Vec<_> = texts.iter().map(|text| c.parse(text)).collect();
            let (parsed, mut errors) = (Instant::now(), Vec::new());
            for (index, term) in terms.into_iter().enumerate() {
                match term {
                    Err(error) => errors.push((index, error)),
                    Ok(e) => scratch(|| {
                        c.begin();
                        let verdicts = self.examine(&self.subject, &e, true, Detail::Verdict).0;
                        each(Case {
                            number: index as u64,
                            ..self.case(&e, verdicts.as_ref(), true, Detail::Cause)
                        });
                    }),
                }
            }
            Checked { errors, took: parsed.elapsed() }
        })
    }

    fn witness(&self, text: &str, cause: &Cause, keep: Option<Keep>) -> Witness {
        self.shrink_and_explain(text, cause, keep)
    }

    fn evaluate(&self, text: &str, recording: Recording) -> Parsed<Evaluation> {
        self.with_term(text, |e| self.evaluated(e, self.setup.limits(), recording))
    }

    fn graph(&self, text: &str) -> Parsed<Graph> {
        self.with_term(text, |e| {
            guarded(|| evaluation::graph(self.subject.calculus(), e, self.setup.limits())).unwrap_or_default()
        })
    }
}
