//! The results of a reduction relation.

use smallvec::SmallVec;

/// Casts to an intersection multiply ambiguity. So many results have long since refuted determinism.
const MOST_RESULTS: usize = 64;

/// One result of a reduction relation.
#[derive(Clone, Copy, Debug)]
pub struct Reduct<T> {
    /// What the term reduced to.
    pub term: T,
    /// Its derivation, while the judge is recording.
    pub(super) why: u32,
}

/// Every result that the rules allow, each once.
#[derive(Clone, Debug)]
pub struct Reducts<T>(SmallVec<[Reduct<T>; 2]>);

impl<T> Default for Reducts<T> {
    #[inline]
    fn default() -> Self {
        Reducts(SmallVec::new())
    }
}

impl<T: PartialEq> Reducts<T> {
    /// Adds a result, unless another rule already gave the same one.
    #[inline]
    pub fn add(&mut self, result: Reduct<T>) {
        if self.0.len() < MOST_RESULTS && self.0.iter().all(|known| known.term != result.term) {
            self.0.push(result);
        }
    }
}

impl<T> std::ops::Deref for Reducts<T> {
    type Target = [Reduct<T>];

    #[inline]
    fn deref(&self) -> &[Reduct<T>] {
        &self.0
    }
}

impl<T> Reducts<T> {
    pub(super) fn into_iter(self) -> impl Iterator<Item = Reduct<T>> {
        self.0.into_iter()
    }
}
