//! Runs plans: every answer of a relation, memoized, and within the bound on work.

mod answers;
mod calls;
mod features;
mod guesses;
mod instructions;
mod keys;
mod passed_over;
mod record;
mod registers;
mod searches;
mod solution;
mod table;
mod tabling;

use answers::{Answers, Gathering};
pub(crate) use features::Features;
use judging::Judge;
pub(crate) use record::{Attempt, Record};
use searches::Searches;
pub use solution::Solution;
use table::Table;

use crate::logic::RelationId;
use crate::plan::{Procedure, ProcedureId};
use crate::{Operands, Program, Store, Term};

/// No judgment that is still being derived was consulted.
const SETTLED: u32 = table::COMPLETE;

/// Why a case has no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inconclusive {
    /// The allowance of work is used up.
    Work,
    /// Judgments nest too deeply.
    Depth,
    /// A term is too large, or there are too many.
    Size,
    /// A judgment has too many answers.
    Answers,
    /// A judgment depends on its own negation.
    Negation,
    /// The question is one of those that [`Program::errors`] says cannot run.
    NoMode,
    /// A search found no derivation, and did not try everything.
    Search,
    /// A numeral does not fit in 64 bits.
    Overflow,
    /// A rule computes with a numeral that another leaves open.
    AnyNumeral,
}

impl Inconclusive {
    /// The reason in a few words.
    pub fn reason(self) -> &'static str {
        match self {
            Inconclusive::Work => "out of work",
            Inconclusive::Depth => "a derivation is too deep",
            Inconclusive::Size => "a term is too large",
            Inconclusive::Answers => "a judgment has too many answers",
            Inconclusive::Negation => "a judgment depends on its own negation",
            Inconclusive::NoMode => "its rules cannot run",
            Inconclusive::Search => "a search found neither a yes nor a no",
            Inconclusive::Overflow => "a numeral overflows 64 bits",
            Inconclusive::AnyNumeral => "a rule computes with a numeral that another leaves open",
        }
    }
}

/// What a solver keeps between calls.
#[derive(Default)]
pub(crate) struct Memory {
    table: Table,
    keys: keys::Keys,
    /// The outputs of all answers, one after another.
    answers: Vec<Term>,
    /// Those of the judgments that are being derived, the innermost last.
    pending: Vec<Term>,
    passed_over: Vec<passed_over::Goal>,
    pub searches: Searches,
    pub record: Option<Record>,
    features: Option<Features>,
    /// Whether there is a record or features, so that each rule must be seen to fire.
    is_watched: bool,
    pub gave_up: Option<Inconclusive>,
    /// The first function that was called with arguments which none of its equations matches, and those.
    pub undefined: Option<(RelationId, Operands)>,
}

impl Memory {
    /// Starts to note features, or stops and gives them.
    pub fn observe(&mut self, features: Option<Features>) -> Option<Features> {
        self.is_watched = features.is_some();
        std::mem::replace(&mut self.features, features)
    }

    pub fn forget_answers(&mut self) {
        self.table.clear();
        self.answers.clear();
    }

    pub fn clear(&mut self) {
        self.forget_answers();
        self.searches.clear();
        self.observe(None);
        self.keys.clear();
        self.passed_over.clear();
        (self.record, self.gave_up, self.undefined) = (None, None, None);
    }
}

/// Decides judgments about the terms of one store.
pub struct Solver<'a> {
    pub(crate) program: &'a Program,
    /// The terms.
    pub store: &'a mut Store,
    pub(crate) judge: &'a Judge,
    pub(crate) memory: &'a mut Memory,
    /// Whether each search gets little fuel, as suits a generator.
    pub is_hasty: bool,
    depth: u32,
    /// The order in which judgments were started.
    started: u32,
    /// The earliest started judgment whose unfinished answers the current one has used.
    unsettled: u32,
    /// How often an unfinished judgment has gained answers.
    growth: u32,
    /// The judgments whose answers rest on an unfinished one.
    provisional: Vec<usize>,
}

/// A judgment that is being derived.
struct Frame<'a, R> {
    procedure: &'a Procedure,
    registers: R,
    answers: Gathering,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        program: &'a Program,
        store: &'a mut Store,
        judge: &'a Judge,
        memory: &'a mut Memory,
    ) -> Self {
        let provisional = Vec::new();
        Solver {
            program,
            store,
            judge,
            memory,
            is_hasty: false,
            depth: 0,
            started: 0,
            unsettled: SETTLED,
            growth: 0,
            provisional,
        }
    }

    /// The procedure of a role or of a half of a theorem. The solver gives up if there is none.
    pub(crate) fn entry(&mut self, relation: RelationId) -> Option<ProcedureId> {
        let procedure = self.program.entry(relation);
        if procedure.is_none() {
            self.give_up(Inconclusive::NoMode);
        }
        procedure
    }

    #[inline(always)]
    pub(crate) fn count_firing(&self, rule: ott::RuleId) {
        self.judge.count_firing(self.program.numbers[rule.index()]);
    }

    #[cold]
    fn count_escape(&self, rule: ott::RuleId) {
        self.judge.count_escape(self.program.numbers[rule.index()]);
    }

    /// Whether no answer means anything until the next case begins.
    pub fn has_given_up(&self) -> bool {
        self.judge.exhausted()
    }

    #[cold]
    pub(crate) fn give_up(&mut self, reason: Inconclusive) {
        if !self.has_given_up() {
            self.memory.gave_up = Some(reason);
            while self.judge.spend(u32::MAX) {}
        }
    }

    /// Pays for some work, and for what the store has done since the last time.
    #[inline(always)]
    pub(crate) fn charge(&mut self, work: u32) -> bool {
        if self.store.take_overflow() {
            let reason = self.store.spoilt_by.take();
            self.give_up(reason.unwrap_or(Inconclusive::Size));
        }
        self.judge.spend(work.saturating_add(std::mem::take(&mut self.store.work)))
    }
}
