//! Finding a key in a long context at once. Looking up each cell of a store would otherwise take the square of its size.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Answers, Solver};
use crate::plan::{FEW_INPUTS, Keyed, Procedure};
use crate::terms::Cell;
use crate::{Store, Term};

/// A smaller context is walked.
const SMALLEST: u32 = 48;

/// A chain, and how many of its entries a context has.
type Place = (usize, usize);

/// Contexts of which each is the one before with one more entry.
#[derive(Default)]
struct Chain {
    /// The context that the first one extends, unless that is empty.
    older: Option<Place>,
    length: usize,
    /// For each key, the contexts whose newest entry has it, each after its length.
    by_key: FxHashMap<Term, SmallVec<[(usize, Term); 1]>>,
}

#[derive(Default)]
pub(super) struct Keys {
    chains: Vec<Chain>,
    places: FxHashMap<Term, Place>,
}

impl Keys {
    pub fn clear(&mut self) {
        self.chains.clear();
        self.places.clear();
    }

    fn place(&mut self, store: &Store, context: Term) -> Option<Place> {
        let new: Vec<Cell> =
            store.cells(context).take_while(|cell| !self.places.contains_key(&cell.whole)).collect();
        let mut place = self.places.get(&new.last().map_or(context, |oldest| oldest.older)).copied();
        for cell in new.iter().rev() {
            let own = place
                .filter(|&(chain, length)| self.chains[chain].length == length)
                .map_or(self.chains.len(), |it| it.0);
            self.chains
                .extend((own == self.chains.len()).then(|| Chain { older: place, ..Chain::default() }));
            let chain = &mut self.chains[own];
            chain.length += 1;
            cell.key.inspect(|&key| chain.by_key.entry(key).or_default().push((chain.length, cell.whole)));
            self.places.insert(cell.whole, *place.insert((own, chain.length)));
        }
        place
    }

    /// The longest part of a context whose newest entry has this key.
    fn find(&mut self, store: &Store, key: Term, context: Term) -> Option<Term> {
        let mut places =
            std::iter::successors(self.place(store, context), |place| self.chains[place.0].older);
        places.find_map(|(chain, length)| {
            let found = self.chains[chain].by_key.get(&key)?;
            found[..found.partition_point(|it| it.0 <= length)].last().map(|it| it.1)
        })
    }
}

impl Solver<'_> {
    /// The answers of a lookup, if it can pass over entries with other keys.
    #[inline(never)]
    pub(super) fn by_key(
        &mut self,
        procedure: &Procedure,
        keyed: Keyed,
        mut inputs: [Term; FEW_INPUTS],
    ) -> Option<Answers> {
        let context = Some(inputs[procedure.inputs - 1]).filter(|&it| self.store.size(it) >= SMALLEST)?;
        let key = match keyed {
            Keyed::Input(at) => inputs[at],
            Keyed::Entry => self
                .store
                .operands(inputs[0])
                .first()
                .copied()
                .filter(|_| self.store.has_key(context, inputs[0]))?,
        };
        let Some(part) = self.memory.keys.find(self.store, key, context) else { return Some(Answers::NONE) };
        inputs[procedure.inputs - 1] = Some(part).filter(|&part| part != context)?;
        Some(self.call(procedure.id, &inputs[..procedure.inputs]))
    }
}
