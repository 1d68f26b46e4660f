//! Edge literals, which take the place of plain ones once a case is made.

use engine::{Operands, Term, View};
use ott::{SortId, SortKind};

use crate::derived::generator::Generator;
use crate::edges::{Edges, renaming};

impl Generator<'_, '_> {
    /// The terms with some of their numerals and characters renamed to edges, if this case is due for that.
    /// A rule may name a literal, so the engine must accept the result anew.
    pub(crate) fn with_edges(&mut self, terms: &[Term], edges: Edges) -> Option<Operands> {
        edges.are_due(self.choices).then_some(())?;
        let mut atoms: Vec<(SortId, i64)> = Vec::new();
        for part in terms.iter().flat_map(|&term| self.subterms(term, u32::MAX)) {
            if let View::Atom(sort, value) = self.solver.store.view(part) {
                atoms.push((sort, value));
            }
        }
        let mut sorts: Vec<SortId> = atoms.iter().map(|atom| atom.0).collect();
        sorts.sort();
        sorts.dedup();
        let (mut terms, mut inferences) = (Operands::from_slice(terms), self.inferences.clone());
        for sort in sorts {
            let candidates = match self.program.definition()[sort].kind {
                SortKind::Numeral { signed } => {
                    Edges { negative: edges.negative && signed, ..edges }.integers()
                }
                SortKind::Character => {
                    edges.characters().into_iter().map(|letter| u32::from(letter).into()).collect()
                }
                _ => continue,
            };
            let literals: Vec<i64> = atoms.iter().filter(|atom| atom.0 == sort).map(|atom| atom.1).collect();
            for (plain, edge) in renaming(&literals, candidates, self.choices) {
                let [plain, edge] = [plain, edge].map(|value| self.solver.store.atom(sort, value));
                let derived =
                    inferences.iter_mut().flat_map(|it| it.values.iter_mut().chain(&mut it.conclusion));
                terms.iter_mut().chain(derived).for_each(|term| *term = self.replaced(*term, plain, edge));
            }
        }
        self.inferences.extend(inferences);
        Some(terms)
    }
}
