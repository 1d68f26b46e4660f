//! The lemmas on values and typed reduction: Lemmas 6 to 14 and 19, and Definition 2.

use calculi::shared::principal_type;
use calculi::{MergeCalculus, Reducts, Term, Ty, Type, dunfield_reduces};

use super::Verdicts;
use super::laws::holds;
use super::lemma_inputs::{LemmaInputs, common_candidates};
use super::statements::*;

pub fn check(c: &impl MergeCalculus, inputs: &LemmaInputs, v: &mut Verdicts) {
    let types = &inputs.types;
    let casts: Vec<Vec<Reducts<Term>>> =
        inputs.values.iter().map(|&(value, _)| types.iter().map(|&a| c.cast(value, a)).collect()).collect();
    for (at, &(value, ty)) in inputs.values.iter().enumerate() {
        principal_types(c, value, ty, types, v);
        for (target, &a) in types.iter().enumerate() {
            one_cast(c, (value, ty), a, &casts[at][target], v);
            if let Some(first) = casts[at][target].first() {
                two_casts(c, value, (a, first.term), types.iter().copied().zip(&casts[at]), v);
            }
        }
        for (other, &(second, second_ty)) in inputs.values.iter().enumerate().take(at + 1) {
            two_values(c, (value, ty), (second, second_ty), v);
            for (target, &a) in types.iter().enumerate().filter(|&(_, &a)| c.toplike(a)) {
                for (v1, v2) in casts[at][target]
                    .iter()
                    .flat_map(|v1| casts[other][target].iter().map(move |v2| (v1.term, v2.term)))
                {
                    let reason = || {
                        format!("under the top-like {a}, `{value}` gives `{v1}` and `{second}` gives `{v2}`")
                    };
                    v.expect(CAST_TOPLIKE_UNIQUE, || v1 == v2, reason);
                }
            }
        }
    }
}

/// The types that a value may have beside its principal one: each function's input becomes `input`.
fn with_inputs(a: Type, input: &impl Fn(Type) -> Type) -> Type {
    match a.kind() {
        Ty::Arrow(own, result) => Type::arrow(input(own), result),
        _ => a.map(|_, part| with_inputs(part, input)),
    }
}

fn principal_types(c: &impl MergeCalculus, value: Term, ty: Type, types: &[Type], v: &mut Verdicts) {
    let Some(principal) = principal_type(c, value).filter(|_| v.wants(PRINCIPAL_TYPES)) else { return };
    v.expect(
        PRINCIPAL_TYPES,
        || c.preserves(value, principal),
        || format!("`{value}` lacks its principal type {principal}"),
    );
    let others = types
        .iter()
        .take(3)
        .flat_map(|&a| [a, with_inputs(ty, &|_| a), with_inputs(ty, &|own| Type::and(own, a))]);
    for b in others.filter(|&b| b != principal && c.preserves(value, b)) {
        let has = || format!("`{value}` has type {b}, and its principal type is {principal}");
        v.expect(
            PRINCIPAL_TYPES,
            || c.subtype(principal, b),
            || format!("{}, which is no subtype of that", has()),
        );
        for &other in types.iter().filter(|&&other| c.disjoint(b, other)) {
            v.expect(
                PRINCIPAL_TYPES,
                || c.disjoint(principal, other),
                || format!("{}; only the first is disjoint with {other}", has()),
            );
        }
    }
}

fn one_cast(
    c: &impl MergeCalculus,
    (value, ty): (Term, Type),
    a: Type,
    results: &Reducts<Term>,
    v: &mut Verdicts,
) {
    let is_supertype = c.subtype(ty, a);
    if is_supertype {
        v.expect(
            CAST_PROGRESS,
            || !results.is_empty(),
            || format!("`{value}` has type {ty}, a subtype of {a}, but no cast to it"),
        );
    }
    for result in results.iter().map(|result| result.term) {
        let gives = || format!("casting `{value}` to {a} gives `{result}`");
        v.expect(
            CAST_DETERMINISM,
            || result == results[0].term,
            || format!("{} and also `{}`", gives(), results[0].term),
        );
        v.expect(
            CAST_RESPECTS_SUBTYPING,
            || is_supertype,
            || format!("{}, but {ty} <: {a} does not hold", gives()),
        );
        v.expect(
            CAST_PRESERVATION,
            || c.preserves(result, a),
            || format!("{}, which does not have that type", gives()),
        );
        let unsound = || dunfield_reduces(c.judge(), value.erased(), result.erased()).err();
        v.expect(
            CAST_SOUNDNESS,
            || unsound().is_none(),
            || format!("{}, but not {}", gives(), unsound().map(|it| it.to_string()).unwrap_or_default()),
        );
    }
}

fn two_casts<'a>(
    c: &impl MergeCalculus,
    value: Term,
    (a, v1): (Type, Term),
    direct: impl Iterator<Item = (Type, &'a Reducts<Term>)>,
    v: &mut Verdicts,
) {
    for (b, direct) in direct {
        for v2 in direct.iter().map(|result| result.term) {
            let reason =
                || format!("`{value}` gives `{v1}` under {a} and `{v2}` under {b}, which are not consistent");
            v.expect(CASTS_CONSISTENT, || c.consistent(v1, v2), reason);
        }
        for v2 in c.cast(v1, b).iter().map(|result| result.term) {
            let reason = || {
                format!(
                    "`{value}` gives `{v1}` under {a}, then `{v2}` under {b}, but not so under {b} at once"
                )
            };
            v.expect(CAST_TRANSITIVE, || direct.iter().any(|result| result.term == v2), reason);
        }
    }
}

fn two_values(c: &impl MergeCalculus, (v1, a): (Term, Type), (v2, b): (Term, Type), v: &mut Verdicts) {
    // Definition 2, over the types that could tell the two apart. An intersection does only if a part does.
    let telling = common_candidates(a, b).into_iter().find(|&both| {
        let (lefts, rights) = (c.cast(v1, both), c.cast(v2, both));
        lefts.iter().any(|left| rights.iter().any(|right| left.term != right.term))
    });
    let by_definition = || {
        telling.map_or("no cast tells them apart".to_owned(), |both| {
            format!("a cast to {both} tells them apart")
        })
    };
    for (left, right) in [(v1, v2), (v2, v1)] {
        let reason =
            || format!("`{left}` ~~ `{right}` {}, but {}", holds(telling.is_some()), by_definition());
        v.expect(CONSISTENCY_SPEC, || c.consistent(left, right) == telling.is_none(), reason);
    }
    if c.disjoint(a, b) {
        let reason =
            || format!("`{v1}` and `{v2}` have the disjoint types {a} and {b}, but {}", by_definition());
        v.expect(DISJOINT_VALUES_CONSISTENT, || telling.is_none(), reason);
    }
}
