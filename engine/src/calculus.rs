//! The roles as a calculus, so that the harness checks determinism, preservation and progress as for any other.
//!
//! A role that is missing asks nothing: without a typing line every term is a case, and without a value
//! line no term is stuck.

use judging::{Calculus, Derivation, Halt, HasJudge, LostType, Reason, Reduct, Reducts, SyntaxError};
use ott::SortId;

use crate::explain::Explainer;
use crate::instances::form_of;
use crate::logic::Roles;
use crate::{Case, Engine, Inconclusive, Operands, Rejection, Solver, Term, Types, View};

impl Calculus for Engine {
    type Term = Case;
    type Type = Types;

    fn parse(&self, text: &str) -> Result<Case, SyntaxError> {
        let sort = Engine::program(self).term_sort().ok_or_else(|| {
            SyntaxError::new(0..text.len(), "this calculus has theorems, but no terms to run").help(
                "write an instance as `THEOREM: VARIABLE = TERM; ...`, or give it a `typing` or `step` line",
            )
        })?;
        let mut values = Operands::from_elem(Term::HOLE, self.roles().inputs);
        values[0] = self.parse_at(sort, text, 0)?;
        match self.fill_with_empties(&mut values, 1..self.roles().inputs) {
            Ok(()) => Ok(self.case(&values)),
            Err(name) => Err(SyntaxError::new(0..text.len(), format!("`{name}` cannot start empty"))
                .help(form_of(&self.roles().typed[..values.len()]))),
        }
    }

    fn type_of(&self, e: &Case) -> Option<Types> {
        self.types(e)
    }

    fn typing_derivation(&self, e: &Case) -> Result<Derivation, String> {
        self.explain_typing(e).map_err(|rejection| rejection.to_string())
    }

    fn program(&self, e: &Case) -> Option<Case> {
        self.types(e).map(|_| if self.roles().state > 1 { self.case(&self.state_of(e)) } else { e.clone() })
    }

    fn successors(&self, e: &Case) -> Reducts<Case> {
        self.next_states(e)
    }

    #[inline]
    fn forks(&self, e: &Case, successors: &[Reduct<Case>]) -> bool {
        match self.roles().labels {
            0 => successors.len() > 1 && self.is_deterministic(),
            _ => self.is_deterministic() && self.forking_question(e).is_some(),
        }
    }

    fn rivals(&self, e: &Case) -> Vec<(Case, Reason)> {
        match self.roles().step_by_label {
            None => self.explained_successors(e),
            by_label => {
                self.forking_question(e).map(|it| self.explained_steps(by_label, &it)).unwrap_or_default()
            }
        }
    }

    fn label(&self, from: &Case, to: &Case) -> Option<String> {
        self.label_of_step(from, to)
    }

    fn in_the_hole<'r>(&self, reason: &'r Reason) -> &'r Reason {
        self.hole_of(reason).1
    }

    fn decomposition(&self, e: &Case, reason: &Reason) -> Option<String> {
        self.describe_decomposition(e, reason)
    }

    fn start_a_stretch(&self) {
        if !self.is_out_of_work() {
            self.begin();
        }
    }

    fn may_have_missed_a_fork(&self) -> bool {
        self.is_step_open.get()
    }

    fn is_deterministic(&self) -> bool {
        Engine::program(self).definition().roles.as_ref().is_none_or(|roles| !roles.nondeterministic)
    }

    fn explained_successors(&self, e: &Case) -> Vec<(Case, Reason)> {
        self.explained_steps(self.roles().step.filter(|_| !self.is_error(e)), &self.state_of(e))
    }

    fn halt(&self, e: &Case) -> Halt {
        match self.roles().step {
            Some(_) if self.is_error(e) => Halt::Error,
            Some(_) if self.is_value(e) == Some(false) => Halt::Stuck,
            _ => Halt::Value,
        }
    }

    fn keeps_type(&self, e: &Case, old: &Types) -> bool {
        self.refuted_question(e, old).is_none()
    }

    fn type_after(&self, e: &Case, old: &Types) -> Option<Types> {
        self.types_after(e, old)
    }

    fn lost_type(&self, e: &Case, old: &Types) -> LostType {
        let undecided = || LostType::new(old, e, Err::<Types, _>(Rejection::default().to_string()));
        self.describe_lost_type(e, old).unwrap_or_else(undecided)
    }

    fn search_confirms_type(&self, e: &Case, old: &Types) -> Option<bool> {
        self.roles().preserves.filter(|&it| Engine::program(self).searches(it) && !self.is_error(e))?;
        Some(self.questions_of_preservation(e, old).all(|it| self.preserved(&it).holds().is_some()))
    }

    /// The operands that could step, and for any other operand, this term with a part of it in its place.
    fn blame_candidates(&self, e: &Case) -> Vec<Case> {
        let state = self.terms_of(e);
        let (term, rest) = (state[0], &state[1..state.len().min(self.roles().inputs)]);
        let candidates = self.with_solver(|Solver { store, .. }| {
            let View::Node(production, operands) = store.view(term) else { return Vec::new() };
            let (operands, sort) = (Operands::from_slice(operands), store.signature()[production].sort);
            let mut candidates = parts_of_sort(store, term, sort);
            for (position, &operand) in operands.iter().enumerate() {
                let View::Node(inner, _) = store.view(operand) else { continue };
                for part in parts_of_sort(store, operand, store.signature()[inner].sort) {
                    let mut narrower = operands.clone();
                    narrower[position] = part;
                    candidates.push(store.make(production, &narrower));
                }
            }
            candidates
        });
        candidates.into_iter().map(|candidate| self.case(&[&[candidate], rest].concat())).collect()
    }

    fn is_to_blame(&self, test: &dyn Fn() -> bool) -> bool {
        let (was_decided, was_step_open) = (self.inconclusive().is_none(), self.is_step_open.get());
        let is_to_blame = test();
        if !was_decided
            || !matches!(self.inconclusive(), Some(Inconclusive::Overflow | Inconclusive::AnyNumeral))
        {
            return is_to_blame;
        }
        self.begin();
        self.judge().stop_counting();
        self.is_step_open.set(was_step_open);
        false
    }

    fn form_name(&self, e: &Case) -> String {
        let term = self.terms_of(e)[0];
        self.with_solver(|solver| match solver.store.view(term) {
            View::Node(production, _) => solver.program.definition()[production].name.clone(),
            _ => "a name".to_owned(),
        })
    }

    fn step_only_forwards(&self, e: &Case) -> bool {
        let step = self.roles().step;
        step.and_then(|step| self.explain(step, &self.state_of(e), |why| why.only_forwards()))
            .unwrap_or(false)
    }
}

/// The operands of a term that are of this sort and under no binder.
pub(crate) fn parts_of_sort(store: &crate::Store, term: Term, sort: SortId) -> Vec<Term> {
    let View::Node(production, operands) = store.view(term) else { return Vec::new() };
    let suits = |&(position, &operand): &(usize, &Term)| {
        store.signature()[production].scopes[position].is_empty()
            && matches!(store.view(operand), View::Node(inner, _) if store.signature()[inner].sort == sort)
    };
    operands.iter().enumerate().filter(suits).map(|(_, &operand)| operand).collect()
}

impl Engine {
    /// Whether a term is a value. `None` without a value line.
    pub fn is_value(&self, e: &Case) -> Option<bool> {
        self.roles().value.map(|value| self.insist(value, &self.state_of(e)).count() > 0)
    }

    /// The derivations of the steps of a term. If it has none, why not, and why it is no value.
    pub fn explain_halting(&self, e: &Case) -> (Vec<Derivation>, Vec<Rejection>) {
        let (term, Roles { step, value, .. }) = (&self.state_of(e), self.roles());
        let steps =
            step.and_then(|step| self.explain(step, term, |why| why.all_derivations())).unwrap_or_default();
        let rejection = |role: &Option<usize>| {
            self.explain((*role)?, term, |why| why.is_rejected().then(|| why.rejection()))?
        };
        let rejections =
            [step, value].into_iter().filter(|_| steps.is_empty()).filter_map(rejection).collect();
        (steps, rejections)
    }

    /// Reads a term of any sort. `offset` is where the text starts in what the user wrote.
    pub(crate) fn parse_at(&self, sort: SortId, text: &str, offset: usize) -> Result<Term, SyntaxError> {
        match self.program().definition().parse_term(sort, text) {
            Ok(tree) => Ok(self.with_solver(|solver| solver.store.intern(&tree))),
            Err(ott::TermError { span, message, help }) => {
                let error = SyntaxError::new(span.start + offset..span.end + offset, message);
                Err(help.into_iter().fold(error, SyntaxError::help))
            }
        }
    }

    /// A named tree by itself, to be compared or hashed.
    pub fn term_of_tree(&self, tree: &ott::Term) -> Case {
        self.case(&[self.with_solver(|solver| solver.store.intern(tree))])
    }

    /// Asks a role or a half of a theorem again, keeping how it is answered. Outputs may be given after the inputs.
    pub(crate) fn explain<T>(
        &self,
        relation: usize,
        inputs: &[Term],
        read: impl FnOnce(&Explainer) -> T,
    ) -> Option<T> {
        self.with_solver(|solver| Explainer::new(solver, relation, inputs).map(|explainer| read(&explainer)))
    }
}
