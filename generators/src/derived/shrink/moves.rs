//! The shrinker's moves. They know only the grammar, the step line, and the premises of a theorem.

use std::ops::ControlFlow::Continue;

use engine::logic::RelationId;
use engine::{Case, Engine, Operands, Term, View};
use judging::HasJudge;
use ott::{ProductionId, SortId};
use rustc_hash::FxHashSet;

use crate::Seeded;
use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Study;
use crate::shrink::{Flow, Visit};

/// Up to this size, the moves that offer many candidates are tried too.
pub(crate) const SMALL: u32 = 48;

/// A constructor and the position of one of its operands.
type Place = (ProductionId, usize);

/// The moves, the boldest first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Move {
    /// A subterm takes the place of the whole.
    Extract,
    /// Every list of one length loses the same item, or every list those of one label.
    DropItems,
    /// A subterm gives way to one of its parts.
    Hoist,
    Step,
    /// Every copy of a subterm changes alike, as a type that annotations repeat must.
    Everywhere,
    /// Every node of one or two constructors gives way to an operand, as records and their types must together.
    Erase,
    /// A subterm gives way to a constant, a variable or a smaller literal.
    Simplify,
    /// A subterm gives way to another one of the case.
    Borrow,
    /// A subterm gives way to any constructor over its parts.
    Rebuild,
    /// Two subterms each give way to an operand, as a merge and its intersection type must together.
    HoistTwo,
}

const MOVES: [Move; 10] = [
    Move::Extract,
    Move::DropItems,
    Move::Hoist,
    Move::Step,
    Move::Everywhere,
    Move::Simplify,
    Move::Erase,
    Move::Borrow,
    Move::Rebuild,
    Move::HoistTwo,
];

impl Study {
    pub fn moves(&self, engine: &Engine, case: &Case, visit: Visit<Case>) -> Flow {
        let logic = self.program.logic();
        let premises = match case.theorem() {
            Some(index) => logic.theorems[index].as_ref().map(|theorem| theorem.premises),
            None => logic.roles.typing.filter(|_| case.has_written_type()),
        };
        let sorts: Vec<SortId> = match premises {
            Some(premises) => logic.relations[premises].operands.clone(),
            None => logic.roles.typed.iter().take(logic.roles.inputs).map(|it| it.sort).collect(),
        };
        if case.has_written_type() {
            visit(engine.untyped(&engine.terms_of(case)))?;
        }
        for kind in MOVES {
            // Each visit may begin a case of its own, so the candidates of a move are all made first.
            engine.begin();
            let terms = engine.terms_of(case);
            let candidates = self.generator(engine, &mut Seeded::new(0), u32::MAX, |g| {
                g.solver.is_hasty = false;
                let mut seen = FxHashSet::from_iter([terms.clone()]);
                let (candidates, scope) = (g.candidates(kind, &terms, &sorts), g.names_in(&terms));
                let rebound =
                    |terms: Operands| terms.into_iter().map(|term| g.rebound(term, &scope)).collect();
                let mut candidates: Vec<Operands> = candidates.into_iter().filter_map(rebound).collect();
                candidates.retain(|candidate| seen.insert(candidate.clone()));
                // Pairs are too many to repair or to offer blindly.
                if let Some(relation) = premises.or(logic.roles.typing)
                    && kind == Move::HoistTwo
                {
                    let holes = g.holes(relation);
                    candidates.retain(|terms| {
                        g.compute(relation, &[terms, &holes[terms.len()..]].concat()).flatten().is_some()
                    });
                }
                if let Some(premises) = premises {
                    candidates =
                        candidates.iter().flat_map(|values| g.repaired(premises, &terms, values)).collect();
                }
                candidates.sort_by_key(|candidate| g.size_of(candidate));
                candidates
            });
            let as_case = |terms: Operands| match case.theorem() {
                Some(theorem) => engine.instance(theorem, &terms),
                None => engine.case(&terms),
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
        let (mut seen, mut repeated) = (FxHashSet::default(), Vec::new());
        self.pool.retain(|&term| {
            let is_new = seen.insert(term);
            repeated.extend((!is_new && !repeated.contains(&term)).then_some(term));
            is_new
        });
        let mut candidates = Vec::new();
        match kind {
            Move::Borrow | Move::Rebuild if self.size_of(terms) > SMALL => {}
            Move::HoistTwo if self.size_of(terms) > 2 * SMALL => {}
            Move::HoistTwo => {
                for once in self.at_each_place(kind, terms, sorts, &scope) {
                    candidates.extend(self.at_each_place(kind, &once, sorts, &scope));
                }
            }
            Move::DropItems => return self.with_fewer_items(terms),
            Move::Erase => return self.erasures(terms, &scope),
            Move::Everywhere => {
                for part in repeated {
                    let Some(sort) = self.solver.store.sort(part) else { continue };
                    for kind in [Move::Hoist, Move::Simplify] {
                        let others = match self.solver.store.size(part) {
                            0..=SMALL => self.anywhere(kind, part, sort, &Scope::new()),
                            _ => self.in_place(kind, part, sort, &Scope::new()),
                        };
                        for other in others {
                            candidates
                                .push(terms.iter().map(|&term| self.replaced(term, part, other)).collect());
                        }
                    }
                }
            }
            _ => return self.at_each_place(kind, terms, sorts, &scope),
        }
        candidates
    }

    fn erasures(&mut self, terms: &[Term], scope: &Scope) -> Vec<Operands> {
        let (mut places, mut pending) = (Vec::new(), terms.to_vec());
        while let Some(term) = pending.pop() {
            let View::Node(production, operands) = self.solver.store.view(term) else { continue };
            let is_alike = |&at: &usize| self.solver.store.sort(operands[at]) == self.solver.store.sort(term);
            places.extend((0..operands.len()).filter(is_alike).map(|at| (production, at)));
            pending.extend(operands);
        }
        places.sort();
        places.dedup();
        let mut candidates = Vec::new();
        for (index, &one) in places.iter().enumerate() {
            for &other in &places[index..] {
                let sort = |place: Place| self.program.signature()[place.0].sort;
                if one == other || sort(one) != sort(other) {
                    // The outer nodes may be the very ones that fail.
                    for spared in [0, 2, 4] {
                        let erased = terms.iter().map(|&term| self.erased(term, [one, other], spared, scope));
                        candidates.extend(erased.collect::<Option<Operands>>());
                    }
                }
            }
        }
        candidates
    }

    /// A node stays if the operand uses a name that it binds, or if it is in the outer levels that are `spared`.
    fn erased(&mut self, term: Term, places: [Place; 2], spared: u32, scope: &Scope) -> Option<Term> {
        let View::Node(production, operands) = self.solver.store.view(term) else { return Some(term) };
        let operands = Operands::from_slice(operands);
        let node = self.with_operands(production, &operands, scope, &mut |g, _, operand, scope| {
            g.erased(operand, places, spared.saturating_sub(1), scope)
        })?;
        let operand = places
            .iter()
            .find(|place| place.0 == production && spared == 0)
            .map(|place| self.solver.store.operands(node)[place.1]);
        Some(operand.filter(|&operand| self.solver.store.loose(operand) == 0).unwrap_or(node))
    }

    fn at_each_place(
        &mut self,
        kind: Move,
        terms: &[Term],
        sorts: &[SortId],
        scope: &Scope,
    ) -> Vec<Operands> {
        let (level, mut candidates) = (self.level, Vec::new());
        for (at, (&term, &sort)) in terms.iter().zip(sorts).enumerate() {
            let others = match kind {
                Move::Extract => self.parts(term, sort, u32::MAX),
                _ => self.anywhere(kind, term, sort, scope),
            };
            candidates.extend(
                others.into_iter().map(|other| [&terms[..at], &[other], &terms[at + 1..]].concat().into()),
            );
        }
        self.level = level;
        candidates
    }

    /// The values if they meet the premises. If not, the ways to meet them by choosing again those that did
    /// not change: first only what the premises compute, and then all.
    fn repaired(&mut self, premises: RelationId, before: &[Term], values: &[Term]) -> Vec<Operands> {
        if self.meets(premises, values) {
            return vec![values.into()];
        }
        let computed = &self.study.survey[premises].computed;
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
