//! Cases without what `--omit` leaves out. They are typed and run by all the rules, since a step may still make such a form.

use std::sync::Arc;

use calculi::{Calculus, HasJudge, Syntax};
use engine::{Case, Engine, Types};
use generators::derived::Derived;
use generators::{Claim, Edges, Generated, Request, Seeded};
use ott::{ProductionId, Root};

use super::programs::{Compiled, Programs};
use crate::checking::Setup;
use crate::properties::differential::{omitted_productions, uses_omitted};
use crate::switches::Target;

/// Makes the cases of one thread.
pub struct Maker {
    /// The rules without those that conclude with an omitted production, and their engine, if there are such.
    narrower: Option<(Arc<Compiled>, Engine)>,
    compiled: Arc<Compiled>,
    target: Target,
}

impl Maker {
    pub fn new(programs: &Programs, compiled: Arc<Compiled>, setup: &Setup) -> Maker {
        let omitted: Vec<ProductionId> =
            omitted_productions(compiled.program.definition(), &setup.target).collect();
        let narrower = (!omitted.is_empty()).then(|| programs.without(&setup.book, omitted));
        let narrower = narrower.map(|it| (it.clone(), Engine::new(it.program.clone())));
        Maker { narrower, compiled, target: setup.target.clone() }
    }

    pub fn keeps(&self, case: &Case) -> bool {
        !uses_omitted(self.compiled.program.definition(), &self.target, case)
    }

    /// What `make` gives, unless that has something omitted after all. `engine` has all the rules.
    pub fn case(
        &self,
        engine: &Engine,
        make: impl FnOnce(&Derived, &Engine) -> Generated<Case, Types>,
    ) -> Generated<Case, Types> {
        let mut made = match &self.narrower {
            Some((compiled, narrower)) => retyped(engine, make(compiled.generator(), narrower)),
            None => make(self.compiled.generator(), engine),
        };
        made.discards += u32::from(made.term.take_if(|case| !self.keeps(case)).is_some());
        made
    }

    /// A few of the smallest well-typed terms, with no two alike.
    pub fn small_terms(&self) -> Vec<ott::Term> {
        if !self.compiled.program.errors(&[Root::Roles]).is_empty() {
            return Vec::new();
        }
        let engine = Engine::new(self.compiled.program.clone());
        let draw = |size: u32| {
            let request = Request { size, ill_typed_too: false, edges: Edges::NONE };
            let choices = &mut Seeded::new(size.into());
            self.case(&engine, |generator, engine| generator.case(engine, &[None], choices, request)).term
        };
        let mut terms: Vec<Case> = (1..40).filter_map(draw).collect();
        terms.sort_by_cached_key(|term| (term.size(), term.fingerprint()));
        terms.dedup();
        terms.iter().take(3).map(|term| term.trees().swap_remove(0)).collect()
    }
}

/// A case of fewer rules, as one of this engine's. Its proof is of no use there.
fn retyped(engine: &Engine, made: Generated<Case, Types>) -> Generated<Case, Types> {
    let term = made.term.map(|case| case.without_proof().pop().unwrap_or(case));
    engine.begin();
    let claim = match term.as_ref().filter(|case| case.theorem().is_none()) {
        Some(e) => engine.judge().uncounted(|| engine.type_of(e)).map_or(Claim::IllTyped, Claim::Typed),
        None => made.claim,
    };
    Generated { term, claim, discards: made.discards }
}
