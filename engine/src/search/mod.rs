//! Bounded search with unification, for judgments that have no mode.
//!
//! A *query* is a relation with operands that may have unknowns. Each is solved once, up to their renaming, and gives a
//! few answers. A premise whose rule would have to be guessed, such as `A <: ?B`, is not solved but waits, and leaves with
//! the answer as a *constraint*. Only when nothing else can tell more of its unknowns is it *discharged* by trial.
//!
//! Whatever is left untried is noted as a *cut*. Only a search without a cut can say no.

mod answers;
mod cache;
mod calls;
mod constraints;
mod discharge;
mod distance;
mod samples;
mod state;

use std::ops::ControlFlow::{self, Break, Continue};

pub(crate) use cache::{Cache, Query};
pub(crate) use samples::Samples;
pub(crate) use state::Step;
use state::{Constraint, Predicate, State};

use crate::logic::RelationId;
use crate::{Operands, Solution, Solver, Store, Term, Unifier};

/// How many answers a rule may give to one query, and how much guessing a derivation may hold, round by round.
const ROUNDS: [(usize, u32); 7] = [(1, 5), (2, 8), (2, 11), (2, 14), (3, 18), (4, 24), (8, 32)];

/// Nearly all that is ever found is found in these.
const FIRST_ROUNDS: usize = 2;

/// The steps that one question may take: so many, and so many more for each constructor in it.
const FUEL: u32 = 2_000;
const FUEL_A_CONSTRUCTOR: u32 = 100;
/// Unifying, filling in or renumbering so many constructors costs a step.
const VISITS_A_STEP: u64 = 64;

/// The usual fuel is so many times [`Fuel::Little`].
const HASTE: u32 = 10;

/// How many names there are that every unknown may mention, beside those of the question.
const SPARE_NAMES: u32 = 4;

/// What a search came to.
#[derive(Default)]
pub(crate) struct Outcome {
    pub solution: Solution,
    /// For each answer the steps of its derivation, if they were asked for.
    pub steps: Vec<Vec<Step>>,
}

struct Searcher<'s, 'a> {
    solver: &'s mut Solver<'a>,
    cache: &'s mut Cache,
    /// It has values only while a state is being changed.
    unifier: Unifier,
    order: Order,
    width: usize,
    /// An answer with more unknowns and constraints than this says next to nothing, and is dropped.
    largest_answer: usize,
    /// The level from which names are fresh ones.
    first_fresh: u32,
    fuel: u32,
    /// The count of the store's visits that fuel has paid for.
    visits_paid: u64,
    /// Whether something was left untried since the innermost query began.
    is_cut: bool,
    /// The queries that are being solved, the innermost last.
    running: Vec<Query>,
}

/// Takes a state in which no call is ready, and breaks when it wants no more.
type Found<'f, 's, 'a> = &'f mut dyn FnMut(&mut Searcher<'s, 'a>, State) -> ControlFlow<()>;

/// Which derivations a search tries first, where a premise has many ways on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// Those that come nearest to the goal, however long.
    Nearest,
    /// The short ones, also if they start by going away from the goal.
    Shortest,
}

/// How much fuel a search gets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Fuel {
    /// For a generator, which has other terms to try.
    Little,
    /// The usual, but only for the first rounds, where an answer is welcome and not needed.
    Brief,
    /// So many times the usual.
    Times(u32),
}

/// Searches for one answer, or for two of the step line. The outputs are the operands that are [`Term::HOLE`].
pub(crate) fn search(
    solver: &mut Solver,
    cache: &mut Cache,
    (relation, asked): (RelationId, &[Term]),
    (fuel, order): (Fuel, Order),
) -> Outcome {
    // A second successor is enough to refute determinism.
    let roles = &solver.program.logic().roles;
    let wanted = if [roles.step, roles.step_by_label].contains(&Some(relation)) { 2 } else { 1 };
    let mut search = Searcher::new(solver, cache, asked, (fuel, order));
    let (start, mut outcome) = (search.asking(relation, asked), Outcome::default());
    for (width, guesses) in
        ROUNDS.into_iter().take(if let Fuel::Times(_) = fuel { usize::MAX } else { FIRST_ROUNDS })
    {
        (search.width, search.is_cut) = (width, false);
        let stopped = search.call(State { guesses, ..start.clone() }, 0, &mut |search, state| {
            search.collect(state, (asked, wanted), &mut outcome)
        });
        let is_settled = outcome.solution.count() > 0 && !asked.contains(&Term::HOLE);
        outcome.solution.is_complete = is_settled || stopped.is_continue() && !search.is_cut;
        if outcome.solution.count() >= wanted || !search.is_cut || search.fuel == 0 {
            break;
        }
    }
    outcome
}

/// The first answer that needs no trial, with a hole for each operand in which it leaves an unknown.
pub(crate) fn work_out(
    solver: &mut Solver,
    cache: &mut Cache,
    (relation, asked): (RelationId, &[Term]),
) -> Option<Operands> {
    let (mut search, mut found) =
        (Searcher::new(solver, cache, asked, (Fuel::Times(10), Order::Nearest)), None);
    let start = search.asking(relation, asked);
    for (width, guesses) in ROUNDS {
        search.width = width;
        let _ = search.call(State { guesses, ..start.clone() }, 0, &mut |search, state| {
            let known = |&term: &Term| if search.solver.store.has_hole(term) { Term::HOLE } else { term };
            found = Some(state.head.iter().map(known).collect());
            Break(())
        });
        if found.is_some() {
            break;
        }
    }
    found
}

impl<'s, 'a> Searcher<'s, 'a> {
    fn new(
        solver: &'s mut Solver<'a>,
        cache: &'s mut Cache,
        asked: &[Term],
        (fuel, order): (Fuel, Order),
    ) -> Self {
        let size: u32 = asked.iter().map(|&operand| solver.store.size(operand)).sum();
        let usual = FUEL + FUEL_A_CONSTRUCTOR * size;
        Searcher {
            first_fresh: solver.store.level_above(asked) + SPARE_NAMES,
            visits_paid: solver.store.visits,
            solver,
            cache,
            unifier: Unifier::default(),
            order,
            width: 0,
            largest_answer: 16 + 2 * size as usize,
            fuel: match fuel {
                Fuel::Little => usual / HASTE,
                Fuel::Brief => usual,
                Fuel::Times(times) => usual.saturating_mul(times),
            },
            is_cut: false,
            running: Vec::new(),
        }
    }

    /// Adds the answers that a state stands for. Breaks when there are as many as are wanted.
    fn collect(
        &mut self,
        state: State,
        (asked, wanted): (&[Term], usize),
        outcome: &mut Outcome,
    ) -> ControlFlow<()> {
        // Discharging a call finds only one way to meet it.
        let is_call = |it: &Constraint| it.callee().is_some_and(|relation| !self.is_function(relation));
        if let Some(at) = state.constraints.iter().position(is_call).filter(|_| wanted > 1)
            && let Some(guesses) = state.guesses.checked_sub(2 * calls::GUESS)
        {
            let state = State { guesses: guesses + calls::GUESS, ..state };
            return self
                .call(state, at, &mut |search, state| search.collect(state, (asked, wanted), outcome));
        }
        self.is_cut |= state.head.iter().any(|&term| self.solver.store.has_hole(term));
        let Some(state) = self.discharge(state, true) else { return Continue(()) };
        for variant in 0..wanted as u32 {
            let Some(state) = self.grounded(state.clone(), variant) else { continue };
            let outputs = state.head.iter().zip(asked).filter(|pair| *pair.1 == Term::HOLE);
            outcome.solution.add(&outputs.map(|pair| *pair.0).collect::<Operands>());
            outcome.steps.extend((outcome.steps.len() < outcome.solution.count()).then_some(state.steps));
        }
        if outcome.solution.count() < wanted { Continue(()) } else { Break(()) }
    }

    /// The state that asks a relation for the operands that are holes.
    fn asking(&mut self, relation: RelationId, asked: &[Term]) -> State {
        let (program, mut state) = (self.solver.program, State::default());
        self.unifier.next = 0;
        for (&operand, &sort) in asked.iter().zip(&program.logic().relations[relation].operands) {
            let sort = program.definition().carrier(sort);
            state.head.push(match operand {
                Term::HOLE => self.unifier.unknown(self.solver.store, sort, self.first_fresh, &[]),
                given => given,
            });
        }
        state.constraints.push(Constraint::new(Predicate::Holds(relation), &state.head));
        State { unknowns: self.unifier.next, ..state }
    }

    /// Lets `work` unify and make unknowns. If it succeeds, the state gets the values that it found.
    fn unifying<T>(
        &mut self,
        state: &mut State,
        work: impl FnOnce(&mut Unifier, &mut Store, &mut State) -> Option<T>,
    ) -> Option<T> {
        let (unifier, store) = (&mut self.unifier, &mut *self.solver.store);
        unifier.next = state.unknowns;
        let before = unifier.snapshot();
        let result = work(unifier, store, state);
        if result.is_some() && unifier.has_changed(before) {
            state.change_terms(|term| unifier.resolve(store, term));
        }
        state.unknowns = unifier.next;
        unifier.rollback(before);
        result
    }

    /// Makes two rows of terms equal throughout a state.
    fn unify(&mut self, state: &mut State, some: &[Term], others: &[Term]) -> Option<()> {
        self.unifying(state, |unifier, store, _| unifier.unify_all(store, some, others).then_some(()))
    }

    /// Pays for a step, and for the unifying since the last one. Breaks when there is no fuel left.
    fn spend(&mut self) -> ControlFlow<()> {
        let unpaid = (self.solver.store.visits - self.visits_paid) / VISITS_A_STEP;
        self.visits_paid += unpaid * VISITS_A_STEP;
        match self.fuel.checked_sub(unpaid.min(u32::MAX as u64 - 1) as u32 + 1) {
            Some(left) if self.solver.charge(1) => {
                self.fuel = left;
                Continue(())
            }
            _ => {
                (self.fuel, self.is_cut) = (0, true);
                Break(())
            }
        }
    }

    /// Gives up on something that might have worked.
    fn cut<T>(&mut self) -> Option<T> {
        self.is_cut = true;
        None
    }
}
