//! The shrinker's moves. They know only the grammar, the step line, and the premises of a theorem.

use std::ops::ControlFlow::Continue;

use calculi::HasJudge;
use engine::logic::{Goal, RelationId};
use engine::{Case, Engine, Operands, Term, View};
use ott::{ProductionId, SortId};
use rustc_hash::FxHashSet;

use super::forward::is_output;
use super::{Derived, Generator, Scope};
use crate::Seeded;
use crate::shrink::{Flow, Visit};

/// Up to this size, the moves that offer many candidates are tried too.
const SMALL: u32 = 48;

/// The moves, the boldest first.
#[derive(Clone, Copy, PartialEq)]
enum Move {
    /// A subterm takes the place of the whole.
    Extract,
    /// A subterm gives way to one of its parts.
    Hoist,
    Step,
    /// Every copy of a subterm changes alike, as a type that annotations repeat must.
    Everywhere,
    /// A subterm gives way to a constant, a variable or a smaller literal.
    Simplify,
    /// A subterm gives way to another one of the case.
    Borrow,
    /// A subterm gives way to any constructor over its parts.
    Rebuild,
}

const MOVES: [Move; 7] =
    [Move::Extract, Move::Hoist, Move::Step, Move::Everywhere, Move::Simplify, Move::Borrow, Move::Rebuild];

impl Derived {
    /// Offers the neighbours of a case. Those of an instance meet the premises of its theorem.
    pub fn moves(&self, engine: &Engine, case: &Case, visit: Visit<Case>) -> Flow {
        let theorem = case.theorem().and_then(|index| self.program.logic().theorems[index].as_ref());
        let sorts: Vec<SortId> = match theorem {
            Some(theorem) => theorem.variables.iter().map(|variable| variable.sort).collect(),
            None => self.program.term_sort().into_iter().collect(),
        };
        for kind in MOVES {
            // Each visit may begin a case of its own, so the candidates of a move are all made first.
            engine.begin();
            let terms = engine.terms_of(case);
            let candidates = self.generator(engine, &mut Seeded::new(0), u32::MAX, |g| {
                let mut seen = FxHashSet::from_iter([terms.clone()]);
                let mut candidates = g.candidates(kind, &terms, &sorts);
                candidates.retain(|candidate| seen.insert(candidate.clone()));
                if let Some(theorem) = theorem {
                    candidates = candidates
                        .iter()
                        .flat_map(|values| g.repaired(theorem.premises, &terms, values))
                        .collect();
                }
                candidates.sort_by_key(|candidate| g.size_of(candidate));
                candidates
            });
            let as_case = |terms: Operands| match case.theorem() {
                Some(theorem) => engine.instance(theorem, &terms),
                None => engine.term(terms[0]),
            };
            candidates
                .into_iter()
                .map(as_case)
                .collect::<Vec<Case>>()
                .into_iter()
                .try_for_each(&mut *visit)?;
        }
        Continue(())
    }
}

impl Generator<'_, '_> {
    fn candidates(&mut self, kind: Move, terms: &[Term], sorts: &[SortId]) -> Vec<Operands> {
        let scope = self.names_in(terms);
        self.level = scope.iter().map(|&name| self.solver.store.levels(name)).max().unwrap_or(0);
        self.pool.clear();
        terms.iter().for_each(|&term| self.pool.extend(self.subterms(term, u32::MAX)));
        let mut seen = FxHashSet::default();
        self.pool.retain(|&term| seen.insert(term));
        let mut candidates = Vec::new();
        match kind {
            Move::Borrow | Move::Rebuild if self.size_of(terms) > SMALL => {}
            Move::Everywhere => {
                for part in self.pool.clone() {
                    let Some(sort) = self.solver.store.sort(part) else { continue };
                    for other in [Move::Hoist, Move::Simplify]
                        .map(|kind| self.in_place(kind, part, sort, &Scope::new()))
                        .concat()
                    {
                        candidates.push(terms.iter().map(|&term| self.replaced(term, part, other)).collect());
                    }
                }
            }
            _ => {
                for (at, (&term, &sort)) in terms.iter().zip(sorts).enumerate() {
                    let others = match kind {
                        Move::Extract => self.parts(term, sort, u32::MAX),
                        _ => self.anywhere(kind, term, sort, &scope),
                    };
                    candidates.extend(
                        others
                            .into_iter()
                            .map(|other| [&terms[..at], &[other], &terms[at + 1..]].concat().into()),
                    );
                }
            }
        }
        candidates
    }

    /// A term and its subterms down to a depth, but for those that use a name bound around them.
    fn subterms(&self, term: Term, depth: u32) -> Vec<Term> {
        let (store, mut found, mut pending) = (&*self.solver.store, Vec::new(), vec![(term, depth)]);
        while let Some((term, depth)) = pending.pop() {
            found.extend((store.loose(term) == 0 && term != Term::BINDER).then_some(term));
            pending.extend(
                store.operands(term).iter().rev().filter(|_| depth > 0).map(|&operand| (operand, depth - 1)),
            );
        }
        found
    }

    fn parts(&self, term: Term, sort: SortId, depth: u32) -> Vec<Term> {
        let sort = Some(self.program.definition().carrier(sort));
        self.subterms(term, depth)
            .into_iter()
            .filter(|&part| part != term && self.solver.store.sort(part) == sort)
            .collect()
    }

    /// What a move makes of a term at each of its places.
    fn anywhere(&mut self, kind: Move, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let mut found = self.in_place(kind, term, sort, scope);
        let View::Node(production, operands) = self.solver.store.view(term) else { return found };
        let (operands, program) = (Operands::from_slice(operands), self.program);
        let sorts = &program.definition()[production].operands;
        for at in (0..operands.len()).filter(|&at| operands[at] != Term::BINDER) {
            let mut inner = scope.clone();
            program.signature()[production].scopes[at]
                .iter()
                .for_each(|&name| inner.push(self.fresh(sorts[name], &[])));
            let names = &inner[scope.len()..];
            let opened = self.solver.store.open(operands[at], names);
            for other in self.anywhere(kind, opened, sorts[at], &inner) {
                let mut changed = operands.clone();
                changed[at] = self.solver.store.close(other, names);
                found.push(self.solver.store.make(production, &changed));
            }
        }
        found
    }

    /// What a move can put in the place of a term.
    fn in_place(&mut self, kind: Move, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let (size, store) = (self.solver.store.size(term), &*self.solver.store);
        match kind {
            Move::Hoist => self.parts(term, sort, if size > SMALL { 2 } else { 6 }),
            Move::Simplify => self.leaves(sort, scope, 2),
            Move::Borrow => {
                let suits =
                    |other: &Term| store.sort(*other) == store.sort(term) && store.size(*other) <= size;
                self.pool.iter().copied().filter(suits).collect()
            }
            Move::Rebuild => self.rebuilt(term, sort, scope),
            Move::Step if Some(sort) == self.program.term_sort() => {
                let step = |g: &mut Self, from| {
                    Some(g.compute(g.program.logic().roles.step?, &[from, Term::HOLE])??[1])
                };
                std::iter::successors(step(self, term), |&from| step(self, from)).take(6).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The smallest terms of a sort.
    fn leaves(&mut self, sort: SortId, scope: &Scope, depth: u32) -> Vec<Term> {
        if self.program.signature().is_name(sort) {
            return scope
                .iter()
                .copied()
                .filter(|&name| self.solver.store.sort(name) == Some(sort))
                .collect();
        }
        if !self.program.logic().is_tree[sort.index()] {
            return (0..2)
                .map(|index| self.solver.store.nth_atom(self.program.definition(), sort, index))
                .collect();
        }
        let mut leaves = Vec::new();
        for form in self.derived.grammar[sort].iter().filter(|form| form.recursive == 0) {
            match form.operands[..] {
                [] => leaves.push(Term::constant(form.production)),
                [inner] if depth > 0 => {
                    for leaf in self.leaves(inner, scope, depth - 1) {
                        leaves.push(self.solver.store.make(form.production, &[leaf]));
                    }
                }
                _ => {}
            }
        }
        leaves
    }

    /// The nodes, no larger than a term, whose operands are among its parts or are the first leaf of their sort.
    fn rebuilt(&mut self, term: Term, sort: SortId, scope: &Scope) -> Vec<Term> {
        let (size, mut found) = (self.solver.store.size(term), Vec::new());
        for form in self.derived.grammar[sort].iter().filter(|form| form.recursive > 0 && size > 2) {
            let mut rows = vec![Operands::new()];
            for (at, &sort) in form.operands.iter().enumerate() {
                let mut options = vec![Term::BINDER];
                if !self.program.signature()[form.production].is_binder(at) {
                    options = self.parts(term, sort, 4);
                    options.extend(self.leaves(sort, scope, 2).first());
                    options.sort_by_key(|&option| std::cmp::Reverse(self.solver.store.size(option)));
                    let mut seen = FxHashSet::default();
                    options.retain(|&option| seen.insert(option));
                }
                let longer = rows
                    .iter()
                    .flat_map(|row| options.iter().map(|&option| [&row[..], &[option]].concat().into()));
                rows = longer.filter(|row: &Operands| self.size_of(row) < size).take(MOST_REBUILT).collect();
            }
            found.extend(rows.iter().map(|row| self.solver.store.make(form.production, row)));
        }
        found
    }

    fn replaced(&mut self, term: Term, part: Term, other: Term) -> Term {
        let store = &*self.solver.store;
        if term == part || store.operands(term).is_empty() {
            return if term == part { other } else { term };
        }
        let (production, mut operands) =
            (ProductionId(store.head(term)), Operands::from_slice(store.operands(term)));
        operands.iter_mut().for_each(|operand| *operand = self.replaced(*operand, part, other));
        self.solver.store.make(production, &operands)
    }

    /// The values if they meet the premises. If not, the ways to meet them by choosing again those that did
    /// not change: first only what the premises compute, and then all.
    fn repaired(&mut self, premises: RelationId, before: &[Term], values: &[Term]) -> Vec<Operands> {
        if self.meets(premises, values) {
            return vec![values.into()];
        }
        let clause = &self.program.logic().relations[premises].clauses[0];
        let is_computed = |at: usize| {
            clause.conditions.iter().any(|condition| match &condition.goal {
                Goal::Call(relation, operands) => (0..operands.len())
                    .any(|own| operands[own] == clause.head[at] && is_output(self.program, *relation, own)),
                _ => false,
            })
        };
        let computed: Vec<bool> = (0..values.len()).map(is_computed).collect();
        let first_changed = (0..values.len()).find(|&at| values[at] != before[at]).unwrap_or(0);
        let mut repaired = Vec::new();
        for later_too in [false, false, true] {
            let forgets =
                |at: usize| values[at] == before[at] && (computed[at] || later_too && at > first_changed);
            let goal: Operands =
                (0..values.len()).map(|at| if forgets(at) { Term::HOLE } else { values[at] }).collect();
            let found = self
                .derive_all(premises, &goal, 0)
                .filter(|found| !repaired.contains(found) && self.meets(premises, found));
            repaired.extend(found);
        }
        repaired
    }
}

const MOST_REBUILT: usize = 24;
