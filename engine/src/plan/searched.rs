//! The modes that must be searched, and the compiled ones that their search can call.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Direction, Mode, Planner, ProcedureId, Unmoded};
use crate::logic::{Clause, Goal, Kind, Pattern, RelationId, variables_of};

/// A use of a relation that no order of premises computes.
pub(crate) struct Searched {
    pub mode: Mode,
    pub why: Rc<Unmoded>,
}

/// All that the search of some modes may meet.
#[derive(Default)]
pub(crate) struct Reached {
    pub searched: Vec<Searched>,
    pub decided: Vec<ProcedureId>,
    seen: FxHashSet<Mode>,
}

impl Planner<'_> {
    /// Follows a mode through the premises of its rules as they are written. Which operands are known when a search
    /// gets to a premise varies, so the mode in which all are given is always followed too.
    pub fn reach(&mut self, start: Mode, reached: &mut Reached) {
        let mut pending = std::collections::VecDeque::from([start]);
        while let Some(mode) = pending.pop_front() {
            if !reached.seen.insert(mode.clone()) {
                continue;
            }
            match self.procedure(mode.clone()) {
                Ok(procedure) => reached.decided.push(procedure),
                Err(why) => {
                    let clauses = &self.logic.relations[mode.relation].clauses;
                    pending.extend(clauses.iter().flat_map(|clause| self.calls(clause, &mode)));
                    reached.searched.push(Searched { mode, why });
                }
            }
        }
    }

    fn calls(&self, clause: &Clause, mode: &Mode) -> Vec<Mode> {
        let inputs = clause.head.iter().zip(&mode.directions).filter(|pair| *pair.1 != Direction::Out);
        let (mut known, mut modes) = (variables_of(inputs.map(|pair| pair.0)), Vec::new());
        for condition in &clause.conditions {
            if let Goal::Call(relation, operands) = &condition.goal {
                let is_known = |operand: &Pattern| !operand.any_variable(&mut |it| !known.contains(&it));
                // A call without inputs would list its whole relation, unless the question has none either.
                if operands.iter().any(is_known) || clause.head.is_empty() {
                    modes.push(self.mode_with(*relation, operands, is_known));
                }
                modes.push(self.mode_with(*relation, operands, |_| true));
            }
            known.extend(variables_of(condition.goal.operands()));
        }
        modes
    }

    /// A function needs all its arguments.
    fn mode_with(
        &self,
        relation: RelationId,
        operands: &[Pattern],
        is_known: impl Fn(&Pattern) -> bool,
    ) -> Mode {
        let is_function = self.logic.relations[relation].kind == Kind::Function;
        let direction = |(position, operand): (usize, &Pattern)| match *operand {
            _ if is_function && position + 1 == operands.len() => Direction::Out,
            Pattern::Node(flag, _)
                if super::constants(self.definition, self.definition[flag].sort).is_some() =>
            {
                Direction::Flag(flag)
            }
            _ if is_function || is_known(operand) => Direction::In,
            _ => Direction::Out,
        };
        Mode { relation, directions: operands.iter().enumerate().map(direction).collect() }
    }

    /// A procedure that stands for the search of a mode. No plan calls it.
    pub fn searching(&mut self, mode: Mode) -> ProcedureId {
        let id = self.procedures.len();
        self.procedures
            .push(super::Procedure { is_searched: true, ..super::Procedure::new(id, mode, false) });
        id
    }
}
