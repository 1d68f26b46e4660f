//! Rules that have a mode but would never end in it, as the closure of a step that can always grow a term.

use super::{Direction, Mode};
use crate::logic::{Clause, Goal, Logic, Origin, Pattern, RelationId};

/// How many judgments may lie between a rule and the axiom that grows its term.
const FARTHEST: u32 = 2;

/// The calls of a clause that have `from` as an operand, each with its position.
fn calls_on<'a>(
    clause: &'a Clause,
    from: &'a Pattern,
) -> impl Iterator<Item = (RelationId, &'a [Pattern], usize)> {
    clause.conditions.iter().filter(|condition| !condition.negated).filter_map(move |condition| {
        let Goal::Call(relation, operands) = &condition.goal else { return None };
        Some((*relation, &operands[..], operands.iter().position(|operand| operand == from)?))
    })
}

/// Whether a premise of the clause relates any `from` to a `to` that holds it.
fn leads_to_larger(logic: &Logic, clause: &Clause, from: &Pattern, to: &Pattern, farthest: u32) -> bool {
    calls_on(clause, from).any(|(relation, operands, source)| {
        let Some(result) = operands.iter().position(|operand| operand == to) else { return false };
        logic.relations[relation].clauses.iter().any(|inner| {
            let is_axiom = inner.conditions.iter().all(|condition| condition.origin == Origin::Conclusion);
            match (&inner.head[source], &inner.head[result]) {
                (&Pattern::Variable(any), larger @ Pattern::Node(..)) => is_axiom && larger.mentions(any),
                (from @ Pattern::Variable(_), to @ Pattern::Variable(_)) => {
                    farthest > 0 && from != to && leads_to_larger(logic, inner, from, to, farthest - 1)
                }
                _ => false,
            }
        })
    })
}

/// A variable on which the clause calls its own relation again, and which can always be larger than what it was given.
pub(super) fn boundless(logic: &Logic, mode: &Mode, clause: &Clause) -> Option<usize> {
    let recursions = clause.conditions.iter().filter_map(|condition| match &condition.goal {
        Goal::Call(called, operands) if *called == mode.relation => Some(operands),
        _ => None,
    });
    // A call on a part of an input ends, whatever else grows.
    let descends = |operands: &&Vec<Pattern>| {
        let mut pairs = clause.head.iter().zip(*operands).zip(&mode.directions);
        pairs.any(|pair| matches!(pair, ((whole @ Pattern::Node(..), &Pattern::Variable(part)), Direction::In) if whole.mentions(part)))
    };
    let mut pairs = recursions
        .filter(|operands| !descends(operands))
        .flat_map(|operands| clause.head.iter().zip(operands).zip(&mode.directions));
    pairs.find_map(|pair| match pair {
        ((from @ Pattern::Variable(_), to @ &Pattern::Variable(next)), Direction::In)
            if !clause.head.contains(to) =>
        {
            leads_to_larger(logic, clause, from, to, FARTHEST).then_some(next)
        }
        _ => None,
    })
}
