//! Generation, shrinking and enumeration for a calculus that is known only by its rules.
//!
//! A case is the conclusion of a random derivation. It is built backwards from a goal, which is a judgment
//! with holes, and forwards from judgments already derived. The engine has the last word on each case.

mod agenda;
mod backward;
mod clause_facts;
mod condition_facts;
mod edits;
mod enumerate;
mod forward;
mod grammar;
mod literals;
mod moves;
mod partial;
mod premises;
mod random;
mod rule_choice;
mod side_conditions;
mod smaller;
mod substitution;
mod survey;
mod uses;

use std::sync::Arc;

use calculi::{Calculus, HasJudge};
use engine::logic::RelationId;
use engine::{Case, Engine, Operands, Program, Solver, Term, Types};
pub use enumerate::Enumeration;
use forward::Fact;
use grammar::Grammar;
use ott::SortId;
use survey::Survey;

use crate::{Choices, Claim, Generated, Request};

/// The free names that a new term may use.
type Scope = smallvec::SmallVec<[Term; 8]>;

const ATTEMPTS: u32 = 8;

/// The generator and the shrinking moves of one program. Threads can share it.
pub struct Derived {
    program: Arc<Program>,
    grammar: Grammar,
    survey: Survey,
}

/// Builds one case.
struct Generator<'a, 's> {
    derived: &'a Derived,
    program: &'a Program,
    solver: &'a mut Solver<'s>,
    choices: &'a mut dyn Choices,
    /// Gives each rule and constructor its weight in this case, so that cases differ in kind.
    salt: u32,
    /// How many labels, numerals and characters of a sort this case uses.
    atoms: u32,
    /// Whether rules that may make a term run for ever are used.
    may_diverge: bool,
    /// Terms and types that the case has so far.
    pool: Vec<Term>,
    /// The typings that it has derived, if finding one takes a search.
    facts: Vec<Fact>,
    /// The level from which names are unused.
    level: u32,
    /// How many more goals may be tried.
    fuel: u32,
    /// The goals that are being derived, the innermost last.
    goals: Vec<(RelationId, Operands)>,
    /// How much larger than usual the terms that no rule constrains may be.
    bonus: u32,
    /// Whether any term of a given type will do, so that side conditions should be met in the plainest way.
    is_modest: bool,
    /// The typing goals for which no term was found.
    hopeless: Vec<(RelationId, Operands)>,
    /// The largest size.
    size: u32,
}

impl Derived {
    /// Studies the rules of a program.
    pub fn new(program: Arc<Program>) -> Self {
        Derived { grammar: Grammar::of(&program), survey: Survey::of(&program), program }
    }

    fn generator<T>(
        &self,
        engine: &Engine,
        choices: &mut dyn Choices,
        size: u32,
        work: impl FnOnce(&mut Generator) -> T,
    ) -> T {
        let (salt, atoms, may_diverge) =
            (choices.below(1 << 16), 1 + choices.below(5).div_ceil(2), choices.one_in(8));
        let generate = |solver: &mut Solver| {
            let (program, pool, goals) = (&*self.program, Vec::new(), Vec::new());
            let (derived, level, fuel) = (self, 0, 0);
            work(&mut Generator {
                derived,
                program,
                solver,
                choices,
                salt,
                atoms,
                may_diverge,
                pool,
                facts: Vec::new(),
                level,
                fuel,
                goals,
                bonus: 0,
                is_modest: false,
                hopeless: Vec::new(),
                size,
            })
        };
        engine.judge().uncounted(|| engine.with_solver(generate))
    }

    /// A closed term for the typing, step and value lines. `engine` must run this program.
    pub fn term(
        &self,
        engine: &Engine,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        let Some(sort) = self.program.term_sort() else { return nothing(0) };
        let mut budget = budget(choices, request.size / 6 + 1);
        for discards in 0..ATTEMPTS {
            engine.begin();
            let made = self.generator(engine, choices, request.size, |g| {
                let plain = g.closed_term(sort, budget)?;
                let term = g.with_edges(&[plain], request.edges).map_or(plain, |terms| terms[0]);
                let wants_miss = g.choices.one_in(if request.ill_typed_too { 3 } else { 5 });
                let miss = wants_miss.then(|| g.edited(term, sort, &Scope::new())).flatten();
                let miss = miss.filter(|&miss| g.solver.store.size(miss) <= g.size);
                Some((term, miss, miss.is_some_and(|miss| request.ill_typed_too || g.may_have_a_type(miss))))
            });
            budget /= 2;
            let Some((term, miss, is_worth_typing)) = made else { continue };
            let (term, miss) = (engine.term(term), miss.map(|miss| engine.term(miss)));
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
                _ => typed(&term, discards + u32::from(miss.is_some())),
            };
            if let Some(found) = found {
                return found;
            }
        }
        nothing(ATTEMPTS)
    }

    /// An instance that meets the premises of the theorem at this position, if one is found.
    pub fn instance(
        &self,
        engine: &Engine,
        theorem: usize,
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
            if let Some(values) = self.generator(engine, choices, request.size, |g| {
                let plain = g.values(premises, budget)?;
                Some(
                    g.with_edges(&plain, request.edges)
                        .filter(|values| g.meets(premises, values))
                        .unwrap_or(plain),
                )
            }) {
                return Generated {
                    term: Some(engine.instance(theorem, &values)),
                    claim: Claim::WellTyped,
                    discards,
                };
            }
            // Some premises need larger terms, and some need smaller ones.
            budget = choices.below(budget + discards + 2);
        }
        nothing(ATTEMPTS)
    }
}

fn nothing(discards: u32) -> Generated<Case, Types> {
    Generated { term: None, claim: Claim::IllTyped, discards }
}

/// Roughly a number of rules to apply, and more often a large one.
fn budget(choices: &mut dyn Choices, most: u32) -> u32 {
    choices.below(most).max(choices.below(most))
}

impl Generator<'_, '_> {
    fn holes(&self, relation: RelationId) -> Operands {
        Operands::from_elem(Term::HOLE, self.program.logic().relations[relation].operands.len())
    }

    fn derive_all(&mut self, relation: RelationId, goal: &[Term], budget: u32) -> Option<Operands> {
        self.fuel = 200 + 40 * budget;
        self.derive(relation, goal, &Scope::new(), budget, false)
    }

    fn closed_term(&mut self, sort: SortId, budget: u32) -> Option<Term> {
        let roles = &self.program.logic().roles;
        // Without types, a term that was made to take a step is as good as any.
        let term = match roles.typing.or_else(|| roles.step.filter(|_| self.choices.one_in(2))) {
            Some(relation) => self.derive_all(relation, &self.holes(relation), budget)?[0],
            None => self.random(sort, &Scope::new(), 2 * budget)?,
        };
        Some(term)
            .filter(|&term| self.solver.store.levels(term) == 0 && self.solver.store.size(term) <= self.size)
    }

    /// Most near misses have none, and a search for one would take longer than all the rest of a case.
    fn may_have_a_type(&mut self, term: Term) -> bool {
        let typing = self.program.logic().roles.typing.filter(|_| self.derived.survey.is_typing_searched);
        typing
            .and_then(|typing| self.program.entry(typing))
            .is_none_or(|it| self.solver.finds_quickly(it, &[term]))
    }

    /// Values that meet the premises of a theorem, at times with one of them changed in one place.
    fn values(&mut self, premises: RelationId, budget: u32) -> Option<Operands> {
        // An instance often has nothing but types, which the cases that are terms keep small.
        self.bonus = self.choices.below(budget + 1);
        let values = self.derive_all(premises, &self.holes(premises), budget)?;
        if !values.is_empty() && self.choices.one_in(4) {
            let (mut changed, at) = (values.clone(), self.choices.below(values.len() as u32) as usize);
            let sort = self.program.logic().relations[premises].operands[at];
            changed[at] = self.edited(values[at], sort, &self.names_in(&values)).unwrap_or(values[at]);
            if self.meets(premises, &changed) {
                return Some(changed);
            }
        }
        self.meets(premises, &values).then_some(values)
    }

    fn meets(&mut self, premises: RelationId, values: &[Term]) -> bool {
        self.size_of(values) <= self.size && self.compute(premises, values).flatten().is_some()
    }

    fn size_of(&self, terms: &[Term]) -> u32 {
        terms.iter().map(|&term| self.solver.store.size(term)).sum()
    }

    fn names_in(&self, terms: &[Term]) -> Scope {
        let mut names = Vec::new();
        terms.iter().for_each(|&term| self.solver.store.collect_free(term, &mut names));
        Scope::from_slice(&names)
    }

    /// The weight in this case of the rule or constructor with this number: mostly 4, at times 1 or 12.
    fn mix(&self, number: usize) -> u32 {
        let hash = (self.salt.wrapping_mul(0x9e37_79b9)).wrapping_mul(2 * number as u32 + 0x6a09_e667);
        [4, 4, 4, 4, 1, 1, 12, 12][((hash ^ hash >> 15).wrapping_mul(0x2c1b_3c6d) >> 29) as usize]
    }

    /// Takes one of the options out by its weight. Those that cost the least should come first.
    fn draw<T, A: smallvec::Array<Item = (u32, T)>>(
        &mut self,
        options: &mut smallvec::SmallVec<A>,
    ) -> Option<T> {
        let total: u32 = options.iter().map(|option| option.0).sum();
        let mut left = (total > 0).then(|| self.choices.below(total))?;
        let at =
            options.iter().position(|option| left.checked_sub(option.0).map(|rest| left = rest).is_none())?;
        Some(options.remove(at).1)
    }
}
