//! The moves of the shrinker. None needs to keep the term well-typed: the shrinker tests that.

use std::ops::ControlFlow::Continue;
use std::rc::Rc;

use calculi::unions::{Expr, Literal, Term, Ty, Type, Unions};
use calculi::{Calculus, Syntax};

use super::values_of;
use crate::shrink::{Flow, Visit};

/// Offers the neighbours of a closed term, the boldest cuts first.
pub fn moves(calculus: &Unions, e: &Term, visit: Visit<Term>) -> Flow {
    let next = |e: &Term| calculus.successors(e).first().map(|next| next.term.clone());
    let trace: Vec<Term> = std::iter::successors(next(e), next)
        .take(200)
        .take_while(|later| later.size() < 8 * e.size())
        .collect();
    trace.into_iter().rev().try_for_each(&mut *visit)?;
    descendants(e, visit)?;
    everywhere(calculus, e, visit)
}

fn descendants(e: &Term, visit: Visit<Term>) -> Flow {
    e.operands().iter().try_for_each(|operand| {
        visit(operand.clone())?;
        descendants(operand, visit)
    })
}

fn everywhere(calculus: &Unions, e: &Term, visit: Visit<Term>) -> Flow {
    e.operands().iter().cloned().try_for_each(&mut *visit)?;
    calculus.type_of(e).iter().flat_map(values_of).take(2).try_for_each(&mut *visit)?;
    [Literal::Int(0), Literal::Int(1), Literal::Bool(true), Literal::Null]
        .into_iter()
        .map(Term::literal)
        .try_for_each(&mut *visit)?;
    if matches!(e.head(), Expr::Literal(Literal::Text(text)) if !text.bytes().all(|byte| byte.is_ascii_lowercase()))
    {
        visit(Term::literal(Literal::Text("".into())))?;
    }
    with_fewer_operands(e, visit)?;
    with_simpler_head(e.head(), &mut |head| visit(Term::new(head, e.operands().to_vec())))?;
    let mut operands = e.operands().iter().enumerate();
    operands.try_for_each(|(position, operand)| {
        everywhere(calculus, operand, &mut |new| visit(e.with_operand(position, new)))
    })
}

fn without<T: Clone>(items: &[T], at: usize, count: usize) -> Vec<T> {
    [&items[..at], &items[at + count..]].concat()
}

fn with_fewer_operands(e: &Term, visit: Visit<Term>) -> Flow {
    let (head, operands) = e.parts();
    for at in 0..operands.len() {
        let (head, count) = match head {
            Expr::Tuple => (Expr::Tuple, 1),
            Expr::Call if at > 0 => (Expr::Call, 1),
            Expr::Record(keys) => (Expr::Record(without(keys, at, 1).into()), 1),
            Expr::Match(patterns) if at > 0 && patterns.len() > 1 => {
                (Expr::Match(without(patterns, at - 1, 1).into()), 1)
            }
            Expr::If if at % 2 == 0 && at + 2 < operands.len() && operands.len() > 3 => (Expr::If, 2),
            _ => continue,
        };
        visit(Term::new(head, without(operands, at, count)))?;
    }
    Continue(())
}

fn replaced<T: Clone>(items: &[T], at: usize, item: T) -> Rc<[T]> {
    let mut items = items.to_vec();
    items[at] = item;
    items.into()
}

fn with_simpler_head(head: &Expr, visit: Visit<Expr>) -> Flow {
    match head {
        Expr::Anno(ty) => simpler(ty, &mut |new| visit(Expr::Anno(new))),
        Expr::Cast(ty) => simpler(ty, &mut |new| visit(Expr::Cast(new))),
        Expr::Match(patterns) => (0..patterns.len()).try_for_each(|at| {
            [None, Some(Literal::Int(0)), Some(Literal::Int(1))]
                .into_iter()
                .try_for_each(|new| visit(Expr::Match(replaced(patterns, at, new))))
        }),
        Expr::Lambda(parameters) => parameters.iter().enumerate().try_for_each(|(at, (name, ty))| {
            visit(Expr::Lambda(without(parameters, at, 1).into()))?;
            simpler(ty, &mut |new| visit(Expr::Lambda(replaced(parameters, at, (name.clone(), new)))))
        }),
        _ => Continue(()),
    }
}

fn simpler(ty: &Type, visit: Visit<Type>) -> Flow {
    let (head, operands) = ty.parts();
    operands
        .iter()
        .cloned()
        .chain([Ty::Int, Ty::Some, Ty::Any, Ty::Bool].map(Type::leaf))
        .try_for_each(&mut *visit)?;
    for (at, operand) in operands.iter().enumerate() {
        match head {
            Ty::Record(keys) => {
                visit(Type::new(Ty::Record(without(keys, at, 1).into()), without(operands, at, 1)))?
            }
            Ty::Tuple => visit(Type::new(Ty::Tuple, without(operands, at, 1)))?,
            Ty::Function if at + 1 < operands.len() => {
                visit(Type::new(Ty::Function, without(operands, at, 1)))?
            }
            _ => {}
        }
        simpler(operand, &mut |new| visit(ty.with_operand(at, new)))?;
    }
    Continue(())
}
