//! The syntax of MiniJS.

use std::fmt::{Display, Formatter, Result};
use std::rc::Rc;

use crate::{Index, Literal, Type, variable_name};

/// An expression of MiniJS.
#[derive(Clone)]
pub struct Code(pub(super) Rc<Node>);

pub(super) enum Node {
    /// `{}`
    Empty,
    /// `{Int = 1}`
    Literal(Literal),
    /// `{key = \x. E}`
    Function(Type, Code),
    Var(Index),
    Fix(Code),
    /// `E1 $ E2`
    App(Code, Code),
    /// `E1 ++ E2`
    Join(Code, Code),
    Coerce(Rc<Coercion>, Code),
}

pub(super) enum Coercion {
    Identity,
    Clear,
    /// The index of the new function, then the coercions of its argument and its result.
    Becard(Type, Rc<Coercion>, Rc<Coercion>),
    /// Keeps the keys of this index.
    Project(Type),
    /// `c1 <> c2`
    Append(Rc<Coercion>, Rc<Coercion>),
    /// `c2 . c1`
    Compose(Rc<Coercion>, Rc<Coercion>),
}

impl From<Node> for Code {
    fn from(node: Node) -> Code {
        Code(Rc::new(node))
    }
}

/// Code under so many binders.
struct Under<'a>(&'a Code, u32);

impl Display for Under<'_> {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let &Under(code, depth) = self;
        match &*code.0 {
            Node::Empty => f.write_str("{}"),
            Node::Literal(literal) => write!(f, "{{{} = {literal}}}", literal.ty()),
            Node::Function(key, body) => {
                write!(f, "{{{key} = \\{}. {}}}", variable_name(depth), Under(body, depth + 1))
            }
            Node::Var(Index(index)) => f.write_str(&variable_name(depth - 1 - index)),
            Node::Fix(body) => write!(f, "(fix {}. {})", variable_name(depth), Under(body, depth + 1)),
            Node::App(function, argument) => {
                write!(f, "({} $ {})", Under(function, depth), Under(argument, depth))
            }
            Node::Join(left, right) => write!(f, "({} ++ {})", Under(left, depth), Under(right, depth)),
            Node::Coerce(coercion, inner) => write!(f, "({coercion} {})", Under(inner, depth)),
        }
    }
}

impl Display for Code {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Under(self, 0).fmt(f)
    }
}

impl Display for Coercion {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Coercion::Identity => f.write_str("identity"),
            Coercion::Clear => f.write_str("clear"),
            Coercion::Becard(index, input, result) => write!(f, "(becard |{index}| {input} {result})"),
            Coercion::Project(index) => write!(f, "proj |{index}|"),
            Coercion::Append(left, right) => write!(f, "({left} <> {right})"),
            Coercion::Compose(second, first) => write!(f, "({second} . {first})"),
        }
    }
}
