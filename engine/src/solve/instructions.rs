//! The interpreter of one plan. It backtracks by running the rest of the plan once for each answer.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Answers, Frame, Inconclusive, SETTLED, Solver};
use crate::plan::{Instruction, Plan, ProcedureId, Register};
use crate::{Operands, Term};

/// What it costs to go back for a further answer.
const ANSWER_WORK: u32 = 8;
const MOST_ANSWERS: u32 = 4_096;

impl Solver<'_> {
    /// Runs a plan from an instruction on. It breaks when no further rule or answer is wanted.
    pub(super) fn run(&mut self, frame: &mut Frame, plan: &Plan, from: usize) -> ControlFlow<()> {
        let base = frame.base;
        let at = |register: &Register| base + *register as usize;
        for (position, instruction) in (from..).zip(&plan.instructions[from..]) {
            let registers = &mut self.memory.registers;
            let holds = match instruction {
                Instruction::Unpack { term, production, first } => {
                    let term = registers[at(term)];
                    let matches = self.store.head(term) == production.0;
                    if matches {
                        registers[at(first)..]
                            .iter_mut()
                            .zip(self.store.operands(term))
                            .for_each(|(to, from)| *to = *from);
                    }
                    matches
                }
                Instruction::Compare { left, right, equal } => {
                    (registers[at(left)] == registers[at(right)]) == *equal
                }
                Instruction::Occurs { name, term, free } => {
                    self.store.is_free(registers[at(name)], registers[at(term)]) == *free
                }
                Instruction::Call { procedure, inputs, first } => {
                    let answers = self.call_with(*procedure, base, inputs);
                    let width = self.program.procedures[*procedure].outputs;
                    for index in 0..answers.len() {
                        let outputs = answers.start as usize + index * width;
                        for offset in 0..width {
                            self.memory.registers[at(first) + offset] = self.memory.answers[outputs + offset];
                        }
                        if index + 1 < answers.len() {
                            self.branch(frame, plan, position + 1)?;
                        }
                    }
                    !answers.is_empty()
                }
                Instruction::Refute { procedure, inputs } => self.refutes(*procedure, base, inputs),
                Instruction::Guess { to, sort, beside } => {
                    for guess in self.guesses(*sort, &self.read(base, beside)) {
                        self.memory.registers[at(to)] = guess;
                        self.branch(frame, plan, position + 1)?;
                    }
                    return Continue(());
                }
                Instruction::Commit => {
                    self.run(frame, plan, position + 1)?;
                    return Break(());
                }
                Instruction::Conclude { outputs } => return self.conclude(frame, plan, outputs),
                _ => {
                    self.compute(base, instruction);
                    true
                }
            };
            if !holds {
                if position >= plan.matching {
                    self.refuse(frame, plan, position);
                }
                break;
            }
        }
        Continue(())
    }

    fn branch(&mut self, frame: &mut Frame, plan: &Plan, from: usize) -> ControlFlow<()> {
        if self.charge(ANSWER_WORK) { self.run(frame, plan, from) } else { Break(()) }
    }

    #[inline(always)]
    fn read(&self, base: usize, registers: &[Register]) -> Operands {
        let mut terms = Operands::new();
        registers.iter().for_each(|&register| terms.push(self.memory.registers[base + register as usize]));
        terms
    }

    /// Runs an instruction that fills a register and cannot fail.
    #[inline(always)]
    fn compute(&mut self, base: usize, instruction: &Instruction) {
        let term = |register: &Register| self.memory.registers[base + *register as usize];
        let (to, made) = match instruction {
            Instruction::Constant { to, term } => (to, *term),
            Instruction::Literal { to, sort, value } => (to, self.store.atom(*sort, *value)),
            Instruction::Make { to, production, operands } => match &operands[..] {
                [left, right] => (to, self.store.make(*production, &[term(left), term(right)])),
                _ => (to, self.store.make(*production, &self.read(base, operands))),
            },
            Instruction::Fresh { to, sort, beside } => (to, self.store.fresh(*sort, beside.iter().map(term))),
            Instruction::Open { to, body, names } => {
                (to, self.store.open(term(body), &self.read(base, names)))
            }
            Instruction::Close { to, body, names } => {
                (to, self.store.close(term(body), &self.read(base, names)))
            }
            Instruction::Substitute { to, body, name, replacement } => {
                (to, self.store.substitute(term(body), term(name), term(replacement)))
            }
            Instruction::Instantiate { to, body, replacement } => {
                (to, self.store.instantiate(term(body), term(replacement)))
            }
            _ => return,
        };
        self.memory.registers[base + *to as usize] = made;
    }

    #[inline(always)]
    fn call_with(&mut self, procedure: ProcedureId, base: usize, inputs: &[Register]) -> Answers {
        self.reserve(self.program.procedures[procedure].registers);
        let registers = &mut self.memory.registers;
        for (to, &input) in (self.top..).zip(inputs) {
            registers[to] = registers[base + input as usize];
        }
        self.call(procedure)
    }

    /// Only a finished search that found nothing is a no.
    fn refutes(&mut self, procedure: ProcedureId, base: usize, inputs: &[Register]) -> bool {
        let outer = std::mem::replace(&mut self.unsettled, SETTLED);
        let none = self.call_with(procedure, base, inputs).is_empty();
        if none && self.unsettled != SETTLED {
            self.give_up(Inconclusive::Negation);
        }
        self.unsettled = self.unsettled.min(outer);
        none && !self.has_given_up()
    }

    #[inline(always)]
    fn refuse(&mut self, frame: &Frame, plan: &Plan, position: usize) {
        if let Some((rule, premise)) = plan.rule.zip(plan.premises[position]) {
            self.judge.count_refusal(self.program.numbers[rule.index()], premise);
        }
        if self.memory.record.is_some() {
            self.record(frame, plan, position, None);
        }
    }

    #[inline(always)]
    fn conclude(&mut self, frame: &mut Frame, plan: &Plan, outputs: &[Register]) -> ControlFlow<()> {
        if let Some(rule) = plan.rule {
            self.count_firing(rule);
        }
        if self.memory.record.is_some() {
            self.record(frame, plan, plan.instructions.len() - 1, Some(&self.read(frame.base, outputs)));
        }
        if outputs.is_empty() {
            frame.count = 1;
            return Break(());
        }
        let end = self.memory.pending.len();
        for &output in outputs {
            self.memory.pending.push(self.memory.registers[frame.base + output as usize]);
        }
        if frame.count > 0 {
            return self.keep_if_new(frame, end);
        }
        frame.count = 1;
        Continue(())
    }

    fn keep_if_new(&mut self, frame: &mut Frame, start: usize) -> ControlFlow<()> {
        let (earlier, last): (&[Term], &[Term]) = self.memory.pending.split_at(start);
        if earlier[frame.first_pending..].chunks_exact(last.len()).any(|known| known == last) {
            self.memory.pending.truncate(start);
        } else {
            frame.count += 1;
        }
        if frame.count > MOST_ANSWERS {
            self.give_up(Inconclusive::Answers);
        }
        if self.charge(frame.count) { Continue(()) } else { Break(()) }
    }
}
