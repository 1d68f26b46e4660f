//! Calling a relation: which call comes next, and the answers of each goal.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::state::{State, Test};
use super::unify::{Bindings, Numbering, replace_unknowns};
use super::{Found, Order, Searcher};
use crate::logic::{self, Clause, Kind, Pattern, RelationId};
use crate::plan::ProcedureId;
use crate::{Direction, Operands, Store, Term};

/// How many goals may wait on each other.
const DEEPEST: usize = 300;

/// The slack that a guess costs. Taking the likeliest of several ways on costs 1.
pub(super) const GUESS: u32 = 4;

/// A relation and its operands.
pub(crate) type Goal = (RelationId, Operands);

/// The furthest that the clauses of a goal got.
pub(crate) struct DeadEnd {
    pub clause: usize,
    met: usize,
    pub premise: Option<usize>,
    /// The call that had no answer, if it was a call that failed.
    pub call: Option<Goal>,
}

#[derive(Default)]
struct Solved {
    /// The head of each is an instance of the goal, which holds if the claims do.
    answers: Vec<Rc<State>>,
    is_running: bool,
    is_complete: bool,
    /// The width and the slack with which it was solved.
    bounds: (usize, u32),
}

/// The goals of one case, with their unknowns numbered from left to right.
#[derive(Default)]
pub(crate) struct Table {
    entries: FxHashMap<Goal, Solved>,
    /// Whether derivations and dead ends are kept.
    pub is_recording: bool,
    pub dead_ends: FxHashMap<Goal, DeadEnd>,
}

impl Table {
    pub fn recording() -> Table {
        Table { is_recording: true, ..Table::default() }
    }
}

fn may_fit(store: &Store, clause: &Clause, terms: &[Term]) -> bool {
    clause.head.iter().zip(terms).all(|(pattern, &term)| match pattern {
        Pattern::Node(production, _) => store.head(term) == production.0 || store.unknown_of(term).is_some(),
        _ => true,
    })
}

/// Subsumption and transitivity fit every goal. They come last, and build on what the other rules gave.
fn fits_everything(clause: &Clause, relation: RelationId) -> bool {
    clause.head.iter().all(|pattern| matches!(pattern, Pattern::Variable(_)))
        && clause
            .conditions
            .iter()
            .any(|it| matches!(it.goal, logic::Goal::Call(called, _) if called == relation))
}

fn contains(store: &Store, whole: Term, part: Term) -> bool {
    whole == part
        || store.size(whole) > store.size(part)
            && store.operands(whole).iter().any(|&it| contains(store, it, part))
}

/// Roughly how far a term is from another. What it has too much of counts far less than what it lacks.
fn distance(store: &Store, term: Term, aim: Term) -> u32 {
    let (parts, aims) = (store.operands(term), store.operands(aim));
    match term == aim {
        true => 0,
        false if contains(store, term, aim) => 1 + (store.size(term) - store.size(aim)).ilog2(),
        false if store.head(term) != store.head(aim) || parts.is_empty() => {
            8 + 8 * store.size(aim) + store.size(term)
        }
        false => parts.iter().zip(aims).map(|(&part, &aim)| distance(store, part, aim)).sum(),
    }
}

impl<'s, 'a> Searcher<'s, 'a> {
    /// Makes every call that is ready, in every way, and hands on each state in which the rest must wait.
    pub(super) fn pursue(&mut self, state: State, found: Found<'_, 's, 'a>) -> ControlFlow<()> {
        self.spend()?;
        let Some(state) = self.simplify(state) else { return Continue(()) };
        let first = |suits: &dyn Fn(RelationId, &[Term]) -> bool| {
            state
                .claims
                .iter()
                .position(|claim| matches!(claim.test, Test::Holds(it) if suits(it, &claim.operands)))
        };
        let next = first(&|relation, terms| self.decider(relation, terms).is_some())
            .or_else(|| first(&|relation, terms| self.is_ready(relation, terms)));
        match next {
            Some(at) => self.call(state, at, found),
            None => found(self, state),
        }
    }

    fn decider(&self, relation: RelationId, terms: &[Term]) -> Option<ProcedureId> {
        self.solver.program.decider(relation, self.solver.store, terms)
    }

    pub(super) fn fitting_clauses(
        &self,
        relation: RelationId,
        terms: &[Term],
    ) -> impl Iterator<Item = &'a Clause> {
        let clauses = &self.solver.program.logic().relations[relation].clauses;
        clauses.iter().filter(move |clause| may_fit(self.solver.store, clause, terms))
    }

    pub(super) fn is_function(&self, relation: RelationId) -> bool {
        self.solver.program.logic().relations[relation].kind == Kind::Function
    }

    /// A call must wait while the choice of its rule would be a guess at one of its operands.
    pub(super) fn is_ready(&self, relation: RelationId, terms: &[Term]) -> bool {
        let would_guess = |at: usize| {
            let mut constructors =
                self.fitting_clauses(relation, terms).filter_map(|clause| match clause.head[at] {
                    Pattern::Node(production, _) => Some(production),
                    _ => None,
                });
            constructors.next().is_some_and(|first| constructors.any(|other| other != first))
        };
        !self.is_function(relation)
            && !(0..terms.len())
                .any(|at| self.solver.store.unknown_of(terms[at]).is_some() && would_guess(at))
    }

    /// Goes on with each answer of the call at this position.
    pub(super) fn call(&mut self, mut state: State, at: usize, found: Found<'_, 's, 'a>) -> ControlFlow<()> {
        let claim = state.claims.remove(at);
        let Test::Holds(relation) = claim.test else { unreachable!("only calls are called") };
        let mut answers = self.answers(relation, &claim.operands, state.slack);
        let is_ranked = self.rank(&mut answers, &claim.operands, &state.head);
        let mut is_dead = true;
        for (rank, answer) in (0..).zip(answers) {
            let cost = match self.order {
                _ if !is_ranked => 0,
                Order::Nearest => 1 + GUESS * rank,
                Order::Shortest => GUESS,
            };
            let Some(slack) = state.slack.checked_sub(cost) else {
                self.is_cut = true;
                break;
            };
            if let Some(next) = self.with_answer(&state, &claim.operands, &answer) {
                is_dead = false;
                self.pursue(
                    State { slack, met: state.met + usize::from(claim.premise.is_some()), ..next },
                    found,
                )?;
            }
        }
        if is_dead && self.table.is_recording {
            let call = self.numbered(relation, &claim.operands).0;
            self.note_dead_end(&state, claim.premise, Some(call));
        }
        Continue(())
    }

    /// Where a call gives many ways on towards a term that the conclusion names, as a step does in `e -->* v`, puts
    /// those first that come nearest to it.
    fn rank(&self, answers: &mut [Rc<State>], asked: &[Term], head: &[Term]) -> bool {
        let store = &*self.solver.store;
        let is_plain = |answer: &Rc<State>| answer.unknowns == 0;
        let aim = asked.iter().enumerate().filter(|_| answers.len() > 1).find_map(|(at, &output)| {
            let (sort, _) = store.unknown_of(output)?;
            let is_aim = |term: &&Term| {
                !store.has_hole(**term) && store.sort(**term) == Some(sort) && !asked.contains(term)
            };
            Some((at, *head.iter().find(is_aim)?))
        });
        let Some((at, aim)) = aim.filter(|_| answers.iter().all(is_plain)) else { return false };
        answers.sort_by_cached_key(|answer| distance(store, answer.head[at], aim));
        true
    }

    /// The conditions of the answer come first, since they are the likeliest to fail soon.
    fn with_answer(&mut self, state: &State, asked: &[Term], answer: &State) -> Option<State> {
        self.fuel = self.fuel.saturating_sub((answer.unknowns + state.claims.len() as u32) / 4);
        let (store, mut answer, mut bindings) =
            (&mut *self.solver.store, answer.clone(), Bindings::default());
        if answer.unknowns > 0 && state.unknowns > 0 {
            let mut shift = |store: &mut Store, _, sort, number| store.unknown(sort, state.unknowns + number);
            answer.change_terms(|term| replace_unknowns(store, term, &mut shift));
        }
        bindings.unify_all(store, &answer.head, asked).then_some(())?;
        answer.claims.extend_from_slice(&state.claims);
        answer.steps.extend_from_slice(&state.steps);
        let (head, unknowns) = (state.head.clone(), state.unknowns + answer.unknowns);
        let mut next = State { head, unknowns, clause: state.clause, ..answer };
        next.fill_in(store, &bindings);
        Some(next)
    }

    fn numbered(&mut self, relation: RelationId, terms: &[Term]) -> (Goal, u32) {
        let (mut numbering, mut terms) = (Numbering::default(), Operands::from_slice(terms));
        terms.iter_mut().for_each(|term| *term = numbering.renumber(self.solver.store, *term));
        ((relation, terms), numbering.count())
    }

    /// The answers of a goal. One that meets itself gets those that it has so far.
    pub(super) fn answers(&mut self, relation: RelationId, terms: &[Term], slack: u32) -> Vec<Rc<State>> {
        if let Some(procedure) = self.decider(relation, terms) {
            return self.decided(procedure, terms);
        }
        if self.is_function(relation) || self.running.len() >= DEEPEST {
            return self.cut().unwrap_or_default();
        }
        let (goal, unknowns) = self.numbered(relation, terms);
        let entry = self.table.entries.entry(goal.clone()).or_default();
        if entry.is_complete || entry.is_running || entry.bounds.0 >= self.width && entry.bounds.1 >= slack {
            self.is_cut |= !entry.is_complete;
            return entry.answers.clone();
        }
        *entry = Solved { is_running: true, ..Solved::default() };
        let outer = std::mem::take(&mut self.is_cut);
        self.running.push(goal.clone());
        self.apply_clauses(&goal, &State { head: goal.1.clone(), unknowns, slack, ..State::default() });
        self.running.pop();
        let entry = self.table.entries.entry(goal).or_default();
        (entry.is_running, entry.is_complete) = (false, !self.is_cut);
        entry.bounds = if self.fuel > 0 { (self.width, slack) } else { (0, 0) };
        self.is_cut |= outer;
        entry.answers.clone()
    }

    /// A judgment that has a mode is left to the compiled rules.
    fn decided(&mut self, procedure: ProcedureId, terms: &[Term]) -> Vec<Rc<State>> {
        let directions = &self.solver.program.mode(procedure).directions;
        let with = |wanted: Direction| (0..terms.len()).filter(move |&at| directions[at] == wanted);
        let answers =
            self.solver.solve(procedure, &with(Direction::In).map(|at| terms[at]).collect::<Operands>());
        self.fuel = self.fuel.saturating_sub(answers.len().saturating_sub(1) as u32);
        let answer = |index: usize| {
            let mut head = Operands::from_slice(terms);
            with(Direction::Out)
                .zip(self.solver.answer(procedure, &answers, index))
                .for_each(|(at, &it)| head[at] = it);
            Rc::new(State { head, ..State::default() })
        };
        (0..answers.len()).map(answer).collect()
    }

    fn apply_clauses(&mut self, goal: &Goal, start: &State) {
        let program = self.solver.program;
        let clauses = || program.logic().relations[goal.0].clauses.iter().enumerate();
        let [direct, general] =
            [false, true].map(|is| clauses().filter(move |(_, it)| fits_everything(it, goal.0) == is));
        for (position, clause) in direct.chain(general) {
            if !may_fit(self.solver.store, clause, &goal.1) {
                continue;
            }
            let Some(state) = self.fit(goal.0, position, start) else { continue };
            let (mut given, mut is_proved) = (0, false);
            let _ = self.pursue(state, &mut |search, state| {
                let Some(answer) = search.settle(state, false).map(|state| search.as_answer(state)) else {
                    return Continue(());
                };
                if answer.unknowns as usize + answer.claims.len() > search.vaguest {
                    search.is_cut = true;
                    return Break(());
                }
                clause.rule.iter().for_each(|&rule| search.solver.count_firing(rule));
                is_proved = answer.claims.is_empty() && answer.head == goal.1;
                let known =
                    &mut search.table.entries.get_mut(goal).expect("a running goal has an entry").answers;
                known.retain(|_| !is_proved);
                if known.iter().all(|it| it.head != answer.head || it.claims != answer.claims) {
                    known.push(answer.into());
                    given += 1;
                }
                search.is_cut |= given == search.width;
                if is_proved || given == search.width { Break(()) } else { Continue(()) }
            });
            // Nothing can be added to an answer that asks nothing.
            self.is_cut &= !is_proved;
            if is_proved || self.fuel == 0 {
                self.is_cut |= !is_proved;
                return;
            }
        }
    }

    fn as_answer(&mut self, mut state: State) -> State {
        let (mut numbering, mut claims) = (Numbering::default(), Vec::new());
        for claim in state.claims.drain(..) {
            claims
                .extend((!claims.contains(&claim)).then_some(super::state::Claim { premise: None, ..claim }));
        }
        state.claims = claims;
        state.change_terms(|term| numbering.renumber(self.solver.store, term));
        State { unknowns: numbering.count(), ..state }
    }

    pub(super) fn note_dead_end(&mut self, state: &State, premise: Option<usize>, call: Option<Goal>) {
        let Some(goal) = self.running.last().filter(|_| self.table.is_recording) else { return };
        if self.table.dead_ends.get(goal).is_none_or(|known| known.met < state.met) {
            self.table
                .dead_ends
                .insert(goal.clone(), DeadEnd { clause: state.clause, met: state.met, premise, call });
        }
    }
}
