//! The variables and the ranges that a part of a clause has.

use std::collections::BTreeSet;

use ott::{Formula, IndexRange, Operation, Pattern};

use super::Sketch;

#[derive(Clone, Default)]
pub(super) struct Mentions {
    pub variables: BTreeSet<usize>,
    /// In the order in which they are met.
    pub ranges: Vec<IndexRange>,
}

impl Mentions {
    fn add_range(&mut self, range: IndexRange) {
        self.ranges.extend((!self.ranges.contains(&range)).then_some(range));
    }

    pub fn of_patterns<'p>(patterns: impl IntoIterator<Item = &'p Pattern>) -> Mentions {
        let mut found = Mentions::default();
        for pattern in patterns {
            pattern.walk(&mut |part| match part {
                Pattern::Variable(id) => _ = found.variables.insert(id.index()),
                Pattern::Compute(Operation::Repeat(range), _) => found.add_range(*range),
                _ => {}
            });
        }
        found
    }

    pub fn of_formula(formula: &Formula) -> Mentions {
        let mut found = Mentions::of_patterns(formula.operands());
        formula.walk(&mut |part| {
            if let Formula::ForEach(range, _) = part {
                found.add_range(*range);
            }
        });
        found
    }

    pub fn of(sketch: &Sketch) -> Mentions {
        let premises = sketch.premises.iter().map(|it| Mentions::of_formula(&it.1));
        premises.fold(Mentions::of_patterns(&sketch.head), |all, one| all.with(&one))
    }

    /// Those that a sketch can give a value. What occurs only under a `not` is local to it.
    pub fn outside_negation(sketch: &Sketch) -> Mentions {
        fn asserted(formula: &Formula) -> Formula {
            match formula {
                Formula::Not(_) => Formula::True,
                Formula::And(parts) | Formula::Or(parts) => {
                    Formula::And(parts.iter().map(asserted).collect())
                }
                Formula::ForEach(range, inner) => Formula::ForEach(*range, Box::new(asserted(inner))),
                other => other.clone(),
            }
        }
        let premises = sketch.premises.iter().map(|(origin, premise)| (*origin, asserted(premise))).collect();
        Mentions::of(&Sketch { head: sketch.head.clone(), premises })
    }

    pub fn with(&self, other: &Mentions) -> Mentions {
        let mut both =
            Mentions { variables: &self.variables | &other.variables, ranges: self.ranges.clone() };
        other.ranges.iter().for_each(|&range| both.add_range(range));
        both
    }

    pub fn shared_with(&self, other: &Mentions) -> Mentions {
        let ranges = self.ranges.iter().copied().filter(|range| other.ranges.contains(range)).collect();
        Mentions { variables: &self.variables & &other.variables, ranges }
    }
}
