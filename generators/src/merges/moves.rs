//! The moves of the shrinker. None needs to keep the term well-typed: the shrinker tests that.

use std::ops::ControlFlow::Continue;

use calculi::shared::blame_candidates;
use calculi::{Base, Context, Expr, Index, Label, MergeCalculus, Reducts, Term, Ty, Type};

use super::types::separated;
use super::{lambda, literal};
use crate::shrink::{Flow, Visit};

/// Offers the neighbours of a closed term, the boldest cuts first.
pub fn moves(calculus: &dyn MergeCalculus, e: Term, visit: Visit<Term>) -> Flow {
    let moves = Moves { calculus };
    moves.along_the_trace(e, visit)?;
    distinct_subterms(e).into_iter().skip(1).filter(|inner| inner.is_closed()).try_for_each(&mut *visit)?;
    moves.everywhere(Context::EMPTY, e, &|context, inner, visit| moves.cuts(context, inner, visit), visit)?;
    moves.consistently(e, visit)?;
    moves.everywhere(
        Context::EMPTY,
        e,
        &|context, inner, visit| moves.annotations(context, inner, visit),
        visit,
    )
}

fn distinct_subterms(e: Term) -> Vec<Term> {
    let (mut seen, mut terms) = (rustc_hash::FxHashSet::default(), Vec::new());
    e.walk(&mut |inner| {
        let new = seen.insert(inner);
        terms.extend(new.then_some(inner));
        new
    });
    terms
}

fn distinct_types(terms: &[Term]) -> Vec<Type> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut types: Vec<Type> =
        terms.iter().flat_map(|&e| whole_annotation(e)).filter(|&a| seen.insert(a)).collect();
    let mut next = 0;
    while let Some(&a) = types.get(next) {
        types.extend(a.children().into_iter().filter(|&child| seen.insert(child)));
        next += 1;
    }
    types
}

fn whole_annotation(e: Term) -> smallvec::SmallVec<[Type; 2]> {
    match e.kind() {
        Expr::Lam(a, _, b) => smallvec::smallvec![Type::arrow(a, b)],
        _ => e.annotations(),
    }
}

/// The simpler types that could stand for this one.
fn simpler(a: Type) -> impl Iterator<Item = Type> {
    let relabelled = match a.kind() {
        Ty::Form(form) => Some(form.notation().ty(Label::default(), form.operands())),
        _ => None,
    };
    let plainest_compound = (!a.is_leaf()).then(|| Type::and(Type::INT, Type::INT));
    a.children()
        .into_iter()
        .chain([Type::INT, Type::TOP])
        .chain(plainest_compound)
        .chain(relabelled)
        .filter(move |&b| b != a)
}

fn with_one_type_simpler(a: Type, visit: Visit<Type>) -> Flow {
    simpler(a).try_for_each(&mut *visit)?;
    if let Ty::And(left, right) = a.kind() {
        visit(Type::and(right, left))?;
    }
    let mut children = a.children().into_iter().enumerate();
    children.try_for_each(|(position, child)| {
        with_one_type_simpler(child, &mut |new| visit(a.with_child(position, new)))
    })
}

fn replace_type(a: Type, old: Type, new: Type) -> Type {
    if a == old { new } else { a.map(|_, child| replace_type(child, old, new)) }
}

fn replace_term(e: Term, old: Term, new: Term) -> Term {
    if e == old { new } else { e.map(|_, child| replace_term(child, old, new)) }
}

/// The context of a term's children. The type of a bare binder's variable is a guess.
fn under(context: Context, e: Term) -> Context {
    if e.binds() { context.with(e.annotations().first().copied().unwrap_or(Type::TOP)) } else { context }
}

/// The failure that is being shrunk may be a panic, which must cost only one move.
fn unless_it_panics<T: Default>(ask: impl FnOnce() -> T) -> T {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(ask)).unwrap_or_default()
}

type Local<'a> = &'a dyn Fn(Context, Term, Visit<Term>) -> Flow;

struct Moves<'a> {
    calculus: &'a dyn MergeCalculus,
}

impl Moves<'_> {
    fn type_of(&self, context: Context, e: Term) -> Option<Type> {
        unless_it_panics(|| self.calculus.infer(context, e))
    }

    fn step(&self, e: Term) -> Reducts<Term> {
        unless_it_panics(|| self.calculus.step(e))
    }

    /// The failure is in some later step: offer each later term, and what is evaluated in it.
    fn along_the_trace(&self, start: Term, visit: Visit<Term>) -> Flow {
        let mut trace = vec![start];
        while let Some(next) = self.step(trace[trace.len() - 1]).first().map(|next| next.term)
            && trace.len() < 200
            && next.size() < 8 * start.size()
            && !trace.contains(&next)
        {
            trace.push(next);
        }
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), trace);
        while let Some(e) = pending.pop() {
            if seen.insert(e) && seen.len() < 4_000 {
                visit(e)?;
                pending.extend(blame_candidates(self.calculus, e));
            }
        }
        Continue(())
    }

    /// Makes a local move at each place in turn.
    fn everywhere(&self, context: Context, e: Term, local: Local, visit: Visit<Term>) -> Flow {
        local(context, e, visit)?;
        let inner = under(context, e);
        let mut children = e.children().into_iter().enumerate();
        children.try_for_each(|(position, child)| {
            self.everywhere(inner, child, local, &mut |new| visit(e.with_child(position, new)))
        })
    }

    /// The plainest term of a type, with the `n`th literals.
    fn plainest(&self, ty: Type, n: u32) -> Term {
        match ty.kind() {
            Ty::Base(base) => literal(base, n),
            Ty::Arrow(input, result) => {
                lambda(self.calculus.dialect(), input, self.plainest(result, n), result)
            }
            Ty::And(left, right) if separated(ty).size() >= ty.size() => {
                Term::merge(self.plainest(left, n), self.plainest(right, n))
            }
            Ty::And(..) => Term::anno(self.plainest(separated(ty), n), ty),
            _ if self.type_of(Context::EMPTY, Term::unit()).is_some() => Term::unit(),
            _ => Term::anno(Term::int(0), ty),
        }
    }

    /// The body of a binder without the binder.
    fn unbound(&self, binder: Term, body: Term) -> Term {
        let input = binder.annotations().first().copied().unwrap_or(Type::INT);
        body.instantiate(if body.uses(Index(0)) { self.plainest(input, 0) } else { Term::unit() })
    }

    fn cuts(&self, context: Context, e: Term, visit: Visit<Term>) -> Flow {
        for child in e.children() {
            visit(if e.binds() { self.unbound(e, child) } else { child })?;
        }
        if e.size() > 1 {
            if let Some(ty) = self.type_of(context, e) {
                (0..2).try_for_each(|n| visit(self.plainest(ty, n)))?;
                visit(Term::anno(Term::int(0), ty))?;
            }
            if e.is_closed() {
                self.step(e).iter().try_for_each(|next| visit(next.term))?;
            }
        }
        let variables = (0..).zip(context.types().take(3)).map(|(index, _)| Term::var(index));
        let constants = [Term::int(0), Term::int(1), Term::unit(), literal(Base::Bool, 0)];
        constants.into_iter().chain(variables).filter(|&atom| atom != e).try_for_each(&mut *visit)?;
        self.rewrites(context, e, visit)?;
        // A variable may matter in a plainer place than the one where it was met.
        if e.size() > 3 && e.uses(Index(0)) {
            let x = Term::var(0);
            (0..2).try_for_each(|n| visit(Term::merge(x, Term::int(n))))?;
            context.lookup(Index(0)).into_iter().try_for_each(|a| visit(Term::fix(x.shifted(1), a)))?;
        }
        Continue(())
    }

    /// Other ways to say nearly the same.
    fn rewrites(&self, context: Context, e: Term, visit: Visit<Term>) -> Flow {
        match e.kind() {
            Expr::App(function, argument) => {
                if let Expr::Lam(input, body, _) = function.kind() {
                    visit(body.instantiate(argument))?;
                    visit(Term::anno(argument, input))?;
                    visit(Term::merge(body.instantiate(argument), argument))?;
                }
                Continue(())
            }
            Expr::Merge(left, right) => visit(Term::merge(right, left)),
            Expr::Anno(inner, a) => match (inner.kind(), a.kind()) {
                (Expr::Lam(_, body, _), Ty::Arrow(input, result)) => visit(Term::lam(input, body, result)),
                _ => Continue(()),
            },
            // The result type and the body must change together.
            Expr::Lam(input, body, result) => {
                let inner = context.with(input);
                let bodies = body.children().into_iter().filter(|_| !body.binds()).chain([
                    body,
                    Term::var(0),
                    Term::int(0),
                ]);
                let mut retyped =
                    bodies.filter_map(|body| Some(Term::lam(input, body, self.type_of(inner, body)?)));
                retyped.try_for_each(&mut *visit)?;
                visit(Term::anno(self.unbound(e, body), result))
            }
            Expr::Form(form) => visit(form.notation().term(Label::default(), form.operands())),
            _ => Continue(()),
        }
    }

    fn annotations(&self, context: Context, e: Term, visit: Visit<Term>) -> Flow {
        if let Expr::Anno(inner, _) = e.kind()
            && let Some(own) = self.type_of(context, inner)
        {
            own.conjuncts().into_iter().try_for_each(|part| visit(Term::anno(inner, part)))?;
        }
        let mut annotations = e.annotations().into_iter().enumerate();
        annotations.try_for_each(|(position, a)| {
            with_one_type_simpler(a, &mut |new| visit(e.with_annotation(position, new)))
        })
    }

    /// Annotations and twins constrain each other, so change all copies at once.
    fn consistently(&self, e: Term, visit: Visit<Term>) -> Flow {
        visit(self.results_only(e, &mut 0))?;
        let terms = distinct_subterms(e);
        for old in distinct_types(&terms) {
            for new in simpler(old).chain((old == Type::CHAR).then_some(Type::BOOL)) {
                visit(self.retyped(Context::EMPTY, e, old, new, true))?;
                let retyped = self.retyped(Context::EMPTY, e, old, new, false);
                visit(retyped)?;
                visit(self.repaired(Context::EMPTY, retyped))?;
            }
        }
        for &old in &terms {
            let children = old.children().into_iter().filter(|_| !old.binds());
            children
                .chain([Term::int(0), Term::int(1)])
                .chain(super::literals::replacements(old))
                .try_for_each(|new| visit(replace_term(e, old, new)))?;
        }
        Continue(())
    }

    /// Gives a plain body or argument to each lambda and application that lost its type.
    fn repaired(&self, context: Context, e: Term) -> Term {
        if self.type_of(context, e).is_some() {
            return e;
        }
        let e = e.map(|_, child| self.repaired(under(context, e), child));
        match e.kind() {
            _ if self.type_of(context, e).is_some() => e,
            Expr::Lam(input, _, result) => Term::lam(input, self.plainest(result, 0), result),
            Expr::App(function, _) => match self.type_of(context, function).map(Type::kind) {
                Some(Ty::Arrow(input, _)) => Term::app(function, self.plainest(input, 0)),
                _ => e,
            },
            _ => e,
        }
    }

    /// Lets each function stand for its result, with literals that differ from one to the next.
    fn results_only(&self, e: Term, functions: &mut u32) -> Term {
        fn result_of(a: Type) -> Type {
            if let Ty::Arrow(_, result) = a.kind() {
                result_of(result)
            } else {
                a.map(|_, part| result_of(part))
            }
        }
        match e.kind() {
            Expr::Lam(_, _, result) => {
                *functions += 1;
                self.plainest(result_of(result), *functions % 2)
            }
            Expr::App(function, _) => self.results_only(function, functions),
            _ => e.map(|_, child| self.results_only(child, functions)).map_annotations(|_, a| result_of(a)),
        }
    }

    /// Replaces a type throughout. With `terms_too`, the terms that introduce it follow suit.
    fn retyped(&self, context: Context, e: Term, old: Type, new: Type, terms_too: bool) -> Term {
        let has_old = |e| terms_too && self.type_of(context, e) == Some(old);
        let inner = under(context, e);
        let rebuilt = |child| self.retyped(inner, child, old, new, terms_too);
        match (e.kind(), old.kind()) {
            (Expr::Lam(_, body, result), _) if result == new && has_old(e) => {
                rebuilt(body).instantiate(Term::int(0))
            }
            (Expr::App(function, _), Ty::Arrow(_, result)) if result == new && has_old(function) => {
                rebuilt(function)
            }
            (Expr::Merge(left, _), Ty::And(part, _)) if part == new && has_old(e) => rebuilt(left),
            (Expr::Merge(_, right), Ty::And(_, part)) if part == new && has_old(e) => rebuilt(right),
            (Expr::Lit(_) | Expr::Unit | Expr::Lam(..) | Expr::Merge(..), _) if has_old(e) => {
                // Two literals that differed should still differ.
                let first = self.plainest(old, 0) == e || !matches!(e.kind(), Expr::Lit(_));
                self.plainest(new, u32::from(!first))
            }
            _ => e.map(|_, child| rebuilt(child)).map_annotations(|_, a| replace_type(a, old, new)),
        }
    }
}
