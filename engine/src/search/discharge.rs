//! Finding values for the unknowns that only waiting constraints have.

use std::ops::ControlFlow::{self, Break, Continue};

use smallvec::SmallVec;

use super::Searcher;
use super::calls::GUESS;
use super::state::{Constraint, Predicate, State};
use crate::{Operands, Store, Term, View};

/// How many samples of its sort are tried for an unknown, and how many different ones fill those that are free.
const SAMPLES: u32 = 3;

/// Some unknowns, each by its number and one of its occurrences.
#[derive(Default)]
struct Unknowns {
    numbers: SmallVec<[u32; 8]>,
    occurrences: Operands,
}

impl Unknowns {
    fn add(&mut self, store: &Store, terms: &[Term]) {
        for &term in terms {
            store.any_unknown(term, &mut |occurrence, unknown| {
                if !self.numbers.contains(&unknown.number) {
                    self.numbers.push(unknown.number);
                    self.occurrences.push(occurrence);
                }
                false
            });
        }
    }

    /// Takes out the constraints that share an unknown with these, directly or not, and adds their unknowns.
    fn take_connected(&mut self, store: &Store, constraints: &mut Vec<Constraint>) -> Vec<Constraint> {
        let mut taken = Vec::new();
        let shares = |constraint: &Constraint, numbers: &[u32]| {
            let mut operands = constraint.operands.iter();
            operands.any(|&term| store.any_unknown(term, &mut |_, unknown| numbers.contains(&unknown.number)))
        };
        while let Some(at) = constraints.iter().position(|constraint| shares(constraint, &self.numbers)) {
            self.add(store, &constraints[at].operands);
            taken.push(constraints.remove(at));
        }
        taken
    }
}

impl Searcher<'_, '_> {
    /// Discharges the constraints that the head says nothing about, or `all` of them. One way to do so is enough, and
    /// groups that share no unknown are discharged apart.
    pub(super) fn discharge(&mut self, mut state: State, all: bool) -> Option<State> {
        if state.constraints.is_empty() {
            return Some(state);
        }
        let mut visible = Unknowns::default();
        visible.add(self.solver.store, if all { &[] } else { &state.head });
        let kept = visible.take_connected(self.solver.store, &mut state.constraints);
        while let Some(first) = state.constraints.first() {
            let mut unknowns = Unknowns::default();
            unknowns.add(self.solver.store, &first.operands);
            let constraints = unknowns.take_connected(self.solver.store, &mut state.constraints);
            if constraints.is_empty() {
                return self.cut();
            }
            let (was_cut, head) = (self.is_cut, unknowns.occurrences.clone());
            let solved = self.discharge_group(State { head, constraints, steps: Vec::new(), ..state })?;
            (self.is_cut, state.unknowns) = (was_cut, solved.unknowns);
            state.steps.extend(solved.steps);
            self.unify(&mut state, &unknowns.occurrences, &solved.head).or_else(|| self.cut())?;
        }
        Some(State { constraints: kept, ..state })
    }

    /// First tries likely values for one unknown, and then lets the rules of one call choose.
    fn discharge_group(&mut self, group: State) -> Option<State> {
        let calls = |state: &State| state.constraints.iter().filter_map(Constraint::callee).count();
        let (mut solved, calls_before) = (None, calls(&group).max(1));
        let mut finish = |search: &mut Self, state: State| -> ControlFlow<()> {
            // A value that leaves as many calls waiting could be followed by others without end.
            let guesses = state.guesses.checked_sub(if calls(&state) < calls_before { 0 } else { GUESS / 2 });
            let guesses = guesses.or_else(|| search.cut());
            solved = guesses.and_then(|guesses| search.discharge(State { guesses, ..state }, true));
            if solved.is_some() { Break(()) } else { Continue(()) }
        };
        let rules = |constraint: &Constraint| {
            let relation = constraint.callee().filter(|&relation| !self.is_function(relation))?;
            Some(self.fitting_clauses(relation, &constraint.operands).count())
        };
        let narrowest =
            group.constraints.iter().enumerate().filter_map(|(at, it)| Some((rules(it)?, at))).min();
        let was_cut = self.is_cut;
        for (rank, (unknown, value)) in (0..).zip(self.likely_values(&group, narrowest.is_none())) {
            let Some(guesses) = group.guesses.checked_sub(rank) else { break };
            let mut trial = State { guesses, ..group.clone() };
            if self.unify(&mut trial, &[unknown], &[value]).is_some()
                && self.pursue(trial, &mut finish).is_break()
            {
                return solved;
            }
        }
        // The rules cover those values too, so what was cut among them does not count.
        self.is_cut = was_cut;
        let Some(((_, at), guesses)) = narrowest.zip(group.guesses.checked_sub(GUESS)) else {
            return self.cut();
        };
        let _ = self.call(State { guesses, ..group }, at, &mut finish);
        solved
    }

    /// For the first unknown of a group, what it stands beside, as `A` in `?B <: A`, or else the simplest terms of its
    /// sort. Each comes after the occurrence that it is for.
    fn likely_values(&mut self, group: &State, is_last_resort: bool) -> Vec<(Term, Term)> {
        let (store, program, first) = (&*self.solver.store, self.solver.program, group.head[0]);
        let Some(unknown) = store.unknown_of(first) else { return Vec::new() };
        let sort_of = |term: Term| store.sort(term).or(store.unknown_of(term).map(|it| it.sort));
        let mut values: Vec<(Term, Term)> = Vec::new();
        for Constraint { operands, .. } in &group.constraints {
            let Some(&own) = operands.iter().find(|&&it| store.unknown_of(it) == Some(unknown)) else {
                continue;
            };
            for &term in operands.iter().filter(|&&term| term != own && sort_of(term) == Some(unknown.sort)) {
                values.extend(values.iter().all(|known| known.1 != term).then_some((own, term)));
            }
        }
        values.sort_by_key(|pair| store.has_hole(pair.1));
        // Between two known terms, as in the middle of transitivity, it is often a part of one.
        if let [(_, one), (_, other)] = values[..]
            && !store.has_hole(other)
        {
            for &part in store.operands(one).iter().chain(store.operands(other)) {
                let is_new = values.iter().all(|known| known.1 != part);
                let fits = sort_of(part) == Some(unknown.sort) && store.loose(part) == 0;
                values.extend((is_new && fits).then_some((first, part)));
            }
        }
        if !program.logic().is_tree[unknown.sort.index()] {
            let terms: Vec<Term> = group.constraints.iter().flat_map(|it| it.operands.clone()).collect();
            let used = self.solver.atoms_of(&terms);
            let is_numeric =
                |it: &Constraint| matches!(it.predicate, Predicate::Primitive(own) if own.is_numeric());
            // A bound is mostly met at it or next to it.
            for &atom in used.iter().filter(|_| group.constraints.iter().any(is_numeric)) {
                if let View::Atom(sort, value) = self.solver.store.view(atom)
                    && sort == unknown.sort
                {
                    let near =
                        [value.checked_add(1), value.checked_sub(1).filter(|&it| it >= 0 || value < 0)];
                    values.extend(
                        near.into_iter().flatten().map(|it| (first, self.solver.store.atom(sort, it))),
                    );
                }
            }
            values
                .insert(0, (first, self.solver.store.unused_atom(program.definition(), unknown.sort, &used)));
        }
        for index in 0..if is_last_resort { SAMPLES } else { u32::from(values.is_empty()) } {
            let sample = program.samples().nth(program.definition(), self.solver.store, unknown.sort, index);
            values
                .extend(sample.filter(|&it| values.iter().all(|known| known.1 != it)).map(|it| (first, it)));
        }
        values
    }

    /// Fills the unknowns that nothing constrains. They get different terms, since a type such as `A -> B` says more
    /// than `A -> A`. Another label or name is no other answer, so the variants differ only in trees and literals.
    pub(super) fn grounded(&mut self, mut state: State, variant: u32) -> Option<State> {
        let (store, program) = (&mut *self.solver.store, self.solver.program);
        let (mut met, mut is_whole) = (Unknowns::default(), true);
        state.change_terms(|term| {
            met.add(store, &[term]);
            store.replace_unknowns(term, &mut |store, occurrence| {
                let sample = store.unknown_of(occurrence).and_then(|unknown| {
                    let position = met.numbers.iter().position(|&other| other == unknown.number)? as u32;
                    let is_word = matches!(
                        program.definition()[unknown.sort].kind,
                        ott::SortKind::Name { .. } | ott::SortKind::Label
                    );
                    let index = (position + if is_word { 0 } else { variant }) % SAMPLES;
                    program.samples().nth(program.definition(), store, unknown.sort, index)
                });
                is_whole &= sample.is_some();
                sample.unwrap_or(occurrence)
            })
        });
        if is_whole { Some(state) } else { self.cut() }
    }
}
