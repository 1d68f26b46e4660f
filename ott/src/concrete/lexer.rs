//! The tokens of concrete terms, and the words that we make up for names.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::is_word_letter;
use crate::files::typography::ascii_symbols;
use crate::parser::{Alternative, Lattice, Symbol};
use crate::syntax::Element;
use crate::{Atom, Definition, SortId, SortKind, literal};

/// Words that are known to be names of these sorts, because the term binds them.
pub type Bound<'a> = FxHashMap<&'a str, SortId>;

#[derive(Debug)]
pub struct Vocabulary {
    /// The terminals of terms, which no name may be.
    keywords: FxHashSet<String>,
    /// The categories that take words, each with its sort and whether its words have a capital.
    words: Vec<(Symbol, SortId, bool)>,
    /// The categories that take integers, and whether they take negative ones.
    numerals: Vec<(Symbol, bool)>,
    characters: Vec<Symbol>,
    /// The sort of each root of a sort that takes words.
    owners: FxHashMap<String, SortId>,
    pub sorts_of_names: usize,
}

pub fn word_at(text: &str) -> &str {
    let starts = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
    &text[..if starts { text.find(|letter| !is_word_letter(letter)).unwrap_or(text.len()) } else { 0 }]
}

impl Vocabulary {
    pub fn new(definition: &Definition, alternatives: &[Alternative]) -> Self {
        let syntax = &definition.syntax;
        let of_terms = alternatives.iter().filter(|one| one.category != syntax.formula());
        let keywords =
            of_terms.flat_map(|one| syntax.terminals_of(&syntax[one.id])).map(str::to_owned).collect();
        let used: FxHashSet<Symbol> = alternatives.iter().flat_map(|one| &one.symbols).copied().collect();
        let (words, numerals, characters, owners) = Default::default();
        let mut vocabulary = Self { keywords, words, numerals, characters, owners, sorts_of_names: 0 };
        for (id, sort) in (0..).map(SortId).zip(&definition.sorts) {
            let capital = syntax.capitals[id.index()]
                .unwrap_or_else(|| definition.stem(id).starts_with(char::is_uppercase));
            match sort.kind {
                SortKind::Name { .. } if syntax.prefixes.iter().any(|it| it.0 == id) => {}
                SortKind::Name { .. } | SortKind::Label => {
                    vocabulary.words.push((id.0, id, capital));
                    vocabulary.owners.extend(sort.roots.iter().map(|root| (root.clone(), id)));
                    vocabulary.sorts_of_names += usize::from(sort.kind != SortKind::Label);
                }
                SortKind::Numeral { signed } => {
                    vocabulary.numerals.push((id.0, signed));
                    if used.contains(&syntax.label_of(id)) {
                        vocabulary.numerals.push((syntax.label_of(id), signed));
                        vocabulary.words.push((syntax.label_of(id), id, false));
                    }
                }
                SortKind::Character => vocabulary.characters.push(id.0),
                _ => {}
            }
        }
        vocabulary
    }

    /// A word may be of any sort. Where that leaves a choice, the cheapest is taken: the sort that binds
    /// it, else the one that has it as a root, else one whose words have its case.
    fn add_word(&self, word: &str, bound: &Bound, tokens: &mut Vec<(Symbol, usize, u32)>) {
        let root =
            word.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '\'' || letter == '_');
        let owner = bound.get(word).or_else(|| self.owners.get(word)).or_else(|| self.owners.get(root));
        let has_capital = word.starts_with(char::is_uppercase);
        tokens.extend(self.words.iter().map(|&(symbol, sort, capital)| {
            (
                symbol,
                word.len(),
                if owner == Some(&sort) { 0 } else { 2 + 2 * u32::from(capital != has_capital) },
            )
        }));
    }

    pub fn lattice(&self, definition: &Definition, text: &str, bound: &Bound) -> Lattice {
        let syntax = &definition.syntax;
        let terminal = |id: u32| syntax.symbol(Element::Terminal(id));
        Lattice::new(text, |rest, tokens| {
            let (word, first) = (word_at(rest), rest.chars().next().unwrap_or(' '));
            let is_own = |&id: &u32| (id as usize) < syntax.own_terminals().len();
            let own = syntax.terminals_at(rest).filter(|(id, _)| is_own(id));
            let whole = own.filter(|&(_, length)| length >= word.len() || !first.is_ascii());
            tokens.extend(whole.map(|(id, length)| (terminal(id), length, 0)));
            if !first.is_ascii() && tokens.is_empty() {
                // A symbol of papers is taken where the grammar has no other use for it.
                let spelling =
                    ascii_symbols(first).iter().find_map(|ascii| syntax.terminal_id(ascii).filter(is_own));
                tokens.extend(spelling.map(|id| (terminal(id), first.len_utf8(), 0)));
            }
            for (sort, prefix) in &syntax.prefixes {
                let name = rest.strip_prefix(prefix).map(word_at).filter(|name| !name.is_empty());
                tokens.extend(name.map(|name| (sort.0, prefix.len() + name.len(), 0)));
            }
            if word.is_empty() {
                let integer = |&(symbol, signed): &(Symbol, bool)| {
                    literal::integer(rest, signed)
                        .and_then(|(value, length)| value.map(|_| (symbol, length, 0)))
                };
                tokens.extend(self.numerals.iter().filter_map(integer));
                tokens.extend(
                    self.characters
                        .iter()
                        .filter_map(|&symbol| Some((symbol, literal::character(rest)?.1, 0))),
                );
            } else if tokens.is_empty() || first.is_ascii() && !self.keywords.contains(word) {
                self.add_word(word, bound, tokens);
            }
        })
    }
}

/// The value of a token that is no terminal.
pub fn atom(text: &str) -> Atom {
    match (literal::integer(text, true), literal::character(text)) {
        (Some((Some(value), _)), _) => Atom::Integer(value),
        (_, Some((letter, _))) => Atom::Character(letter),
        _ => Atom::Word(text.into()),
    }
}

impl Definition {
    fn usable_roots(&self, sort: SortId) -> impl Iterator<Item = &str> {
        let is_usable = |root: &&str| {
            word_at(root) == *root && root.is_ascii() && self.syntax.terminal_id(root).is_none()
        };
        self[sort].roots.iter().map(String::as_str).filter(is_usable)
    }

    fn stem(&self, sort: SortId) -> &str {
        self.usable_roots(sort).min_by_key(|root| root.len()).unwrap_or("x")
    }

    /// The spelling of a sort's name or label number `index`: its roots of one letter, and then the first
    /// of them with the number. Each is distinct, is no terminal, and parses back as that sort.
    pub fn word(&self, sort: SortId, index: usize) -> String {
        let letters = self.usable_roots(sort).filter(|root| root.len() == 1).nth(index);
        let mut word = letters.map_or_else(|| format!("{}{index}", self.stem(sort)), str::to_owned);
        self.syntax
            .prefixes
            .iter()
            .filter(|it| it.0 == sort)
            .take(1)
            .for_each(|it| word.insert_str(0, &it.1));
        while self.syntax.terminal_id(&word).is_some() {
            word.push('\'');
        }
        word
    }
}
