//! The roles as a calculus, so that the harness checks determinism, preservation and progress as for any other.
//!
//! A role that is missing asks nothing: without a typing line every term is a case, and without a value
//! line no term is stuck.

use judging::{Calculus, Derivation, Halt, LostType, Reason, Reducts, Syntax, SyntaxError};
use ott::SortId;

use crate::explain::Explainer;
use crate::logic::Roles;
use crate::{Case, Engine, Operands, Rejection, Solver, Term, Types, View};

impl Calculus for Engine {
    type Term = Case;
    type Type = Types;

    fn parse(&self, text: &str) -> Result<Case, SyntaxError> {
        let sort = Engine::program(self).term_sort().ok_or_else(|| {
            SyntaxError::new(0..text.len(), "this calculus has theorems, but no terms to run").help(
                "write an instance as `THEOREM: VARIABLE = TERM; ...`, or give it a `typing` or `step` line",
            )
        })?;
        Ok(self.term(self.parse_at(sort, text, 0)?))
    }

    fn type_of(&self, e: &Case) -> Option<Types> {
        self.types(e)
    }

    fn typing_derivation(&self, e: &Case) -> Result<Derivation, String> {
        self.explain_typing(e).map_err(|rejection| rejection.to_string())
    }

    fn successors(&self, e: &Case) -> Reducts<Case> {
        let Some(found) = self.roles().step.map(|step| self.insist(step, &self.terms_of(e)[..1])) else {
            return Reducts::default();
        };
        if found.count() == 1 && !found.is_complete {
            self.is_step_open.set(true);
        }
        let mut terms = Operands::new();
        found.answers().for_each(|next| terms.push(next[0]));
        self.put_chosen_first(e, &mut terms);
        terms.into_iter().map(|next| self.term(next)).collect()
    }

    fn may_have_missed_a_fork(&self) -> bool {
        self.is_step_open.get()
    }

    fn is_deterministic(&self) -> bool {
        Engine::program(self).definition().roles.as_ref().is_none_or(|roles| !roles.nondeterministic)
    }

    fn explained_successors(&self, e: &Case) -> Vec<(Case, Reason)> {
        let explained = self
            .roles()
            .step
            .and_then(|step| self.explain(step, &self.terms_of(e)[..1], |why| why.reasons()));
        let mut explained = explained.unwrap_or_default();
        self.put_chosen_first(e, &mut explained);
        explained.into_iter().map(|(next, reason)| (self.term(next), reason)).collect()
    }

    fn halt(&self, e: &Case) -> Halt {
        let can_step = self.roles().step.is_some();
        if can_step && self.is_value(e) == Some(false) { Halt::Stuck } else { Halt::Value }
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
        let preserves =
            self.roles().preserves.filter(|&preserves| Engine::program(self).searches(preserves))?;
        Some(self.questions_of_preservation(e, old).all(|it| self.solve(preserves, &it).holds().is_some()))
    }

    /// The operands that could step, and for any other operand, this term with a part of it in its place.
    fn blame_candidates(&self, e: &Case) -> Vec<Case> {
        let term = self.terms_of(e)[0];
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
        candidates.into_iter().map(|candidate| self.term(candidate)).collect()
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
        step.and_then(|step| self.explain(step, &self.terms_of(e)[..1], |why| why.only_forwards()))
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
        self.roles().value.map(|value| self.insist(value, &self.terms_of(e)[..1]).count() > 0)
    }

    /// The derivations of the steps of a term. If it has none, why not, and why it is no value.
    pub fn explain_halting(&self, e: &Case) -> (Vec<Derivation>, Vec<Rejection>) {
        let (term, Roles { step, value, .. }) = (&self.terms_of(e)[..1], self.roles());
        let steps =
            step.and_then(|step| self.explain(step, term, |why| why.all_derivations())).unwrap_or_default();
        let rejection = |role: &Option<usize>| {
            self.explain((*role)?, term, |why| why.is_rejected().then(|| why.rejection()))?
        };
        let rejections =
            [step, value].into_iter().filter(|_| steps.is_empty()).filter_map(rejection).collect();
        (steps, rejections)
    }

    /// Where the run of a calculus that is not deterministic goes: a function of the term, so that it can be replayed.
    fn put_chosen_first<T>(&self, e: &Case, successors: &mut [T]) {
        if successors.len() > 1 && !self.is_deterministic() {
            let term = self.term(self.terms_of(e)[0]);
            successors.rotate_left((term.fingerprint() % successors.len() as u64) as usize);
        }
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

    /// The case that is this named tree, of the sort of terms.
    pub fn term_of_tree(&self, tree: &ott::Term) -> Case {
        self.term(self.with_solver(|solver| solver.store.intern(tree)))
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
