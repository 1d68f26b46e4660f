//! Generation from a wanted type, by reading the typing rules backwards.

use calculi::{Context, Term, Ty, Type};
use smallvec::SmallVec;

use super::types::separated;
use super::{Generator, Typed, fixpoint, lambda};

#[derive(Clone, Copy)]
enum Way {
    Introduction,
    Variable,
    VariableCall,
    Application,
    Annotation,
    Fixpoint,
}

impl Generator<'_> {
    /// A term whose principal type is `wanted`.
    pub(super) fn exactly(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Term> {
        let (open, room) = (u32::from(context != Context::EMPTY), u32::from(budget > 2));
        let way = self.choices.weighted([
            (8, Way::Introduction),
            (16 * open, Way::Variable),
            (8 * open * room, Way::VariableCall),
            (self.mix.bindings * room, Way::Application),
            (self.mix.casts * room, Way::Annotation),
            (self.mix.fixpoints * room, Way::Fixpoint),
        ]);
        let built = match way {
            Way::Introduction => None,
            Way::Variable => self.variable_where(context, |g, ty| g.is_subtype(ty, wanted)),
            Way::VariableCall => self.variable_call(context, wanted, budget),
            Way::Application => self.application(context, wanted, budget),
            Way::Annotation => self
                .roughly(context, wanted, budget - 1)
                .and_then(|e| self.accept(context, Term::anno(e.term, wanted))),
            Way::Fixpoint => self.fixpoint(context, wanted, budget),
        };
        built
            .and_then(|e| self.fitted(context, e, wanted))
            .or_else(|| self.introduction(context, wanted, budget))
    }

    /// A term of the wanted type or of a neighbour, most often a subtype.
    pub(super) fn roughly(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Typed> {
        let neighbour = if self.mix.loose { self.below(wanted) } else { wanted };
        let mut at = |ty| self.exactly(context, ty, budget).map(|term| Typed { term, ty });
        at(neighbour).or_else(|| (neighbour != wanted).then(|| at(wanted))?)
    }

    /// Builds a term around one of roughly the wanted type, or failing that of exactly that type.
    pub(super) fn around(
        &mut self,
        outer: Context,
        (inner, wanted): (Context, Type),
        budget: u32,
        build: impl Fn(Term) -> Term,
    ) -> Option<Typed> {
        let operand = self.roughly(inner, wanted, budget)?;
        self.loosely(outer, operand, wanted, &build).or_else(|| {
            let operand = (operand.ty != wanted).then(|| self.exactly(inner, wanted, budget / 2))??;
            self.accept(outer, build(operand))
        })
    }

    fn fitted(&self, context: Context, e: Typed, wanted: Type) -> Option<Term> {
        match e.ty == wanted {
            true => Some(e.term),
            false => self.accept(context, Term::anno(e.term, wanted)).map(|cast| cast.term),
        }
    }

    pub(super) fn variable_where(
        &mut self,
        context: Context,
        suits: impl Fn(&Self, Type) -> bool,
    ) -> Option<Typed> {
        let suitable: SmallVec<[u32; 8]> =
            (0..).zip(context.types()).filter(|&(_, ty)| suits(self, ty)).map(|(x, _)| x).collect();
        let x = (!suitable.is_empty()).then(|| self.choices.pick(&suitable))?;
        self.accept(context, Term::var(x))
    }

    fn variable_call(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Typed> {
        let gives_wanted = |g: &Self, part: Type| match part.kind() {
            Ty::Arrow(_, result) => g.is_subtype(result, wanted),
            _ => false,
        };
        let function = self
            .variable_where(context, |g, ty| ty.conjuncts().into_iter().any(|part| gives_wanted(g, part)))?;
        self.call(context, function, budget - 2)
    }

    fn application(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Typed> {
        let input = if self.choices.one_in(2) { self.small_type() } else { self.below(wanted) };
        let function = self.exactly(context, Type::arrow(input, wanted), budget / 2)?;
        self.around(context, (context, input), budget / 3, |argument| Term::app(function, argument))
    }

    pub(super) fn fixpoint(&mut self, context: Context, ty: Type, budget: u32) -> Option<Typed> {
        let dialect = self.dialect;
        match self.mix.recursion {
            true => {
                self.around(context, (context.with(ty), ty), budget / 2, |body| fixpoint(dialect, body, ty))
            }
            false => {
                self.around(context, (context, ty), budget / 2, |body| fixpoint(dialect, body.shifted(1), ty))
            }
        }
    }

    /// A term whose outermost form is that of the type, where the rules allow one.
    fn introduction(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Term> {
        let dialect = self.dialect;
        let built = match wanted.kind() {
            Ty::Base(base) => Some(self.constant(base)),
            Ty::Top if self.vocabulary.unit => Some(Term::unit()),
            Ty::Top => Some(self.any_constant()),
            Ty::Arrow(input, result) => {
                let inside = (context.with(input), result);
                self.around(context, inside, budget.saturating_sub(1), |body| {
                    lambda(dialect, input, body, result)
                })
                .map(|e| e.term)
            }
            Ty::And(..) => {
                let plain = separated(wanted);
                let merge = if plain == wanted || self.choices.one_in(2) {
                    self.merge_of_parts(context, wanted, budget)
                } else {
                    None
                };
                merge.or_else(|| (plain != wanted).then(|| self.introduction(context, plain, budget))?)
            }
            _ => self
                .vocabulary
                .cases
                .and_then(|cases| cases.introduce(&mut self.proposals(context, budget), wanted)),
        };
        self.fitted(context, self.accept(context, built?)?, wanted)
    }

    fn merge_of_parts(&mut self, context: Context, wanted: Type, budget: u32) -> Option<Term> {
        let Ty::And(a, b) = wanted.kind() else { return None };
        let left = self.exactly(context, a, budget / 2)?;
        let right = if a == b { left } else { self.exactly(context, b, budget / 2)? };
        self.accept(context, Term::merge(left, right)).map(|merge| merge.term)
    }
}
