//! The forms of an extension, read by their templates.

use super::{Parsed, Parser};
use crate::syntax::notation::Piece;
use crate::text::{Lexer, SyntaxError, Token};
use crate::{Label, Notation};

impl Parser<'_> {
    /// Reads a form, after its first operand if it is a suffix.
    pub(super) fn form<T>(
        &mut self,
        notation: &Notation,
        first: Option<T>,
        operand: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Label, Vec<T>)> {
        let (mut label, mut operands) = (Label::default(), Vec::from_iter(first));
        for piece in notation.pieces().skip(operands.len()) {
            match piece {
                Piece::Text(text) => tokens_in(text).try_for_each(|token| self.tokens.expect(token))?,
                Piece::Operand => operands.push(self.nested(operand)?),
                Piece::Label => {
                    let too_many =
                        SyntaxError::new(self.tokens.span.clone(), "past the limit of 65536 labels");
                    label = Label::named(self.tokens.name("a label", &[])?).ok_or(too_many)?;
                }
            }
        }
        Ok((label, operands))
    }
}

fn tokens_in(text: &'static str) -> impl Iterator<Item = Token<'static>> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || {
        lexer.token().ok().map(|(token, _)| token).filter(|&token| token != Token::End)
    })
}

pub(super) fn tokens_of(notation: &Notation) -> impl Iterator<Item = Token<'static>> {
    notation.pieces().flat_map(|piece| tokens_in(if let Piece::Text(text) = piece { text } else { "" }))
}

/// The form, suffix or not, that this token starts.
pub(super) fn starting(forms: &[&'static Notation], token: Token, suffix: bool) -> Option<&'static Notation> {
    forms.iter().copied().find(|form| form.is_suffix() == suffix && tokens_of(form).next() == Some(token))
}
