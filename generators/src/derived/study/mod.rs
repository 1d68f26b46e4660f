//! What generation needs to know of a program, worked out once from the shapes of its grammar and its rules.

mod clause_facts;
mod condition_facts;
mod grammar;
mod subjects;
mod survey;
mod uses;
mod weights;

use std::sync::Arc;

pub(crate) use clause_facts::{ClauseFacts, Shape};
pub(crate) use condition_facts::Variables;
use engine::Program;
pub(crate) use grammar::Form;
use grammar::Grammar;
pub(crate) use survey::Operand;
use survey::Survey;
pub(crate) use uses::{Effect, Use};
pub(crate) use weights::Fit;

pub(crate) struct Study {
    pub program: Arc<Program>,
    pub grammar: Grammar,
    pub survey: Survey,
}

impl Study {
    pub fn of(program: Arc<Program>) -> Self {
        Study { grammar: Grammar::of(&program), survey: Survey::of(&program), program }
    }
}
