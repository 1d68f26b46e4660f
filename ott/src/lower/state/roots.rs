//! The words that stand for a metavariable or a nonterminal: a root and a suffix, as in `e1'`.

use rustc_hash::FxHashMap;

use crate::parser::Symbol;

/// No variable is longer.
const LONGEST: usize = 100;

#[derive(Default)]
pub struct Roots {
    pub categories: FxHashMap<String, Symbol>,
    /// The roots of index variables, which may stand in a suffix and take none themselves.
    pub indices: Vec<String>,
}

impl Roots {
    /// The category and the length of each variable that `text` starts with.
    pub fn variables_at(&self, text: &str) -> Vec<(Symbol, usize)> {
        let word = text.chars().take(LONGEST).take_while(|&letter| crate::files::is_word_letter(letter));
        let word = &text[..word.map(char::len_utf8).sum()];
        let mut found: Vec<(Symbol, usize)> = Vec::new();
        for root in (1..=word.len()).rev().filter_map(|length| word.get(..length)) {
            let Some(&category) = self.categories.get(root) else { continue };
            let is_index = self.indices.iter().any(|index| index == root);
            for end in if is_index { vec![root.len()] } else { self.suffix_ends(text, root.len()) } {
                let runs_on = text[end..].starts_with(|next: char| next.is_ascii_alphanumeric());
                if !runs_on && found.iter().all(|(_, other)| *other != end) {
                    found.push((category, end));
                }
            }
        }
        found
    }

    fn suffix_ends(&self, text: &str, start: usize) -> Vec<usize> {
        let (mut ends, mut done) = (vec![start], 0);
        while let Some(&at) = ends.get(done) {
            let rest = &text[at..];
            let plain = rest.starts_with(|next: char| next.is_ascii_digit() || next == '_' || next == '\'');
            let indices = self.indices.iter().filter(|index| rest.starts_with(*index)).flat_map(|index| {
                [Some(index.len()), rest[index.len()..].starts_with("-1").then_some(index.len() + 2)]
            });
            for length in indices.flatten().chain(plain.then_some(1)) {
                if at + length <= LONGEST && !ends.contains(&(at + length)) {
                    ends.push(at + length);
                }
            }
            done += 1;
        }
        ends
    }

    /// The category of a whole word.
    pub fn category_of(&self, word: &str) -> Option<Symbol> {
        self.variables_at(word).into_iter().find(|(_, end)| *end == word.len()).map(|(category, _)| category)
    }
}
