//! Contexts as finite maps, such as stores.

use ott::{Definition, Entry, ProductionId};
use rustc_hash::FxHashSet;

use super::{Operands, Store, Term, View};

#[derive(Debug)]
pub(super) struct EntryPlaces {
    entry: Entry,
    /// For `G , b`, the constructors of `b` that start with a key.
    keyed: Vec<ProductionId>,
}

impl EntryPlaces {
    pub fn of(definition: &Definition, production: ProductionId) -> Option<EntryPlaces> {
        let entry = definition.entry_of(production)?;
        let shapes = definition.entry_shapes(entry).into_iter();
        Some(EntryPlaces {
            entry,
            keyed: shapes.filter_map(|shape| Some(shape.key.and(shape.inner)?.1)).collect(),
        })
    }
}

/// An entry of a context.
#[derive(Clone, Copy)]
pub struct Cell {
    /// The context of which it is the newest entry.
    pub whole: Term,
    /// The entries before it.
    pub older: Term,
    /// Its name or label.
    pub key: Option<Term>,
}

impl Store {
    pub(crate) fn newest_cell(&self, whole: Term) -> Option<Cell> {
        let View::Node(production, operands) = self.view(whole) else { return None };
        let EntryPlaces { entry, keyed } = self.signature[production].entry.as_ref()?;
        let inner_key = || {
            let inner = *operands.get(1usize.checked_sub(entry.rest)?)?;
            keyed.contains(&ProductionId(self.head(inner))).then(|| self.operands(inner)[0])
        };
        Some(Cell {
            whole,
            older: operands[entry.rest],
            key: entry.key.map(|at| operands[at]).or_else(inner_key),
        })
    }

    /// Whether an entry that is of a sort of its own starts with a key, in a context like this one.
    pub(crate) fn has_key(&self, context: Term, entry: Term) -> bool {
        let places = self.signature[ProductionId(self.head(context))].entry.as_ref();
        places.is_some_and(|places| places.keyed.contains(&ProductionId(self.head(entry))))
    }

    /// The entries of a context, the newest first. Any other term has none.
    pub fn cells(&self, context: Term) -> impl Iterator<Item = Cell> {
        std::iter::successors(self.newest_cell(context), |cell| self.newest_cell(cell.older))
    }

    /// The entries of the later stores whose keys the earlier ones lack.
    pub(crate) fn new_cells(&self, earlier: &[Term], later: &[Term]) -> Vec<Cell> {
        let mut new = Vec::new();
        for (&earlier, &later) in earlier.iter().zip(later).filter(|pair| pair.0 != pair.1) {
            let known: FxHashSet<Option<Term>> =
                self.cells(earlier).map(|cell| cell.key).chain([None]).collect();
            let changed = self.cells(later).take_while(|cell| cell.whole != earlier);
            new.extend(changed.filter(|cell| !known.contains(&cell.key)));
        }
        new
    }

    /// A context with only the entries that are wanted.
    pub(crate) fn retain_cells(&mut self, context: Term, mut is_wanted: impl FnMut(Cell) -> bool) -> Term {
        let cells: Vec<Cell> = self.cells(context).collect();
        let empty = cells.last().map_or(context, |oldest| oldest.older);
        cells
            .iter()
            .rev()
            .filter(|&&cell| is_wanted(cell))
            .fold(empty, |older, cell| self.put_on(older, cell))
    }

    /// A context with its newest entry in the place of the next one that has that key, if one does.
    pub(crate) fn overwritten(&mut self, context: Term) -> Term {
        let Some(new) = self.newest_cell(context).filter(|cell| cell.key.is_some()) else { return context };
        let newer: Vec<Cell> = self.cells(new.older).take_while(|cell| cell.key != new.key).collect();
        self.work = self.work.saturating_add(newer.len() as u32);
        let Some(old) = self.newest_cell(newer.last().unwrap_or(&new).older) else { return context };
        [new].iter().chain(newer.iter().rev()).fold(old.older, |older, cell| self.put_on(older, cell))
    }

    fn put_on(&mut self, older: Term, cell: &Cell) -> Term {
        let production = ProductionId(self.head(cell.whole));
        let mut operands = Operands::from_slice(self.operands(cell.whole));
        self.signature[production].entry.iter().for_each(|places| operands[places.entry.rest] = older);
        self.make(production, &operands)
    }

    /// Whether two terms are equal, but for places that hold the two atoms of a pair.
    pub(crate) fn differ_only_in(&self, one: Term, other: Term, pairs: &[(Term, Term)]) -> bool {
        let (ones, others) = (self.operands(one), self.operands(other));
        one == other
            || pairs.contains(&(one, other))
            || !ones.is_empty()
                && self.head(one) == self.head(other)
                && ones.iter().zip(others).all(|(&one, &other)| self.differ_only_in(one, other, pairs))
    }
}
