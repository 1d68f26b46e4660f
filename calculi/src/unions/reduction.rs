//! Call-by-value reduction, from left to right.

use super::{Expr, Literal, Name, Term, Type, Unions};
use crate::{Fault, Reducts, Rule, Syntax, rules};

// E-CALL keeps each parameter's type on its argument, so a function that closes over it keeps its type.
rules! {
    pub(super) REDUCTION:
    E_INSIDE = "E-INSIDE" [order = "the operands before e are values", "e --> e'"] "C[e] --> C[e']";
    E_FAILED = "E-FAILED" [] "C[failed] --> failed";
    E_CALL = "E-CALL" [] "((xi: Ti) -> e)(vi) --> e[xi := (vi : Ti)]";
    E_INDEX_IN = "E-INDEX-IN" ["0 <= i <= n"] "[v0, .., vn][i] --> vi";
    E_INDEX_OUT = "E-INDEX-OUT" [outside = "i < 0 or i > n"] "[v0, .., vn][i] --> null";
    E_IF_TRUE = "E-IF-TRUE" [] "if true then e .. end --> e";
    E_IF_FALSE = "E-IF-FALSE" [] "if false then e .. end --> the rest";
    E_MATCH = "E-MATCH" [matches = "pi matches v", first = "no earlier pattern does"]
        "match v; p1 => e1; .. end --> ei";
    E_ANNO = "E-ANNO" [] "(v : T) --> v";
    E_CAST = "E-CAST" [inhabits = "v inhabits T"] "v as T --> v";
    E_CAST_FAIL = "E-CAST-FAIL" [outside = "v does not inhabit T"] "v as T --> failed";
}

pub(super) static CAST_UNCHECKED: Fault = Fault::new("cast-unchecked", "`as` checks nothing at run time")
    .replaces(&[&E_CAST, &E_CAST_FAIL])
    .printed();

impl Unions {
    pub(super) fn step(&self, e: &Term) -> Reducts<Term> {
        let mut out = Reducts::default();
        let evaluated = match e.head() {
            _ if e.is_value() => return out,
            Expr::If | Expr::Match(_) => &e.operands()[..1],
            _ => e.operands(),
        };
        let first_busy = evaluated.iter().position(|operand| !operand.is_value());
        let Some(first_busy) = first_busy else {
            self.contract(e, &mut out);
            return out;
        };
        if *evaluated[first_busy].head() == Expr::Failed {
            self.axiom(&E_FAILED, &evaluated[first_busy], &mut out);
        }
        for (position, operand) in evaluated.iter().enumerate().filter(|(_, operand)| !operand.is_value()) {
            if let Some(rule) = self.0.rule(&E_INSIDE)
                && rule.needs("order", || position == first_busy)
            {
                for step in self.step(operand).iter() {
                    out.add(rule.gives_inside(e.with_operand(position, step.term.clone()), position, step));
                }
            }
        }
        out
    }

    fn axiom(&self, rule: &'static Rule, result: &Term, out: &mut Reducts<Term>) {
        self.0.rule(rule).into_iter().for_each(|rule| out.add(rule.gives(result.clone())));
    }

    /// The steps of a term whose evaluated operands are values.
    fn contract(&self, e: &Term, out: &mut Reducts<Term>) {
        match e.parts() {
            (Expr::Call, [function, arguments @ ..]) => {
                if let (Expr::Lambda(parameters), [body]) = function.parts()
                    && parameters.len() == arguments.len()
                    && self.0.spend(body.nodes().saturating_mul(arguments.len() as u32))
                {
                    let bind = |body: Term, ((x, ty), v): (&(Name, Type), &Term)| {
                        body.substitute(x, &Term::new(Expr::Anno(ty.clone()), vec![v.clone()]))
                    };
                    self.axiom(&E_CALL, &parameters.iter().zip(arguments).fold(body.clone(), bind), out);
                }
            }
            (Expr::Index, [tuple, index]) => {
                if let (Expr::Tuple, Expr::Literal(Literal::Int(i))) = (tuple.head(), index.head()) {
                    let part = usize::try_from(*i).ok().and_then(|i| tuple.operands().get(i));
                    part.into_iter().for_each(|part| self.axiom(&E_INDEX_IN, part, out));
                    if let Some(rule) = self.0.rule(&E_INDEX_OUT)
                        && rule.needs("outside", || part.is_none())
                    {
                        out.add(rule.gives(Term::literal(Literal::Null)));
                    }
                }
            }
            (Expr::If, [condition, then, rest @ ..]) => match (condition.head(), rest) {
                (Expr::Literal(Literal::Bool(true)), _) => self.axiom(&E_IF_TRUE, then, out),
                (Expr::Literal(Literal::Bool(false)), [otherwise]) => self.axiom(&E_IF_FALSE, otherwise, out),
                (Expr::Literal(Literal::Bool(false)), _) => {
                    self.axiom(&E_IF_FALSE, &Term::new(Expr::If, rest.to_vec()), out)
                }
                _ => {}
            },
            (Expr::Match(patterns), [v, arms @ ..]) => self.select_arm(v, patterns, arms, out),
            (Expr::Anno(_), [v]) => self.axiom(&E_ANNO, v, out),
            (Expr::Cast(ty), [v]) => {
                self.0.by_faults(|| self.unchecked_cast(v, out));
                let passes = std::cell::LazyCell::new(|| self.inhabits(v, ty));
                if let Some(rule) = self.0.rule(&E_CAST)
                    && rule.needs("inhabits", || *passes)
                {
                    out.add(rule.gives(v.clone()));
                }
                if let Some(rule) = self.0.rule(&E_CAST_FAIL)
                    && rule.needs("outside", || !*passes)
                {
                    out.add(rule.gives(Term::new(Expr::Failed, Vec::new())));
                }
            }
            _ => {}
        }
    }

    fn select_arm(&self, v: &Term, patterns: &[Option<Literal>], arms: &[Term], out: &mut Reducts<Term>) {
        let mut matched_earlier = false;
        for (pattern, arm) in patterns.iter().zip(arms) {
            let matches = pattern
                .as_ref()
                .is_none_or(|wanted| matches!(v.head(), Expr::Literal(given) if given == wanted));
            if let Some(rule) = self.0.rule(&E_MATCH)
                && rule.needs("matches", || matches)
                && rule.needs("first", || !matched_earlier)
            {
                out.add(rule.gives(arm.clone()));
            }
            matched_earlier |= matches;
        }
    }
}

impl Unions {
    /// E-CAST and E-CAST-FAIL under `cast-unchecked`, where every value passes.
    fn unchecked_cast(&self, v: &Term, out: &mut Reducts<Term>) {
        if let Some(rule) = self.0.replacement(&E_CAST)
            && rule.needs("inhabits", || true)
        {
            out.add(rule.gives(v.clone()));
        }
        if let Some(rule) = self.0.replacement(&E_CAST_FAIL)
            && rule.needs("outside", || false)
        {
            out.add(rule.gives(Term::new(Expr::Failed, Vec::new())));
        }
    }
}
