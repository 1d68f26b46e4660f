//! Running a substitution backwards, for a rule such as type application whose conclusion has one.

use engine::logic::Pattern;
use engine::{Operands, Store, Term, View};

use super::instance::RuleInstance;
use crate::derived::generator::{Generator, Scope};

impl Generator<'_, '_> {
    /// Finds a body and a replacement for a wanted result, by putting the name in the place of some part.
    pub(crate) fn unsubstitute(
        &mut self,
        operands: &[Pattern],
        scope: &Scope,
        instance: &mut RuleInstance,
    ) -> Option<()> {
        let [body, name, replacement, result] = operands else { return None };
        let wanted = self.build(result, instance);
        self.fill_at_random(name, scope, instance).then_some(())?;
        let name = self.build(name, instance);
        if let Pattern::Variable(variable) = *replacement
            && instance.values[variable].is_unknown()
            && let Some(part) = self.part_of(wanted, instance.clause.variables[variable].sort)
        {
            self.learn(replacement, part, instance).then_some(())?;
        }
        // A replacement that holds the body, as a recursive type does, is found in the result before it is known.
        let (open, wanted) = (self.build(replacement, instance), self.build(result, instance));
        let is_recursive = body.any_variable(&mut |variable| replacement.mentions(variable))
            && !self.is_ground(open)
            && self.solver.store.has_part(wanted, open);
        (is_recursive || self.fill_at_random(replacement, scope, instance)).then_some(())?;
        let (replacement, wanted) = (self.build(replacement, instance), self.build(result, instance));
        let abstracted = match self.as_variable(name, self.solver.store.sort(replacement)?) {
            Some(variable) => self.abstracted(wanted, replacement, variable),
            None => wanted,
        };
        // Where the result is still open, the body may have the name.
        let renew = &mut |store: &mut Store, it| instance.unknown_like(&mut self.unifier, store, it);
        let abstracted = self.solver.store.replace_unknowns(abstracted, renew);
        self.learn(body, abstracted, instance).then_some(())?;
        self.fill_at_random(body, scope, instance).then_some(())
    }

    fn abstracted(&mut self, term: Term, part: Term, variable: Term) -> Term {
        match self.solver.store.view(term) {
            _ if term == part && (!self.is_ground(part) || self.choices.one_in(2)) => variable,
            View::Node(production, operands) if !term.is_unknown() => {
                let mut operands = Operands::from_slice(operands);
                operands.iter_mut().for_each(|operand| *operand = self.abstracted(*operand, part, variable));
                self.solver.store.make(production, &operands)
            }
            _ => term,
        }
    }
}
