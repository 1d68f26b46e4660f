//! Learns from the rules what the productions bind.

use super::scopes::{Scopes, nodes};
use crate::lower::state::Lowering;
use crate::lower::state::learned::{Binder, Scope};
use crate::{Formula, Line, Pattern, ProductionId, SortId, SortKind, Variable, VariableId};

/// No rule that a person writes has more, and this bounds the work.
const PHRASES: usize = 500;

impl Lowering<'_> {
    /// Whether a term of a sort can have a variable of that sort of names in it.
    fn can_hold(&self, sort: SortId, names: SortId) -> bool {
        let SortKind::Name { variables } = &self.definition[names].kind else { return false };
        self.holders(variables).contains(&self.definition.carrier(sort))
    }

    /// The names that a rule treats a phrase as binding in its operand `body`, and those that it does not.
    fn binders_of(
        &self,
        (id, parts): (ProductionId, &[Pattern]),
        body: VariableId,
        scopes: &Scopes,
    ) -> [Vec<Binder>; 2] {
        let (mut bound, mut unbound) = (Vec::new(), Vec::new());
        for (at, (part, &sort)) in parts.iter().zip(&self.definition[id].operands).enumerate() {
            let (true, &Pattern::Variable(name)) = (self.is_name(sort), part) else { continue };
            let has_key = |context: SortId| self.definition.key_sorts(context).any(|key| key == sort);
            if scopes.inside.contains(&(name, body)) {
                bound.push(Binder::Shown(at));
            } else if !scopes.inside.iter().any(|&(other, own)| own == body && !scopes.shown.contains(&other))
                && scopes.judged.iter().any(|&(context, own)| own == body && has_key(context))
            {
                unbound.push(Binder::Shown(at));
            }
        }
        [bound, unbound]
    }

    /// The names that a phrase of the conclusion binds in its operand `body` without showing them.
    fn hidden_binders_of(
        &self,
        id: ProductionId,
        body: VariableId,
        scopes: &Scopes,
        variables: &[Variable],
    ) -> Vec<Binder> {
        let unshown = |sort: &SortId| self.is_name(*sort) && !self.definition[id].operands.contains(sort);
        let count =
            |sort| scopes.hidden_names(body, sort, variables).len().max(scopes.opens(body, sort).into());
        let sorts = self.sort_ids().filter(unshown);
        sorts.flat_map(|sort| (0..count(sort)).map(move |rank| Binder::Hidden(sort, rank))).collect()
    }

    /// Notes what a rule shows of the productions that no spec speaks for.
    pub(super) fn notice_binders(&mut self, rule: &str, lines: &[Line], variables: &[Variable]) {
        let formulas: Vec<&Formula> = lines.iter().map(|line| &line.formula).collect();
        let phrases: Vec<_> = formulas.iter().flat_map(|formula| nodes(formula)).collect();
        if phrases.len() > PHRASES {
            return;
        }
        let scopes = self.scopes(&formulas);
        if scopes.inside.is_empty() && scopes.judged.is_empty() {
            return;
        }
        let in_premises = phrases.len() - nodes(formulas[formulas.len() - 1]).len();
        // An opening is that of a binder that the rule shows, if there is one over its term.
        let is_bound = |body: VariableId| {
            phrases.iter().any(|&(id, parts)| {
                self.definition[id]
                    .bindings
                    .iter()
                    .any(|own| self.as_variable(&parts[own.body]) == Some(body))
            })
        };
        let mut found = Vec::new();
        for (position, &(id, parts)) in phrases.iter().enumerate() {
            let form = self.syntax.form_of(id);
            if self.declared[form as usize].bindings.is_some()
                || self.syntax[form].is_injection()
                || self.is_part_of_context(id)
            {
                continue;
            }
            for (at, body) in
                parts.iter().enumerate().filter_map(|(at, part)| Some((at, self.as_variable(part)?)))
            {
                let [mut bound, mut unbound] = self.binders_of((id, parts), body, &scopes);
                if position < in_premises {
                    unbound.clear();
                } else if !is_bound(body) {
                    bound.extend(self.hidden_binders_of(id, body, &scopes, variables));
                }
                let operands = &self.definition[id].operands;
                let binders = bound
                    .into_iter()
                    .map(|binder| (true, binder))
                    .chain(unbound.into_iter().map(|binder| (false, binder)));
                let fits = |&(_, binder): &(bool, Binder)| match binder {
                    Binder::Shown(name) => self.can_hold(operands[at], operands[name]),
                    Binder::Hidden(sort, _) => self.can_hold(operands[at], sort),
                };
                found.extend(
                    binders.filter(fits).map(|(binds, binder)| (binds, Scope { form, body: at, binder })),
                );
            }
        }
        for (binds, scope) in found {
            let known = if binds { &mut self.noticed.bound } else { &mut self.noticed.unbound };
            known.entry(scope).or_insert_with(|| rule.to_owned());
        }
    }

    /// A rule about the substitution into a constructor makes that substitution a constructor itself.
    pub(super) fn notice_explicit_substitution(
        &mut self,
        rule: &str,
        conclusion: &Formula,
        variables: &[Variable],
    ) {
        let Formula::Judgment(id, operands) = conclusion else { return };
        let subject =
            self.definition[*id].operands.iter().position(|&sort| self.definition.context_of(sort).is_none());
        let Some(Pattern::Substitute { body, name, .. }) = subject.map(|at| &operands[at]) else { return };
        let (Pattern::Node(inner, _), Pattern::Variable(name)) = (&**body, &**name) else { return };
        for form in self.syntax.form_ids().filter(|&form| self.declared[form as usize].is_unmarked) {
            let Some(shape) = self.substitution_shape(form) else { continue };
            let sorts = self.syntax[form].operand_sorts();
            if sorts[shape.body] == self.definition[*inner].sort
                && variables.get(name.index()).is_some_and(|name| name.sort == sorts[shape.name])
            {
                self.noticed.explicit.insert(form);
                if self.declared[form as usize].bindings.is_none() {
                    let scope = Scope { form, body: shape.body, binder: Binder::Shown(shape.name) };
                    self.noticed.bound.entry(scope).or_insert_with(|| rule.to_owned());
                }
            }
        }
    }
}
