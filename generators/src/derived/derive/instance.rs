//! The values of a clause's variables while they are being chosen.

use std::ops::{Deref, DerefMut};

use engine::logic::Pattern;
use engine::{Instance, Operands, Term};

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::ClauseFacts;

/// A use of a clause, with what is known of that clause. Its values are kept resolved.
pub(crate) struct RuleInstance<'a> {
    instance: Instance<'a>,
    pub facts: &'a ClauseFacts,
    /// The premise that leads to the rule which the case is aimed at, until it is derived.
    pub aimed: Option<usize>,
    /// The first of the levels that are set aside for the names which it declares.
    declared_level: u32,
}

impl<'a> Deref for RuleInstance<'a> {
    type Target = Instance<'a>;

    fn deref(&self) -> &Instance<'a> {
        &self.instance
    }
}

impl DerefMut for RuleInstance<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.instance
    }
}

impl<'a> Generator<'a, '_> {
    #[inline(always)]
    pub(crate) fn instance_of(&mut self, facts: &'a ClauseFacts) -> RuleInstance<'a> {
        let (clause, declared_level) =
            (&self.program.logic().relations[facts.relation].clauses[facts.position], self.level);
        let instance =
            Instance::new(self.program, clause, self.solver.store, self.level + facts.declared.len() as u32);
        self.level = instance.level();
        RuleInstance { instance, facts, aimed: None, declared_level }
    }

    /// Whether building a pattern now would leave no unknown. A name that is declared can be made at any time.
    pub(crate) fn is_determined(&self, pattern: &Pattern, instance: &RuleInstance) -> bool {
        !pattern.any_variable(&mut |variable| self.is_open(variable, instance))
    }

    pub(crate) fn is_open(&self, variable: usize, instance: &RuleInstance) -> bool {
        !self.is_ground(instance.values[variable]) && !instance.facts.is_fresh[variable]
    }

    /// Learns what a term says of the variables of a pattern. `false` if it contradicts what is known.
    pub(crate) fn learn(&mut self, pattern: &Pattern, term: Term, instance: &mut RuleInstance) -> bool {
        self.learn_all(std::slice::from_ref(pattern), &[term], instance)
    }

    #[inline]
    pub(crate) fn learn_all(
        &mut self,
        patterns: &[Pattern],
        terms: &[Term],
        instance: &mut RuleInstance,
    ) -> bool {
        let (before, unifier, store) = (self.unifier.snapshot(), &mut self.unifier, &mut *self.solver.store);
        let fits =
            patterns.iter().zip(terms).all(|(pattern, &term)| instance.fit(unifier, store, pattern, term));
        if fits && unifier.has_changed(before) {
            instance.resolve(unifier, store);
        }
        fits
    }

    /// Gives an unused name to each that these patterns declare, unless it is known.
    #[inline]
    fn declare(&mut self, patterns: &[Pattern], instance: &mut RuleInstance) {
        for (level, &variable) in (instance.declared_level..).zip(&instance.facts.declared) {
            if instance.values[variable].is_unknown() && patterns.iter().any(|it| it.mentions(variable)) {
                let sort = instance.clause.variables[variable].sort;
                let name = self.free_name(sort).unwrap_or_else(|| self.solver.store.atom(sort, level.into()));
                self.learn(&Pattern::Variable(variable), name, instance);
            }
        }
    }

    /// The term of a pattern, with an unknown for each part that is not chosen yet.
    pub(crate) fn build(&mut self, pattern: &Pattern, instance: &mut RuleInstance) -> Term {
        self.declare(std::slice::from_ref(pattern), instance);
        instance.build(&mut self.unifier, self.solver.store, pattern)
    }

    #[inline]
    pub(crate) fn build_all(&mut self, patterns: &[Pattern], instance: &mut RuleInstance) -> Operands {
        self.declare(patterns, instance);
        instance.build_all(&mut self.unifier, self.solver.store, patterns)
    }

    /// The operands of a condition. A variable that has no value and occurs once needs no unknown, and is a hole.
    #[inline]
    pub(crate) fn goal_of(&mut self, position: usize, instance: &mut RuleInstance) -> Operands {
        let (patterns, mut goal) = (instance.clause.conditions[position].goal.operands(), Operands::new());
        self.declare(patterns, instance);
        for (pattern, lone) in patterns.iter().zip(&instance.facts.conditions[position].lone) {
            goal.push(match *lone {
                Some(variable) => instance.values[variable],
                None => instance.build(&mut self.unifier, self.solver.store, pattern),
            });
        }
        goal
    }

    /// Learns what was found for the goal of a condition.
    #[inline]
    pub(crate) fn learn_answer(
        &mut self,
        position: usize,
        goal: &[Term],
        found: &[Term],
        instance: &mut RuleInstance,
    ) -> bool {
        let patterns = instance.clause.conditions[position].goal.operands();
        let (before, unifier, store) = (self.unifier.snapshot(), &mut self.unifier, &mut *self.solver.store);
        let fits = goal.iter().zip(found).zip(patterns).all(|((&asked, &found), pattern)| match asked {
            _ if asked == found => true,
            Term::HOLE => instance.fit(unifier, store, pattern, found),
            _ => unifier.unify(store, asked, found),
        });
        if fits && unifier.has_changed(before) {
            instance.resolve(unifier, store);
        }
        fits
    }

    /// The names that a variable may use: those of the goal, and those that the clause binds around it.
    pub(crate) fn scope_of(&mut self, variable: usize, scope: &Scope, instance: &mut RuleInstance) -> Scope {
        let (facts, mut scope) = (instance.facts, Scope::from_slice(scope));
        for &name in facts.visible[variable].iter().filter(|&&name| facts.is_fresh[name]) {
            scope.push(self.build(&Pattern::Variable(name), instance));
        }
        scope
    }

    /// Gives the unknowns of the variables of a pattern random values.
    pub(crate) fn fill_at_random(
        &mut self,
        pattern: &Pattern,
        scope: &Scope,
        instance: &mut RuleInstance,
    ) -> bool {
        !pattern.any_variable(&mut |variable| {
            if !self.is_open(variable, instance) {
                return false;
            }
            let (scope, sort) =
                (self.scope_of(variable, scope, instance), instance.clause.variables[variable].sort);
            let Some(value) = self.filled(instance.values[variable], sort, &scope) else { return true };
            if std::mem::replace(&mut instance.values[variable], value) != Term::HOLE {
                instance.resolve(&self.unifier, self.solver.store);
            }
            false
        })
    }
}
