//! The searches of one case. Each question is searched once, so it keeps its answer.

use rustc_hash::FxHashMap;

use super::{Answers, Solver};
use crate::plan::ProcedureId;
use crate::search::{self, Outcome, Table};
use crate::{Operands, Term};

#[derive(Default)]
pub(crate) struct Searches {
    table: Table,
    outcomes: FxHashMap<(ProcedureId, Operands), Outcome>,
    /// Whether the last search may have missed an answer.
    pub was_open: bool,
    /// How many times its usual fuel a search gets, beside that.
    pub extra_effort: u32,
}

impl Searches {
    pub fn clear(&mut self) {
        if !self.outcomes.is_empty() {
            *self = Searches { extra_effort: self.extra_effort, ..Searches::default() };
        }
    }
}

impl Solver<'_> {
    pub(super) fn search(&mut self, procedure: ProcedureId, inputs: &[Term]) -> Answers {
        let question = (procedure, Operands::from_slice(inputs));
        if !self.memory.searches.outcomes.contains_key(&question) {
            let (mut table, effort) =
                (std::mem::take(&mut self.memory.searches.table), 1 + self.memory.searches.extra_effort);
            let outcome = search::search(self, &mut table, procedure, inputs, effort);
            self.memory.searches.table = table;
            self.memory.searches.outcomes.insert(question.clone(), outcome);
        }
        let outcome = &self.memory.searches.outcomes[&question];
        let outputs: Operands = outcome.answers.iter().flat_map(|(outputs, _)| outputs).copied().collect();
        let count = outcome.answers.len();
        self.memory.searches.was_open = outcome.is_open;
        let answers = self.kept(count, &outputs);
        if self.has_given_up() { Answers::NONE } else { answers }
    }
}
