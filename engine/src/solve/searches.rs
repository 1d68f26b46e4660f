//! The searches of one case. Each question is searched once, so it keeps its answer.

use rustc_hash::FxHashMap;

use super::{Solution, Solver};
use crate::logic::{Kind, RelationId};
use crate::plan::ProcedureId;
use crate::search::{self, Cache, Fuel, Order, Query};
use crate::{Operands, Term};

#[derive(Default)]
pub(crate) struct Searches {
    cache: Cache,
    solutions: FxHashMap<Query, (Solution, Fuel)>,
    /// How many times its usual fuel a search gets, beside that. With any, it tries a second order too.
    pub extra_effort: u32,
}

impl Searches {
    pub fn clear(&mut self) {
        self.cache = Cache::default();
        self.solutions.clear();
    }
}

impl Solver<'_> {
    /// Whether a search with little fuel finds an answer.
    pub fn finds_quickly(&mut self, procedure: ProcedureId, inputs: &[Term]) -> bool {
        let mode = self.program.mode(procedure);
        self.search((mode.relation, &mode.join(inputs, &[])), Fuel::Little).count() > 0
    }

    /// Only a generator asks for a judgment by itself, and it has other terms to try.
    pub(super) fn search_procedure(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Solution {
        let mode = self.program.mode(procedure);
        let is_line = self.program.logic().relations[mode.relation].kind == Kind::Formula;
        let fuel = if is_line { self.usual_fuel() } else { Fuel::Little };
        self.search((mode.relation, &mode.join(inputs, &[])), fuel)
    }

    pub(crate) fn usual_fuel(&self) -> Fuel {
        if self.is_hasty { Fuel::Little } else { Fuel::Times(1 + self.memory.searches.extra_effort) }
    }

    /// The operands of a query with what its clauses compute in the place of its holes. One that they leave open stays.
    pub(crate) fn work_out(&mut self, (relation, operands): &Query) -> Option<Operands> {
        search::work_out(self, &mut Cache::default(), (*relation, operands))
    }

    fn search_with(&mut self, fuel: Fuel, query: (RelationId, &[Term])) -> Solution {
        let mut cache = std::mem::take(&mut self.memory.searches.cache);
        let outcome = search::search(self, &mut cache, query, (fuel, Order::Nearest));
        self.memory.searches.cache = cache;
        outcome.solution
    }

    /// The outputs are the operands that are holes. What little fuel leaves open is searched again with more.
    pub(crate) fn search(&mut self, query: (RelationId, &[Term]), fuel: Fuel) -> Solution {
        let key = (query.0, query.1.into());
        match self.memory.searches.solutions.get(&key) {
            Some((known, spent)) if known.holds().is_some() || fuel <= *spent => return known.clone(),
            _ => {}
        }
        let mut solution = self.search_with(fuel, query);
        if fuel > Fuel::Times(1) && solution.holds().is_none() {
            solution = search::search(self, &mut Cache::default(), query, (fuel, Order::Shortest)).solution;
        }
        let solution = if self.charge(0) { solution } else { Solution::default() };
        self.memory.searches.solutions.insert(key, (solution.clone(), fuel));
        solution
    }
}
