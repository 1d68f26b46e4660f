//! Generation, shrinking and enumeration for a calculus that is known only by its rules.
//!
//! A case is the conclusion of a random derivation. The engine has the last word on each.

mod cases;
mod derive;
mod enumerate;
mod generator;
mod shrink;
mod study;
mod terms;

use std::ops::Range;
use std::sync::Arc;

use engine::{Case, Engine, Program, Types};
pub use enumerate::Enumeration;
use study::Study;

use crate::shrink::{Flow, Visit};
use crate::{Choices, Generated, Request};

/// The generator and the shrinking moves of one program. Threads can share it. Each `engine` must run that program.
pub struct Derived(Study);

impl Derived {
    /// Studies the rules of a program.
    pub fn new(program: Arc<Program>) -> Self {
        Derived(Study::of(program))
    }

    /// A closed term for the typing, step and value lines.
    pub fn term(
        &self,
        engine: &Engine,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        self.0.term(engine, choices, request)
    }

    /// An instance that meets the premises of the theorem at this position, if one is found.
    pub fn instance(
        &self,
        engine: &Engine,
        theorem: usize,
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        self.0.instance(engine, theorem, choices, request)
    }

    /// Offers the neighbours of a case. Those of an instance meet the premises of its theorem.
    pub fn moves(&self, engine: &Engine, case: &Case, visit: Visit<Case>) -> Flow {
        self.0.moves(engine, case, visit)
    }

    /// Numbers the cases up to a size: terms for `None`, and instances for the position of a theorem.
    /// `None` if there are more than 64 bits can number.
    pub fn numbering(&self, kinds: &[Option<usize>], largest: u32) -> Option<Enumeration> {
        self.0.numbering(kinds, largest)
    }

    /// The well-typed terms, and the instances that meet their premises, among these numbers.
    pub fn enumerate(
        &self,
        engine: &Engine,
        numbering: &Enumeration,
        numbers: Range<u64>,
    ) -> Vec<(u64, Case)> {
        self.0.enumerate(engine, numbering, numbers)
    }
}
