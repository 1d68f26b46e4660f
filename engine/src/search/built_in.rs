//! The claims that leave no choice: equality, freshness, binding, substitution and negation.
//!
//! Each is taken apart as far as its terms are known, and waits at the unknowns.

use std::ops::ControlFlow;

use ott::ProductionId;

use super::Searcher;
use super::state::{Claim, State, Test};
use super::unify::{Bindings, collect_unknowns};
use crate::logic::RelationId;
use crate::{Operands, Term, View};

enum Progress {
    Fails,
    Waits,
    /// It holds if these do.
    Becomes(Vec<Claim>),
}

impl Progress {
    fn holds_if(holds: bool) -> Progress {
        if holds { Progress::Becomes(Vec::new()) } else { Progress::Fails }
    }

    fn equal(one: Term, other: Term) -> Progress {
        Progress::Becomes(vec![Claim::new(Test::Equal, &[one, other])])
    }
}

impl Searcher<'_, '_> {
    /// Works off all that can be. `None` if a claim fails.
    pub(super) fn simplify(&mut self, mut state: State) -> Option<State> {
        let mut at = 0;
        while let Some(claim) = state.claims.get(at) {
            if let Test::Holds(_) = claim.test {
                at += 1;
                continue;
            }
            let (claim, mut bindings) = (claim.clone(), Bindings::default());
            match self.progress(&claim, &mut state, &mut bindings) {
                Progress::Waits => at += 1,
                Progress::Fails => {
                    self.note_dead_end(&state, claim.premise, None);
                    return None;
                }
                // A term that must hold a bound or substituted copy of itself would be taken apart for ever.
                Progress::Becomes(parts) if parts.len() > 1 && self.spend_on(&state).is_break() => {
                    return None;
                }
                Progress::Becomes(parts) => {
                    state.claims.splice(
                        at..=at,
                        parts.into_iter().map(|part| Claim { premise: claim.premise, ..part }),
                    );
                    state.fill_in(self.solver.store, &bindings);
                    at = if bindings.is_empty() { at } else { 0 };
                }
            }
        }
        Some(state)
    }

    /// Pays for a step that goes over all the claims of a state.
    fn spend_on(&mut self, state: &State) -> ControlFlow<()> {
        self.fuel = self.fuel.saturating_sub(state.claims.len() as u32 / 8);
        self.spend()
    }

    fn progress(&mut self, claim: &Claim, state: &mut State, bindings: &mut Bindings) -> Progress {
        let (store, terms) = (&*self.solver.store, &claim.operands[..]);
        match claim.test {
            Test::Holds(_) => Progress::Waits,
            Test::Fails(relation) => self.negation(relation, terms, state.slack),
            Test::Equal => Progress::holds_if(bindings.unify(store, terms[0], terms[1])),
            Test::Unequal if terms[0] == terms[1] => Progress::Fails,
            Test::Unequal if Bindings::default().unify(store, terms[0], terms[1]) => Progress::Waits,
            Test::Unequal => Progress::holds_if(true),
            Test::NotFree | Test::Fresh => self.not_free(claim.test, terms[0], terms[1]),
            Test::Substitute => self.substitution([terms[0], terms[1], terms[2], terms[3]], state),
            Test::Binds(depth) => self.binding(depth, terms[0], terms[1], &terms[2..], state),
        }
    }

    /// `not` holds only if a whole search finds nothing, whatever its unknowns are.
    fn negation(&mut self, relation: RelationId, terms: &[Term], slack: u32) -> Progress {
        let is_ground = terms.iter().all(|&term| !self.solver.store.has_hole(term));
        if !is_ground && !self.is_ready(relation, terms) {
            return Progress::Waits;
        }
        let outer = std::mem::take(&mut self.is_cut);
        let answers = self.answers(relation, terms, slack);
        let is_cut = std::mem::replace(&mut self.is_cut, outer);
        match (answers.is_empty(), is_ground) {
            (true, _) if !is_cut => Progress::holds_if(true),
            (_, false) => Progress::Waits,
            (is_empty, true) => {
                self.is_cut |= is_empty;
                Progress::Fails
            }
        }
    }

    fn not_free(&mut self, test: Test, name: Term, term: Term) -> Progress {
        let (store, mut unknowns) = (&*self.solver.store, Operands::new());
        let Some(sort) = store.sort(name) else { return Progress::Waits };
        if store.is_free(name, term) {
            self.is_cut |= test == Test::Fresh;
            return Progress::Fails;
        }
        collect_unknowns(store, term, &mut unknowns);
        let samples = self.solver.program.samples();
        unknowns
            .retain(|unknown| store.unknown_of(*unknown).is_some_and(|(own, _)| samples.may_hold(own, sort)));
        match unknowns[..] {
            [only] if only == term => Progress::Waits,
            _ => Progress::Becomes(
                unknowns.iter().map(|&unknown| Claim::new(test, &[name, unknown])).collect(),
            ),
        }
    }

    /// A new unknown for each operand of a constructor.
    fn skeleton(&mut self, production: ProductionId, state: &mut State) -> Operands {
        let (program, store) = (self.solver.program, &mut *self.solver.store);
        let operand = |(position, &sort)| match program.signature()[production].is_binder(position) {
            true => Term::BINDER,
            false => state.unknown(store, program.definition().carrier(sort)),
        };
        program.definition()[production].operands.iter().enumerate().map(operand).collect()
    }

    fn cannot_hold(&self, unknown: Term, names: &[Term]) -> bool {
        let (store, samples) = (&*self.solver.store, self.solver.program.samples());
        let cannot = |own, name: Term| store.sort(name).is_some_and(|sort| !samples.may_hold(own, sort));
        store.unknown_of(unknown).is_some_and(|(own, _)| names.iter().all(|&name| cannot(own, name)))
    }

    fn substitution(&mut self, [body, name, replacement, result]: [Term; 4], state: &mut State) -> Progress {
        if self.cannot_hold(body, &[name]) {
            return Progress::equal(body, result);
        }
        let store = &mut *self.solver.store;
        if [body, name, replacement].iter().any(|&term| store.unknown_of(term).is_some()) {
            return Progress::Waits;
        }
        let (production, parts) = match store.view(body) {
            View::Node(production, parts) if store.has_hole(body) => {
                (production, Operands::from_slice(parts))
            }
            _ => return Progress::equal(result, store.substitute(body, name, replacement)),
        };
        if store.signature()[production].is_variable {
            return Progress::Waits;
        }
        let results = self.skeleton(production, state);
        let inner = parts
            .iter()
            .zip(&results)
            .map(|(&part, &its)| Claim::new(Test::Substitute, &[part, name, replacement, its]));
        let whole = Claim::new(Test::Equal, &[self.solver.store.make(production, &results), result]);
        Progress::Becomes([whole].into_iter().chain(inner).collect())
    }

    /// `closed` is `open` with the names bound, and so has none of them free.
    fn binding(
        &mut self,
        depth: u32,
        open: Term,
        closed: Term,
        names: &[Term],
        state: &mut State,
    ) -> Progress {
        if self.cannot_hold(open, names) || self.cannot_hold(closed, names) {
            return Progress::equal(open, closed);
        }
        let store = &mut *self.solver.store;
        if names.iter().any(|&name| store.has_hole(name)) {
            return Progress::Waits;
        }
        if names.iter().any(|&name| store.is_free(name, closed))
            || store.loose(open) > depth
            || store.loose(closed) > depth + names.len() as u32
        {
            self.is_cut = true;
            return Progress::Fails;
        }
        let production = match (store.view(open), store.view(closed)) {
            _ if !store.has_hole(closed) => {
                return Progress::equal(open, store.open_under(depth, closed, names));
            }
            _ if !store.has_hole(open) => {
                return Progress::equal(closed, store.close_under(depth, open, names));
            }
            (View::Node(production, _), _) | (_, View::Node(production, _)) => production,
            _ => return Progress::Waits,
        };
        let sides = [(); 2].map(|()| self.skeleton(production, state));
        let store = &mut *self.solver.store;
        let mut claims = vec![
            Claim::new(Test::Equal, &[store.make(production, &sides[0]), open]),
            Claim::new(Test::Equal, &[store.make(production, &sides[1]), closed]),
        ];
        for (position, scope) in store.signature()[production].scopes.iter().enumerate() {
            let operands = [&[sides[0][position], sides[1][position]], names].concat();
            claims.push(Claim::new(Test::Binds(depth + scope.len() as u32), &operands));
        }
        Progress::Becomes(claims)
    }
}
