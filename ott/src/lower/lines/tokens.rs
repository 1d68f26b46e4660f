//! The tokens of a line.

use super::lists::length_of_bounds;
use crate::files::ast::Text;
use crate::files::is_word_letter;
use crate::files::typography::{ascii_suffix, ascii_symbols};
use crate::lower::grammar::dots::least_length;
use crate::lower::state::{BUILT_IN_COST, Lowering};
use crate::parser::Lattice;
use crate::syntax::Element;
use crate::{Atom, SortId, SortKind, limits, literal};

impl Lowering<'_> {
    pub(super) fn literal(&self, sort: SortId, text: &str) -> Option<(Atom, usize)> {
        match self.definition[sort].kind {
            SortKind::Numeral { signed } => literal::integer(text, signed)
                .and_then(|(value, length)| Some((Atom::Integer(value?), length))),
            SortKind::Character => {
                literal::character(text).map(|(letter, length)| (Atom::Character(letter), length))
            }
            _ => None,
        }
    }

    /// With `with_concrete`, as in Ott, any word is a token of each metavariable that has a `lex` hom.
    pub(super) fn lattice(&self, text: &str, with_concrete: bool) -> Lattice {
        Lattice::new(text, |rest, tokens| {
            let terminals = self.syntax.terminals_at(rest);
            tokens
                .extend(terminals.map(|(id, length)| (self.syntax.symbol(Element::Terminal(id)), length, 0)));
            for (sort, length) in self.roots.variables_at(rest) {
                let Some(larger) = self.larger.get(sort as usize) else { continue };
                tokens.extend(
                    [sort].into_iter().chain(larger.iter().map(|sort| sort.0)).map(|sort| (sort, length, 0)),
                );
            }
            let dots = rest.len() - rest.trim_start_matches('.').len();
            tokens.extend(least_length(&rest[..dots]).map(|_| (self.syntax.dots(), dots, 0)));
            tokens.extend(length_of_bounds(rest).map(|length| (self.syntax.bounds(), length, 0)));
            if with_concrete && tokens.is_empty() && rest.starts_with(is_word_letter) {
                let length = rest.find(|letter| !is_word_letter(letter)).unwrap_or(rest.len());
                let is_lexed = |sort: &SortId| {
                    self.categories[sort.index()].homs.iter().any(|hom| hom.name == "lex")
                        && matches!(self.definition[*sort].kind, SortKind::Name { .. } | SortKind::Label)
                };
                tokens.extend(self.sort_ids().filter(is_lexed).map(|sort| (sort.0, length, BUILT_IN_COST)));
            }
            if rest.starts_with(|first: char| first.is_ascii_digit() || "-−'‘".contains(first)) {
                tokens.extend(
                    self.sort_ids()
                        .filter_map(|sort| Some((sort.0, self.literal(sort, rest)?.1, BUILT_IN_COST))),
                );
            }
        })
    }

    /// The line with ASCII for each prime, subscript or symbol of papers that the grammar does not have.
    pub(super) fn in_ascii(&self, line: &Text) -> Text {
        if line.text.is_ascii() || line.text.len() > limits::LINE_BYTES {
            return line.clone();
        }
        let (mut text, mut rest) = (String::new(), line.text.as_str());
        while let Some(letter) = rest.chars().next() {
            let is_own = || {
                self.syntax
                    .terminals
                    .iter()
                    .chain(self.roots.categories.keys())
                    .any(|word| word.contains(letter))
            };
            let starts_word = !text.ends_with(is_word_letter);
            let length = literal::character(rest)
                .filter(|_| starts_word)
                .map_or(letter.len_utf8(), |(_, length)| length);
            let symbol = || {
                [self.syntax.own_terminals(), &self.syntax.terminals].into_iter().find_map(|terminals| {
                    ascii_symbols(letter).iter().copied().find(|ascii| {
                        terminals.iter().any(|word| word == ascii || *ascii == "--" && word.contains(ascii))
                    })
                })
            };
            let ascii =
                ascii_suffix(letter).or_else(symbol).filter(|_| length == letter.len_utf8() && !is_own());
            text += ascii.unwrap_or(&rest[..length]);
            // `∀X` is two words.
            text.extend(ascii.is_some_and(|ascii| ascii.ends_with(char::is_alphabetic)).then_some(' '));
            rest = &rest[length..];
        }
        Text { text, span: line.span }
    }
}
