//! Puts the conditions of one clause in an order in which each has its inputs.

use std::rc::Rc;

use ott::{ProductionId, SortId, SortKind};

use super::boundless::boundless;
use super::patterns::{Value, Writer};
use super::{Direction, Instruction, Mode, Plan, Planner, Register, Unmoded};
use crate::logic::{Clause, Condition, Goal, Kind, Origin, Pattern, variables_of};

pub(super) struct Ordering<'p, 'a> {
    pub planner: &'p mut Planner<'a>,
    pub writer: Writer<'a>,
    pub clause: &'a Clause,
    pub mode: Mode,
    pub waiting: Vec<&'a Condition>,
    pub outputs: Vec<&'a Pattern>,
    pub premises: Vec<Option<usize>>,
}

/// `None` if the clause does not agree with the flags of the mode.
pub(super) fn plan(planner: &mut Planner, mode: &Mode, position: usize) -> Result<Option<Plan>, Rc<Unmoded>> {
    let relation = &planner.logic.relations[mode.relation];
    let clause = &relation.clauses[position];
    let Some(values) = flags(clause, mode) else { return Ok(None) };
    let with = |direction| {
        let operands = clause.head.iter().zip(&mode.directions);
        operands.filter(|(_, found)| **found == direction).map(|(pattern, _)| pattern).collect::<Vec<_>>()
    };
    let (inputs, outputs) = (with(Direction::In), with(Direction::Out));
    let binder = inputs.len() as Register;
    let mut writer = Writer {
        signature: planner.signature,
        clause,
        values,
        instructions: Vec::new(),
        registers: binder + 1,
        binder,
        sources_of_atoms: (0..binder).collect(),
        fresh: Vec::new(),
        at_hand: Vec::new(),
    };
    writer.match_all(inputs.into_iter().zip(0..));
    let waiting = clause.conditions.iter().collect();
    let mut order =
        Ordering { planner, writer, clause, mode: mode.clone(), waiting, outputs, premises: Vec::new() };
    while let Some(at) = order.waiting.iter().position(|condition| order.is_membership_test(condition)) {
        order.run(at);
    }
    let matching = order.writer.instructions.len();
    if relation.kind == Kind::Function {
        order.match_arguments(mode, position)?;
    }
    let mut may_repeat = relation.kind != Kind::Function && position > 0;
    loop {
        may_repeat = may_repeat && !order.skip_known_answer();
        if !order.advance() {
            break;
        }
    }
    if let Some(unmoded) = order.obstacle(mode, position) {
        return Err(unmoded);
    }
    if let Some(variable) = order.endless(mode).or_else(|| boundless(order.planner.logic, mode, clause)) {
        let (mode, variable) = (mode.clone(), Some(variable));
        return Err(Rc::new(Unmoded::Open { mode, clause: position, variable, inner: None }));
    }
    order.conclude();
    let Ordering { writer: Writer { instructions, registers, .. }, mut premises, .. } = order;
    premises.resize(instructions.len(), None);
    let registers = registers as usize;
    Ok(Some(Plan { clause: position, rule: clause.rule, instructions, premises, matching, registers }))
}

/// What the flags of a mode say of the variables, if the clause agrees with them.
fn flags(clause: &Clause, mode: &Mode) -> Option<Vec<Value>> {
    let at_first = |variable| if clause.is_fresh(variable) { Value::Fresh } else { Value::Unknown };
    let mut values: Vec<Value> = (0..clause.variables.len()).map(at_first).collect();
    for (pattern, direction) in clause.head.iter().zip(&mode.directions) {
        match (pattern, *direction) {
            (Pattern::Node(own, _), Direction::Flag(flag)) if *own != flag => return None,
            (&Pattern::Variable(variable), Direction::Flag(flag)) => match values[variable] {
                Value::Flag(other) if other != flag => return None,
                _ => values[variable] = Value::Flag(flag),
            },
            _ => {}
        }
    }
    Some(values)
}

impl<'a> Ordering<'_, 'a> {
    /// Takes the most reliable next step. `false` if there is none.
    fn advance(&mut self) -> bool {
        let is_test_of_inputs = |order: &mut Self, condition: &Condition| {
            let result = condition.goal.operands().last();
            condition.origin == Origin::Conclusion
                && result.is_some_and(|result| order.writer.is_known(result))
        };
        // It gives its variables at once, where a call might have to run backwards for them.
        let is_match = |order: &mut Self, condition: &Condition| {
            matches!(condition.goal, Goal::Equal(_)) && !order.knows_all(condition.goal.operands())
        };
        self.run_first(|order, condition| order.is_membership_test(condition))
            || self.run_first(is_test_of_inputs)
            || self.run_first(is_match)
            || self.list_before_recursion()
            || self.run_first(|order, condition| order.is_directed(condition))
            || self.run_first(|_, _| true)
            || self.guess(self.unknown())
    }

    /// An equation wins only once all of its left side has matched.
    fn match_arguments(&mut self, mode: &Mode, clause: usize) -> Result<(), Rc<Unmoded>> {
        let result =
            self.waiting.extract_if(.., |condition| condition.origin == Origin::Conclusion).collect();
        let outputs = std::mem::take(&mut self.outputs);
        while self.advance() {}
        self.obstacle(mode, clause).map_or(Ok(()), Err)?;
        self.writer.instructions.push(Instruction::Commit);
        (self.waiting, self.outputs) = (result, outputs);
        Ok(())
    }

    /// Writes the test for a known answer, if the one output can be built now and a judgment is still to be derived.
    fn skip_known_answer(&mut self) -> bool {
        let [output] = self.outputs[..] else { return false };
        let is_worthwhile = self.waiting.iter().any(|condition| matches!(condition.goal, Goal::Call(..)))
            && self.writer.is_at_hand(output);
        if is_worthwhile {
            let output = self.writer.build(output);
            self.writer.instructions.push(Instruction::Skip { output });
        }
        is_worthwhile
    }

    fn is_membership_test(&self, condition: &Condition) -> bool {
        condition.origin == Origin::Membership && self.knows_all(condition.goal.operands())
    }

    pub fn knows_all(&self, patterns: &[Pattern]) -> bool {
        patterns.iter().all(|pattern| self.writer.is_known(pattern))
    }

    /// A call without inputs lists a whole relation, and one that guesses names has many answers.
    fn is_directed(&mut self, condition: &Condition) -> bool {
        let Goal::Call(relation, operands) = &condition.goal else { return true };
        self.knows_all(operands)
            || operands.iter().any(|operand| self.writer.is_known(operand))
                && matches!(self.callee(condition, *relation), Ok(id) if !self.planner.procedures[id].guesses_names)
    }

    fn run_first(&mut self, suits: impl Fn(&mut Self, &Condition) -> bool) -> bool {
        (0..self.waiting.len()).any(|at| suits(self, self.waiting[at]) && self.run(at))
    }

    /// Why the clause has no mode, once no step is left to take.
    fn obstacle(&mut self, mode: &Mode, clause: usize) -> Option<Rc<Unmoded>> {
        let condition = self.waiting.iter().copied().find(|condition| condition.origin != Origin::Membership);
        let inner = match condition {
            Some(condition @ Condition { goal: Goal::Call(relation, _), .. }) => {
                self.callee(condition, *relation).err().flatten()
            }
            _ => None,
        };
        let own = condition.map(|condition| variables_of(condition.goal.operands()));
        let is_written = |variable: &usize| *variable < self.clause.written;
        let variable = (self.unknown().into_iter().filter(is_written))
            .find(|variable| own.as_ref().is_none_or(|own| own.contains(variable)));
        match (variable, inner) {
            // With all its operands given, a premise is not to blame for the judgment that it calls.
            (None, Some(inner)) => Some(inner),
            (None, None) if condition.is_none() && self.unknown().is_empty() => None,
            (variable, inner) => Some(Rc::new(Unmoded::Open { mode: mode.clone(), clause, variable, inner })),
        }
    }

    /// A variable for which the clause asks its own question again, only to build a larger answer from it.
    /// `G |- A` can list the well-formed types in that way, but it never ends.
    fn endless(&self, mode: &Mode) -> Option<usize> {
        let Clause { conditions, head, .. } = self.clause;
        let is_free = |variable: usize| {
            let mentions = |pattern: &Pattern| pattern.mentions(variable);
            let inputs = head.iter().zip(&mode.directions).filter(|pair| *pair.1 != Direction::Out);
            !inputs.map(|pair| pair.0).any(mentions)
                && conditions.iter().filter(|other| other.goal.operands().iter().any(mentions)).count() == 1
                && self.outputs.iter().any(|output| matches!(output, Pattern::Node(..)) && mentions(output))
        };
        conditions.iter().find_map(|condition| {
            let Goal::Call(relation, operands) = &condition.goal else { return None };
            let mut free = None;
            for ((operand, own), direction) in operands.iter().zip(head).zip(&mode.directions) {
                match (operand, direction) {
                    (&Pattern::Variable(variable), Direction::Out) if is_free(variable) => {
                        free = Some(variable)
                    }
                    (_, Direction::In | Direction::Flag(_)) if operand == own => {}
                    _ => return None,
                }
            }
            free.filter(|_| *relation == mode.relation)
        })
    }

    /// A rule holds for every fresh name, so an output cannot depend on which one it was.
    fn conclude(&mut self) {
        let outputs: Box<[Register]> = self.outputs.iter().map(|output| self.writer.build(output)).collect();
        for name in self.writer.fresh.clone() {
            self.writer.instructions.extend(outputs.iter().map(|&term| Instruction::Confine { name, term }));
        }
        self.writer.instructions.push(Instruction::Conclude { outputs });
    }
}

/// The constructors of a sort, if none of them has an operand.
pub(crate) fn constants(definition: &ott::Definition, sort: SortId) -> Option<&[ProductionId]> {
    let SortKind::Tree { productions, .. } = &definition[sort].kind else { return None };
    productions.iter().all(|&production| definition[production].operands.is_empty()).then_some(productions)
}
