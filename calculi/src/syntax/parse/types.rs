//! Types.

use super::forms::starting;
use super::{Parsed, Parser};
use crate::Type;
use crate::text::{SyntaxError, Token};

impl Parser<'_> {
    fn limited_type(&self, a: Type) -> Parsed<Type> {
        self.tokens.within_limits(a.facts().depth, a.size()).map(|()| a)
    }

    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let mut a = self.type_atom()?;
        while self.tokens.eat_symbol('&')? {
            let right = self.type_atom()?;
            a = self.limited_type(Type::and(a, right))?;
        }
        if self.tokens.eat(Token::Arrow)? {
            a = Type::arrow(a, self.nested(Self::ty)?);
        }
        self.limited_type(a)
    }

    fn type_atom(&mut self) -> Parsed<Type> {
        let mut a = if let Some(notation) = starting(self.dialect.types, self.tokens.next, false) {
            let (label, operands) = self.form(notation, None, Self::ty)?;
            notation.ty(label, &operands)
        } else if self.tokens.eat_symbol('(')? {
            let a = self.nested(Self::ty)?;
            self.tokens.expect_symbol(')').map(|()| a)?
        } else {
            self.type_name()?
        };
        while let Some(notation) = starting(self.dialect.types, self.tokens.next, true) {
            let (label, operands) = self.form(notation, Some(a), Self::ty)?;
            a = self.limited_type(notation.ty(label, &operands))?;
        }
        Ok(a)
    }

    fn type_name(&mut self) -> Parsed<Type> {
        let a = match self.tokens.next {
            Token::Word("Int") => Type::INT,
            Token::Word("Bool") => Type::BOOL,
            Token::Word("Char") => Type::CHAR,
            Token::Word("Top") | Token::Symbol('⊤') => Type::TOP,
            Token::Word(name) => {
                let (known, otherwise) =
                    (["Int", "Bool", "Char", "Top"], "the named types are Int, Bool, Char and Top");
                return Err(SyntaxError::unknown(
                    self.tokens.span.clone(),
                    "unknown type",
                    name,
                    known,
                    otherwise,
                ));
            }
            _ => return Err(self.tokens.expected("a type")),
        };
        self.tokens.advance().map(|()| a)
    }
}
