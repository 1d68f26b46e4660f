//! The derivations that a counterexample rests on.

use calculi::text::clipped;
use calculi::{Calculus, Derivation};
use engine::{Case, Engine, Refusal, Refutation, Rejection, Types};
use ott::Definition;

use super::claims::role_lines;
use super::restated::Uses;
use crate::properties::statements::PRESERVATION;
use crate::properties::{Explanation, Failure};
use crate::typeset::{FAILS, derivation_text};

/// A finding shows this many lines of a derivation. `eval --derivation` shows all.
const MOST_LINES: usize = 40;

/// Of a long chain of failed judgments, the innermost say the most.
const MOST_REFUSALS: usize = 16;

/// The attempt that got furthest, as a derivation in which each failed judgment says what stopped it.
pub fn nearest(rejection: &Rejection) -> Option<Derivation> {
    let around = |inner: Option<Derivation>, refusal: &Refusal| {
        let rule = match (&refusal.rule, &refusal.premise, &inner) {
            (Some(rule), Some((position, _)), Some(_)) => {
                format!("{FAILS} premise {} of {rule}", position + 1)
            }
            (Some(_), Some((position, _)), None) => format!("{FAILS} premise {}, {refusal}", position + 1),
            _ => format!("{FAILS} {refusal}"),
        };
        let premises = refusal.met.iter().cloned().chain(inner).collect();
        Some(Derivation { rule, claim: refusal.claim.clone(), premises })
    };
    rejection.path.iter().rev().take(MOST_REFUSALS).fold(None, around)
}

fn with_derivation(explanation: Explanation, label: &str, derivation: &Derivation) -> Explanation {
    let mut text = String::new();
    derivation_text(derivation, 0, &mut text);
    let left_out = text.lines().count().saturating_sub(MOST_LINES);
    let lines = text.lines().take(MOST_LINES).map(|line| clipped(line, 400));
    let lines = lines.chain((left_out > 0).then(|| format!("... and {left_out} more lines")));
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).fold(explanation, |so_far, (label, line)| so_far.with(label, line))
}

fn with_nearest(explanation: Explanation, label: &str, rejection: &Rejection) -> Explanation {
    nearest(rejection).iter().fold(explanation, |so_far, it| with_derivation(so_far, label, it))
}

fn with_note(explanation: Explanation, uses: &Uses) -> Explanation {
    uses.note().iter().fold(explanation, |so_far, note| so_far.with("note", note))
}

pub fn of_instance(definition: &Definition, theorem: usize, refutation: &Refutation) -> Explanation {
    let mut uses =
        Uses::new(definition, definition.theorems[theorem].clause.iter().flat_map(|it| it.lines()));
    refutation.premises.iter().for_each(|premise| uses.add(premise));
    uses.add_rejection(&refutation.rejection);
    let reason = format!("the premises hold, but `{}` does not", clipped(&refutation.conclusion, 300));
    let premises = refutation.premises.iter();
    let explanation =
        premises.fold(Explanation::new(reason), |so_far, it| with_derivation(so_far, "premise", it));
    with_note(with_nearest(explanation, "conclusion", &refutation.rejection), &uses)
}

/// The terms of a run, each with the types that its step is held to.
fn run(engine: &Engine, start: &Case) -> impl Iterator<Item = (Case, Option<Types>)> {
    std::iter::successors(Some((start.clone(), engine.type_of(start))), |(e, ty)| {
        let next = engine.successors(e).first()?.term.clone();
        let ty = ty.as_ref().map_or_else(|| engine.type_of(&next), |old| engine.type_after(&next, old));
        Some((next, ty))
    })
}

/// The first step of a term after which a search finds neither that the type is kept nor that it is lost.
pub fn unconfirmed_step(engine: &Engine, start: &Case, most_steps: u32) -> Option<String> {
    run(engine, start).take(most_steps as usize).find_map(|(e, ty)| {
        let (ty, mut steps) = (ty?, engine.explained_successors(&e).into_iter());
        let (next, reason) = steps.find(|(next, _)| engine.search_confirms_type(next, &ty) == Some(false))?;
        let (e, next, rules) = (clipped(&e, 300), clipped(next, 300), reason.rules().join(", "));
        Some(format!("that `{next}` keeps the type {ty} of `{e}`, which steps to it by {rules}"))
    })
}

/// Adds the typing derivation of the term whose step fails, and why a successor has lost its type.
pub fn of_term(engine: &Engine, start: &Case, Failure { property, explanation, .. }: Failure) -> Explanation {
    let Some(steps) = explanation.steps else { return explanation };
    let Some((e, ty)) = run(engine, start).nth(steps as usize) else { return explanation };
    let lost = ty.as_ref().filter(|_| property == PRESERVATION).and_then(|old| {
        engine.successors(&e).iter().find_map(|next| engine.explain_lost_type(&next.term, old))
    });
    let typing = lost.as_ref().map(|lost| &lost.0).or(ty.as_ref()).map(|ty| engine.explain_type(ty));
    let definition = engine.program().definition();
    let mut uses = Uses::new(definition, role_lines(definition).map(|role| role.1));
    let (derivations, rejections) = engine.explain_halting(&e);
    derivations.iter().chain(typing.iter().flatten()).for_each(|derivation| uses.add(derivation));
    rejections.iter().chain(lost.as_ref().map(|lost| &lost.1)).for_each(|it| uses.add_rejection(it));
    let explanation = match typing {
        Some(Ok(typing)) => with_derivation(explanation, "typed by", &typing),
        _ if steps == 0 => explanation,
        _ => {
            let note =
                "the last term is not shown to meet the typing line, so a step before it may be at fault";
            let typing = engine.explain_typing(start).ok();
            typing
                .iter()
                .fold(explanation, |so_far, it| with_derivation(so_far, "starts as", it))
                .with("note", note)
        }
    };
    let explanation =
        lost.iter().fold(explanation, |so_far, (_, why)| with_nearest(so_far, "afterwards", why));
    with_note(explanation, &uses)
}
