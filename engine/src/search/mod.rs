//! Bounded search with unification, for judgments that have no mode.
//!
//! A goal may have unknowns. Each is solved once, up to their renaming, and gives a few answers. A premise whose rule
//! would have to be guessed, such as `A <: ?B`, is not solved but waits, and leaves with the answer as its condition.
//! Only when nothing else can tell more of its unknowns is it settled by trial.
//!
//! Whatever is left untried is noted as a *cut*. Only a search without a cut can say no.

mod built_in;
mod goals;
mod samples;
mod settle;
mod state;
mod unify;

use std::ops::ControlFlow::{self, Break, Continue};

pub(crate) use goals::{Goal, Table};
pub(crate) use samples::Samples;
use state::State;
pub(crate) use state::Step;

use crate::plan::ProcedureId;
use crate::{Direction, Operands, Solver, Term};

/// How many answers a rule may give to one goal, and how much guessing a derivation may hold, round by round.
const ROUNDS: [(usize, u32); 7] = [(1, 5), (2, 8), (2, 11), (2, 14), (3, 18), (4, 24), (8, 32)];

/// The steps that one question may take: so many, and so many more for each constructor in it.
const FUEL: u32 = 2_000;
const FUEL_A_CONSTRUCTOR: u32 = 100;

/// The usual fuel is so many times [`Fuel::Little`].
const HASTE: u32 = 10;

/// What a search came to.
#[derive(Clone, Default)]
pub(crate) struct Outcome {
    /// The outputs of each answer. If they were asked for, the steps of its derivation come with it.
    pub answers: Vec<(Operands, Vec<Step>)>,
    /// Whether answers that were wanted may be missing.
    pub is_open: bool,
}

struct Searcher<'s, 'a> {
    solver: &'s mut Solver<'a>,
    table: &'s mut Table,
    order: Order,
    width: usize,
    /// An answer with more unknowns and conditions than this says next to nothing, and is dropped.
    vaguest: usize,
    fuel: u32,
    /// Whether something was left untried since the innermost goal began.
    is_cut: bool,
    /// The goals that are being solved, the innermost last.
    running: Vec<Goal>,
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
#[derive(Clone, Copy)]
pub(crate) enum Fuel {
    /// For a generator, which has other terms to try.
    Little,
    /// So many times the usual.
    Times(u32),
}

/// Searches for one answer of a procedure, or for two of the step line.
pub(crate) fn search(
    solver: &mut Solver,
    table: &mut Table,
    id: ProcedureId,
    inputs: &[Term],
    (fuel, order): (Fuel, Order),
) -> Outcome {
    let size: u32 = inputs.iter().map(|&input| solver.store.size(input)).sum();
    let (program, usual) = (solver.program, FUEL + FUEL_A_CONSTRUCTOR * size);
    let mode = program.mode(id);
    let fuel = match fuel {
        Fuel::Little => usual / HASTE,
        Fuel::Times(times) => usual.saturating_mul(times),
    };
    // A second successor is enough to refute determinism.
    let wanted = if program.logic().roles.step == Some(mode.relation) { 2 } else { 1 };
    let start = State::asking(solver, mode, inputs);
    let mut search = Searcher {
        solver,
        table,
        order,
        width: 0,
        vaguest: 16 + 2 * size as usize,
        fuel,
        is_cut: false,
        running: Vec::new(),
    };
    let mut answers: Vec<(Operands, Vec<Step>)> = Vec::new();
    for (width, slack) in ROUNDS {
        (search.width, search.is_cut) = (width, false);
        let _ = search.call(State { slack, ..start.clone() }, 0, &mut |search, state| {
            search.is_cut |= wanted > 1 && state.head.iter().any(|&term| search.solver.store.has_hole(term));
            let Some(state) = search.settle(state, true) else { return Continue(()) };
            for variant in 0..wanted as u32 {
                let Some(state) = search.grounded(state.clone(), variant) else { continue };
                let outputs =
                    state.head.iter().zip(&mode.directions).filter(|pair| *pair.1 == Direction::Out);
                let outputs: Operands = outputs.map(|pair| *pair.0).collect();
                if answers.iter().all(|known| known.0 != outputs) {
                    answers.push((outputs, state.steps));
                }
            }
            if answers.len() < wanted { Continue(()) } else { Break(()) }
        });
        if answers.len() >= wanted || !search.is_cut {
            return Outcome { answers, is_open: false };
        }
        if search.fuel == 0 {
            break;
        }
    }
    Outcome { answers, is_open: true }
}

impl Searcher<'_, '_> {
    /// Pays for a step. Breaks when there is no fuel left.
    fn spend(&mut self) -> ControlFlow<()> {
        if self.fuel == 0 || !self.solver.charge(1) {
            (self.fuel, self.is_cut) = (0, true);
            return Break(());
        }
        self.fuel -= 1;
        Continue(())
    }

    /// Gives up on something that might have worked.
    fn cut<T>(&mut self) -> Option<T> {
        self.is_cut = true;
        None
    }
}
