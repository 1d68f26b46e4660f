//! Terms.

use std::marker::PhantomData;

use smallvec::{SmallVec, smallvec};

use super::store::{Facts, STORE, Store, mix};
use super::{Base, Form, Type};

/// A de Bruijn index: 0 is the nearest binder. So `==` on terms is alpha-equivalence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Index(pub u32);

/// A constant of a base type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Literal {
    /// `42`
    Int(i64),
    /// `True`
    Bool(bool),
    /// `'c'`
    Char(char),
}

impl Literal {
    /// Its base type.
    pub fn ty(self) -> Type {
        Type::base(match self {
            Literal::Int(_) => Base::Int,
            Literal::Bool(_) => Base::Bool,
            Literal::Char(_) => Base::Char,
        })
    }
}

/// The outermost constructor of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Expr {
    /// `x`
    Var(Index),
    /// `1`, `True` or `'c'`
    Lit(Literal),
    /// `()`
    Unit,
    /// `\x. e : A -> B`, as `A`, `e` and `B`
    Lam(Type, Term, Type),
    /// `fix x. e : A`
    Fix(Term, Type),
    /// `e1 e2`
    App(Term, Term),
    /// `e1 ,, e2`
    Merge(Term, Term),
    /// `e : A`
    Anno(Term, Type),
    /// `\x. E`, in erased terms and the source language of `elaboration`
    BareLam(Term),
    /// `fix x. E`, likewise
    BareFix(Term),
    /// `<v>`, in `tdos-variant`
    Val(Term),
    /// `\x : A. e : C -> D`, a function value of `tdos-variant`, as `A`, `e` and `C -> D`
    Closure(Type, Term, Type),
    /// A term in a notation of an extension.
    Form(Form<Term>),
}

/// A term: a small handle that is valid on the thread that made it. Match on [`Term::kind`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term(u32, PhantomData<*const ()>);

#[inline(always)]
fn facts(store: &Store, kind: Expr) -> Facts {
    let node =
        |tag: u64, value: bool| Facts { hash: mix(1, tag), size: 1, nodes: 1, free: 0, depth: 1, value };
    let leaf = |tag: u64, word: u64| Facts { hash: mix(mix(1, tag), word), ..node(tag, true) };
    let join = |node: Facts, child: &Facts, binders: u32| Facts {
        hash: mix(node.hash, child.hash),
        size: node.size.saturating_add(child.size),
        nodes: node.nodes.saturating_add(child.nodes),
        free: node.free.max(child.free.saturating_sub(binders)),
        depth: node.depth.max(child.depth.saturating_add(1)),
        value: node.value,
    };
    let operand = |node: Facts, e: Term| {
        let child = store.terms.facts(e.0);
        Facts { value: node.value && child.value, ..join(node, child, 0) }
    };
    let body = |node: Facts, e: Term| join(node, store.terms.facts(e.0), 1);
    let typed = |node: Facts, a: Type| join(node, store.types.facts(a.id()), 0);
    match kind {
        Expr::Var(Index(index)) => Facts { free: index + 1, value: false, ..leaf(0, index.into()) },
        Expr::Lit(Literal::Int(number)) => leaf(1, number as u64),
        Expr::Lit(Literal::Bool(truth)) => leaf(2, truth.into()),
        Expr::Lit(Literal::Char(letter)) => leaf(3, letter.into()),
        Expr::Unit => node(4, true),
        Expr::Lam(a, e, b) => typed(typed(body(node(5, true), e), a), b),
        Expr::Fix(e, a) => typed(body(node(6, false), e), a),
        Expr::App(left, right) => operand(operand(node(7, false), left), right),
        Expr::Merge(left, right) => operand(operand(node(8, true), left), right),
        Expr::Anno(e, a) => typed(operand(node(9, false), e), a),
        Expr::BareLam(e) => body(node(10, true), e),
        Expr::BareFix(e) => body(node(11, false), e),
        Expr::Val(v) => operand(node(12, false), v),
        Expr::Closure(a, e, b) => typed(typed(body(node(13, true), e), a), b),
        Expr::Form(form) => {
            let head = node(form.head_hash(), form.notation().makes_values());
            form.operands().iter().fold(head, |node, &e| operand(node, e))
        }
    }
}

impl Term {
    /// The term with this outermost constructor.
    #[inline(always)]
    pub fn new(kind: Expr) -> Term {
        Term::from_id(STORE.with_borrow_mut(|store| store.terms.intern(kind, facts(store, kind))))
    }

    /// `()`
    pub fn unit() -> Term {
        Term::new(Expr::Unit)
    }

    /// An integer literal.
    pub fn int(number: i64) -> Term {
        Term::new(Expr::Lit(Literal::Int(number)))
    }

    /// `\x. body : input -> result`
    pub fn lam(input: Type, body: Term, result: Type) -> Term {
        Term::new(Expr::Lam(input, body, result))
    }

    /// `function argument`
    pub fn app(function: Term, argument: Term) -> Term {
        Term::new(Expr::App(function, argument))
    }

    /// `left ,, right`
    pub fn merge(left: Term, right: Term) -> Term {
        Term::new(Expr::Merge(left, right))
    }

    /// `e : a`
    pub fn anno(e: Term, a: Type) -> Term {
        Term::new(Expr::Anno(e, a))
    }

    /// The outermost constructor.
    #[inline(always)]
    pub fn kind(self) -> Expr {
        STORE.with_borrow(|store| store.terms.nodes[self.0 as usize].kind)
    }

    /// Term nodes and type nodes. A lambda counts 1, its body, its input and its result.
    #[inline]
    pub fn size(self) -> u32 {
        self.facts().size
    }

    /// Whether this is a literal, `()`, a lambda, or a merge or value notation made of such.
    #[inline]
    pub fn is_value(self) -> bool {
        self.facts().value
    }

    pub(super) fn from_id(id: u32) -> Term {
        Term(id, PhantomData)
    }

    pub(super) fn id(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn facts(self) -> Facts {
        STORE.with_borrow(|store| *store.terms.facts(self.0))
    }
}

#[doc(hidden)]
impl Term {
    pub fn var(index: u32) -> Term {
        Term::new(Expr::Var(Index(index)))
    }

    pub fn fix(body: Term, a: Type) -> Term {
        Term::new(Expr::Fix(body, a))
    }

    pub fn val(v: Term) -> Term {
        Term::new(Expr::Val(v))
    }

    #[inline]
    pub fn is_closed(self) -> bool {
        self.facts().free == 0
    }

    /// Whether the children stand under a binder.
    pub fn binds(self) -> bool {
        use Expr::*;
        matches!(self.kind(), Lam(..) | Fix(..) | BareLam(_) | BareFix(_) | Closure(..))
    }

    pub fn children(self) -> SmallVec<[Term; 2]> {
        use Expr::*;
        match self.kind() {
            Var(_) | Lit(_) | Unit => SmallVec::new(),
            Lam(_, e, _) | Fix(e, _) | Anno(e, _) | BareLam(e) | BareFix(e) | Val(e) | Closure(_, e, _) => {
                smallvec![e]
            }
            App(left, right) | Merge(left, right) => [left, right].into(),
            Form(form) => form.operands().into(),
        }
    }

    /// The types written on this node.
    pub fn annotations(self) -> SmallVec<[Type; 2]> {
        match self.kind() {
            Expr::Lam(a, _, b) | Expr::Closure(a, _, b) => [a, b].into(),
            Expr::Fix(_, a) | Expr::Anno(_, a) => smallvec![a],
            _ => SmallVec::new(),
        }
    }

    /// Rebuilds the term from what `change` makes of each child and its position.
    #[inline]
    pub fn map(self, mut change: impl FnMut(usize, Term) -> Term) -> Term {
        use Expr::*;
        match self.kind() {
            Var(_) | Lit(_) | Unit => self,
            Lam(a, e, b) => Term::lam(a, change(0, e), b),
            Fix(e, a) => Term::fix(change(0, e), a),
            App(left, right) => Term::app(change(0, left), change(1, right)),
            Merge(left, right) => Term::merge(change(0, left), change(1, right)),
            Anno(e, a) => Term::anno(change(0, e), a),
            BareLam(e) => Term::new(BareLam(change(0, e))),
            BareFix(e) => Term::new(BareFix(change(0, e))),
            Val(v) => Term::val(change(0, v)),
            Closure(a, e, b) => Term::new(Closure(a, change(0, e), b)),
            Form(form) => Term::new(Form(form.map(change))),
        }
    }

    pub fn with_child(self, position: usize, child: Term) -> Term {
        self.map(|at, old| if at == position { child } else { old })
    }

    /// Rebuilds the term from what `change` makes of each of its own annotations.
    pub fn map_annotations(self, mut change: impl FnMut(usize, Type) -> Type) -> Term {
        match self.kind() {
            Expr::Lam(a, e, b) => Term::lam(change(0, a), e, change(1, b)),
            Expr::Closure(a, e, b) => Term::new(Expr::Closure(change(0, a), e, change(1, b))),
            Expr::Fix(e, a) => Term::fix(e, change(0, a)),
            Expr::Anno(e, a) => Term::anno(e, change(0, a)),
            _ => self,
        }
    }

    pub fn with_annotation(self, position: usize, a: Type) -> Term {
        self.map_annotations(|at, old| if at == position { a } else { old })
    }

    /// Visits this term and all below it, outermost first, while `visit` asks to go deeper.
    pub fn walk(self, visit: &mut impl FnMut(Term) -> bool) {
        if visit(self) {
            self.children().into_iter().for_each(|child| child.walk(visit));
        }
    }
}

impl crate::Syntax for Term {
    fn size(&self) -> u32 {
        self.facts().size
    }

    #[inline]
    fn nodes(&self) -> u32 {
        self.facts().nodes
    }

    fn fingerprint(&self) -> u64 {
        self.facts().hash
    }

    fn marked(&self, paths: &[Vec<usize>]) -> crate::Marked {
        super::print::marked(*self, paths)
    }
}
