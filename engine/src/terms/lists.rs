//! The items of lists.

use rustc_hash::FxHashSet;

use super::{Store, Term};

impl Store {
    /// The operands of each item of a list, as far as it is known.
    pub fn items(&self, mut list: Term) -> impl Iterator<Item = &[Term]> {
        std::iter::from_fn(move || {
            let (rest, item) = self.operands(list).split_last().filter(|_| !list.is_unknown())?;
            list = *rest;
            Some(item)
        })
    }

    pub(crate) fn is_distinct(&mut self, list: Term) -> bool {
        let mut seen = FxHashSet::default();
        let is_distinct = self.items(list).all(|item| seen.insert(item));
        let items = seen.len() as u32;
        self.work = self.work.saturating_add(items);
        is_distinct
    }
}
