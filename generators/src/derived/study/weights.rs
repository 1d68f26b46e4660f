//! How likely each rule is to be tried for a goal. It is looked up, since a case asks it hundreds of times.

use super::clause_facts::{ClauseFacts, Shape};

/// How the conclusion of a clause fits a goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The goal asks for nothing in particular.
    Free,
    /// It takes anything.
    General,
    /// It has the shape of a side condition that has unknowns.
    Shaped,
    /// It takes apart something that the goal has.
    Specific,
}

const FITS: [Fit; 4] = [Fit::Free, Fit::General, Fit::Shaped, Fit::Specific];

/// Larger budgets count as this one.
const LARGEST_BUDGET: usize = 16;

/// The clauses of a relation in groups of 64, so that a set of them is a word of bits.
pub(crate) struct RuleGroup {
    pub all: u64,
    /// For each operand, the clauses that have a variable there.
    pub variables: Vec<u64>,
    /// For each operand and each constructor, those that have it there. The last is for literals.
    shapes: Vec<Vec<u64>>,
    /// By budget and by fit, the weight of each clause.
    weights: Vec<[[u16; 64]; FITS.len()]>,
}

impl RuleGroup {
    pub fn of(clauses: &[ClauseFacts], operands: usize, productions: usize) -> RuleGroup {
        let (mut variables, mut shapes) = (vec![0; operands], vec![Vec::new(); operands]);
        let mut weights = vec![[[0; 64]; FITS.len()]; LARGEST_BUDGET + 1];
        for (bit, clause) in clauses.iter().enumerate() {
            for (at, shape) in clause.shape.iter().enumerate() {
                let index = match *shape {
                    Shape::Variable => {
                        variables[at] |= 1 << bit;
                        continue;
                    }
                    Shape::Literal => productions,
                    Shape::Node(production) => production.index(),
                };
                shapes[at].resize(productions + 1, 0);
                shapes[at][index] |= 1 << bit;
            }
            for (budget, weights) in (0..).zip(&mut weights) {
                FITS.into_iter()
                    .for_each(|fit| weights[fit as usize][bit] = weight(clause, fit, budget) as u16);
            }
        }
        RuleGroup { all: u64::MAX >> (64 - clauses.len()), variables, shapes, weights }
    }

    /// The clauses that have a constructor or a literal at an operand, and may fit a term with this head.
    #[inline]
    pub fn shaped(&self, at: usize, head: u32) -> u64 {
        self.shapes[at].get(head as usize).or(self.shapes[at].last()).copied().unwrap_or(0)
    }

    #[inline]
    pub fn weights(&self, budget: u32) -> &[[u16; 64]; FITS.len()] {
        &self.weights[LARGEST_BUDGET.min(budget as usize)]
    }
}

fn weight(clause: &ClauseFacts, fit: Fit, budget: u32) -> u32 {
    match clause.recursive {
        _ if clause.looks_up => 256,
        0 if budget == 0 => 64,
        0 if clause.has_parts => 32,
        0 => 32 / budget,
        _ if fit == Fit::Specific => 96,
        _ if clause.switches && fit == Fit::Free => 40,
        // An elimination makes steps, but it asks for a larger type than the one that it gives.
        _ if clause.eliminates => match fit {
            _ if budget == 0 => 0,
            Fit::Free => 32 * (1 + 8 * u32::from(clause.binds)),
            _ => u32::from(budget > 2) * 2,
        },
        _ if fit == Fit::Shaped => 24,
        1 if budget == 0 => 3,
        _ if budget == 0 => 1,
        1 => 24,
        more if budget >= more => 12,
        _ => 4,
    }
}
