//! A case that is made to fire one rule: each judgment on the way to it is derived by a rule that leads there.

use engine::logic::RelationId;
use engine::{Operands, Term};
use ott::RuleId;

use crate::derived::generator::{Generator, Scope};
use crate::derived::study::ClauseFacts;

/// A way that is longer than this is taken to be lost.
const LONGEST_WAY: usize = 8;

impl<'a> Generator<'a, '_> {
    /// Operands that meet the typing line or the premises of a theorem, and are likely to fire a rule.
    pub(crate) fn aimed(&mut self, root: RelationId, rule: RuleId, budget: u32) -> Option<Operands> {
        let (roles, survey) = (&self.program.logic().roles, &self.study.survey);
        let target = survey.clause_of(rule)?;
        let lines =
            [Some(root), roles.step.filter(|_| roles.has(root)), roles.value.filter(|_| roles.has(root))];
        let lines: Vec<RelationId> =
            lines.into_iter().flatten().filter(|&it| survey.leads(it, target.relation)).collect();
        let line = *lines.get(self.choices.below(lines.len().max(1) as u32) as usize)?;
        let (way, mut goal) = (self.way(line, target)?, self.holes(root));
        self.aim = way;
        if line != root {
            // The step says only what shape the term must have. Typing then fills in the rest.
            (self.fuel, self.level) = (100, 0);
            goal[0] =
                self.derive(line, &self.holes(line), &Scope::new(), 0, true).map_or(Term::HOLE, |it| it[0]);
            (!goal[0].is_unknown() && std::mem::take(&mut self.aim).is_empty()).then_some(())?;
        }
        let found = self.derive_all(root, &goal, budget);
        found.filter(|_| std::mem::take(&mut self.aim).is_empty())
    }

    /// The clauses from the target back to one of `line`, each of which has a premise for the one before it.
    fn way(&mut self, line: RelationId, target: &'a ClauseFacts) -> Option<Vec<&'a ClauseFacts>> {
        let (survey, mut way) = (&self.study.survey, vec![target]);
        while let Some(inner) = way.last().map(|inner| inner.relation).filter(|&inner| inner != line) {
            let callers = survey[inner].callers.iter().map(|&(relation, at)| &survey[relation].clauses[at]);
            let is_new = |caller: &&ClauseFacts| way.iter().all(|known| known.relation != caller.relation);
            let callers: Vec<_> =
                callers.filter(is_new).filter(|it| survey.leads(line, it.relation)).collect();
            (!callers.is_empty() && way.len() < LONGEST_WAY).then_some(())?;
            way.push(self.choices.pick(&callers));
        }
        Some(way)
    }

    /// Derives a goal by the next rule on the way, if that is one of its relation.
    #[inline]
    pub(super) fn by_aimed_rule(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        self.aim.last().filter(|rule| rule.relation == relation)?;
        let (way, level) = (self.aim.clone(), self.level);
        let rule = self.aim.pop()?;
        let found = self.by_rule(rule, goal, scope, budget, lazily);
        if found.is_none() {
            (self.aim, self.level) = (way, level);
        }
        found
    }
}
