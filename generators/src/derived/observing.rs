//! What `diff` asks of the generator: terms without some productions, and terms that look into the value of a case.

use std::sync::Arc;

use engine::{Case, Engine, Program, Types};
use judging::{HasJudge, Syntax};
use ott::ProductionId;

use super::generator::Generator;
use super::{Connectives, Derived};
use crate::Seeded;

/// The largest size of a term that is made on the way to an observer.
const LARGEST: u32 = 2_000;

/// Making observers may take one of so many parts of the work that a check may.
const SHARE_OF_WORK: u32 = 20;

impl Derived {
    /// A generator that makes these productions only where a rule of the program has them.
    pub fn without(program: Arc<Program>, productions: &[ProductionId]) -> Self {
        let mut derived = Derived::new(program);
        derived.study.grammar.leave_out(productions);
        derived
    }

    /// What the typing rules say of the constructors of terms.
    pub fn connectives(&self) -> Connectives {
        let engine = Engine::new(self.study.program.clone());
        engine.begin();
        self.study.generator(&engine, &mut Seeded::new(0), LARGEST, |g| g.connectives().unwrap_or_default())
    }

    /// Terms of observable types that put a case to use. They depend on the case alone. The engine's case is over.
    pub fn observers(&self, engine: &Engine, connectives: &Connectives, e: &Case, ty: &Types) -> Vec<Case> {
        engine.begin();
        engine.judge().ration(SHARE_OF_WORK);
        let inputs = &engine.terms_of(e)[..self.study.program.logic().roles.inputs];
        let Some(&ty) = ty.terms_in(engine).first() else { return Vec::new() };
        let observe = |g: &mut Generator| g.observers(connectives, inputs, ty);
        let terms = self.study.generator(engine, &mut Seeded::new(e.fingerprint()), LARGEST, observe);
        terms.into_iter().flatten().map(|term| engine.case(&[&[term], &inputs[1..]].concat())).collect()
    }
}
