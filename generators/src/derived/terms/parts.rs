//! Finding and replacing the parts of a term.

use engine::{Operands, Term};
use ott::{ProductionId, SortId};

use crate::derived::generator::Generator;

impl Generator<'_, '_> {
    /// A term and its subterms down to a depth, but for those that use a name bound around them.
    pub(crate) fn subterms(&self, term: Term, depth: u32) -> Vec<Term> {
        let (store, mut found, mut pending) = (&*self.solver.store, Vec::new(), vec![(term, depth)]);
        while let Some((term, depth)) = pending.pop() {
            found.extend((store.loose(term) == 0 && term != Term::BINDER).then_some(term));
            pending.extend(
                store.operands(term).iter().rev().filter(|_| depth > 0).map(|&operand| (operand, depth - 1)),
            );
        }
        found
    }

    pub(crate) fn parts(&self, term: Term, sort: SortId, depth: u32) -> Vec<Term> {
        let sort = Some(self.program.definition().carrier(sort));
        self.subterms(term, depth)
            .into_iter()
            .filter(|&part| part != term && self.solver.store.sort(part) == sort)
            .collect()
    }

    pub(crate) fn replaced(&mut self, term: Term, part: Term, other: Term) -> Term {
        let store = &*self.solver.store;
        if term == part || store.operands(term).is_empty() {
            return if term == part { other } else { term };
        }
        let (production, mut operands) =
            (ProductionId(store.head(term)), Operands::from_slice(store.operands(term)));
        operands.iter_mut().for_each(|operand| *operand = self.replaced(*operand, part, other));
        self.solver.store.make(production, &operands)
    }
}
