//! Determinism, preservation, progress and soundness, at every step of a run.

use calculi::dunfield::{self, NoPath};
use calculi::{Calculus, Halt, Judge, Reason, Syntax, Term};

use super::Property::{self, *};
use super::{Explanation, Outcome, Verdicts};

/// Two erased terms with no reduction between them.
pub struct Unsound {
    from: Term,
    to: Term,
    why: NoPath,
}

impl std::fmt::Display for Unsound {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let verdict = match self.why {
            NoPath::Refuted => "refuted: a value reaches only values made of its own leaves",
            NoPath::NotFound => "no path was found, which does not prove that there is none",
        };
        write!(f, "`{}` ~>* `{}` in Dunfield's semantics ({verdict})", self.from, self.to)
    }
}

/// `from ~>* to` for erased terms: a search finds the path, and the literal rules check it.
pub fn dunfield_reduces(j: &Judge, from: Term, to: Term) -> Result<(), Unsound> {
    if from == to {
        return Ok(());
    }
    match dunfield::search(j, from, to) {
        Ok(path) if dunfield::follow(j, from, &path) == Some(to) => Ok(()),
        found => Err(Unsound { from, to, why: found.err().unwrap_or(NoPath::NotFound) }),
    }
}

fn is_sound<C: Calculus>(c: &C, from: &C::Term, to: &C::Term) -> Result<(), Unsound> {
    c.erasure(from).zip(c.erasure(to)).map_or(Ok(()), |(from, to)| dunfield_reduces(c.judge(), from, to))
}

/// Runs a well-typed term and checks each step. `stuck` is the property that a stuck term breaks.
///
/// Gives the value that the term ends in, if it does.
pub fn run<C: Calculus>(
    c: &C,
    start: &C::Term,
    ty: &C::Type,
    stuck: Property,
    v: &mut Verdicts,
) -> Option<C::Term> {
    let theorems = [Determinism, Preservation, stuck, Soundness];
    let (mut e, mut ty) = (start.clone(), ty.clone());
    let outcome = loop {
        if v.limits.steps == 0 || e.nodes() > v.limits.nodes {
            break Outcome::Fuel;
        }
        if v.steps == v.limits.steps {
            break if c.halt(&e) == Halt::Value { Outcome::Value } else { Outcome::Fuel };
        }
        let successors = c.successors(&e);
        let Some(first) = successors.first() else {
            break c.halt(&e).into();
        };
        let failures = v.failures.len();
        if successors.len() > 1 {
            report(c, Determinism, &e, v);
        }
        if v.wants(Preservation) && !successors.iter().all(|next| c.keeps_type(&next.term, &ty)) {
            report(c, Preservation, &e, v);
        }
        // Past either failure the term is no longer one that the theorems speak of.
        let derailed = v.failures.len() > failures;
        if v.wants(Soundness) && successors.iter().any(|next| is_sound(c, &e, &next.term).is_err()) {
            report(c, Soundness, &e, v);
        }
        if derailed {
            theorems.into_iter().for_each(|theorem| v.unsure(theorem, "another failure ended the run"));
            return None;
        }
        (e, v.steps) = (first.term.clone(), v.steps + 1);
        if v.wants(Preservation) {
            ty = c.type_of(&e).unwrap_or(ty);
        }
    };
    v.outcome = Some(outcome);
    match outcome {
        Outcome::Stuck => report(c, stuck, &e, v),
        Outcome::Fuel if v.steps == 0 => {
            theorems.into_iter().for_each(|theorem| v.unsure(theorem, "no fuel for a first step"))
        }
        _ => {}
    }
    theorems.into_iter().for_each(|theorem| v.pass(theorem));
    (outcome == Outcome::Value).then_some(e)
}

#[cold]
fn report<C: Calculus>(c: &C, property: Property, e: &C::Term, v: &mut Verdicts) {
    let steps = v.steps;
    c.judge().uncounted(|| v.fail(property, || cause(c, property, e), || explain(c, property, e, steps)));
}

/// The successors of `e` that break the property; `None` if `e` does not break it at once.
fn offenders<C: Calculus>(c: &C, property: Property, e: &C::Term) -> Option<Vec<(C::Term, Reason)>> {
    let mut successors = c.explained_successors(e);
    match property {
        Determinism if successors.len() > 1 => successors.truncate(2),
        Determinism => return None,
        Preservation => {
            let ty = c.type_of(e)?;
            successors.retain(|(next, _)| !c.keeps_type(next, &ty));
        }
        Soundness => successors.retain(|(next, _)| is_sound(c, e, next).is_err()),
        _ => return (successors.is_empty() && c.halt(e) == Halt::Stuck).then_some(successors),
    }
    (!successors.is_empty()).then_some(successors)
}

/// The innermost redex, or part of its cast, that breaks the property by itself.
fn culprit<C: Calculus>(c: &C, property: Property, e: &C::Term) -> C::Term {
    let mut e = e.clone();
    let typed = |inner: &C::Term| c.type_of(inner).is_some();
    let was_typed = typed(&e);
    while let Some(inner) = c
        .blame_candidates(&e)
        .into_iter()
        .find(|inner| (!was_typed || typed(inner)) && offenders(c, property, inner).is_some())
    {
        e = inner;
    }
    e
}

/// The subterm that keeps a stuck term from stepping.
pub fn stuck_subterm<C: Calculus>(c: &C, e: &C::Term) -> C::Term {
    culprit(c, Progress, e)
}

fn cause<C: Calculus>(c: &C, property: Property, e: &C::Term) -> String {
    let culprit = culprit(c, property, e);
    let leading_rules = |(_, reason): &(C::Term, Reason)| match reason.premises.first() {
        Some(premise) if reason.inside.is_none() => format!("{} by {}", reason.rule, premise.rule),
        _ => reason.rule.clone(),
    };
    match (property, offenders(c, property, &culprit).unwrap_or_default().as_slice()) {
        (Determinism, [first, second]) => format!("{}, or {}", leading_rules(first), leading_rules(second)),
        // A step that fails though its cast alone does not is at fault itself.
        (_, [first, ..]) if c.step_only_forwards(&culprit) => leading_rules(first),
        (_, [first, ..]) => first.1.rule.clone(),
        _ => format!("stuck at {}", c.form_name(&culprit)),
    }
}

fn explain<C: Calculus>(c: &C, property: Property, e: &C::Term, steps: u32) -> Explanation {
    let short = |term: &C::Term| calculi::text::clipped(term, 300);
    let by =
        |(next, reason): &(C::Term, Reason)| format!("{}    by {}", short(next), reason.rules().join(", "));
    let offenders = offenders(c, property, e).unwrap_or_default();
    let explanation = match (property, offenders.as_slice(), c.type_of(e)) {
        (Determinism, [first, second], _) => Explanation::new(format!(
            "`{}` steps to both `{}` and `{}`",
            short(e),
            short(&first.0),
            short(&second.0)
        ))
        .with("steps to", by(first))
        .with("and to", by(second))
        .with("expected", "one successor"),
        (Preservation, [first, ..], Some(old)) => {
            let found = match c.type_of(&first.0) {
                Some(new) => format!("has type {new}"),
                None => format!("is ill-typed: {}", c.typing_derivation(&first.0).err().unwrap_or_default()),
            };
            Explanation::new(format!("a step loses the type {old}: `{}` {found}", short(&first.0)))
                .with("steps to", by(first))
                .with("expected", format_args!("a term of type {old}"))
        }
        (Soundness, [first, ..], _) => {
            let unsound = is_sound(c, e, &first.0).err().map(|unsound| calculi::text::clipped(unsound, 600));
            Explanation::new(format!(
                "Dunfield's semantics cannot follow `{}` --> `{}`",
                short(e),
                short(&first.0)
            ))
            .with("steps to", by(first))
            .with("expected", unsound.unwrap_or_default())
        }
        _ => {
            let stuck = stuck_subterm(c, e);
            Explanation::new(format!("`{}` is not a value, and no rule steps it", short(e)))
                .with("stuck at", format_args!("{}    ({})", short(&stuck), c.form_name(&stuck)))
                .with("expected", "a value or a step")
        }
    };
    explanation.after(steps)
}
