//! A program at work on one thread.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use judging::{HasJudge, Judge};

use crate::case::Terms;
use crate::logic::{RelationId, Roles};
use crate::proof::Proof;
use crate::solve::Memory;
use crate::store_typings::StoreTypings;
use crate::terms::{Names, copied};
use crate::{Case, Inconclusive, Inference, Operands, Program, Solution, Solver, Term};

/// Decides the judgments of a program. It is a [`judging::Calculus`], and checks theorems too.
pub struct Engine {
    program: Arc<Program>,
    judge: Judge,
    /// The store of this case, and that of an earlier one, kept to be used again.
    terms: RefCell<[Rc<Terms>; 2]>,
    memory: RefCell<Memory>,
    /// The case of another store that was last used, and its copy. A check uses it several times.
    copied: RefCell<Option<(Case, Operands)>>,
    pub(crate) store_typings: RefCell<StoreTypings>,
    /// Whether the search for the last term's type ended with neither a yes nor a no.
    pub(crate) is_typing_open: Cell<bool>,
    /// Whether a search has found one successor of a term of this case, and left open whether it has another.
    pub(crate) is_step_open: Cell<bool>,
}

impl HasJudge for Engine {
    fn judge(&self) -> &Judge {
        &self.judge
    }

    fn is_out_of_work(&self) -> bool {
        self.judge.exhausted() || self.is_typing_open.get() || self.is_step_open.get()
    }

    /// Each case starts with an empty store, so its verdict depends on nothing else. A store in which the
    /// harness still holds a case is left to that case, which is copied when it is next used.
    fn begin(&self) {
        self.judge.begin();
        self.is_typing_open.set(false);
        self.is_step_open.set(false);
        self.memory.borrow_mut().clear();
        self.copied.take();
        self.store_typings.borrow_mut().clear();
        let mut terms = self.terms.borrow_mut();
        if Rc::strong_count(&terms[0]) > 1 {
            terms.swap(0, 1);
        }
        match Rc::strong_count(&terms[0]) {
            1 => terms[0].store.borrow_mut().clear(),
            _ => terms[0] = Terms::new(&self.program),
        }
    }
}

impl Engine {
    /// An engine that has counted nothing yet.
    pub fn new(program: Arc<Program>) -> Self {
        let (judge, terms) = (Judge::new(program.book.clone()), [Terms::new(&program), Terms::new(&program)]);
        Engine {
            program,
            judge,
            terms: RefCell::new(terms),
            memory: RefCell::default(),
            copied: RefCell::default(),
            store_typings: RefCell::default(),
            is_typing_open: Cell::new(false),
            is_step_open: Cell::new(false),
        }
    }

    /// The rules that it runs.
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    /// Why no answer of this case means anything, if that is so.
    pub fn inconclusive(&self) -> Option<Inconclusive> {
        self.judge.exhausted().then(|| self.memory.borrow().gave_up.unwrap_or(Inconclusive::Work))
    }

    /// The first function that this case has called with arguments which none of its equations matches, and that call.
    pub fn undefined_call(&self) -> Option<(&ott::Function, String)> {
        let (relation, arguments) = self.memory.borrow().undefined.clone()?;
        let (definition, home) = (self.program.definition(), self.home());
        let function = ott::FunctionId((relation - definition.judgments.len()) as u32);
        let store = home.store.borrow();
        let mut names = Names::as_parsed(definition, &store);
        let trees: Vec<ott::Term> = arguments.iter().map(|&argument| names.tree(argument)).collect();
        Some((&definition[function], definition.print_call(function, trees)))
    }

    /// From the next case on, gives each search so many times its usual fuel.
    pub fn set_effort(&self, times: u32) {
        self.memory.borrow_mut().searches.extra_effort = times.saturating_sub(1);
    }

    /// Works on bare terms, which last until the next case begins. `work` must not use the engine or a case.
    pub fn with_solver<T>(&self, work: impl FnOnce(&mut Solver) -> T) -> T {
        let terms = self.terms.borrow();
        let (mut store, mut memory) = (terms[0].store.borrow_mut(), self.memory.borrow_mut());
        work(&mut Solver::new(&self.program, &mut store, &self.judge, &mut memory))
    }

    /// The bare terms of a case.
    pub fn terms_of(&self, case: &Case) -> Operands {
        if Rc::ptr_eq(&case.home, &self.terms.borrow()[0]) {
            return copied(&case.terms);
        }
        let mut last = self.copied.borrow_mut();
        last.take_if(|(known, _)| !Rc::ptr_eq(&known.home, &case.home) || known.terms != case.terms);
        last.get_or_insert_with(|| (case.clone(), self.import(&case.home, &case.terms))).1.clone()
    }

    /// The case that is a state, perhaps with its store typings, and then perhaps with the outputs of the typing line.
    /// Without stores, the state is one term.
    #[inline]
    pub fn case(&self, operands: &[Term]) -> Case {
        Case { home: self.home(), theorem: None, terms: copied(operands), proof: None }
    }

    /// The case that these operands of the typing line are, without its outputs.
    pub fn untyped(&self, operands: &[Term]) -> Case {
        self.case(&operands[..self.roles().inputs])
    }

    /// An instance of a theorem, or a term for `None`, if these inferences help to show that its premises or the typing
    /// line hold of `operands`. The case keeps them, so that no check has to search for a derivation.
    pub fn proved(
        &self,
        theorem: Option<usize>,
        operands: &[Term],
        inferences: Vec<Inference>,
    ) -> Option<Case> {
        let logic = self.program.logic();
        let (relation, case) = match theorem {
            Some(index) => (logic.theorems[index].as_ref()?.premises, self.instance(index, operands)),
            None => (logic.roles.typing?, self.untyped(operands)),
        };
        let proof = Proof { query: (relation, operands.into()), inferences };
        let proof = self.judge.uncounted(|| self.with_solver(|solver| solver.checked(&proof)))?;
        Some(Case { proof: Some(proof.into()), ..case })
    }

    /// The operands that the proof of a case is about, if it has one that is right. Those of an instance may have other
    /// free names than the case.
    pub(crate) fn is_proved(&self, case: &Case) -> Option<Operands> {
        let (proof, home) = (case.proof.as_ref()?, self.home());
        let proof = match Rc::ptr_eq(&home, &case.home) {
            true => Proof::clone(proof),
            false => proof.imported(&mut home.store.borrow_mut(), &case.home.store.borrow()),
        };
        self.with_solver(|solver| solver.checked(&proof)).map(|proof| proof.query.1)
    }

    /// The instance of a theorem with these values for its variables.
    pub fn instance(&self, theorem: usize, values: &[Term]) -> Case {
        // Instances that differ only in their free names are one instance.
        let terms = self.with_solver(|Solver { store, .. }| {
            let mut names = Vec::new();
            values.iter().for_each(|&value| store.collect_free(value, &mut names));
            let renaming = (0..).zip(names).map(|(level, name)| match store.view(name) {
                crate::View::Atom(sort, _) => (name, store.atom(sort, level)),
                _ => (name, name),
            });
            let renaming: Vec<(Term, Term)> = renaming.collect();
            values.iter().map(|&value| store.rename(value, &renaming)).collect()
        });
        Case { home: self.home(), theorem: Some(theorem), terms, proof: None }
    }

    pub(crate) fn home(&self) -> Rc<Terms> {
        self.terms.borrow()[0].clone()
    }

    pub(crate) fn import(&self, home: &Rc<Terms>, terms: &[Term]) -> Operands {
        self.terms.borrow()[0].import(home, terms)
    }

    pub(crate) fn roles(&self) -> &Roles {
        &self.program.logic().roles
    }

    /// Asks a role or a half of a theorem.
    #[inline]
    pub(crate) fn solve(&self, relation: RelationId, inputs: &[Term]) -> Solution {
        self.with_solver(|solver| {
            let solution = solver.entry(relation).map(|it| solver.solve(it, inputs)).unwrap_or_default();
            solver.try_passed_over_rules();
            solution
        })
    }

    /// The same, but the case is inconclusive if no answer was found, and there may be one.
    #[inline]
    pub(crate) fn insist(&self, relation: RelationId, inputs: &[Term]) -> Solution {
        let solution = self.solve(relation, inputs);
        if solution.holds().is_some() {
            return solution;
        }
        self.with_solver(|solver| solver.give_up(Inconclusive::Search));
        Solution::default()
    }
}
