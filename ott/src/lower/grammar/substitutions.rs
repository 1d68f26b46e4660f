//! Recognizes the forms that are written as substitutions.

use super::updates::UPDATES;
use crate::SortId;
use crate::files::ast::coq;
use crate::lower::state::Lowering;
use crate::lower::state::coq::identifiers;
use crate::syntax::{Element, Form, FormId};

/// What stands between a name and its replacement.
pub const MAPS_TO: [&str; 11] = ["/", "~>", "|->", ":=", "->", "<-", "↦", "\\", "=>", "-->", "|-->"];

/// The operands of a substitution, by their positions.
pub struct SubstitutionShape {
    pub body: usize,
    pub name: usize,
    pub replacement: usize,
}

impl Lowering<'_> {
    /// Whether a name can occur in a term of the form's sort other than by way of that form.
    fn holds_otherwise(&self, id: FormId, name: SortId) -> bool {
        let mut parts = vec![Vec::new(); self.syntax.sorts as usize];
        for form in self.syntax.form_ids().filter(|&other| other != id).map(|other| &self.syntax[other]) {
            if let Some(parts) = parts.get_mut(form.category as usize) {
                parts.extend(form.operands().filter(|&operand| operand < self.syntax.sorts));
            }
        }
        let mut open = vec![self.syntax[id].category];
        while let Some(sort) = open.pop().map(SortId) {
            if sort == name {
                return true;
            }
            open.append(&mut parts[self.definition.carrier(sort).index()]);
        }
        false
    }

    /// Whether the form's sort is a list of just such names and terms as the form has. With `:=` it may still be a
    /// substitution, as in a list of bounds, unless the entries are written as those of a map.
    fn is_of_a_map(&self, id: FormId, arrow: &str) -> bool {
        let form = &self.syntax[id];
        let sorted = |form: &Form| {
            let mut sorts: Vec<_> = form
                .operands()
                .filter(|&sort| sort < self.syntax.sorts)
                .map(|sort| self.definition.carrier(SortId(sort)))
                .collect();
            sorts.sort();
            sorts
        };
        let is_entry = |other: FormId| {
            self.syntax[other].category == form.category
                && self.is_entry(other, false)
                && (arrow != ":="
                    || self
                        .syntax
                        .terminals_of(&self.syntax[other])
                        .any(|it| UPDATES.contains(&it) || it == "="))
                && sorted(&self.syntax[other]) == sorted(form)
        };
        self.syntax.form_ids().any(is_entry)
    }

    /// Whether the form's hom, if it has one, could be that of a substitution.
    pub fn may_substitute(&self, id: FormId) -> bool {
        let fits =
            |word: &str| ["subst", "open", "todo"].iter().any(|part| word.to_lowercase().contains(part));
        coq(&self.declared[id as usize].homs)
            .is_none_or(|hom| identifiers(hom).next().is_none() || identifiers(hom).any(fits))
    }

    /// Nothing but a prover forces an author to mark a substitution with `M`.
    pub(super) fn is_unmarked_substitution(&self, id: FormId) -> bool {
        self.is_constructor(id) && self.substitution_shape(id).is_some() && self.may_substitute(id)
    }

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
        let is_variable_of_replacement = |other: &Form| {
            other.elements == [Element::Operand(sorts[name].0)]
                && other.category == self.definition.carrier(sorts[replacement]).0
        };
        let fits = word(open).starts_with(['[', '{'])
            && word(open + 4).ends_with([']', '}'])
            && MAPS_TO.contains(&word(open + 2))
            && sorts.iter().all(|sort| sort.0 < self.syntax.sorts)
            && sorts[body].0 == form.category
            && !self.is_nonterminal(sorts[name])
            && self.syntax.forms.iter().any(is_variable_of_replacement)
            && self.holds_otherwise(id, sorts[name])
            && !(UPDATES.contains(&word(open + 2)) && self.is_of_a_map(id, word(open + 2)));
        fits.then_some(SubstitutionShape { body, name, replacement })
    }
}
