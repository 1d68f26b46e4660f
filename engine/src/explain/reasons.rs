//! The rules that gave a step, and where in the term it happened.

use judging::Reason;

use super::holes::Hole;
use super::{Explainer, Fact};
use crate::logic::{Goal, Kind, Pattern};
use crate::{Direction, Operands, Term};

impl Explainer<'_> {
    /// Each answer of a step with the rules that gave it.
    pub fn reasons(&self) -> Vec<(Operands, Reason)> {
        let by_last_rule = |answer: usize| {
            let derived = self.account.as_ref().and_then(|account| account.derivations[answer].first());
            Reason {
                rule: derived.map_or("step", |it| &it.rule).to_owned(),
                inside: None,
                premises: Vec::new(),
            }
        };
        let reason = |answer, fact: &Fact| {
            self.reductions(fact).into_iter().next().unwrap_or_else(|| by_last_rule(answer))
        };
        self.facts().enumerate().map(|(answer, fact)| (fact.used.clone(), reason(answer, &fact))).collect()
    }

    /// Whether the first step has just the result of a premise of its rule.
    pub fn only_forwards(&self) -> bool {
        let Some(step) = self.facts().next().and_then(|fact| self.premises_of(&fact).into_iter().next())
        else {
            return false;
        };
        self.premises_of(&step).iter().any(|premise| premise.used == step.outputs)
    }

    /// The reason for a judgment with outputs, or those inside a formula.
    fn reductions(&self, fact: &Fact) -> Vec<Reason> {
        let mut premises = if self.has_room() { self.premises_of(fact) } else { Vec::new() };
        if let Some(reason) = self.reduced_item(fact, &premises) {
            return vec![reason];
        }
        let hole = self.hole_of_step(fact, &premises);
        if let Some(Hole { base: Some(base), .. }) = &hole {
            premises = self.premises_of(base);
        }
        let inner = |suits: &dyn Fn(&Fact) -> bool| {
            premises
                .iter()
                .filter(|premise| suits(premise))
                .flat_map(|premise| self.reductions(premise))
                .collect()
        };
        match (self.kind(&fact.question), self.rule_of(fact)) {
            (_, Some(rule)) => {
                let inside = self.reduced_operand(fact).filter(|_| hole.is_none());
                let premises = inner(&|premise| match inside {
                    Some(_) => premise.question.0 == fact.question.0,
                    None => self.gives_a_term(premise),
                });
                let around = |inner: Reason, &at: &usize| Reason {
                    rule: rule.clone(),
                    inside: Some(at),
                    premises: vec![inner],
                };
                let path = hole.iter().flat_map(|hole| hole.path.iter().rev());
                vec![path.fold(Reason { rule: rule.clone(), inside, premises }, around)]
            }
            (Kind::Formula | Kind::Walk(_), _) => inner(&|premise| self.gives_a_term(premise)),
            _ => Vec::new(),
        }
    }

    /// The positions that lead from a term to an item of one of its lists, or to an operand of such an item.
    fn path_to_item(&self, whole: Term, item: Term) -> Option<Vec<usize>> {
        let is_list = |term: &Term| {
            self.store.sort(*term).is_some_and(|sort| self.program.definition().list_of(sort).is_some())
        };
        let mut lists = self.store.operands(whole).iter().enumerate().filter(|it| is_list(it.1));
        lists.find_map(|(at, &list)| {
            let mut path = vec![at];
            for parts in self.store.items(list) {
                let place = parts.iter().position(|&part| part == item);
                path.push(place.unwrap_or(parts.len()));
                if place.is_some() {
                    return Some(path);
                }
            }
            None
        })
    }

    /// The reason for a step of a rule that reduces one item of a list.
    fn reduced_item(&self, fact: &Fact, premises: &[Fact]) -> Option<Reason> {
        let walks = premises.iter().filter(|it| matches!(self.kind(&it.question), Kind::Walk(_)));
        let inner =
            walks.flat_map(|walk| self.end_of_walk(walk)).find(|it| it.question.0 == fact.question.0)?;
        let mut inputs = fact.question.1.iter().zip(&inner.question.1);
        let (path, rule) =
            (inputs.find_map(|(&whole, &item)| self.path_to_item(whole, item))?, self.rule_of(fact)?);
        let around = |inner: Reason, &at: &usize| Reason {
            rule: rule.clone(),
            inside: Some(at),
            premises: vec![inner],
        };
        Some(path.iter().rfold(self.reductions(&inner).into_iter().next()?, around))
    }

    fn gives_a_term(&self, fact: &Fact) -> bool {
        let (definition, mode) = (self.program.definition(), self.program.mode(fact.question.0));
        let sort = self.program.term_sort().map(|sort| definition.carrier(sort));
        let mut operands =
            self.program.logic().relations[mode.relation].operands.iter().zip(&mode.directions);
        operands
            .any(|(&own, direction)| *direction == Direction::Out && Some(definition.carrier(own)) == sort)
    }

    /// For a congruence rule of the step judgment, the position of the first operand that it reduces.
    /// Any others must follow that one, which is how a `Reason` finds them.
    fn reduced_operand(&self, fact: &Fact) -> Option<usize> {
        let (clause, mode) =
            (self.clause(&fact.question, self.attempt(fact)?), self.program.mode(fact.question.0));
        let step = self.premises_of(&self.facts().next()?);
        let step = step.iter().find(|step| step.question.0 == fact.question.0)?;
        let subject =
            self.operands(&step.question, None).iter().position(|&operand| operand == self.root.1[0])?;
        let Pattern::Node(_, operands) = &clause.head[subject] else { return None };
        let positions: Vec<usize> = (clause.conditions.iter())
            .filter_map(|condition| match &condition.goal {
                Goal::Call(relation, inner) if *relation == mode.relation && !condition.negated => {
                    Some(&inner[subject])
                }
                _ => None,
            })
            .map(|reduced| operands.iter().position(|operand| operand == reduced))
            .collect::<Option<_>>()?;
        positions.first().copied().filter(|_| positions.windows(2).all(|pair| pair[0] + 1 == pair[1]))
    }
}
