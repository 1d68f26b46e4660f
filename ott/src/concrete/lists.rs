//! How lists stand among other phrases in a concrete term.

use crate::syntax::{Element, FormId, Twin};
use crate::{Atom, Definition, List, ProductionId, SortId, Term};

impl Definition {
    pub(crate) fn list_at(&self, element: Option<&Element>) -> Option<List> {
        let &Element::Operand(category) = element? else { return None };
        self.list_of(SortId(category))
    }

    /// Whether a form is one of a list, around which no parentheses can stand.
    pub(super) fn is_list_form(&self, id: FormId) -> bool {
        self.lists.contains_key(&SortId(self.syntax[id].category))
    }

    /// The sort by which a list is parsed. It has no subrule among its items, but keeps its least length.
    pub(super) fn plain_sort(&self, sort: SortId) -> SortId {
        let Some(list) = self.list_of(sort) else { return self.carrier(sort) };
        // The plain sorts of a list are declared before the others.
        self.lists.iter().find(|(_, own)| **own == list).map_or(sort, |(own, _)| *own)
    }

    pub(super) fn is_nil(&self, term: &Term) -> bool {
        matches!(term, Term::Node(id, none) if none.is_empty() && self.is_list_form(self.form_of_constructor(*id)))
    }

    fn is_twin(&self, twin: &Twin, operands: &[Term]) -> bool {
        let has_length = |length: usize| {
            operands.iter().any(|operand| self.items(operand).is_some_and(|it| it.len() == length))
        };
        let has_numeral = |value: i64| {
            operands.iter().any(|it| matches!(it, Term::Atom(_, Atom::Integer(own)) if *own == value))
        };
        twin.length.is_none_or(has_length) && twin.numeral.is_none_or(has_numeral)
    }

    /// The operands of each item of a term that is a list.
    pub fn items<'a>(&self, mut list: &'a Term) -> Option<Vec<&'a [Term]>> {
        let mut items = Vec::new();
        while let Term::Node(id, operands) = list
            && self.list_of_cons(*id).is_some()
        {
            let (rest, item) = operands.split_last()?;
            items.push(item);
            list = rest;
        }
        self.is_nil(list).then_some(items)
    }

    /// The form by which a node is written.
    pub(super) fn form_of_node(&self, id: ProductionId, operands: &[Term]) -> FormId {
        match (self.syntax.item_forms.get(&id), self.syntax.marked.get(&id)) {
            (Some(&[last, _]), _) if operands.last().is_some_and(|rest| self.is_nil(rest)) => last,
            (Some(&[_, more]), _) => more,
            (_, Some(marked)) if marked.twins.iter().any(|twin| self.is_twin(twin, operands)) => marked.form,
            _ => self.form_of_constructor(id),
        }
    }
}
