//! Type-directed compilation.

use super::MiniJs;
use super::code::{Code, Node};
use crate::{Context, Expr, HasJudge, MergeCalculus, Term, Ty, Type, rules};

// The notes have no T-MERGEV, without which the well-typed `0 ,, 0` would not compile.
rules! {
    pub(super) COMPILATION:
    T_TOP = "T-TOP" [] "G |- () => Top ~> {}";
    T_BASE = "T-BASE" [] "G |- b => Int ~> {Int = b}";
    T_VAR = "T-VAR" ["x : A in G"] "G |- x => A ~> x";
    T_FIX = "T-FIX" ["G, x : A |- e <= A ~> E"] "G |- fix x : A. e => A ~> fix x. E";
    T_ABS = "T-ABS" ["not toplike B", "G, x : A |- e <= B ~> E"]
        "G |- \\x : A. e : B => A -> B ~> {|A -> B| = \\x. E}";
    T_ABSTOP = "T-ABSTOP" [toplike = "toplike B", body = "G, x : A |- e <= B"]
        "G |- \\x : A. e : B => A -> B ~> {}";
    T_APP = "T-APP" ["G |- e1 => A -> B ~> E1", "G |- e2 <= A ~> E2"] "G |- e1 e2 => B ~> E1 $ E2";
    T_APPTOP = "T-APPTOP" ["G |- e1 => Top ~> E1", argument = "G |- e2 <= Top"] "G |- e1 e2 => Top ~> {}";
    T_MERGE = "T-MERGE" ["G |- e1 => A ~> E1", "G |- e2 => B ~> E2", disjoint = "A * B"]
        "G |- e1 ,, e2 => A & B ~> E1 ++ E2";
    T_MERGEV = "T-MERGEV" ["|- v1 => A ~> E1", "|- v2 => B ~> E2", consistent = "v1 ~~ v2"]
        "G |- v1 ,, v2 => A & B ~> E1 ++ E2";
    T_ANNO = "T-ANNO" ["G |- e <= A ~> E"] "G |- e : A => A ~> E";
    T_SUB = "T-SUB" ["G |- e => A ~> E", "A <: B ~> c"] "G |- e <= B ~> c E";
}

/// One derivation of `G |- e => A ~> E`.
pub struct Compiled {
    /// `A`
    pub ty: Type,
    /// `E`
    pub code: Code,
    /// A type whose index the derivation needs and the rules do not define. Then there is no such code.
    pub undefined_index: Option<Type>,
}

impl MiniJs {
    /// Compiles a closed term. Where `n` rules could come next, `choose(n)` says which is tried.
    pub fn compile(&self, e: Term, choose: &mut dyn FnMut(usize) -> usize) -> Option<Compiled> {
        self.compile_in(Context::EMPTY, e, choose)
    }

    pub(super) fn compile_in(
        &self,
        context: Context,
        e: Term,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Compiled> {
        let mut compiler = Compiler { calculus: self, choose, undefined_index: None };
        let (ty, code) = compiler.infer(context, e)?;
        Some(Compiled { ty, code, undefined_index: compiler.undefined_index })
    }
}

pub(super) struct Compiler<'a> {
    pub calculus: &'a MiniJs,
    pub choose: &'a mut dyn FnMut(usize) -> usize,
    undefined_index: Option<Type>,
}

impl Compiler<'_> {
    pub(super) fn index(&mut self, a: Type) -> Type {
        if !self.calculus.has_index(a) {
            self.undefined_index.get_or_insert(a);
        }
        self.calculus.index(a)
    }

    fn infer(&mut self, context: Context, e: Term) -> Option<(Type, Code)> {
        let calculus = self.calculus;
        let j = calculus.judge();
        let gives = |ty: Type, node: Node| Some((ty, Code::from(node)));
        match e.kind() {
            Expr::Unit => j.by(&T_TOP, |_| gives(Type::TOP, Node::Empty)),
            Expr::Lit(literal) => j.by(&T_BASE, |_| gives(literal.ty(), Node::Literal(literal))),
            Expr::Var(x) => j.by(&T_VAR, |_| gives(context.lookup(x)?, Node::Var(x))),
            Expr::Fix(body, a) => {
                j.by(&T_FIX, |_| gives(a, Node::Fix(self.check(context.with(a), body, a)?)))
            }
            Expr::Anno(inner, a) => j.by(&T_ANNO, |_| Some((a, self.check(context, inner, a)?))),
            Expr::Lam(a, body, b) => {
                let ty = Type::arrow(a, b);
                let erased = j.by(&T_ABSTOP, |r| {
                    r.needs("toplike", || calculus.toplike(b))
                        && r.needs("body", || self.check(context.with(a), body, b).is_some())
                });
                match erased {
                    true => gives(ty, Node::Empty),
                    false if calculus.toplike(b) => None,
                    false => j.by(&T_ABS, |_| {
                        gives(ty, Node::Function(self.index(ty), self.check(context.with(a), body, b)?))
                    }),
                }
            }
            Expr::App(e1, e2) => {
                let (ty, function) = self.infer(context, e1)?;
                match ty.kind() {
                    Ty::Arrow(a, b) => {
                        j.by(&T_APP, |_| gives(b, Node::App(function, self.check(context, e2, a)?)))
                    }
                    Ty::Top => j
                        .by(&T_APPTOP, |r| {
                            r.needs("argument", || self.check(context, e2, Type::TOP).is_some())
                                .then(|| (ty, Node::Empty.into()))
                        })
                        .or_else(|| j.by_faults(|| self.call_of_empty_record(context, &function, e2))),
                    _ => None,
                }
            }
            Expr::Merge(e1, e2) => {
                let ((a, left), (b, right)) = (self.infer(context, e1)?, self.infer(context, e2)?);
                let allowed = j.by(&T_MERGE, |r| r.needs("disjoint", || calculus.disjoint(a, b)))
                    || e.is_value()
                        && e.is_closed()
                        && j.by(&T_MERGEV, |r| r.needs("consistent", || calculus.consistent(e1, e2)));
                allowed.then(|| (Type::and(a, b), Node::Join(left, right).into()))
            }
            _ => None,
        }
    }

    pub(super) fn check(&mut self, context: Context, e: Term, b: Type) -> Option<Code> {
        let calculus = self.calculus;
        calculus.judge().by(&T_SUB, |_| {
            let (a, code) = self.infer(context, e)?;
            Some(Node::Coerce(self.coercion(a, b)?, code).into())
        })
    }
}
