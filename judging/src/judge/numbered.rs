//! The hook for rules by their number, which is how rules that are read at run time pass through it.

use std::cell::Cell;

use super::{Judge, RuleNumber};

impl Judge {
    /// Whether a rule can apply.
    #[inline(always)]
    pub fn is_in_force(&self, rule: RuleNumber) -> bool {
        self.book.has(rule)
    }

    /// Whether to go on without the premise at this position, from 0, because it is dropped.
    #[inline(always)]
    pub fn waives(&self, rule: RuleNumber, premise: usize) -> bool {
        self.book.is_dropped(rule, premise)
    }

    /// The same, for code that is compiled in. That may forget to ask, so the asking is noted.
    #[cold]
    pub(super) fn consults_dropped(&self, rule: RuleNumber, premise: usize) -> bool {
        let is_dropped = self.waives(rule, premise);
        if is_dropped {
            self.consulted.borrow_mut().insert(rule.premise_index(premise));
        }
        is_dropped
    }

    /// Whether this dropped premise is declared by a compiled rule whose code has not asked for it.
    pub fn never_consulted(&self, rule: RuleNumber, premise: usize) -> bool {
        self.book.rule(rule).compiled.is_some()
            && !self.consulted.borrow().contains(&rule.premise_index(premise))
    }

    /// Counts that a rule gave its conclusion.
    #[inline(always)]
    pub fn count_firing(&self, rule: RuleNumber) {
        self.count(&self.counts, rule.index());
    }

    /// Counts that the premise at this position stopped its rule.
    #[inline(always)]
    pub fn count_refusal(&self, rule: RuleNumber, premise: usize) {
        self.count(&self.counts, rule.premise_index(premise));
    }

    /// Counts that a rule was refused because a fresh name, made for a binder that it opens, would escape.
    pub fn count_escape(&self, rule: RuleNumber) {
        self.count(&self.escapes, rule.index());
    }

    #[inline(always)]
    fn count(&self, counts: &[Cell<u64>], index: usize) {
        if let Some(count) = counts.get(index) {
            count.set(count.get() + self.tick.get());
        }
    }

    /// Sets every count back to 0.
    pub fn clear_counts(&self) {
        self.counts.iter().chain(&self.escapes).for_each(|count| count.set(0));
    }

    /// How often a rule has fired.
    pub fn firings(&self, rule: RuleNumber) -> u64 {
        self.counts[rule.index()].get()
    }

    /// How often a rule has been refused because a fresh name would escape.
    pub fn escapes(&self, rule: RuleNumber) -> u64 {
        self.escapes[rule.index()].get()
    }

    /// How often the premise at this position has stopped its rule.
    pub fn refusals(&self, rule: RuleNumber, premise: usize) -> u64 {
        self.counts[rule.premise_index(premise)].get()
    }
}
