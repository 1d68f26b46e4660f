//! Terms apart from any store, so that threads can share them and cases can outlive theirs.

use std::sync::Arc;

use ott::{ProductionId, SortId};

use super::{Operands, Store, Term, View};

enum Piece {
    /// A constructor, and how many of the terms before it are its operands.
    Node(ProductionId, usize),
    Atom(SortId, i64),
    Label(SortId, Arc<str>),
    Bound(u32),
    Binder,
}

/// A row of ground terms.
pub struct Frozen(Box<[Piece]>);

impl Store {
    /// Copies ground terms out.
    pub fn freeze(&self, terms: &[Term]) -> Frozen {
        let (mut pieces, mut pending) = (Vec::new(), terms.to_vec());
        while let Some(term) = pending.pop() {
            pending.extend(self.operands(term));
            pieces.push(match self.view(term) {
                View::Node(production, operands) => Piece::Node(production, operands.len()),
                View::Atom(sort, value) => Piece::Atom(sort, value),
                View::Label(sort, word) => Piece::Label(sort, word.into()),
                View::Bound(index) => Piece::Bound(index),
                View::Binder | View::Hole | View::MadeUp(..) => Piece::Binder,
            });
        }
        pieces.reverse();
        Frozen(pieces.into())
    }

    /// Copies them back in.
    pub fn thaw(&mut self, frozen: &Frozen) -> Operands {
        let mut terms = Vec::new();
        for piece in &frozen.0 {
            let term = match *piece {
                Piece::Node(production, arity) => {
                    let node = self.make(production, &terms[terms.len() - arity..]);
                    terms.truncate(terms.len() - arity);
                    node
                }
                Piece::Atom(sort, value) => self.atom(sort, value),
                Piece::Label(sort, ref word) => self.label(sort, word),
                Piece::Bound(index) => self.bound(index),
                Piece::Binder => Term::BINDER,
            };
            terms.push(term);
        }
        terms[..].into()
    }
}
