//! The results of a reduction relation.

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
pub struct Reducts<T>(Results<T>);

/// Where the theorems hold there is at most one, so that case costs no more than an `Option`.
#[derive(Clone, Debug)]
enum Results<T> {
    None,
    One(Reduct<T>),
    #[expect(clippy::box_collection, reason = "it keeps the common cases small")]
    Many(Box<Vec<Reduct<T>>>),
}

impl<T> Default for Reducts<T> {
    #[inline(always)]
    fn default() -> Self {
        Reducts(Results::None)
    }
}

impl<T: PartialEq> Reducts<T> {
    /// Adds a result, unless another rule already gave the same one.
    #[inline(always)]
    pub fn add(&mut self, result: Reduct<T>) {
        match &self.0 {
            Results::None => self.0 = Results::One(result),
            Results::One(only) if only.term == result.term => {}
            _ => self.add_another(result),
        }
    }

    #[cold]
    fn add_another(&mut self, result: Reduct<T>) {
        let mut all = std::mem::take(self).into_vec();
        if all.len() < MOST_RESULTS && all.iter().all(|known| known.term != result.term) {
            all.push(result);
        }
        self.0 = Results::Many(Box::new(all));
    }
}

impl<T> Reducts<T> {
    pub(super) fn into_vec(self) -> Vec<Reduct<T>> {
        match self.0 {
            Results::None => Vec::new(),
            Results::One(only) => vec![only],
            Results::Many(all) => *all,
        }
    }
}

impl<T> std::ops::Deref for Reducts<T> {
    type Target = [Reduct<T>];

    #[inline(always)]
    fn deref(&self) -> &[Reduct<T>] {
        match &self.0 {
            Results::None => &[],
            Results::One(only) => std::slice::from_ref(only),
            Results::Many(all) => all,
        }
    }
}

/// For a relation that keeps its own derivations, and so needs no record of the judge's.
impl<T: PartialEq> FromIterator<T> for Reducts<T> {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = T>>(terms: I) -> Self {
        let mut reducts = Reducts::default();
        terms.into_iter().for_each(|term| reducts.add(Reduct { term, why: 0 }));
        reducts
    }
}
