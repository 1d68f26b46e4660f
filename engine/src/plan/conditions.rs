//! The instructions of one condition, given what is known when its turn comes.

use std::rc::Rc;

use ott::{ProductionId, SortId};

use super::clause::Ordering;
use super::patterns::Value;
use super::{Arguments, Direction, Instruction, Mode, ProcedureId, Register, Unmoded, constants};
use crate::logic::{Condition, Goal, Kind, Origin, Pattern, Primitive, RelationId};

impl<'a> Ordering<'_, 'a> {
    fn mode_of(&self, relation: RelationId, operands: &[Pattern]) -> Mode {
        let is_function = self.planner.logic.relations[relation].kind == Kind::Function;
        let direction = |(position, operand)| match self.flag(operand) {
            _ if is_function && position + 1 == operands.len() => Direction::Out,
            Some(flag) => Direction::Flag(flag),
            None if self.writer.is_known(operand) => Direction::In,
            None => Direction::Out,
        };
        Mode { relation, directions: operands.iter().enumerate().map(direction).collect() }
    }

    fn flag(&self, operand: &Pattern) -> Option<ProductionId> {
        let definition = self.planner.definition;
        match *operand {
            Pattern::Variable(variable) => match self.writer.values[variable] {
                Value::Flag(flag) => Some(flag),
                _ => None,
            },
            Pattern::Node(flag, _) => constants(definition, definition[flag].sort).map(|_| flag),
            Pattern::Literal(..) => None,
        }
    }

    /// The procedure that a call can use now. The error is `None` if the call only has to wait.
    pub fn callee(
        &mut self,
        condition: &Condition,
        relation: RelationId,
    ) -> Result<ProcedureId, Option<Rc<Unmoded>>> {
        let operands = condition.goal.operands();
        let (kind, last) = (self.planner.logic.relations[relation].kind, operands.len().saturating_sub(1));
        let needed = match kind {
            _ if condition.negated || condition.origin == Origin::Membership => operands.len(),
            Kind::Function => operands.len() - 1,
            // It takes a term apart, or builds one.
            Kind::Plug if !self.writer.is_known(&operands[last]) => last,
            _ => 0,
        };
        let lacks_a_term =
            kind == Kind::Congruence && !operands[last - 1..].iter().any(|it| self.writer.is_known(it));
        // Without a list to go through, it would make all lists.
        let sorts = &self.planner.logic.relations[relation].operands;
        let is_list = |at: usize| match kind {
            Kind::Walk(lists) => at + lists >= operands.len(),
            _ => self.planner.logic.is_tree[sorts[at].index()],
        };
        let lacks_a_list = matches!(kind, Kind::Walk(_) | Kind::List)
            && !(0..operands.len()).any(|at| is_list(at) && self.writer.is_known(&operands[at]));
        if lacks_a_term || lacks_a_list || !self.knows_all(&operands[..needed]) {
            return Err(None);
        }
        let mode = self.mode_of(relation, operands);
        self.planner.procedure(mode).map_err(Some)
    }

    /// Writes the instructions of a waiting condition, if it has its inputs.
    pub fn run(&mut self, at: usize) -> bool {
        let condition = self.waiting[at];
        self.premises.resize(self.writer.instructions.len(), None);
        let holds = !condition.negated;
        match &condition.goal {
            Goal::Call(relation, operands) => match self.callee(condition, *relation) {
                Ok(procedure) => self.call_on(procedure, operands, holds),
                Err(_) => return false,
            },
            Goal::Equal(sides) if self.knows_all(sides) => {
                let [left, right] = sides.each_ref().map(|side| self.writer.build(side));
                self.writer.instructions.push(Instruction::Compare { left, right, equal: holds });
            }
            Goal::Equal([given, other] | [other, given]) if holds && self.writer.is_known(given) => {
                let term = self.writer.build(given);
                self.writer.match_all([(other, term)]);
            }
            Goal::Primitive(Primitive::Free(_), operands) if self.knows_all(operands) => {
                let [name, term] = [0, 1].map(|at| self.writer.build(&operands[at]));
                self.writer.instructions.push(Instruction::Occurs { name, term, free: holds });
            }
            Goal::Primitive(primitive, operands)
                if holds && primitive.is_ready(|at| self.writer.is_known(&operands[at])) =>
            {
                self.compute(*primitive, operands)
            }
            _ => return false,
        }
        if let Origin::Premise(premise) = self.waiting.remove(at).origin {
            self.premises.resize(self.writer.instructions.len(), Some(premise));
        }
        true
    }

    fn call_on(&mut self, procedure: ProcedureId, operands: &'a [Pattern], holds: bool) {
        let directions = self.planner.procedures[procedure].mode.directions.clone();
        let with = |direction| {
            operands.iter().zip(&directions).filter(move |(_, found)| **found == direction).map(|pair| pair.0)
        };
        let inputs = with(Direction::In).map(|operand| self.writer.build(operand)).collect();
        if !holds {
            let inputs = Arguments::new(inputs, self.writer.binder);
            return self.writer.instructions.push(Instruction::Refute { procedure, inputs });
        }
        let first = self.call(procedure, inputs);
        self.writer.match_all(with(Direction::Out).zip(first..));
    }

    /// Gives the register of the first output.
    pub fn call(&mut self, procedure: ProcedureId, inputs: Box<[Register]>) -> Register {
        let (callee, writer) = (&self.planner.procedures[procedure], &mut self.writer);
        let beside = self.planner.generic.contains(&callee.mode).then(|| writer.all_sources());
        let (mut first, arguments) =
            (writer.allocate(callee.outputs), Arguments::new(inputs.clone(), writer.binder));
        writer.instructions.push(Instruction::Call { procedure, inputs: arguments, first });
        if let Some(beside) = beside {
            let outputs = (first..writer.registers).collect();
            first = writer.allocate(callee.outputs);
            writer.instructions.push(Instruction::Specialize { inputs, outputs, beside, first });
        }
        writer.sources_of_atoms.extend(first..writer.registers);
        first
    }

    fn compute(&mut self, primitive: Primitive, operands: &'a [Pattern]) {
        if let (Primitive::Substitute, Ok(operands)) = (primitive, operands.try_into()) {
            return self.substitute(operands);
        }
        let writer = &mut self.writer;
        let given: Box<[Option<Register>]> =
            operands.iter().map(|operand| writer.is_known(operand).then(|| writer.build(operand))).collect();
        let first = writer.allocate(operands.len());
        let outputs: Vec<_> = operands.iter().zip(first..).filter(|pair| !writer.is_known(pair.0)).collect();
        writer.instructions.push(Instruction::Compute { primitive, given, first });
        writer.match_all(outputs);
    }

    /// Substitution is so common that it has instructions of its own.
    fn substitute(&mut self, [body, name, replacement, result]: &'a [Pattern; 4]) {
        let is_tree = |sort: SortId| !self.planner.signature.is_name(sort);
        let unopened = match *name {
            Pattern::Variable(name)
                if self.planner.only_variables[self.clause.variables[name].sort.index()]
                    && !matches!(*replacement, Pattern::Variable(other) if !is_tree(self.clause.variables[other].sort)) =>
            {
                self.writer.unopened(body, &[name])
            }
            _ => None,
        };
        let replacement = self.writer.build(replacement);
        let term = match unopened {
            Some(body) => self.writer.fill(|to| Instruction::Instantiate { to, body, replacement }),
            None => {
                let (body, name) = (self.writer.build(body), self.writer.build(name));
                self.writer.fill(|to| Instruction::Substitute { to, body, name, replacement })
            }
        };
        self.writer.match_all([(result, term)]);
    }
}
