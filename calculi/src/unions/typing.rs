//! Typing.

use super::{Expr, Literal, Name, Term, Ty, Type, Unions};
use crate::text::clipped;
use crate::{Fault, rules};

rules! {
    pub(super) TYPING:
    T_VAR = "T-VAR" ["x: T in G"] "G |- x : T";
    T_LITERAL = "T-LITERAL" [] "G |- l : l";
    T_TUPLE = "T-TUPLE" ["G |- ei : Ti"] "G |- [e1, .., en] : [T1, .., Tn]";
    T_RECORD = "T-RECORD" ["G |- ei : Ti"] "G |- {ki: ei} : {ki: Ti}";
    T_LAMBDA = "T-LAMBDA" ["G, xi: Ti |- e : S"] "G |- (xi: Ti) -> e : (Ti) -> S";
    T_INDEX_IN = "T-INDEX-IN" ["G |- e1 : [T0, .., Tn]", "G |- e2 : i", "0 <= i <= n"] "G |- e1[e2] : Ti";
    T_INDEX_OUT = "T-INDEX-OUT" ["G |- e1 : [T0, .., Tn]", "G |- e2 : i", "i < 0 or i > n"]
        "G |- e1[e2] : null";
    T_INDEX = "T-INDEX" ["G |- e1 : [T0, .., Tn]", "G |- e2 : S", int = "S <= int"]
        "G |- e1[e2] : T0 | .. | Tn | null";
    T_CALL = "T-CALL" ["G |- f : (S1, .., Sm) -> R", "G |- ei : Ti", arity = "n = m", arguments = "Ti <= Si"]
        "G |- f(e1, .., en) : R";
    T_IF = "T-IF" ["G |- ci : Ci", conditions = "Ci <= bool", "G |- ei : Ti"]
        "G |- if c1 then e1 .. else en end : T1 | .. | Tn";
    T_MATCH = "T-MATCH" ["G |- e : S", covers = "the patterns cover S", "G |- ei : Ti"]
        "G |- match e; p1 => e1; .. end : T1 | .. | Tn";
    T_ANNO = "T-ANNO" ["G |- e : T", subtype = "T <= S"] "G |- (e : S) : S";
    T_CAST = "T-CAST" ["G |- e : T"] "G |- e as S : S";
}

pub(super) static MATCH_PARTIAL: Fault =
    Fault::new("match-partial", "a `match` need not cover the type of its scrutinee")
        .drops(&T_MATCH, "covers")
        .printed();

/// The variables in scope, innermost last.
pub type Scope = Vec<(Name, Type)>;

fn covers(patterns: &[Option<Literal>], ty: &Type) -> bool {
    let has = |literal: Literal| patterns.contains(&Some(literal));
    patterns.contains(&None)
        || match ty.parts() {
            (Ty::Any, _) => true,
            (Ty::Union, members) => members.iter().all(|member| covers(patterns, member)),
            (Ty::Literal(literal), _) => has(literal.clone()),
            (Ty::Bool, _) => has(Literal::Bool(true)) && has(Literal::Bool(false)),
            _ => false,
        }
}

impl Unions {
    /// `G |- e : T`. It leaves the scope as it was.
    pub fn infer(&self, scope: &mut Scope, e: &Term) -> Option<Type> {
        let bindings = self
            .0
            .is_deriving()
            .then(|| scope.iter().map(|(x, ty)| format!("{x}: {ty}")).collect::<Vec<_>>());
        let derive = || {
            self.0.mark_as_about_a_term();
            let outer = scope.len();
            if let Expr::Lambda(parameters) = e.head() {
                scope.extend(parameters.iter().cloned());
            }
            let types: Option<Vec<Type>> =
                e.operands().iter().map(|operand| self.infer(scope, operand)).collect();
            scope.truncate(outer);
            self.conclude(scope, e.head(), types?)
        };
        self.0.judgment(derive, |ty| match ty {
            Some(ty) => {
                format!("{} |- {e} : {ty}", bindings.unwrap_or_default().join(", ")).trim_start().to_owned()
            }
            None => clipped(e, 200),
        })
    }

    /// The type of a term with this head whose operands have these types.
    pub fn conclude(&self, scope: &Scope, head: &Expr, types: Vec<Type>) -> Option<Type> {
        let j = &self.0;
        match (head, types.as_slice()) {
            (Expr::Var(x), _) => {
                j.by(&T_VAR, |_| scope.iter().rev().find(|(name, _)| name == x).map(|(_, ty)| ty.clone()))
            }
            (Expr::Literal(literal), _) => {
                j.by(&T_LITERAL, |_| Some(Type::leaf(Ty::Literal(literal.clone()))))
            }
            (Expr::Tuple, _) => j.by(&T_TUPLE, |_| Some(Type::new(Ty::Tuple, types))),
            (Expr::Record(keys), _) => j.by(&T_RECORD, |_| Some(Type::new(Ty::Record(keys.clone()), types))),
            (Expr::Lambda(parameters), _) => j.by(&T_LAMBDA, |_| {
                Some(Type::new(
                    Ty::Function,
                    parameters.iter().map(|(_, ty)| ty.clone()).chain(types).collect(),
                ))
            }),
            (Expr::Index, [tuple, index]) if *tuple.head() == Ty::Tuple => {
                self.index_type(tuple.operands(), index)
            }
            (Expr::Call, [function, arguments @ ..]) => j.by(&T_CALL, |r| {
                let (Ty::Function, [parameters @ .., result]) = function.parts() else { return None };
                let fits = r.needs("arity", || arguments.len() == parameters.len())
                    && r.needs("arguments", || {
                        arguments.iter().zip(parameters).all(|(t, s)| self.subtype(t, s))
                    });
                fits.then(|| result.clone())
            }),
            (Expr::If, [arms @ .., otherwise]) => j.by(&T_IF, |r| {
                r.needs("conditions", || {
                    arms.iter().step_by(2).all(|c| self.subtype(c, &Type::leaf(Ty::Bool)))
                })
                .then(|| Type::union(arms.iter().skip(1).step_by(2).chain([otherwise]).cloned()))
            }),
            (Expr::Match(patterns), [scrutinee, arms @ ..]) => j.by(&T_MATCH, |r| {
                r.needs("covers", || covers(patterns, scrutinee)).then(|| Type::union(arms.to_vec()))
            }),
            (Expr::Anno(s), [t]) => {
                j.by(&T_ANNO, |r| r.needs("subtype", || self.subtype(t, s)).then(|| s.clone()))
            }
            (Expr::Cast(s), _) => j.by(&T_CAST, |_| Some(s.clone())),
            _ => None,
        }
    }

    fn index_type(&self, parts: &[Type], index: &Type) -> Option<Type> {
        let j = &self.0;
        let null = || Type::leaf(Ty::Literal(Literal::Null));
        let known = match index.head() {
            Ty::Literal(Literal::Int(i)) => match usize::try_from(*i).ok().and_then(|i| parts.get(i)) {
                Some(part) => j.by(&T_INDEX_IN, |_| Some(part.clone())),
                None => j.by(&T_INDEX_OUT, |_| Some(null())),
            },
            _ => None,
        };
        known.or_else(|| {
            j.by(&T_INDEX, |r| {
                r.needs("int", || self.subtype(index, &Type::leaf(Ty::Int)))
                    .then(|| Type::union(parts.iter().cloned().chain([null()])))
            })
        })
    }
}
