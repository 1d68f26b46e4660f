//! The searches of one case. Each question is searched once, so it keeps its answer.

use rustc_hash::FxHashMap;

use super::{Answers, Solver};
use crate::logic::Kind;
use crate::plan::ProcedureId;
use crate::search::{self, Fuel, Order, Outcome, Table};
use crate::{Operands, Term};

#[derive(Default)]
pub(crate) struct Searches {
    table: Table,
    outcomes: FxHashMap<(ProcedureId, Operands), Outcome>,
    /// Whether the last search may have missed an answer.
    pub was_open: bool,
    /// How many times its usual fuel a search gets, beside that. With any, it tries a second order too.
    pub extra_effort: u32,
}

impl Searches {
    pub fn clear(&mut self) {
        self.table = Table::default();
        self.outcomes.clear();
    }
}

impl Solver<'_> {
    /// Whether a search with little fuel finds an answer.
    pub fn finds_quickly(&mut self, procedure: ProcedureId, inputs: &[Term]) -> bool {
        !self.search_with(Fuel::Little, procedure, inputs).answers.is_empty()
    }

    fn search_with(&mut self, fuel: Fuel, procedure: ProcedureId, inputs: &[Term]) -> Outcome {
        let mut table = std::mem::take(&mut self.memory.searches.table);
        let outcome = search::search(self, &mut table, procedure, inputs, (fuel, Order::Nearest));
        self.memory.searches.table = table;
        outcome
    }

    fn search_anew(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Outcome {
        // Only a generator asks for a judgment by itself.
        if self.program.logic().relations[self.program.mode(procedure).relation].kind != Kind::Formula {
            return self.search_with(Fuel::Little, procedure, inputs);
        }
        let times = 1 + self.memory.searches.extra_effort;
        let outcome = self.search_with(Fuel::Times(times), procedure, inputs);
        if times == 1 || !outcome.is_open || !outcome.answers.is_empty() {
            return outcome;
        }
        search::search(self, &mut Table::default(), procedure, inputs, (Fuel::Times(times), Order::Shortest))
    }

    pub(super) fn search(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Answers {
        let question = (procedure, Operands::from_slice(inputs));
        if !self.memory.searches.outcomes.contains_key(&question) {
            let outcome = self.search_anew(procedure, inputs);
            self.memory.searches.outcomes.insert(question.clone(), outcome);
        }
        let outcome = &self.memory.searches.outcomes[&question];
        let outputs: Operands = outcome.answers.iter().flat_map(|(outputs, _)| outputs).copied().collect();
        let count = outcome.answers.len();
        self.memory.searches.was_open = outcome.is_open;
        let answers = self.kept(count, &outputs);
        if self.charge(0) { answers } else { Answers::NONE }
    }
}
