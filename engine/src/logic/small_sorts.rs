//! The sorts with so few terms that a rule which leaves one open is run by trying them all.

use ott::{Definition, SortId, SortKind};

/// A label, a name or a literal counts as one, since a made-up one stands for all others.
const MOST_TERMS: usize = 64;

pub(super) fn small_sorts(definition: &Definition) -> Vec<SortId> {
    let sorts = || (0..definition.sorts.len() as u32).map(SortId);
    let is_tree =
        |sort: SortId| matches!(definition[sort].kind, SortKind::Tree { .. } | SortKind::Subrule { .. });
    // A sort is counted once those of its operands are, which never happens to one that holds itself.
    let mut counts: Vec<Option<usize>> = sorts().map(|sort| (!is_tree(sort)).then_some(1)).collect();
    let count = |sort: SortId, counts: &[Option<usize>]| {
        let product = |operands: &[SortId]| {
            operands.iter().try_fold(1usize, |product, sort| product.checked_mul(counts[sort.index()]?))
        };
        let shapes = definition.shapes(sort).into_iter();
        let terms = shapes.map(|shape| product(shape.1)).try_fold(0usize, |sum, it| sum.checked_add(it?));
        terms.filter(|&terms| terms <= MOST_TERMS)
    };
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for sort in sorts() {
            if counts[sort.index()].is_none() {
                counts[sort.index()] = count(sort, &counts);
                has_changed |= counts[sort.index()].is_some();
            }
        }
    }
    sorts().filter(|&sort| is_tree(sort) && counts[sort.index()].is_some()).collect()
}
