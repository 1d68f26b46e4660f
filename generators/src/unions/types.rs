//! Random types, the neighbours of a type, and plain values of a type.

use calculi::unions::{Expr, Literal, Name, Term, Ty, Type};

use super::Generator;

const KEYS: [&str; 3] = ["a", "b", "c"];

/// A few values of a type, at least one for each member of a union that has any.
pub fn values_of(ty: &Type) -> Vec<Term> {
    let literals = |literals: &[Literal]| literals.iter().cloned().map(Term::literal).collect();
    let together = |head: Expr, types: &[Type]| {
        let choices: Vec<Vec<Term>> = types.iter().map(values_of).collect();
        let picked = |pick: fn(&[Term]) -> Option<&Term>| {
            choices.iter().map(|values| pick(values).cloned()).collect::<Option<_>>()
        };
        [picked(<[_]>::first), picked(<[_]>::last)]
            .into_iter()
            .flatten()
            .map(|parts| Term::new(head.clone(), parts))
            .collect()
    };
    match ty.parts() {
        (Ty::Literal(literal), _) => vec![Term::literal(literal.clone())],
        (Ty::Int, _) => literals(&[Literal::Int(0), Literal::Int(7)]),
        (Ty::Number, _) => literals(&[Literal::Int(0), Literal::Decimal(0.5)]),
        (Ty::String, _) => literals(&[Literal::Text("".into()), Literal::Text("z".into())]),
        (Ty::Bool, _) => literals(&[Literal::Bool(true), Literal::Bool(false)]),
        (Ty::Some, _) => literals(&[Literal::Null, Literal::Int(0)]),
        (Ty::Void | Ty::Any, _) => Vec::new(),
        (Ty::Union, members) => members.iter().flat_map(values_of).collect(),
        (Ty::Tuple, parts) => together(Expr::Tuple, parts),
        (Ty::Record(keys), fields) => together(Expr::Record(keys.clone()), fields),
        (Ty::Array, element) => [together(Expr::Tuple, &[]), together(Expr::Tuple, element)].concat::<Term>(),
        (Ty::Function, parts) => {
            let (result, parameters) = parts.split_last().expect("a function type has a result");
            let parameters =
                parameters.iter().enumerate().map(|(at, ty)| (variable(at), ty.clone())).collect();
            together(Expr::Lambda(parameters), std::slice::from_ref(result))
        }
    }
}

pub(super) fn variable(level: usize) -> Name {
    calculi::variable_name(level as u32).into()
}

#[derive(Clone, Copy)]
enum Sort {
    Int,
    Bool,
    Text,
    Decimal,
    Null,
}

impl Generator<'_> {
    pub(super) fn literal(&mut self) -> Literal {
        match self.choices.weighted([
            (5, Sort::Int),
            (3, Sort::Bool),
            (2, Sort::Text),
            (1, Sort::Decimal),
            (1, Sort::Null),
        ]) {
            Sort::Int => Literal::Int(self.choices.pick(&[0, 1, 0, 1, 2, 3, -1])),
            Sort::Bool => Literal::Bool(self.choices.one_in(2)),
            Sort::Text => Literal::Text(self.choices.pick(&KEYS).into()),
            Sort::Decimal => Literal::Decimal(self.choices.pick(&[0.5, 1.5])),
            Sort::Null => Literal::Null,
        }
    }

    pub(super) fn keys(&mut self) -> Vec<Name> {
        let (first, count) = (self.choices.below(3) as usize, self.choices.below(4) as usize);
        (0..count).map(|at| KEYS[(first + at) % 3].into()).collect()
    }

    pub(super) fn ty(&mut self, height: u32) -> Type {
        let count = self.choices.below(3) as usize;
        let (head, operands) = match self.choices.below(if height == 0 { 5 } else { 11 }) {
            0..=2 => (self.choices.pick(&[Ty::Int, Ty::Bool, Ty::Number, Ty::String]), 0),
            3 => (Ty::Literal(self.literal()), 0),
            4 => (self.choices.pick(&[Ty::Some, Ty::Some, Ty::Any, Ty::Void]), 0),
            5 => (Ty::Tuple, count),
            6 => (Ty::Array, 1),
            7 => {
                let keys = self.keys();
                (Ty::Record(keys.as_slice().into()), keys.len())
            }
            8 => (Ty::Function, count + 1),
            _ => (Ty::Union, 2),
        };
        Type::new(head, (0..operands).map(|_| self.ty(height - 1)).collect())
    }

    /// A type that is likely a supertype, or with `up` false a subtype. Only the calculus can tell.
    pub(super) fn neighbour(&mut self, ty: &Type, up: bool) -> Type {
        let (head, operands) = ty.parts();
        let position = self.choices.below(operands.len().max(1) as u32) as usize;
        match (self.choices.below(12), head) {
            (0, _) => ty.clone(),
            (1, _) if self.choices.one_in(2) => Type::leaf(if up { Ty::Some } else { Ty::Any }),
            (1, _) => self.ty(1),
            (2, _) if up => Type::union([ty.clone(), self.ty(1)]),
            (3, _) if up => Type::union([self.ty(1), self.neighbour(ty, up)]),
            (4, _) => self.neighbour(ty, !up),
            (5, _) => self.reshaped(ty),
            (6 | 7, Ty::Tuple) if up => Type::new(Ty::Array, vec![Type::union(operands.to_vec())]),
            (6 | 7, Ty::Array) if !up => {
                Type::new(Ty::Tuple, vec![operands[0].clone(); self.choices.below(3) as usize])
            }
            (6 | 7, Ty::Union) => Type::union([operands[1].clone(), operands[0].clone()]),
            (8 | 9, Ty::Union) if !up => operands[position].clone(),
            (_, Ty::Literal(literal)) if up => literal.base().map_or_else(|| ty.clone(), Type::leaf),
            (_, Ty::Int) if up => Type::leaf(Ty::Number),
            (_, Ty::Number) if !up => Type::leaf(Ty::Int),
            _ if operands.is_empty() => ty.clone(),
            _ => {
                let is_parameter = *head == Ty::Function && position + 1 < operands.len();
                ty.with_operand(position, self.neighbour(&operands[position], up != is_parameter))
            }
        }
    }

    /// The type with one part more or fewer.
    fn reshaped(&mut self, ty: &Type) -> Type {
        let (mut head, mut operands) = (ty.head().clone(), ty.operands().to_vec());
        let least = usize::from(head == Ty::Function);
        let fewer = operands.len() > least && self.choices.one_in(2);
        match &mut head {
            Ty::Record(keys) if fewer => *keys = keys[1..].into(),
            Ty::Record(keys) if !keys.contains(&"d".into()) => {
                *keys = ["d".into()].into_iter().chain(keys.iter().cloned()).collect()
            }
            Ty::Tuple | Ty::Function => {}
            _ => return self.ty(0),
        }
        let position =
            if matches!(head, Ty::Record(_)) { 0 } else { operands.len() - least - usize::from(fewer) };
        match fewer {
            true => drop(operands.remove(position)),
            false => operands.insert(position, self.ty(0)),
        }
        Type::new(head, operands)
    }
}
