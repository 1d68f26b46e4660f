//! The constructors of terms.

use super::contexts::ContextForms;
use crate::lower::state::Lowering;
use crate::lower::state::templates::operand_variables;
use crate::syntax::{FormId, Meaning, Refusal};
use crate::{Context, Entry, Pattern, Production, ProductionId, SortId, SortKind};

impl Lowering<'_> {
    /// Marks what lacks the mark `M`, but is defined by equations or is a substitution.
    pub(super) fn mark_meta_productions(&mut self) {
        for id in self.syntax.form_ids() {
            let substitutes = self.is_unmarked_substitution(id) && !self.learned.explicit.contains(&id);
            self.declared[id as usize].is_unmarked = substitutes;
            self.declared[id as usize].meta |= substitutes || self.learned.defined.contains(&id);
        }
    }

    /// The forms of sorts that are neither meta productions nor settled.
    pub(super) fn is_constructor(&self, id: FormId) -> bool {
        let form = &self.syntax[id];
        form.category < self.syntax.sorts
            && form.meaning == Meaning::Pending
            && !self.declared[id as usize].meta
            && self.declared[id as usize].spelling.is_none()
    }

    pub fn declare_productions(&mut self, contexts: Vec<ContextForms>) {
        let mut production_of = vec![ProductionId(0); self.syntax.forms.len()];
        for id in self.syntax.form_ids() {
            let (is_constructor, form) = (self.is_constructor(id), &mut self.syntax.forms[id as usize]);
            let kind = self.definition.sorts.get_mut(form.category as usize).map(|sort| &mut sort.kind);
            let Some(SortKind::Tree { productions, .. }) = kind.filter(|_| is_constructor) else { continue };
            let (production, operands) =
                (ProductionId(self.definition.productions.len() as u32), form.operand_sorts());
            productions.push(production);
            production_of[id as usize] = production;
            form.meaning = Meaning::Term(Pattern::Node(production, operand_variables(operands.len())));
            self.syntax.production_forms.push(id);
            let (name, text, sort) = (form.name.clone(), form.text.clone(), SortId(form.category));
            self.definition.productions.push(Production {
                name,
                sort,
                operands,
                bindings: Vec::new(),
                text,
                span: form.span,
            });
        }
        for id in self.syntax.form_ids() {
            let form = &self.syntax[id];

            if let Meaning::Refused(reason) = &form.meaning
                && form.category < self.syntax.sorts
                && *reason != Refusal::LeftOut
            {
                self.assume(id, &format!("is left out of all terms, since it has {reason}"));
            }
        }
        for ContextForms { sort, empty, entries } in contexts {
            let entry = |&form: &FormId| {
                let operands = self.syntax[form].operand_sorts();
                let rest = operands.iter().position(|&operand| operand == sort).unwrap_or(0);
                let key = operands.iter().position(|&operand| !self.is_nonterminal(operand));
                Entry { production: production_of[form as usize], rest, key }
            };
            let shape = Context {
                empty: production_of[empty as usize],
                entries: entries.iter().map(entry).collect(),
            };
            if let SortKind::Tree { context, .. } = &mut self.definition.sorts[sort.index()].kind {
                *context = Some(shape);
            }
        }
    }
}
