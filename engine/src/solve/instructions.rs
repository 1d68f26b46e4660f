//! The interpreter of one plan. It backtracks by running the rest of the plan once for each answer.

use std::ops::ControlFlow::{self, Break, Continue};

use super::registers::Registers;
use super::{Answers, Frame, Inconclusive, SETTLED, Solver};
use crate::plan::{Arguments, Instruction, Plan, Procedure, ProcedureId, Register, Way};
use crate::terms::copied;
use crate::{Operands, Term};

/// What it costs to go back for a further answer.
const ANSWER_WORK: u32 = 8;

pub(super) const UNSKIPPED_ONE_IN: usize = 16;

#[inline(always)]
fn read(registers: &impl Registers, places: &[Register]) -> Operands {
    let mut terms = Operands::new();
    places.iter().for_each(|&place| terms.push(registers[place]));
    terms
}

#[inline(always)]
fn write(registers: &mut impl Registers, first: Register, terms: &[Term]) {
    match *terms {
        [] => {}
        [only] => registers[first] = only,
        [left, right] => (registers[first], registers[first + 1]) = (left, right),
        _ => (first..).zip(terms).for_each(|(place, &term)| registers[place] = term),
    }
}

impl<'a> Solver<'a> {
    /// Runs the last instructions of a plan. It breaks when no further rule or answer is wanted.
    #[inline(always)]
    pub(super) fn run<R: Registers>(
        &mut self,
        frame: &mut Frame<R>,
        plan: &Plan,
        instructions: &[Instruction],
    ) -> ControlFlow<()> {
        let mut rest = instructions.iter();
        while let Some(instruction) = rest.next() {
            let registers = &mut frame.registers;
            let holds = match *instruction {
                Instruction::Unpack { term, production, first } => {
                    let operands = self.store.operands_if(registers[term], production);
                    operands.map(|operands| write(registers, first, operands)).is_some()
                }
                Instruction::Compare { left, right, equal } => (registers[left] == registers[right]) == equal,
                Instruction::Constant { to, term } => {
                    registers[to] = term;
                    true
                }
                Instruction::Make { to, production, ref operands } => {
                    registers[to] = match **operands {
                        [a] => self.store.make_of(production, [registers[a]]),
                        [a, b] => self.store.make_of(production, [registers[a], registers[b]]),
                        _ => self.store.make(production, &read(registers, operands)),
                    };
                    true
                }
                Instruction::Call { procedure, ref inputs, first } => {
                    let callee = &self.program.procedures[procedure];
                    let answers = self.call_with(callee, registers, inputs);
                    match (answers.count, callee.outputs) {
                        (0, _) | (_, 0) => {}
                        (1, 1) => registers[first] = answers.only,
                        _ => {
                            return self.with_each_answer(
                                frame,
                                plan,
                                rest.as_slice(),
                                procedure,
                                answers,
                                first,
                            );
                        }
                    }
                    !answers.is_empty()
                }
                Instruction::Skip { output } => {
                    if frame.answers.so_far.is_just(registers[output]) && self.may_skip() {
                        break;
                    }
                    true
                }
                Instruction::Conclude { ref outputs } => return self.conclude(frame, plan, outputs),
                Instruction::Specialize { ref inputs, ref outputs, first, .. }
                    if self.level_above(registers, outputs) <= self.level_above(registers, inputs) =>
                {
                    (first..).zip(outputs).for_each(|(to, &output)| registers[to] = registers[output]);
                    true
                }
                Instruction::Guess { .. } | Instruction::Specialize { .. } | Instruction::Compute { .. } => {
                    return self.with_each_row(frame, plan, instruction, rest.as_slice());
                }
                Instruction::Confine { name, term } => {
                    let escapes = self.store.is_free(registers[name], registers[term]);
                    plan.rule
                        .filter(|_| escapes && !plan.tries_atoms())
                        .inspect(|&rule| self.count_escape(rule));
                    !escapes
                }
                Instruction::Commit => {
                    self.branch(frame, plan, rest.as_slice())?;
                    return Break(());
                }
                Instruction::Undefined => {
                    self.note_undefined(frame.procedure, registers.all());
                    break;
                }
                _ => self.compute(registers, instruction),
            };
            if !holds {
                let position = plan.instructions.len() - rest.len() - 1;
                if position >= plan.matching {
                    self.refuse(frame, plan, position);
                }
                break;
            }
        }
        Continue(())
    }

    #[inline(never)]
    fn level_above(&self, registers: &impl Registers, places: &[Register]) -> u32 {
        places.iter().map(|&place| self.store.levels(registers[place])).max().unwrap_or(0)
    }

    /// At times a rule that can only repeat an answer runs all the same, or it would be reported as never fired.
    #[inline(always)]
    fn may_skip(&self) -> bool {
        !self.memory.is_watched && !self.memory.table.entries.len().is_multiple_of(UNSKIPPED_ONE_IN)
    }

    #[inline(never)]
    pub(super) fn branch<R: Registers>(
        &mut self,
        frame: &mut Frame<R>,
        plan: &Plan,
        rest: &[Instruction],
    ) -> ControlFlow<()> {
        if self.charge(ANSWER_WORK) { self.run(frame, plan, rest) } else { Break(()) }
    }

    #[inline(never)]
    fn with_each_answer<R: Registers>(
        &mut self,
        frame: &mut Frame<R>,
        plan: &Plan,
        rest: &[Instruction],
        callee: ProcedureId,
        answers: Answers,
        first: Register,
    ) -> ControlFlow<()> {
        (0..answers.len()).try_for_each(|index| {
            write(&mut frame.registers, first, self.answer(callee, &answers, index));
            self.branch(frame, plan, rest)
        })
    }

    /// Runs an instruction that may go on several times, other than a call.
    #[inline(never)]
    fn with_each_row<R: Registers>(
        &mut self,
        frame: &mut Frame<R>,
        plan: &Plan,
        instruction: &Instruction,
        rest: &[Instruction],
    ) -> ControlFlow<()> {
        let registers = &frame.registers;
        let (first, rows): (Register, Vec<Operands>) = match *instruction {
            Instruction::Guess { to, sort, ref beside } => (
                to,
                self.guesses(sort, &read(registers, beside)).into_iter().map(|it| copied(&[it])).collect(),
            ),
            Instruction::Specialize { ref inputs, ref outputs, ref beside, first } => {
                let [inputs, outputs, beside] =
                    [inputs, outputs, beside].map(|places| read(registers, places));
                (first, self.specializations(&inputs, &outputs, &beside))
            }
            Instruction::Compute { primitive, ref given, first } => {
                let given: Operands =
                    given.iter().map(|at| at.map_or(Term::HOLE, |at| registers[at])).collect();
                (first, primitive.solve(self.store, &given).into_vec())
            }
            _ => unreachable!("`run` does the other instructions"),
        };
        if rows.is_empty() {
            self.refuse(frame, plan, plan.instructions.len() - rest.len() - 1);
        }
        rows.iter().try_for_each(|row| {
            write(&mut frame.registers, first, row);
            self.branch(frame, plan, rest)
        })
    }

    /// Runs an instruction that goes on at most once, and gives whether it does.
    #[inline(never)]
    fn compute(&mut self, registers: &mut impl Registers, instruction: &Instruction) -> bool {
        let (to, made) = match *instruction {
            Instruction::Occurs { name, term, free } => {
                return self.store.is_free(registers[name], registers[term]) == free;
            }
            Instruction::Refute { procedure, ref inputs } => {
                return self.refutes(procedure, &read(registers, &inputs.all));
            }
            Instruction::Literal { to, sort, value } => (to, self.store.atom(sort, value)),
            Instruction::Fresh { to, sort, ref beside } => {
                (to, self.store.fresh(sort, beside.iter().map(|&place| registers[place])))
            }
            Instruction::Open { to, body, ref names } => {
                (to, self.store.open(registers[body], &read(registers, names)))
            }
            Instruction::Close { to, body, ref names } => {
                (to, self.store.close(registers[body], &read(registers, names)))
            }
            Instruction::Substitute { to, body, name, replacement } => {
                (to, self.store.substitute(registers[body], registers[name], registers[replacement]))
            }
            Instruction::Instantiate { to, body, replacement } => {
                (to, self.store.instantiate(registers[body], registers[replacement]))
            }
            _ => unreachable!("`run` does the other instructions"),
        };
        registers[to] = made;
        true
    }

    #[inline(always)]
    fn call_with(
        &mut self,
        procedure: &'a Procedure,
        registers: &impl Registers,
        inputs: &Arguments,
    ) -> Answers {
        if procedure.way == Way::Small {
            self.call_small(procedure, inputs.padded.map(|place| registers[place]))
        } else {
            self.call(procedure.id, &read(registers, &inputs.all))
        }
    }

    /// Only a finished search that found nothing is a no.
    fn refutes(&mut self, procedure: ProcedureId, inputs: &[Term]) -> bool {
        let outer = std::mem::replace(&mut self.unsettled, SETTLED);
        let none = self.call(procedure, inputs).is_empty();
        if none && self.unsettled != SETTLED {
            self.give_up(Inconclusive::Negation);
        }
        self.unsettled = self.unsettled.min(outer);
        none && !self.has_given_up()
    }

    #[inline(always)]
    fn refuse<R: Registers>(&mut self, frame: &Frame<R>, plan: &Plan, position: usize) {
        if let Some((rule, premise)) = plan.rule.zip(plan.premises[position]) {
            self.judge.count_refusal(self.program.numbers[rule.index()], premise);
        }
        if self.memory.is_watched {
            self.record(frame.procedure, frame.registers.all(), plan, position, None);
        }
    }

    #[inline(always)]
    fn conclude<R: Registers>(
        &mut self,
        frame: &mut Frame<R>,
        plan: &Plan,
        outputs: &[Register],
    ) -> ControlFlow<()> {
        if let Some(rule) = plan.rule {
            self.count_firing(rule);
        }
        if self.memory.is_watched {
            self.record(
                frame.procedure,
                frame.registers.all(),
                plan,
                plan.instructions.len() - 1,
                Some(outputs),
            );
        }
        let so_far = &mut frame.answers.so_far;
        match (outputs, so_far.count) {
            ([], _) => {
                so_far.count = 1;
                return Break(());
            }
            (&[output], 0) => *so_far = Answers { count: 1, only: frame.registers[output] },
            (&[output], _) if so_far.is_just(frame.registers[output]) => {}
            _ => return self.gather(&mut frame.answers, &read(&frame.registers, outputs)),
        }
        Continue(())
    }
}
