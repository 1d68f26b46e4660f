//! Where the hole is, in a step by a rule with an evaluation context.

use super::{Explainer, Fact};
use crate::logic::{Goal, Kind, Origin, Pattern};
use crate::{Direction, Term};

#[derive(Default)]
pub(super) struct Hole {
    /// The positions of the operands that lead to it.
    pub path: Vec<usize>,
    /// What was asked of it, if the rule's premises were asked there.
    pub base: Option<Fact>,
}

fn path_to(pattern: &Pattern, is_wanted: &impl Fn(&Pattern) -> bool) -> Option<Vec<usize>> {
    let Pattern::Node(_, parts) = pattern else { return is_wanted(pattern).then(Vec::new) };
    parts.iter().enumerate().find_map(|(at, part)| Some([vec![at], path_to(part, is_wanted)?].concat()))
}

impl Explainer<'_> {
    /// The term that a fact takes apart into a context and its hole.
    fn decomposed(&self, fact: &Fact) -> Option<Term> {
        let directions = &self.program.mode(fact.question.0).directions;
        let takes_apart = matches!(self.kind(&fact.question), Kind::Plug | Kind::Congruence)
            && directions.last() == Some(&Direction::In);
        fact.question.1.last().copied().filter(|_| takes_apart)
    }

    pub(super) fn hole_of_step(&self, step: &Fact, premises: &[Fact]) -> Option<Hole> {
        let (fact, whole) = premises.iter().find_map(|fact| Some((fact, self.decomposed(fact)?)))?;
        let mut hole = Hole::default();
        self.descend(fact, &mut hole);
        let is_fused = self.kind(&fact.question) == Kind::Congruence;
        hole.base.take_if(|_| !is_fused);
        let inputs = &step.question.1;
        if !inputs.contains(&whole) && whole != self.root.1[0] {
            // The context is only a part of the redex, unless the rule leaves all around it as it is.
            let mut places =
                inputs.iter().filter_map(|&it| self.store.operands(it).iter().position(|&it| it == whole));
            hole.path.splice(0..0, is_fused.then(|| places.next())?);
        }
        Some(hole)
    }

    fn leads_to_hole(&self, walk: &Fact) -> bool {
        self.end_of_walk(walk)
            .iter()
            .any(|fact| self.decomposed(fact).is_some() || self.kind(&fact.question) == Kind::Formula)
    }

    /// The premises that were asked where a walk ended.
    pub(super) fn end_of_walk(&self, walk: &Fact) -> Vec<Fact> {
        let mut premises = self.premises_of(walk);
        while let Some(further) = premises.iter().find(|it| matches!(self.kind(&it.question), Kind::Walk(_)))
        {
            premises = self.premises_of(further);
        }
        premises
    }

    fn descend(&self, fact: &Fact, hole: &mut Hole) {
        let Some(attempt) = self.attempt(fact) else { return };
        let clause = self.clause(&fact.question, attempt);
        let holds_the_hole = |part: &Pattern| {
            self.kind(&fact.question) == Kind::Plug && *part == clause.head[clause.head.len() - 2]
                || clause.conditions.iter().any(|it| match &it.goal {
                    Goal::Call(_, operands) => {
                        it.origin != Origin::Membership && operands.last() == Some(part)
                    }
                    Goal::Primitive(_, operands) => operands.last() == Some(part),
                    Goal::Equal(_) => false,
                })
        };
        hole.path
            .extend(clause.head.last().and_then(|whole| path_to(whole, &holds_the_hole)).unwrap_or_default());
        for premise in self.premises_of(fact) {
            match self.kind(&premise.question) {
                Kind::Plug | Kind::Congruence if self.decomposed(&premise).is_some() => {
                    self.descend(&premise, hole)
                }
                Kind::Walk(_) if self.leads_to_hole(&premise) => self.descend(&premise, hole),
                Kind::Formula => hole.base = Some(premise),
                _ => {}
            }
        }
    }
}
