//! Near misses: a good term with one thing changed. The calculus may accept it or not.

use calculi::{Expr, Label, Syntax, Term, Ty};

use super::Generator;

impl Generator<'_> {
    /// Changes one subterm, each as likely as any other. `change` is told how many variables are in scope.
    fn somewhere(&mut self, e: Term, depth: u32, change: fn(&mut Self, Term, u32) -> Term) -> Term {
        let mut place = self.choices.below(e.nodes());
        for (position, child) in e.children().into_iter().enumerate() {
            if (1..=child.nodes()).contains(&place) {
                return e.with_child(position, self.somewhere(child, depth + u32::from(e.binds()), change));
            }
            place = place.saturating_sub(child.nodes());
        }
        change(self, e, depth)
    }

    /// The same term, or one with another constant or another annotation in one place.
    pub(super) fn twin(&mut self, e: Term) -> Term {
        if self.choices.below(6) == 0 { e } else { self.somewhere(e, 0, Self::retouched) }
    }

    fn retouched(&mut self, e: Term, depth: u32) -> Term {
        let annotations = e.annotations();
        match e.kind() {
            Expr::Lit(literal) => match literal.ty().kind() {
                Ty::Base(base) => (0..3).map(|_| self.constant(base)).find(|&other| other != e).unwrap_or(e),
                _ => e,
            },
            Expr::Var(_) | Expr::Unit => self.atom(depth),
            Expr::Merge(left, right) => Term::merge(right, left),
            Expr::Form(form) => form.notation().term(self.choices.pick(&Label::GENERATED), form.operands()),
            _ if annotations.is_empty() => e,
            _ => {
                let position = self.choices.below(annotations.len() as u32) as usize;
                let change =
                    self.choices.pick(&[Self::above as fn(&mut Self, _) -> _, Self::below, Self::nearby]);
                e.with_annotation(position, change(self, annotations[position]))
            }
        }
    }

    pub(super) fn near_miss(&mut self, e: Term) -> Term {
        self.somewhere(e, 0, |g, e, depth| match (g.choices.below(8), e.kind()) {
            (0 | 1, _) => g.retouched(e, depth),
            (2, Expr::Anno(inner, _)) => inner,
            (2 | 3, _) => g.untyped(depth, 2),
            (4, _) => Term::app(e, g.untyped(depth, 1)),
            (5, _) => Term::merge(e, g.somewhere(e, depth, Self::retouched)),
            (6, _) => Term::merge(g.untyped(depth, 1), e),
            _ => Term::anno(e, g.small_type()),
        })
    }

    fn atom(&mut self, depth: u32) -> Term {
        if depth > 0 && self.choices.one_in(3) {
            Term::var(self.choices.below(depth))
        } else {
            self.any_constant()
        }
    }

    /// A small term made with no regard for types.
    fn untyped(&mut self, depth: u32, height: u32) -> Term {
        match if height == 0 { 0 } else { self.choices.below(4) } {
            0 => self.atom(depth),
            1 => Term::app(self.untyped(depth, height - 1), self.atom(depth)),
            2 => Term::merge(self.untyped(depth, height - 1), self.atom(depth)),
            _ => Term::anno(self.untyped(depth, height - 1), self.leaf_type()),
        }
    }
}
