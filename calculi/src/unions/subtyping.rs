//! Subtyping, and what it means for a value to inhabit a type.

use super::{Expr, Literal, Name, Term, Ty, Type, Unions};
use crate::{Calculus, rules};

rules! {
    pub(super) SUBTYPING:
    SUB_REFL = "SUB-REFL" [] "T <= T";
    SUB_ANY = "SUB-ANY" [] "any <= T";
    SUB_SOME = "SUB-SOME" [] "T <= some";
    SUB_LITERAL = "SUB-LITERAL" [base = "base(l) <= T"] "l <= T";
    SUB_INT = "SUB-INT" [] "int <= number";
    SUB_TUPLE = "SUB-TUPLE" [length = "n = m", parts = "Ti <= Si"] "[T1, .., Tn] <= [S1, .., Sm]";
    SUB_TUPLE_ARRAY = "SUB-TUPLE-ARRAY" [parts = "Ti <= S"] "[T1, .., Tn] <= S[]";
    SUB_ARRAY = "SUB-ARRAY" [element = "T <= S"] "T[] <= S[]";
    SUB_UNION = "SUB-UNION" [left = "T1 <= S", right = "T2 <= S"] "T1 | T2 <= S";
    SUB_LEFT = "SUB-LEFT" [left = "T <= S1"] "T <= S1 | S2";
    SUB_RIGHT = "SUB-RIGHT" [right = "T <= S2"] "T <= S1 | S2";
    SUB_RECORD = "SUB-RECORD" [width = "each kj is some ki", depth = "Ti <= Sj"] "{ki: Ti} <= {kj: Sj}";
    SUB_FUNCTION = "SUB-FUNCTION" [arity = "n = m", parameters = "Si <= Ti", result = "R <= Q"]
        "(T1, .., Tn) -> R <= (S1, .., Sm) -> Q";
}

fn field<'a, T>(keys: &[Name], fields: &'a [T], key: &Name) -> Option<&'a T> {
    keys.iter().position(|known| known == key).map(|at| &fields[at])
}

impl Unions {
    /// `T <= S`
    pub fn subtype(&self, t: &Type, s: &Type) -> bool {
        let j = &self.0;
        let derive = || match (t.parts(), s.parts()) {
            _ if t == s && j.axiom(&SUB_REFL) => true,
            ((Ty::Any, _), _) if j.axiom(&SUB_ANY) => true,
            (_, (Ty::Some, _)) if j.axiom(&SUB_SOME) => true,
            // SUB-UNION is invertible: where it fails, so does every other rule.
            ((Ty::Union, [t1, t2]), _) if j.has(&SUB_UNION) => j.by(&SUB_UNION, |r| {
                r.needs("left", || self.subtype(t1, s)) && r.needs("right", || self.subtype(t2, s))
            }),
            (_, (Ty::Union, [s1, s2])) => {
                j.by(&SUB_RIGHT, |r| r.needs("right", || self.subtype(t, s2)))
                    || j.by(&SUB_LEFT, |r| r.needs("left", || self.subtype(t, s1)))
            }
            _ => self.by_constructor(t, s),
        };
        j.judgment(derive, |_| format!("{t} <= {s}"))
    }

    fn by_constructor(&self, t: &Type, s: &Type) -> bool {
        let j = &self.0;
        let pointwise = |ts: &[Type], ss: &[Type]| ts.iter().zip(ss).all(|(t, s)| self.subtype(t, s));
        match (t.parts(), s.parts()) {
            ((Ty::Literal(literal), _), _) => literal.base().is_some_and(|base| {
                j.by(&SUB_LITERAL, |r| r.needs("base", || self.subtype(&Type::leaf(base), s)))
            }),
            ((Ty::Int, _), (Ty::Number, _)) => j.axiom(&SUB_INT),
            ((Ty::Tuple, ts), (Ty::Tuple, ss)) => j.by(&SUB_TUPLE, |r| {
                r.needs("length", || ts.len() == ss.len()) && r.needs("parts", || pointwise(ts, ss))
            }),
            ((Ty::Tuple, ts), (Ty::Array, [s])) => {
                j.by(&SUB_TUPLE_ARRAY, |r| r.needs("parts", || ts.iter().all(|t| self.subtype(t, s))))
            }
            ((Ty::Array, [t]), (Ty::Array, [s])) => {
                j.by(&SUB_ARRAY, |r| r.needs("element", || self.subtype(t, s)))
            }
            ((Ty::Record(given), ts), (Ty::Record(wanted), ss)) => j.by(&SUB_RECORD, |r| {
                wanted.iter().zip(ss).all(|(key, s)| match field(given, ts, key) {
                    Some(t) => r.needs("depth", || self.subtype(t, s)),
                    None => r.needs("width", || false),
                })
            }),
            ((Ty::Function, [ts @ .., result]), (Ty::Function, [ss @ .., wanted])) => {
                j.by(&SUB_FUNCTION, |r| {
                    r.needs("arity", || ts.len() == ss.len())
                        && r.needs("parameters", || pointwise(ss, ts))
                        && r.needs("result", || self.subtype(result, wanted))
                })
            }
            _ => false,
        }
    }

    /// Whether a value is in the set that a type stands for. Only for a function does it ask the rules.
    pub fn inhabits(&self, v: &Term, ty: &Type) -> bool {
        match (v.parts(), ty.parts()) {
            (_, (Ty::Some, _)) => true,
            (_, (Ty::Union, members)) => members.iter().any(|member| self.inhabits(v, member)),
            ((Expr::Literal(literal), _), (Ty::Literal(only), _)) => literal == only,
            ((Expr::Literal(Literal::Int(_)), _), (Ty::Number, _)) => true,
            ((Expr::Literal(literal), _), (head, _)) => literal.base().as_ref() == Some(head),
            ((Expr::Tuple, vs), (Ty::Tuple, ts)) => {
                vs.len() == ts.len() && vs.iter().zip(ts).all(|(v, t)| self.inhabits(v, t))
            }
            ((Expr::Tuple, vs), (Ty::Array, [t])) => vs.iter().all(|v| self.inhabits(v, t)),
            ((Expr::Record(given), vs), (Ty::Record(wanted), ts)) => wanted
                .iter()
                .zip(ts)
                .all(|(key, t)| field(given, vs, key).is_some_and(|v| self.inhabits(v, t))),
            ((Expr::Lambda(_), _), (Ty::Function, _)) => {
                self.type_of(v).is_some_and(|own| self.subtype(&own, ty))
            }
            _ => false,
        }
    }
}
