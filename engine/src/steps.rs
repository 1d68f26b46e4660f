//! The successors of a state, and when two of them break determinism.

use judging::{Calculus, Reason, Reducts, Syntax};

use crate::logic::RelationId;
use crate::{Case, Engine, Operands, Store, Term};

/// Whether two successors of a state are the same, but perhaps for the keys of the cells that they add.
fn are_one(store: &Store, state: &[Term], one: &[Term], other: &[Term]) -> bool {
    let keys =
        |next: &[Term]| store.new_cells(&state[1..], &next[1..]).into_iter().filter_map(|cell| cell.key);
    let pairs: Vec<(Term, Term)> = keys(one).zip(keys(other)).collect();
    one.iter().zip(other).all(|(&one, &other)| store.differ_only_in(one, other, &pairs))
}

impl Engine {
    #[inline]
    pub(crate) fn state_of(&self, e: &Case) -> Operands {
        let mut terms = self.terms_of(e);
        terms.truncate(self.roles().state);
        terms
    }

    #[inline]
    pub(crate) fn is_error(&self, e: &Case) -> bool {
        self.roles().error.is_some_and(|error| self.insist(error, &self.state_of(e)).count() > 0)
    }

    /// A run ends in an error, whatever the rules would do with it.
    #[inline]
    pub(crate) fn next_states(&self, e: &Case) -> Reducts<Case> {
        let Some(step) = self.roles().step.filter(|_| !self.is_error(e)) else { return Reducts::default() };
        let state = self.state_of(e);
        let found = self.insist(step, &state);
        if found.count() == 1 {
            self.is_step_open.set(self.is_step_open.get() || !found.is_complete);
            return [self.case(&found.answer(0)[..state.len()])].into_iter().collect();
        }
        let steps = self.distinct(&state, found.answers().map(|answer| (answer, ())));
        steps.into_iter().map(|(next, ())| next).collect()
    }

    /// Whether the steps of a state are searched, and yet one to this state is certainly not among them. With both ends
    /// given, the rules mostly leave nothing to guess.
    pub fn refutes_step(&self, from: &Case, to: &Case) -> bool {
        let Some(step) = self.roles().step.filter(|&it| self.program().searches(it)) else { return false };
        let mut operands = self.state_of(from);
        operands.extend(self.state_of(to));
        operands.extend(std::iter::repeat_n(Term::HOLE, self.roles().labels));
        self.with_solver(|solver| solver.search((step, &operands), solver.usual_fuel()).holds())
            == Some(false)
    }

    /// `question` starts with a state.
    pub(crate) fn explained_steps(&self, step: Option<RelationId>, question: &[Term]) -> Vec<(Case, Reason)> {
        let explained = step.and_then(|step| self.explain(step, question, |why| why.reasons()));
        self.distinct(&question[..self.roles().state], explained.into_iter().flatten())
    }

    /// The successors that some answers start with, each once. The one that a run follows comes first: where there is a
    /// choice, it is a function of the state, so that the run can be replayed.
    fn distinct<T>(
        &self,
        state: &[Term],
        answers: impl Iterator<Item = (impl AsRef<[Term]>, T)>,
    ) -> Vec<(Case, T)> {
        let mut kept: Vec<(Case, T)> = Vec::new();
        for (answer, more) in answers {
            let next = self.case(&answer.as_ref()[..state.len()]);
            let is_same = |known: &(Case, T)| {
                known.0.terms == next.terms
                    || state.len() > 1
                        && self.with_solver(|it| are_one(it.store, state, &known.0.terms, &next.terms))
            };
            match kept.iter().position(is_same) {
                // Of the keys that a rule tries, the last is in use nowhere else.
                Some(at) if kept[at].0.terms != next.terms => kept[at] = (next, more),
                Some(_) => {}
                None => kept.push((next, more)),
            }
        }
        if kept.len() > 1 && (!self.is_deterministic() || self.roles().labels > 0) {
            let chosen = self.case(state).fingerprint() % kept.len() as u64;
            kept.rotate_left(chosen as usize);
        }
        kept
    }

    /// The state with the first labels under which it has several successors.
    pub(crate) fn forking_question(&self, e: &Case) -> Option<Operands> {
        let (step, by_label) = self.roles().step.zip(self.roles().step_by_label)?;
        let state = self.state_of(e);
        let found = self.solve(step, &state);
        let mut questions =
            found.answers().map(|answer| [&state[..], &answer[state.len()..]].concat().into());
        questions.find(|question: &Operands| {
            let rivals = self.solve(by_label, question);
            self.is_step_open.set(self.is_step_open.get() || rivals.count() < 2 && !rivals.is_complete);
            self.distinct(&state, rivals.answers().map(|next| (next, ()))).len() > 1
        })
    }

    pub(crate) fn label_of_step(&self, from: &Case, to: &Case) -> Option<String> {
        let (step, by_label) = self.roles().step.zip(self.roles().step_by_label)?;
        let (state, next) = (self.state_of(from), self.state_of(to));
        let leads_there =
            |question: &Operands| self.solve(by_label, question).answers().any(|it| *it == *next);
        let labels = match self.forking_question(from).filter(leads_there) {
            Some(question) => question[state.len()..].to_vec(),
            None => self.solve(step, &state).answers().find_map(|it| it.strip_prefix(&next[..]))?.to_vec(),
        };
        Some(self.home().print(&labels).join(", "))
    }
}
