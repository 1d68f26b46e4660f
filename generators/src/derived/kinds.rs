//! Which kind of case comes next, and what a case shows.

use engine::{Case, Engine, Types};
use judging::Syntax;

use super::feedback::{Guide, Kind, Observation};
use super::study::Study;
use crate::{Choices, Claim, Generated, Request};

/// At least one case of so many is a term.
const CASES_A_TERM: usize = 4;

impl Study {
    /// A case of one of these kinds.
    pub fn case(
        &self,
        engine: &Engine,
        kinds: &[Kind],
        guide: &Guide,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        let (kind, guide) = match guide.for_a_rare_rule(choices) {
            Some((kind, guide)) => (*kind, guide),
            None => (self.next_kind(kinds, choices), guide),
        };
        match kind {
            None => self.term(engine, guide, choices, request),
            Some(theorem) => self.instance(engine, theorem, guide, choices, request),
        }
    }

    /// A term is checked against all three theorems of the roles, but it takes several times as long as an instance.
    fn next_kind(&self, kinds: &[Kind], choices: &mut dyn Choices) -> Kind {
        let (theorems, one_in) =
            (kinds.strip_prefix(&[None]).unwrap_or(kinds), kinds.len().min(CASES_A_TERM) as u32);
        if theorems.is_empty() || theorems.len() < kinds.len() && choices.below(one_in) == 0 {
            return None;
        }
        Some(choices.weighted(theorems.iter().flatten().map(|&at| (self.theorems[at].share, at))))
    }

    pub fn observe(&self, engine: &Engine, made: &Generated<Case, Types>) -> Option<Observation> {
        let case = made.term.as_ref().filter(|_| made.claim != Claim::IllTyped)?;
        let (features, terms) = (engine.features(case), engine.terms_of(case));
        let terms = engine.with_solver(|solver| solver.store.freeze(&terms));
        Some(Observation { kind: case.theorem(), terms, size: case.size(), features })
    }
}
