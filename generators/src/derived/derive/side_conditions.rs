//! Goals such as subtyping and disjointness, which are met by the neighbours of what is given or by their rules.

use engine::logic::RelationId;
use engine::{Operands, Term};
use smallvec::SmallVec;

use crate::derived::generator::{Generator, Scope};

impl Generator<'_, '_> {
    pub(crate) fn side_condition(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let meet = |g: &mut Self| {
            g.neighbour(relation, goal, scope).or_else(|| g.by_rules(relation, goal, scope, budget, lazily))
        };
        let found = meet(self)?;
        let is_outermost = self.goals.iter().rev().nth(1).is_none_or(|outer| outer.0 != relation);
        // A trivial answer, such as `Top` for a supertype, makes all that is built on it trivial too.
        if is_outermost && self.choices.below(4) > 0 && self.is_trivial(relation, goal, &found) {
            return meet(self).or(Some(found));
        }
        let is_premise = self.goals.len() == 2 && !self.free_levels.is_empty();
        let miss = (is_premise && self.choices.one_in(3)).then(|| self.near_miss(relation, goal, &found));
        miss.flatten().or(Some(found))
    }

    /// An answer with a change in one place that the rules accept too. The change may use any name of the answer, also
    /// out of its scope, which no derivation does unless a rule asks for it.
    fn near_miss(&mut self, relation: RelationId, goal: &[Term], found: &[Term]) -> Option<Operands> {
        found.iter().all(|&operand| self.is_ground(operand)).then_some(())?;
        let (scope, sorts) = (self.names_in(found), &self.program.logic().relations[relation].operands);
        (0..3).find_map(|_| {
            let mut places: SmallVec<[(u32, usize); 8]> =
                (0..goal.len()).map(|at| (u32::from(!self.is_ground(goal[at])), at)).collect();
            let (at, mut changed) = (self.draw(&mut places)?, Operands::from_slice(found));
            changed[at] = match self.choices.one_in(2) {
                true => self.misnamed(found[at], sorts[at], &scope),
                false => self.edited(found[at], sorts[at], &scope),
            }?;
            self.unifier.can_unify(self.solver.store, goal, &changed).then_some(())?;
            self.compute(relation, &changed)?
        })
    }

    /// Whether the operand that was found would have done beside itself and beside any constant.
    fn is_trivial(&mut self, relation: RelationId, goal: &[Term], found: &[Term]) -> bool {
        let Some([one, other]) = self.study.survey[relation].pair else { return false };
        let (given, wanted) = if self.is_ground(goal[one]) { (one, other) } else { (other, one) };
        if !self.is_ground(goal[given]) || !self.is_ground(found[wanted]) || found[given] == found[wanted] {
            return false;
        }
        let forms = self.study.grammar[self.program.logic().relations[relation].operands[given]].iter();
        let constants =
            forms.filter(|form| form.operands.is_empty()).map(|form| Term::constant(form.production));
        let mut operands = Operands::from_slice(found);
        constants.chain([found[wanted]]).all(|constant| {
            operands[given] = constant;
            self.compute(relation, &operands).flatten().is_some()
        })
    }

    /// Tries for a missing operand a copy of one of its sort, a part of that, or something near it.
    /// For a property of one operand it tries anything.
    fn neighbour(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.study.survey[relation]);
        if let Some(at) = facts.property.filter(|_| self.bonus > 0 && self.choices.one_in(2)) {
            let before = self.unifier.snapshot();
            let filled = self.filled(goal[at], declared.operands[at], scope);
            self.unifier.rollback(before);
            let operands = self.with_operand(goal, at, filled?)?;
            return self.compute(relation, &operands)?;
        }
        let [one, other] = facts.pair?;
        let sort = declared.operands[one];
        if self.choices.one_in(if self.prefers_simplest { 8 } else { 5 }) {
            return None;
        }
        let mut goal = Operands::from_slice(goal);
        // Random terms are seldom well-typed, but a random type is as good as any.
        if goal[one].is_unknown() && goal[other].is_unknown() && Some(sort) != self.program.term_sort() {
            let (term, at) = (self.small(sort, scope)?, self.choices.pick(&[one, other]));
            goal = self.with_operand(&goal, at, term)?;
        }
        let (given, wanted) = if self.is_ground(goal[one]) { (goal[one], other) } else { (goal[other], one) };
        // A variable has no neighbours. What it is related to is in the context, where the rules look.
        (self.is_ground(given) && !(self.probing.is_on && self.is_variable(given))).then_some(())?;
        (0..if self.is_generic { 6 } else { 4 }).find_map(|_| {
            let candidate = match self.choices.below(10) {
                0..2 if self.is_generic => self.small(sort, scope)?,
                0..2 => given,
                2..8 if self.prefers_simplest => given,
                2..4 => self.part_of(given, sort)?,
                4 => self.reused(sort, scope)?,
                _ if self.choices.one_in(4) => self.alike(given, scope)?,
                5..7 => self.rearranged(given, sort, scope)?,
                _ => self.edited(given, sort, scope)?,
            };
            (candidate != given || !self.is_generic).then_some(())?;
            let operands = self.with_operand(&goal, wanted, candidate)?;
            self.compute(relation, &operands)?
        })
    }
}
