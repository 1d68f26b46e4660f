//! Neighbours: a term that is changed in one place.

use engine::{Operands, Term, View};
use ott::{ProductionId, SortId};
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
}

impl Generator<'_, '_> {
    /// The term with one change, anywhere in it.
    pub(crate) fn edited(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        (0..3).find_map(|_| self.edit_somewhere(term, sort, scope).filter(|&edited| edited != term))
    }

    /// The term with one of these names, or its variable, in the place of some leaf.
    pub(crate) fn misnamed(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let name = *scope.get(self.choices.below(scope.len().max(1) as u32) as usize)?;
        let (own, leaf) = (self.solver.store.sort(name) == Some(sort), self.solver.store.size(term) <= 1);
        if let Some(named) = own.then_some(name).or_else(|| leaf.then(|| self.as_variable(name, sort))?) {
            return Some(named).filter(|&named| named != term);
        }
        let View::Node(production, operands) = self.solver.store.view(term) else { return None };
        let operands = Operands::from_slice(operands);
        let weight =
            |operand: Term| u32::from(operand != Term::BINDER) * self.solver.store.size(operand).max(1);
        let mut places: SmallVec<[(u32, usize); 8]> =
            operands.iter().map(|&it| weight(it)).zip(0..).collect();
        let place = self.draw(&mut places)?;
        let sort = self.program.definition()[production].operands[place];
        self.with_operands(production, &operands, scope, &mut |g, at, operand, scope| match at == place {
            true => g.misnamed(operand, sort, scope),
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
        self.edit_here(term, production, operands.into(), sort, scope)
    }

    fn edit_somewhere(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let View::Node(production, operands) = self.solver.store.view(term) else {
            return self.random(sort, scope, 0);
        };
        let operands = Operands::from_slice(operands);
        let weight =
            |operand: Term| if operand == Term::BINDER { 0 } else { self.solver.store.size(operand).max(1) };
        let mut places: SmallVec<[(u32, Option<usize>); 8]> = SmallVec::from_elem((1, None), 1);
        places.extend(operands.iter().enumerate().map(|(at, &operand)| (weight(operand), Some(at))));
        let Some(place) = self.draw(&mut places)? else {
            return self.edit_here(term, production, operands, sort, scope);
        };
        let sort = self.program.definition()[production].operands[place];
        self.with_operands(production, &operands, scope, &mut |g, at, operand, scope| match at == place {
            true => g.edit_somewhere(operand, sort, scope),
            false => Some(operand),
        })
    }

    fn edit_here(
        &mut self,
        term: Term,
        production: ProductionId,
        mut operands: Operands,
        sort: SortId,
        scope: &Scope,
    ) -> Option<Term> {
        let is_large = u32::from(self.solver.store.size(term) > 1);
        match self.choices.weighted([
            (4, Edit::Replace),
            (3 * is_large, Edit::Unwrap),
            (3, Edit::Wrap),
            (3 * is_large, Edit::Swap),
        ]) {
            Edit::Replace => self.small(sort, scope),
            Edit::Unwrap => {
                let operand = self.choices.pick(&operands);
                self.part_of(operand, sort)
            }
            Edit::Wrap => self.wrapped(term, sort, scope),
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
