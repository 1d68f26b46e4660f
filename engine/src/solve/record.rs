//! How each judgment was derived, or how far its rules got. It is kept only when a report asks.

use rustc_hash::FxHashMap;

use super::Solver;
use crate::plan::{Plan, Procedure, ProcedureId, Register};
use crate::{Operands, Term};

/// A plan that ran up to an instruction.
#[derive(Clone)]
pub(crate) struct Attempt {
    /// Its position among the plans of its procedure.
    pub plan: usize,
    pub reached: usize,
    pub registers: Vec<Term>,
}

/// Each key is a procedure and its inputs.
#[derive(Default)]
pub(crate) struct Record {
    /// The outputs of each answer with its first derivation, which cannot rest on itself.
    pub derived: FxHashMap<(ProcedureId, Operands), Vec<(Operands, Attempt)>>,
    /// The furthest attempt of each plan whose conclusion matched.
    pub failed: FxHashMap<(ProcedureId, Operands), Vec<Attempt>>,
}

impl Solver<'_> {
    /// Answers a question again from nothing, and keeps how. Each answer comes as it was derived, and then as
    /// [`Solver::solve`] gives it. If some outputs are `wanted`, no other answer is given.
    pub(crate) fn recorded(
        &mut self,
        procedure: ProcedureId,
        inputs: &[Term],
        wanted: &[Term],
    ) -> (Vec<[Operands; 2]>, Record) {
        self.memory.forget_answers();
        (self.memory.record, self.memory.is_watched) = (Some(Record::default()), true);
        let (judge, mut answers) = (self.judge, Vec::<[Operands; 2]>::new());
        for generic in judge.uncounted(|| self.solve_generically(procedure, inputs)).answers() {
            let examples = match wanted {
                [] => self.examples(generic, inputs),
                _ => self.specializations(inputs, generic, wanted),
            };
            for example in examples.into_iter().filter(|example| wanted.is_empty() || **example == *wanted) {
                if answers.iter().all(|known| known[1] != example) {
                    answers.push([generic.into(), example]);
                }
            }
        }
        self.charge(1);
        self.memory.is_watched = false;
        (answers, self.memory.record.take().unwrap_or_default())
    }

    #[cold]
    pub(super) fn note_undefined(&mut self, function: &Procedure, registers: &[Term]) {
        let mut arguments = function.mode.join(&registers[..function.inputs], &[]);
        arguments.pop();
        self.memory.undefined.get_or_insert((function.mode.relation, arguments));
    }

    #[cold]
    pub(super) fn record(
        &mut self,
        procedure: &Procedure,
        registers: &[Term],
        plan: &Plan,
        reached: usize,
        outputs: Option<&[Register]>,
    ) {
        match (plan.rule, outputs, plan.premises[reached]) {
            (Some(_), Some(_), _) => {
                let clause = &self.program.logic().relations[procedure.mode.relation].clauses[plan.clause];
                self.note_firing(clause, procedure.id, &registers[..plan.registers])
            }
            (Some(rule), None, Some(premise)) => {
                self.note_refusal(rule, premise, &registers[..procedure.inputs])
            }
            _ => {}
        }
        let Some(record) = &mut self.memory.record else { return };
        let outputs: Option<Operands> =
            outputs.map(|places| places.iter().map(|&at| registers[at as usize]).collect());
        let registers = registers[..plan.registers].to_vec();
        let key = (procedure.id, Operands::from_slice(&registers[..procedure.inputs]));
        let position = procedure.plans.partition_point(|other| other.clause < plan.clause);
        let attempt = Attempt { plan: position, reached, registers };
        if let Some(outputs) = outputs {
            let derived = record.derived.entry(key).or_default();
            if derived.iter().all(|(known, _)| *known != outputs) {
                derived.push((outputs, attempt));
            }
            return;
        }
        let failed = record.failed.entry(key).or_default();
        match failed.iter_mut().find(|known| known.plan == position) {
            Some(known) if known.reached < reached => *known = attempt,
            Some(_) => {}
            None => failed.push(attempt),
        }
    }
}
