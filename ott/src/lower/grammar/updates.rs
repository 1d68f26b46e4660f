//! Recognizes the forms that are written as the update of a map.

use crate::SortId;
use crate::lower::state::Lowering;
use crate::syntax::{Element, FormId};

/// What stands between a key and its value. All but the last are written for substitution too.
pub const UPDATES: [&str; 7] = ["|->", "->", "<-", "↦", "=>", "|-->", ":="];

impl Lowering<'_> {
    /// `s [ l |-> v ]`, `s + { l := v }` and their like.
    pub fn is_update_shape(&self, id: FormId) -> bool {
        let form = &self.syntax[id];
        let &[0, key, value] = &form.operand_positions().collect::<Vec<_>>()[..] else { return false };
        let word = |at: usize| self.syntax.spelling_at(form, at);
        let sorts = form.operand_sorts();
        sorts[0].0 == form.category
            && sorts.iter().all(|sort| sort.0 < self.syntax.sorts)
            && sorts[2] != sorts[0]
            && !self.is_nonterminal(sorts[1])
            && word(key - 1).ends_with(['[', '{'])
            && UPDATES.contains(&word(key + 1))
            && word(value + 1).starts_with([']', '}'])
    }

    /// Whether a formula of the grammar is about a sort, or a judgment has it twice, as a step has its store.
    pub(super) fn is_used_as_map(&self, sort: SortId) -> bool {
        let formulas = self.syntax.form_ids().filter(|&id| self.syntax[id].category == self.syntax.formula());
        formulas.into_iter().any(|id| {
            let uses = self.syntax[id].elements.iter().filter(|&&it| it == Element::Operand(sort.0)).count();
            uses > usize::from(self.defn_forms.contains(&id))
        })
    }
}
