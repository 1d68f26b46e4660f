//! What stands between `(+` and `+)`.

use super::ast::BindSpec;
use super::scanner::{Scanned, Scanner, unquoted};
use super::typography::{ascii_suffix, with_ascii_suffix};
use crate::Diagnostic;

impl BindSpec {
    /// Reads `x union y in e`.
    pub fn of(words: &[&str]) -> BindSpec {
        let Some((names, [_, body, ..])) =
            words.iter().position(|word| *word == "in").map(|at| words.split_at(at))
        else {
            return BindSpec::Incomplete;
        };
        let name = |word: &str| with_ascii_suffix(unquoted(word));
        if names.contains(&"(") {
            BindSpec::Pattern
        } else if names.iter().any(|word| [".", "<"].contains(word)) {
            BindSpec::List
        } else if names.is_empty() {
            BindSpec::Incomplete
        } else {
            let names = names.iter().filter(|word| !["union", ",", "{", "}"].contains(word));
            BindSpec::Names { names: names.map(|word| name(word)).collect(), body: name(body) }
        }
    }
}

impl Scanner<'_> {
    /// The `bind` clauses up to `+)`. The others only define or compare sets of names.
    pub fn bind_specs(&mut self) -> Scanned<Vec<BindSpec>> {
        let (open, mut words) = (self.span(self.at - 2, self.at), Vec::new());
        while !self.eat("+)") {
            let rest = self.rest();
            let Some(first) = rest.chars().next().filter(|&first| first != '|') else {
                return Err(Diagnostic::error(open, "no `+)` closes this"));
            };
            let ends = |letter| !super::is_word_letter(letter) && ascii_suffix(letter).is_none();
            let length = rest.find(ends).unwrap_or(rest.len()).max(first.len_utf8());
            words.push(&rest[..length]);
            self.at += length;
        }
        Ok(words.split(|word| *word == "bind").skip(1).map(BindSpec::of).collect())
    }
}
