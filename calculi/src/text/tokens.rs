//! A parser's view of its tokens: one of lookahead, and the limits.

use std::ops::Range;

use super::{Lexer, MAX_DEPTH, MAX_SIZE, SyntaxError, Token};

#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    lexer: Lexer<'a>,
    pub next: Token<'a>,
    pub span: Range<usize>,
    /// Where the last token ended: the place for an error about a missing end.
    previous_end: usize,
    depth: u32,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Self, SyntaxError> {
        let mut lexer = Lexer::new(text);
        let (next, span) = lexer.token()?;
        Ok(Tokens { lexer, next, span, previous_end: 0, depth: 0 })
    }

    pub fn advance(&mut self) -> Result<(), SyntaxError> {
        self.previous_end = self.span.end;
        (self.next, self.span) = self.lexer.token()?;
        Ok(())
    }

    pub fn eat(&mut self, token: Token) -> Result<bool, SyntaxError> {
        let found = self.next == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn eat_symbol(&mut self, symbol: char) -> Result<bool, SyntaxError> {
        self.eat(Token::Symbol(symbol))
    }

    pub fn expect(&mut self, token: Token) -> Result<(), SyntaxError> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(&token.to_string())) }
    }

    pub fn expect_symbol(&mut self, symbol: char) -> Result<(), SyntaxError> {
        self.expect(Token::Symbol(symbol))
    }

    /// A word that is not one of the keywords.
    pub fn name(&mut self, what: &str, keywords: &[&str]) -> Result<&'a str, SyntaxError> {
        match self.next {
            Token::Word(word) if !keywords.contains(&word) => self.advance().map(|()| word),
            _ => Err(self.expected(what)),
        }
    }

    pub fn expected(&self, what: &str) -> SyntaxError {
        let error = self.error(format!("expected {what}, found {}", self.next));
        match self.next {
            Token::End => error.help(format!("the term stops early: add {what}")),
            Token::Symbol(')') if self.depth == 0 => error.help("this parenthesis closes nothing"),
            _ if self.is_at_arithmetic() => {
                error.help("these calculi have no arithmetic: only literals, like `1`")
            }
            _ => error.help(format!("write {what} here")),
        }
    }

    pub fn is_at_arithmetic(&self) -> bool {
        matches!(self.next, Token::Symbol('+' | '-' | '−' | '*' | '×' | '/' | '%' | '^'))
    }

    /// Passes the full stop of a sentence that ended with the term.
    pub fn skip_full_stop(&mut self) {
        if self.next == Token::Symbol('.') && matches!(self.lexer.clone().token(), Ok((Token::End, _))) {
            self.next = Token::End;
        }
    }

    fn error(&self, message: String) -> SyntaxError {
        let at_end = self.previous_end..self.previous_end;
        SyntaxError::new(if self.next == Token::End { at_end } else { self.span.clone() }, message)
    }

    /// Guards a recursive call of the parser. Pair it with [`Tokens::leave`].
    pub fn enter(&mut self) -> Result<(), SyntaxError> {
        self.depth += 1;
        self.within_limits(self.depth, 0)
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Guards a tree that grows in a loop.
    pub fn within_limits(&self, depth: u32, size: u32) -> Result<(), SyntaxError> {
        if depth > MAX_DEPTH {
            Err(self.error(format!("nesting is past the limit of {MAX_DEPTH} levels")))
        } else if size > MAX_SIZE {
            Err(self.error(format!("size is past the limit of {MAX_SIZE} nodes")))
        } else {
            Ok(())
        }
    }
}
