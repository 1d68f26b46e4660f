//! Reads the little of Coq that stock homs are written in. Nothing is ever run.

use crate::files::is_word_letter;

#[derive(Clone, Debug)]
pub enum Expression<'a> {
    /// What stands between `[[` and `]]`.
    Hole(&'a str),
    /// A name or an operator, and its arguments. A qualified name has lost its module.
    Apply(&'a str, Vec<Expression<'a>>),
}

impl Expression<'_> {
    /// The parts of a tuple, without Coq's unit. Anything else is its own only part.
    pub fn components(&self) -> Vec<&Self> {
        match self {
            Expression::Apply("pair", parts) => parts.iter().flat_map(Self::components).collect(),
            Expression::Apply("tt", _) => Vec::new(),
            _ => vec![self],
        }
    }
}

/// The infix operators, loosest first.
const LEVELS: [&[&str]; 6] = [
    &["\\/"],
    &["/\\"],
    &["=", "<>", "\\notin", "`notin`", "\\in", "`in`", "#"],
    &["<", "<=", ">", ">=", "<?", "<=?", ">?", ">=?", "=?", "=="],
    &["+", "-"],
    &["*"],
];

/// The level of what `~` denies. The levels after it group to the left.
const ATOMIC: usize = 2;

/// No stock hom has more tokens, and this bounds the nesting.
const LONGEST: usize = 120;

fn tokens(mut text: &str) -> Option<Vec<&str>> {
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        // A scope such as `%Z` changes no meaning here.
        text =
            text.strip_prefix('%').map_or(text, |rest| rest.trim_start_matches(is_word_letter).trim_start());
        let symbols = LEVELS.iter().copied().flatten().chain(&["(", ")", "~", "[]", ","]);
        let length = if text.is_empty() {
            return Some(tokens);
        } else if text.starts_with("[[") {
            text.find("]]")? + 2
        } else if let Some(symbol) = symbols.filter(|it| text.starts_with(**it)).max_by_key(|it| it.len()) {
            symbol.len()
        } else {
            text.find(|letter| !is_word_letter(letter) && letter != '.').unwrap_or(text.len())
        };
        if length == 0 || tokens.len() == LONGEST {
            return None;
        }
        tokens.push(&text[..length]);
        text = &text[length..];
    }
}

struct Reader<'a> {
    /// The tokens that are left, last first.
    tokens: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, words: &[&str]) -> Option<&'a str> {
        self.tokens.pop_if(|token| words.contains(&&**token))
    }

    fn expression(&mut self, level: usize) -> Option<Expression<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.application() };
        if level == ATOMIC && self.eat(&["~"]).is_some() {
            return Some(Expression::Apply("not", vec![self.expression(level)?]));
        }
        let mut left = self.expression(level + 1)?;
        while let Some(operator) = self.eat(operators) {
            let right = self.expression(level + usize::from(level > ATOMIC))?;
            left = Expression::Apply(operator.trim_matches('`'), vec![left, right]);
        }
        Some(left)
    }

    fn application(&mut self) -> Option<Expression<'a>> {
        let mut head = self.atom()?;
        let ends = |token: &&str| {
            [")", "~", ","].contains(token) || LEVELS.iter().any(|level| level.contains(token))
        };
        while self.tokens.last().is_some_and(|token| !ends(token)) {
            let Expression::Apply(_, arguments) = &mut head else { return None };
            arguments.push(self.atom()?);
        }
        Some(head)
    }

    fn atom(&mut self) -> Option<Expression<'a>> {
        let token = self.tokens.pop()?;
        if token == "(" {
            let mut inner = self.expression(0)?;
            while self.eat(&[","]).is_some() {
                inner = Expression::Apply("pair", vec![inner, self.expression(0)?]);
            }
            self.eat(&[")"]).map(|_| inner)
        } else if let Some(hole) = token.strip_prefix("[[") {
            Some(Expression::Hole(hole.strip_suffix("]]")?.trim()))
        } else {
            Some(Expression::Apply(token.rsplit('.').next()?, Vec::new()))
        }
    }
}

pub fn read(hom: &str) -> Option<Expression<'_>> {
    let mut reader = Reader { tokens: tokens(hom)?.into_iter().rev().collect() };
    reader.expression(0).filter(|_| reader.tokens.is_empty())
}

/// The identifiers of a hom that stand outside `[[ ]]`.
pub fn identifiers(hom: &str) -> impl Iterator<Item = &str> {
    let outside = hom.split("[[").map(|piece| piece.split_once("]]").map_or(piece, |(_, after)| after));
    outside.flat_map(|piece| piece.split(|letter| !is_word_letter(letter))).filter(|word| !word.is_empty())
}
