//! Running a term while a case is being made. Any store starts empty.

use engine::logic::RelationId;
use engine::{Operands, Term};

use crate::derived::generator::Generator;

/// How far a term is run to see whether it goes wrong, in steps and in size.
const LONGEST_RUN: (u32, u32) = (40, 1_000);

impl Generator<'_, '_> {
    /// The term after a few steps.
    pub(super) fn reduced(&mut self, mut term: Term) -> Option<Term> {
        let next = self.program.logic().roles.state;
        for _ in 0..=self.choices.below(4) {
            let (step, goal) = self.program.step_goal(term, self.solver.store)?;
            term = self.compute(step, &goal)?.map_or(term, |operands| operands[next]);
        }
        Some(term)
    }

    /// Whether the first steps of a term lead to a fork, or to a state that is stuck.
    pub(super) fn goes_wrong(&mut self, term: Term) -> bool {
        let (program, roles) = (self.program, &self.program.logic().roles);
        let decided = |line: Option<RelationId>| program.entry(line?).filter(|&it| !program.is_searched(it));
        let may_fork =
            roles.labels > 0 || program.definition().roles.as_ref().is_some_and(|it| it.nondeterministic);
        let Some((step, (_, goal))) = decided(roles.step).zip(program.step_goal(term, self.solver.store))
        else {
            return false;
        };
        let mut state = Operands::from_slice(&goal[..roles.state]);
        for _ in 0..LONGEST_RUN.0 {
            let next = self.solver.solve(step, &state);
            if next.count() == 0 {
                let mut ends = [roles.value, roles.error].into_iter().filter_map(decided);
                return roles.value.is_some() && ends.all(|end| self.solver.solve(end, &state).count() == 0);
            }
            if next.count() > 1 && !may_fork {
                return true;
            }
            state = next.answer(0)[..roles.state].into();
            if self.size_of(&state) > LONGEST_RUN.1 {
                break;
            }
        }
        false
    }
}
