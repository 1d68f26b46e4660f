//! Goals that go through lists, or down the binders of a scope.

use engine::logic::{Goal, Kind, Pattern, RelationId};
use engine::{Operands, Term};
use ott::SortId;

use super::instance::RuleInstance;
use crate::derived::generator::{Generator, Scope};

/// How many names are set aside for one list or pattern.
const MOST_NAMES: u32 = 32;
const SCOPE_TRIES: u32 = 3;

impl Generator<'_, '_> {
    pub(crate) fn goes_through_lists(&self, relation: RelationId) -> bool {
        matches!(self.program.logic().relations[relation].kind, Kind::Walk(_) | Kind::List)
    }

    /// How many goals of the same list the innermost one follows.
    fn items_so_far(&self) -> usize {
        let kind = |goal: &(RelationId, Operands)| self.program.logic().relations[goal.0].kind;
        self.goals
            .iter()
            .rev()
            .skip(1)
            .take_while(|goal| self.goals.last().is_some_and(|last| kind(goal) == kind(last)))
            .count()
    }

    /// Ends the lists here or goes on, as their shapes allow.
    pub(super) fn by_next_item(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (items, clauses) = (self.items_so_far(), &self.study.survey[relation].clauses);
        let is_nested = self.goals.iter().rev().skip(items + 1).any(|goal| self.goes_through_lists(goal.0));
        // One item of a list is picked before as often as after another.
        let is_pick = self.program.logic().relations[relation].kind == Kind::List;
        let goes_on = self.wants_an_item(
            items + usize::from(is_pick),
            is_nested || self.prefers_simplest || budget == 0 && !is_pick,
        );
        let (first, level) = (if goes_on { clauses.len().saturating_sub(1) } else { 0 }, self.level);
        (0..clauses.len()).find_map(|offset| {
            self.fuel = self.fuel.checked_sub(1)?;
            self.level = level;
            let found =
                self.by_rule(&clauses[(first + offset) % clauses.len()], None, goal, scope, budget, lazily)?;
            let mut made = goal.iter().zip(&found).filter(|it| it.0.is_unknown());
            let repeats = made.any(|(_, &list)| self.repeats_its_first_label(list));
            (!repeats || self.choices.one_in(8)).then_some(found)
        })
    }

    /// Items that are found one by one, as the fields of a supertype are, often turn out to be the same one.
    fn repeats_its_first_label(&self, list: Term) -> bool {
        let Some((rest, item)) =
            self.list_in(list).and_then(|_| self.solver.store.operands(list).split_last())
        else {
            return false;
        };
        self.labels_in(&[*rest]).iter().any(|label| item.contains(label))
    }

    pub(super) fn picks_from_unknown_lists(&self, instance: &RuleInstance) -> bool {
        let is_walk = matches!(self.program.logic().relations[instance.facts.relation].kind, Kind::Walk(_));
        let picks = instance.clause.conditions.iter().any(|it| matches!(it.goal, Goal::Call(own, _) if self.program.logic().relations[own].kind == Kind::List));
        is_walk
            && picks
            && instance.values.iter().all(|&it| self.list_in(it).is_none() || !self.is_ground(it))
    }

    /// Gives the open labels of an item values that the other items of its lists mostly lack.
    pub(super) fn label_item(&mut self, instance: &mut RuleInstance) {
        let earlier = self.goals.iter().rev().take(self.items_so_far() + 1).flat_map(|goal| &goal.1);
        let mut taken = self.labels_in(&Vec::from_iter(earlier.chain(&instance.values).copied()));
        for variable in
            instance.facts.concluded.iter().filter(|&it| it < instance.values.len()).collect::<Vec<_>>()
        {
            let sort = instance.clause.variables[variable].sort;
            if self.is_label(sort) && instance.values[variable].is_unknown() {
                taken.push(self.label_beside(sort, &taken));
                self.learn(&Pattern::Variable(variable), taken[taken.len() - 1], instance);
            }
        }
    }

    /// The scope of a goal that is for nothing but unknown scopes, and the position of the first of those.
    pub(super) fn unknown_scope(&self, relation: RelationId, goal: &[Term]) -> Option<(ott::Scope, usize)> {
        let relation = &self.program.logic().relations[relation];
        let Kind::Walk(count) = relation.kind else { return None };
        let first = goal.len().checked_sub(count).filter(|&first| first > 0 && count > 0)?;
        let own = self.program.definition().scope_of(relation.operands[first])?;
        (goal[first..].iter().all(|it| it.is_unknown()) && self.items(goal[first - 1]).is_empty())
            .then_some((own, first))
    }

    /// The subrule of a goal that asks for any scope of it. Its clauses would make binders that its body does not name.
    pub(super) fn unknown_member_of_a_scope(&self, relation: RelationId, goal: &[Term]) -> Option<SortId> {
        let Kind::Member(sort) = self.program.logic().relations[relation].kind else { return None };
        let definition = self.program.definition();
        (goal[0].is_unknown() && definition.scope_of(definition.carrier(sort)).is_some()).then_some(sort)
    }

    /// How many names a scope binds, or none if it uses no bound name beside where it declares them.
    fn names_in_use(&self, own: ott::Scope, mut term: Term) -> usize {
        let (store, mut names) = (&*self.solver.store, 0);
        while store.head(term) == own.binder.0 {
            (term, names) = (store.operands(term)[1], names + 1);
        }
        let declaring = self.program.definition().collectors[own.collector].parts_of(own.body);
        let bodies = store
            .operands(term)
            .iter()
            .enumerate()
            .filter(|it| declaring.iter().all(|part| part.operand != it.0));
        if bodies.into_iter().any(|it| store.loose(*it.1) > 0) { names } else { 0 }
    }

    /// A list or a pattern is there to bind several names, and those to be used, so it has more tries.
    pub(super) fn by_scope(
        &mut self,
        relation: RelationId,
        own: (ott::Scope, usize),
        goal: &[Term],
        scope: &Scope,
        budget: u32,
    ) -> Option<Operands> {
        let (body, level, mut best) = (&self.study.survey[relation].clauses[0], self.level, None);
        for _ in 0..if self.prefers_simplest { 1 } else { SCOPE_TRIES } {
            self.level = level;
            let found = self.under_new_names(own, goal, scope, |g, goal, scope| {
                g.by_rule(body, None, goal, scope, budget, false)
            });
            let Some((names, found)) = found.map(|it| (self.names_in_use(own.0, it[own.1]), it)) else {
                continue;
            };
            if names > 1 || self.choices.one_in(4) {
                return Some(found);
            }
            best = best.filter(|it: &(usize, Operands)| it.0 >= names).or(Some((names, found)));
        }
        best.map(|it| it.1)
    }

    /// Makes the bodies first, with names of their own, and then binds those. So a pattern can be made to fit a type.
    pub(super) fn under_new_names(
        &mut self,
        (own, first): (ott::Scope, usize),
        goal: &[Term],
        scope: &Scope,
        derive: impl FnOnce(&mut Self, &[Term], &Scope) -> Option<Operands>,
    ) -> Option<Operands> {
        let outer = std::mem::replace(&mut self.free_levels, self.level..self.level + MOST_NAMES);
        let (start, mut inner, mut scope) = (self.level, Operands::from_slice(goal), scope.clone());
        self.level += MOST_NAMES;
        inner[first - 1..].fill(Term::HOLE);
        // No premise may bring the names into scope, as none does those of a type scheme.
        if self.choices.one_in(2) || !self.study.grammar.is_key(own.names) {
            let sorts = &self.program.definition()[own.body].operands;
            if let Some((mut operands, names)) = self.random_binders(own, &scope) {
                for (operand, &sort) in operands.iter_mut().zip(sorts).filter(|it| *it.0 == Term::HOLE) {
                    *operand = self.unifier.unknown(
                        self.solver.store,
                        self.program.definition().carrier(sort),
                        self.level,
                        &[],
                    );
                }
                (inner[first], scope) = (self.solver.store.make(own.body, &operands), names);
            }
        }
        let found = derive(self, &inner, &scope);
        self.free_levels = outer;
        let mut found = found?;
        for at in first..found.len() {
            let own = self.program.definition().scope_of(self.solver.store.sort(found[at])?)?;
            self.is_ground(found[at]).then_some(())?;
            found[at] = self.scoped(own, found[at])?;
        }
        found[first - 1] = goal[first - 1];
        let is_inner =
            |name: &Term| (start + 1..=start + MOST_NAMES).contains(&self.solver.store.levels(*name));
        (!self.names_in(&found).iter().any(is_inner)).then_some(())?;
        self.unified(goal, &found)
    }
}
