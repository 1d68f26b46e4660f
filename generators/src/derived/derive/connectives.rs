//! The constructors of terms that the typing rules show to be literals, casts and merges.

use engine::logic::{Pattern, RelationId};
use engine::{Operands, Store, Term};
use ott::{ProductionId, SortId};

use crate::derived::generator::{Generator, Scope};

/// A constructor that gives its one term the type that it names, as `e : A` does.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cast {
    pub production: ProductionId,
    /// The positions of those two operands.
    pub term: usize,
    pub ty: usize,
}

/// What the constructors of terms are for, as far as comparing values needs it.
#[derive(Default)]
pub struct Connectives {
    /// Each constructor without subterms whose rule gives it one fixed type, with that type.
    pub(super) literals: Vec<(ProductionId, Pattern)>,
    pub(super) casts: Vec<Cast>,
    /// Each constructor of two terms whose types may change places, with the constructor of its type.
    pub(super) merges: Vec<[ProductionId; 2]>,
    /// The constants whose type adds nothing to an intersection.
    units: Vec<ProductionId>,
}

impl Connectives {
    /// Whether any constructor is a merge.
    pub fn has_merges(&self) -> bool {
        !self.merges.is_empty()
    }

    /// Whether the order of a constructor's two operands says nothing.
    pub fn is_merge(&self, production: ProductionId) -> bool {
        self.merges.iter().any(|merge| merge[0] == production)
    }

    /// Whether a constant says nothing as a part of a merge.
    pub fn is_unit(&self, production: ProductionId) -> bool {
        self.units.contains(&production)
    }

    /// The position of the term, if a constructor only gives that a type.
    pub fn annotated(&self, production: ProductionId) -> Option<usize> {
        self.casts.iter().find(|cast| cast.production == production).map(|cast| cast.term)
    }
}

/// The term of a pattern without variables.
pub(super) fn ground(store: &mut Store, pattern: &Pattern) -> Term {
    match pattern {
        Pattern::Variable(_) => Term::HOLE,
        Pattern::Literal(sort, value) => store.atom(*sort, *value),
        Pattern::Node(production, parts) => {
            let operands: Operands = parts.iter().map(|part| ground(store, part)).collect();
            store.make(*production, &operands)
        }
    }
}

impl Generator<'_, '_> {
    /// The sorts of terms and of their types.
    pub(super) fn term_and_type_sorts(&self) -> Option<[SortId; 2]> {
        let (roles, definition) = (&self.program.logic().roles, self.program.definition());
        Some([roles.typed.first()?, roles.typed.get(roles.inputs)?].map(|it| definition.carrier(it.sort)))
    }

    /// The positions of the term and of its type, if a relation is a typing of terms.
    pub(super) fn term_and_type_at(&self, relation: RelationId) -> Option<[usize; 2]> {
        let ([terms, types], subject) = (self.term_and_type_sorts()?, self.study.survey[relation].subject?);
        let sorts = &self.program.logic().relations[relation].operands;
        let has = |at: usize, sort| self.program.definition().carrier(sorts[at]) == sort;
        let ty = (0..sorts.len()).find(|&at| at != subject && has(at, types))?;
        has(subject, terms).then_some([subject, ty])
    }

    /// The positions of a constructor's operands of one sort.
    pub(super) fn operands_of_sort(&self, production: ProductionId, sort: SortId) -> Vec<usize> {
        let (definition, sorts) =
            (self.program.definition(), &self.program.definition()[production].operands);
        (0..sorts.len()).filter(|&at| definition.carrier(sorts[at]) == sort).collect()
    }

    pub(crate) fn connectives(&mut self) -> Option<Connectives> {
        let ([terms, types], program) = (self.term_and_type_sorts()?, self.program);
        let (mut found, mut pairs) = (Connectives::default(), Vec::new());
        for (id, relation) in program.logic().relations.iter().enumerate() {
            let Some([subject, ty]) = self.term_and_type_at(id) else { continue };
            for head in relation.clauses.iter().map(|clause| &clause.head) {
                let (&Pattern::Node(production, ref parts), ty) = (&head[subject], &head[ty]) else {
                    continue;
                };
                let named = parts.iter().position(|part| part == ty && matches!(ty, Pattern::Variable(_)));
                match (&self.operands_of_sort(production, terms)[..], named, ty) {
                    _ if program.signature()[production].binds => {}
                    ([], ..) if !ty.any_variable(&mut |_| true) => {
                        found.literals.push((production, ty.clone()))
                    }
                    (&[term], Some(ty), _) => found.casts.push(Cast { production, term, ty }),
                    ([_, _], _, Pattern::Node(of_types, halves))
                        if parts.len() == 2
                            && halves.len() == 2
                            && self.operands_of_sort(*of_types, types).len() == 2 =>
                    {
                        pairs.push([production, *of_types]);
                    }
                    _ => {}
                }
            }
        }
        self.solver.is_hasty = false;
        let mut samples: Vec<Term> =
            found.literals.iter().map(|it| ground(self.solver.store, &it.1)).collect();
        samples.extend((0..8).filter_map(|budget| self.random(types, &Scope::new(), budget / 2)));
        let one = *samples.first()?;
        let other = samples.iter().copied().find(|&other| !self.are_equivalent(one, other))?;
        for merge @ [_, and] in pairs {
            let [forth, back] = [[one, other], [other, one]].map(|it| self.solver.store.make(and, &it));
            if !found.merges.contains(&merge) && self.are_equivalent(forth, back) {
                found.merges.push(merge);
            }
        }
        for (&(constant, _), &ty) in found.literals.iter().zip(&samples) {
            let adds_nothing = |&[_, and]: &[ProductionId; 2]| {
                [one, other].into_iter().all(|rest| {
                    let both = self.solver.store.make(and, &[ty, rest]);
                    self.are_equivalent(rest, both)
                })
            };
            found.units.extend(found.merges.iter().any(adds_nothing).then_some(constant));
        }
        Some(found)
    }

    pub(super) fn are_equivalent(&mut self, ours: Term, theirs: Term) -> bool {
        let line = self.program.logic().roles.equivalent;
        ours == theirs || line.is_some_and(|line| self.solver.holds(line, &[ours, theirs]) == Some(true))
    }
}
