//! A printed term or formula, read again as phrases that can be typeset with the file's `tex` homs.

use std::ops::Range;

use super::homs::filled;
use super::lexer::{Bound, atom};
use crate::parser::{Lattice, Symbol, Tree};
use crate::syntax::{Element, Form};
use crate::{Atom, Definition, SortId, limits};

/// One use of a production, a judgment, a terminal or a name.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    /// Where it is in the text. A terminal has no place.
    pub bytes: Range<usize>,
    /// Its operands, from left to right.
    pub operands: Vec<Phrase>,
    /// As the grammar writes it.
    pub plain: Vec<Part>,
    /// As its hom writes it, if it has one.
    pub hom: Option<Vec<Part>>,
}

/// A piece of a [`Phrase`].
#[derive(Clone, Debug)]
pub enum Part {
    /// Text of a hom.
    Tex(String),
    /// A terminal or a literal. One with two readings, such as `<`, is the symbol that it is here, such as `⟨`.
    Token(String),
    /// A name or a label, without its suffix.
    Stem(String),
    /// The digits and primes that end a name.
    Suffix(String),
    /// What keeps two words or operands apart. Symbols bring their own space.
    Space,
    /// The operand at this position.
    Operand(usize),
    /// A terminal or a stem that may have a hom.
    Inner(Phrase),
}

fn inner(plain: Part, hom: Option<Vec<Part>>) -> Part {
    Part::Inner(Phrase { plain: vec![plain], hom, ..Phrase::default() })
}

/// Goes through a text along its parse.
struct Walk<'a> {
    definition: &'a Definition,
    text: &'a str,
    lattice: &'a Lattice,
    at: usize,
}

impl Walk<'_> {
    fn phrase(&mut self, tree: &Tree) -> Option<Phrase> {
        let (definition, start) = (self.definition, self.at);
        let (id, mut children) = match tree {
            Tree::Leaf(token) => {
                let token = self.lattice.tokens[*token as usize];
                self.at = token.end as usize;
                let word = self.text.get(start..self.at)?;
                let plain = match atom(word) {
                    Atom::Word(_) => definition.name_parts(SortId(token.symbol), word),
                    _ => vec![Part::Token(word.to_owned())],
                };
                return Some(Phrase { bytes: start..self.at, plain, ..Phrase::default() });
            }
            Tree::Node(id, children) => (*id, children.iter()),
        };
        let (syntax, mut phrase) = (&definition.syntax, Phrase::default());
        let form = &syntax[id];
        for (position, &element) in form.elements.iter().enumerate() {
            let (rest, spelling) = (self.text[self.at..].trim_start(), syntax.spelling(element));
            let is_spaced = self.at < self.text.len() - rest.len();
            self.at = self.text.len() - rest.strip_prefix(spelling)?.len();
            if is_spaced && position > 0 && needs_space(syntax.spelling_at(form, position - 1), spelling) {
                phrase.plain.push(Part::Space);
            }
            match element {
                Element::Operand(_) => {
                    phrase.plain.push(Part::Operand(phrase.operands.len()));
                    phrase.operands.push(self.phrase(children.next()?)?);
                }
                // It only tells the parser which production is meant.
                _ if spelling == format!(":{}:", form.name) => {}
                _ => phrase.plain.push(definition.terminal_part(spelling, definition.symbol(form, position))),
            }
        }
        // A hom may hide a premise of a rule, or stand for any literal. In a derivation that would leave a gap.
        let hides_all = |hom: &str| match form.category == syntax.formula() {
            true => hom.is_empty(),
            false => form.is_injection() && !hom.contains("[["),
        };
        let hom = definition.tex.of_form(&form.name, form.span).filter(|hom| !hides_all(hom));
        let hom = hom.and_then(|hom| filled(hom, |words| definition.hole_in_form(form, words)));
        Some(Phrase { bytes: start..self.at, hom, ..phrase })
    }
}

/// Each is a terminal, or empty for an operand.
fn needs_space(left: &str, right: &str) -> bool {
    let is_word = |word: &str, brackets: &[&str]| {
        word.is_empty() || word.starts_with(char::is_alphanumeric) || brackets.contains(&word)
    };
    left == "." || is_word(left, &[")", "]", "}"]) && is_word(right, &["(", "[", "{"])
}

impl Definition {
    /// The symbol that a terminal is in its form.
    fn symbol(&self, form: &Form, at: usize) -> &str {
        let word = |at: usize| self.syntax.spelling_at(form, at);
        let is_infix = at > 0 && word(at - 1).is_empty();
        let is_formula = form.category == self.syntax.formula();
        match word(at) {
            "<" if (at..form.elements.len()).any(|later| word(later) == ">") => "⟨",
            ">" if (0..at).any(|earlier| word(earlier) == "<") => "⟩",
            "/\\" if is_infix => "∧",
            "\\" if is_infix => "∖",
            "<=" if !is_formula => "≤",
            "in" if is_formula => "∈",
            "[]" if self.context_of(SortId(form.category)).is_some() => "⋅",
            other => other,
        }
    }

    pub(super) fn terminal_part(&self, spelling: &str, symbol: &str) -> Part {
        let plain = Part::Token(symbol.to_owned());
        let hom = self.tex.terminals.get(spelling);
        inner(plain.clone(), hom.and_then(|hom| filled(hom, |_| Some(vec![plain.clone()]))))
    }

    /// A name has the hom of the root that it is, or else that of its metavariable.
    fn name_parts(&self, sort: SortId, word: &str) -> Vec<Part> {
        let stem = word.trim_end_matches('\'').trim_end_matches(|letter: char| letter.is_ascii_digit());
        let (homs, plain) = (&self.tex, Part::Stem(stem.to_owned()));
        let roots = self.sorts.get(sort.index()).map_or(&[][..], |sort| &sort.roots);
        let own = homs.roots.get(stem).filter(|_| roots.iter().any(|root| root == stem));
        let hom = own.or_else(|| homs.metavariables.get(roots.first()?));
        let hom = hom.and_then(|hom| filled(hom, |_| Some(vec![plain.clone()])));
        vec![inner(plain, hom), Part::Suffix(word[stem.len()..].to_owned())]
    }

    fn phrase_at(&self, category: Symbol, text: &str, bytes: Range<usize>) -> Option<Phrase> {
        let (grammar, offset) = (self.term_grammar(), bytes.start);
        let text = Some(&text[bytes]).filter(|text| text.len() <= limits::TERM_BYTES)?;
        let lattice = grammar.vocabulary.lattice(self, text, &Bound::default());
        let tree = self.forest(category, &lattice).ok()?.tree(0, limits::TERM_DEPTH)?;
        let mut phrase = Walk { definition: self, text, lattice: &lattice, at: 0 }.phrase(&tree)?;
        let mut open = vec![&mut phrase];
        while let Some(Phrase { bytes, operands, .. }) = open.pop() {
            *bytes = bytes.start + offset..bytes.end + offset;
            open.extend(operands);
        }
        Some(phrase)
    }

    /// A state is printed as `state: e = !l; h = nil, l = 1`.
    fn state_phrase(&self, text: &str) -> Option<Phrase> {
        let (roles, first) = (self.roles.as_ref()?, text.find(':')?);
        let place = |variable: &crate::Variable| {
            let is_term = *variable == roles.variables[roles.term.index()];
            let heading = format!("{} {} = ", if is_term { ':' } else { ';' }, variable.name);
            let start = if is_term { first } else { text.rfind(&heading)? };
            text[start..].starts_with(&heading).then(|| start..start + heading.len())
        };
        let mut headings: Vec<_> = roles.variables.iter().filter_map(|it| Some((place(it)?, it))).collect();
        headings.sort_by_key(|(place, _)| place.start);
        headings.first().filter(|(place, _)| place.start == first)?;
        let mut state = Phrase::default();
        for (at, (place, variable)) in headings.iter().enumerate() {
            let end = headings.get(at + 1).map_or(text.len(), |next| next.0.start);
            state.operands.push(self.phrase_at(self.carrier(variable.sort).0, text, place.end..end)?);
            state.plain.extend([Part::Token(";".to_owned()), Part::Space].into_iter().filter(|_| at > 0));
            state.plain.extend(self.name_parts(variable.sort, &variable.name));
            state.plain.extend([Part::Token("=".to_owned()), Part::Operand(at)]);
        }
        Some(state)
    }

    /// The phrases of a printed judgment or formula, if it is in the file's own notation.
    pub fn formula_phrase(&self, text: &str) -> Option<Phrase> {
        self.phrase_at(self.syntax.formula(), text, 0..text.len())
    }

    /// The phrases of a printed term, state or label of a step.
    pub fn run_phrase(&self, text: &str) -> Option<Phrase> {
        let roles = self.roles.as_ref()?;
        let mut sorts =
            [roles.term].into_iter().chain(roles.labels()).map(|id| roles.variables[id.index()].sort);
        let alone = || sorts.find_map(|sort| self.phrase_at(self.carrier(sort).0, text, 0..text.len()));
        self.state_phrase(text).or_else(alone)
    }
}
