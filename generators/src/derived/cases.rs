//! Whole cases: a closed term, or an instance of a theorem.

use engine::{Case, Engine, Types};
use judging::{Calculus, HasJudge, Syntax};

use super::feedback::Guide;
use super::generator::Scope;
use super::study::Study;
use crate::{Choices, Claim, Generated, Request};

const ATTEMPTS: u32 = 8;

/// An attempt may take one of so many parts of the work that a check may.
const SHARE_OF_WORK: u32 = 100;

const LARGEST_WITH_NEIGHBOURS: u32 = 48;

impl Study {
    pub fn term(
        &self,
        engine: &Engine,
        guide: &Guide,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        let Some(sort) = self.program.term_sort() else { return nothing(0) };
        let mut budget = budget(choices, request.size / 6 + 1);
        for discards in 0..ATTEMPTS {
            begin_attempt(engine);
            let made = self.generator(engine, choices, request.size, |g| {
                let plain = g.closed_term(sort, guide, budget)?;
                let typed = g.with_edges(&plain, request.edges).unwrap_or(plain);
                let wants_miss = g.choices.one_in(if request.ill_typed_too { 3 } else { 5 });
                let miss = wants_miss.then(|| g.edited(typed[0], sort, &Scope::new())).flatten();
                let miss = miss.filter(|&miss| g.solver.store.size(miss) <= g.size);
                let is_worth_typing =
                    miss.is_some_and(|miss| request.ill_typed_too || g.may_have_a_type(miss, &typed));
                Some((typed, std::mem::take(&mut g.inferences), miss, is_worth_typing))
            });
            budget /= 2;
            let Some((typed, inferences, miss, is_worth_typing)) = made else { continue };
            let proved =
                self.survey.is_typing_searched.then(|| engine.proved(None, &typed, inferences)).flatten();
            let with_term = |term| engine.untyped(&[&[term], &typed[1..]].concat());
            let (term, miss) = (with_term(typed[0]), miss.map(with_term));
            let typed = |term: &Case, discards: u32| {
                // What a search finds depends on what it has found before, and a check starts from nothing.
                if self.survey.is_typing_searched {
                    engine.begin();
                }
                let ty = engine.judge().uncounted(|| engine.type_of(term))?;
                Some(Generated { term: Some(term.clone()), claim: Claim::Typed(ty), discards })
            };
            let found = match miss.as_ref().filter(|_| is_worth_typing).map(|miss| typed(miss, discards)) {
                Some(Some(kept)) => Some(kept),
                Some(None) if request.ill_typed_too && !engine.is_out_of_work() => {
                    Some(Generated { term: miss, claim: Claim::IllTyped, discards })
                }
                _ => {
                    let discards = discards + u32::from(miss.is_some());
                    proved.map(|case| well_typed(case, discards)).or_else(|| typed(&term, discards))
                }
            };
            if let Some(found) = found {
                return found;
            }
        }
        nothing(ATTEMPTS)
    }

    pub fn instance(
        &self,
        engine: &Engine,
        theorem: usize,
        guide: &Guide,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        let Some(premises) = self.program.logic().theorems[theorem].as_ref().map(|theorem| theorem.premises)
        else {
            return nothing(0);
        };
        let mut budget = budget(choices, request.size / 12 + 1);
        for discards in 0..ATTEMPTS {
            begin_attempt(engine);
            let made = self.generator(engine, choices, request.size, |g| {
                let plain = g.values(theorem, guide, budget)?;
                let values = g.with_edges(&plain, request.edges).filter(|values| g.meets(premises, values));
                Some((values.unwrap_or(plain), std::mem::take(&mut g.inferences)))
            });
            let case = made.and_then(|(values, inferences)| match self.program.searches(premises) {
                true => engine.proved(Some(theorem), &values, inferences),
                false => Some(engine.instance(theorem, &values)),
            });
            if let Some(case) = case {
                let near = self.typed_counterexample_near(engine, &case, choices, request.size);
                return well_typed(near.unwrap_or(case), discards);
            }
            // Some premises need larger terms, and some need smaller ones.
            budget = choices.below(budget + discards + 2);
        }
        nothing(ATTEMPTS)
    }

    /// A counterexample near a small instance that has a term to type, and is none itself.
    fn typed_counterexample_near(
        &self,
        engine: &Engine,
        case: &Case,
        choices: &mut dyn Choices,
        size: u32,
    ) -> Option<Case> {
        let index = case.theorem()?;
        let (theorem, facts) = (self.program.logic().theorems[index].as_ref()?, &self.theorems[index]);
        (facts.is_decided && facts.has_term && case.size() <= LARGEST_WITH_NEIGHBOURS).then_some(())?;
        let values = engine.terms_of(case);
        // A generator of its own draws other literals and labels than the few that the case has.
        let near = self.generator(engine, choices, size, |g| {
            g.refuting_typed_neighbour(theorem, &values).filter(|_| !g.refutes(theorem, &values))
        })?;
        Some(engine.instance(index, &near))
    }
}

/// A slip can make a judgment endless, and there are other cases to try.
fn begin_attempt(engine: &Engine) {
    engine.begin();
    engine.judge().ration(SHARE_OF_WORK);
}

fn well_typed(case: Case, discards: u32) -> Generated<Case, Types> {
    Generated { term: Some(case), claim: Claim::WellTyped, discards }
}

fn nothing(discards: u32) -> Generated<Case, Types> {
    Generated { term: None, claim: Claim::IllTyped, discards }
}

/// Roughly a number of rules to apply, and more often a large one.
fn budget(choices: &mut dyn Choices, most: u32) -> u32 {
    choices.below(most).max(choices.below(most))
}
