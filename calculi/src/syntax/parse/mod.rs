//! The parser. It takes the printer's grammar, and the spellings of papers.

mod forms;
mod types;

use std::ops::Range;

use forms::{starting, tokens_of};

use super::{Expr, Literal, Notation, Term, Ty, Type};
use crate::text::{SyntaxError, Token, Tokens, with_latex};

type Parsed<T> = Result<T, SyntaxError>;

const KEYWORDS: [&str; 5] = ["fix", "True", "False", "true", "false"];

/// Whether `\x.` and `fix x.` carry a type.
#[derive(Clone, Copy, PartialEq)]
pub enum Binders {
    /// They must.
    Annotated,
    /// They never do: a type after one is an annotation like any other.
    Bare,
    /// They may.
    Either,
}

/// The part of the syntax that a calculus uses.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// Whether binders carry a type.
    pub binders: Binders,
    /// Whether values are written `<v>`.
    pub wrapped_values: bool,
    /// The term forms of an extension.
    pub terms: &'static [&'static Notation],
    /// The type forms of an extension.
    pub types: &'static [&'static Notation],
}

impl Dialect {
    /// The syntax of `tdos`.
    pub const PLAIN: Dialect =
        Dialect { binders: Binders::Annotated, wrapped_values: false, terms: &[], types: &[] };

    /// Reads a closed term.
    pub fn parse(self, text: &str) -> Parsed<Term> {
        with_latex(text, |text| self.parse_plain(text))
    }

    fn parse_plain(self, text: &str) -> Parsed<Term> {
        let mut parser = Parser::new(self, text)?;
        let e = parser.term()?;
        parser.tokens.skip_full_stop();
        if parser.tokens.next != Token::End {
            let error = parser.tokens.expected("the end of the term");
            return Err(match parser.tokens.next {
                Token::Symbol(')') => error,
                _ if parser.tokens.is_at_arithmetic() => error,
                Token::Symbol(symbol) if !"(,\\<⊤".contains(symbol) => {
                    error.help("no term has that symbol here")
                }
                _ => error
                    .help("a type reaches as far as it can: put `e : A` in parentheses to merge or apply it"),
            });
        }
        match parser.untyped.first() {
            Some(span) if self.binders == Binders::Annotated => {
                Err(SyntaxError::new(span.clone(), "this binder has no type")
                    .help("write `\\x. e : A -> B` or `fix x. e : A`"))
            }
            _ => Ok(e),
        }
    }

    /// Reads a type.
    pub fn parse_type(self, text: &str) -> Parsed<Type> {
        let mut parser = Parser::new(self, text)?;
        let a = parser.ty()?;
        parser.tokens.expect(Token::End).map(|()| a)
    }
}

struct Parser<'a> {
    dialect: Dialect,
    tokens: Tokens<'a>,
    scope: Vec<&'a str>,
    /// Binders that still wait for the type after their parenthesis: `(\x. e) : A -> B`.
    untyped: Vec<Range<usize>>,
    /// Inside `<..>` but not under a binder there.
    in_value: bool,
}

impl<'a> Parser<'a> {
    fn new(dialect: Dialect, text: &'a str) -> Parsed<Self> {
        Ok(Parser {
            dialect,
            tokens: Tokens::new(text)?,
            scope: Vec::new(),
            untyped: Vec::new(),
            in_value: false,
        })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.tokens.enter()?;
        let parsed = parse(self)?;
        self.tokens.leave();
        Ok(parsed)
    }

    fn limited(&self, e: Term) -> Parsed<Term> {
        self.tokens.within_limits(e.facts().depth, e.size()).map(|()| e)
    }

    fn term(&mut self) -> Parsed<Term> {
        let mut e = self.body()?;
        while self.tokens.eat_symbol(':')? {
            let a = self.ty()?;
            e = self.limited(Term::anno(e, a))?;
        }
        Ok(e)
    }

    fn at_binder(&self) -> bool {
        matches!(self.tokens.next, Token::Symbol('\\') | Token::Word("fix"))
    }

    fn body(&mut self) -> Parsed<Term> {
        let mut e = self.application()?;
        while self.tokens.eat_symbol(',')? {
            self.tokens.eat_symbol(',')?;
            let right = self.application()?;
            e = self.limited(Term::merge(e, right))?;
        }
        Ok(e)
    }

    fn application(&mut self) -> Parsed<Term> {
        if self.at_binder() {
            return self.nested(Self::binder);
        }
        let mut e = self.suffixed_atom()?;
        while self.at_atom() {
            let argument = self.suffixed_atom()?;
            e = self.limited(Term::app(e, argument))?;
        }
        Ok(e)
    }

    fn binder(&mut self) -> Parsed<Term> {
        let (start, is_fix) = (self.tokens.span.clone(), self.tokens.next == Token::Word("fix"));
        self.tokens.advance()?;
        let name = self.tokens.name("a variable", &KEYWORDS)?;
        let typed = self.dialect.binders != Binders::Bare;
        let declared = if typed && self.tokens.eat_symbol(':')? { Some(self.ty()?) } else { None };
        self.tokens.expect_symbol('.')?;
        self.scope.push(name);
        let in_value = std::mem::take(&mut self.in_value);
        let body = self.body()?;
        self.in_value = in_value;
        self.scope.pop();
        let e = match declared {
            Some(a) if is_fix => Term::fix(body, a),
            Some(a) => {
                let missing = self.tokens.expected("`:` and the type of the result");
                let b = if self.tokens.eat_symbol(':')? { self.ty()? } else { return Err(missing) };
                if in_value { Term::new(Expr::Closure(a, body, b)) } else { Term::lam(a, body, b) }
            }
            None => {
                self.untyped.push(start);
                self.with_its_type(Term::new(if is_fix { Expr::BareFix(body) } else { Expr::BareLam(body) }))?
            }
        };
        self.limited(e)
    }

    /// Gives a binder without a type the one that follows, if any does.
    fn with_its_type(&mut self, e: Term) -> Parsed<Term> {
        let waits = e.binds() && e.annotations().is_empty() && self.dialect.binders != Binders::Bare;
        if !waits || !self.tokens.eat_symbol(':')? {
            return Ok(e);
        }
        let span = self.tokens.span.clone();
        let a = self.ty()?;
        self.annotate(e, a).ok_or_else(|| {
            SyntaxError::new(
                span,
                format!("a lambda needs a function type, not `{}`", crate::text::clipped(a, 60)),
            )
            .help("the type after a lambda is its whole arrow: `\\x. e : A -> B`")
        })
    }

    fn annotate(&mut self, e: Term, a: Type) -> Option<Term> {
        let annotated = match (e.kind(), a.kind()) {
            (Expr::BareFix(body), _) => Term::fix(self.annotate(body, a)?, a),
            (Expr::BareLam(body), Ty::Arrow(input, result)) => {
                Term::lam(input, self.annotate(body, result)?, result)
            }
            (Expr::BareLam(_), _) => return None,
            _ => return Some(e),
        };
        self.untyped.pop();
        Some(annotated)
    }

    fn at_atom(&self) -> bool {
        let next = self.tokens.next;
        let is_punctuation = |form: &&Notation| tokens_of(form).any(|token| token == next);
        match next {
            _ if starting(self.dialect.terms, next, false).is_some() => true,
            Token::Word(_) => !self.dialect.terms.iter().any(is_punctuation),
            Token::Int(_) | Token::Char(_) | Token::Symbol('(' | '⊤' | '\\') => true,
            _ => next == Token::Symbol('<') && self.dialect.wrapped_values,
        }
    }

    fn suffixed_atom(&mut self) -> Parsed<Term> {
        let mut e = self.atom()?;
        while let Some(notation) = starting(self.dialect.terms, self.tokens.next, true) {
            let (label, operands) = self.form(notation, Some(e), Self::term)?;
            e = self.limited(notation.term(label, &operands))?;
        }
        Ok(e)
    }

    fn atom(&mut self) -> Parsed<Term> {
        if let Some(notation) = starting(self.dialect.terms, self.tokens.next, false) {
            let (label, operands) = self.form(notation, None, Self::term)?;
            return self.limited(notation.term(label, &operands));
        }
        let kind = match self.tokens.next {
            _ if self.at_binder() => return self.nested(Self::binder),
            Token::Symbol('(') => return self.nested(Self::parenthesized),
            Token::Symbol('<') if self.dialect.wrapped_values => return self.nested(Self::wrapped_value),
            Token::Symbol('⊤') => Expr::Unit,
            Token::Int(number) => Expr::Lit(Literal::Int(number)),
            Token::Char(letter) => Expr::Lit(Literal::Char(letter)),
            Token::Word("True" | "true") => Expr::Lit(Literal::Bool(true)),
            Token::Word("False" | "false") => Expr::Lit(Literal::Bool(false)),
            Token::Word(name) => self.variable(name)?.kind(),
            _ => return Err(self.tokens.expected("a term")),
        };
        self.tokens.advance().map(|()| Term::new(kind))
    }

    fn variable(&self, name: &str) -> Parsed<Term> {
        let index = self.scope.iter().rev().position(|&bound| bound == name).ok_or_else(|| {
            let known = self.scope.iter().rev().chain(&KEYWORDS[..3]).copied();
            let otherwise = "terms are closed: bind it with `\\` or `fix`";
            SyntaxError::unknown(self.tokens.span.clone(), "unbound variable", name, known, otherwise)
        })?;
        Ok(Term::var(index as u32))
    }

    fn parenthesized(&mut self) -> Parsed<Term> {
        self.tokens.advance()?;
        if self.tokens.eat_symbol(')')? {
            return Ok(Term::unit());
        }
        let e = self.term()?;
        self.tokens.expect_symbol(')')?;
        let e = self.with_its_type(e)?;
        self.limited(e)
    }

    fn wrapped_value(&mut self) -> Parsed<Term> {
        self.tokens.advance()?;
        let outer = std::mem::replace(&mut self.in_value, true);
        let v = self.term()?;
        self.in_value = outer;
        self.tokens.expect_symbol('>')?;
        self.limited(Term::val(v))
    }
}
