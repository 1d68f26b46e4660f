//! The cause and the explanation of a term that breaks determinism, preservation, progress or soundness at once.

use calculi::text::clipped;
use calculi::{Calculus, Halt, Reason};

use super::statements::*;
use super::{Explanation, Property};
use crate::evaluation::{innermost, leading_rules, rules_of, rules_to_blame, stuck_subterm};

pub(super) struct FailingStep<'a, C: Calculus> {
    pub c: &'a C,
    pub property: Property,
    pub e: &'a C::Term,
    /// The type that its step was held to, which may come from earlier in the run.
    pub ty: Option<&'a C::Type>,
}

impl<C: Calculus> FailingStep<'_, C> {
    /// The successors of the term, or of a part of it, that break the property; `None` if it does not break it.
    fn offenders(&self, e: &C::Term) -> Option<Vec<(C::Term, Reason)>> {
        let c = self.c;
        let mut successors =
            if self.property == DETERMINISM { c.rivals(e) } else { c.explained_successors(e) };
        match self.property {
            DETERMINISM if successors.len() > 1 => successors.truncate(2),
            DETERMINISM => return None,
            PRESERVATION => {
                let ty = self.ty.filter(|_| e == self.e).cloned().or_else(|| c.type_of(e))?;
                successors.retain(|(next, _)| !c.keeps_type(next, &ty));
            }
            SOUNDNESS => successors.retain(|(next, _)| c.unsound_step(e, next).is_some()),
            _ => return (successors.is_empty() && c.halt(e) == Halt::Stuck).then_some(successors),
        }
        (!successors.is_empty()).then_some(successors)
    }

    pub fn cause(&self) -> String {
        let c = self.c;
        let culprit = innermost(c, self.e, |inner| self.offenders(inner).is_some());
        match (self.property, self.offenders(&culprit).unwrap_or_default().as_slice()) {
            (DETERMINISM, [first, second]) => {
                format!("{}, or {}", leading_rules(c, &first.1), leading_rules(c, &second.1))
            }
            (_, [first, ..]) => rules_to_blame(c, &culprit, &first.1),
            (DETERMINISM | PRESERVATION | SOUNDNESS, []) => format!("a step of {}", c.form_name(&culprit)),
            _ => format!("stuck at {}", c.form_name(&culprit)),
        }
    }

    pub fn explanation(&self) -> Explanation {
        let (c, e, short) = (self.c, self.e, |term: &C::Term| clipped(term, 300));
        let by = |(next, reason): &(C::Term, Reason)| {
            format!("{}    by {}", short(next), rules_of(c, e, next, reason))
        };
        match (self.property, self.offenders(e).unwrap_or_default().as_slice(), self.ty) {
            (DETERMINISM, [first, second], _) => {
                let (whole, one, other) = (short(e), short(&first.0), short(&second.0));
                let with_step = |so_far: Explanation, (label, step): (&str, &(C::Term, Reason))| {
                    let decomposition = c.decomposition(e, &step.1);
                    decomposition
                        .iter()
                        .fold(so_far.with(label, by(step)), |it, parts| it.with("in context", parts))
                };
                let reason = Explanation::new(format!("`{whole}` steps to both `{one}` and `{other}`"));
                [("steps to", first), ("and to", second)]
                    .into_iter()
                    .fold(reason, with_step)
                    .with("expected", "one successor")
            }
            (PRESERVATION, [first, ..], Some(old)) => {
                let lost = c.lost_type(&first.0, old);
                Explanation::new(lost.reason).with("steps to", by(first)).with("expected", lost.expected)
            }
            (SOUNDNESS, [first, ..], _) => {
                let unsound = c.unsound_step(e, &first.0).map(|unsound| clipped(unsound, 600));
                Explanation::new(format!(
                    "Dunfield's semantics cannot follow `{}` --> `{}`",
                    short(e),
                    short(&first.0)
                ))
                .with("steps to", by(first))
                .with("expected", unsound.unwrap_or_default())
            }
            // Keeping how a step is derived takes more work than deriving it.
            (DETERMINISM | PRESERVATION | SOUNDNESS, ..) => Explanation::new(format!(
                "a step of `{}` breaks it, but its derivation is past a limit",
                short(e)
            )),
            _ => {
                let stuck = stuck_subterm(c, e);
                Explanation::new(format!("`{}` is not a value, and no rule steps it", short(e)))
                    .with("stuck at", format_args!("{}    ({})", short(&stuck), c.form_name(&stuck)))
                    .with("expected", "a value or a step")
            }
        }
    }
}
