//! The printer. What it writes parses back to the same term.

use std::fmt::{Debug, Display, Formatter, Result, Write};

use super::notation::Piece;
use super::{Base, Expr, Form, Index, Literal, Term, Ty, Type};
use crate::text::{Marked, Marker, bracketed};

/// Levels of the grammar, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    /// A binder stands without parentheses only here, where its type is plainly its own.
    Whole,
    Annotation,
    Merge,
    Application,
    Atom,
}

/// The name of the variable bound at this depth.
pub fn variable_name(level: u32) -> String {
    match ["x", "y", "z", "u", "v", "w"].get(level as usize) {
        Some(&name) => name.to_owned(),
        None => format!("x{level}"),
    }
}

fn level_of(e: Term) -> Level {
    match e.kind() {
        _ if e.binds() => Level::Whole,
        Expr::Anno(..) => Level::Annotation,
        Expr::Merge(..) => Level::Merge,
        Expr::App(..) => Level::Application,
        _ => Level::Atom,
    }
}

fn write_child(out: &mut Marker, position: usize, e: Term, depth: u32, level: Level) -> Result {
    bracketed(out, level_of(e) < level, |out| out.child(position, |out| write_term(out, e, depth)))
}

fn write_term(out: &mut Marker, e: Term, depth: u32) -> Result {
    let binder = |out: &mut Marker, keyword: &str, input: &str, body: Term| {
        write!(out, "{keyword}{}{input}. ", variable_name(depth))?;
        let both_bare = [e, body].iter().all(|e| e.binds() && e.annotations().is_empty());
        write_child(out, 0, body, depth + 1, if both_bare { Level::Whole } else { Level::Merge })
    };
    match e.kind() {
        Expr::Var(Index(index)) => match depth.checked_sub(index + 1) {
            Some(level) => out.write_str(&variable_name(level)),
            None => write!(out, "#{}", index - depth),
        },
        Expr::Lit(literal) => write!(out, "{literal}"),
        Expr::Unit => out.write_str("()"),
        Expr::Lam(a, body, b) => {
            binder(out, "\\", "", body).and_then(|()| write!(out, " : {}", Type::arrow(a, b)))
        }
        Expr::Fix(body, a) => binder(out, "fix ", "", body).and_then(|()| write!(out, " : {a}")),
        Expr::BareLam(body) => binder(out, "\\", "", body),
        Expr::BareFix(body) => binder(out, "fix ", "", body),
        Expr::Closure(a, body, b) => {
            binder(out, "\\", &format!(" : {a}"), body).and_then(|()| write!(out, " : {b}"))
        }
        Expr::App(function, argument) => {
            write_child(out, 0, function, depth, Level::Application)?;
            out.write_str(" ")?;
            write_child(out, 1, argument, depth, Level::Atom)
        }
        Expr::Merge(left, right) => {
            write_child(out, 0, left, depth, Level::Merge)?;
            out.write_str(" ,, ")?;
            write_child(out, 1, right, depth, Level::Application)
        }
        Expr::Anno(inner, a) => {
            write_child(out, 0, inner, depth, Level::Annotation)?;
            write!(out, " : {a}")
        }
        Expr::Val(v) => {
            out.write_str("<")?;
            write_child(out, 0, v, depth, Level::Whole)?;
            out.write_str(">")
        }
        Expr::Form(form) => write_form(out, form, |out, position, operand, leads| {
            write_child(out, position, operand, depth, if leads { Level::Atom } else { Level::Whole })
        }),
    }
}

/// `operand` is told whether the form is a suffix of that operand.
fn write_form<W: Write, T: Copy>(
    out: &mut W,
    form: Form<T>,
    operand: impl Fn(&mut W, usize, T, bool) -> Result,
) -> Result {
    let mut position = 0;
    for piece in form.notation().pieces() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Label => write!(out, "{}", form.label())?,
            Piece::Operand => {
                operand(
                    out,
                    position,
                    form.operands()[position],
                    position == 0 && form.notation().is_suffix(),
                )?;
                position += 1;
            }
        }
    }
    Ok(())
}

fn write_type(out: &mut Formatter, a: Type) -> Result {
    let is_arrow = |a: Type| matches!(a.kind(), Ty::Arrow(..));
    let is_binary = |a: Type| matches!(a.kind(), Ty::Arrow(..) | Ty::And(..));
    match a.kind() {
        Ty::Base(Base::Int) => out.write_str("Int"),
        Ty::Base(Base::Bool) => out.write_str("Bool"),
        Ty::Base(Base::Char) => out.write_str("Char"),
        Ty::Top => out.write_str("Top"),
        Ty::Arrow(input, result) => {
            bracketed(out, is_arrow(input), |out| write_type(out, input))?;
            out.write_str(" -> ")?;
            write_type(out, result)
        }
        Ty::And(left, right) => {
            bracketed(out, is_arrow(left), |out| write_type(out, left))?;
            out.write_str(" & ")?;
            bracketed(out, is_binary(right), |out| write_type(out, right))
        }
        Ty::Form(form) => write_form(out, form, |out, _, operand, leads| {
            bracketed(out, leads && is_binary(operand), |out| write_type(out, operand))
        }),
    }
}

pub(super) fn marked(e: Term, paths: &[Vec<usize>]) -> Marked {
    Marker::marking(paths, |out| write_term(out, e, 0))
}

/// An open term, with the names that its variables have under so many binders.
pub(super) fn under_binders(e: Term, depth: u32) -> impl Display {
    struct Open(Term, u32);
    impl Display for Open {
        fn fmt(&self, f: &mut Formatter) -> Result {
            write_term(&mut Marker::plain(f), self.0, self.1)
        }
    }
    Open(e, depth)
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Literal::Int(number) => write!(f, "{number}"),
            Literal::Bool(true) => f.write_str("True"),
            Literal::Bool(false) => f.write_str("False"),
            Literal::Char(letter) => write!(f, "'{letter}'"),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        under_binders(*self, 0).fmt(f)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write_type(f, *self)
    }
}

impl Debug for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}

impl Debug for Type {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}
