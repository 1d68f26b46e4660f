//! Terms.

use std::marker::PhantomData;

use judging::mix;

use super::recent::Recent;
use super::store::{Facts, Table, Words, operands, store};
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

/// A term: a small handle into a table of its thread. Match on [`Term::kind`].
///
/// One that is made in a method of `Extension` or `Cases` is freed when its case ends, so do not keep it in a
/// `thread_local!` or a field: looking into it later is an error, and `==` on it means nothing. One that is made
/// anywhere else, as by a strategy or a parser, lasts as long as its thread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term(u32, PhantomData<*const ()>);

// The low bits of a handle: a tag, and two flags.
const VAR: u32 = 0;
const INT: u32 = 1;
const BOOL: u32 = 2;
const CHAR: u32 = 3;
const UNIT: u32 = 4;
const LAM: u32 = 5;
const FIX: u32 = 6;
const APP: u32 = 7;
const MERGE: u32 = 8;
const ANNO: u32 = 9;
const BARE_LAM: u32 = 10;
const BARE_FIX: u32 = 11;
const VAL: u32 = 12;
const CLOSURE: u32 = 13;
const FORM: u32 = 14;
const TAG: u32 = 15;
const IS_VALUE: u32 = 16;
const IS_CLOSED: u32 = 32;

const BINDERS: u32 = 1 << LAM | 1 << FIX | 1 << BARE_LAM | 1 << BARE_FIX | 1 << CLOSURE;

/// The term with this tag and words. `head` is what its hash takes in beside its children.
#[inline(always)]
fn intern(tag: u32, words: [u32; 3], head: u64, is_value: bool, terms: &[Term], types: &[Type]) -> Term {
    let key = Words::new(tag, words);
    let store = &mut *store().borrow_mut();
    if let Some(handle) = store.terms.find(key) {
        return Term::from_id(handle);
    }
    let free = if tag == VAR { words[0] + 1 } else { 0 };
    let mut facts = Facts { hash: mix(mix(1, tag.into()), head), size: 1, nodes: 1, free, depth: 1 };
    let mut include = |child: &Facts| {
        facts.hash = mix(facts.hash, child.hash);
        facts.size = facts.size.saturating_add(child.size);
        facts.nodes = facts.nodes.saturating_add(child.nodes);
        facts.free = facts.free.max(child.free.saturating_sub(BINDERS >> tag & 1));
        facts.depth = facts.depth.max(child.depth + 1);
    };
    terms.iter().for_each(|e| include(store.terms.facts(e.0)));
    types.iter().for_each(|a| include(store.types.facts(a.id())));
    let flags = if is_value { IS_VALUE } else { 0 } | if facts.free == 0 { IS_CLOSED } else { 0 };
    let handle = store.terms.add(key, facts, tag | flags);
    Recent::Terms.note(handle, words);
    Term::from_id(handle)
}

fn leaf(tag: u32, word: u64) -> Term {
    intern(tag, [word as u32, (word >> 32) as u32, 0], word, tag != VAR, &[], &[])
}

/// `()` has the first place in the table.
pub(super) fn add_unit(table: &mut Table) {
    let facts = Facts { hash: mix(mix(1, UNIT.into()), 0), size: 1, nodes: 1, free: 0, depth: 1 };
    table.add(Words::new(UNIT, [0; 3]), facts, Term::unit().0);
}

fn unary(tag: u32, e: Term) -> Term {
    intern(tag, [e.0, 0, 0], 0, tag == BARE_LAM, &[e], &[])
}

impl Term {
    /// The term with this outermost constructor.
    #[inline]
    pub fn new(kind: Expr) -> Term {
        match kind {
            Expr::Var(Index(index)) => leaf(VAR, index.into()),
            Expr::Lit(Literal::Int(number)) => leaf(INT, number as u64),
            Expr::Lit(Literal::Bool(truth)) => leaf(BOOL, truth.into()),
            Expr::Lit(Literal::Char(letter)) => leaf(CHAR, letter.into()),
            Expr::Unit => Term::unit(),
            Expr::Lam(a, e, b) => Term::lam(a, e, b),
            Expr::Fix(e, a) => Term::fix(e, a),
            Expr::App(function, argument) => Term::app(function, argument),
            Expr::Merge(left, right) => Term::merge(left, right),
            Expr::Anno(e, a) => Term::anno(e, a),
            Expr::BareLam(e) => unary(BARE_LAM, e),
            Expr::BareFix(e) => unary(BARE_FIX, e),
            Expr::Val(v) => unary(VAL, v),
            Expr::Closure(a, e, ty) => Term::closure(a, e, ty),
            Expr::Form(form) => Term::form(form),
        }
    }

    fn closure(a: Type, e: Term, ty: Type) -> Term {
        intern(CLOSURE, [e.0, a.id(), ty.id()], 0, true, &[e], &[a, ty])
    }

    fn form(form: Form<Term>) -> Term {
        let is_value = form.notation().makes_values() && form.operands().iter().all(|e| e.is_value());
        intern(FORM, form.to_words(Term::id), form.head_hash(), is_value, form.operands(), &[])
    }

    /// `()`
    #[inline]
    pub fn unit() -> Term {
        Term::from_id(UNIT | IS_VALUE | IS_CLOSED)
    }

    /// An integer literal.
    pub fn int(number: i64) -> Term {
        Term::new(Expr::Lit(Literal::Int(number)))
    }

    /// `\x. body : input -> result`
    pub fn lam(input: Type, body: Term, result: Type) -> Term {
        intern(LAM, [body.0, input.id(), result.id()], 0, true, &[body], &[input, result])
    }

    /// `function argument`
    pub fn app(function: Term, argument: Term) -> Term {
        intern(APP, [function.0, argument.0, 0], 0, false, &[function, argument], &[])
    }

    /// `left ,, right`
    pub fn merge(left: Term, right: Term) -> Term {
        intern(MERGE, [left.0, right.0, 0], 0, left.is_value() && right.is_value(), &[left, right], &[])
    }

    /// `e : a`
    pub fn anno(e: Term, a: Type) -> Term {
        intern(ANNO, [e.0, a.id(), 0], 0, false, &[e], &[a])
    }

    /// The outermost constructor.
    #[inline(always)]
    pub fn kind(self) -> Expr {
        let words @ [a, b, c] = operands(Recent::Terms, self.0);
        let (term, ty) = (Term::from_id, Type::from_id);
        match self.0 & TAG {
            VAR => Expr::Var(Index(a)),
            INT => Expr::Lit(Literal::Int((u64::from(b) << 32 | u64::from(a)) as i64)),
            BOOL => Expr::Lit(Literal::Bool(a != 0)),
            CHAR => Expr::Lit(Literal::Char(char::from_u32(a).unwrap_or_default())),
            UNIT => Expr::Unit,
            LAM => Expr::Lam(ty(b), term(a), ty(c)),
            FIX => Expr::Fix(term(a), ty(b)),
            APP => Expr::App(term(a), term(b)),
            MERGE => Expr::Merge(term(a), term(b)),
            ANNO => Expr::Anno(term(a), ty(b)),
            BARE_LAM => Expr::BareLam(term(a)),
            BARE_FIX => Expr::BareFix(term(a)),
            VAL => Expr::Val(term(a)),
            CLOSURE => Expr::Closure(ty(b), term(a), ty(c)),
            _ => Expr::Form(Form::from_words(words, term)),
        }
    }

    /// Term nodes and type nodes. A lambda counts 1, its body, its input and its result.
    #[inline]
    pub fn size(self) -> u32 {
        self.facts().size
    }

    /// Whether this is a literal, `()`, a lambda, or a merge or value notation made of such.
    #[inline]
    pub fn is_value(self) -> bool {
        self.0 & IS_VALUE != 0
    }

    pub(super) fn from_id(id: u32) -> Term {
        Term(id, PhantomData)
    }

    pub(super) fn id(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn facts(self) -> Facts {
        *store().borrow().terms.facts(self.0)
    }
}

#[doc(hidden)]
impl Term {
    pub fn var(index: u32) -> Term {
        Term::new(Expr::Var(Index(index)))
    }

    pub fn fix(body: Term, a: Type) -> Term {
        intern(FIX, [body.0, a.id(), 0], 0, false, &[body], &[a])
    }

    pub fn val(v: Term) -> Term {
        Term::new(Expr::Val(v))
    }

    #[inline]
    pub fn is_closed(self) -> bool {
        self.0 & IS_CLOSED != 0
    }

    /// Whether this is a variable or a constant.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.0 & TAG <= UNIT
    }

    /// Whether the children stand under a binder.
    #[inline]
    pub fn binds(self) -> bool {
        BINDERS >> (self.0 & TAG) & 1 == 1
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
