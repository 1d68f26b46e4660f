//! Whole cases: a closed term, or an instance of a theorem.

use engine::logic::RelationId;
use engine::{Case, Engine, Operands, Term, Types};
use judging::{Calculus, HasJudge, Syntax};
use ott::SortId;

use super::feedback::{Guide, Kind, Observation};
use super::generator::{Generator, Scope};
use super::study::Study;
use crate::{Choices, Claim, Generated, Request};

const ATTEMPTS: u32 = 8;

/// Of so many cases, so many are built on an earlier one, and so many are aimed at a rule, if the guide has any.
const SHARES: (u32, u32, u32) = (16, 6, 2);

impl Study {
    /// A case of one of these kinds. Every other is a term, which is checked against all three theorems of the roles.
    pub fn case(
        &self,
        engine: &Engine,
        kinds: &[Kind],
        guide: &Guide,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        let theorems = kinds.strip_prefix(&[None]).unwrap_or(kinds);
        let is_term = theorems.is_empty() || theorems.len() < kinds.len() && choices.below(2) == 0;
        match if is_term { None } else { choices.pick(theorems) } {
            None => self.term(engine, guide, choices, request),
            Some(theorem) => self.instance(engine, theorem, guide, choices, request),
        }
    }

    pub fn observe(&self, engine: &Engine, made: &Generated<Case, Types>) -> Option<Observation> {
        let case = made.term.as_ref().filter(|_| made.claim != Claim::IllTyped)?;
        let (features, terms) = (engine.features(case), engine.terms_of(case));
        let terms = engine.with_solver(|solver| solver.store.freeze(&terms));
        Some(Observation { kind: case.theorem(), terms, size: case.size(), features })
    }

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
            engine.begin();
            let made = self.generator(engine, choices, request.size, |g| {
                let plain = g.closed_term(sort, guide, budget)?;
                let typed = g.with_edges(&plain, request.edges).unwrap_or(plain);
                let wants_miss = g.choices.one_in(if request.ill_typed_too { 3 } else { 5 });
                let miss = wants_miss.then(|| g.edited(typed[0], sort, &Scope::new())).flatten();
                let miss = miss.filter(|&miss| g.solver.store.size(miss) <= g.size);
                let is_worth_typing =
                    miss.is_some_and(|miss| request.ill_typed_too || g.may_have_a_type(miss));
                Some((typed, std::mem::take(&mut g.inferences), miss, is_worth_typing))
            });
            budget /= 2;
            let Some((typed, inferences, miss, is_worth_typing)) = made else { continue };
            let proved =
                self.survey.is_typing_searched.then(|| engine.proved(None, &typed, inferences)).flatten();
            let (term, miss) = (engine.term(typed[0]), miss.map(|miss| engine.term(miss)));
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
            engine.begin();
            let made = self.generator(engine, choices, request.size, |g| {
                let plain = g.values((Some(theorem), premises), guide, budget)?;
                let values = g.with_edges(&plain, request.edges).filter(|values| g.meets(premises, values));
                Some((values.unwrap_or(plain), std::mem::take(&mut g.inferences)))
            });
            let case = made.and_then(|(values, inferences)| match self.program.searches(premises) {
                true => engine.proved(Some(theorem), &values, inferences),
                false => Some(engine.instance(theorem, &values)),
            });
            if let Some(case) = case {
                return well_typed(case, discards);
            }
            // Some premises need larger terms, and some need smaller ones.
            budget = choices.below(budget + discards + 2);
        }
        nothing(ATTEMPTS)
    }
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

impl Generator<'_, '_> {
    /// At times, operands that make up for what the cases so far lack.
    fn guided(&mut self, (kind, root): (Kind, RelationId), guide: &Guide, budget: u32) -> Option<Operands> {
        let (all, varied, aimed) = SHARES;
        let found = match self.choices.below(all).checked_sub(all - varied - aimed)? {
            share if share < varied => {
                let mut kept = self.solver.store.thaw(guide.kept(kind, self.choices)?);
                kept.resize(self.study.survey[root].computed.len(), Term::HOLE);
                self.varied(root, kept, budget)
            }
            _ => guide.rule(kind, self.choices).and_then(|rule| self.aimed((kind, root), rule, budget / 4)),
        };
        let found = found.filter(|found| self.fits_the_size(root, found))?;
        if kind.is_some() || self.choices.one_in(4) {
            return Some(found);
        }
        // What is rare is of use only if it is run, and its result is looked at.
        self.start = Some(found[0]);
        let budget = budget.saturating_sub(self.solver.store.size(found[0]) / 8).max(4);
        let grown =
            self.derive_all(root, &self.holes(root), budget).filter(|grown| self.fits_the_size(root, grown));
        Some(grown.filter(|_| self.start.take().is_none()).unwrap_or(found))
    }

    /// A term, and then the other operands of the typing line.
    fn closed_term(&mut self, sort: SortId, guide: &Guide, budget: u32) -> Option<Operands> {
        let roles = &self.program.logic().roles;
        // Without types, a term that was made to take a step is as good as any.
        let mut operands = match roles.typing.or_else(|| roles.step.filter(|_| self.choices.one_in(2))) {
            Some(root) => (self.guided((None, root), guide, budget))
                .or_else(|| self.derive_all(root, &self.holes(root), budget))?,
            None => Operands::from_elem(self.random(sort, &Scope::new(), 2 * budget)?, 1),
        };
        operands.truncate(if self.study.survey.is_typing_searched { usize::MAX } else { 1 });
        let store = &*self.solver.store;
        (store.levels(operands[0]) == 0 && store.size(operands[0]) <= self.size).then_some(operands)
    }

    /// Most near misses have none, and a search for one would take longer than all the rest of a case.
    fn may_have_a_type(&mut self, term: Term) -> bool {
        let typing = self.program.logic().roles.typing.filter(|_| self.study.survey.is_typing_searched);
        typing
            .and_then(|typing| self.program.entry(typing))
            .is_none_or(|it| self.solver.finds_quickly(it, &[term]))
    }

    /// Values that meet the premises of a theorem, at times with one of them changed in one place.
    fn values(
        &mut self,
        (kind, premises): (Kind, RelationId),
        guide: &Guide,
        budget: u32,
    ) -> Option<Operands> {
        // An instance often has nothing but types, which the cases that are terms keep small.
        self.bonus = self.choices.below(budget + 1);
        let guided = self.guided((kind, premises), guide, budget);
        let values = guided.or_else(|| self.derive_all(premises, &self.holes(premises), budget))?;
        if !values.is_empty() && self.choices.one_in(4) {
            let (mut changed, at) = (values.clone(), self.choices.below(values.len() as u32) as usize);
            let sort = self.program.logic().relations[premises].operands[at];
            changed[at] = self.edited(values[at], sort, &self.names_in(&values)).unwrap_or(values[at]);
            if self.meets(premises, &changed) {
                return Some(changed);
            }
        }
        // Premises that are searched are checked by their derivation instead.
        let is_met = match self.program.searches(premises) {
            true => self.size_of(&values) <= self.size,
            false => self.meets(premises, &values),
        };
        is_met.then_some(values)
    }
}
