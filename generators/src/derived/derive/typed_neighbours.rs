//! The neighbours of an instance that has a term to type. What its premises compute, such as the result of a cast, is
//! computed anew for each.
//!
//! Such a result often has a form that is seldom derived, and that rules of its own accept. So it is fed back in, with a
//! change that those rules should perhaps refuse.

use engine::logic::Theorem;
use engine::{Operands, Term};
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};

/// How many changes are tried.
const CHANGES: u32 = 64;

impl Generator<'_, '_> {
    /// A counterexample that is a few changes away from an instance, by way of others that meet the premises.
    pub(crate) fn refuting_typed_neighbour(
        &mut self,
        theorem: &Theorem,
        values: &[Term],
    ) -> Option<Operands> {
        let (scope, premises) = (self.names_in(values), theorem.premises);
        let (mut met, mut tried) = (vec![Operands::from_slice(values)], vec![self.given(theorem, values)]);
        for _ in 0..CHANGES {
            let from = &met[self.choices.below(met.len() as u32) as usize];
            let Some(goal) = self.changed_goal(theorem, from, &scope).filter(|it| !tried.contains(it)) else {
                continue;
            };
            let near = self.derive_all(premises, &goal, 0).filter(|it| self.fits_the_size(premises, it));
            if near.as_ref().is_some_and(|near| self.refutes(theorem, near)) {
                return near;
            }
            met.extend(near);
            tried.push(goal);
        }
        None
    }

    /// The values of an instance, with a hole for each that the premises compute.
    fn given(&self, theorem: &Theorem, values: &[Term]) -> Operands {
        let computed = &self.study.survey[theorem.premises].computed;
        (0..values.len())
            .map(|at| if computed.get(at) == Some(&true) { Term::HOLE } else { values[at] })
            .collect()
    }

    /// Those with one of them changed, which at times is first replaced by a computed one of its sort.
    fn changed_goal(&mut self, theorem: &Theorem, values: &[Term], scope: &Scope) -> Option<Operands> {
        let (mut goal, sort) = (self.given(theorem, values), |at: usize| theorem.variables[at].sort);
        let mut places: SmallVec<[(u32, usize); 8]> =
            (0..goal.len()).map(|at| (self.solver.store.size(goal[at]), at)).collect();
        let at = self.draw(&mut places)?;
        let results = (0..goal.len()).filter(|&it| goal[it] == Term::HOLE && sort(it) == sort(at));
        let results: Operands = results.map(|it| values[it]).collect();
        let is_fed_back = !results.is_empty() && self.choices.one_in(2);
        let value = if is_fed_back { self.choices.pick(&results) } else { goal[at] };
        self.level = self.solver.store.level_above(values);
        goal[at] = match self.choices.one_in(4) {
            true => self.edited(value, sort(at), scope),
            false => self.with_another_leaf(value, sort(at), scope),
        }?;
        Some(goal)
    }
}
