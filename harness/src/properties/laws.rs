//! Laws of subtyping and disjointness. They catch a checker that wrongly rejects, which no run can show.

use std::fmt::Display;

use calculi::{MergeCalculus, Ty, Type};

use super::Verdicts;
use super::lemma_inputs::{LemmaInputs, common_candidates};
use super::statements::*;

/// "holds" or "does not hold".
pub fn holds(truth: bool) -> &'static str {
    if truth { "holds" } else { "does not hold" }
}

/// Reflexivity and transitivity of a relation written `sign`.
pub fn preorder<T: Display>(types: &[T], sign: &str, subtype: impl Fn(&T, &T) -> bool, v: &mut Verdicts) {
    let count = types.len();
    let table: Vec<bool> =
        (0..count * count).map(|at| subtype(&types[at / count], &types[at % count])).collect();
    let below = |a: usize, b: usize| table[a * count + b];
    for (a, first) in types.iter().enumerate() {
        v.expect(SUBTYPING_REFLEXIVE, || below(a, a), || format!("{first} {sign} {first} does not hold"));
        for b in (0..count).filter(|&b| b != a && below(a, b)) {
            for c in (0..count).filter(|&c| c != b && below(b, c)) {
                let (second, third) = (&types[b], &types[c]);
                let reason = || {
                    format!(
                        "{first} {sign} {second} and {second} {sign} {third}, but not {first} {sign} {third}"
                    )
                };
                v.expect(SUBTYPING_TRANSITIVE, || below(a, c), reason);
            }
        }
    }
}

pub fn check(c: &impl MergeCalculus, inputs: &LemmaInputs, v: &mut Verdicts) {
    preorder(&inputs.types, "<:", |&a, &b| c.subtype(a, b), v);
    for &a in &inputs.types {
        let reason =
            || format!("toplike ({a}) {}, but Top <: {a} {}", holds(c.toplike(a)), holds(!c.toplike(a)));
        v.expect(TOPLIKE_IS_TOP, || c.toplike(a) == c.subtype(Type::TOP, a), reason);
    }
    for (at, (a, b)) in inputs.pairs().enumerate() {
        let disjoint = c.disjoint(a, b);
        // Of the two orders of a pair, symmetry covers the second.
        if at / inputs.types.len() <= at % inputs.types.len() {
            let overlap = || {
                common_candidates(a, b)
                    .into_iter()
                    .find(|&both| c.subtype(a, both) && c.subtype(b, both) && !c.toplike(both))
            };
            v.expect(
                DISJOINTNESS_SPEC,
                || disjoint == overlap().is_none(),
                || match overlap() {
                    Some(both) => {
                        format!("{a} * {b} holds, but {both} is a supertype of both and is not top-like")
                    }
                    None => format!("{a} * {b} does not hold, but all their common supertypes are top-like"),
                },
            );
        }
        if disjoint {
            consequences(c, a, b, v);
        }
    }
}

/// What follows from `A * B`.
fn consequences(c: &impl MergeCalculus, a: Type, b: Type, v: &mut Verdicts) {
    let follows = |other: Type| format!("{a} * {b} holds, but {a} * {other} does not");
    v.expect(
        DISJOINTNESS_SYMMETRIC,
        || c.disjoint(b, a),
        || format!("{a} * {b} holds, but {b} * {a} does not"),
    );
    match b.kind() {
        Ty::Arrow(_, result) if v.wants(DISJOINTNESS_IGNORES_INPUT) => {
            for other in [Type::INT, Type::BOOL].map(|input| Type::arrow(input, result)) {
                v.expect(DISJOINTNESS_IGNORES_INPUT, || c.disjoint(a, other), || follows(other));
            }
        }
        Ty::And(left, right) => {
            [left, right]
                .into_iter()
                .for_each(|part| v.expect(DISJOINTNESS_SPLITS, || c.disjoint(a, part), || follows(part)));
        }
        _ => {}
    }
}
