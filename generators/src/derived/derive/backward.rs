//! From a goal to a judgment that fills its unknowns, by a rule whose conclusion fits it.

use engine::logic::{Kind, RelationId};
use engine::{Direction, Operands, Store, Term, copied};
use ott::ProductionId;
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::Operand;

/// How many goals may wait on each other, beside those that a budget pays for.
const DEEPEST: usize = 120;

/// Attempts that fail use up names too.
const MOST_FREE_NAMES: u32 = 1_000;

impl Generator<'_, '_> {
    pub(crate) fn holes(&self, relation: RelationId) -> Operands {
        Operands::from_elem(Term::HOLE, self.program.logic().relations[relation].operands.len())
    }

    /// Derives a role, whose term is closed, or the premises of a theorem, whose values may have free names.
    pub(crate) fn derive_all(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        budget: u32,
    ) -> Option<Operands> {
        let (level, is_closed) =
            (self.solver.store.level_above(goal), self.program.logic().roles.has(relation));
        self.free_levels = level..level + if is_closed { 0 } else { MOST_FREE_NAMES };
        (self.fuel, self.level) = (200 + 40 * budget, self.free_levels.end);
        // Names are drawn first, so that any value may mention any of them.
        let mut scope = self.names_in(goal);
        if !is_closed && scope.is_empty() && self.choices.one_in(2) {
            for &sort in &self.study.grammar.names {
                (0..=self.choices.below(3)).for_each(|_| scope.extend(self.free_name(sort)));
            }
        }
        self.derive(relation, goal, &scope, budget, false)
    }

    /// The size of a state leaves out its types.
    pub(crate) fn size_of_case(&self, root: RelationId, values: &[Term]) -> u32 {
        let roles = &self.program.logic().roles;
        self.size_of(if roles.has(root) { &values[..roles.state] } else { values })
    }

    pub(crate) fn fits_the_size(&self, root: RelationId, values: &[Term]) -> bool {
        self.size_of_case(root, values) <= self.size
    }

    /// Whether values are small enough, and meet the premises of a theorem or the typing line.
    pub(crate) fn meets(&mut self, premises: RelationId, values: &[Term]) -> bool {
        self.size_of(values) <= self.size && self.solver.holds(premises, values) == Some(true)
    }

    /// An instance of a goal of which the relation holds. If `lazily`, the unknowns that the rules leave open may stay,
    /// for another premise to fill.
    pub(crate) fn derive(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let is_aimed = std::mem::take(&mut self.aiming.is_on_the_way);
        if let Some(answer) = self.compute(relation, goal) {
            return answer;
        }
        let facts = &self.study.survey[relation];
        if let Kind::Lookup(production, _) = self.program.logic().relations[relation].kind
            && self.is_ground(goal[goal.len() - 1])
        {
            return self.entry(relation, production, goal);
        }
        if let Some(sort) = self.unknown_member_of_a_scope(relation, goal) {
            let member = self.random(sort, scope, budget)?;
            return self.unified(goal, &[member]);
        }
        let is_walk = self.goes_through_lists(relation);
        if self.goals.len() > DEEPEST
            || budget == 0 && !is_aimed && !is_walk && self.goes_in_circles(relation, goal)
        {
            return None;
        }
        let outer = self.level;
        self.level = goal.iter().map(|&term| self.solver.store.levels(term)).fold(outer, u32::max);
        // A goal without a budget is met soon or not at all, so it cannot take all the fuel of the case.
        let kept = if budget == 0 && !is_aimed && !is_walk {
            self.fuel.saturating_sub(self.fuel_for(relation, goal))
        } else {
            0
        };
        self.fuel -= kept;
        self.goals.push((relation, copied(goal)));
        let derived = if let Some(own) = self.unknown_scope(relation, goal) {
            match is_aimed {
                true => self.under_new_names(own, goal, scope, |g, goal, scope| {
                    g.by_next_rule_on_the_way(goal, scope, budget, false)
                }),
                false => self.by_scope(relation, own, goal, scope, budget),
            }
        } else if is_aimed {
            self.aiming.goals_on_the_way = self.goals.len();
            self.by_next_rule_on_the_way(goal, scope, budget, lazily)
        } else if is_walk {
            self.by_next_item(relation, goal, scope, budget, lazily)
        } else if facts.is_typing
            && lazily
            && (self.is_term_shared || facts.contexts.iter().any(|&at| !self.is_ground(goal[at])))
        {
            // Another premise has a say in the term or the context, so there is nothing to build on.
            self.by_rules(relation, goal, scope, budget, true)
        } else if facts.is_typing {
            self.typed(relation, goal, scope, budget)
        } else {
            self.side_condition(relation, goal, scope, budget, lazily)
        };
        self.goals.pop();
        self.aiming.goals_on_the_way = self.aiming.goals_on_the_way.min(self.goals.len());
        self.fuel += kept;
        self.level = outer;
        derived
    }

    fn fuel_for(&self, relation: RelationId, goal: &[Term]) -> u32 {
        let facts = &self.study.survey[relation];
        let own = goal.iter().zip(&facts.operands).filter(|pair| *pair.1 != Operand::Context);
        let size: u32 = own.map(|pair| self.solver.store.size(*pair.0)).sum();
        match facts.is_typing || self.goals.is_empty() {
            true => 10 + 2 * size,
            false => 6 + size,
        }
    }

    /// Asks the engine, if the goal has the inputs of some mode. Then gives one of the answers that fit.
    pub(crate) fn compute(&mut self, relation: RelationId, goal: &[Term]) -> Option<Option<Operands>> {
        let program = self.program;
        let procedures = program.procedures_of(relation).iter().copied();
        let mut suiting = procedures.filter(|&it| program.mode(it).has_inputs_in(self.solver.store, goal));
        let mut procedure = suiting.next()?;
        if program.is_searched(procedure) {
            // A search gives one answer of many, so it must be told all that is known.
            let outputs =
                |&it: &usize| program.mode(it).directions.iter().filter(|&&it| it == Direction::Out).count();
            procedure = [procedure].into_iter().chain(suiting).min_by_key(outputs)?;
            if let Some(known) = self.recalled(relation, goal) {
                return Some(Some(known));
            }
        }
        let (directions, mut inputs) = (&program.mode(procedure).directions, Operands::new());
        let with = |wanted: Direction| (0..goal.len()).filter(move |&at| directions[at] == wanted);
        with(Direction::In).for_each(|at| inputs.push(goal[at]));
        let solution = self.solver.solve_beside(procedure, &inputs, goal);
        let count = solution.count();
        let first = if count > 1 { self.choices.below(count as u32) as usize } else { 0 };
        Some((0..count).find_map(|offset| {
            let mut found = copied(goal);
            with(Direction::Out)
                .zip(solution.answer((first + offset) % count))
                .for_each(|(at, &it)| found[at] = it);
            self.unifier.can_unify(self.solver.store, goal, &found).then_some(found)
        }))
    }

    /// The latest typing of this case that fits. Searching for it again would take far longer than making it did.
    fn recalled(&mut self, relation: RelationId, goal: &[Term]) -> Option<Operands> {
        let subject = self.study.survey[relation].subject?;
        (0..self.facts.len()).rev().find_map(|at| {
            let fact = &self.facts[at];
            let operands = (fact.relation == relation && fact.operands[subject] == goal[subject])
                .then(|| fact.operands.clone())?;
            self.unified(goal, &operands)
        })
    }

    /// An entry of a known context that fits, more often a newer one.
    fn entry(&mut self, relation: RelationId, production: ProductionId, goal: &[Term]) -> Option<Operands> {
        let (context, mut options) = (goal[goal.len() - 1], SmallVec::<[(u32, Term); 16]>::new());
        let mut rest = context;
        let definition = self.program.definition();
        let newest = |store: &Store, part: Term| {
            let entry = definition
                .entry_of(ProductionId(store.head(part)))
                .filter(|_| !store.operands(part).is_empty())?;
            let mut found = copied(store.operands(part));
            let older = found.remove(entry.rest);
            found.push(context);
            Some((found, older))
        };
        while let Some((found, older)) = newest(self.solver.store, rest) {
            if self.solver.store.head(rest) == production.0
                && self.unifier.can_unify(self.solver.store, goal, &found)
            {
                options.push((if options.is_empty() { 3 } else { 1 }, rest));
            }
            rest = older;
        }
        let part = self.draw(&mut options)?;
        self.compute(relation, &newest(self.solver.store, part)?.0)?
    }

    /// Without a budget a goal must be new, and soon smaller than those before it, or nothing ends.
    fn goes_in_circles(&self, relation: RelationId, goal: &[Term]) -> bool {
        let facts = &self.study.survey[relation];
        let size = |goal: &[Term]| -> u32 {
            let own = goal.iter().zip(&facts.operands).filter(|pair| *pair.1 != Operand::Context);
            own.map(|pair| self.solver.store.size(*pair.0)).sum()
        };
        let is_alike = |one, other| self.solver.store.is_alike(one, other);
        let is_strict = facts.is_typing && !self.is_open_goal(goal);
        let mut recent = self.goals[self.aiming.goals_on_the_way..]
            .iter()
            .rev()
            .take(8)
            .filter(|earlier| earlier.0 == relation)
            .peekable();
        if recent.peek().is_none() || !facts.is_typing && recent.clone().count() < 4 {
            return false;
        }
        let (own, mut no_larger) = (size(goal), 0);
        for (_, earlier) in recent {
            let has_same_flags = (0..goal.len())
                .all(|at| facts.operands[at] != Operand::Flag || is_alike(earlier[at], goal[at]));
            let counts = has_same_flags && size(earlier) <= own && !(is_strict && self.is_open_goal(earlier));
            no_larger += u32::from(counts) * if is_strict && self.are_alike(earlier, goal) { 2 } else { 1 };
        }
        no_larger >= if is_strict { 2 } else { 4 }
    }

    pub(crate) fn are_alike(&self, goal: &[Term], other: &[Term]) -> bool {
        goal.iter().zip(other).all(|(&one, &other)| self.solver.store.is_alike(one, other))
    }

    /// Whether more than one operand has unknowns, so that a typing goal leaves its type open too.
    pub(crate) fn is_open_goal(&self, goal: &[Term]) -> bool {
        goal.iter().filter(|&&operand| !self.is_ground(operand)).count() > 1
    }
}
