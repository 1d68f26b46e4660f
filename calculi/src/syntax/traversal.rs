//! Going through a term whatever its form.

use smallvec::{SmallVec, smallvec};

use super::{Expr, Term, Type};

#[doc(hidden)]
impl Term {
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
