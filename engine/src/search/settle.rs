//! Finding values for the unknowns that only waiting claims have.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Searcher;
use super::goals::GUESS;
use super::state::{Claim, State, Test};
use super::unify::{Bindings, collect_unknowns, mentions_any, replace_unknowns};
use crate::{Operands, Store, Term};

/// How many samples of its sort are tried for an unknown, and how many different ones fill those that are free.
const SAMPLES: u32 = 3;

fn unknowns_of<'t>(store: &Store, terms: impl IntoIterator<Item = &'t Term>) -> Operands {
    let mut unknowns = Operands::new();
    terms.into_iter().for_each(|&term| collect_unknowns(store, term, &mut unknowns));
    unknowns
}

/// Takes out the claims that share an unknown with these, directly or not, and adds their unknowns.
fn take_connected(store: &Store, claims: &mut Vec<Claim>, unknowns: &mut Operands) -> Vec<Claim> {
    let mut taken = Vec::new();
    let shares = |claim: &Claim, unknowns: &Operands| {
        claim.operands.iter().any(|&term| mentions_any(store, term, unknowns))
    };
    while let Some(at) = claims.iter().position(|claim| shares(claim, unknowns)) {
        claims[at].operands.iter().for_each(|&term| collect_unknowns(store, term, unknowns));
        taken.push(claims.remove(at));
    }
    taken
}

impl Searcher<'_, '_> {
    /// Settles the claims that the head says nothing about, or `all` of them. One way to do so is enough, and groups
    /// that share no unknown are settled apart.
    pub(super) fn settle(&mut self, mut state: State, all: bool) -> Option<State> {
        if state.claims.is_empty() {
            return Some(state);
        }
        let mut visible = unknowns_of(self.solver.store, state.head.iter().filter(|_| !all));
        let kept = take_connected(self.solver.store, &mut state.claims, &mut visible);
        while let Some(first) = state.claims.first() {
            let mut unknowns = unknowns_of(self.solver.store, &first.operands);
            let claims = take_connected(self.solver.store, &mut state.claims, &mut unknowns);
            if claims.is_empty() {
                return self.cut();
            }
            let (was_cut, mut bindings) = (self.is_cut, Bindings::default());
            let group = State { head: unknowns.clone(), claims, steps: Vec::new(), ..state };
            let settled = self.settle_group(group)?;
            self.is_cut = was_cut;
            bindings.unify_all(self.solver.store, &unknowns, &settled.head);
            state.fill_in(self.solver.store, &bindings);
            state.steps.extend(settled.steps);
            state.unknowns = settled.unknowns;
        }
        Some(State { claims: kept, ..state })
    }

    /// First tries likely values for one unknown, and then lets the rules of one call choose.
    fn settle_group(&mut self, group: State) -> Option<State> {
        let calls =
            |state: &State| state.claims.iter().filter(|it| matches!(it.test, Test::Holds(_))).count();
        let (mut settled, calls_before) = (None, calls(&group).max(1));
        let mut finish = |search: &mut Self, state: State| -> ControlFlow<()> {
            // A value that leaves as many calls waiting could be followed by others without end.
            let slack = state.slack.checked_sub(if calls(&state) < calls_before { 0 } else { GUESS / 2 });
            settled = slack
                .or_else(|| search.cut())
                .and_then(|slack| search.settle(State { slack, ..state }, true));
            if settled.is_some() { Break(()) } else { Continue(()) }
        };
        let (was_cut, unknown) = (self.is_cut, group.head[0]);
        let is_call = |claim: &Claim| match claim.test {
            Test::Holds(relation) if !self.is_function(relation) => {
                Some(self.fitting_clauses(relation, &claim.operands).count())
            }
            _ => None,
        };
        let narrowest =
            group.claims.iter().enumerate().filter_map(|(at, claim)| Some((is_call(claim)?, at))).min();
        for (rank, value) in (0..).zip(self.likely_values(unknown, &group, narrowest.is_none())) {
            let mut bindings = Bindings::default();
            let Some(slack) = group.slack.checked_sub(rank) else { break };
            if bindings.unify(self.solver.store, unknown, value) {
                let mut trial = State { slack, ..group.clone() };
                trial.fill_in(self.solver.store, &bindings);
                if self.pursue(trial, &mut finish).is_break() {
                    return settled;
                }
            }
        }
        // The rules cover those values too, so what was cut among them does not count.
        self.is_cut = was_cut;
        let Some(((_, at), slack)) = narrowest.zip(group.slack.checked_sub(GUESS)) else { return self.cut() };
        let _ = self.call(State { slack, ..group }, at, &mut finish);
        settled
    }

    /// What the unknown stands beside, as `A` in `?B <: A`, or else the simplest terms of its sort.
    fn likely_values(&mut self, unknown: Term, group: &State, is_last_resort: bool) -> Operands {
        let (store, program) = (&mut *self.solver.store, self.solver.program);
        let Some((sort, _)) = store.unknown_of(unknown) else { return Operands::new() };
        let sort_of = |term: Term| store.sort(term).or(store.unknown_of(term).map(|it| it.0));
        let beside = group.claims.iter().filter(|claim| claim.operands.contains(&unknown));
        let mut values = Operands::new();
        for &term in beside.flat_map(|claim| &claim.operands) {
            if term != unknown
                && sort_of(term) == Some(sort)
                && store.loose(term) == 0
                && !values.contains(&term)
            {
                values.push(term);
            }
        }
        values.sort_by_key(|&term| store.has_hole(term));
        for index in 0..if is_last_resort { SAMPLES } else { u32::from(values.is_empty()) } {
            let sample = program.samples().nth(program.definition(), store, sort, index);
            values.extend(sample.filter(|sample| !values.contains(sample)));
        }
        values
    }

    /// Fills the unknowns that nothing constrains. They get different terms, since a type such as `A -> B` says more
    /// than `A -> A`.
    pub(super) fn grounded(&mut self, mut state: State, variant: u32) -> Option<State> {
        let (store, program) = (&mut *self.solver.store, self.solver.program);
        let (mut met, mut is_whole) = (Operands::new(), true);
        state.change_terms(|term| {
            collect_unknowns(store, term, &mut met);
            replace_unknowns(store, term, &mut |store, unknown, sort, _| {
                let index =
                    (variant + met.iter().position(|&other| other == unknown).unwrap_or(0) as u32) % SAMPLES;
                let sample = program.samples().nth(program.definition(), store, sort, index);
                is_whole &= sample.is_some();
                sample.unwrap_or(unknown)
            })
        });
        if is_whole { Some(state) } else { self.cut() }
    }
}
