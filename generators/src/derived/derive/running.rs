//! Running a term while a case is being made. Any store starts empty.

use engine::logic::RelationId;
use engine::{Operands, Program, Term};
use ott::SortKind;

use crate::derived::generator::Generator;

/// How far a term is run to see whether it goes wrong, in steps and in size.
const LONGEST_RUN: (u32, u32) = (40, 1_000);

impl Generator<'_, '_> {
    /// A successor of a state, which is a term and its stores. Those that it lacks are empty.
    pub(crate) fn successor(&mut self, state: &[Term]) -> Option<Operands> {
        let (step, mut goal) = self.program.step_goal(state[0], self.solver.store)?;
        goal[..state.len()].copy_from_slice(state);
        let width = self.program.logic().roles.state;
        Some(self.compute(step, &goal)??[width..2 * width].into())
    }

    /// The state after a few steps, if it takes any.
    pub(super) fn reduced(&mut self, state: &[Term]) -> Option<Operands> {
        let first = self.successor(state)?;
        Some((0..self.choices.below(4)).fold(first, |state, _| self.successor(&state).unwrap_or(state)))
    }

    /// Whether the first steps of a term lead to a fork, or to a state that is stuck.
    pub(super) fn goes_wrong(&mut self, term: Term) -> bool {
        let (program, roles) = (self.program, &self.program.logic().roles);
        let may_fork =
            roles.labels > 0 || program.definition().roles.as_ref().is_some_and(|it| it.nondeterministic);
        match self.run(term, may_fork) {
            Some((state, 0)) => {
                let mut ends = [roles.value, roles.error].into_iter().filter_map(|it| decided(program, it));
                roles.value.is_some() && ends.all(|end| self.solver.solve(end, &state).count() == 0)
            }
            end => end.is_some(),
        }
    }

    /// Whether a term ends in a value that has a part in common with a store, as a location does.
    pub(super) fn refers_to_a_store(&mut self, term: Term) -> bool {
        let end = (self.program.logic().roles.state > 1).then(|| self.run(term, true)).flatten();
        end.is_some_and(|(state, _)| {
            let is_key = |part: &Term| {
                let sort = self.solver.store.sort(*part).map(|it| &self.program.definition()[it].kind);
                matches!(sort, Some(SortKind::Label | SortKind::Name { .. }))
            };
            let mut keys = self.subterms(state[0], u32::MAX).into_iter().filter(is_key);
            keys.any(|key| state[1..].iter().any(|&store| self.subterms(store, u32::MAX).contains(&key)))
        })
    }

    /// The state in which a short run ends or forks, and the number of its successors.
    fn run(&mut self, term: Term, may_fork: bool) -> Option<(Operands, usize)> {
        let roles = &self.program.logic().roles;
        let (step, (_, goal)) =
            (decided(self.program, roles.step)?, self.program.step_goal(term, self.solver.store)?);
        let mut state = Operands::from_slice(&goal[..roles.state]);
        for _ in 0..LONGEST_RUN.0 {
            let next = self.solver.solve(step, &state);
            if next.count() == 0 || next.count() > 1 && !may_fork {
                return Some((state, next.count()));
            }
            state = next.answer(0)[..roles.state].into();
            (self.size_of(&state) <= LONGEST_RUN.1).then_some(())?;
        }
        None
    }
}

/// The procedure of a line, unless that takes a search.
fn decided(program: &Program, line: Option<RelationId>) -> Option<usize> {
    program.entry(line?).filter(|&it| !program.is_searched(it))
}
