//! Learns from the rules what the productions bind.

use super::scopes::{Scopes, nodes, unsubstituted};
use crate::lower::state::Lowering;
use crate::lower::state::learned::{Binder, Scope};
use crate::{Formula, Line, Pattern, ProductionId, SortId, SortKind, Variable, VariableId};

/// No rule that a person writes has more, and this bounds the work.
const PHRASES: usize = 500;

type Phrase<'a> = (ProductionId, &'a [Pattern]);

/// How a rule treats a name and an operand.
#[derive(Clone, Copy, PartialEq)]
enum Sign {
    /// It puts the operand in the scope of the name.
    Bound,
    /// It does so by a substitution for a name that the production does not show.
    Substituted,
    /// It puts the operand under a context that gains no such name.
    Unbound,
}

impl Lowering<'_> {
    /// Whether a term of a sort can have a variable of that sort of names in it.
    fn can_hold(&self, sort: SortId, names: SortId) -> bool {
        let SortKind::Name { variables } = &self.definition[names].kind else { return false };
        self.holders(variables).contains(&self.definition.carrier(sort))
    }

    /// Whether a premise puts `body` under a context that could have an entry for such a name.
    fn is_judged(&self, body: VariableId, names: SortId, scopes: &Scopes) -> bool {
        let has_key = |context: SortId| self.definition.key_sorts(context).any(|key| key == names);
        scopes.judged.iter().any(|&(context, own)| own == body && has_key(context))
    }

    /// What a rule shows of the names of a phrase and its operand `body`.
    fn shown_binders(&self, (id, parts): Phrase, body: VariableId, scopes: &Scopes) -> Vec<(Binder, Sign)> {
        let has_other =
            scopes.inside.iter().any(|&(other, own)| own == body && !scopes.shown.contains(&other));
        let mut signs = Vec::new();
        for (at, (part, &sort)) in parts.iter().zip(&self.definition[id].operands).enumerate() {
            let (true, &Pattern::Variable(name)) = (self.is_name(sort), part) else { continue };
            if scopes.inside.contains(&(name, body)) {
                // A newer entry for a name that the context has, as a test or an assignment makes, binds none.
                let is_update = scopes.used.contains(&name) && !scopes.substituted.contains(&(name, body));
                signs.push((Binder::Shown(at), if is_update { Sign::Unbound } else { Sign::Bound }));
            } else if !has_other && self.is_judged(body, sort, scopes) {
                signs.push((Binder::Shown(at), Sign::Unbound));
            }
        }
        signs
    }

    /// What a rule shows of the names that a production does not show, and its operand `body`.
    fn hidden_binders(
        &self,
        id: ProductionId,
        body: VariableId,
        scopes: &Scopes,
        variables: &[Variable],
    ) -> Vec<(Binder, Sign)> {
        let is_item = self.definition.list_of_cons(id).is_some();
        let unshown =
            |sort: &SortId| !is_item && self.is_name(*sort) && !self.definition[id].operands.contains(sort);
        let mut signs = Vec::new();
        for sort in self.sort_ids().filter(unshown) {
            let names = scopes.hidden_names(body, sort, variables);
            for (rank, &name) in names.iter().enumerate() {
                let sign =
                    if scopes.substituted.contains(&(name, body)) { Sign::Substituted } else { Sign::Bound };
                signs.push((Binder::Hidden(sort, rank), sign));
            }
            if scopes.opens(body, sort) {
                signs.push((Binder::Hidden(sort, 0), Sign::Substituted));
            } else if names.is_empty() && self.is_judged(body, sort, scopes) {
                signs.push((Binder::Hidden(sort, 0), Sign::Unbound));
            }
        }
        signs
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
        // In `S e --> S (e[x := v])` the substitution passes through `S`, and takes no binder away.
        let is_rebuilt = |id: ProductionId, at: usize, body: VariableId| {
            phrases.iter().any(|&(other, parts)| {
                other == id
                    && matches!(parts[at], Pattern::Substitute { .. })
                    && self.as_variable(unsubstituted(&parts[at])) == Some(body)
            })
        };
        let mut found = Vec::new();
        for (position, &(id, parts)) in phrases.iter().enumerate() {
            let (form, operands) = (self.syntax.form_of(id), &self.definition[id].operands);
            if self.declared[form as usize].bindings.is_some()
                || self.syntax[form].is_injection()
                || self.is_part_of_context(id)
            {
                continue;
            }
            let concludes = position >= in_premises;
            for (at, part) in parts.iter().enumerate() {
                let Some(body) = self.as_variable(part) else { continue };
                let mut signs = self.shown_binders((id, parts), body, &scopes);
                if concludes && !is_bound(body) && !is_rebuilt(id, at, body) {
                    signs.extend(self.hidden_binders(id, body, &scopes, variables));
                }
                signs.retain(|&(binder, sign)| match binder {
                    Binder::Hidden(sort, _) => self.can_hold(operands[at], sort),
                    Binder::Shown(name) => {
                        self.can_hold(operands[at], operands[name])
                            && (concludes || sign != Sign::Unbound)
                            && !self.is_bound_around(&parts[name], &phrases)
                    }
                });
                found
                    .extend(signs.into_iter().map(|(binder, sign)| (Scope { form, body: at, binder }, sign)));
            }
        }
        for (scope, sign) in found {
            let known =
                if sign == Sign::Unbound { &mut self.noticed.unbound } else { &mut self.noticed.bound };
            known.entry(scope).or_insert_with(|| rule.to_owned());
            self.noticed.substituted.extend((sign == Sign::Substituted).then_some(scope));
        }
    }

    /// Whether this very occurrence of a name is under a binder of that name.
    fn is_bound_around(&self, name: &Pattern, phrases: &[Phrase]) -> bool {
        let mut is_inside = false;
        for &(id, parts) in phrases {
            for binding in self.definition[id].bindings.iter().filter(|binding| parts[binding.name] == *name)
            {
                parts[binding.body].walk(&mut |part| is_inside |= std::ptr::eq(part, name));
            }
        }
        is_inside
    }
}
