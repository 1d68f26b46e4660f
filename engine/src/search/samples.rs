//! The simplest terms of each sort.

use ott::{Definition, ProductionId, SortId, SortKind};

use crate::{Operands, Signature, Store, Term};

/// A term with a free name is a last resort.
const COST_OF_A_NAME: u32 = 1_000;

pub(crate) struct Samples {
    /// For each sort, the constructors that give a term, with the sorts of their operands. The cheapest is first.
    shapes: Vec<Vec<(ProductionId, Vec<SortId>)>>,
}

impl Samples {
    pub fn of(definition: &Definition, signature: &Signature) -> Samples {
        let shapes_of =
            |sort| definition.shapes(SortId(sort)).into_iter().map(|it| (it.0, it.1.to_vec())).collect();
        let mut shapes: Vec<Vec<(ProductionId, Vec<SortId>)>> =
            (0..definition.sorts.len() as u32).map(shapes_of).collect();
        let atom_cost = |sort: &ott::Sort| match sort.kind {
            SortKind::Tree { .. } | SortKind::Subrule { .. } => u32::MAX,
            SortKind::Name { .. } => COST_OF_A_NAME,
            _ => 1,
        };
        let mut costs: Vec<u32> = definition.sorts.iter().map(atom_cost).collect();
        let cost = |(production, operands): &(ProductionId, Vec<SortId>), costs: &[u32]| {
            let free = operands.iter().enumerate().filter(|&(at, _)| !signature[*production].is_binder(at));
            free.fold(1u32, |sum, (_, sort)| sum.saturating_add(costs[sort.index()]))
        };
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for (sort, shapes) in shapes.iter().enumerate() {
                let least = shapes.iter().map(|shape| cost(shape, &costs)).min().unwrap_or(u32::MAX);
                has_improved |= least < costs[sort];
                costs[sort] = costs[sort].min(least);
            }
        }
        for (sort, shapes) in shapes.iter_mut().enumerate() {
            shapes.retain(|shape| cost(shape, &costs) < costs[sort].saturating_add(COST_OF_A_NAME / 2));
            shapes.sort_by_key(|shape| cost(shape, &costs));
        }
        Samples { shapes }
    }

    /// Small terms of a sort, the simplest for 0. `None` if it has no term.
    pub fn nth(&self, definition: &Definition, store: &mut Store, sort: SortId, index: u32) -> Option<Term> {
        let shapes = match definition[sort].kind {
            SortKind::Tree { .. } | SortKind::Subrule { .. } => &self.shapes[sort.index()],
            _ => return Some(store.nth_atom(definition, sort, index)),
        };
        let count = shapes.len().max(1) as u32;
        let (mut position, mut rest) = (index % count, index / count);
        // A constant has only one term, so its further turns go to the last constructor.
        if rest > 0 && shapes.get(position as usize)?.1.is_empty() {
            position = count - 1;
        }
        let (production, sorts) = shapes.get(position as usize)?;
        let mut operands = Operands::new();
        for (at, &sort) in sorts.iter().enumerate() {
            operands.push(match store.signature()[*production].is_binder(at) {
                true => Term::BINDER,
                false => self.nth(definition, store, sort, std::mem::take(&mut rest))?,
            });
        }
        Some(store.make(*production, &operands))
    }
}
