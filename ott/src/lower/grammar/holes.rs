//! Recognizes the holes of evaluation contexts.

use std::ops::Range;

use crate::lower::state::Lowering;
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
    /// The stretches of a production's elements that are written as a hole.
    pub fn hole_words(&self, production: ProductionId) -> Vec<Range<usize>> {
        let form = &self.syntax[self.syntax.form_of(production)];
        let words: Vec<&str> = form.elements.iter().map(|&element| self.syntax.spelling(element)).collect();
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
}
