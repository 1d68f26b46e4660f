//! Running a substitution backwards, for a rule such as type application whose conclusion has one.

use engine::logic::Pattern;
use engine::{Operands, Term, View};
use ott::SortId;

use super::partial::Instance;
use super::{Generator, Scope};

impl Generator<'_, '_> {
    /// Finds a body and a replacement for a wanted result, by putting the name in the place of some part.
    pub(super) fn unsubstitute(
        &mut self,
        operands: &[Pattern],
        scope: &Scope,
        instance: &mut Instance,
    ) -> Option<()> {
        let [body, name, replacement, result] = operands else { return None };
        let wanted = self.build(result, instance);
        self.settle(name, scope, instance).then_some(())?;
        let name = self.build(name, instance);
        if let Pattern::Variable(variable) = *replacement
            && instance.values[variable] == Term::HOLE
            && let Some(part) = self.part_of(wanted, instance.clause.variables[variable].sort)
        {
            instance.values[variable] = part;
        }
        self.settle(replacement, scope, instance).then_some(())?;
        let replacement = self.build(replacement, instance);
        let abstracted = match self.as_variable(name, self.solver.store.sort(replacement)?) {
            Some(variable) => self.abstracted(wanted, replacement, variable),
            None => wanted,
        };
        self.learn(body, abstracted, instance).then_some(())?;
        self.settle(body, scope, instance).then_some(())
    }

    pub(super) fn as_variable(&mut self, name: Term, sort: SortId) -> Option<Term> {
        let form =
            self.derived.grammar[sort].iter().find(|form| form.variable == self.solver.store.sort(name))?;
        Some(self.solver.store.make(form.production, &[name]))
    }

    fn abstracted(&mut self, term: Term, part: Term, variable: Term) -> Term {
        match self.solver.store.view(term) {
            _ if term == part && self.choices.one_in(2) => variable,
            View::Node(production, operands) => {
                let mut operands = Operands::from_slice(operands);
                operands.iter_mut().for_each(|operand| *operand = self.abstracted(*operand, part, variable));
                self.solver.store.make(production, &operands)
            }
            _ => term,
        }
    }
}
