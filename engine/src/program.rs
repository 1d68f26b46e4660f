//! The rules in force, compiled for the roles and the theorems.

use std::sync::{Arc, OnceLock};

use calculi::{RuleNumber, Rulebook};
use ott::{Definition, Diagnostic, JudgmentId, Root, RuleId, SortId};

use crate::logic::{Goal, Logic, RelationId};
use crate::plan::{
    Direction, Instruction, Mode, Planner, Procedure, ProcedureId, Reached, Searched, called_from,
    mark_needless_contexts, share_inference,
};
use crate::search::Samples;
use crate::{Signature, Store, Term};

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
    /// Whether some rule leaves a label open.
    pub(crate) guesses: bool,
    searched: Vec<(RelationId, String)>,
    samples: OnceLock<Samples>,
    errors: Vec<(Root, Diagnostic)>,
    warnings: Vec<Diagnostic>,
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
        let numbers: Vec<RuleNumber> = book.rules().iter().map(|rule| rule.number).collect();
        let logic = Logic::of(&definition, &|rule, premise| match premise {
            None => book.has(numbers[rule.index()]),
            Some(premise) => !book.is_dropped(numbers[rule.index()], premise),
        });
        let signature = Arc::new(Signature::of(&definition));
        let mut planner = Planner::new(&definition, &signature, &logic);
        let (mut entries, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let (mut reached, mut asked) = (Reached::default(), Vec::new());
        for root in definition.roots() {
            let unreadable = definition.reach(&[root]).errors;
            for mode in questions(&logic, root).into_iter().filter(|_| unreadable.is_empty()) {
                let asker = logic.relations[mode.relation].clauses[0].span;
                match planner.procedure(mode.clone()) {
                    Ok(procedure) => entries.push(procedure),
                    Err(unmoded) if unmoded.is_past_limit() => {
                        let message = "too many judgments depend on each other to find their modes";
                        errors.push((root, Diagnostic::error(asker, message)));
                    }
                    Err(unmoded) => {
                        warnings.extend(unmoded.slips(&logic));
                        planner.reach(mode.clone(), &mut reached);
                        asked.push(mode.relation);
                    }
                }
            }
            errors.extend(unreadable.into_iter().map(|error| (root, error)));
        }
        entries.extend(reached.decided);
        let searches = reached.searched.iter().filter(|it| is_worth_asking(&it.mode, &asked, &logic));
        entries.extend(searches.map(|it| planner.searching(it.mode.clone())).collect::<Vec<_>>());
        let reason = |Searched { mode, why }: &Searched| {
            let blamed = why
                .blamed(&logic)
                .map(|(clause, variable)| format!("`{}` in {}", variable.name, clause.title));
            (mode.relation, blamed.unwrap_or_else(|| "a premise that cannot be computed".to_owned()))
        };
        let (searched, mut procedures) = (reached.searched.iter().map(reason).collect(), planner.procedures);
        let used = used_by(entries, &procedures, &logic);
        if let Some(&typing_line) = logic.roles.typing.and_then(|typing| used[typing].first()) {
            share_inference(&mut procedures, typing_line);
        }
        mark_needless_contexts(&mut procedures, &definition, &logic);
        let (guesses, warnings) = (false, each_once(warnings));
        let mut program = Program {
            definition,
            book,
            signature,
            logic,
            numbers,
            procedures,
            used,
            guesses,
            searched,
            samples: OnceLock::new(),
            errors,
            warnings,
        };
        let guesses =
            program.instructions().any(|instruction| matches!(instruction, Instruction::Guess { .. }));
        program.guesses = guesses;
        Arc::new(program)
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

    /// All that keeps these roots from running: the reader's errors, and our limits.
    pub fn errors(&self, roots: &[Root]) -> Vec<Diagnostic> {
        each_once(self.errors.iter().filter(|(root, _)| roots.contains(root)).map(|(_, error)| error.clone()))
    }

    /// The likely slips that only modes show. The definition has others.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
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

    /// The modes in which a relation is used. That of a role or a theorem has one, if it can run.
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
        self.used[relation].first().is_some_and(|&procedure| self.is_searched(procedure))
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

    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        let plans = self.used.iter().flatten().flat_map(|&procedure| &self.procedures[procedure].plans);
        plans.flat_map(|plan| &plan.instructions)
    }
}

/// The modes in which the harness asks about a root.
fn questions(logic: &Logic, root: Root) -> Vec<Mode> {
    let mode = |relation: RelationId, inputs: usize| {
        let direction = |position| if position < inputs { Direction::In } else { Direction::Out };
        Mode { relation, directions: (0..logic.relations[relation].operands.len()).map(direction).collect() }
    };
    let roles = &logic.roles;
    match root {
        Root::Roles => [(roles.typing, 1), (roles.step, 1), (roles.value, 1), (roles.preserves, usize::MAX)]
            .into_iter()
            .filter_map(|(relation, inputs)| Some(mode(relation?, inputs)))
            .collect(),
        Root::Theorem(index) => (logic.theorems[index].iter())
            .flat_map(|theorem| [theorem.premises, theorem.conclusion].map(|half| mode(half, usize::MAX)))
            .collect(),
        Root::Judgment(_) => Vec::new(),
    }
}

/// The searches that are offered from outside: the harness's questions, the checking of a judgment that is given in
/// full, and the typing of a term. A generator would get only one answer from any other.
fn is_worth_asking(mode: &Mode, asked: &[RelationId], logic: &Logic) -> bool {
    let typing = logic.roles.typing.iter().flat_map(|&typing| &logic.relations[typing].clauses[0].conditions);
    let is_typing =
        typing.into_iter().any(|it| matches!(it.goal, Goal::Call(relation, _) if relation == mode.relation));
    let mut outputs = mode.directions.iter().skip_while(|&&direction| direction != Direction::Out);
    asked.contains(&mode.relation)
        || !mode.directions.contains(&Direction::Out)
        || is_typing && outputs.all(|&direction| direction == Direction::Out)
}

/// For each relation, its procedures that some entries call, directly or not.
fn used_by(entries: Vec<ProcedureId>, procedures: &[Procedure], logic: &Logic) -> Vec<Vec<ProcedureId>> {
    let mut used = vec![Vec::new(); logic.relations.len()];
    called_from(procedures, entries).for_each(|procedure| used[procedure.mode.relation].push(procedure.id));
    used
}

/// Several roots often fail for one reason, which is shown once.
fn each_once(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = rustc_hash::FxHashSet::default();
    let is_new = |diagnostic: &Diagnostic| {
        seen.insert((diagnostic.message.clone(), diagnostic.labels.first().cloned()))
    };
    diagnostics.into_iter().filter(is_new).collect()
}
