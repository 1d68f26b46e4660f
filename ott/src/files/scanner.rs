//! The words, homs and lines of one file.

use super::ast::{Hom, Text};
use crate::{Diagnostic, Span};

pub type Scanned<T> = Result<T, Diagnostic>;

pub struct Scanner<'a> {
    text: &'a str,
    file: u32,
    line_starts: Vec<usize>,
    pub at: usize,
    /// A `>>` that no `<<` closes, and which so hides the rest of the file.
    pub open_comment: Option<Span>,
}

pub fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

/// Ott drops a pair of single quotes around a word.
pub fn unquoted(word: &str) -> &str {
    word.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(word)
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: u32) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, file, line_starts, at: 0, open_comment: None }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn line_number(&self, at: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= at)
    }

    /// What is left of the current line.
    pub fn line(&self) -> &'a str {
        let next = self.line_starts.get(self.line_number(self.at));
        &self.text[self.at..next.map_or(self.text.len(), |next| next - 1)]
    }

    pub fn starts_line(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, line: self.line_number(start) as u32, start: start as u32, end: end as u32 }
    }

    fn take(&mut self, length: usize) -> Text {
        let start = self.at;
        self.at += length;
        Text { text: self.text[start..self.at].to_owned(), span: self.span(start, self.at) }
    }

    /// Takes the rest of the line, and moves to the next.
    pub fn take_line(&mut self) -> Text {
        let line = self.take(self.line().len());
        self.at = (self.at + 1).min(self.text.len());
        line.part(0..line.text.len())
    }

    fn skip_spaces(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    /// Moves past spaces and comments.
    pub fn skip(&mut self) {
        loop {
            self.skip_spaces();
            match self.rest().as_bytes() {
                [b'%', ..] => self.at += self.line().len(),
                [b'>', b'>', ..] => self.skip_block_comment(),
                _ => return,
            }
        }
    }

    /// Moves past `>> ... <<`, which nests.
    pub fn skip_block_comment(&mut self) {
        let (start, mut depth) = (self.at, 0);
        while let Some(letter) = self.rest().chars().next() {
            let (length, change) = match self.rest().as_bytes() {
                [b'%', ..] => (self.line().len(), 0),
                [b'>', b'>', ..] => (2, 1),
                [b'<', b'<', ..] => (2, -1),
                _ => (letter.len_utf8(), 0),
            };
            self.at += length;
            depth += change;
            if change < 0 && depth == 0 {
                return;
            }
        }
        self.open_comment = Some(self.span(start, start + self.text[start..].find('>').unwrap_or(0) + 2));
    }

    pub fn sees(&mut self, symbol: &str) -> bool {
        self.skip();
        self.rest().starts_with(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let seen = self.sees(symbol);
        self.at += if seen { symbol.len() } else { 0 };
        seen
    }

    pub fn expect(&mut self, symbol: &str) -> Scanned<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub fn expected(&mut self, what: &str) -> Diagnostic {
        self.skip();
        let found: String =
            self.rest().chars().take_while(|letter| !letter.is_whitespace()).take(40).collect();
        if found.is_empty() {
            let end = self.text.trim_end().len();
            return Diagnostic::error(self.span(end, end), format!("expected {what}, but the file ends"));
        }
        let span = self.span(self.at, self.at + found.len());
        let mut error = Diagnostic::error(span, format!("expected {what}, found `{found}`"));
        error.help.extend(super::typography::name_of_unusual(&found));
        error
    }

    /// The identifier that comes next, which is empty if none does.
    pub fn peek_word(&mut self) -> &'a str {
        self.skip();
        let rest = self.rest();
        &rest[..rest.find(|letter| !is_word_letter(letter)).unwrap_or(rest.len())]
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.eat(word)
    }

    pub fn word(&mut self, what: &str) -> Scanned<Text> {
        match self.peek_word() {
            "" => Err(self.expected(what)),
            word => Ok(Text { text: unquoted(word).to_owned(), span: self.take(word.len()).span }),
        }
    }

    /// The words of a production, up to and with its `::`.
    pub fn elements(&mut self) -> Scanned<(Vec<String>, Span)> {
        self.skip_spaces();
        let (start, mut end, mut elements) = (self.at, self.at, Vec::new());
        loop {
            self.skip_spaces();
            match self.rest().split_whitespace().next() {
                Some("::") => break,
                Some(word) if elements.len() < crate::limits::ELEMENTS => {
                    elements.push(self.take(word.len()).text);
                    end = self.at;
                }
                _ => {
                    self.at = start;
                    let limit = crate::limits::ELEMENTS;
                    let message = format!("no `::` ends this production within the limit of {limit} words");
                    let error = Diagnostic::error(self.span(start, start + self.line().len()), message);
                    return Err(error.help("write it as `| e1 e2 :: :: name`, with spaces around each `::`"));
                }
            }
        }
        self.at += 2;
        Ok((elements, self.span(start, end)))
    }

    /// The text up to `close`, after an opening bracket of two bytes.
    fn bracketed(&mut self, close: &str) -> Scanned<Text> {
        let Some(length) = self.rest().find(close) else {
            let span = self.span(self.at - 2, self.at);
            self.at = self.text.len();
            return Err(Diagnostic::error(span, format!("no `{close}` closes this")));
        };
        let text = self.take(length);
        self.at += close.len();
        Ok(text)
    }

    pub fn hom(&mut self) -> Scanned<Hom> {
        self.expect("{{")?;
        let text = self.bracketed(if self.rest().starts_with('*') { "*}}" } else { "}}" })?.text;
        let text = text.trim_start_matches('*').trim();
        let name = text.find(|letter| !is_word_letter(letter) && letter != '-').unwrap_or(text.len());
        Ok(Hom { name: text[..name].to_owned(), body: text[name..].trim().to_owned() })
    }

    pub fn homs(&mut self) -> Scanned<Vec<Hom>> {
        let mut homs = Vec::new();
        while self.sees("{{") {
            homs.push(self.hom()?);
        }
        Ok(homs)
    }
}
