//! Substitution and erasure.

use super::memo::{Question, remembered};
use super::{Context, Expr, Index, Term};

impl Term {
    /// Replaces each free variable. `replace` gets its index outside the term, and the binders passed.
    fn map_free(self, depth: u32, replace: &impl Fn(u32, u32) -> Term) -> Term {
        if self.is_closed() || self.facts().free <= depth {
            return self;
        }
        if let Expr::Var(Index(index)) = self.kind() {
            return replace(index - depth, depth);
        }
        let depth = depth + u32::from(self.binds());
        self.map(|_, child| child.map_free(depth, replace))
    }

    /// `e[x := argument]`, where this term is the body `e` of a binder of `x`.
    pub fn instantiate(self, argument: Term) -> Term {
        self.map_free(0, &|index, depth| match index {
            0 => argument.shifted(depth),
            _ => Term::var(index - 1 + depth),
        })
    }

    /// The same term under `binders` more binders.
    #[doc(hidden)]
    pub fn shifted(self, binders: u32) -> Term {
        self.map_free(0, &|index, depth| Term::var(index + depth + binders))
    }

    /// Whether this free variable occurs.
    #[doc(hidden)]
    pub fn uses(self, Index(index): Index) -> bool {
        let inner = Index(index + u32::from(self.binds()));
        self.facts().free > index
            && (self.kind() == Expr::Var(Index(index))
                || self.children().iter().any(|child| child.uses(inner)))
    }

    /// `|e|`: the term without its types (Figure 6).
    #[doc(hidden)]
    pub fn erased(self) -> Term {
        if self.is_leaf() {
            return self;
        }
        remembered(Question::Erasure.of_term(Context::EMPTY, self), || match self.kind() {
            Expr::Lam(_, e, _) | Expr::Closure(_, e, _) => Term::new(Expr::BareLam(e.erased())),
            Expr::Fix(e, _) => Term::new(Expr::BareFix(e.erased())),
            Expr::Anno(e, _) | Expr::Val(e) => e.erased(),
            _ => self.map(|_, child| child.erased()),
        })
    }
}
