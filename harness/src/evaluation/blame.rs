//! Finding the part of a term that is at fault.

use calculi::{Calculus, Halt, Reason};

/// The innermost redex, or part of its cast, that is `faulty` by itself.
pub fn innermost<C: Calculus>(c: &C, e: &C::Term, faulty: impl Fn(&C::Term) -> bool) -> C::Term {
    let mut e = e.clone();
    let typed = |inner: &C::Term| c.type_of(inner).is_some();
    let was_typed = typed(&e);
    while let Some(inner) = c
        .blame_candidates(&e)
        .into_iter()
        .find(|inner| c.is_to_blame(&|| (!was_typed || typed(inner)) && faulty(inner)))
    {
        e = inner;
    }
    e
}

/// The rule of a step, and that of its first premise unless it is a congruence.
pub fn leading_rules<C: Calculus>(c: &C, reason: &Reason) -> String {
    match c.in_the_hole(reason) {
        Reason { rule, inside: None, premises } if !premises.is_empty() => {
            format!("{rule} by {}", premises[0].rule)
        }
        reason => reason.rule.clone(),
    }
}

/// What a faulty step of a redex is due to. A step that fails though its cast alone does not is at fault itself.
pub fn rules_to_blame<C: Calculus>(c: &C, redex: &C::Term, reason: &Reason) -> String {
    match c.step_only_forwards(redex) {
        true => leading_rules(c, reason),
        false => c.in_the_hole(reason).rule.clone(),
    }
}

/// The subterm that keeps a stuck term from stepping.
pub fn stuck_subterm<C: Calculus>(c: &C, e: &C::Term) -> C::Term {
    innermost(c, e, |inner| c.successors(inner).is_empty() && c.halt(inner) == Halt::Stuck)
}
