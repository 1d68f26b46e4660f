//! The one hook that every rule and side condition passes through.
//!
//! It gives rule coverage, `--without`, planted faults, derivations and a bound on work.

mod derivation;
mod reducts;
mod rule;
mod rulebook;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use crate::syntax::memo::{self, Key, Memoized, Question};
use crate::{Context, Term, Type};
use derivation::Recorder;
pub use derivation::{Derivation, Reason};
pub use reducts::{Reduct, Reducts};
use rule::SLOTS;
pub use rule::{Fault, Rule};
pub use rulebook::Rulebook;
use rulebook::{LOOSENED, OFF};

/// Rule attempts allowed for one case. A changed rule can make a judgment exponential.
const WORK: i64 = 60_000_000;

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
    /// What a firing adds to its count: 0 while the rules only advise a generator or a report.
    tick: Cell<u64>,
    work: Cell<i64>,
    recording: Cell<bool>,
    recorder: RefCell<Recorder>,
    memo_owner: u32,
}

impl Judge {
    /// A judge that has counted nothing yet.
    pub fn new(book: Arc<Rulebook>) -> Self {
        Judge {
            state: book.state,
            book,
            counts: [const { Cell::new(0) }; SLOTS],
            tick: Cell::new(1),
            work: Cell::new(WORK),
            recording: Cell::new(false),
            recorder: RefCell::default(),
            memo_owner: memo::new_owner(),
        }
    }

    /// The rules in force.
    pub fn rulebook(&self) -> &Rulebook {
        &self.book
    }

    /// Starts a case: forgets every memoized judgment and renews the allowance of work.
    pub fn begin(&self) {
        memo::forget();
        self.work.set(WORK);
        self.tick.set(1);
        self.recording.set(false);
    }

    /// Stops counting until the next case begins.
    pub fn hush(&self) {
        self.tick.set(0);
    }

    /// Whether the work ran out, after which every rule refuses and no answer means anything.
    pub fn exhausted(&self) -> bool {
        self.work.get() < 0
    }

    /// Uses up work outside any rule; `false` when none is left.
    #[inline(always)]
    pub fn spend(&self, work: u32) -> bool {
        self.work.set(self.work.get() - i64::from(work));
        !self.exhausted()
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

    /// Marks the open judgment as one about a term, where the blame for a type error can fall.
    #[inline(always)]
    pub(crate) fn about_a_term(&self) {
        if self.recording.get() {
            self.record(&Recorder::about_a_term);
        }
    }

    /// Derives a judgment once a case, if it is `costly`. A recorded derivation must be whole.
    #[inline(always)]
    pub(crate) fn memoized_if<T: Memoized>(&self, costly: bool, key: Key, derive: impl FnOnce() -> T) -> T {
        let memoize = costly && !self.is_deriving();
        if memoize && let Some(answer) = self.recall(key) {
            return answer;
        }
        let answer = derive();
        if memoize {
            self.note(key, answer);
        }
        answer
    }

    /// Finds the successors of a term. A term with at most one has it worked out once a case, which makes
    /// a diverging term that wraps itself again and again cost the same at each step.
    #[inline(always)]
    pub(crate) fn stepping(&self, e: Term, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        self.relation(!e.is_leaf(), Question::Stepping.of_term(Context::EMPTY, e), rules)
    }

    /// Finds the casts of a value. Casts repeat the parts of a merge, so those are worked out once too.
    #[inline(always)]
    pub(crate) fn casting(&self, v: Term, a: Type, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        self.relation(!v.is_leaf(), Question::Casting.of_cast(v, a), rules)
    }

    #[inline(always)]
    fn relation(&self, costly: bool, key: Key, rules: impl FnOnce(&mut Reducts<Term>)) -> Reducts<Term> {
        let (memoize, mut out) = (costly && !self.recording.get(), Reducts::default());
        if memoize && let Some(only) = self.recall::<Option<Term>>(key) {
            only.into_iter().for_each(|term| out.add(Reduct { term, why: 0 }));
            return out;
        }
        if self.spend(1) {
            rules(&mut out);
        }
        if memoize && out.len() <= 1 {
            self.note(key, out.first().map(|only| only.term));
        }
        out
    }

    #[inline(always)]
    pub(crate) fn recall<T: Memoized>(&self, key: Key) -> Option<T> {
        memo::recall(key.owned_by(self.memo_owner))
    }

    #[inline(always)]
    pub(crate) fn note<T: Memoized>(&self, key: Key, answer: T) {
        memo::note(key.owned_by(self.memo_owner), answer);
    }

    #[inline(always)]
    pub(crate) fn is_deriving(&self) -> bool {
        self.recording.get() && self.wants_derivations()
    }

    #[inline(always)]
    fn count(&self, slot: usize) {
        let count = &self.counts[slot % SLOTS];
        count.set(count.get() + self.tick.get());
    }

    /// Runs judgments that do not count as coverage.
    pub fn quietly<T>(&self, run: impl FnOnce() -> T) -> T {
        let tick = self.tick.replace(0);
        let result = run();
        self.tick.set(tick);
        result
    }

    /// Runs judgments that are no part of the derivation being recorded.
    #[inline(always)]
    pub(crate) fn unrecorded<T>(&self, run: impl FnOnce() -> T) -> T {
        let recording = self.recording.replace(false);
        let result = run();
        self.recording.set(recording);
        result
    }

    /// Looks ahead at an answer without making it a premise. A failure is recorded, for the blame.
    #[inline(always)]
    pub(crate) fn aside<T: Answer>(&self, derive: impl Fn() -> T) -> T {
        let answer = self.unrecorded(&derive);
        if self.recording.get() && !answer.derived() { derive() } else { answer }
    }

    /// Runs one judgment, and gives its derivation or the reason why it has none.
    pub fn derivation<T>(&self, derive: impl FnOnce() -> T) -> (T, Result<Derivation, String>) {
        self.recorder.replace(Recorder::for_derivations());
        let answer = self.recorded(derive);
        (answer, self.recorder.take().into_derivation())
    }

    /// Runs a relation, and gives each result with the rules that gave it.
    pub fn reasons<T>(&self, relate: impl FnOnce() -> Reducts<T>) -> Vec<(T, Reason)> {
        self.recorder.take();
        let results = self.recorded(relate);
        let recorder = self.recorder.take();
        results.into_vec().into_iter().map(|result| (result.term, recorder.reason(result.why))).collect()
    }

    fn recorded<T>(&self, run: impl FnOnce() -> T) -> T {
        self.recording.set(true);
        let result = self.quietly(run);
        self.recording.set(false);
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

/// What happens only under a switch or for a report, kept off the path of a passing case.
impl Judge {
    #[cold]
    fn is_dropped(&self, rule: &Rule, condition: &str) -> bool {
        self.state[rule.condition_slot(condition)] == LOOSENED
    }

    #[cold]
    fn wants_derivations(&self) -> bool {
        self.recorder.borrow().wants_derivations()
    }

    #[cold]
    #[inline(never)]
    fn record(&self, entry: &dyn Fn(&mut Recorder)) {
        entry(&mut self.recorder.borrow_mut());
    }

    #[cold]
    #[inline(never)]
    fn record_judgment<T: Answer>(&self, answer: &T, claim: impl FnOnce(&T) -> String) {
        let claim = claim(answer);
        self.recorder.borrow_mut().close(claim, answer.derived());
    }

    #[cold]
    fn record_conclusion(&self, rule: &Rule) {
        self.recorder.borrow_mut().conclude(self.book.name_of(rule));
    }

    #[cold]
    fn record_refusal(&self, rule: &Rule, condition: &str) {
        self.recorder
            .borrow_mut()
            .refuse(self.book.name_of(rule), rule.premises()[rule.position(condition)].1);
    }

    #[cold]
    fn record_reduction(
        &self,
        rule: &Rule,
        inside: Option<usize>,
        premises: &mut dyn Iterator<Item = u32>,
    ) -> u32 {
        self.recorder.borrow_mut().reduce(self.book.name_of(rule), inside, premises.collect())
    }
}

/// A rule in the middle of being applied.
#[derive(Clone, Copy)]
pub struct Applying<'a> {
    judge: &'a Judge,
    rule: &'static Rule,
    loosened: bool,
}

impl Applying<'_> {
    /// Checks the side condition with this name, unless it was dropped.
    #[inline(always)]
    pub fn needs(self, condition: &'static str, holds: impl FnOnce() -> bool) -> bool {
        if self.loosened && self.judge.is_dropped(self.rule, condition) {
            return true;
        }
        holds() || self.refuse(condition)
    }

    #[inline(always)]
    fn refuse(self, condition: &str) -> bool {
        let Applying { judge, rule, .. } = self;
        judge.count(rule.slot.get() + 1 + rule.quick_position(condition));
        if judge.recording.get() {
            judge.record_refusal(rule, condition);
        }
        false
    }

    /// Concludes a reduction rule with this result.
    #[inline(always)]
    pub fn gives<T>(self, term: T) -> Reduct<T> {
        self.conclude(term, None, &[])
    }

    /// Concludes a reduction rule whose premises are other reductions.
    #[inline(always)]
    pub fn gives_from<T>(self, term: T, premises: &[&Reduct<T>]) -> Reduct<T> {
        self.conclude(term, None, premises)
    }

    /// Concludes a congruence rule: the premise reduced the operand at this position, from 0.
    #[inline(always)]
    pub fn gives_inside<T>(self, term: T, position: usize, premise: &Reduct<T>) -> Reduct<T> {
        self.conclude(term, Some(position), &[premise])
    }

    /// Concludes a congruence rule whose premises reduced both operands at once.
    #[doc(hidden)]
    pub fn gives_inside_both<T>(self, term: T, left: &Reduct<T>, right: &Reduct<T>) -> Reduct<T> {
        self.conclude(term, Some(0), &[left, right])
    }

    #[inline(always)]
    fn conclude<T>(self, term: T, inside: Option<usize>, premises: &[&Reduct<T>]) -> Reduct<T> {
        let Applying { judge, rule, .. } = self;
        judge.count(rule.slot.get());
        let why = match judge.recording.get() {
            true => judge.record_reduction(rule, inside, &mut premises.iter().map(|premise| premise.why)),
            false => 0,
        };
        Reduct { term, why }
    }
}
