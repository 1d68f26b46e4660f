//! What stands between `(+` and `+)`.

use super::ast::{BindSpec, Names};
use super::is_word_letter;
use super::scanner::{Scanned, Scanner, unquoted};
use super::typography::{ascii_suffix, with_ascii_suffix};
use crate::Diagnostic;

/// The word or the sign that a text starts with.
fn first_word(text: &str) -> &str {
    let ends = |letter| !is_word_letter(letter) && ascii_suffix(letter).is_none();
    let first = text.chars().next().map_or(0, char::len_utf8);
    &text[..text.find(ends).unwrap_or(text.len()).max(first)]
}

fn name(word: &str) -> String {
    with_ascii_suffix(unquoted(word))
}

/// Reads `x`, `x1 .. xn`, `</ xi // i />`, or a function of one of those.
fn names(words: &[&str]) -> Option<Names> {
    let (function, inner) = match words {
        [function, "(", inner @ ..] => (Some(name(function)), inner.split(|word| *word == ")").next()?),
        _ => (None, words),
    };
    let operand = match inner {
        ["<", "/", item, ..] => item,
        [_, ".", ..] => inner[1..].iter().find(|word| **word != ".")?,
        _ => inner.first()?,
    };
    Some(Names { function, operand: name(operand), is_list: matches!(inner, ["<", ..] | [_, ".", ..]) })
}

fn union(words: &[&str]) -> Vec<Names> {
    words
        .split(|word| *word == "union")
        .filter(|words| words.first() != Some(&"{"))
        .filter_map(names)
        .collect()
}

impl BindSpec {
    /// Reads `x union y in e`.
    fn of(words: &[&str]) -> BindSpec {
        let Some((names, [_, body, ..])) =
            words.iter().position(|word| *word == "in").map(|at| words.split_at(at))
        else {
            return BindSpec::Incomplete;
        };
        if names.iter().any(|word| ["(", ".", "<"].contains(word)) {
            BindSpec::Collected { names: union(names), body: name(body) }
        } else if names.is_empty() {
            BindSpec::Incomplete
        } else {
            let names = names.iter().filter(|word| !["union", ",", "{", "}"].contains(word));
            BindSpec::Names { names: names.map(|word| name(word)).collect(), body: name(body) }
        }
    }

    /// The same from a text.
    pub fn of_text(mut text: &str) -> BindSpec {
        let words = std::iter::from_fn(|| {
            let word = Some(first_word(text.trim_start())).filter(|word| !word.is_empty())?;
            text = &text.trim_start()[word.len()..];
            Some(word)
        });
        BindSpec::of(&words.collect::<Vec<_>>())
    }
}

impl Scanner<'_> {
    /// The clauses up to `+)`, but for those that only compare sets of names.
    pub fn bind_specs(&mut self) -> Scanned<Vec<BindSpec>> {
        let (open, mut words) = (self.span(self.at - 2, self.at), Vec::new());
        while !self.eat("+)") {
            let word = first_word(self.rest());
            if word.is_empty() || word == "|" {
                return Err(Diagnostic::error(open, "no `+)` closes this"));
            }
            words.push(word);
            self.at += word.len();
        }
        let starts_clause =
            |&at: &usize| words[at] == "bind" || words[at] != ")" && words.get(at + 1) == Some(&"=");
        let starts: Vec<usize> = (0..words.len()).filter(starts_clause).chain([words.len()]).collect();
        let clause = |ends: &[usize]| match &words[ends[0]..ends[1]] {
            ["bind", rest @ ..] => Some(BindSpec::of(rest)),
            [function, _, rest @ ..] => {
                Some(BindSpec::Defines { function: name(function), names: union(rest) })
            }
            _ => None,
        };
        Ok(starts.windows(2).filter_map(clause).collect())
    }
}
