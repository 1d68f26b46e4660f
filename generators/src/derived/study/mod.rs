//! What generation needs to know of a program, worked out once from the shapes of its grammar and its rules.

mod clause_facts;
mod condition_facts;
mod grammar;
mod subjects;
mod survey;
mod theorems;
mod uses;
mod weights;

use std::sync::Arc;

pub(crate) use clause_facts::{ClauseFacts, Shape};
pub(crate) use condition_facts::Variables;
use engine::Program;
use engine::logic::RelationId;
pub(crate) use grammar::Form;
use grammar::Grammar;
use ott::RuleId;
pub(crate) use survey::Operand;
use survey::Survey;
use theorems::TheoremFacts;
pub(crate) use uses::{Effect, Use};
pub(crate) use weights::Fit;

pub(crate) struct Study {
    pub program: Arc<Program>,
    pub grammar: Grammar,
    pub survey: Survey,
    /// By position.
    pub theorems: Vec<TheoremFacts>,
}

impl Study {
    pub fn of(program: Arc<Program>) -> Self {
        let survey = Survey::of(&program);
        let theorems = program
            .logic()
            .theorems
            .iter()
            .map(|it| TheoremFacts::of(&program, &survey, it.as_ref()))
            .collect();
        Study { grammar: Grammar::of(&program), survey, theorems, program }
    }

    /// The positions of the contexts of one judgment, each with that of another's, if they are of the same sorts.
    pub fn shared_contexts(
        &self,
        one: RelationId,
        other: RelationId,
    ) -> Option<impl Iterator<Item = (usize, usize)>> {
        let pairs =
            self.survey[one].contexts.iter().copied().zip(self.survey[other].contexts.iter().copied());
        let sorts = |relation: RelationId| &self.program.logic().relations[relation].operands;
        pairs.clone().all(|pair| sorts(one)[pair.0] == sorts(other)[pair.1]).then_some(pairs)
    }

    pub fn can_fire(&self, theorem: Option<usize>, rule: RuleId) -> bool {
        !self.lines_to(theorem, rule).is_empty()
    }

    /// The lines that can fire a rule: the halves of the theorem at this position, or for `None` the roles.
    pub fn lines_to(&self, theorem: Option<usize>, rule: RuleId) -> Vec<RelationId> {
        let (logic, roles) = (self.program.logic(), &self.program.logic().roles);
        let lines = match theorem {
            Some(index) => logic.theorems[index]
                .as_ref()
                .map_or([None; 3], |it| [Some(it.premises), Some(it.conclusion), None]),
            None => [roles.typing, roles.step, roles.value],
        };
        let leads = |&line: &RelationId| {
            self.survey.clause_of(rule).is_some_and(|it| self.survey.leads(line, it.relation))
        };
        lines.into_iter().flatten().filter(leads).collect()
    }
}
