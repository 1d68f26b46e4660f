//! How a user's rules join those of `bidirectional`.

use super::Bidirectional;
use crate::{Answer, Applying, Context, MergeCalculus, Notation, Reducts, Rule, Term, Type};

/// New forms and rules on top of `bidirectional`.
///
/// Each judgment is asked about every term and type, old forms too, and adds to what the built-in
/// rules derive. Those recurse into it, so `{l : A} & B <: {l : A}` needs only a rule for records.
#[expect(unused_variables, reason = "the defaults add no rules")]
pub trait Extension: Sync {
    /// The rules that the judgments below use, from [`rules!`](crate::rules). An unlisted rule never applies.
    fn rules(&self) -> &'static [&'static Rule];

    /// Built-in rules or side conditions to leave out, named as `--without` takes them.
    fn without(&self) -> &'static [&'static str] {
        &[]
    }

    /// New forms of terms.
    fn term_forms(&self) -> &'static [&'static Notation] {
        &[]
    }

    /// New forms of types. They are ordinary.
    fn type_forms(&self) -> &'static [&'static Notation] {
        &[]
    }

    /// `⌉A⌈`
    fn toplike(&self, j: Judgments, a: Type) -> bool {
        false
    }

    /// `A <: B`
    fn subtype(&self, j: Judgments, a: Type, b: Type) -> bool {
        false
    }

    /// `A * B`
    fn disjoint(&self, j: Judgments, a: Type, b: Type) -> bool {
        false
    }

    /// `v1 ≈ v2`, for values that are not merges.
    fn consistent(&self, j: Judgments, v1: Term, v2: Term) -> bool {
        false
    }

    /// `Γ ⊢ e ⇒ A`
    fn infer(&self, j: Judgments, context: Context, e: Term) -> Option<Type> {
        None
    }

    /// `v ↪A v'`: add every result.
    fn cast(&self, j: Judgments, v: Term, a: Type, out: &mut Reducts<Term>) {}

    /// `e ↪ e'`: add every result.
    fn step(&self, j: Judgments, e: Term, out: &mut Reducts<Term>) {}

    /// Whether preservation lets a term of type `old` step to one of type `new`.
    fn refines(&self, j: Judgments, new: Type, old: Type) -> bool {
        false
    }
}

/// The judgments of the whole extended calculus, for the premises of an [`Extension`]'s rules.
#[derive(Clone, Copy)]
pub struct Judgments<'a>(pub(super) &'a Bidirectional);

impl<'a> Judgments<'a> {
    /// Applies a rule of a judgment that answers `bool` or `Option`.
    pub fn by<T: Answer>(self, rule: &'static Rule, premises: impl FnOnce(Applying) -> T) -> T {
        self.0.judge.by(rule, premises)
    }

    /// Starts to apply a rule of `cast` or `step`; `None` if the rule is switched off.
    pub fn rule(self, rule: &'static Rule) -> Option<Applying<'a>> {
        self.0.judge.rule(rule)
    }

    /// `⌉A⌈`
    pub fn toplike(self, a: Type) -> bool {
        self.0.toplike(a)
    }

    /// `A°`
    pub fn ordinary(self, a: Type) -> bool {
        self.0.ordinary(a)
    }

    /// `A <: B`
    pub fn subtype(self, a: Type, b: Type) -> bool {
        self.0.subtype(a, b)
    }

    /// `A * B`
    pub fn disjoint(self, a: Type, b: Type) -> bool {
        self.0.disjoint(a, b)
    }

    /// `v1 ≈ v2`
    pub fn consistent(self, v1: Term, v2: Term) -> bool {
        self.0.consistent(v1, v2)
    }

    /// `Γ ⊢ e ⇒ A`
    pub fn infer(self, context: Context, e: Term) -> Option<Type> {
        self.0.infer(context, e)
    }

    /// `Γ ⊢ e ⇐ A`
    pub fn check(self, context: Context, e: Term, a: Type) -> bool {
        self.0.check(context, e, a)
    }

    /// Every result of `v ↪A v'`.
    pub fn cast(self, v: Term, a: Type) -> Reducts<Term> {
        self.0.cast(v, a)
    }

    /// Every result of `e ↪ e'`.
    pub fn step(self, e: Term) -> Reducts<Term> {
        self.0.step(e)
    }

    /// Whether preservation lets a term of type `old` step to one of type `new`.
    pub fn refines(self, new: Type, old: Type) -> bool {
        self.0.refines(new, old)
    }
}
