//! Theorems 20, 21 and 23: what the source systems type, the targets type.

use calculi::elaboration::{Elaborated, Elaboration};
use calculi::{Context, MergeCalculus, Term};

use super::Property;
use super::statements::*;
use super::{Explanation, Verdicts};

pub fn check(c: &Elaboration, e: Term, v: &mut Verdicts) {
    complete(DECLARATIVE_COMPLETENESS, e, || c.derivation(e), &c.target, v);
    complete(BIDIRECTIONAL_COMPLETENESS, e, || c.synthesize(Context::EMPTY, e), &c.target, v);
    complete(VARIANT_COMPLETENESS, e, || c.derivation_for_variant(e), &c.variant, v);
}

fn complete(
    theorem: Property,
    source: Term,
    premise: impl FnOnce() -> Option<Elaborated>,
    target: &impl MergeCalculus,
    v: &mut Verdicts,
) {
    let Some(Elaborated { ty, term }) = v.wants(theorem).then(premise).flatten() else { return };
    let explanation = |reason: String| Explanation::new(reason).with("elaborates to", term);
    if !target.preserves(term, ty) {
        v.fail(
            theorem,
            || "the type".to_owned(),
            || {
                let found = match target.judge().derivation(|| target.infer(Context::EMPTY, term)) {
                    (Some(other), _) => format!("it has type {other}"),
                    (None, why) => format!("it is ill-typed: {}", why.err().unwrap_or_default()),
                };
                explanation(format!("the elaboration should have type {ty} in the target, but {found}"))
            },
        );
    } else if term.erased() != source.erased() {
        let reason =
            || format!("the elaboration erases to `{}`, not to `{}`", term.erased(), source.erased());
        v.fail(theorem, || "the erasure".to_owned(), || explanation(reason()));
    }
    v.pass(theorem);
}
