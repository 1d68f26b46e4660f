//! What the shape of a theorem tells the generator.

use engine::Program;
use engine::logic::{Pattern, Theorem};

use super::survey::Survey;

pub(crate) struct TheoremFacts {
    /// How many instances it gets beside the others.
    pub share: u32,
    /// Whether asking about an instance takes no search.
    pub is_decided: bool,
    /// Whether an instance has a term to type.
    pub has_term: bool,
    /// The positions of the variables that its conclusion mentions.
    pub concluded: Vec<usize>,
}

impl TheoremFacts {
    pub fn of(program: &Program, survey: &Survey, theorem: Option<&Theorem>) -> Self {
        let premises = theorem.and_then(|it| survey[it.premises].clauses.first());
        // A counterexample is far rarer where two derivations must fit together, and an instance is cheap if it has no
        // term to type.
        let share = premises.map_or(1, |clause| match clause.relating_premises {
            _ if clause.has_typing_premise => 2,
            0 | 1 => 1,
            _ => 6,
        });
        let is_decided = premises
            .and(theorem)
            .is_some_and(|it| !program.searches(it.premises) && !program.searches(it.conclusion));
        let has_term = premises.is_some_and(|it| it.has_typing_premise);
        let concluded = theorem.map(|it| concluded(program, it)).unwrap_or_default();
        TheoremFacts { share, is_decided, has_term, concluded }
    }
}

fn concluded(program: &Program, theorem: &Theorem) -> Vec<usize> {
    let clauses = &program.logic().relations[theorem.conclusion].clauses;
    let is_mentioned = |&at: &usize| {
        clauses.iter().any(|clause| {
            let Pattern::Variable(variable) = clause.head[at] else { return true };
            clause.conditions.iter().flat_map(|it| it.goal.operands()).any(|it| it.mentions(variable))
        })
    };
    (0..theorem.variables.len()).filter(is_mentioned).collect()
}
