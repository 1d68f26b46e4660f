//! The printer. What it writes parses back to the same term.

use std::fmt::{Display, Formatter, Result, Write};

use super::{Expr, Literal, Term, Ty, Type};
use crate::text::{Marked, Marker, bracketed};

/// Writes `count` items between two brackets.
fn list<W: Write>(
    out: &mut W,
    [open, between, close]: [&str; 3],
    count: usize,
    item: impl Fn(&mut W, usize) -> Result,
) -> Result {
    out.write_str(open)?;
    for at in 0..count {
        out.write_str(if at > 0 { between } else { "" })?;
        item(out, at)?;
    }
    out.write_str(close)
}

fn write_term(out: &mut Marker, e: &Term) -> Result {
    let (head, operands) = e.parts();
    let operand = |out: &mut Marker, at: usize| out.child(at, |out| write_term(out, &operands[at]));
    // The first operand of a suffix. A cast may follow a cast; nothing else may.
    let leading = |out: &mut Marker| {
        let loose = matches!(
            (operands[0].head(), head),
            (Expr::Lambda(_), _) | (Expr::Cast(_), Expr::Index | Expr::Call)
        );
        bracketed(out, loose, |out| operand(out, 0))
    };
    match head {
        Expr::Var(name) => out.write_str(name),
        Expr::Literal(literal) => write!(out, "{literal}"),
        Expr::Failed => out.write_str("<failed cast>"),
        Expr::Tuple => list(out, ["[", ", ", "]"], operands.len(), operand),
        Expr::Record(keys) => list(out, ["{", "; ", "}"], keys.len(), |out, at| {
            write!(out, "{}: ", keys[at]).and_then(|()| operand(out, at))
        }),
        Expr::Lambda(parameters) => {
            list(out, ["(", ", ", ") -> "], parameters.len(), |out, at| {
                write!(out, "{}: {}", parameters[at].0, parameters[at].1)
            })?;
            operand(out, 0)
        }
        Expr::Index => leading(out).and_then(|()| list(out, ["[", "", "]"], 1, |out, _| operand(out, 1))),
        Expr::Call => leading(out)
            .and_then(|()| list(out, ["(", ", ", ")"], operands.len() - 1, |out, at| operand(out, at + 1))),
        Expr::If => {
            list(out, ["if ", " elif ", " else "], operands.len() / 2, |out, at| {
                operand(out, 2 * at)?;
                out.write_str(" then ")?;
                operand(out, 2 * at + 1)
            })?;
            operand(out, operands.len() - 1).and_then(|()| out.write_str(" end"))
        }
        Expr::Match(patterns) => list(out, ["match ", "; ", " end"], operands.len(), |out, at| {
            match at.checked_sub(1).map(|arm| &patterns[arm]) {
                Some(Some(literal)) => write!(out, "{literal} => ")?,
                Some(None) => out.write_str("_ => ")?,
                None => {}
            }
            operand(out, at)
        }),
        Expr::Anno(ty) => bracketed(out, true, |out| operand(out, 0).and_then(|()| write!(out, " : {ty}"))),
        Expr::Cast(ty) => leading(out).and_then(|()| write!(out, " as {ty}")),
    }
}

pub(super) fn marked(e: &Term, paths: &[Vec<usize>]) -> Marked {
    Marker::marking(paths, |out| write_term(out, e))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_term(&mut Marker::plain(f), self)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let (head, operands) = self.parts();
        let operand = |f: &mut Formatter, at: usize| operands[at].fmt(f);
        let tight = |f: &mut Formatter, at: usize, loose: &[Ty]| {
            bracketed(f, loose.contains(operands[at].head()), |f| operand(f, at))
        };
        match head {
            Ty::Literal(literal) => literal.fmt(f),
            Ty::Int => f.write_str("int"),
            Ty::Number => f.write_str("number"),
            Ty::String => f.write_str("string"),
            Ty::Bool => f.write_str("bool"),
            Ty::Void => f.write_str("void"),
            Ty::Any => f.write_str("any"),
            Ty::Some => f.write_str("some"),
            Ty::Tuple => list(f, ["[", ", ", "]"], operands.len(), operand),
            Ty::Array => tight(f, 0, &[Ty::Union, Ty::Function]).and_then(|()| f.write_str("[]")),
            Ty::Record(keys) => {
                list(f, ["{", "; ", "}"], keys.len(), |f, at| write!(f, "{}: {}", keys[at], operands[at]))
            }
            Ty::Union => {
                tight(f, 0, &[Ty::Function])?;
                f.write_str(" | ")?;
                tight(f, 1, &[Ty::Union, Ty::Function])
            }
            Ty::Function => list(f, ["(", ", ", ") -> "], operands.len() - 1, operand)
                .and_then(|()| operand(f, operands.len() - 1)),
        }
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Literal::Int(number) => write!(f, "{number}"),
            Literal::Decimal(number) if number.fract() == 0.0 => write!(f, "{number}.0"),
            Literal::Decimal(number) => write!(f, "{number}"),
            Literal::Text(text) => write!(f, "\"{text}\""),
            Literal::Bool(truth) => write!(f, "{truth}"),
            Literal::Null => f.write_str("null"),
        }
    }
}
