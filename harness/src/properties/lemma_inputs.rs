//! The types and values of a case, which the lemmas are checked on.
//!
//! A generated term is full of related types and values, so they meet a lemma's premises far more often
//! than independent ones would. And a lemma's counterexample is a term like any other, to shrink and keep.

use calculi::{Context, Expr, MergeCalculus, Term, Ty, Type};

use super::Verdicts;
use super::origin::{Operand, check_lemmas};

/// Lemmas range over triples of types, so few are taken.
const TYPES: usize = 7;
const VALUES: usize = 4;
const LARGEST: u32 = 48;

pub struct LemmaInputs {
    pub types: Vec<Type>,
    /// Well-typed closed values, each with its principal type.
    pub values: Vec<(Term, Type)>,
}

#[derive(Clone, Copy, PartialEq)]
enum TypeOrValue {
    Type(Type),
    Value(Term, Type),
}

impl Operand for TypeOrValue {
    fn parts(&self) -> Vec<Self> {
        match *self {
            TypeOrValue::Type(a) => a.children().into_iter().map(TypeOrValue::Type).collect(),
            TypeOrValue::Value(v, ty) => match (v.kind(), ty.kind()) {
                (Expr::Merge(v1, v2), Ty::And(a, b)) => {
                    vec![TypeOrValue::Value(v1, a), TypeOrValue::Value(v2, b)]
                }
                _ => Vec::new(),
            },
        }
    }

    fn form_name(&self) -> &'static str {
        match *self {
            TypeOrValue::Type(a) => match a.kind() {
                Ty::Base(_) => "a base type",
                Ty::Top => "Top",
                Ty::Arrow(..) => "a function type",
                Ty::And(..) => "an intersection",
                _ => "a type of the extension",
            },
            TypeOrValue::Value(_, ty) => match ty.kind() {
                Ty::Base(_) | Ty::Top => "a constant",
                Ty::Arrow(..) => "a function",
                Ty::And(..) => "a merge",
                _ => "a value of the extension",
            },
        }
    }
}

/// Adds an item to a list without repeats that holds at most so many.
pub fn push_distinct<T: PartialEq>(list: &mut Vec<T>, most: usize, item: T) {
    if list.len() < most && !list.contains(&item) {
        list.push(item);
    }
}

impl LemmaInputs {
    pub fn of(c: &impl MergeCalculus, e: Term, ty: Type, result: Option<Term>) -> LemmaInputs {
        let (mut written, mut values) = (vec![ty], Vec::new());
        let mut take_value = |candidate: Term| {
            if values.len() < VALUES && candidate.size() <= 2 * LARGEST && candidate.is_closed() {
                c.judge()
                    .uncounted(|| as_value(c, candidate))
                    .into_iter()
                    .for_each(|value| push_distinct(&mut values, VALUES, value));
            }
        };
        result.into_iter().for_each(&mut take_value);
        e.walk(&mut |inner| {
            take_value(inner);
            match inner.kind() {
                Expr::Lam(a, _, b) => push_distinct(&mut written, TYPES - 2, Type::arrow(a, b)),
                _ => inner.annotations().into_iter().for_each(|a| push_distinct(&mut written, TYPES - 2, a)),
            }
            true
        });
        let mut types: Vec<Type> = written.into_iter().filter(|a| a.size() <= LARGEST).collect();
        let mut next = 0;
        while let Some(a) = types.get(next) {
            a.children().into_iter().for_each(|child| push_distinct(&mut types, TYPES, child));
            next += 1;
        }
        push_distinct(&mut types, TYPES + 1, Type::TOP);
        LemmaInputs { types, values }
    }

    /// Checks lemmas on these inputs, and finds the origin of each that fails.
    pub fn check(&self, v: &mut Verdicts, lemmas: impl Fn(&LemmaInputs, &mut Verdicts)) {
        if !v.wants_causes() {
            return lemmas(self, v);
        }
        let values = self.values.iter().map(|&(value, ty)| TypeOrValue::Value(value, ty));
        let operands: Vec<TypeOrValue> =
            values.chain(self.types.iter().copied().map(TypeOrValue::Type)).collect();
        check_lemmas(&operands, v, |operands, v| {
            let mut inputs = LemmaInputs { types: Vec::new(), values: Vec::new() };
            operands.iter().for_each(|&operand| match operand {
                TypeOrValue::Type(a) => inputs.types.push(a),
                TypeOrValue::Value(value, ty) => inputs.values.push((value, ty)),
            });
            lemmas(&inputs, v);
        });
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Type, Type)> {
        self.types.iter().flat_map(|&a| self.types.iter().map(move |&b| (a, b)))
    }
}

/// The value that a literal, a lambda or a merge of them is or soon becomes, without its `<..>`.
fn as_value(c: &impl MergeCalculus, mut e: Term) -> Option<(Term, Type)> {
    for _ in 0..if e.is_value() { 6 } else { 0 } {
        e = if c.is_value(e) { e } else { c.step(e).first()?.term };
    }
    let ty = c.is_value(e).then(|| c.infer(Context::EMPTY, e))??;
    Some((if let Expr::Val(v) = e.kind() { v } else { e }, ty))
}

/// Types that include a common supertype that is not top-like, if the two have one at all.
pub fn common_candidates(a: Type, b: Type) -> Vec<Type> {
    let mut candidates = Vec::new();
    for left in a.conjuncts() {
        for right in b.conjuncts() {
            match (left.kind(), right.kind()) {
                (Ty::Base(_), _) => push_distinct(&mut candidates, usize::MAX, left),
                (Ty::Arrow(a1, a2), Ty::Arrow(b1, b2)) => {
                    let input = if a1 == b1 { a1 } else { Type::and(a1, b1) };
                    for result in common_candidates(a2, b2).into_iter().chain([Type::TOP]) {
                        push_distinct(&mut candidates, usize::MAX, Type::arrow(input, result));
                    }
                }
                _ => {}
            }
        }
    }
    candidates
}
