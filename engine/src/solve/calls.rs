//! Answering a call in the cheapest way: from the index, from what is remembered, or else by its rules.

use super::registers::{Inputs, Row};
use super::table::UNTRIED;
use super::{Answers, Solver};
use crate::Term;
use crate::plan::{FEW_INPUTS, Instruction, Plan, Procedure, ProcedureId, Strengthening, Way};

impl<'a> Solver<'a> {
    #[inline(never)]
    pub(super) fn call(&mut self, id: ProcedureId, inputs: &[Term]) -> Answers {
        let procedure = &self.program.procedures[id];
        match procedure.way {
            Way::Small => self.call_small(procedure, Row::of(inputs).terms()),
            // A report shows how far the check itself gets.
            Way::Inferring(general) if self.memory.record.is_none() => self.is_inferred(general, inputs),
            _ => self.call_on(procedure, inputs),
        }
    }

    /// Whether the operands of a judgment, but for its flags, are those of an answer of this procedure.
    fn is_inferred(&mut self, id: ProcedureId, operands: &[Term]) -> Answers {
        let procedure = &self.program.procedures[id];
        let (inputs, wanted) = operands.split_at(procedure.inputs);
        let answers = self.call(id, inputs);
        let mut found = self.outputs(&answers, wanted.len()).chunks_exact(wanted.len());
        if found.any(|outputs| outputs.iter().eq(wanted)) { Answers::YES } else { Answers::NONE }
    }

    #[inline(always)]
    pub(super) fn call_small(&mut self, procedure: &'a Procedure, mut inputs: [Term; FEW_INPUTS]) -> Answers {
        if let Some(Strengthening { input, empty }) = procedure.strengthening
            && inputs[input % FEW_INPUTS] != empty
        {
            inputs = self.strengthened(inputs, input, empty);
        }
        self.call_on(procedure, Row::of(&inputs))
    }

    /// The inputs with the empty context, if the others have no free name. A report shows the context as it is.
    #[inline(always)]
    fn strengthened(&self, inputs: [Term; FEW_INPUTS], context: usize, empty: Term) -> [Term; FEW_INPUTS] {
        let without: [Term; FEW_INPUTS] =
            std::array::from_fn(|at| if at == context { empty } else { inputs[at] });
        let is_closed = without.iter().all(|&input| self.store.levels(input) == 0);
        if is_closed && self.memory.record.is_none() { without } else { inputs }
    }

    #[inline(always)]
    fn call_on(&mut self, procedure: &'a Procedure, inputs: impl Inputs) -> Answers {
        let index = &procedure.index;
        let candidates = index.first.candidates(inputs.first_few().terms());
        if candidates & (index.first.outright | index.first.constant) != 0
            && !self.memory.is_watched
            && let Some(answers) = self.answered_by_index(procedure, candidates)
        {
            self.pass_over(procedure, inputs, 0, candidates);
            return answers;
        }
        if index.rest.is_empty() && candidates & index.first.calling == 0 || !procedure.memoized {
            return match candidates {
                0 if index.rest.is_empty() => Answers::NONE,
                _ => self.apply_rules_once(procedure, inputs, candidates),
            };
        }
        let key = inputs.key(&mut self.memory.table);
        let (position, entry) = self.memory.table.entry(procedure.id, key);
        match entry.status {
            UNTRIED => self.derive(procedure, inputs, candidates, position),
            status => {
                self.unsettled = self.unsettled.min(status);
                entry.answers
            }
        }
    }

    /// The answer of an axiom that asks nothing but what the index has tested, if no other rule can add to it.
    #[inline(always)]
    fn answered_by_index(&mut self, procedure: &Procedure, candidates: u64) -> Option<Answers> {
        let (index, first) = (&procedure.index, candidates.trailing_zeros());
        let plan = &procedure.plans[first as usize];
        let answers = if index.first.outright >> first & 1 == 1 {
            Answers::YES
        } else if candidates == 1 << first && index.rest.is_empty() {
            Answers { count: 1, only: self.constant_output(plan) }
        } else {
            return None;
        };
        plan.rule.inspect(|&rule| self.count_firing(rule));
        Some(answers)
    }

    #[inline(always)]
    fn constant_output(&mut self, plan: &Plan) -> Term {
        plan.instructions[plan.matching..].iter().fold(
            Term::BINDER,
            |inner, instruction| match *instruction {
                Instruction::Constant { term, .. } => term,
                Instruction::Make { production, .. } => self.store.make_of(production, [inner]),
                _ => inner,
            },
        )
    }
}
