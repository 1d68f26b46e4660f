//! Text to tokens. The spellings of papers become their ASCII forms here.

use std::ops::Range;

use super::SyntaxError;

/// One token of any of the term languages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    /// A name or a keyword.
    Word(&'a str),
    /// An integer.
    Int(i64),
    /// A number with a fraction.
    Decimal(f64),
    /// A character in single quotes.
    Char(char),
    /// Text in double quotes, without them.
    Text(&'a str),
    /// `->`
    Arrow,
    /// `=>`
    FatArrow,
    /// Any other single character.
    Symbol(char),
    /// The end of the text.
    End,
}

/// Reads tokens on demand, so that a refusal need not read the rest.
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

const DASHES: [char; 6] = ['-', '−', '–', '—', '‐', '‑'];
const QUOTES: [char; 5] = ['\'', '‘', '’', '′', '`'];
const DOUBLE_QUOTES: [char; 3] = ['"', '“', '”'];

fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}')
}

fn continues_word(letter: char) -> bool {
    (letter.is_alphanumeric() || letter == '_') && letter != 'λ'
}

impl<'a> Lexer<'a> {
    /// Starts at the beginning of the text.
    pub fn new(text: &'a str) -> Self {
        Lexer { text, at: 0 }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, skip: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(skip).len();
    }

    fn eat(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let letter = self.rest().chars().next().filter(|&letter| wanted(letter))?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    /// The next token and its place. After an error, reading can go on.
    pub fn token(&mut self) -> Result<(Token<'a>, Range<usize>), SyntaxError> {
        self.skip_while(is_blank);
        while self.rest().starts_with("--") {
            self.skip_while(|letter| letter != '\n');
            self.skip_while(is_blank);
        }
        let start = self.at;
        let Some(first) = self.eat(|_| true) else {
            return Ok((Token::End, start..start));
        };
        let token =
            self.token_from(first, start).map_err(|message| SyntaxError::new(start..self.at, message))?;
        Ok((token, start..self.at))
    }

    fn token_from(&mut self, first: char, start: usize) -> Result<Token<'a>, &'static str> {
        let digit_follows = self.rest().starts_with(|letter: char| letter.is_ascii_digit());
        Ok(match first {
            '0'..='9' => self.number(start, false)?,
            _ if DASHES.contains(&first) && digit_follows => self.number(self.at, true)?,
            _ if DASHES.contains(&first) && self.eat(|next| next == '>').is_some() => Token::Arrow,
            '=' if self.eat(|next| next == '>').is_some() => Token::FatArrow,
            '→' | '⟶' => Token::Arrow,
            '⇒' => Token::FatArrow,
            'λ' | '𝜆' => Token::Symbol('\\'),
            '∧' | '∩' | '⊓' | '＆' => Token::Symbol('&'),
            '⟨' | '〈' => Token::Symbol('<'),
            '⟩' | '〉' => Token::Symbol('>'),
            '𝔹' => Token::Word("Int"),
            '\u{fffd}' => return Err("this is not UTF-8 or UTF-16; save the file in one of those"),
            _ if QUOTES.contains(&first) => self.character()?,
            _ if DOUBLE_QUOTES.contains(&first) => self.quoted_text()?,
            _ if first.is_alphabetic() || first == '_' => {
                self.skip_while(continues_word);
                // A quote that opens a character literal is no prime.
                while self.rest().starts_with(['\'', '′']) && self.rest().chars().nth(2) != Some('\'') {
                    self.eat(|_| true);
                }
                // Text copied from a PDF joins the first two letters of `fix`.
                Token::Word(match &self.text[start..self.at] {
                    "ﬁx" => "fix",
                    word => word,
                })
            }
            _ => Token::Symbol(first),
        })
    }

    fn number(&mut self, start: usize, negative: bool) -> Result<Token<'a>, &'static str> {
        self.skip_while(|letter| letter.is_ascii_digit());
        let sign = if negative { -1 } else { 1 };
        if let [b'.', b'0'..=b'9', ..] = self.rest().as_bytes() {
            self.at += 1;
            self.skip_while(|letter| letter.is_ascii_digit());
            let number = self.text[start..self.at].parse::<f64>().ok().filter(|number| number.is_finite());
            return number
                .map(|number| Token::Decimal(f64::from(sign) * number))
                .ok_or("this number is too large");
        }
        let number = self.text[start..self.at].parse::<i128>().ok();
        let number = number.and_then(|number| i64::try_from(i128::from(sign) * number).ok());
        number.map(Token::Int).ok_or("this integer is past the limit of 64 bits")
    }

    fn character(&mut self) -> Result<Token<'a>, &'static str> {
        match (self.eat(|letter| !letter.is_control()), self.eat(|letter| QUOTES.contains(&letter))) {
            (Some('\u{fffd}'), _) => {
                Err("this character is not UTF-8 or UTF-16; save the file in one of those")
            }
            (Some(letter), Some(_)) => Ok(Token::Char(letter)),
            _ => Err("a character literal is one visible character in quotes, like 'c'"),
        }
    }

    fn quoted_text(&mut self) -> Result<Token<'a>, &'static str> {
        let start = self.at;
        self.skip_while(|letter| {
            !DOUBLE_QUOTES.contains(&letter) && !letter.is_control() && letter != '\u{fffd}'
        });
        let text = &self.text[start..self.at];
        self.eat(|letter| DOUBLE_QUOTES.contains(&letter)).ok_or("this string is not closed")?;
        Ok(Token::Text(text))
    }
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Token::Word(word) => write!(f, "`{}`", super::clipped(word, 40)),
            Token::Int(number) => write!(f, "`{number}`"),
            Token::Decimal(number) => write!(f, "`{number:?}`"),
            Token::Char(letter) => write!(f, "`'{letter}'`"),
            Token::Text(_) => f.write_str("a string"),
            Token::Arrow => f.write_str("`->`"),
            Token::FatArrow => f.write_str("`=>`"),
            Token::Symbol(symbol) if symbol.is_control() => write!(f, "`{}`", symbol.escape_unicode()),
            Token::Symbol(symbol) => write!(f, "`{symbol}`"),
            Token::End => f.write_str("the end of the term"),
        }
    }
}
