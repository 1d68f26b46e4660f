//! Neighbours: a term that is changed in one place.

use engine::{Operands, Term, View};
use ott::SortId;
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Form;

#[derive(Clone, Copy)]
enum Edit {
    Replace,
    /// A part takes the place of the whole.
    Unwrap,
    /// The whole becomes a part of something new.
    Wrap,
    Swap,
    /// Its list loses an item or gains one, or has them in another order.
    Items,
}

impl Generator<'_, '_> {
    /// The term with one change, anywhere in it.
    pub(crate) fn edited(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let mut edit = |g: &mut Self, part: Term, sort: SortId, scope: &Scope| match g.solver.store.view(part)
        {
            View::Node(..) => g.rearranged(part, sort, scope),
            _ => g.random(sort, scope, 0),
        };
        (0..3).find_map(|_| {
            let edited = self.somewhere(term, sort, scope, 1, &mut edit)?;
            self.rebound(edited, scope).filter(|&edited| edited != term)
        })
    }

    /// The term with one of these names, or its variable, in the place of some leaf.
    pub(crate) fn misnamed(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        self.somewhere(term, sort, scope, 0, &mut |g, leaf, sort, scope| {
            let name = *scope.get(g.choices.below(scope.len().max(1) as u32) as usize)?;
            let is_own = g.solver.store.sort(name) == Some(sort);
            is_own.then_some(name).or_else(|| g.as_variable(name, sort)).filter(|&named| named != leaf)
        })
    }

    /// The term with any other leaf in the place of one, so that it keeps its shape.
    pub(crate) fn with_another_leaf(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        self.somewhere(term, sort, scope, 0, &mut |g, leaf, sort, scope| {
            g.any_leaf(sort, scope).filter(|&other| other != leaf)
        })
    }

    /// The term with what `change` makes of one part. At each node, the operands weigh their sizes and the node `own`.
    /// If that is 0, the part is a leaf, which a variable is too.
    pub(crate) fn somewhere(
        &mut self,
        term: Term,
        sort: SortId,
        scope: &Scope,
        own: u32,
        change: &mut dyn FnMut(&mut Self, Term, SortId, &Scope) -> Option<Term>,
    ) -> Option<Term> {
        let View::Node(production, operands @ [_, ..]) = self.solver.store.view(term) else {
            return change(self, term, sort, scope);
        };
        if own == 0 && self.program.signature()[production].is_variable {
            return change(self, term, sort, scope);
        }
        let (operands, store) = (Operands::from_slice(operands), &*self.solver.store);
        let weight = |operand: Term| if operand == Term::BINDER { 0 } else { store.size(operand).max(1) };
        let places = operands.iter().enumerate().map(|(at, &operand)| (weight(operand), Some(at)));
        let Some(place) = self.choices.weighted([(own, None)].into_iter().chain(places)) else {
            return change(self, term, sort, scope);
        };
        let sort = self.program.definition()[production].operands[place];
        self.with_operands(production, &operands, scope, &mut |g, at, operand, scope| match at == place {
            true => g.somewhere(operand, sort, scope, own, change),
            false => Some(operand),
        })
    }

    /// A node of the same constructor, of which one operand or more have changed.
    pub(crate) fn alike(&mut self, term: Term, scope: &Scope) -> Option<Term> {
        let View::Node(production, operands) = self.solver.store.view(term) else { return None };
        let (operands, sorts) =
            (Operands::from_slice(operands), &self.program.definition()[production].operands);
        self.with_operands(
            production,
            &operands,
            scope,
            &mut |g, at, operand, scope| match g.choices.below(3) {
                0 => Some(operand),
                1 => g.edited(operand, sorts[at], scope).or(Some(operand)),
                _ => g.random(sorts[at], scope, 0),
            },
        )
    }

    /// The term with one change at its root.
    pub(crate) fn rearranged(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let View::Node(production, operands) = self.solver.store.view(term) else { return None };
        let mut operands = Operands::from_slice(operands);
        let is_large = u32::from(self.solver.store.size(term) > 1);
        let has_list = operands.iter().chain([&term]).any(|&part| self.list_in(part).is_some());
        match self.choices.weighted([
            (4, Edit::Replace),
            (3 * is_large, Edit::Unwrap),
            (3, Edit::Wrap),
            (3 * is_large, Edit::Swap),
            (12 * u32::from(has_list), Edit::Items),
        ]) {
            Edit::Replace => self.small(sort, scope),
            Edit::Unwrap => {
                let operand = self.choices.pick(&operands);
                self.part_of(operand, sort)
            }
            Edit::Wrap => self.wrapped(term, sort, scope),
            Edit::Items => self.with_other_items(term, sort, scope),
            Edit::Swap => {
                let (sorts, constructor) =
                    (&self.program.definition()[production].operands, &self.program.signature()[production]);
                let alike = |a: usize, b: usize| {
                    sorts[a] == sorts[b] && constructor.scopes[a] == constructor.scopes[b]
                };
                let swappable = |&at: &usize| {
                    alike(at - 1, at) && !constructor.is_binder(at - 1) && !constructor.is_binder(at)
                };
                let second = (1..operands.len()).rev().find(swappable)?;
                operands.swap(second - 1, second);
                Some(self.solver.store.make(production, &operands))
            }
        }
    }

    fn wrapped(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let mut places: SmallVec<[(u32, (&Form, usize)); 16]> = SmallVec::new();
        for form in self.study.grammar[sort].iter().filter(|form| form.entry.is_none()) {
            let own = (0..form.operands.len()).filter(|&at| form.operands[at] == sort);
            places.extend(own.map(|at| (self.mix(form.production.index()), (form, at))));
        }
        let (form, place) = self.draw(&mut places)?;
        let holes = Operands::from_elem(Term::HOLE, form.operands.len());
        self.with_operands(form.production, &holes, scope, &mut |g, at, _, scope| match at == place {
            true => Some(term),
            false if form.operands[at] == sort && g.choices.one_in(2) => g.part_of(term, sort),
            false => g.filled(Term::HOLE, form.operands[at], scope),
        })
    }
}
