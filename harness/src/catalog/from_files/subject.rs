//! Rules that were read, joined with the generator and the shrinker that are derived from them.

use std::ops::Range;
use std::sync::Arc;

use calculi::text::clipped;
use calculi::{Derivation, HasJudge, SyntaxError};
use engine::{Case, Engine, Inconclusive, Types, Verdict};
use generators::derived::Enumeration;
use generators::shrink::{Flow, Visit};
use generators::{Choices, Generated, Request, Series};
use ott::Root;

use super::evidence;
use super::omitting::Maker;
use super::programs::Compiled;
use crate::checking::{Setup, Subject};
use crate::evaluation::{Limit, Undecided};
use crate::properties::differential::{self, RuleComparison};
use crate::properties::statements::{PROGRESS, TOTAL};
use crate::properties::{Explanation, Failure, Kind, Property, Verdicts, theorems};

pub struct RuleSubject {
    engine: Engine,
    compiled: Arc<Compiled>,
    /// `None` if terms are among its cases, and then the positions of the theorems whose instances are.
    kinds: Vec<Option<usize>>,
    maker: Maker,
}

impl RuleSubject {
    pub fn new(compiled: Arc<Compiled>, roots: &[Root], maker: Maker) -> RuleSubject {
        let position = |root: &Root| if let Root::Theorem(index) = root { Some(*index) } else { None };
        let theorems: Vec<usize> = roots.iter().filter_map(position).collect();
        let has_terms = roots.contains(&Root::Roles) || theorems.is_empty();
        let kinds = has_terms.then_some(None).into_iter().chain(theorems.into_iter().map(Some)).collect();
        RuleSubject { engine: Engine::new(compiled.program.clone()), compiled, kinds, maker }
    }

    /// `false` if no function was called in vain.
    fn fail_if_undefined(&self, v: &mut Verdicts) -> bool {
        let undefined = v.wants(TOTAL).then(|| self.engine.undefined_call()).flatten();
        let Some((function, call)) = undefined else { return false };
        let reason = || {
            Explanation::new(format!("no equation of `{}` matches `{}`", function.text, clipped(call, 300)))
        };
        v.fail(TOTAL, || function.name.clone(), reason);
        true
    }

    fn check_instance(&self, instance: &Case, theorem: usize, v: &mut Verdicts) -> bool {
        let property = Property::named(&self.engine.program().definition().theorems[theorem].name);
        v.leave_out(|statement| statement.property != property || statement.kind != Kind::Lemma);
        v.is_instance = true;
        let verdict = self.engine.check(instance);
        if self.engine.searches_conclusion(theorem)
            && matches!(verdict, Verdict::Holds | Verdict::Unconfirmed)
        {
            v.searches.push((property, verdict == Verdict::Holds));
        }
        match verdict {
            Verdict::Unconfirmed => v.unsure(property, "the search did not confirm the conclusion"),
            Verdict::Unmet => return false,
            Verdict::Holds => v.pass(property),
            Verdict::Inconclusive(why) => v.unsure(property, why.reason()),
            Verdict::Fails => {
                let explain = || {
                    let definition = self.engine.program().definition();
                    let refutation = self.engine.refutation(instance);
                    refutation.map(|it| evidence::of_instance(definition, theorem, &it)).unwrap_or_default()
                };
                v.fail(property, || self.engine.origin(instance), explain);
            }
        }
        true
    }
}

impl Subject for RuleSubject {
    type Calculus = Engine;
    type Case = Case;
    type Numbering = Enumeration;

    fn calculus(&self) -> &Engine {
        &self.engine
    }

    fn parse(&self, text: &str) -> Result<Case, SyntaxError> {
        self.engine.parse_case(text)
    }

    fn term_of(case: &Case) -> Option<&Case> {
        case.theorem().is_none().then_some(case)
    }

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<Case, Types> {
        self.maker
            .case(&self.engine, |generator, engine| generator.case(engine, &self.kinds, choices, request))
    }

    fn generate_nth(&self, series: Series, number: u64) -> Generated<Case, Types> {
        self.maker.case(&self.engine, |generator, engine| generator.nth(engine, &self.kinds, series, number))
    }

    fn moves(&self, case: &Case, visit: Visit<Case>) -> Flow {
        self.engine.begin();
        self.engine.judge().stop_counting();
        self.engine.smaller_states(case).into_iter().try_for_each(&mut *visit)?;
        self.compiled.generator().moves(&self.engine, case, visit)
    }

    fn check(&self, setup: &Setup, case: &Case, ty: Option<&Types>, v: &mut Verdicts) -> bool {
        let is_case = match (case.theorem(), &setup.peer) {
            (Some(_), Some(_)) => false,
            (Some(theorem), None) => self.check_instance(case, theorem, v),
            (None, _) if ty.is_none() && self.engine.is_out_of_work() => {
                v.void(self.why_undecided());
                true
            }
            (None, Some(peer)) => {
                let (generator, connectives) = (self.compiled.generator(), self.compiled.connectives());
                let comparison =
                    RuleComparison { engine: &self.engine, generator, connectives, target: &setup.target };
                differential::check(peer, &comparison, case, ty, v)
            }
            (None, None) => {
                v.leave_out(|statement| statement.kind == Kind::Lemma);
                ty.map(|ty| theorems::run(&self.engine, case, ty, PROGRESS, v)).is_some()
            }
        };
        self.fail_if_undefined(v) || is_case
    }

    fn as_written(&self, case: &Case) -> Vec<Case> {
        case.without_proof()
    }

    fn why_undecided(&self) -> Undecided {
        // A search for a type that stays open leaves work to spare.
        let why = self.engine.inconclusive().unwrap_or(Inconclusive::Search);
        let limit = match why {
            Inconclusive::Work => Limit::Work,
            Inconclusive::Depth => Limit::Depth,
            Inconclusive::Size => Limit::Size,
            Inconclusive::Answers => Limit::Answers,
            Inconclusive::Search => Limit::Search,
            Inconclusive::Overflow => Limit::Numerals,
            Inconclusive::Negation | Inconclusive::NoMode | Inconclusive::AnyNumeral => Limit::Rules,
        };
        Undecided { limit, reason: why.reason() }
    }

    fn set_effort(&self, times: u32) {
        self.engine.set_effort(times);
    }

    fn unconfirmed(&self, setup: &Setup, case: &Case) -> Option<String> {
        match case.theorem() {
            Some(_) => Some(format!("a derivation of `{}`", self.engine.conclusion(case)?)),
            None => evidence::unconfirmed_step(&self.engine, case, setup.limits().steps),
        }
    }

    fn why_unmet(&self, case: &Case) -> Option<String> {
        self.engine.explain_unmet(case).map(|rejection| rejection.to_string())
    }

    fn program_in(&self, case: &Case) -> Option<Case> {
        self.engine.program_in(case)
    }

    fn nearest_derivation(&self, e: &Case) -> Option<Derivation> {
        evidence::nearest(&self.engine.explain_typing(e).err()?)
    }

    fn with_evidence(&self, case: &Case, failure: Failure) -> Explanation {
        match case.theorem() {
            Some(_) => failure.explanation,
            None => evidence::of_term(&self.engine, case, failure),
        }
    }

    fn numbering(&self, largest: u32) -> Option<(Enumeration, u64)> {
        let numbering = self.compiled.generator().numbering(&self.kinds, largest)?;
        let numbers = numbering.numbers();
        Some((numbering, numbers))
    }

    fn enumerate(&self, numbering: &Enumeration, numbers: Range<u64>) -> Vec<(u64, Case)> {
        let all = self.compiled.generator().enumerate(&self.engine, numbering, numbers);
        all.into_iter().filter(|(_, case)| self.maker.keeps(case)).collect()
    }
}
