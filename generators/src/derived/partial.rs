//! Terms with holes, and the values of a clause's variables while they are being chosen.

use engine::logic::{Clause, Pattern};
use engine::{Operands, Term};
use ott::{ProductionId, SortId};
use smallvec::SmallVec;

use super::clause_facts::ClauseFacts;
use super::{Generator, Scope};

/// A clause with a value for each variable. One that is not chosen yet is a hole, or has some.
#[derive(Clone)]
pub(super) struct Instance<'a> {
    pub clause: &'a Clause,
    pub facts: &'a ClauseFacts,
    pub values: SmallVec<[Term; 16]>,
}

impl<'a> Instance<'a> {
    pub fn new(clause: &'a Clause, facts: &'a ClauseFacts) -> Self {
        Instance { clause, facts, values: SmallVec::from_elem(Term::HOLE, clause.variables.len()) }
    }
}

impl Generator<'_, '_> {
    pub(super) fn is_whole(&self, term: Term) -> bool {
        !self.solver.store.has_hole(term)
    }

    /// Whether building a pattern now would leave no hole. A fresh name can be made at any time.
    pub(super) fn is_settled(&self, pattern: &Pattern, instance: &Instance) -> bool {
        !pattern.any_variable(&mut |variable| self.is_open(variable, instance))
    }

    pub(super) fn is_open(&self, variable: usize, instance: &Instance) -> bool {
        !self.is_whole(instance.values[variable]) && !instance.facts.is_fresh[variable]
    }

    /// The term that has all the parts of both, if they agree where neither has a hole.
    #[inline(always)]
    pub(super) fn merged(&mut self, one: Term, other: Term) -> Option<Term> {
        match () {
            _ if one == other || other == Term::HOLE => Some(one),
            _ if one == Term::HOLE => Some(other),
            _ => self.merged_nodes(one, other),
        }
    }

    fn merged_nodes(&mut self, one: Term, other: Term) -> Option<Term> {
        let store = &*self.solver.store;
        if store.head(one) != store.head(other) || self.is_whole(one) && self.is_whole(other) {
            return None;
        }
        let production = ProductionId(store.head(one));
        let [ones, others] = [one, other].map(|term| Operands::from_slice(store.operands(term)));
        let operands = self.all_merged(&ones, &others)?;
        Some(self.solver.store.make(production, &operands))
    }

    pub(super) fn all_merged(&mut self, ones: &[Term], others: &[Term]) -> Option<Operands> {
        let mut merged = Operands::new();
        for (&one, &other) in ones.iter().zip(others) {
            merged.push(self.merged(one, other)?);
        }
        Some(merged)
    }

    /// A name that neither these terms nor any enclosing goal has.
    pub(super) fn fresh(&mut self, sort: SortId, beside: &[Term]) -> Term {
        let level = beside.iter().map(|&term| self.solver.store.levels(term)).fold(self.level, u32::max);
        self.level = level + 1;
        self.solver.store.atom(sort, level.into())
    }

    /// The names that a constructor binds in one of its operands.
    fn bound_names(
        &mut self,
        production: ProductionId,
        parts: &[Pattern],
        position: usize,
        instance: &mut Instance,
    ) -> Scope {
        let (program, mut names) = (self.program, Scope::new());
        program.signature()[production].scopes[position]
            .iter()
            .for_each(|&at| names.push(self.build(&parts[at], instance)));
        names
    }

    /// Learns what a term says of the variables of a pattern. `false` if it contradicts what is known.
    pub(super) fn learn(&mut self, pattern: &Pattern, term: Term, instance: &mut Instance) -> bool {
        match *pattern {
            _ if term == Term::HOLE => true,
            Pattern::Variable(variable) => self
                .merged(instance.values[variable], term)
                .map(|value| instance.values[variable] = value)
                .is_some(),
            Pattern::Literal(sort, value) => self.solver.store.atom(sort, value) == term,
            Pattern::Node(production, _) if self.solver.store.head(term) != production.0 => false,
            Pattern::Node(production, ref parts) => (0..parts.len()).all(|position| {
                let mut operand = self.solver.store.operands(term)[position];
                if self.solver.store.loose(operand) > 0 {
                    self.level = self.level.max(self.solver.store.levels(term));
                    let names = self.bound_names(production, parts, position, instance);
                    operand = self.solver.store.open(operand, &names);
                }
                operand == Term::BINDER || self.learn(&parts[position], operand, instance)
            }),
        }
    }

    pub(super) fn learn_all(
        &mut self,
        patterns: &[Pattern],
        terms: &[Term],
        instance: &mut Instance,
    ) -> bool {
        patterns.iter().zip(terms).all(|(pattern, &term)| self.learn(pattern, term, instance))
    }

    /// The term of a pattern, with a hole for each part that is not chosen yet.
    #[inline(always)]
    pub(super) fn build(&mut self, pattern: &Pattern, instance: &mut Instance) -> Term {
        match *pattern {
            Pattern::Variable(variable) if instance.values[variable] != Term::HOLE => {
                instance.values[variable]
            }
            _ => self.build_new(pattern, instance),
        }
    }

    fn build_new(&mut self, pattern: &Pattern, instance: &mut Instance) -> Term {
        match *pattern {
            Pattern::Variable(variable) => {
                if instance.facts.is_fresh[variable] {
                    instance.values[variable] =
                        self.fresh(instance.clause.variables[variable].sort, &instance.values);
                }
                instance.values[variable]
            }
            Pattern::Literal(sort, value) => self.solver.store.atom(sort, value),
            Pattern::Node(production, ref parts) => {
                let (constructor, mut operands) = (&self.program.signature()[production], Operands::new());
                for (position, part) in parts.iter().enumerate() {
                    let mut operand = if constructor.is_binder(position) {
                        Term::BINDER
                    } else {
                        self.build(part, instance)
                    };
                    if constructor.binds
                        && !constructor.scopes[position].is_empty()
                        && self.solver.store.levels(operand) > 0
                    {
                        let names = self.bound_names(production, parts, position, instance);
                        operand = self.solver.store.close(operand, &names);
                    }
                    operands.push(operand);
                }
                self.solver.store.make(production, &operands)
            }
        }
    }

    pub(super) fn build_all(&mut self, patterns: &[Pattern], instance: &mut Instance) -> Operands {
        let mut terms = Operands::new();
        patterns.iter().for_each(|pattern| terms.push(self.build(pattern, instance)));
        terms
    }

    /// The names that a variable may use: those of the goal, and those that the clause binds around it.
    pub(super) fn scope_of(&mut self, variable: usize, scope: &Scope, instance: &mut Instance) -> Scope {
        let (facts, mut scope) = (instance.facts, Scope::from_slice(scope));
        for &name in facts.visible[variable].iter().filter(|&&name| facts.is_fresh[name]) {
            scope.push(self.build(&Pattern::Variable(name), instance));
        }
        scope
    }

    /// Fills the holes of the variables of a pattern at random.
    pub(super) fn settle(&mut self, pattern: &Pattern, scope: &Scope, instance: &mut Instance) -> bool {
        !pattern.any_variable(&mut |variable| {
            if !self.is_open(variable, instance) {
                return false;
            }
            let (scope, sort) =
                (self.scope_of(variable, scope, instance), instance.clause.variables[variable].sort);
            self.filled(instance.values[variable], sort, &scope)
                .map(|value| instance.values[variable] = value)
                .is_none()
        })
    }
}
