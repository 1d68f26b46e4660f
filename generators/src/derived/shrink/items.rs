//! Dropping an item from several lists at once, as a record and its type must lose a field together.

use engine::{Operands, Term, View};

use crate::derived::generator::Generator;

/// Which items go.
#[derive(Clone, Copy, PartialEq)]
enum Dropped {
    /// Of each list of this length, those from one position up to another.
    Span { length: usize, from: usize, to: usize },
    /// Of any list, those that have this label.
    Labelled(Term),
}

impl Generator<'_, '_> {
    fn droppable(&self, term: Term, found: &mut Vec<Dropped>) {
        if self.list_in(term).is_none() {
            return self.solver.store.operands(term).iter().for_each(|&part| self.droppable(part, found));
        }
        let (items, labels) = (self.items(term), self.labels_in(&[term]));
        let length = items.len();
        let halves = [(0, length / 2), (length / 2, length)].into_iter().filter(|_| length > 3);
        let spans = halves.chain((0..length).map(|at| (at, at + 1))).map(|(from, to)| Dropped::Span {
            length,
            from,
            to,
        });
        for dropped in spans.chain(labels.into_iter().map(Dropped::Labelled)) {
            found.extend((!found.contains(&dropped)).then_some(dropped));
        }
        items.iter().flatten().for_each(|&part| self.droppable(part, found));
    }

    fn without(&mut self, term: Term, dropped: Dropped) -> Term {
        let all = |parts: &[Term], g: &mut Self| {
            parts.iter().map(|&part| g.without(part, dropped)).collect::<Operands>()
        };
        if let Some(list) = self.list_in(term) {
            let items = self.items(term);
            let stays = |(at, item): &(usize, &Operands)| match dropped {
                Dropped::Span { length, from, to } => length != items.len() || !(from..to).contains(at),
                Dropped::Labelled(label) => !item.contains(&label),
            };
            let kept: Vec<Operands> =
                items.iter().enumerate().filter(stays).map(|it| all(it.1, self)).collect();
            return self.list_of_items(list, &kept);
        }
        let View::Node(production, operands) = self.solver.store.view(term) else { return term };
        let operands = all(&Operands::from_slice(operands), self);
        self.solver.store.make(production, &operands)
    }

    pub(super) fn with_fewer_items(&mut self, terms: &[Term]) -> Vec<Operands> {
        let mut found = Vec::new();
        terms.iter().for_each(|&term| self.droppable(term, &mut found));
        found
            .into_iter()
            .map(|dropped| terms.iter().map(|&term| self.without(term, dropped)).collect())
            .collect()
    }
}
