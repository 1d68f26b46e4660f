//! Lists: how long they get, which labels their items have, and their neighbours.

use engine::{Operands, Term};
use ott::{List, ProductionId, SortId, SortKind};

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Form;

/// Lists get no longer by chance.
const MOST_ITEMS: usize = 9;

#[derive(Clone, Copy)]
enum Edit {
    Drop,
    Add,
    Shuffle,
    /// Two items trade one operand, as fields do their labels.
    Trade,
}

impl<'a> Generator<'a, '_> {
    /// Whether a list of so many items gets another. Lists inside lists, and those without a budget, are shorter.
    pub(crate) fn wants_an_item(&mut self, items: usize, is_small: bool) -> bool {
        let in_sixteen = match items {
            MOST_ITEMS.. => 0,
            0 => 14 - 2 * u32::from(is_small),
            // A case with many labels is one with long lists.
            _ if self.atoms > 3 && !is_small => 13,
            1 => 11 - 5 * u32::from(is_small),
            _ => 6 - 3 * u32::from(is_small),
        };
        self.choices.below(16) >= 16 - in_sixteen
    }

    pub(crate) fn list_in(&self, term: Term) -> Option<List> {
        self.program.definition().list_of(self.solver.store.sort(term)?)
    }

    pub(crate) fn items(&self, list: Term) -> Vec<Operands> {
        self.solver.store.items(list).map(Operands::from_slice).collect()
    }

    pub(crate) fn list_of_items(&mut self, list: List, items: &[Operands]) -> Term {
        let with_item =
            |rest, item: &Operands| self.solver.store.make(list.cons, &[&item[..], &[rest]].concat());
        items.iter().rfold(Term::constant(list.nil), with_item)
    }

    pub(crate) fn is_label(&self, sort: SortId) -> bool {
        self.program.definition()[sort].kind == SortKind::Label
    }

    /// A label for an item, which is mostly none of these. Few are in use, so that two lists share them in any order.
    pub(crate) fn label_beside(&mut self, sort: SortId, taken: &[Term]) -> Term {
        let labels = self.atoms.max(taken.len() as u32 + 1);
        let (first, may_repeat) = (self.choices.below(labels), self.choices.one_in(16));
        let mut label = Term::HOLE;
        for index in (first..labels).chain(0..first) {
            label = self.solver.store.nth_atom(self.program.definition(), sort, index);
            if may_repeat || !taken.contains(&label) {
                break;
            }
        }
        label
    }

    /// The labels that the items of some lists are known to have.
    pub(crate) fn labels_in(&self, terms: &[Term]) -> Vec<Term> {
        let store = &*self.solver.store;
        let lists = terms.iter().filter(|&&term| self.list_in(term).is_some());
        let mut labels = Vec::new();
        for &part in lists.flat_map(|&list| store.items(list)).flatten() {
            let is_new = store.sort(part).is_some_and(|sort| self.is_label(sort)) && !labels.contains(&part);
            labels.extend(is_new.then_some(part));
        }
        labels
    }

    /// An item with labels apart from these, which it adds to.
    fn random_item(
        &mut self,
        cons: &Form,
        taken: &mut Vec<Term>,
        scope: &Scope,
        (budget, depth): (u32, u32),
    ) -> Option<Operands> {
        let mut operands = Operands::from_elem(Term::HOLE, cons.operands.len());
        for (operand, &sort) in operands.iter_mut().zip(&cons.operands) {
            if self.is_label(sort) {
                *operand = self.label_beside(sort, taken);
                taken.push(*operand);
            }
        }
        operands[cons.operands.len() - 1] =
            Term::constant(self.program.definition().list_of_cons(cons.production)?.nil);
        let alone = self.random_operands(cons, operands, scope, budget, depth)?;
        self.items(alone).pop()
    }

    fn cons_form(&self, sort: SortId) -> Option<&'a Form> {
        self.study.grammar[sort].iter().find(|form| !form.operands.is_empty())
    }

    /// A list to follow items that have these labels.
    pub(crate) fn random_list(
        &mut self,
        sort: SortId,
        mut taken: Vec<Term>,
        scope: &Scope,
        mut budget: u32,
        depth: u32,
    ) -> Option<Term> {
        let (list, cons) = (self.program.definition().list_of(sort)?, self.cons_form(sort)?);
        let (before, mut items) = (taken.len(), Vec::new());
        while items.len() < list.least
            || self.wants_an_item(before + items.len(), depth > 1 || self.prefers_simplest)
        {
            let share = self.choices.below(budget + 1);
            budget -= share;
            let Some(item) = self.random_item(cons, &mut taken, scope, (share, depth + 1)) else { break };
            items.push(item);
        }
        (items.len() >= list.least).then(|| self.list_of_items(list, &items))
    }

    /// Gives a list that has unknowns its labels and its end. The unifier keeps those values.
    pub(crate) fn outline_list(&mut self, term: Term, scope: &Scope) -> Option<Term> {
        let Some(list) = self.list_in(term) else { return Some(term) };
        let (sorts, mut taken, mut rest) =
            (&self.program.definition()[list.cons].operands, self.labels_in(&[term]), term);
        for item in self.items(term) {
            for (&part, &sort) in item.iter().zip(sorts) {
                if self.is_label(sort) && self.unifier.resolve(self.solver.store, part).is_unknown() {
                    taken.push(self.label_beside(sort, &taken));
                    self.unifier.unify(self.solver.store, part, taken[taken.len() - 1]);
                }
            }
            rest = *self.solver.store.operands(rest).last()?;
        }
        if rest.is_unknown() && rest != Term::HOLE {
            let mut scope = Scope::from_slice(scope);
            scope.retain(|name| self.solver.store.may_mention(rest, *name));
            let end = self.random_list(sorts[sorts.len() - 1], taken, &scope, 0, 1)?;
            self.unifier.unify(self.solver.store, rest, end).then_some(())?;
        }
        Some(self.unifier.resolve(self.solver.store, term))
    }

    fn edited_list(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let (list, mut items) = (self.program.definition().list_of(sort)?, self.items(term));
        let (count, several) = (items.len() as u32, u32::from(items.len() > 1));
        let edits = [
            (3, Edit::Add),
            (3 * u32::from(items.len() > list.least), Edit::Drop),
            (3 * several, Edit::Shuffle),
            (several, Edit::Trade),
        ];
        match self.choices.weighted(edits) {
            Edit::Drop => _ = items.remove(self.choices.below(count) as usize),
            Edit::Add => {
                let item =
                    self.random_item(self.cons_form(sort)?, &mut self.labels_in(&[term]), scope, (0, 1))?;
                items.insert(self.choices.below(count + 1) as usize, item);
            }
            Edit::Shuffle => {
                (1..count).for_each(|at| items.swap(at as usize, self.choices.below(at) as usize))
            }
            Edit::Trade => {
                let (at, part) = (
                    self.choices.below(count - 1) as usize,
                    self.choices.below(items[0].len().max(1) as u32) as usize,
                );
                let traded = [*items[at].get(part)?, items[at + 1][part]];
                (!self.program.signature()[list.cons].binds).then_some(())?;
                [items[at + 1][part], items[at][part]] = traded;
            }
        }
        Some(self.list_of_items(list, &items))
    }

    /// A list or a node with other items, if it has a list.
    pub(crate) fn with_other_items(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        if self.list_in(term).is_some() {
            return self.edited_list(term, sort, scope);
        }
        let (production, operands) = (
            ProductionId(self.solver.store.head(term)),
            Operands::from_slice(self.solver.store.operands(term)),
        );
        let place = operands.iter().position(|&operand| self.list_in(operand).is_some())?;
        let sort = self.program.definition()[production].operands[place];
        self.with_operands(production, &operands, scope, &mut |g, at, operand, scope| match at == place {
            true => g.edited_list(operand, sort, scope),
            false => Some(operand),
        })
    }
}
