//! Generates and checks cases on one thread.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use arbitrary::Unstructured;
use calculi::{Calculus, Judge, Rulebook, Ruled, Syntax, SyntaxError, mix, scratch};
use generators::merges::Enumeration;
use generators::{Choices, Claim, Generated, Request, Seeded};

use super::evaluation::{self, Evaluation, Graph, Recording};
use super::guard::{Panic, guarded};
use super::subject::{Subject, TermOf, TypeOf};
use super::{Cause, Keep, Setup, Witness};
use crate::properties::{Detail, Explanation, Outcome, Property, Verdicts};

/// How many numbers of an enumeration make one unit of work.
const NUMBERS_A_UNIT: u64 = 1 << 13;

/// Where cases come from. A source is a row of units, and a unit is a function of its index alone.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// A unit is one random case.
    Sampled { seed: u64, size: u32 },
    /// A unit is a range of the terms up to this size.
    Exhaustive(u32),
    /// The one case that a fuzzer's bytes stand for.
    Bytes(&'a [u8]),
}

/// A checked case.
pub struct Case<'a> {
    /// Its index, or its number in the enumeration.
    pub number: u64,
    pub term: &'a dyn Display,
    pub size: u32,
    pub fingerprint: u64,
    pub discards: u32,
    /// `None` if there is no case after all: no term, or an ill-typed one.
    pub verdicts: Option<&'a Verdicts>,
    /// At least one for each failure.
    pub causes: Vec<Cause>,
    /// When a failure was seen, which is before its cause was worked out.
    pub failed_at: Option<Instant>,
}

impl<'a> Case<'a> {
    fn none(number: u64) -> Self {
        Case {
            number,
            term: &"",
            size: 0,
            fingerprint: 0,
            discards: 0,
            verdicts: None,
            causes: Vec::new(),
            failed_at: None,
        }
    }

    fn failed(number: u64, verdicts: &'a Verdicts) -> Self {
        let causes = verdicts.failures.iter().map(|failure| Cause::new(failure, Vec::new())).collect();
        Case { verdicts: Some(verdicts), causes, failed_at: Some(Instant::now()), ..Case::none(number) }
    }
}

pub type Parsed<T> = Result<T, SyntaxError>;

/// A calculus under test, on one thread. Terms go in and out as text.
pub trait Tester {
    fn judge(&self) -> &Judge;

    /// How many units the terms up to a size make; `None` if they cannot be enumerated.
    fn exhaustive_units(&self, size: u32) -> Option<u64>;

    /// Shows each term of a unit, with its type and size.
    fn terms(
        &self,
        source: Source,
        unit: u64,
        each: &mut dyn FnMut(&dyn Display, &dyn Fn() -> Option<String>, u32),
    );

    /// Checks each case of a unit. With [`Detail::Verdict`] a cause is only its property.
    fn search(&self, source: Source, unit: u64, detail: Detail, each: &mut dyn FnMut(Case));

    /// Checks a given term thoroughly. `each` is also told when the parsing ended.
    fn check(&self, text: &str, each: &mut dyn FnMut(Case, Instant)) -> Parsed<()>;

    /// Explains a failure, after shrinking it if there is something to keep.
    fn witness(&self, text: &str, cause: &Cause, keep: Option<Keep>) -> Witness;

    fn evaluate(&self, text: &str, recording: Recording) -> Parsed<Evaluation>;

    fn graph(&self, text: &str) -> Parsed<Graph>;
}

type Make<S> = fn(Arc<Rulebook>, &Setup) -> S;

pub(super) fn tester<'a, S: Subject + 'a>(setup: &'a Setup, make: Make<S>) -> Box<dyn Tester + 'a> {
    let subject = guarded(|| make(setup.book.clone(), setup));
    let subject = subject.unwrap_or_else(|Panic { place, message }| panic!("at {place}: {message}"));
    let stream = setup.entry.name.bytes().fold(0, |hash, byte| mix(hash, byte.into()));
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
    stream: u64,
    less_switched: RefCell<HashMap<Vec<usize>, Rc<S>>>,
    enumeration: OnceCell<Option<Enumeration>>,
}

/// A term to check.
struct Drawn<S: Subject> {
    number: u64,
    generated: Generated<TermOf<S>, TypeOf<S>>,
    thorough: bool,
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
        subject.calculus().judge().hush();
    }

    fn enumeration(&self, size: u32) -> Option<&Enumeration> {
        self.enumeration.get_or_init(|| self.subject.enumeration(size)).as_ref()
    }

    fn draw(&self, source: Source, unit: u64, each: &mut dyn FnMut(Result<Drawn<S>, Panic>)) {
        let ill_typed_too = self.setup.peer.is_some();
        let generate = |choices: &mut dyn Choices, size, thorough| {
            self.begin_uncounted(&self.subject);
            guarded(|| Drawn {
                number: unit,
                generated: self.subject.generate(choices, Request { size, ill_typed_too }),
                thorough,
            })
        };
        match source {
            Source::Bytes(bytes) => scratch(|| each(generate(&mut Unstructured::new(bytes), 200, true))),
            Source::Sampled { seed, size } => {
                let seed = mix(mix(seed, self.stream), unit);
                // Small terms are quick to check and find most faults, so they come first, and longer for a slow peer.
                let ramp = if ill_typed_too { 8 + unit / 16 } else { 56 + unit / 8 };
                // Lemmas cost several times the run, so unless they were asked for they get one case in four.
                let thorough = seed.is_multiple_of(4) || !self.setup.target.properties.is_empty();
                scratch(|| each(generate(&mut Seeded::new(seed), ramp.min(size.into()) as u32, thorough)));
            }
            Source::Exhaustive(size) => {
                let Some(enumeration) = self.enumeration(size) else { return };
                self.begin_uncounted(&self.subject);
                scratch(|| {
                    match guarded(|| {
                        self.subject
                            .enumerate(enumeration, unit * NUMBERS_A_UNIT..(unit + 1) * NUMBERS_A_UNIT)
                    }) {
                        Err(panic) => each(Err(panic)),
                        Ok(terms) => terms.into_iter().for_each(|(number, e)| {
                            let generated = Generated { term: Some(e), claim: Claim::WellTyped, discards: 0 };
                            scratch(|| each(Ok(Drawn { number, generated, thorough: true })));
                        }),
                    }
                });
            }
        }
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
    pub fn evaluated(
        &self,
        e: &TermOf<S>,
        limits: crate::properties::Limits,
        recording: Recording,
    ) -> Evaluation {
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

    fn terms(
        &self,
        source: Source,
        unit: u64,
        each: &mut dyn FnMut(&dyn Display, &dyn Fn() -> Option<String>, u32),
    ) {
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

    fn check(&self, text: &str, each: &mut dyn FnMut(Case, Instant)) -> Parsed<()> {
        self.with_term(text, |e| {
            let parsed = Instant::now();
            self.subject.calculus().begin();
            let verdicts = self.examine(&self.subject, e, true, Detail::Verdict).0;
            each(self.case(e, verdicts.as_ref(), true, Detail::Cause), parsed);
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
