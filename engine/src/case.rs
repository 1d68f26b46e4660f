//! Cases as the harness holds them: a term or a state, or values for the variables of a theorem.

use std::cell::RefCell;
use std::fmt::{Debug, Display, Formatter, Result};
use std::rc::Rc;
use std::sync::Arc;

use judging::{Marked, Syntax};

use crate::logic::Roles;
use crate::proof::Proof;
use crate::terms::{Names, copied};
use crate::{Operands, Program, Store, Term};

/// A store that lives as long as any case in it.
pub(crate) struct Terms {
    pub program: Arc<Program>,
    pub store: RefCell<Store>,
}

impl Terms {
    pub fn new(program: &Arc<Program>) -> Rc<Terms> {
        Rc::new(Terms {
            program: program.clone(),
            store: RefCell::new(Store::new(program.signature.clone())),
        })
    }

    /// These terms of some store as terms of this one.
    pub fn import(self: &Rc<Self>, home: &Rc<Terms>, terms: &[Term]) -> Operands {
        if Rc::ptr_eq(self, home) {
            return copied(terms);
        }
        let mut copies = copied(terms);
        self.store.borrow_mut().import_all(&home.store.borrow(), &mut copies);
        copies
    }

    fn roles(&self) -> &Roles {
        &self.program.logic().roles
    }

    pub fn print(&self, terms: &[Term]) -> Vec<String> {
        let (definition, store) = (self.program.definition(), self.store.borrow());
        let mut names = Names::as_parsed(definition, &store);
        terms.iter().map(|&term| definition.print_term(&names.tree(term))).collect()
    }
}

/// A term, or an instance of a theorem. It prints as one line that parses back: an instance as
/// `transitivity: A = Int; B = Int; C = Top`, a term with its type as `typing: e = 1; A = Top`, and one with a store as
/// `state: e = !l; h = nil, l = 1`. Any engine of the same definition on its thread takes it.
#[derive(Clone)]
pub struct Case {
    pub(crate) home: Rc<Terms>,
    pub(crate) theorem: Option<usize>,
    /// Without a theorem: the state, perhaps with the store typings, and then perhaps the outputs of the typing line.
    pub(crate) terms: Operands,
    /// Of its premises or its typing, if those are searched and it was generated. It is no part of the text.
    pub(crate) proof: Option<Rc<Proof>>,
}

impl Case {
    /// Whether it has all the operands of the typing line, and not just those that the line is asked about.
    pub fn has_written_type(&self) -> bool {
        self.theorem.is_none() && self.terms.len() > self.home.roles().inputs.max(1)
    }

    /// Whether it is a term with a store or a store typing that is not empty.
    pub fn has_stores(&self) -> bool {
        let roles = self.home.roles();
        let is_filled =
            |at: usize| roles.empty(at, &mut self.home.store.borrow_mut()) != Some(self.terms[at]);
        self.theorem.is_none() && (1..roles.inputs.min(self.terms.len())).any(is_filled)
    }

    /// The text, with the bytes of the subterms of its term at these paths.
    fn printed(&self, paths: &[&[usize]]) -> Marked {
        let (program, trees) = (&self.home.program, self.trees());
        let definition = program.definition();
        if self.theorem.is_none() && !self.has_written_type() && !self.has_stores() {
            let (text, marks) = definition.print_term_marking(&trees[0], paths);
            return Marked { text, marks };
        }
        let (word, variables) = program.instance_form(self.theorem).unwrap_or_default();
        let is_state = self.theorem.is_none() && trees.len() == self.home.roles().state;
        let word = if is_state { program.word_for_states() } else { word };
        let mut printed = Marked { text: format!("{word}:"), marks: Vec::new() };
        for (position, (variable, tree)) in variables.iter().zip(&trees).enumerate() {
            let (separator, paths) = if position == 0 { ("", paths) } else { (";", &[][..]) };
            printed.text += &format!("{separator} {} = ", variable.name);
            let ((text, marks), start) = (definition.print_term_marking(tree, paths), printed.text.len());
            printed.marks.extend(marks.into_iter().map(|mark| start + mark.start..start + mark.end));
            printed.text += &text;
        }
        printed
    }

    /// The cases that can be written down for one that rests on a proof, the plainest first.
    pub fn without_proof(&self) -> Vec<Case> {
        let Some(proof) = &self.proof else { return Vec::new() };
        let plain = Case { proof: None, ..self.clone() };
        let typed = Case { terms: proof.query.1.clone(), ..plain.clone() };
        [plain].into_iter().chain(Some(typed).filter(Case::has_written_type)).collect()
    }

    /// The position of its theorem in the definition. `None` for a term.
    pub fn theorem(&self) -> Option<usize> {
        self.theorem
    }

    /// The term, or the value of each variable, as a named tree.
    pub fn trees(&self) -> Vec<ott::Term> {
        let (definition, store) = (self.home.program.definition(), self.home.store.borrow());
        let mut names = match self.theorem {
            None => Names::as_parsed(definition, &store),
            Some(_) => Names::new(definition, &store),
        };
        self.terms.iter().map(|&term| names.tree(term)).collect()
    }

    fn sum(&self, measure: fn(&Store, Term) -> u32) -> u32 {
        let store = self.home.store.borrow();
        self.terms.iter().map(|&term| measure(&store, term)).sum()
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Case) -> bool {
        self.theorem == other.theorem && self.terms == self.home.import(&other.home, &other.terms)
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut Formatter) -> Result {
        f.write_str(&self.printed(&[]).text)
    }
}

impl Debug for Case {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}

impl Syntax for Case {
    fn size(&self) -> u32 {
        // An empty store is not written, so it does not count.
        let stores =
            self.terms.iter().take(self.home.roles().inputs).skip(1).filter(|_| self.theorem.is_none());
        self.sum(Store::size) - stores.map(|&it| self.home.store.borrow().size(it).min(1)).sum::<u32>()
    }

    fn nodes(&self) -> u32 {
        self.sum(Store::nodes)
    }

    fn fingerprint(&self) -> u64 {
        let name = self.theorem.map_or("", |theorem| &self.home.program.definition().theorems[theorem].name);
        self.home.store.borrow().fingerprint(name, &self.terms)
    }

    fn marked(&self, paths: &[Vec<usize>]) -> Marked {
        let paths = paths.iter().map(Vec::as_slice).filter(|_| self.theorem.is_none());
        let mut marked = self.printed(&paths.collect::<Vec<_>>());
        marked.marks.sort_by_key(|mark| mark.start);
        marked
    }
}

/// Every answer of the typing line for one term. Mostly there is one answer, which is one type.
#[derive(Clone)]
pub struct Types {
    pub(crate) home: Rc<Terms>,
    /// The state and its store typings, and then the `width` outputs of each answer.
    pub(crate) terms: Operands,
    pub(crate) width: usize,
    /// How many of the answers, which come first, were found from the term alone.
    pub(crate) own: usize,
}

impl Types {
    pub(crate) fn outputs(&self) -> &[Term] {
        &self.terms[self.home.roles().inputs..]
    }

    /// The first output of each answer, which is the type, as a term of an engine.
    pub fn terms_in(&self, engine: &crate::Engine) -> Vec<Term> {
        engine.import(&self.home, self.outputs()).into_iter().step_by(self.width.max(1)).collect()
    }

    /// The state that has them.
    pub fn state(&self) -> Case {
        let terms = copied(&self.terms[..self.home.roles().state]);
        Case { home: self.home.clone(), theorem: None, terms, proof: None }
    }

    /// The outputs of each answer as named trees.
    pub fn trees(&self) -> Vec<Vec<ott::Term>> {
        let (definition, store) = (self.home.program.definition(), self.home.store.borrow());
        let answers = self.outputs().chunks(self.width.max(1));
        answers.map(|answer| answer.iter().map(|&term| store.tree(definition, term)).collect()).collect()
    }
}

impl PartialEq for Types {
    fn eq(&self, other: &Types) -> bool {
        *self.outputs() == *self.home.import(&other.home, other.outputs())
    }
}

impl Display for Types {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.width == 0 {
            return f.write_str("ok");
        }
        let answers = self.outputs().chunks(self.width).map(|answer| self.home.print(answer).join(", "));
        f.write_str(&answers.collect::<Vec<_>>().join(" and "))
    }
}

impl Debug for Types {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}
