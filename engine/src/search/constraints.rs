//! The constraints that leave no choice: equality, negation and the primitives.
//!
//! Each is taken apart as far as its terms are known, and waits at the unknowns.

use super::Searcher;
use super::state::{Constraint, Predicate, State};
use crate::logic::{Primitive, RelationId};
use crate::{Operands, Store, Term, Unifier};

enum Progress {
    Fails,
    Waits,
    /// It holds if these do.
    Becomes(Vec<Constraint>),
    /// It holds if these two rows are equal.
    Equates(Operands, Operands),
}

impl Progress {
    fn holds_if(holds: bool) -> Progress {
        if holds { Progress::Becomes(Vec::new()) } else { Progress::Fails }
    }
}

impl Searcher<'_, '_> {
    /// Works off all that can be. `None` if a constraint fails.
    pub(super) fn simplify(&mut self, mut state: State) -> Option<State> {
        let mut at = 0;
        while let Some(constraint) = state.constraints.get(at) {
            if constraint.callee().is_some() {
                at += 1;
                continue;
            }
            let constraint = constraint.clone();
            let holds = match self.progress(&constraint, &mut state) {
                Progress::Waits => {
                    at += 1;
                    true
                }
                Progress::Fails => false,
                Progress::Equates(some, others) => {
                    state.constraints.remove(std::mem::take(&mut at));
                    self.unify(&mut state, &some, &others).is_some()
                }
                Progress::Becomes(parts) => {
                    // A term that must hold a substituted copy of itself would be taken apart for ever.
                    if parts.len() > 1 {
                        self.fuel = self.fuel.saturating_sub(state.constraints.len() as u32 / 8);
                        self.spend().continue_value()?;
                    }
                    let parts =
                        parts.into_iter().map(|part| Constraint { premise: constraint.premise, ..part });
                    state.constraints.splice(at..=at, parts);
                    true
                }
            };
            if !holds {
                self.note_dead_end(&state, constraint.premise, None);
                return None;
            }
        }
        Some(state)
    }

    /// Whether a primitive can be computed from the operands that are ground.
    pub(super) fn can_compute(&self, primitive: Primitive, terms: &[Term]) -> bool {
        primitive.is_ready(|at| !self.solver.store.has_hole(terms[at]))
    }

    fn progress(&mut self, constraint: &Constraint, state: &mut State) -> Progress {
        let terms = &constraint.operands[..];
        let is_ground = terms.iter().all(|&term| !self.solver.store.has_hole(term));
        self.unifier.next = state.unknowns;
        let progress = match constraint.predicate {
            Predicate::Holds(_) => Progress::Waits,
            Predicate::Fails(relation) => return self.negation(relation, terms, is_ground, state.guesses),
            Predicate::Equal => Progress::Equates(terms[..1].into(), terms[1..].into()),
            Predicate::Unequal if terms[0] == terms[1] => Progress::Fails,
            Predicate::Unequal if self.unifier.can_unify(self.solver.store, &terms[..1], &terms[1..]) => {
                return Progress::Waits;
            }
            Predicate::Unequal => return Progress::holds_if(true),
            Predicate::Primitive(primitive) if self.can_compute(primitive, terms) => {
                match &primitive.solve(self.solver.store, terms)[..] {
                    [] => Progress::Fails,
                    [only] => Progress::Equates(terms.into(), only.clone()),
                    // It is then made like a call.
                    _ => Progress::Waits,
                }
            }
            Predicate::NotPrimitive(primitive) if is_ground => {
                Progress::holds_if(primitive.solve(self.solver.store, terms).is_empty())
            }
            // Any primitive may wait. These two are common enough to be worth taking apart.
            Predicate::Primitive(Primitive::Substitute) => {
                substitution(&mut self.unifier, self.solver.store, terms)
            }
            Predicate::NotPrimitive(Primitive::Free(_)) => {
                not_free(&mut self.unifier, self.solver.store, constraint)
            }
            Predicate::Primitive(_) | Predicate::NotPrimitive(_) => Progress::Waits,
        };
        state.unknowns = self.unifier.next;
        progress
    }

    /// `not` holds only if a whole search finds nothing, whatever its unknowns are.
    fn negation(&mut self, relation: RelationId, terms: &[Term], is_ground: bool, guesses: u32) -> Progress {
        if !is_ground && !self.is_ready(relation, terms) {
            return Progress::Waits;
        }
        let outer = std::mem::take(&mut self.is_cut);
        let mut answers = self.answers(relation, terms, guesses);
        let mut is_cut = std::mem::replace(&mut self.is_cut, outer);
        // Compiled rules may have computed what was given.
        if is_ground && self.decider(relation, terms).is_some() {
            is_cut |= self.solver.has_given_up();
            answers.retain(|answer| {
                let fitted = self.with_answer(&State::default(), terms, answer);
                fitted.and_then(|state| self.simplify(state)).is_some()
            });
        }
        match (answers.is_empty(), is_ground) {
            (true, _) if !is_cut && self.fuel > 0 => Progress::holds_if(true),
            (_, false) => Progress::Waits,
            (is_empty, true) => {
                self.is_cut |= is_empty;
                Progress::Fails
            }
        }
    }
}

/// Whether a name is free in a term, whatever its unknowns are.
fn is_rigidly_free(store: &Store, name: Term, term: Term) -> bool {
    term == name
        || !term.is_unknown() && store.operands(term).iter().any(|&part| is_rigidly_free(store, name, part))
}

fn not_free(unifier: &mut Unifier, store: &mut Store, constraint: &Constraint) -> Progress {
    let (name, term) = (constraint.operands[0], constraint.operands[1]);
    if store.has_hole(name) {
        return Progress::Waits;
    }
    if is_rigidly_free(store, name, term) {
        return Progress::Fails;
    }
    let mut unknowns = Operands::new();
    store.any_unknown(term, &mut |unknown, _| {
        unknowns
            .extend((store.may_mention(unknown, name) && !unknowns.contains(&unknown)).then_some(unknown));
        false
    });
    match unknowns[..] {
        [only] if only == term && store.is_free(name, only) => {
            let narrower = unifier.pruned(store, only, |_, argument| argument != name);
            Progress::Equates([only][..].into(), [narrower][..].into())
        }
        [only] if only == term => Progress::Waits,
        _ => Progress::Becomes(
            unknowns.iter().map(|&it| Constraint::new(constraint.predicate, &[name, it])).collect(),
        ),
    }
}

/// Substitutes in the part of a body that is known. Each unknown that may have the name gets a constraint of its own.
fn substitution(unifier: &mut Unifier, store: &mut Store, terms: &[Term]) -> Progress {
    let &[body, name, replacement, result] = terms else { unreachable!("a substitution has four operands") };
    // An unknown name decides whether its whole variable is replaced.
    let is_too_open = |occurrence, unknown: crate::terms::Unknown| {
        store.may_mention(occurrence, name) && (occurrence == body || store.signature().is_name(unknown.sort))
    };
    if store.has_hole(name) || store.any_unknown(body, &mut { is_too_open }) {
        return Progress::Waits;
    }
    let mut parts = Vec::new();
    let outline = store.replace_unknowns(body, &mut |store, part| {
        let Some(unknown) = store.unknown_of(part).filter(|_| store.may_mention(part, name)) else {
            return part;
        };
        let mut bound = store.arguments(part);
        bound.retain(|argument| store.loose(*argument) > 0);
        let changed = unifier.unknown(store, unknown.sort, store.level_above(&[part, replacement]), &bound);
        parts.push(Constraint::new(
            Predicate::Primitive(Primitive::Substitute),
            &[part, name, replacement, changed],
        ));
        changed
    });
    let whole = Constraint::new(Predicate::Equal, &[store.substitute(outline, name, replacement), result]);
    Progress::Becomes([whole].into_iter().chain(parts).collect())
}
