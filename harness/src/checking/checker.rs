//! The one [`Tester`], for any [`Subject`].

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use calculi::{Calculus, HasJudge, Judge, Rulebook, Syntax};
use generators::shrink::Trial;
use generators::{Claim, Generated};

use super::drawing::{Drawn, NUMBERS_A_UNIT};
use super::guard::{Panic, guarded};
use super::investigation::Investigation;
use super::seam::{Subject, TypeOf};
use super::tester::{Checked, Parsed, Show};
use super::{Case, Cause, Setup, ShrinkOptions, Source, Suspect, Tester, Witness};
use crate::evaluation::{Evaluation, Graph, Recording};
use crate::evaluation::{Limit, Undecided};
use crate::paths;
use crate::peer::Forms;
use crate::properties::statements::{GENERATOR, PANIC};
use crate::properties::{Detail, Explanation, Property, Verdicts};

type MakeSubject<'a, S> = Box<dyn Fn(Arc<Rulebook>) -> S + 'a>;

/// Checks the cases of one subject on one thread.
pub struct Checker<'a, S: Subject> {
    pub(super) setup: &'a Setup,
    pub(super) subject: S,
    make_subject: MakeSubject<'a, S>,
    /// Sets this calculus's random cases apart from the others'.
    pub(super) stream: u64,
    less_switched: RefCell<HashMap<Vec<usize>, Rc<S>>>,
    pub(super) numbering: OnceCell<Option<(S::Numbering, u64)>>,
}

/// Making a subject tries its rules, whose panics must not be printed there.
fn make_quietly<S>(make_subject: &dyn Fn(Arc<Rulebook>) -> S, book: Arc<Rulebook>) -> S {
    guarded(|| make_subject(book)).unwrap_or_else(|panic| panic!("{}", panic.reason()))
}

impl<'a, S: Subject> Checker<'a, S> {
    /// `make_subject` gives the calculus with the given rules in force.
    pub fn new(setup: &'a Setup, make_subject: impl Fn(Arc<Rulebook>) -> S + 'a) -> Self {
        Checker {
            setup,
            subject: make_quietly(&make_subject, setup.book.clone()),
            make_subject: Box::new(make_subject),
            stream: calculi::hash_of(paths::short_name(setup.definition.name())),
            less_switched: RefCell::default(),
            numbering: OnceCell::new(),
        }
    }

    /// The calculus with only the switches at these positions.
    pub(super) fn with_switches(&self, positions: &[usize]) -> Rc<S> {
        let make = || make_quietly(&self.make_subject, self.setup.book_with(positions)).into();
        self.less_switched.borrow_mut().entry(positions.to_vec()).or_insert_with(make).clone()
    }

    /// Runs `work`, then frees every term that it made.
    pub(super) fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R {
        self.subject.calculus().scratch(work)
    }

    pub(super) fn type_of(subject: &S, case: &S::Case) -> Option<TypeOf<S>> {
        subject.calculus().type_of(S::term_of(case)?)
    }

    /// The verdicts on a term, unless it is no case, and its type.
    pub(super) fn examine(
        &self,
        subject: &S,
        e: &S::Case,
        thorough: bool,
        detail: Detail,
    ) -> (Option<Verdicts<'a>>, Option<TypeOf<S>>) {
        let (c, mut ty) = (subject.calculus(), None);
        let mut verdicts = Verdicts::new(&self.setup.properties, self.setup.limits(), thorough, detail);
        let checked = guarded(|| {
            ty = Self::type_of(subject, e);
            subject.check(self.setup, e, ty.as_ref(), &mut verdicts)
        });
        match checked {
            Err(panic) => verdicts.fail(PANIC, || panic.place.clone(), || Explanation::new(panic.reason())),
            _ if c.judge().exhausted() => verdicts.void(subject.why_undecided()),
            Ok(true) => {}
            Ok(false) => return (None, ty),
        }
        (Some(verdicts), ty)
    }

    /// Starts judgments that advise a generator or a report, and are no part of the coverage.
    pub(super) fn begin_uncounted(&self, subject: &S) {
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
        let panicked =
            verdicts.iter().flat_map(|verdicts| &verdicts.failures).any(|failure| failure.property == PANIC);
        let as_claimed = match &claim {
            Claim::Typed(claimed) => ty.as_ref() == Some(claimed),
            Claim::WellTyped => ty.is_some() || term.as_ref().and_then(S::term_of).is_none(),
            Claim::IllTyped => ty.is_none(),
            Claim::Panicked => false,
        };
        let c = self.subject.calculus();
        if !as_claimed && !panicked && term.is_some() && !c.judge().exhausted() && !c.is_out_of_work() {
            let cause = match claim {
                Claim::Panicked => "generating near this term panicked, but checking it does not",
                _ => "the checker disagrees with the generator, which is a bug in mergefuzz",
            };
            return each(Case {
                term: term.as_ref().map_or(&"", |e| e),
                discards,
                ..Case::failed(number, &self.failing(GENERATOR, cause))
            });
        }
        let (term, verdicts) = match (term, verdicts) {
            (Some(e), Some(verdicts)) if !verdicts.failures.is_empty() => {
                let (e, verdicts) = self.repeatable(e, verdicts, thorough);
                (Some(e), Some(verdicts))
            }
            passing => passing,
        };
        match &term {
            Some(e) => {
                // What a search left open is looked into from its text, which must therefore have the type too.
                let is_open = verdicts.iter().flat_map(|it| &it.searches).any(|search| !search.1);
                let written = is_open.then(|| self.subject.as_written(e).pop()).flatten();
                let case = self.case(e, verdicts.as_ref(), thorough, detail);
                each(Case { number, discards, term: written.as_ref().unwrap_or(e), ..case })
            }
            None => each(Case { discards, ..Case::none(number) }),
        }
    }

    /// A failing case in a form that fails from its text alone, since that is all that a finding keeps.
    fn repeatable(&self, e: S::Case, mut verdicts: Verdicts<'a>, thorough: bool) -> (S::Case, Verdicts<'a>) {
        let forms = self.subject.as_written(&e);
        if forms.is_empty() {
            return (e, verdicts);
        }
        let fails_alike = |again: &Verdicts| {
            verdicts
                .failures
                .iter()
                .all(|failure| again.failures.iter().any(|it| it.property == failure.property))
        };
        let repeated = forms.into_iter().find_map(|written| {
            self.begin_uncounted(&self.subject);
            let again =
                self.examine(&self.subject, &written, thorough, Detail::Verdict).0.filter(fails_alike)?;
            Some((written, again))
        });
        repeated.unwrap_or_else(|| {
            let reason = "it fails, but no search finds the derivation that it was made with";
            verdicts.void(Undecided { limit: Limit::Search, reason });
            (e, verdicts)
        })
    }

    /// The verdicts on a case that never got as far as its properties.
    fn failing(&self, property: Property, cause: &str) -> Verdicts<'a> {
        let mut verdicts = Verdicts::new(&self.setup.properties, self.setup.limits(), false, Detail::Cause);
        verdicts.fail(property, || cause.to_owned(), Explanation::default);
        verdicts
    }

    /// A passing case costs nothing for causes: a failing one is examined again for them.
    fn case<'c>(
        &self,
        e: &'c S::Case,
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
            request: again.iter().flatten().find_map(|failure| failure.request.clone()),
            verdicts,
            failed_at,
            ..Case::none(0)
        }
    }

    fn with_case<T: Send>(&self, text: &str, work: impl FnOnce(&S::Case) -> T) -> Parsed<T> {
        self.scratch(|| self.subject.parse(text).map(|case| work(&case)))
    }
}

impl<S: Subject> Tester for Checker<'_, S> {
    fn judge(&self) -> &Judge {
        self.subject.calculus().judge()
    }

    fn exhaustive_units(&self, size: u32) -> Option<u64> {
        self.numbering(size).map(|(_, numbers)| numbers.div_ceil(NUMBERS_A_UNIT))
    }

    fn terms(&self, source: Source, unit: u64, each: Show) {
        self.draw(source, unit, &mut |drawn| {
            if let Some(e) = drawn.ok().and_then(|drawn| drawn.generated.term) {
                let ty =
                    || guarded(|| Self::type_of(&self.subject, &e)).ok().flatten().map(|ty| ty.to_string());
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
                    &self.failing(PANIC, &format!("generating a term panicked at {place}: {message}")),
                ));
            }
        });
    }

    fn check(&self, texts: &[&str], each: &mut dyn FnMut(Case)) -> Checked {
        self.scratch(|| {
            let c = self.subject.calculus();
            let terms: Vec<_> = texts.iter().map(|text| self.subject.parse(text)).collect();
            let (parsed, mut errors) = (Instant::now(), Vec::new());
            for (index, term) in terms.into_iter().enumerate() {
                match term {
                    Err(error) => errors.push((index, error)),
                    Ok(e) => self.scratch(|| {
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

    fn witness(&self, text: &str, cause: &Cause, options: Option<ShrinkOptions>) -> Witness {
        self.shrink_and_explain(text, cause, options)
    }

    fn minimize(&self, text: &str, trial: &mut dyn FnMut(&str, u32) -> Trial) {
        self.shrink_by_text(text, trial);
    }

    fn investigate(&self, hit: &Witness, cause: &Cause, avoiding: Option<&[Forms]>) -> Witness {
        match &self.setup.peer {
            Some(peer) => Investigation { checker: self, peer, cause }.conclude(hit, avoiding),
            None => hit.clone(),
        }
    }

    fn fails_in_sequence(&self, terms: &[&str], property: &str) -> Option<String> {
        let peer = self.setup.peer.as_ref()?;
        peer.restart();
        terms.iter().find_map(|term| {
            peer.forget(term);
            let reason =
                |e: &S::Case| self.failure(&self.subject, e, Property::named(property), Detail::Explanation);
            self.with_case(term, |e| reason(e).map(|failure| failure.explanation.reason)).ok()?
        })
    }

    fn size_of(&self, text: &str) -> Parsed<u32> {
        self.with_case(text, Syntax::size)
    }

    fn evaluate(&self, text: &str, recording: Recording) -> Parsed<Evaluation> {
        self.with_case(text, |e| self.evaluated(e, self.setup.limits(), recording))
    }

    fn suspect(&self, text: &str, property: &str) -> Option<Suspect> {
        self.shrink_to_suspect(text, property)
    }

    fn why_not_checked(&self, text: &str) -> String {
        self.with_case(text, |case| self.why_no_case(case)).unwrap_or_else(|error| error.message)
    }

    fn graph(&self, text: &str) -> Parsed<Graph> {
        self.with_case(text, |e| {
            let graph = |e| guarded(|| Graph::of(self.subject.calculus(), e, self.setup.limits())).ok();
            S::term_of(e).and_then(graph).unwrap_or_default()
        })
    }
}
