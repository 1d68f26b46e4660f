//! The lemmas of `applicative`.

use calculi::MergeCalculus;
use calculi::applicative::Applicative;

use super::Verdicts;
use super::laws::holds;
use super::lemma_inputs::LemmaInputs;
use super::statements::*;

pub fn check(c: &Applicative, inputs: &LemmaInputs, v: &mut Verdicts) {
    for &a in &inputs.types {
        v.expect(PROPER_TYPES, || c.proper(a), || format!("{a} is not proper"));
        let reason = || {
            format!(
                "{a} is {}",
                if c.ordinary(a) {
                    "both ordinary and splittable"
                } else {
                    "neither ordinary nor splittable"
                }
            )
        };
        v.expect(ORDINARY_OR_SPLITTABLE, || c.ordinary(a) != c.split(a).is_some(), reason);
    }
    let stacks = inputs
        .pairs()
        .map(|(argument, b)| (Some(argument), b))
        .chain(inputs.types.first().map(|&b| (None, b)));
    for (stack, b) in stacks {
        v.expect(
            APPSUB_SPEC,
            || c.applicable(stack, b) == c.applied(stack, b).is_some(),
            || {
                let applied = c.applied(stack, b);
                let gives = applied.map_or("no type".to_owned(), |ty| ty.to_string());
                let stack = stack.map_or(".".to_owned(), |argument| format!("({argument})"));
                format!(
                    "appsub? {stack} ({b}) {}, but application subtyping gives {gives}",
                    holds(applied.is_none())
                )
            },
        );
    }
    for (a, b) in inputs.pairs() {
        if a != b && c.isomorphic(a, b) {
            let reason = || format!("iso ({a}) ({b}) holds, but they are not subtypes of each other");
            v.expect(ISO_EQUIVALENT, || c.subtype(a, b) && c.subtype(b, a), reason);
        }
        v.expect(
            SUBTYPING_SPEC,
            || c.subtype(a, b) == c.declarative_subtype(a, b),
            || {
                format!(
                    "{a} <: {b} {} by the algorithm, but {} by the declarative rules",
                    holds(c.subtype(a, b)),
                    holds(!c.subtype(a, b))
                )
            },
        );
    }
}
