//! Running a case only to see what it shows of the rules.

use judging::{HasJudge, Syntax};

use crate::solve::Features;
use crate::{Case, Engine, Operands, Term};

/// Later steps of a run mostly repeat earlier ones.
const MOST_STEPS: usize = 24;
const LARGEST: u32 = 1_000;

/// A search may find no type for a larger term only because its derivation is large.
const LARGEST_LEAD: u32 = 48;

impl Engine {
    /// The features of a case: of its typing and its first steps, or of its premises and its conclusion. That a rule fires
    /// is the feature with its number. Premises and typings that take a search show what the proof of the case has. It
    /// begins a case of its own, and counts nothing.
    pub fn features(&self, case: &Case) -> Vec<u32> {
        self.begin();
        self.judge().stop_counting();
        let rules = self.program().definition().rules.len();
        self.with_solver(|solver| solver.memory.observe(Some(Features::new(rules))));
        self.is_proved(case);
        let (program, terms) = (self.program(), self.terms_of(case));
        let decided = |line: Option<usize>| line.filter(|&it| !program.searches(it));
        // A rule that is never seen to fire would be aimed at for ever, so the other lines are asked even if searched.
        let ask = |line: Option<usize>, inputs: &[Term]| {
            Some(match program.entry(line?)? {
                it if program.is_searched(it) => {
                    self.with_solver(|solver| solver.search_coarsely(it, inputs))
                }
                it => self.with_solver(|solver| solver.solve(it, inputs)),
            })
        };
        if let Some(theorem) = case.theorem.and_then(|index| program.logic().theorems[index].as_ref()) {
            ask(decided(Some(theorem.premises)), &terms);
            ask(Some(theorem.conclusion), &terms);
        } else {
            let is_small = |e: &Operands| self.with_solver(|solver| solver.store.size(e[0]) < LARGEST);
            let next = |e: &Operands| {
                Some(ask(self.roles().step, e)?.answers().next()?[..e.len()].into()).filter(is_small)
            };
            ask(decided(self.roles().typing), &terms[..self.roles().inputs]);
            let last = std::iter::successors(Some(self.state_of(case)), next).take(MOST_STEPS).last();
            last.as_ref().map(|last| ask(self.roles().value, last));
            let last = last.filter(|_| self.roles().inputs == 1).map(|last| last[0]);
            // Where types are searched, a lost one is seldom refuted. It is a lead, though, to a term that gets stuck.
            let typing =
                self.roles().typing.filter(|&it| program.searches(it)).and_then(|it| program.entry(it));
            if let Some((typing, last)) =
                typing.zip(last).filter(|_| case.size() <= LARGEST_LEAD && last != Some(terms[0]))
            {
                self.with_solver(|solver| {
                    let features = solver.memory.observe(None);
                    let is_typed = solver.finds_quickly(typing, &[last]);
                    solver.memory.observe(features);
                    (!is_typed).then(|| solver.note_untyped_successor());
                });
            }
        }
        let features = self.with_solver(|solver| solver.memory.observe(None));
        features.filter(|_| !self.judge().exhausted()).map(Features::into_list).unwrap_or_default()
    }
}
