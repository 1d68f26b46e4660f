//! What a calculus over the shared syntax adds to any other.

use std::fmt::Display;

use crate::{Calculus, Context, Dialect, Expr, Halt, HasJudge, Reducts, SyntaxError, Term, Ty, Type, shared};

/// A calculus over the shared syntax. The defaults are the judgments of `tdos`.
pub trait MergeCalculus: Calculus<Term = Term, Type = Type> {
    /// The part of the syntax that it uses.
    fn dialect(&self) -> Dialect {
        Dialect::PLAIN
    }

    /// The principal type.
    fn infer(&self, context: Context, e: Term) -> Option<Type>;

    /// Whether `e`, a successor of a term of type `old`, has kept that type as the theorem says.
    fn preserves(&self, e: Term, old: Type) -> bool;

    /// `v ↪A v'`, with every result.
    fn cast(&self, v: Term, a: Type) -> Reducts<Term>;

    /// `e ↪ e'`, with every result.
    fn step(&self, e: Term) -> Reducts<Term>;

    /// The term that runs for a well-typed term.
    fn elaborate(&self, e: Term) -> Option<Term> {
        Some(e)
    }

    /// Whether a term is a value.
    fn is_value(&self, e: Term) -> bool {
        e.is_value()
    }

    /// `⌉A⌈`
    fn toplike(&self, a: Type) -> bool {
        shared::toplike(self, a, || false)
    }

    /// `A ordinary`
    fn ordinary(&self, a: Type) -> bool {
        shared::ordinary(self.judge(), a)
    }

    /// The two types that a cast to this one is made of.
    fn split(&self, a: Type) -> Option<(Type, Type)> {
        match a.kind() {
            Ty::And(left, right) => Some((left, right)),
            _ => None,
        }
    }

    /// `A <: B`
    fn subtype(&self, a: Type, b: Type) -> bool;

    /// `A * B`
    fn disjoint(&self, a: Type, b: Type) -> bool {
        shared::disjoint(self, a, b, || false)
    }

    /// `v1 ≈ v2`
    fn consistent(&self, v1: Term, v2: Term) -> bool {
        shared::consistent(self, v1, v2, || false)
    }
}

/// Makes each a [`Calculus`] by its judgments. A trait of another crate can have no blanket implementation.
macro_rules! calculus_by_judgments {
    ($($calculus:ty),+) => {$(
        impl Calculus for $calculus {
            type Term = Term;
            type Type = Type;

            #[inline]
            fn parse(&self, text: &str) -> Result<Term, SyntaxError> {
                self.dialect().parse(text)
            }

            #[inline]
            fn type_of(&self, e: &Term) -> Option<Type> {
                self.infer(Context::EMPTY, *e)
            }

            #[inline]
            fn program(&self, e: &Term) -> Option<Term> {
                self.type_of(e).and_then(|_| self.elaborate(*e))
            }

            #[inline]
            fn successors(&self, e: &Term) -> Reducts<Term> {
                self.step(*e)
            }

            #[inline]
            fn halt(&self, e: &Term) -> Halt {
                if self.is_value(*e) { Halt::Value } else { Halt::Stuck }
            }

            #[inline]
            fn keeps_type(&self, e: &Term, old: &Type) -> bool {
                self.preserves(*e, *old)
            }

            #[inline]
            fn unsound_step(&self, from: &Term, to: &Term) -> Option<Box<dyn Display>> {
                Some(Box::new(crate::dunfield_reduces(self.judge(), from.erased(), to.erased()).err()?))
            }

            #[inline]
            fn blame_candidates(&self, e: &Term) -> Vec<Term> {
                shared::blame_candidates(self, *e)
            }

            #[inline]
            fn form_name(&self, e: &Term) -> String {
                shared::form_name(*e)
            }

            #[inline]
            fn step_only_forwards(&self, e: &Term) -> bool {
                matches!(e.kind(), Expr::Anno(..))
            }

            #[inline]
            fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R {
                crate::scratch(work)
            }

            #[inline]
            fn stored_nodes(&self) -> usize {
                crate::stored_nodes()
            }
        }
    )+};
}

calculus_by_judgments!(
    crate::applicative::Applicative,
    crate::bidirectional::Bidirectional,
    crate::elaboration::Elaboration,
    crate::minijs::MiniJs,
    crate::tdos::Tdos,
    crate::variant::Variant
);
