//! The parser.

use std::collections::HashSet;

use super::{Expr, Literal, Name, Term, Ty, Type};
use crate::Syntax;
use crate::text::{SyntaxError, Token, Tokens, with_latex};

type Parsed<T> = Result<T, SyntaxError>;

const KEYWORDS: [&str; 11] =
    ["true", "false", "null", "if", "match", "then", "elif", "else", "end", "as", "_"];

pub(super) fn term(text: &str) -> Parsed<Term> {
    with_latex(text, |text| {
        let mut parser = Parser { tokens: Tokens::new(text)?, scope: Vec::new() };
        let e = parser.term()?;
        parser.tokens.skip_full_stop();
        parser.tokens.expect(Token::End).map(|()| e)
    })
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    scope: Vec<Name>,
}

impl Parser<'_> {
    fn node(&self, head: Expr, operands: Vec<Term>) -> Parsed<Term> {
        let e = Term::new(head, operands);
        // The arms of an `if` or `match` and the parts of a tuple become the levels of a union.
        self.tokens.within_limits(e.depth().max(e.operands().len() as u32), e.size()).map(|()| e)
    }

    fn type_node(&self, head: Ty, operands: Vec<Type>) -> Parsed<Type> {
        let ty = Type::new(head, operands);
        self.tokens.within_limits(ty.depth().max(ty.operands().len() as u32), ty.size()).map(|()| ty)
    }

    /// The items up to and with a closing bracket.
    fn list<T>(
        &mut self,
        between: char,
        close: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens.eat_symbol(close)? {
            if !items.is_empty() && !self.tokens.eat_symbol(between)? {
                return Err(self.tokens.expected(&format!("`{between}` or `{close}`")));
            }
            items.push(item(self)?);
            self.tokens.within_limits(items.len() as u32, 0)?;
        }
        Ok(items)
    }

    /// A list of `name: item`, each name once.
    fn fields<T>(
        &mut self,
        between: char,
        close: char,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Vec<Name>, Vec<T>)> {
        let mut seen = HashSet::new();
        let fields = self.list(between, close, |parser| {
            let span = parser.tokens.span.clone();
            let name = parser.tokens.name("a name", &KEYWORDS)?;
            if !seen.insert(name) {
                return Err(
                    SyntaxError::new(span, format!("`{name}` stands twice in this list")).help("rename one")
                );
            }
            parser.tokens.expect_symbol(':')?;
            Ok((Name::from(name), item(parser)?))
        })?;
        Ok(fields.into_iter().unzip())
    }

    fn term(&mut self) -> Parsed<Term> {
        self.tokens.enter()?;
        let mut e = self.atom()?;
        loop {
            e = if self.tokens.eat_symbol('[')? {
                let index = self.term()?;
                self.tokens.expect_symbol(']')?;
                self.node(Expr::Index, vec![e, index])?
            } else if self.tokens.eat_symbol('(')? {
                let arguments = self.list(',', ')', Self::term)?;
                self.node(Expr::Call, std::iter::once(e).chain(arguments).collect())?
            } else if self.tokens.eat(Token::Word("as"))? {
                let ty = self.ty()?;
                self.node(Expr::Cast(ty), vec![e])?
            } else {
                self.tokens.leave();
                return Ok(e);
            };
        }
    }

    fn literal(&mut self) -> Parsed<Option<Literal>> {
        let literal = match self.tokens.next {
            Token::Int(number) => Literal::Int(number),
            Token::Decimal(number) => Literal::Decimal(number),
            Token::Text(text) => Literal::Text(text.into()),
            Token::Word("true") => Literal::Bool(true),
            Token::Word("false") => Literal::Bool(false),
            Token::Word("null") => Literal::Null,
            _ => return Ok(None),
        };
        self.tokens.advance().map(|()| Some(literal))
    }

    fn atom(&mut self) -> Parsed<Term> {
        if let Some(literal) = self.literal()? {
            Ok(Term::literal(literal))
        } else if self.tokens.eat_symbol('[')? {
            let parts = self.list(',', ']', Self::term)?;
            self.node(Expr::Tuple, parts)
        } else if self.tokens.eat_symbol('{')? {
            let (keys, fields) = self.fields(';', '}', Self::term)?;
            self.node(Expr::Record(keys.into()), fields)
        } else if self.tokens.eat_symbol('(')? {
            self.parenthesized()
        } else if self.tokens.eat(Token::Word("if"))? {
            self.conditional()
        } else if self.tokens.eat(Token::Word("match"))? {
            self.matching()
        } else {
            let span = self.tokens.span.clone();
            let name = self.tokens.name("a term", &KEYWORDS)?;
            self.variable(name, span)
        }
    }

    fn variable(&self, name: &str, span: std::ops::Range<usize>) -> Parsed<Term> {
        if self.scope.iter().all(|bound| &**bound != name) {
            let known = self.scope.iter().map(|bound| &**bound).chain(KEYWORDS[..5].iter().copied());
            return Err(SyntaxError::unknown(
                span,
                "unbound variable",
                name,
                known,
                "terms are closed: make it a parameter",
            ));
        }
        Ok(Term::new(Expr::Var(name.into()), Vec::new()))
    }

    /// After `(`: a function, an annotation or a plain term. Only a following arrow tells `(x: T)` apart.
    fn parenthesized(&mut self) -> Parsed<Term> {
        let (mut ahead, span) = (self.tokens.clone(), self.tokens.span.clone());
        let named = ahead.name("", &KEYWORDS).is_ok() && ahead.next == Token::Symbol(':');
        if !named && self.tokens.next != Token::Symbol(')') {
            let mut e = self.term()?;
            if self.tokens.eat_symbol(':')? {
                let ty = self.ty()?;
                e = self.node(Expr::Anno(ty), vec![e])?;
            }
            return self.tokens.expect_symbol(')').map(|()| e);
        }
        let (names, types) = self.fields(',', ')', Self::ty)?;
        if let ([name], [ty], false) = (&names[..], &types[..], self.tokens.next == Token::Arrow) {
            return self.node(Expr::Anno(ty.clone()), vec![self.variable(name, span)?]);
        }
        self.tokens.expect(Token::Arrow)?;
        self.scope.extend(names.iter().cloned());
        let body = self.term()?;
        self.scope.truncate(self.scope.len() - names.len());
        self.node(Expr::Lambda(names.into_iter().zip(types).collect()), vec![body])
    }

    fn conditional(&mut self) -> Parsed<Term> {
        let mut operands = Vec::new();
        while operands.is_empty() || self.tokens.eat(Token::Word("elif"))? {
            operands.push(self.term()?);
            self.tokens.expect(Token::Word("then"))?;
            operands.push(self.term()?);
            self.tokens.within_limits(operands.len() as u32, 0)?;
        }
        self.tokens.expect(Token::Word("else"))?;
        operands.push(self.term()?);
        self.tokens.expect(Token::Word("end"))?;
        self.node(Expr::If, operands)
    }

    fn matching(&mut self) -> Parsed<Term> {
        let (mut operands, mut patterns) = (vec![self.term()?], Vec::new());
        while patterns.is_empty() || !self.tokens.eat(Token::Word("end"))? {
            self.tokens.expect_symbol(';')?;
            let pattern = self.literal()?;
            if pattern.is_none() && !self.tokens.eat(Token::Word("_"))? {
                return Err(self.tokens.expected("a literal or `_`"));
            }
            patterns.push(pattern);
            self.tokens.expect(Token::FatArrow)?;
            operands.push(self.term()?);
            self.tokens.within_limits(operands.len() as u32, 0)?;
        }
        self.node(Expr::Match(patterns.into()), operands)
    }

    fn ty(&mut self) -> Parsed<Type> {
        self.tokens.enter()?;
        let mut ty = self.array_type()?;
        while self.tokens.eat_symbol('|')? {
            let right = self.array_type()?;
            ty = self.type_node(Ty::Union, vec![ty, right])?;
        }
        self.tokens.leave();
        Ok(ty)
    }

    fn array_type(&mut self) -> Parsed<Type> {
        let mut ty = self.type_atom()?;
        while self.tokens.eat_symbol('[')? {
            self.tokens.expect_symbol(']')?;
            ty = self.type_node(Ty::Array, vec![ty])?;
        }
        Ok(ty)
    }

    fn type_atom(&mut self) -> Parsed<Type> {
        if let Some(literal) = self.literal()? {
            Ok(Type::leaf(Ty::Literal(literal)))
        } else if self.tokens.eat_symbol('[')? {
            let parts = self.list(',', ']', Self::ty)?;
            self.type_node(Ty::Tuple, parts)
        } else if self.tokens.eat_symbol('{')? {
            let (keys, fields) = self.fields(';', '}', Self::ty)?;
            self.type_node(Ty::Record(keys.into()), fields)
        } else if self.tokens.eat_symbol('(')? {
            let mut parts = self.list(',', ')', Self::ty)?;
            if parts.len() == 1 && self.tokens.next != Token::Arrow {
                return Ok(parts.remove(0));
            }
            self.tokens.expect(Token::Arrow)?;
            parts.push(self.ty()?);
            self.type_node(Ty::Function, parts)
        } else {
            self.type_name()
        }
    }

    fn type_name(&mut self) -> Parsed<Type> {
        let names = ["int", "number", "string", "bool", "void", "any", "some"];
        let heads = [Ty::Int, Ty::Number, Ty::String, Ty::Bool, Ty::Void, Ty::Any, Ty::Some];
        let span = self.tokens.span.clone();
        let name = self.tokens.name("a type", &KEYWORDS)?;
        let found = names.iter().zip(heads).find(|(known, _)| **known == name);
        found.map(|(_, head)| Type::leaf(head)).ok_or_else(|| {
            SyntaxError::unknown(
                span,
                "unknown type",
                name,
                names,
                &format!("the named types are {}", names.join(", ")),
            )
        })
    }
}
