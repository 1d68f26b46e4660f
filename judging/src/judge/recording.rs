//! Recording derivations for a report, kept off the path of a passing case.

use super::derivation::Recorder;
use super::{Answer, Derivation, Judge, Reason, Reducts, RuleNumber};

impl Judge {
    /// Whether a derivation or the reasons of a step are being recorded.
    #[inline(always)]
    pub fn is_recording(&self) -> bool {
        self.recording.get()
    }

    /// Whether a derivation is being recorded.
    #[inline(always)]
    pub fn is_deriving(&self) -> bool {
        self.recording.get() && self.wants_derivations()
    }

    /// Marks the open judgment as one about a term, where the blame for a type error can fall.
    #[inline(always)]
    pub fn mark_as_about_a_term(&self) {
        if self.recording.get() {
            self.record(&Recorder::mark_as_about_a_term);
        }
    }

    /// Runs judgments that are no part of the derivation being recorded.
    #[inline(always)]
    pub fn unrecorded<T>(&self, run: impl FnOnce() -> T) -> T {
        let recording = self.recording.replace(false);
        let result = run();
        self.recording.set(recording);
        result
    }

    /// Looks ahead at an answer without making it a premise. A failure is recorded, for the blame.
    #[inline(always)]
    pub fn look_ahead<T: Answer>(&self, derive: impl Fn() -> T) -> T {
        if self.recording.get() { self.look_ahead_while_recording(derive) } else { derive() }
    }

    #[cold]
    #[inline(never)]
    fn look_ahead_while_recording<T: Answer>(&self, derive: impl Fn() -> T) -> T {
        let answer = self.unrecorded(&derive);
        if answer.derived() { answer } else { derive() }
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
        let result = self.uncounted(run);
        self.recording.set(false);
        result
    }

    #[cold]
    pub(super) fn wants_derivations(&self) -> bool {
        self.recorder.borrow().wants_derivations()
    }

    #[cold]
    #[inline(never)]
    pub(super) fn record(&self, entry: &dyn Fn(&mut Recorder)) {
        entry(&mut self.recorder.borrow_mut());
    }

    #[cold]
    #[inline(never)]
    pub(super) fn record_judgment<T: Answer>(&self, answer: T, claim: impl FnOnce(&T) -> String) -> T {
        let claim = claim(&answer);
        self.recorder.borrow_mut().close(claim, answer.derived());
        answer
    }

    #[cold]
    pub(super) fn record_conclusion(&self, rule: RuleNumber) {
        self.recorder.borrow_mut().conclude(&self.book.rule(rule).name);
    }

    #[cold]
    pub(super) fn record_refusal(&self, rule: RuleNumber, premise: usize) {
        let rule = self.book.rule(rule);
        self.recorder.borrow_mut().refuse(&rule.name, &rule.premises[premise].text);
    }

    #[cold]
    pub(super) fn record_reduction(
        &self,
        rule: RuleNumber,
        inside: Option<usize>,
        premises: &mut dyn Iterator<Item = u32>,
    ) -> u32 {
        self.recorder.borrow_mut().reduce(&self.book.rule(rule).name, inside, premises.collect())
    }
}
