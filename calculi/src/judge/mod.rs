//! The one hook that every rule and side condition passes through.
//!
//! It gives rule coverage, `--without`, planted faults, derivations and a bound on work.

mod allowance;
mod applying;
mod derivation;
mod memoizing;
mod recording;
mod reducts;
mod rule;
mod rulebook;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use crate::syntax::memo;
use allowance::Allowance;
pub use applying::Applying;
use derivation::Recorder;
pub use derivation::{Derivation, Reason};
pub use reducts::{Reduct, Reducts};
use rule::SLOTS;
pub use rule::{Fault, Rule};
pub use rulebook::Rulebook;
use rulebook::{LOOSENED, OFF};

/// The answer of a judgment: `bool` for a predicate, `Option` for one with an output.
#[doc(hidden)]
pub trait Answer: Default {
    /// Whether the judgment was derived.
    fn derived(&self) -> bool;
}

impl Answer for bool {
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
    state: [u8; SLOTS],
    counts: [Cell<u64>; SLOTS],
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
            state: book.state,
            book,
            counts: [const { Cell::new(0) }; SLOTS],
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

    /// Stops counting until the next case begins.
    pub fn stop_counting(&self) {
        self.tick.set(0);
    }

    /// Whether the work ran out, after which every judgment fails and no answer means anything.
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
        self.state[fault.slot.get()] != OFF
    }

    /// Whether `A <: A` can go unchecked: it is a lemma of the default rules, and no derivation is wanted.
    #[inline(always)]
    pub(crate) fn may_assume_reflexivity(&self) -> bool {
        !self.book.is_switched && !self.recording.get()
    }

    /// Whether a rule can apply.
    #[inline(always)]
    pub fn has(&self, rule: &Rule) -> bool {
        self.state[rule.slot.get()] != OFF
    }

    /// Starts to apply a rule of a relation with many results; `None` if the rule is off.
    #[inline(always)]
    pub fn rule(&self, rule: &'static Rule) -> Option<Applying<'_>> {
        let state = self.state[rule.slot.get()];
        (state != OFF).then_some(Applying { judge: self, rule, loosened: state == LOOSENED })
    }

    /// Applies a rule of a judgment with at most one answer.
    #[inline(always)]
    pub fn by<T: Answer>(&self, rule: &'static Rule, premises: impl FnOnce(Applying) -> T) -> T {
        let Some(applying) = self.rule(rule) else {
            return T::default();
        };
        let answer = premises(applying);
        if answer.derived() {
            self.count(rule.slot.get());
            if self.recording.get() {
                self.record_conclusion(rule);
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
        let deriving = self.is_deriving();
        if deriving {
            self.record(&Recorder::open);
        }
        let answer = if self.spend(1) { derive() } else { T::default() };
        if deriving {
            self.record_judgment(&answer, claim);
        }
        answer
    }

    #[cold]
    fn is_dropped(&self, rule: &Rule, condition: &str) -> bool {
        self.state[rule.condition_slot(condition)] == LOOSENED
    }

    #[inline(always)]
    fn count(&self, slot: usize) {
        let count = &self.counts[slot % SLOTS];
        count.set(count.get() + self.tick.get());
    }

    /// Runs judgments that do not count as coverage.
    pub fn uncounted<T>(&self, run: impl FnOnce() -> T) -> T {
        let tick = self.tick.replace(0);
        let result = run();
        self.tick.set(tick);
        result
    }

    /// Sets every count back to 0.
    pub fn clear_counts(&self) {
        self.counts.iter().for_each(|count| count.set(0));
    }

    /// How often a rule has fired.
    pub fn fired(&self, rule: &Rule) -> u64 {
        self.counts[rule.slot.get()].get()
    }

    /// How often a side condition has stopped its rule.
    pub fn refused(&self, rule: &Rule, condition: &str) -> u64 {
        self.counts[rule.condition_slot(condition)].get()
    }
}
