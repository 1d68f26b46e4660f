//! MiniJS as real JavaScript.

use std::fmt::{Display, Formatter, Result};

use super::code::{Code, Coercion, Node};
use super::index::keys_of;
use crate::{Literal, Type};

/// The definitions that every [`expression`] needs. Its `show` prints a record as JSON.
pub const RUNTIME: &str = include_str!("runtime.js");

/// An expression that gives the code's record.
pub fn expression(code: &Code) -> String {
    Js(code, &Vec::new().into()).to_string()
}

pub(super) fn literal(literal: Literal) -> String {
    match literal {
        Literal::Int(number) => format!("{number}n"),
        Literal::Bool(truth) => truth.to_string(),
        Literal::Char(letter @ ('"' | '\\')) => format!("\"\\{letter}\""),
        Literal::Char(letter) => format!("\"{letter}\""),
    }
}

/// Code, with whether each variable in scope is bound by `fix`, and so is a thunk.
struct Js<'a>(&'a Code, &'a std::cell::RefCell<Vec<bool>>);

impl Display for Js<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let &Js(code, scope) = self;
        let depth = scope.borrow().len();
        let binder = |f: &mut Formatter, is_thunk: bool, body: &Code| {
            scope.borrow_mut().push(is_thunk);
            write!(f, "(x{depth}) => {}", Js(body, scope))?;
            scope.borrow_mut().pop();
            Ok(())
        };
        match &*code.0 {
            Node::Empty => f.write_str("({})"),
            Node::Literal(value) => write!(f, "({{ \"{}\": {} }})", value.ty(), literal(*value)),
            Node::Function(key, body) => {
                write!(f, "({{ \"{key}\": ")?;
                binder(f, false, body)?;
                f.write_str(" })")
            }
            Node::Var(x) => {
                let level = depth - 1 - x.0 as usize;
                write!(f, "x{level}{}", if scope.borrow()[level] { "()" } else { "" })
            }
            Node::Fix(body) => {
                f.write_str("fix(")?;
                binder(f, true, body)?;
                f.write_str(")")
            }
            Node::App(function, argument) => {
                write!(f, "call({}, () => {})", Js(function, scope), Js(argument, scope))
            }
            Node::Join(left, right) => write!(f, "join({}, {})", Js(left, scope), Js(right, scope)),
            Node::Coerce(coercion, inner) => {
                write!(f, "{}(once(() => {}))", JsCoercion(coercion), Js(inner, scope))
            }
        }
    }
}

struct JsCoercion<'a>(&'a Coercion);

impl Display for JsCoercion<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let keys =
            |index: Type| keys_of(index).map(|key| format!("\"{key}\"")).collect::<Vec<_>>().join(", ");
        match self.0 {
            Coercion::Identity => f.write_str("identity"),
            Coercion::Clear => f.write_str("clear"),
            Coercion::Becard(index, input, result) => {
                write!(f, "becard([{}], {}, {})", keys(*index), JsCoercion(input), JsCoercion(result))
            }
            Coercion::Project(index) => write!(f, "project([{}])", keys(*index)),
            Coercion::Append(left, right) => write!(f, "append({}, {})", JsCoercion(left), JsCoercion(right)),
            Coercion::Compose(second, first) => {
                write!(f, "compose({}, {})", JsCoercion(second), JsCoercion(first))
            }
        }
    }
}
