//! The words that stand for a metavariable or a nonterminal: a root and a suffix, as in `e1'`.

use std::ops::Range;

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

    /// The places of the indices in a variable: each run of digits and each index variable after its root. An index
    /// variable is its own index.
    pub fn index_places(&self, word: &str) -> Vec<Range<usize>> {
        let is_root =
            |length: &usize| word.get(..*length).is_some_and(|root| self.categories.contains_key(root));
        let mut roots = (1..=word.len().min(LONGEST)).rev().filter(is_root);
        let Some(mut at) = roots.find(|&root| self.suffix_ends(word, root).contains(&word.len())) else {
            return Vec::new();
        };
        if self.index_sort(word).is_some() {
            at = 0;
        }
        let mut places = Vec::new();
        while let Some(rest) = word.get(at..).filter(|rest| !rest.is_empty()) {
            let digits = rest.len() - rest.trim_start_matches(|it: char| it.is_ascii_digit()).len();
            let indices = self.indices.iter().filter(|(index, _)| rest.starts_with(index));
            let index = indices.map(|(index, _)| index.len()).max();
            let length = index.map_or(digits, |it| it + if rest[it..].starts_with("-1") { 2 } else { 0 });
            places.extend((length > 0).then_some(at..at + length));
            at += length.max(1);
        }
        places
    }

    /// The sort of an index such as `n` or `n-1`.
    pub fn index_sort(&self, index: &str) -> Option<Symbol> {
        let root = index.strip_suffix("-1").unwrap_or(index);
        self.indices.iter().find(|(own, _)| own == root).map(|(_, sort)| *sort)
    }

    /// Where `last` has an index variable and `first` a number, if they are otherwise alike, and that number.
    pub fn span_of_indices(&self, first: &str, last: &str) -> Option<(Range<usize>, u32)> {
        self.index_places(last).into_iter().find_map(|place| {
            self.index_sort(&last[place.clone()])?;
            let number = first.strip_prefix(&last[..place.start])?.strip_suffix(&last[place.end..])?;
            Some((place, number.parse().ok().filter(|_| !number.starts_with('+'))?))
        })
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
