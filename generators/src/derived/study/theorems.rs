//! What the shape of a theorem tells the generator.

use engine::logic::Theorem;

use super::survey::Survey;

pub(crate) struct TheoremFacts {
    /// How many instances it gets beside the others.
    pub share: u32,
}

impl TheoremFacts {
    pub fn of(survey: &Survey, theorem: Option<&Theorem>) -> Self {
        let premises = theorem.and_then(|it| survey[it.premises].clauses.first());
        // A counterexample is far rarer where two derivations must fit together, and an instance is cheap if it has no
        // term to type.
        let share = premises.map_or(1, |clause| match clause.relating_premises {
            _ if clause.has_typing_premise => 2,
            0 | 1 => 1,
            _ => 6,
        });
        TheoremFacts { share }
    }
}
