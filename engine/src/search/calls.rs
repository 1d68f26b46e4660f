//! Which call of a state comes next, and in what order its answers are tried.

use std::ops::ControlFlow::{self, Continue};
use std::rc::Rc;

use super::cache::DeadEnd;
use super::distance::distance;
use super::state::{Constraint, Predicate, State};
use super::{Found, Order, Query, Searcher};
use crate::logic::{Clause, Kind, Pattern, RelationId};
use crate::plan::ProcedureId;
use crate::{Store, Term};

/// What a guess costs. Taking the likeliest of several ways on costs 1.
pub(super) const GUESS: u32 = 4;

pub(super) fn may_fit(store: &Store, clause: &Clause, terms: &[Term]) -> bool {
    clause.head.iter().zip(terms).all(|(pattern, &term)| match pattern {
        Pattern::Node(production, _) => store.head(term) == production.0 || term.is_unknown(),
        _ => true,
    })
}

impl<'s, 'a> Searcher<'s, 'a> {
    /// Makes every call that is ready, in every way, and hands on each state in which the rest must wait.
    pub(super) fn pursue(&mut self, state: State, found: Found<'_, 's, 'a>) -> ControlFlow<()> {
        self.spend()?;
        let Some(state) = self.simplify(state) else { return Continue(()) };
        let is_computed = |it: &Constraint| match it.predicate {
            Predicate::Holds(relation) => self.decider(relation, &it.operands).is_some(),
            Predicate::Primitive(primitive) => self.can_compute(primitive, &it.operands),
            _ => false,
        };
        let is_ready =
            |it: &Constraint| it.callee().is_some_and(|relation| self.is_ready(relation, &it.operands));
        match state
            .constraints
            .iter()
            .position(is_computed)
            .or_else(|| state.constraints.iter().position(is_ready))
        {
            Some(at) => self.call(state, at, found),
            None => found(self, state),
        }
    }

    pub(super) fn decider(&self, relation: RelationId, terms: &[Term]) -> Option<ProcedureId> {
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

    /// A call must wait while the choice of its rule would be a guess at one of its operands. The step of a known term
    /// never waits, since all its successors are wanted.
    pub(super) fn is_ready(&self, relation: RelationId, terms: &[Term]) -> bool {
        let would_guess = |at: usize| {
            let mut constructors =
                self.fitting_clauses(relation, terms).filter_map(|clause| match clause.head[at] {
                    Pattern::Node(production, _) => Some(production),
                    _ => None,
                });
            constructors.next().is_some_and(|first| constructors.any(|other| other != first))
        };
        let is_step = |(judgment, term): (RelationId, usize)| {
            judgment == relation && !self.solver.store.has_hole(terms[term])
        };
        !self.is_function(relation)
            && (!(0..terms.len()).any(|at| terms[at].is_unknown() && would_guess(at))
                || self.solver.program.logic().roles.step_judgment.is_some_and(is_step))
    }

    /// Goes on with each answer of the call at this position.
    pub(super) fn call(&mut self, mut state: State, at: usize, found: Found<'_, 's, 'a>) -> ControlFlow<()> {
        let Constraint { predicate, operands, premise } = state.constraints.remove(at);
        let mut answers = match predicate {
            Predicate::Holds(relation) => self.answers(relation, &operands, state.guesses),
            Predicate::Primitive(primitive) => (primitive.solve(self.solver.store, &operands).into_iter())
                .map(|head| Rc::new(State { head, ..State::default() }))
                .collect(),
            _ => unreachable!("the other constraints leave no choice"),
        };
        let is_ranked = self.rank(&mut answers, &operands, &state.head);
        let mut is_dead = true;
        for (rank, answer) in (0..).zip(answers) {
            let cost = match self.order {
                _ if !is_ranked => 0,
                Order::Nearest => 1 + GUESS * rank,
                Order::Shortest => GUESS,
            };
            let Some(guesses) = state.guesses.checked_sub(cost) else {
                self.is_cut = true;
                break;
            };
            if let Some(next) = self.with_answer(&state, &operands, &answer) {
                is_dead = false;
                self.pursue(
                    State { guesses, met: state.met + usize::from(premise.is_some()), ..next },
                    found,
                )?;
            }
        }
        if let (true, Predicate::Holds(relation)) = (is_dead && self.cache.is_recording, predicate) {
            let call = self.numbered(relation, &operands).0;
            self.note_dead_end(&state, premise, Some(call));
        }
        Continue(())
    }

    /// Where a call gives many ways on towards a term that the conclusion names, as a step does in `e -->* v`, puts
    /// those first that come nearest to it.
    fn rank(&self, answers: &mut [Rc<State>], asked: &[Term], head: &[Term]) -> bool {
        let store = &*self.solver.store;
        let is_plain = |answer: &Rc<State>| answer.unknowns == 0;
        let aim = asked.iter().enumerate().filter(|_| answers.len() > 1).find_map(|(at, &output)| {
            let sort = store.unknown_of(output)?.sort;
            let is_aim = |term: &&Term| {
                !store.has_hole(**term) && store.sort(**term) == Some(sort) && !asked.contains(term)
            };
            Some((at, *head.iter().find(is_aim)?))
        });
        let Some((at, aim)) = aim.filter(|_| answers.iter().all(is_plain)) else { return false };
        answers.sort_by_cached_key(|answer| distance(store, answer.head[at], aim));
        true
    }

    /// The constraints of the answer come first, since they are the likeliest to fail soon.
    pub(super) fn with_answer(&mut self, state: &State, asked: &[Term], answer: &State) -> Option<State> {
        self.fuel = self.fuel.saturating_sub((answer.unknowns + state.constraints.len() as u32) / 4);
        let mut next = answer.clone();
        if answer.unknowns > 0 && state.unknowns > 0 {
            let mut shift =
                |store: &mut Store, unknown| store.renumbered(unknown, |old| state.unknowns + old);
            next.change_terms(|term| self.solver.store.replace_unknowns(term, &mut shift));
        }
        (next.unknowns, next.clause) = (state.unknowns + answer.unknowns, state.clause);
        self.unifying(&mut next, |unifier, store, next| {
            unifier.unify_all(store, &next.head, asked).then_some(())?;
            next.head.clone_from(&state.head);
            next.constraints.extend_from_slice(&state.constraints);
            next.steps.extend_from_slice(&state.steps);
            Some(())
        })?;
        Some(next)
    }

    pub(super) fn note_dead_end(&mut self, state: &State, premise: Option<usize>, call: Option<Query>) {
        let Some(query) = self.running.last().filter(|_| self.cache.is_recording) else { return };
        if self.cache.dead_ends.get(query).is_none_or(|known| known.met < state.met) {
            let dead_end = DeadEnd { clause: state.clause, met: state.met, premise, call };
            self.cache.dead_ends.insert(query.clone(), dead_end);
        }
    }
}
