//! The store typing after a step. `preserves` says that there is one, and any will do.
//!
//! Rules seldom compute it, and a search for it is slow. But it is nearly always the old one, or that with a type for
//! the one new cell, and those can be checked.

use ott::{Entry, SortId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::terms::Cell;
use crate::{Engine, Operands, Solution, Store, Term};

/// How many of the types that are written in a term are tried for a new cell.
const MOST_WRITTEN: usize = 8;

/// What is known within one case.
#[derive(Default)]
pub(crate) struct StoreTypings {
    /// For some stores, the store typings under which they were last typed.
    pub of_stores: FxHashMap<Operands, Operands>,
    answers: FxHashMap<Operands, Solution>,
}

impl StoreTypings {
    pub fn clear(&mut self) {
        self.of_stores.clear();
        self.answers.clear();
    }
}

/// The closed parts of a term that are of some sort, the outermost first.
fn parts(store: &Store, term: Term, sort: SortId) -> Vec<Term> {
    let (mut all, mut seen, mut done) = (vec![term], FxHashSet::default(), 0);
    while let Some(&part) = all.get(done) {
        all.extend(store.operands(part).iter().filter(|&&operand| seen.insert(operand)));
        done += 1;
    }
    all.retain(|&part| store.sort(part) == Some(sort) && store.loose(part) == 0);
    all
}

impl Engine {
    /// Asks the preserves line. Each answer is the store typings that it renews.
    #[inline]
    pub(crate) fn preserved(&self, question: &[Term]) -> Solution {
        let Some(preserves) = self.roles().preserves else { return Solution::default() };
        let Some(checked) = self.roles().preserves_with.filter(|_| self.program().searches(preserves)) else {
            return self.solve(preserves, question);
        };
        if let Some(known) = self.store_typings.borrow().answers.get(question) {
            return known.clone();
        }
        let holds = |anew: &Operands| self.solve(checked, &[question, anew].concat()).count() > 0;
        let likely =
            self.likely_store_typings(question, self.program().searches(checked)).into_iter().find(holds);
        let solution = likely.map_or_else(|| self.solve(preserves, question), |anew| Solution::of(&anew));
        self.store_typings.borrow_mut().answers.insert(question.into(), solution.clone());
        solution
    }

    fn likely_store_typings(&self, question: &[Term], is_check_searched: bool) -> Vec<Operands> {
        let (roles, definition) = (self.roles(), self.program().definition());
        let (case, next) = question.split_at(roles.typed.len());
        let same: Operands = roles.renewed.iter().map(|&at| case[at]).collect();
        let new = self.with_solver(|solver| solver.store.new_cells(&case[1..roles.state], &next[1..]));
        let (&[cell], false) = (&new[..], is_check_searched) else {
            return Vec::from_iter(new.is_empty().then_some(same));
        };
        let mut likely = Vec::new();
        for (position, &at) in roles.renewed.iter().enumerate() {
            for &entry in definition.context_of(roles.typed[at].sort).iter().flat_map(|it| &it.entries) {
                for longer in self.with_a_type_for(cell, (case[at], entry), case) {
                    likely.push([&same[..position], &[longer], &same[position + 1..]].concat().into());
                }
            }
        }
        likely.push(same);
        likely
    }

    /// A store typing with an entry for a new cell: at a type of its content, or at one that the term names.
    fn with_a_type_for(&self, cell: Cell, (older, entry): (Term, Entry), case: &[Term]) -> Vec<Term> {
        let sorts = &self.program().definition()[entry.production].operands;
        let (Some(key), Some(key_at), [_, _, _]) = (cell.key, entry.key, &sorts[..]) else {
            return Vec::new();
        };
        let type_at = 3 - key_at - entry.rest;
        let sort = self.program().definition().carrier(sorts[type_at]);
        let sort_of = |term: Term| self.with_solver(|solver| solver.store.sort(term));
        if sort_of(key) != Some(sorts[key_at]) {
            return Vec::new();
        }
        let contents = self.with_solver(|solver| solver.store.operands(cell.whole).to_vec());
        let mut types = Vec::new();
        for content in contents.into_iter().filter(|&content| sort_of(content) == sort_of(case[0])) {
            let asked = [&[content], &case[1..self.roles().inputs]].concat();
            types.extend(self.typing_of(&asked).answers().flatten().filter(|&&it| sort_of(it) == Some(sort)));
        }
        self.with_solver(|solver| {
            types.extend(parts(solver.store, case[0], sort).into_iter().take(MOST_WRITTEN));
            let longer = |ty: Term| {
                let mut operands = [ty; 3];
                (operands[entry.rest], operands[key_at]) = (older, key);
                solver.store.make(entry.production, &operands)
            };
            types.into_iter().map(longer).collect()
        })
    }
}
