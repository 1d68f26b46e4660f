//! When two rules mean the same: up to the names of variables, the order of premises, and the sides of `=`.

use crate::lower::state::templates::{fill, operand, variables_of};
use crate::{Definition, Formula, Pattern, SortId, Variable};

/// Rules with equal meanings say the same. A few that say the same have unequal ones.
#[derive(PartialEq, Eq, Hash)]
pub struct Meaning {
    sorts: Vec<SortId>,
    premises: Formula,
    conclusion: Formula,
}

/// Any order will do that depends on the formula alone.
fn order(part: &impl std::fmt::Debug) -> String {
    format!("{part:?}")
}

fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        Formula::True => Vec::new(),
        Formula::Equal(left, right) if left == right && matches!(left, Pattern::Variable(_)) => Vec::new(),
        other => vec![other],
    }
}

/// The formula with whatever commutes in order.
fn sorted(formula: &Formula) -> Formula {
    let as_set = |parts: Vec<&Formula>| {
        let mut parts: Vec<Formula> = parts.into_iter().map(sorted).collect();
        parts.sort_by_cached_key(order);
        parts.dedup();
        parts
    };
    match formula.clone() {
        Formula::Equal(left, right) if order(&left) > order(&right) => Formula::Equal(right, left),
        Formula::NotEqual(left, right) if order(&left) > order(&right) => Formula::NotEqual(right, left),
        Formula::Not(inner) => Formula::Not(Box::new(sorted(&inner))),
        Formula::ForEach(range, inner) => Formula::ForEach(range, Box::new(sorted(&inner))),
        Formula::And(_) => Formula::And(as_set(conjuncts(formula))),
        Formula::Or(parts) => Formula::Or(as_set(parts.iter().collect())),
        other => other,
    }
}

impl Meaning {
    /// Of the lines of a rule, the conclusion last.
    pub fn of(definition: &Definition, lines: &[Formula], variables: &[Variable]) -> Option<Meaning> {
        let (conclusion, premises) = lines.split_last()?;
        // Variables are numbered as they are met. Those not met yet all look alike.
        let renamed = |formula: &Formula, met: &[usize]| {
            let number = |old| operand(met.iter().position(|&it| it == old).unwrap_or(variables.len()));
            let numbers: Vec<Pattern> = (0..variables.len()).map(number).collect();
            sorted(&formula.map(&mut |pattern| fill(definition, pattern, &numbers)))
        };
        let (mut met, mut left) = (Vec::new(), premises.iter().flat_map(conjuncts).collect::<Vec<_>>());
        let mut next = Some(conclusion);
        while let Some(formula) = next {
            for variable in variables_of(formula.operands()).into_iter().map(|it| it.index()) {
                if variable < variables.len() && !met.contains(&variable) {
                    met.push(variable);
                }
            }
            let first = (0..left.len()).min_by_key(|&at| order(&renamed(left[at], &met)));
            next = first.map(|at| left.remove(at));
        }
        Some(Meaning {
            sorts: met.iter().map(|&variable| variables[variable].sort).collect(),
            premises: renamed(&Formula::And(premises.to_vec()), &met),
            conclusion: renamed(conclusion, &met),
        })
    }
}
