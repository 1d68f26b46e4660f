//! The properties of `unions`.

use calculi::Calculus;
use calculi::unions::{Expr, Literal, Scope, Term, Ty, Type, Unions};
use generators::unions::values_of;

use super::lemma_inputs::push_distinct;
use super::origin::{Operand, check_lemmas};
use super::statements::*;
use super::{Explanation, Verdicts, laws, theorems};

pub fn check(c: &Unions, e: &Term, ty: &Type, v: &mut Verdicts) {
    if let Some(value) = theorems::run(c, e, ty, SAFETY, v).filter(|value| !c.inhabits(value, ty)) {
        let steps = v.steps;
        let reason =
            || Explanation::new(format!("the result `{value}` does not inhabit the type {ty}")).after(steps);
        v.fail(SAFETY, || "the result is outside the type".to_owned(), reason);
    }
    if v.wants_lemmas() {
        let mut types = Vec::new();
        collect_types(e, ty, &mut types);
        check_lemmas(&types, v, |types, v| lemmas(c, types, v));
    }
}

impl Operand for Type {
    fn parts(&self) -> Vec<Type> {
        self.operands().to_vec()
    }

    fn form_name(&self) -> &'static str {
        match self.head() {
            Ty::Literal(_) => "a literal type",
            Ty::Int | Ty::Number | Ty::String | Ty::Bool | Ty::Void => "a base type",
            Ty::Any => "any",
            Ty::Some => "some",
            Ty::Tuple => "a tuple type",
            Ty::Array => "an array type",
            Ty::Record(_) => "a record type",
            Ty::Union => "a union",
            Ty::Function => "a function type",
        }
    }
}

fn collect_types(e: &Term, ty: &Type, types: &mut Vec<Type>) {
    const MOST: usize = 7;
    let (mut pending, mut written) = (vec![e], vec![ty]);
    while let Some(e) = pending.pop() {
        written.extend(e.head().annotations());
        pending.extend(e.operands());
    }
    written
        .into_iter()
        .filter(|ty| ty.size() <= 32)
        .for_each(|ty| push_distinct(types, MOST - 2, ty.clone()));
    types.clone().iter().flat_map(Type::operands).for_each(|part| push_distinct(types, MOST, part.clone()));
}

fn lemmas(c: &Unions, types: &[Type], v: &mut Verdicts) {
    laws::preorder(types, "<=", |t, s| c.subtype(t, s), v);
    for (at, t) in types.iter().enumerate() {
        let values = values_of(t);
        for s in types.iter().filter(|s| c.subtype(t, s)) {
            for value in values.iter().filter(|value| c.inhabits(value, t)) {
                let reason = || format!("{t} <= {s}, but `{value}` inhabits only the first");
                v.expect(SUBTYPING_INHABITANTS, || c.inhabits(value, s), reason);
            }
        }
        for (value, own) in values.iter().take(2).filter_map(|value| Some((value, c.type_of(value)?))) {
            for s in types {
                let reason = || {
                    format!(
                        "{own} <= {s} {}, but it is the type of `{value}`",
                        laws::holds(c.subtype(&own, s))
                    )
                };
                v.expect(SUBTYPING_OF_VALUES, || c.inhabits(value, s) == c.subtype(&own, s), reason);
            }
        }
        if let Some(s) = types.iter().find(|&s| s != t && c.subtype(t, s)) {
            for (left, right) in congruences(t, s) {
                v.expect(
                    SUBTYPING_CONGRUENT,
                    || c.subtype(&left, &right),
                    || format!("{t} <= {s}, but not {left} <= {right}"),
                );
            }
        }
        if let Some(patterns) = every_value(t).filter(|patterns| !patterns.is_empty()) {
            let operands = vec![t.clone(); 1 + patterns.len()];
            let accepted = || c.conclude(&Scope::new(), &Expr::Match(patterns.into()), operands).is_some();
            v.expect(MATCH_COMPLETE, accepted, || format!("a match on each value of {t} is rejected"));
        }
        if at < 2 {
            for (left, right) in
                equivalences(t, &types[(at + 1) % types.len()], &types[(at + 2) % types.len()])
            {
                let reason = || format!("{left} and {right} are equivalent, but not subtypes of each other");
                v.expect(
                    SUBTYPING_EQUIVALENCE,
                    || c.subtype(&left, &right) && c.subtype(&right, &left),
                    reason,
                );
            }
        }
    }
}

/// The five equivalences of the sketch.
fn equivalences(t: &Type, s: &Type, r: &Type) -> [(Type, Type); 5] {
    let or = |a: &Type, b: &Type| Type::union([a.clone(), b.clone()]);
    let (any, some) = (Type::leaf(Ty::Any), Type::leaf(Ty::Some));
    [
        (or(&or(t, s), r), or(t, &or(s, r))),
        (or(t, s), or(s, t)),
        (or(t, t), t.clone()),
        (or(&any, t), t.clone()),
        (or(&some, t), some),
    ]
}

/// What follows from `t <= s`.
fn congruences(t: &Type, s: &Type) -> [(Type, Type); 4] {
    let both = |head: Ty| (Type::new(head.clone(), vec![t.clone()]), Type::new(head, vec![s.clone()]));
    let function = |from: &Type, to: &Type| Type::new(Ty::Function, vec![from.clone(), to.clone()]);
    [
        both(Ty::Array),
        both(Ty::Tuple),
        both(Ty::Record(["a".into()].into())),
        (function(s, t), function(t, s)),
    ]
}

/// A pattern for each value of a type, if they are finitely many literals.
fn every_value(ty: &Type) -> Option<Vec<Option<Literal>>> {
    match ty.parts() {
        (Ty::Any, _) => Some(Vec::new()),
        (Ty::Literal(literal), _) => Some(vec![Some(literal.clone())]),
        (Ty::Bool, _) => Some([true, false].map(|truth| Some(Literal::Bool(truth))).into()),
        (Ty::Union, [left, right]) => Some([every_value(left)?, every_value(right)?].concat()),
        _ => None,
    }
}
