//! Generation, enumeration and shrinking for every calculus over the shared syntax.

mod edits;
mod enumerate;
mod forward;
mod literals;
mod mix;
mod moves;
mod types;
mod wanted;

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calculi::{Base, Binders, Context, Dialect, Expr, Label, Literal, MergeCalculus, Term, Type};
pub use enumerate::{Enumeration, LARGEST_ENUMERATED};
pub use literals::edges_of;
use mix::Mix;
pub use moves::moves;

use crate::{Choices, Claim, Generated, Request};

/// How to generate the terms of an extension. Its types are generated from their notations.
///
/// Every proposal goes to the type checker, so a case need not know the side conditions.
pub trait Cases: Sync {
    /// A term of exactly the type `wanted`, which is in one of the extension's notations.
    fn introduce(&self, g: &mut Proposals, wanted: Type) -> Option<Term>;

    /// A term that uses `e`, of type `ty`: one that takes it apart, or builds on it.
    fn using(&self, g: &mut Proposals, e: Term, ty: Type) -> Option<Term>;
}

/// What a [`Cases`] can ask of the generator, in the context where its term will stand.
pub struct Proposals<'a, 'g> {
    generator: &'a mut Generator<'g>,
    context: Context,
    budget: u32,
}

impl Proposals<'_, '_> {
    /// A term of exactly this type.
    pub fn term(&mut self, ty: Type) -> Option<Term> {
        self.generator.exactly(self.context, ty, self.budget / 2)
    }

    /// A label.
    pub fn label(&mut self) -> Label {
        self.generator.choices.pick(&Label::GENERATED)
    }

    /// A number from 0 to `bound - 1`. Let 0 mean the simplest choice.
    pub fn below(&mut self, bound: u32) -> u32 {
        self.generator.choices.below(bound.max(1))
    }

    /// Casts `e`, of type `ty`, to one of the parts of that type. Gives the cast and the part.
    pub fn part(&mut self, e: Term, ty: Type) -> (Term, Type) {
        let part = self.generator.choices.pick(&ty.conjuncts());
        (if part == ty { e } else { Term::anno(e, part) }, part)
    }
}

/// The forms that terms may use.
#[derive(Clone)]
pub struct Vocabulary {
    /// At least one base type.
    pub bases: Vec<Base>,
    /// Whether `()` may occur.
    pub unit: bool,
    /// Whether `fix` may occur.
    pub fix: bool,
    /// The generator cases of an extension.
    pub cases: Option<&'static dyn Cases>,
}

impl Vocabulary {
    /// Everything that the calculus types.
    pub fn of(calculus: &dyn MergeCalculus) -> Self {
        // A rule that panics here does so again on a generated term, where it is reported.
        let accepts = |e| {
            let typed = || calculus.judge().uncounted(|| calculus.infer(Context::EMPTY, e).is_some());
            catch_unwind(AssertUnwindSafe(typed)).unwrap_or(true)
        };
        let fix = |body| fixpoint(calculus.dialect(), body, Type::INT);
        Vocabulary {
            bases: vec![Base::Int, Base::Bool, Base::Char],
            unit: accepts(Term::unit()),
            fix: accepts(fix(Term::var(0))) || accepts(fix(Term::int(0))),
            cases: None,
        }
    }
}

fn lambda(dialect: Dialect, input: Type, body: Term, result: Type) -> Term {
    match dialect.binders {
        Binders::Bare => Term::anno(Term::new(Expr::BareLam(body)), Type::arrow(input, result)),
        _ => Term::lam(input, body, result),
    }
}

fn fixpoint(dialect: Dialect, body: Term, ty: Type) -> Term {
    match dialect.binders {
        Binders::Bare => Term::anno(Term::new(Expr::BareFix(body)), ty),
        _ => Term::fix(body, ty),
    }
}

fn has_unit(e: Term) -> bool {
    e.kind() == Expr::Unit || e.children().into_iter().any(has_unit)
}

/// The `n`th literal of a base type.
pub fn literal(base: Base, n: u32) -> Term {
    Term::new(Expr::Lit(match base {
        Base::Bool => Literal::Bool(n.is_multiple_of(2)),
        Base::Char => Literal::Char(char::from(b'a' + n as u8)),
        _ => Literal::Int(n.into()),
    }))
}

/// A term that the calculus has accepted.
#[derive(Clone, Copy)]
struct Typed {
    term: Term,
    ty: Type,
}

/// The last thing asked of the calculus, in case it panics.
#[derive(Clone, Copy)]
enum Asked {
    Term(Context, Term),
    Subtype(Type, Type),
}

/// Builds one term. A `budget` is roughly a number of term nodes.
pub struct Generator<'a> {
    calculus: &'a dyn MergeCalculus,
    vocabulary: &'a Vocabulary,
    choices: &'a mut dyn Choices,
    dialect: Dialect,
    mix: Mix,
    size: u32,
    /// While a function is made for an argument, the type of that argument.
    argument: Option<Type>,
    asked: Cell<Option<Asked>>,
}

impl<'a> Generator<'a> {
    /// A generator with a fresh mix of weights.
    pub fn new(
        calculus: &'a dyn MergeCalculus,
        vocabulary: &'a Vocabulary,
        choices: &'a mut dyn Choices,
    ) -> Self {
        let mix = Mix::drawn(choices, vocabulary);
        Generator {
            calculus,
            vocabulary,
            choices,
            dialect: calculus.dialect(),
            mix,
            size: u32::MAX,
            argument: None,
            asked: Cell::new(None),
        }
    }

    /// A closed term.
    pub fn case(mut self, request: Request) -> Generated<Term, Type> {
        self.size = request.size;
        let generate = || {
            let case = self.attempts(request);
            self.with_edges(case, request.edges)
        };
        catch_unwind(AssertUnwindSafe(generate)).unwrap_or_else(|panic| match self.asked.get() {
            Some(asked) => {
                Generated { term: Some(self.as_closed_term(asked)), claim: Claim::Panicked, discards: 0 }
            }
            None => std::panic::resume_unwind(panic),
        })
    }

    /// A small closed term of exactly this type.
    pub fn inhabitant(&mut self, ty: Type, budget: u32) -> Option<Term> {
        self.exactly(Context::EMPTY, ty, budget)
    }

    /// A term that uses a closed one whose type is in an extension's notation.
    pub fn eliminated(&mut self, e: Term, ty: Type) -> Option<Term> {
        let cases = self.vocabulary.cases?;
        (0..4).find_map(|_| {
            let user = cases.using(&mut self.proposals(Context::EMPTY, 2), e, ty)?;
            self.accept(Context::EMPTY, user).filter(|user| user.ty.size() < ty.size()).map(|user| user.term)
        })
    }

    fn attempts(&mut self, request: Request) -> Generated<Term, Type> {
        let most = request.size / 5 + 1;
        let mut budget = self.choices.below(most).max(self.choices.below(most));
        for discards in 0..8 {
            let Some(Typed { term, ty }) =
                self.any(Context::EMPTY, budget).filter(|e| e.term.size() <= request.size)
            else {
                budget /= 2;
                continue;
            };
            let typed = Generated { term: Some(term), claim: Claim::Typed(ty), discards };
            if !self.choices.one_in(if request.ill_typed_too { 3 } else { 5 }) {
                return typed;
            }
            let miss = self.near_miss(term);
            return match self.accept(Context::EMPTY, miss) {
                _ if miss.size() > request.size => Generated { discards: discards + 1, ..typed },
                Some(kept) => Generated { term: Some(miss), claim: Claim::Typed(kept.ty), discards },
                None if request.ill_typed_too => {
                    Generated { term: Some(miss), claim: Claim::IllTyped, discards }
                }
                None => Generated { discards: discards + 1, ..typed },
            };
        }
        let constant = self.accept(Context::EMPTY, literal(self.vocabulary.bases[0], 0));
        Generated {
            term: constant.map(|e| e.term),
            claim: constant.map_or(Claim::IllTyped, |e| Claim::Typed(e.ty)),
            discards: 8,
        }
    }

    fn accept(&self, context: Context, term: Term) -> Option<Typed> {
        self.asked.set(Some(Asked::Term(context, term)));
        self.calculus.infer(context, term).map(|ty| Typed { term, ty })
    }

    fn is_subtype(&self, a: Type, b: Type) -> bool {
        self.asked.set(Some(Asked::Subtype(a, b)));
        a == b || self.calculus.subtype(a, b)
    }

    /// A term whose checking asks the same question.
    fn as_closed_term(&self, asked: Asked) -> Term {
        match asked {
            Asked::Term(context, e) => {
                context.types().fold(e, |body, a| lambda(self.dialect, a, body, Type::TOP))
            }
            Asked::Subtype(a, b) => lambda(self.dialect, a, Term::anno(Term::var(0), b), b),
        }
    }

    /// Tries a term as it is, since many rules take a subtype, and then cast to the type that is wanted.
    fn loosely(
        &self,
        context: Context,
        e: Typed,
        wanted: Type,
        build: impl Fn(Term) -> Term,
    ) -> Option<Typed> {
        let cast = || (e.ty != wanted).then(|| self.accept(context, build(Term::anno(e.term, wanted))))?;
        self.accept(context, build(e.term)).or_else(cast)
    }

    /// Up to so many steps of a closed term.
    fn reduced(&self, mut e: Term, steps: u32) -> Term {
        for _ in 0..steps {
            self.asked.set(Some(Asked::Term(Context::EMPTY, e)));
            match self.calculus.step(e).first() {
                Some(next)
                    if next.term.size() <= self.size && (self.vocabulary.unit || !has_unit(next.term)) =>
                {
                    e = next.term
                }
                _ => break,
            }
        }
        e
    }

    fn constant(&mut self, base: Base) -> Term {
        literal(base, self.choices.below(self.mix.literals))
    }

    fn any_constant(&mut self) -> Term {
        match self.leaf_type().kind() {
            calculi::Ty::Base(base) => self.constant(base),
            _ if self.vocabulary.unit => Term::unit(),
            _ => self.constant(self.vocabulary.bases[0]),
        }
    }

    fn proposals(&mut self, context: Context, budget: u32) -> Proposals<'_, 'a> {
        Proposals { generator: self, context, budget }
    }
}
