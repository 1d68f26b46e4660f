//! The one hook that every rule and side condition passes through.
//!
//! It gives rule coverage, `--without`, planted faults, derivations and a bound on work.

mod allowance;
mod applying;
mod derivation;
mod fault;
mod lookup;
mod numbered;
mod recording;
mod reducts;
mod rule;
mod rulebook;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use crate::memo;
use allowance::Allowance;
pub use applying::Applying;
use derivation::Recorder;
pub use derivation::{Derivation, Reason};
pub use fault::Fault;
use lookup::{RuleLookup, State};
pub use reducts::{Reduct, Reducts};
pub use rule::Rule;
pub use rulebook::{ListedRule, Premise, RuleNumber, Rulebook};

/// The answer of a judgment: `bool` for a predicate, `Option` for one with an output.
#[doc(hidden)]
pub trait Answer: Default {
    /// Whether the judgment was derived.
    fn derived(&self) -> bool;
}

impl Answer for bool {
    #[inline]
    fn derived(&self) -> bool {
        *self
    }
}

impl<T> Answer for Option<T> {
    fn derived(&self) -> bool {
        self.is_some()
    }
}

/// Applies the rules of one [`Rulebook`] on one thread, and counts them.
pub struct Judge {
    book: Arc<Rulebook>,
    compiled_rules: RuleLookup,
    /// By number: for a rule how often it fired, and for a premise how often it stopped its rule.
    counts: Box<[Cell<u64>]>,
    /// By number, for a rule how often it was refused because a name that it binds would escape.
    escapes: Box<[Cell<u64>]>,
    /// The numbers of the dropped premises that the code has asked for.
    consulted: RefCell<BTreeSet<usize>>,
    has_faults: bool,
    /// What a firing adds to its count: 1, or 0 while the rules only advise a generator or a report.
    tick: Cell<u64>,
    work: Allowance,
    recording: Cell<bool>,
    recorder: RefCell<Recorder>,
    memo_owner: memo::Owner,
}

impl Judge {
    /// A judge that has counted nothing yet.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Judge {
            compiled_rules: RuleLookup::of(&book),
            counts: vec![Cell::new(0); book.dropped.len()].into(),
            escapes: vec![Cell::new(0); book.dropped.len()].into(),
            consulted: RefCell::default(),
            has_faults: !book.planted.is_empty(),
            book,
            tick: Cell::new(1),
            work: Allowance::new(),
            recording: Cell::new(false),
            recorder: RefCell::default(),
            memo_owner: memo::Owner::new(),
        }
    }

    /// The rules in force.
    pub fn rulebook(&self) -> &Rulebook {
        &self.book
    }

    /// Starts a case: forgets every memoized judgment and renews the allowance of work.
    pub fn begin(&self) {
        memo::forget();
        self.work.renew();
        self.tick.set(1);
        self.recording.set(false);
    }

    /// Leaves the case at most one of so many parts of its work, until the next begins.
    pub fn ration(&self, parts: u32) {
        self.work.divide(parts);
    }

    /// Runs judgments with one of so many parts of the work of a case, which does not pay for it. `false` if that ran out.
    pub fn on_the_side(&self, parts: u32, run: impl FnOnce()) -> bool {
        let own = self.work.clone();
        self.work.divide(parts);
        run();
        let is_done = !self.exhausted();
        self.work.restore(&own);
        is_done
    }

    /// Whether firings count as coverage.
    #[inline(always)]
    pub fn is_counting(&self) -> bool {
        self.tick.get() > 0
    }

    /// Stops counting until the next case begins.
    pub fn stop_counting(&self) {
        self.tick.set(0);
    }

    /// Whether the work ran out, after which every judgment fails and no answer means anything.
    #[inline]
    pub fn exhausted(&self) -> bool {
        self.work.is_spent()
    }

    /// Uses up work; `false` when none is left.
    #[inline(always)]
    pub fn spend(&self, work: u32) -> bool {
        self.work.spend(work)
    }

    /// Whether a fault is planted.
    #[inline(always)]
    pub fn planted(&self, fault: &Fault) -> bool {
        self.has_faults && self.book.planted.iter().any(|&planted| std::ptr::eq(planted, fault))
    }

    /// Whether a lemma of the default rules can stand for a derivation: no rule is dropped, and none is recorded.
    #[inline(always)]
    pub fn may_assume_lemmas(&self) -> bool {
        !self.book.is_switched && !self.recording.get()
    }

    /// Whether a rule, or a fault's replacement for it, can apply.
    #[inline(always)]
    pub fn has(&self, rule: &Rule) -> bool {
        self.compiled_rules.get(rule).state != State::Off
    }

    /// Starts to apply a rule of a relation with many results; `None` if the rule is off or replaced.
    #[inline(always)]
    pub fn rule(&self, rule: &'static Rule) -> Option<Applying<'_>> {
        self.start(rule, State::On)
    }

    /// Applies a rule of a judgment with at most one answer.
    #[inline(always)]
    pub fn by<T: Answer>(&self, rule: &'static Rule, premises: impl FnOnce(Applying) -> T) -> T {
        self.apply(self.rule(rule), premises)
    }

    /// Tries the replacements that faults have for the rules of a judgment, if any fault is planted.
    #[inline(always)]
    pub fn by_faults<T: Default>(&self, replacements: impl FnOnce() -> T) -> T {
        // Out of line, so that a judgment pays nothing for faults that are not planted.
        #[cold]
        #[inline(never)]
        fn apart<T>(replacements: impl FnOnce() -> T) -> T {
            replacements()
        }
        if self.has_faults { apart(replacements) } else { T::default() }
    }

    /// Like [`Judge::rule`], for the replacement of a rule; `None` unless a planted fault replaces it.
    pub fn replacement(&self, rule: &'static Rule) -> Option<Applying<'_>> {
        self.start(rule, State::Replaced)
    }

    /// Like [`Judge::by`], for the replacement of a rule.
    pub fn by_replacement<T: Answer>(&self, rule: &'static Rule, premises: impl FnOnce(Applying) -> T) -> T {
        self.apply(self.replacement(rule), premises)
    }

    #[inline(always)]
    fn start(&self, rule: &'static Rule, state: State) -> Option<Applying<'_>> {
        let listing = self.compiled_rules.get(rule);
        let applying =
            Applying { judge: self, rule, number: listing.number, is_loosened: listing.is_loosened };
        (listing.state == state).then_some(applying)
    }

    #[inline(always)]
    fn apply<T: Answer>(&self, applying: Option<Applying>, premises: impl FnOnce(Applying) -> T) -> T {
        let Some(applying) = applying else {
            return T::default();
        };
        let answer = premises(applying);
        if answer.derived() {
            self.count_firing(applying.number);
            if self.recording.get() {
                self.record_conclusion(applying.number);
            }
        }
        answer
    }

    /// Applies a rule that has no premises.
    #[inline(always)]
    pub fn axiom(&self, rule: &'static Rule) -> bool {
        self.by(rule, |_| true)
    }

    /// Derives a judgment. `claim` writes it out, and is called only while recording.
    #[inline(always)]
    pub fn judgment<T: Answer>(&self, derive: impl FnOnce() -> T, claim: impl FnOnce(&T) -> String) -> T {
        if self.is_deriving() {
            self.record(&Recorder::open);
        }
        let answer = if self.spend(1) { derive() } else { T::default() };
        if self.is_deriving() { self.record_judgment(answer, claim) } else { answer }
    }

    /// The answer that this judge has noted in this case.
    #[inline(always)]
    pub fn recall_word(&self, key: memo::Key) -> Option<u32> {
        memo::recall(key.owned_by(self.memo_owner))
    }

    /// Notes an answer that holds under this judge's rules.
    #[inline(always)]
    pub fn note_word(&self, key: memo::Key, answer: u32) {
        memo::note(key.owned_by(self.memo_owner), answer);
    }

    /// Runs judgments that do not count as coverage.
    pub fn uncounted<T>(&self, run: impl FnOnce() -> T) -> T {
        let tick = self.tick.replace(0);
        let result = run();
        self.tick.set(tick);
        result
    }
}
