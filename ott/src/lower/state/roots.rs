//! The words that stand for a metavariable or a nonterminal: a root and a suffix, as in `e1'`.

use rustc_hash::FxHashMap;

use crate::parser::Symbol;

/// No variable is longer.
const LONGEST: usize = 100;

#[derive(Default)]
pub struct Roots {
    /// Several categories may share a root. One that is no index variable comes first.
    pub categories: FxHashMap<String, Vec<Symbol>>,
    /// The roots of index variables, which may stand in a suffix and take none themselves.
    pub indices: Vec<(String, Symbol)>,
}

impl Roots {
    /// The category and the length of each variable that `text` starts with.
    pub fn variables_at(&self, text: &str) -> Vec<(Symbol, usize)> {
        let word = text.chars().take(LONGEST).take_while(|&letter| crate::files::is_word_letter(letter));
        let word = &text[..word.map(char::len_utf8).sum()];
        let mut found: Vec<(Symbol, usize)> = Vec::new();
        for root in (1..=word.len()).rev().filter_map(|length| word.get(..length)) {
            // A word belongs to its longest root.
            let by_longer_roots = found.len();
            for &category in self.categories.get(root).into_iter().flatten() {
                let is_index = self.indices.iter().any(|(index, own)| index == root && *own == category);
                for end in if is_index { vec![root.len()] } else { self.suffix_ends(text, root.len()) } {
                    let runs_on = text[end..].starts_with(|next: char| next.is_ascii_alphanumeric());
                    if !runs_on && found[..by_longer_roots].iter().all(|(_, other)| *other != end) {
                        found.push((category, end));
                    }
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
            let indices = self
                .indices
                .iter()
                .map(|(index, _)| index)
                .filter(|index| rest.starts_with(*index))
                .flat_map(|index| {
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

    /// The categories of a whole word.
    pub fn categories_of(&self, word: &str) -> impl Iterator<Item = Symbol> {
        self.variables_at(word)
            .into_iter()
            .filter(|(_, end)| *end == word.len())
            .map(|(category, _)| category)
    }

    pub fn category_of(&self, word: &str) -> Option<Symbol> {
        self.categories_of(word).next()
    }

    /// The first category that has this very root.
    pub fn named(&self, root: &str) -> Option<Symbol> {
        self.categories.get(root)?.first().copied()
    }
}
