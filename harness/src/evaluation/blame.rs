//! Finding the part of a term that is at fault.

use calculi::{Calculus, Halt};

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

/// The subterm that keeps a stuck term from stepping.
pub fn stuck_subterm<C: Calculus>(c: &C, e: &C::Term) -> C::Term {
    innermost(c, e, |inner| c.successors(inner).is_empty() && c.halt(inner) == Halt::Stuck)
}
