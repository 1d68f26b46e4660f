//! Terms that no rule constrains. They reuse the parts of the case, and the names that are in scope.

use engine::{Operands, Term, View};
use ott::{ProductionId, SortId};
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Form;

/// A grammar may have no small term without a variable, or none at all.
const DEEPEST: u32 = 40;

impl Generator<'_, '_> {
    /// A term of any sort. The budget is roughly its number of constructors with operands.
    pub(crate) fn random(&mut self, sort: SortId, scope: &Scope, budget: u32) -> Option<Term> {
        self.random_at(sort, scope, budget, 0)
    }

    /// A small term, as often as not one that the case has already.
    pub(crate) fn small(&mut self, sort: SortId, scope: &Scope) -> Option<Term> {
        // The bonus goes to the outermost goals, or every leaf of a derivation would take it.
        let bonus = if self.goals.len() <= 2 { self.bonus } else { self.bonus / 4 };
        let newest = scope
            .last()
            .filter(|_| !self.is_generic && self.choices.one_in(2 + bonus))
            .and_then(|&name| self.as_variable(name, sort));
        if newest.is_some() {
            return newest;
        }
        if !self.is_generic
            && self.choices.one_in(2)
            && let Some(known) =
                self.reused(sort, scope).filter(|&known| self.solver.store.size(known) <= 6 + bonus)
        {
            let is_node = self.solver.store.size(known) > 1;
            return (is_node && self.choices.one_in(4))
                .then(|| self.alike(known, scope))
                .flatten()
                .or(Some(known));
        }
        let budget = self.choices.weighted([(20, 0), (8, 1), (2, 2), (1, 3)]) + self.choices.below(bonus + 1);
        let budget = budget + if self.probing.is_on { self.choices.below(3) } else { 0 };
        let entries =
            if self.program.definition().context_of(sort).is_some() { self.choices.below(3) } else { 0 };
        let term = self.random(sort, scope, budget + entries)?;
        self.pool.push(term);
        Some(term)
    }

    /// A part of something in the pool, more often of something recent.
    pub(crate) fn reused(&mut self, sort: SortId, scope: &Scope) -> Option<Term> {
        let count = Some(self.pool.len() as u32).filter(|&count| count > 0)?;
        (0..4).find_map(|_| {
            let at = self.choices.below(count).max(self.choices.below(count));
            self.part_of(self.pool[at as usize], sort).filter(|&part| self.is_in_scope(part, scope))
        })
    }

    /// A subterm of this sort that uses no name that is bound around it. It may be the term itself.
    pub(crate) fn part_of(&mut self, mut term: Term, sort: SortId) -> Option<Term> {
        let mut found = None;
        loop {
            let store = &*self.solver.store;
            if store.sort(term) == Some(sort) && store.loose(term) == 0 {
                found = Some(term);
                if !self.choices.one_in(2) {
                    return found;
                }
            }
            match store.operands(term) {
                [] => return found,
                operands => term = self.choices.pick(operands),
            }
        }
    }

    pub(crate) fn is_in_scope(&self, term: Term, scope: &Scope) -> bool {
        let store = &*self.solver.store;
        store.levels(term) == 0
            || match store.view(term) {
                View::Node(_, operands) => operands.iter().all(|&operand| self.is_in_scope(operand, scope)),
                _ => scope.contains(&term),
            }
    }

    pub(crate) fn as_variable(&mut self, name: Term, sort: SortId) -> Option<Term> {
        let form =
            self.study.grammar[sort].iter().find(|form| form.variable == self.solver.store.sort(name))?;
        Some(self.solver.store.make(form.production, &[name]))
    }

    /// Where nothing is in scope, a name of a theorem is one of its own.
    fn own_name(&mut self, sort: SortId, unknown: Term) -> Option<Term> {
        (self.goals.len() == 1)
            .then(|| self.free_name(sort))?
            .filter(|&name| self.solver.store.may_mention(unknown, name))
    }

    /// A name in scope, more often an inner one, or else a label or a literal.
    fn atom(&mut self, sort: SortId, scope: &Scope) -> Option<Term> {
        if !self.program.signature().is_name(sort) {
            let index = self.choices.below(self.atoms);
            return Some(self.solver.store.nth_atom(self.program.definition(), sort, index));
        }
        let names: Scope =
            scope.iter().copied().filter(|&name| self.solver.store.sort(name) == Some(sort)).collect();
        let count = Some(names.len() as u32).filter(|&count| count > 0)?;
        Some(names[self.choices.below(count).max(self.choices.below(count)) as usize])
    }

    /// A term without parts of its own sort. Each form is as likely as another, whatever the odds of the case.
    pub(crate) fn any_leaf(&mut self, sort: SortId, scope: &Scope) -> Option<Term> {
        let forms = &self.study.grammar[sort];
        match forms.partition_point(|form| form.recursive == 0) as u32 {
            0 => self.random(sort, scope, 0),
            leaves => {
                let form = &forms[self.choices.below(leaves) as usize];
                self.random_form(form, scope, 0, 1)
            }
        }
    }

    fn random_at(&mut self, sort: SortId, scope: &Scope, budget: u32, depth: u32) -> Option<Term> {
        if !self.program.logic().is_tree[sort.index()] {
            return self.atom(sort, scope);
        }
        if self.program.definition().list_of(sort).is_some() {
            return self.random_list(sort, Vec::new(), scope, budget, depth);
        } else if let Some(own) = self.program.definition().scope_of(self.program.definition().carrier(sort))
        {
            return self.random_scope(sort, own, scope, budget, depth);
        }
        let mut options: SmallVec<[(u32, &Form); 16]> = SmallVec::new();
        for form in self.study.grammar[sort].iter().filter(|_| depth < DEEPEST + budget) {
            let weight = match form.variable {
                Some(names) if !scope.iter().any(|&name| self.solver.store.sort(name) == Some(names)) => {
                    continue;
                }
                Some(_) if budget == 0 && !self.is_generic => 24,
                _ if form.recursive > 0 && budget == 0 && !options.is_empty() => break,
                _ if form.recursive > 0 => 16 * budget.clamp(1, 8),
                _ if form.operands.is_empty() && !self.study.survey.is_concluded[form.production.index()] => {
                    1
                }
                // A form that includes another sort stands for several constants.
                _ => 3 + form.operands.len() as u32 * 4 + 3 * u32::from(options.is_empty()),
            };
            options.push((weight * self.mix(form.production.index()), form));
        }
        let form = self.draw(&mut options)?;
        self.random_form(form, scope, budget.saturating_sub(1), depth + 1)
    }

    fn random_form(&mut self, form: &Form, scope: &Scope, mut budget: u32, depth: u32) -> Option<Term> {
        let mut operands = Operands::from_elem(Term::HOLE, form.operands.len());
        let mut scope = Scope::from_slice(scope);
        if let Some(entry) = form.entry {
            operands[entry.rest] = self.random_at(form.operands[entry.rest], &scope, budget, depth)?;
            let declared = self.names_in(&operands);
            if let Some(key) = entry.key.filter(|&key| self.program.signature().is_name(form.operands[key])) {
                // The key may be a name that other values mention. A judgment can tell whether it must be new.
                let sort = form.operands[key];
                let known =
                    self.atom(sort, &scope).filter(|name| !declared.contains(name) || self.choices.one_in(8));
                operands[key] =
                    known.or_else(|| self.free_name(sort)).unwrap_or_else(|| self.fresh(sort, &scope));
            }
            scope.retain(|_| self.choices.one_in(8));
            scope.extend(declared);
            budget = self.choices.below(3);
        }
        self.random_operands(form, operands, &scope, budget, depth)
    }

    /// A node with a random term for each operand that is a hole.
    pub(super) fn random_operands(
        &mut self,
        form: &Form,
        operands: Operands,
        scope: &Scope,
        mut budget: u32,
        depth: u32,
    ) -> Option<Term> {
        let mut before = None;
        self.with_operands(form.production, &operands, scope, &mut |g, position, operand, scope| {
            if operand != Term::HOLE {
                return Some(operand);
            } else if g.is_collected(form.production, position) {
                return Some(g.new_name(form.operands[position], scope));
            }
            let is_last = operands[position + 1..].iter().all(|&it| it != Term::HOLE && form.entry.is_none());
            let share = if is_last { budget } else { g.choices.below(budget + 1) };
            budget -= if g.program.logic().is_tree[form.operands[position].index()] { share } else { 0 };
            // Many rules are about two operands of one shape.
            let sort = form.operands[position];
            let is_model = |&it: &Term| {
                g.solver.store.size(it) > 1
                    && g.solver.store.sort(it) == Some(sort)
                    && g.is_in_scope(it, scope)
            };
            let alike = before.filter(is_model).filter(|_| g.choices.one_in(3));
            before =
                alike.and_then(|it| g.alike(it, scope)).or_else(|| g.random_at(sort, scope, share, depth));
            before
        })
    }

    /// Rebuilds a node from what `change` makes of each operand, which it sees with its binders opened.
    pub(crate) fn with_operands(
        &mut self,
        production: ProductionId,
        operands: &[Term],
        scope: &Scope,
        change: &mut dyn FnMut(&mut Self, usize, Term, &Scope) -> Option<Term>,
    ) -> Option<Term> {
        let (constructor, sorts) =
            (&self.program.signature()[production], &self.program.definition()[production].operands);
        let mut changed = Operands::new();
        for (position, &operand) in operands.iter().enumerate() {
            changed.push(match &constructor.scopes[position][..] {
                _ if constructor.is_binder(position) => Term::BINDER,
                [] => change(self, position, operand, scope)?,
                binders => {
                    let (level, mut inner) = (self.level, Scope::from_slice(scope));
                    binders
                        .iter()
                        .for_each(|&at| inner.push(self.fresh(sorts[at], &[&inner[..], operands].concat())));
                    let opened = self.solver.store.open(operand, &inner[scope.len()..]);
                    let body = change(self, position, opened, &inner)?;
                    self.level = level;
                    self.solver.store.close(body, &inner[scope.len()..])
                }
            });
        }
        Some(self.solver.store.make(production, &changed))
    }

    /// The term with something small for each unknown. The unifier keeps those values.
    pub(crate) fn filled(&mut self, term: Term, sort: SortId, scope: &Scope) -> Option<Term> {
        let term = self.unifier.resolve(self.solver.store, term);
        if term.is_unknown() {
            let mut scope = Scope::from_slice(scope);
            scope.retain(|name| self.solver.store.may_mention(term, *name));
            let value = match self.program.logic().is_tree[sort.index()] {
                true => self.small(sort, &scope)?,
                false => self.atom(sort, &scope).or_else(|| self.own_name(sort, term))?,
            };
            return self.unifier.unify(self.solver.store, term, value).then_some(value);
        }
        if self.is_ground(term) {
            return Some(term);
        }
        let term = self.outline_list(term, scope)?;
        let View::Node(production, operands) = self.solver.store.view(term) else { return Some(term) };
        let (operands, sorts) =
            (Operands::from_slice(operands), &self.program.definition()[production].operands);
        self.with_operands(production, &operands, scope, &mut |g, at, operand, scope| {
            g.filled(operand, sorts[at], scope)
        })
    }
}
