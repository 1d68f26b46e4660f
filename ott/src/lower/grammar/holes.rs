//! Recognizes the holes of evaluation contexts.

use std::ops::Range;

use crate::lower::state::Lowering;
use crate::syntax::FormId;
use crate::{ProductionId, SortId};

/// How a hole is written among other words.
const HOLES: [&[&str]; 16] = [
    &["__"],
    &["_"],
    &["[]"],
    &["[", "]"],
    &["[.]"],
    &["[", ".", "]"],
    &["[-]"],
    &["[_]"],
    &["[", "_", "]"],
    &["[·]"],
    &["□"],
    &["◻"],
    &["hole"],
    &["HOLE"],
    &["Hole"],
    &["•"],
];

impl Lowering<'_> {
    /// The words of a production, with an empty one for each operand.
    fn words_of(&self, production: ProductionId) -> Vec<&str> {
        let form = &self.syntax[self.syntax.form_of(production)];
        form.elements.iter().map(|&element| self.syntax.spelling(element)).collect()
    }

    /// The stretches of a production's elements that are written as a hole.
    pub fn hole_words(&self, production: ProductionId) -> Vec<Range<usize>> {
        let words = self.words_of(production);
        let at = |start: usize| HOLES.iter().find(|hole| words[start..].starts_with(hole));
        (0..words.len()).filter_map(|start| Some(start..start + at(start)?.len())).collect()
    }

    /// Whether a production of the sort shows a hole, or one of a sort among its operands does.
    pub fn shows_a_hole(&self, sort: SortId, whole: SortId) -> bool {
        let shows = |sort: SortId| {
            self.definition.shapes(sort).iter().any(|shape| !self.hole_words(shape.0).is_empty())
        };
        let mut operands = self.definition.shapes(sort).into_iter().flat_map(|shape| shape.1);
        sort != whole && (shows(sort) || operands.any(|&inner| !self.is_within(inner, whole) && shows(inner)))
    }

    /// Whether each production of a sort is a hole or is written as a term is. A list that ends in `[]` is not.
    fn mirrors(&self, context: SortId, whole: SortId) -> bool {
        let is_like_a_term = |&production: &ProductionId| {
            let mut words = self.words_of(production);
            if let Some(hole) = self.hole_words(production).pop() {
                words.splice(hole, [""]);
            }
            words == [""] || self.productions_of(whole).iter().any(|&term| self.words_of(term) == words)
        };
        self.productions_of(context).iter().all(is_like_a_term)
    }

    /// The productions such as `E [ e ]` that lack the mark `M`, which only a prover asks for.
    pub fn unmarked_plugs(&self) -> Vec<FormId> {
        let plugs = |&id: &ProductionId| {
            let (whole, operands) = (self.definition[id].sort, &self.definition[id].operands);
            self.words_of(id) == ["", "[", "", "]"]
                && operands[1] == whole
                && self.shows_a_hole(operands[0], whole)
                && self.mirrors(operands[0], whole)
        };
        let productions = (0..self.definition.productions.len() as u32).map(ProductionId);
        productions.filter(plugs).map(|id| self.syntax.form_of(id)).collect()
    }
}
