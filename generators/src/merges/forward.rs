//! Generation from a term outwards: start small, then keep putting what is there to use.
//!
//! This is what makes chains of casts, calls whose results matter, and functions that observe their argument.

use calculi::{Context, Expr, Term, Ty, Type};

use super::{Generator, Typed, fixpoint, lambda};

#[derive(Clone, Copy)]
enum Start {
    Constant,
    Variable,
    Function,
    OfSomeType,
    Twins,
    Recursion,
}

#[derive(Clone, Copy)]
enum Use {
    Cast,
    Call,
    Merge,
    Bind,
    Unroll,
    Reduce,
    Retouch,
    Extension,
}

impl Generator<'_> {
    /// A term of any type.
    pub(super) fn any(&mut self, context: Context, budget: u32) -> Option<Typed> {
        let share = self.choices.below(budget / 2 + 1);
        let room = u32::from(budget > 1);
        let start = self.choices.weighted([
            (if budget > 1 { 2 } else { 12 }, Start::Constant),
            (if context == Context::EMPTY { 0 } else { 12 }, Start::Variable),
            (3 * self.mix.arrows, Start::Function),
            (3 * room, Start::OfSomeType),
            (self.mix.twins * room, Start::Twins),
            (self.mix.fixpoints * room * u32::from(self.mix.recursion), Start::Recursion),
        ]);
        let first = self.start(context, start, share).or_else(|| self.start(context, Start::Constant, 0))?;
        Some(self.grow(context, first, budget - share))
    }

    fn start(&mut self, context: Context, start: Start, budget: u32) -> Option<Typed> {
        match start {
            Start::Constant => {
                let constant = self.any_constant();
                self.accept(context, constant)
            }
            Start::Variable => self.variable_where(context, |_, _| true),
            Start::Function => {
                let input = self.small_type();
                self.function(context, input, budget)
            }
            Start::OfSomeType => {
                let ty = self.ty(7);
                self.exactly(context, ty, budget).map(|term| Typed { term, ty })
            }
            Start::Twins => self.twins(budget),
            Start::Recursion => {
                let ty = self.small_type();
                self.fixpoint(context, ty, 2 * budget)
            }
        }
    }

    /// A lambda whose body most often starts from its parameter.
    fn function(&mut self, context: Context, input: Type, budget: u32) -> Option<Typed> {
        let inner = context.with(input);
        let body = match self.choices.one_in(3) {
            true => self.any(inner, budget)?,
            false => self.grow(inner, self.accept(inner, Term::var(0))?, budget),
        };
        let result = if self.mix.loose && self.choices.one_in(2) { self.supertype(body.ty) } else { body.ty };
        self.loosely(context, body, result, |body| lambda(self.dialect, input, body, result))
    }

    /// Two closed values that differ in one place at most, merged if the calculus lets them.
    fn twins(&mut self, budget: u32) -> Option<Typed> {
        let kind = if self.choices.one_in(5) { Start::Constant } else { Start::Function };
        let first = self.start(Context::EMPTY, kind, budget / 2)?;
        let first = if self.choices.one_in(6) {
            self.merged(Context::EMPTY, first, 0).unwrap_or(first)
        } else {
            first
        };
        let second = (0..3).find_map(|_| {
            let twin = self.twin(first.term);
            self.accept(Context::EMPTY, twin)
        })?;
        let (left, right) = if self.choices.one_in(2) { (second, first) } else { (first, second) };
        let merge = self.accept(Context::EMPTY, Term::merge(left.term, right.term)).or_else(|| {
            if self.calculus.is_value(left.term) {
                return None;
            }
            // Where a literal or a lambda is not yet a value, only what it becomes may overlap.
            let shared = self.is_subtype(right.ty, left.ty) && self.choices.one_in(2);
            let right = if shared { Term::anno(right.term, left.ty) } else { right.term };
            let (left, right) = (self.reduced(left.term, 8), self.reduced(right, 8));
            self.accept(
                Context::EMPTY,
                match (left.kind(), right.kind()) {
                    (Expr::Val(v1), Expr::Val(v2)) => Term::val(Term::merge(v1, v2)),
                    _ => Term::merge(left, right),
                },
            )
        })?;
        Some(self.chosen_from(Context::EMPTY, merge, merge.ty))
    }

    /// Most often casts a merge to a part of one side's type: that is when its sides compete.
    fn chosen_from(&mut self, context: Context, merge: Typed, side: Type) -> Typed {
        if self.choices.below(4) == 0 {
            return merge;
        }
        let part = self.above_part(side);
        self.accept(context, Term::anno(merge.term, part)).unwrap_or(merge)
    }

    fn grow(&mut self, context: Context, mut e: Typed, mut budget: u32) -> Typed {
        while budget > 0 && e.term.size() < self.size * 3 / 4 {
            let share = self.choices.below(budget / 2 + 1);
            budget -= share + 1;
            let callable = e.ty.conjuncts().iter().any(|part| matches!(part.kind(), Ty::Arrow(..)));
            let next = self.choices.weighted([
                (self.mix.casts, Use::Cast),
                (if callable { 2 * self.mix.calls } else { 1 }, Use::Call),
                (self.mix.merges, Use::Merge),
                (self.mix.bindings, Use::Bind),
                (self.mix.fixpoints, Use::Unroll),
                (u32::from(e.term.is_closed() && !self.calculus.is_value(e.term)), Use::Reduce),
                (u32::from(e.term.is_closed()), Use::Retouch),
                (if self.vocabulary.cases.is_some() { 10 } else { 0 }, Use::Extension),
            ]);
            e = self
                .put_to_use(context, e, next, share)
                .filter(|larger| larger.term.size() <= self.size)
                .unwrap_or(e);
        }
        e
    }

    fn put_to_use(&mut self, context: Context, e: Typed, next: Use, budget: u32) -> Option<Typed> {
        match next {
            Use::Cast => (0..2).find_map(|_| {
                let target = self.above(e.ty);
                self.accept(context, Term::anno(e.term, target))
            }),
            Use::Call => self.call(context, e, budget),
            Use::Merge => self.merged(context, e, budget),
            Use::Bind => {
                let input = if self.choices.below(3) == 0 { e.ty } else { self.supertype(e.ty) };
                let outer = self.argument.replace(e.ty);
                let function = self.function(context, input, budget + 1);
                self.argument = outer;
                let function = function?;
                let function = if self.choices.one_in(4) {
                    self.put_to_use(context, function, Use::Cast, 0).unwrap_or(function)
                } else {
                    function
                };
                self.loosely(context, e, input, |argument| Term::app(function.term, argument))
            }
            Use::Unroll => self.accept(context, fixpoint(self.dialect, e.term.shifted(1), e.ty)),
            Use::Reduce => {
                let steps = 1 + self.choices.below(4);
                self.accept(context, self.reduced(e.term, steps))
            }
            // A near miss early enough to be put to use, and in the forms that only a run makes.
            Use::Retouch => {
                let steps = self.choices.below(4);
                let twin = self.twin(self.reduced(e.term, steps));
                self.accept(context, twin)
            }
            Use::Extension => {
                let larger =
                    self.vocabulary.cases?.using(&mut self.proposals(context, budget), e.term, e.ty)?;
                self.accept(context, larger)
            }
        }
    }

    /// Merges a term with a rival, if the calculus lets it, and else with anything.
    fn merged(&mut self, context: Context, e: Typed, budget: u32) -> Option<Typed> {
        let swap = self.choices.one_in(2);
        let with = |g: &Self, other| {
            g.accept(context, if swap { Term::merge(other, e.term) } else { Term::merge(e.term, other) })
        };
        if self.choices.below(3) > 0 {
            // A rival is near a part of the term, or of the argument that a cast should have taken from it.
            let part = self.choices.pick(&self.argument.unwrap_or(e.ty).conjuncts());
            let ty = if part.is_leaf() || self.choices.one_in(2) { part } else { self.nearby(part) };
            if let Some(merge) = self.exactly(context, ty, budget / 2).and_then(|rival| with(self, rival)) {
                return Some(self.chosen_from(context, merge, Type::and(ty, part)));
            }
        }
        (0..2).find_map(|attempt| {
            let other = self.any(context, if attempt == 0 { budget } else { 0 })?;
            with(self, other.term)
        })
    }

    /// Applies a term as it is, if the calculus lets it be, and else through a cast to a function type.
    pub(super) fn call(&mut self, context: Context, function: Typed, budget: u32) -> Option<Typed> {
        let arrow =
            (0..3).map(|_| self.above_part(function.ty)).find(|part| matches!(part.kind(), Ty::Arrow(..)));
        let input = match (function.ty.kind(), arrow.map(Type::kind)) {
            (Ty::Arrow(input, _), _) | (_, Some(Ty::Arrow(input, _))) => input,
            _ => self.leaf_type(),
        };
        if matches!(function.ty.kind(), Ty::Arrow(..)) {
            return self
                .around(context, (context, input), budget, |argument| Term::app(function.term, argument));
        }
        let argument = self.roughly(context, input, budget)?;
        let direct = if self.choices.one_in(4) {
            None
        } else {
            self.accept(context, Term::app(function.term, argument.term))
        };
        direct.or_else(|| {
            let cast = Term::anno(function.term, arrow?);
            self.loosely(context, argument, input, |argument| Term::app(cast, argument))
        })
    }
}
