//! The rules in force, compiled for the roles and the theorems.

use std::sync::{Arc, OnceLock};

use judging::{RuleNumber, Rulebook};
use ott::{Definition, Diagnostic, JudgmentId, Root, RuleId, SortId, Variable};
use rustc_hash::FxHashSet;

use crate::logic::{Logic, RelationId};
use crate::plan::{
    Compiled, Mode, Procedure, ProcedureId, compile, generic_modes, mark_strengthenings, share_inference,
};
use crate::search::Samples;
use crate::{Operands, Signature, Store, Term};

/// A definition with the rules of one rulebook, ready to run. Threads share it.
pub struct Program {
    definition: Arc<Definition>,
    pub(crate) book: Arc<Rulebook>,
    pub(crate) signature: Arc<Signature>,
    logic: Logic,
    /// The number in the rulebook of each rule of the definition.
    pub(crate) numbers: Vec<RuleNumber>,
    pub(crate) procedures: Vec<Procedure>,
    /// For each relation, the procedures that the roles and theorems use.
    used: Vec<Vec<ProcedureId>>,
    /// For the relation of a role or of a half of a theorem, the procedure that the harness asks.
    entries: Vec<Option<ProcedureId>>,
    searched: Vec<(RelationId, String)>,
    samples: OnceLock<Samples>,
    errors: Vec<(Root, Diagnostic)>,
}

/// The ways in which a judgment is used.
#[derive(Clone, Debug, PartialEq)]
pub struct JudgmentModes {
    /// The judgment.
    pub judgment: JudgmentId,
    /// Each like `in |- in => out`. There is none if nothing that can run uses the judgment.
    pub modes: Vec<String>,
    /// If some use of it has no mode and is searched, the variable and the rule that are the reason.
    pub searched: Option<String>,
}

impl Program {
    /// Every rule of a definition in its order, switched on.
    pub fn rulebook(definition: &Definition) -> Rulebook {
        let mut book = Rulebook::default();
        for rule in &definition.rules {
            let clause = rule.clause.as_ref().ok();
            let premises = clause.iter().flat_map(|clause| &clause.premises).map(|line| line.text.clone());
            let conclusion = clause.map(|clause| clause.conclusion.text.clone()).unwrap_or_default();
            book.add(rule.name.clone(), premises.collect(), conclusion);
        }
        book
    }

    /// Compiles a definition with all its rules.
    pub fn of(definition: Definition) -> Arc<Program> {
        let book = Program::rulebook(&definition);
        Program::new(definition.into(), book.into())
    }

    /// Compiles the rules that are in force in a copy of [`Program::rulebook`]. See [`Program::errors`]
    /// for what cannot run.
    pub fn new(definition: Arc<Definition>, book: Arc<Rulebook>) -> Arc<Program> {
        Program::compiled(definition, book, false)
    }

    /// The same, perhaps with the `equivalent` and `observable` lines. Only `diff` wants them, for their modes would
    /// change the cases and the reports of other commands.
    pub fn compiled(definition: Arc<Definition>, book: Arc<Rulebook>, has_type_tests: bool) -> Arc<Program> {
        let numbers: Vec<RuleNumber> = book.rules().iter().map(|rule| rule.number).collect();
        let signature = Arc::new(Signature::of(&definition));
        let in_force = |rule: RuleId, premise| match premise {
            None => book.has(numbers[rule.index()]),
            Some(premise) => !book.is_dropped(numbers[rule.index()], premise),
        };
        let logic = Logic::of(&definition, &signature, &in_force, has_type_tests);
        let mut compiled = compile(&definition, &signature, &logic, FxHashSet::default());
        // Only the plans tell which answers are generic, and the plans that use those need a further instruction.
        let generic = generic_modes(&compiled.procedures);
        if !generic.is_empty() {
            compiled = compile(&definition, &signature, &logic, generic);
        }
        let Compiled { mut procedures, used, entries, searched, errors } = compiled;
        if let Some(typing_line) = logic.roles.typing.and_then(|typing| entries[typing]) {
            share_inference(&mut procedures, typing_line);
        }
        mark_strengthenings(&mut procedures, &definition, &logic);
        let samples = OnceLock::new();
        Arc::new(Program {
            definition,
            book,
            signature,
            logic,
            numbers,
            procedures,
            used,
            entries,
            searched,
            samples,
            errors,
        })
    }

    /// What was read.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// The rules in force as clauses.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    /// The grammar as the store sees it.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The sort of the terms that are typed and run, if there are roles.
    pub fn term_sort(&self) -> Option<SortId> {
        self.definition.roles.as_ref().map(|roles| roles.variables[roles.term.index()].sort)
    }

    /// The word that starts an instance of a theorem, or of the typing line for `None`, and its variables.
    pub fn instance_form(&self, theorem: Option<usize>) -> Option<(&str, &[Variable])> {
        let Some(index) = theorem else {
            // No theorem can have the name of a property.
            let is_taken = self.definition.theorems.iter().any(|theorem| theorem.name == "typing");
            let (word, roles) = (if is_taken { "preservation" } else { "typing" }, &self.logic.roles);
            return (roles.typing.is_some() || roles.state > 1).then_some((word, &roles.typed[..]));
        };
        Some((&self.definition.theorems[index].name, &self.logic.theorems[index].as_ref()?.variables))
    }

    /// The word that starts a state which is shown without its store typings.
    pub(crate) fn word_for_states(&self) -> &str {
        let is_taken = self.definition.theorems.iter().any(|theorem| theorem.name == "state");
        self.instance_form(None).filter(|_| is_taken).map_or("state", |form| form.0)
    }

    /// The operands that ask the step line about a term where all stores are empty. Its successor is the first hole.
    pub fn step_goal(&self, term: Term, store: &mut Store) -> Option<(RelationId, Operands)> {
        let roles = &self.logic.roles;
        let mut goal: Operands = Operands::from_elem(Term::HOLE, 2 * roles.state + roles.labels);
        goal[0] = term;
        for at in 1..roles.state {
            goal[at] = roles.empty(at, store)?;
        }
        Some((roles.step?, goal))
    }

    /// All that keeps these roots from running: the reader's errors, and our limits.
    pub fn errors(&self, roots: &[Root]) -> Vec<Diagnostic> {
        each_once(self.errors.iter().filter(|(root, _)| roots.contains(root)).map(|(_, error)| error.clone()))
    }

    /// The modes of each judgment, in the order of the files.
    pub fn modes(&self) -> Vec<JudgmentModes> {
        let text = |&procedure: &ProcedureId| self.mode(procedure).text(&self.definition, &self.logic);
        let modes = |id: u32| {
            self.used[id as usize].iter().filter(|&&it| !self.is_searched(it)).filter_map(text).collect()
        };
        let searched = |id: u32| self.searched.iter().find(|it| it.0 == id as usize).map(|it| it.1.clone());
        let ids = 0..self.definition.judgments.len() as u32;
        ids.map(|id| JudgmentModes { judgment: JudgmentId(id), modes: modes(id), searched: searched(id) })
            .collect()
    }

    /// The rules in force that no role or theorem can use.
    pub fn unreached_rules(&self) -> Vec<RuleNumber> {
        let mut reached = vec![false; self.numbers.len()];
        for plan in self.used.iter().flatten().flat_map(|&procedure| &self.procedures[procedure].plans) {
            plan.rule.iter().for_each(|rule: &RuleId| reached[rule.index()] = true);
        }
        for clause in self.searched.iter().flat_map(|(relation, _)| &self.logic.relations[*relation].clauses)
        {
            clause.rule.iter().for_each(|rule| reached[rule.index()] = true);
        }
        let rules = self.numbers.iter().zip(reached);
        rules
            .filter(|&(&number, reached)| !reached && self.book.has(number))
            .map(|(&number, _)| number)
            .collect()
    }

    /// The procedure of a role or of a half of a theorem, if it can run.
    pub fn entry(&self, relation: RelationId) -> Option<ProcedureId> {
        self.entries[relation]
    }

    /// The modes in which a relation is used.
    #[inline]
    pub fn procedures_of(&self, relation: RelationId) -> &[ProcedureId] {
        &self.used[relation]
    }

    /// The relation and the directions of a procedure.
    #[inline]
    pub fn mode(&self, procedure: ProcedureId) -> &Mode {
        &self.procedures[procedure].mode
    }

    /// Whether a procedure stands for a search, which gives one answer and may miss it.
    pub fn is_searched(&self, procedure: ProcedureId) -> bool {
        self.procedures[procedure].is_searched
    }

    /// Whether a role or a half of a theorem is answered by a search.
    pub fn searches(&self, relation: RelationId) -> bool {
        self.entry(relation).is_some_and(|procedure| self.is_searched(procedure))
    }

    /// Whether some use of a relation is searched, so that a derivation of it is worth keeping.
    pub fn is_ever_searched(&self, relation: RelationId) -> bool {
        self.searched.iter().any(|it| it.0 == relation)
    }

    /// The compiled procedure that these operands have the inputs of, and of several the one with the most.
    pub(crate) fn decider(
        &self,
        relation: RelationId,
        store: &Store,
        operands: &[Term],
    ) -> Option<ProcedureId> {
        let suits = |&id: &ProcedureId| !self.is_searched(id) && self.mode(id).has_inputs_in(store, operands);
        self.used[relation].iter().copied().filter(suits).min_by_key(|&id| self.procedures[id].outputs)
    }

    pub(crate) fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| Samples::of(&self.definition, &self.signature))
    }
}

/// Several roots often fail for one reason, which is shown once.
fn each_once(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    let is_new = |diagnostic: &Diagnostic| {
        seen.insert((diagnostic.message.clone(), diagnostic.labels.first().cloned()))
    };
    diagnostics.into_iter().filter(is_new).collect()
}
