//! What binds in what: by specs, else by the rules, and else by punctuation.

use rustc_hash::FxHashSet;

use crate::lower::state::Lowering;

use crate::{Binding, ProductionId, SortId, SortKind};

/// What stands between a binder and its body.
const BEFORE_BODY: [&str; 6] = [".", "in", "=>", "->", "→", "⇒"];

impl Lowering<'_> {
    /// The sorts whose terms may hold a variable of these productions.
    pub fn holders(&self, variables: &[ProductionId]) -> FxHashSet<SortId> {
        let mut users = vec![Vec::new(); self.definition.sorts.len()];
        for production in &self.definition.productions {
            production
                .operands
                .iter()
                .for_each(|&operand| users[self.definition.carrier(operand).index()].push(production.sort));
        }
        let (mut found, mut open): (FxHashSet<_>, Vec<_>) =
            (FxHashSet::default(), variables.iter().map(|&id| self.definition[id].sort).collect());
        while let Some(sort) = open.pop() {
            if found.insert(sort) {
                open.extend(&users[sort.index()]);
            }
        }
        found
    }

    /// What the productions without a `bind` spec seem to bind of this sort, as in `\ x . e`.
    pub(super) fn bindings_by_shape(
        &self,
        sort: SortId,
        variables: &[ProductionId],
    ) -> Vec<(ProductionId, Binding)> {
        let (holders, mut found) = (self.holders(variables), Vec::new());
        for id in self.production_ids().filter(|&id| self.definition[id].operands.contains(&sort)) {
            let (production, form_id) = (&self.definition[id], self.syntax.form_of(id));
            if self.declared[form_id as usize].bindings.is_some()
                || self.definition.context_of(production.sort).is_some()
                || self.list_sort(production.sort.0).is_some_and(|list| !list.is_in_terms)
            {
                continue;
            }
            let form = &self.syntax[form_id];
            let positions: Vec<usize> = form.operand_positions().collect();
            for name in (0..positions.len()).filter(|&name| production.operands[name] == sort) {
                let is_body = |&body: &usize| {
                    holders.contains(&self.definition.carrier(production.operands[body]))
                        && BEFORE_BODY.contains(&self.syntax.spelling_at(form, positions[body] - 1))
                };
                // In `\ X <: A -> B . e` the dot says more than the arrow.
                let after_dot = |&body: &usize| self.syntax.spelling_at(form, positions[body] - 1) == ".";
                let bodies = || (name + 1..positions.len()).filter(is_body);
                found.extend(
                    bodies().find(after_dot).or(bodies().next()).map(|body| (id, Binding { name, body })),
                );
            }
        }
        found
    }

    /// The bindings of names of this sort that no spec gives, each with how it is known.
    fn guessed_bindings(
        &mut self,
        sort: SortId,
        variables: &[ProductionId],
    ) -> Vec<(ProductionId, Binding, String)> {
        let mut found = Vec::new();
        for id in self.production_ids() {
            let bound = self.declared[self.syntax.form_of(id) as usize].bound.iter();
            let of_sort = bound.filter(|(binding, _)| self.definition[id].operands[binding.name] == sort);
            found.extend(of_sort.map(|(binding, rule)| (id, *binding, format!("by the rule {rule}"))));
        }
        for (id, binding) in self.bindings_by_shape(sort, variables) {
            let form = self.syntax.form_of(id);
            let declared = &self.declared[form as usize];
            if declared.bound.iter().any(|(own, _)| own.name == binding.name) {
                continue;
            }
            match declared.unbound.iter().find(|(own, _)| *own == binding) {
                Some((_, rule)) => {
                    let name = &self.syntax[form].operand_names[binding.name];
                    self.assume(form, &format!("does not bind `{name}`, by the rule {rule}"));
                }
                None => found.push((id, binding, "by its shape".to_owned())),
            }
        }
        found.sort_by_key(|&(id, Binding { name, body }, _)| (id, name, body));
        found
    }

    pub(super) fn bind_names(&mut self) {
        for id in self.production_ids() {
            let mut bindings =
                self.declared[self.syntax.form_of(id) as usize].bindings.clone().unwrap_or_default();
            bindings.sort_by_key(|binding| (binding.name, binding.body));
            bindings.dedup();
            self.definition.productions[id.index()].bindings = bindings;
        }
        for sort in self.sort_ids() {
            let SortKind::Name { variables } = self.definition[sort].kind.clone() else { continue };
            for (id, binding, how) in self.guessed_bindings(sort, &variables) {
                let form = self.syntax.form_of(id);
                let [name, body] =
                    [binding.name, binding.body].map(|at| &self.syntax[form].operand_names[at]);
                self.assume(form, &format!("binds `{name}` in `{body}`, {how}"));
                self.definition.productions[id.index()].bindings.push(binding);
            }
        }
    }
}
