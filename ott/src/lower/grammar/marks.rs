//! Productions that are written like another at some length of their list, or at some numeral or all.
//!
//! `{ 1 , 2 }` may be a pair and a tuple. In a term it is the production that has no list, or else the first. The other
//! has its name before it, as in Ott: `:t_tuple: { 1 , 2 }`.

use crate::lower::state::{Declared, Lowering};
use crate::syntax::{Element, Form, Marked, Twin};
use crate::{ProductionId, SortId};

/// No production spells out more items than this.
const MOST_ITEMS: usize = 4;

impl Lowering<'_> {
    /// The elements of a production, for each length of its list if it has one.
    fn spellings(&self, id: ProductionId) -> Vec<(Option<usize>, Vec<Element>)> {
        let elements = &self.syntax[self.syntax.form_of(id)].elements;
        let list_at = |at: usize| Some((at, self.definition.list_at(elements.get(at))?));
        let [(at, list)] = (0..elements.len()).filter_map(list_at).collect::<Vec<_>>()[..] else {
            return vec![(None, elements.clone())];
        };
        let [last, more] = self.syntax.item_forms[&list.cons].map(|form| &self.syntax[form].elements);
        let spelt = |length: usize| {
            let items = vec![last.clone(); length].join(&more[last.len()..more.len() - 1]);
            (Some(length), [&elements[..at], &items, &elements[at + 1..]].concat())
        };
        (list.least..=MOST_ITEMS).map(spelt).collect()
    }

    fn is_numeral_element(&self, element: Element) -> bool {
        matches!(element, Element::Operand(sort) if sort < self.syntax.sorts && self.is_numeral(SortId(sort)))
    }

    /// Whether a production can be written as just a numeral, by way of at most so many others.
    fn is_bare_numeral(&self, id: ProductionId, others: u32) -> bool {
        let is_bare = |sort: SortId| {
            self.is_numeral(sort)
                || others > 0
                    && self.productions_of(sort).iter().any(|&it| self.is_bare_numeral(it, others - 1))
        };
        self.syntax[self.syntax.form_of(id)].is_injection() && is_bare(self.definition[id].operands[0])
    }

    /// Where the first production is written like the second.
    fn written_alike(&self, own: ProductionId, other: ProductionId) -> Vec<Twin> {
        if self.is_bare_numeral(own, 0) && self.is_bare_numeral(other, 2) {
            return vec![Twin { length: None, numeral: None }];
        }
        let mut twins = Vec::new();
        for (length, own) in self.spellings(own) {
            for (_, others) in self.spellings(other).into_iter().filter(|it| it.1.len() == own.len()) {
                let mut numeral = None;
                let is_same = own.iter().zip(others).all(|(&own, other)| {
                    own == other
                        || self.is_numeral_element(own) && {
                            numeral = self.syntax.spelling(other).parse().ok();
                            numeral.is_some()
                        }
                });
                twins.extend(
                    (is_same && (length.is_some() || numeral.is_some())).then_some(Twin { length, numeral }),
                );
            }
        }
        twins
    }

    pub(super) fn mark_twins(&mut self) {
        for sort in self.sort_ids().filter(|&sort| self.definition.carrier(sort) == sort).collect::<Vec<_>>()
        {
            let openness = |id: &ProductionId| {
                let elements = &self.syntax[self.syntax.form_of(*id)].elements;
                let has_list = elements.iter().any(|it| self.definition.list_at(Some(it)).is_some());
                (has_list, elements.iter().any(|&it| self.is_numeral_element(it)))
            };
            let mut productions: Vec<_> =
                self.productions_of(sort).iter().map(|id| (openness(id), *id)).collect();
            productions.sort();
            for (at, &(_, id)) in productions.iter().enumerate().filter(|it| it.1.0 != (false, false)) {
                let twins: Vec<Twin> =
                    productions[..at].iter().flat_map(|other| self.written_alike(id, other.1)).collect();
                if !twins.is_empty() {
                    self.add_marked_form(id, twins);
                }
            }
        }
    }

    fn add_marked_form(&mut self, id: ProductionId, twins: Vec<Twin>) {
        let mut form = Form { built_in: true, ..self.syntax[self.syntax.form_of(id)].clone() };
        let is_open = [form.elements.first(), form.elements.last()]
            .iter()
            .any(|it| matches!(it, Some(Element::Operand(_))));
        form.elements.insert(0, self.syntax.terminal(&format!(":{}:", form.name)));
        if is_open {
            form.elements.insert(0, self.syntax.terminal("("));
            form.elements.push(self.syntax.terminal(")"));
        }
        let form = self.push_form(form, Declared { is_last_resort: true, ..Declared::default() });
        let cost = 1 + self.syntax.marked.len() as u32;
        self.syntax.marked.insert(id, Marked { form, twins, cost });
    }
}
