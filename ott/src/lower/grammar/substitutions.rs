//! Recognizes the forms that are written as substitutions.

use crate::lower::state::Lowering;
use crate::syntax::{Element, FormId};

/// What stands between a name and its replacement.
const MAPS_TO: [&str; 11] = ["/", "~>", "|->", ":=", "->", "<-", "↦", "\\", "=>", "-->", "|-->"];

/// The operands of a substitution, by their positions.
pub struct SubstitutionShape {
    pub body: usize,
    pub name: usize,
    pub replacement: usize,
}

impl Lowering<'_> {
    /// Recognizes `e [ x ~> e' ]`, `{ e' / x } e` and their like.
    pub fn substitution_shape(&self, id: FormId) -> Option<SubstitutionShape> {
        let form = &self.syntax[id];
        let word = |at: usize| self.syntax.spelling_at(form, at);
        let (body, open, inner) =
            match (form.elements.len(), &form.operand_positions().collect::<Vec<_>>()[..]) {
                (6, [0, 2, 4]) => (0, 1, [1, 2]),
                (6, [1, 3, 5]) => (2, 0, [0, 1]),
                _ => return None,
            };
        let sorts = form.operand_sorts();
        let [name, replacement] =
            if self.is_nonterminal(sorts[inner[0]]) { [inner[1], inner[0]] } else { inner };
        let is_variable_of_replacement = |other: &crate::syntax::Form| {
            other.elements == [Element::Operand(sorts[name].0)]
                && other.category == self.definition.carrier(sorts[replacement]).0
        };
        let fits = word(open).starts_with(['[', '{'])
            && word(open + 4).ends_with([']', '}'])
            && MAPS_TO.contains(&word(open + 2))
            && sorts.iter().all(|sort| sort.0 < self.syntax.sorts)
            && sorts[body].0 == form.category
            && !self.is_nonterminal(sorts[name])
            && self.syntax.forms.iter().any(is_variable_of_replacement);
        fits.then_some(SubstitutionShape { body, name, replacement })
    }
}
