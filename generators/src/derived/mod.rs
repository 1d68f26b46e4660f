//! Generation, shrinking and enumeration for a calculus that is known only by its rules.
//!
//! A case is the conclusion of a random derivation. The engine has the last word on each.

mod cases;
mod derive;
mod enumerate;
mod feedback;
mod generator;
mod kinds;
mod observing;
mod shrink;
mod study;
mod terms;

use std::ops::Range;
use std::sync::{Arc, Mutex};

pub use derive::Connectives;
use engine::{Case, Engine, Program, Types};
pub use enumerate::Enumeration;
use feedback::{Feedback, Guide, block_of, locked};
use study::Study;

use crate::shrink::{Flow, Visit};
use crate::{Choices, Generated, Request, Series};

/// The generator and the shrinking moves of one program. Threads can share it. Each `engine` must run that program.
pub struct Derived {
    study: Study,
    /// What was learned from the latest blocks, the newest last.
    feedback: Mutex<Vec<(Learner, Arc<Feedback>)>>,
}

/// A series, the kinds of its cases, and the start of a block.
type Learner = (Series, Vec<Option<usize>>, u64);

/// A command runs one series at a time, and may look back at another. Threads are at most one block apart.
const MOST_BLOCKS: usize = 4;

impl Derived {
    /// Studies the rules of a program.
    pub fn new(program: Arc<Program>) -> Self {
        Derived { study: Study::of(program), feedback: Mutex::default() }
    }

    /// A case from choices alone. Among `kinds`, `None` comes first and is for a closed term, and a number is for an
    /// instance that meets the premises of the theorem at that position.
    pub fn case(
        &self,
        engine: &Engine,
        kinds: &[Option<usize>],
        choices: &mut dyn Choices,
        request: Request,
    ) -> Generated<Case, Types> {
        self.study.case(engine, kinds, &Guide::default(), choices, request)
    }

    /// The case of a series with this number. It makes up for what earlier ones lack.
    pub fn nth(
        &self,
        engine: &Engine,
        kinds: &[Option<usize>],
        series: Series,
        number: u64,
    ) -> Generated<Case, Types> {
        let make = |number: u64, guide: &Guide| {
            let (mut choices, request) = series.nth(number);
            self.study.case(engine, kinds, guide, &mut choices, request)
        };
        let feedback = self.feedback(series, kinds, block_of(number));
        let made = make(
            number,
            feedback.guide(&self.study, number, &|number, guide| {
                self.study.observe(engine, &make(number, guide))
            }),
        );
        feedback.offer(number, || self.study.observe(engine, &made));
        made
    }

    fn feedback(&self, series: Series, kinds: &[Option<usize>], block: u64) -> Arc<Feedback> {
        let (mut known, is_own) = (locked(&self.feedback), |it: &Learner| it.0 == series && it.1 == kinds);
        if let Some((_, feedback)) = known.iter().find(|(learner, _)| is_own(learner) && learner.2 == block) {
            return feedback.clone();
        }
        known.retain(|(learner, _)| !is_own(learner) || learner.2 >= block_of(block.saturating_sub(1)));
        if known.len() == MOST_BLOCKS {
            known.remove(0);
        }
        let feedback = Arc::new(Feedback::new(self.study.program.definition().rules.len(), block));
        known.push(((series, kinds.to_vec(), block), feedback.clone()));
        feedback
    }

    /// Offers the neighbours of a case. Those of an instance meet the premises of its theorem.
    pub fn moves(&self, engine: &Engine, case: &Case, visit: Visit<Case>) -> Flow {
        self.study.moves(engine, case, visit)
    }

    /// Numbers the cases up to a size: terms for `None`, and instances for the position of a theorem.
    /// `None` if there are more than 64 bits can number.
    pub fn numbering(&self, kinds: &[Option<usize>], largest: u32) -> Option<Enumeration> {
        self.study.numbering(kinds, largest)
    }

    /// The well-typed terms, and the instances that meet their premises, among these numbers.
    pub fn enumerate(
        &self,
        engine: &Engine,
        numbering: &Enumeration,
        numbers: Range<u64>,
    ) -> Vec<(u64, Case)> {
        self.study.enumerate(engine, numbering, numbers)
    }
}
