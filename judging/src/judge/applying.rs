//! Side conditions, and the conclusions of reduction rules.

use super::{Judge, Reduct, Rule, RuleNumber};

/// A rule in the middle of being applied.
#[derive(Clone, Copy)]
pub struct Applying<'a> {
    pub(super) judge: &'a Judge,
    pub(super) rule: &'static Rule,
    pub(super) number: RuleNumber,
    pub(super) is_loosened: bool,
}

#[cold]
fn report_undeclared(rule: &Rule, condition: &str) {
    crate::misuse::report(|| {
        let declared = rule.premises().iter().map(|premise| premise.0).filter(|name| !name.is_empty());
        let suggestion = crate::nearest(condition, declared).map(|near| format!("; did you mean `{near}`?"));
        format!(
            "rule {} needs `{condition}`, but declares no such side condition{}",
            rule.name(),
            suggestion.unwrap_or_default()
        )
    });
}

impl Applying<'_> {
    /// Checks the side condition with this name, unless it was dropped. The rule must declare the name.
    #[inline(always)]
    pub fn needs(self, condition: &'static str, holds: impl FnOnce() -> bool) -> bool {
        let Applying { judge, rule, number, is_loosened } = self;
        let Some(position) = rule.position(condition) else {
            report_undeclared(rule, condition);
            return holds();
        };
        if is_loosened && judge.consults_dropped(number, position) || holds() {
            return true;
        }
        judge.count_refusal(number, position);
        if judge.recording.get() {
            judge.record_refusal(number, position);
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
        let Applying { judge, number, .. } = self;
        judge.count_firing(number);
        let why = match judge.recording.get() {
            true => judge.record_reduction(number, inside, &mut premises.iter().map(|premise| premise.why)),
            false => 0,
        };
        Reduct { term, why }
    }
}
