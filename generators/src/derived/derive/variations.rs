//! A case that is near an earlier one, and so is likely to keep what was rare in that.

use engine::logic::RelationId;
use engine::{Operands, Term};
use ott::SortId;
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};

#[derive(Clone, Copy)]
enum Variation {
    /// A part is forgotten, and is derived anew.
    Rederive,
    /// Some variables are forgotten whole.
    Forget,
    /// Every copy of a part changes alike, as a type that annotations repeat must.
    Everywhere,
    Edit,
    Reduce,
}

impl Generator<'_, '_> {
    /// Operands that meet the typing line or the premises of a theorem, and differ in a few places from these, which do.
    pub(crate) fn varied(&mut self, root: RelationId, mut values: Operands, budget: u32) -> Option<Operands> {
        let (wanted, mut changes) = (1 + self.choices.below(3), 0);
        // Large cases come often enough by themselves, and a change that fails costs most where it takes a search.
        let largest = self.size_of_case(root, &values) * 5 / 4 + 6;
        for _ in 0..if self.program.searches(root) { 3 } else { 4 + 2 * wanted } {
            let changed = self.changed(root, &values, budget);
            if let Some(changed) =
                changed.filter(|it| *it != values && self.size_of_case(root, it) <= largest)
            {
                (values, changes) = (changed, changes + 1);
            }
            if changes == wanted {
                break;
            }
        }
        (changes > 0).then_some(values)
    }

    fn changed(&mut self, root: RelationId, values: &[Term], budget: u32) -> Option<Operands> {
        let (computed, sorts) =
            (&self.study.survey[root].computed, &self.program.logic().relations[root].operands);
        let mut goal: Operands =
            values.iter().zip(computed).map(|(&value, &is)| if is { Term::HOLE } else { value }).collect();
        let mut places: SmallVec<[(u32, usize); 8]> =
            (0..goal.len()).map(|at| (self.solver.store.size(goal[at]), at)).collect();
        let (at, scope) = (self.draw(&mut places)?, self.names_in(values));
        self.level = self.solver.store.level_above(values);
        self.pool.extend_from_slice(values);
        let roles = &self.program.logic().roles;
        let (is_role, is_term) = (roles.has(root), Some(sorts[at]) == self.program.term_sort());
        let can_step = if is_role { at == 0 } else { is_term && scope.is_empty() };
        let can_forget = if is_role { roles.inputs > 1 } else { goal.len() > 1 };
        match self.choices.weighted([
            (5, Variation::Rederive),
            (4 * u32::from(can_forget), Variation::Forget),
            (4, Variation::Everywhere),
            (4, Variation::Edit),
            (u32::from(can_step), Variation::Reduce),
        ]) {
            Variation::Rederive => {
                goal[at] = self.with_a_part_unknown(goal[at], sorts[at], &scope, self.level)?
            }
            Variation::Forget => {
                let (forgotten, kept) = (self.choices.below(1 << goal.len().min(16)), goal[at]);
                (0..goal.len().min(16))
                    .filter(|it| forgotten >> it & 1 == 1)
                    .for_each(|it| goal[it] = Term::HOLE);
                goal[at] = kept;
            }
            Variation::Everywhere => {
                let parts = self.subterms(goal[at], u32::MAX);
                let part = self.choices.pick(&parts);
                let other = self.edited(part, self.solver.store.sort(part)?, &scope)?;
                goal.iter_mut().for_each(|term| *term = self.replaced(*term, part, other));
            }
            Variation::Edit => goal[at] = self.edited(goal[at], sorts[at], &scope)?,
            // The steps may add cells, which the store typings lack.
            Variation::Reduce if is_role => {
                goal = self.reduced(&values[..roles.state])?;
                goal.resize(values.len(), Term::HOLE);
            }
            Variation::Reduce => goal[at] = self.reduced(&[goal[at]])?[0],
        }
        let budget = self.choices.below(budget / 4 + 2);
        self.derive_all(root, &goal, budget).filter(|found| self.fits_the_size(root, found))
    }

    /// The term with an unknown in the place of one part, more often a small one.
    fn with_a_part_unknown(
        &mut self,
        term: Term,
        sort: SortId,
        scope: &Scope,
        universe: u32,
    ) -> Option<Term> {
        self.somewhere(term, sort, scope, 2, &mut |g, _, sort, scope| {
            let mut bound = Scope::from_slice(scope);
            bound.retain(|name| g.solver.store.levels(*name) > universe);
            Some(g.unifier.unknown(g.solver.store, g.program.definition().carrier(sort), universe, &bound))
        })
    }
}

#[cfg(test)]
mod tests {
    use engine::{Engine, Program, Shipped, Term};

    use crate::Seeded;
    use crate::derived::study::Study;

    #[test]
    fn most_variations_keep_what_is_in_the_store() {
        let program = Program::of(Shipped::named("references").unwrap().load().unwrap());
        let (engine, study) = (Engine::new(program.clone()), Study::of(program.clone()));
        let text = "typing: e = pred (!@l + 1); s = empty, l |-> 777; W = none, l : Nat";
        let (case, typing) = (engine.parse_case(text).unwrap(), program.logic().roles.typing.unwrap());
        let vary = |seed| {
            let mut values = engine.terms_of(&case);
            values.push(Term::HOLE);
            let varied =
                study.generator(&engine, &mut Seeded::new(seed), 200, |g| g.varied(typing, values, 8));
            Some(engine.untyped(&varied?).to_string())
        };
        let varied: Vec<String> = (0..200).filter_map(vary).collect();
        let kept = varied.iter().filter(|it| it.contains("|-> 777")).count();
        assert!(varied.len() > 100 && 2 * kept > varied.len(), "{kept} of {}", varied.len());
    }
}
