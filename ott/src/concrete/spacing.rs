//! Where a form has spaces when it is printed.

use crate::syntax::Form;
use crate::{Definition, SortId, SortKind};

impl Definition {
    /// Whether a space stands before each element.
    pub(super) fn spaces(&self, form: &Form) -> Vec<bool> {
        let word = |at: usize| self.syntax.spelling_at(form, at);
        // An item is spaced as if it stood alone.
        let item = self
            .list_of(SortId(form.category))
            .map(|list| &self.syntax[self.syntax.item_forms[&list.cons][0]]);
        let last = item.unwrap_or(form).elements.len().saturating_sub(1);
        let is_symbol =
            |word: &str| !word.is_empty() && !word.ends_with(|letter: char| letter.is_ascii_alphanumeric());
        let is_name = |sort: SortId| {
            self.sorts.get(sort.index()).is_some_and(|sort| matches!(sort.kind, SortKind::Name { .. }))
        };
        let binds = form.operand_sorts().into_iter().any(is_name);
        // These are brackets only when they stand around the whole form.
        let is_enclosed =
            last > 1 && matches!((word(0), word(last)), ("<", ">") | ("|", "|") | ("⟨", "⟩") | ("<<", ">>"));
        let is_tight = |at: usize| match (word(at - 1), word(at)) {
            ("(" | "[" | "{", _) | (_, ")" | "]" | "}" | "," | ";" | ".") => true,
            (".", _) => !binds,
            ("\\" | "/\\" | "\\\\" | "λ" | "Λ" | "∀" | "∃" | "μ", "") if at == 1 => true,
            _ if at > last => false,
            (prefix, "") if last == 1 => {
                is_symbol(prefix) && prefix.chars().count() == 1 && prefix != ":" && prefix != "="
            }
            _ => is_enclosed && (at == 1 || at == last),
        };
        (0..form.elements.len()).map(|at| at > 0 && !is_tight(at)).collect()
    }
}
