//! Prints terms with natural spacing and few parentheses.

use std::fmt::Write;
use std::ops::Range;

use super::TermGrammar;

use crate::syntax::{Element, FormId};
use crate::{Atom, Definition, Term};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// With the parentheses that the priorities and the conventions ask for.
    Natural,
    /// With parentheses around every phrase of several words.
    Bracketed,
    /// As `Bracketed`, with parentheses around single words too and with spaces between all tokens.
    Spelt,
}

/// A path that is still being followed: its position among the paths, and what is left of it.
type Mark<'a> = (usize, &'a [usize]);

struct Printer<'a> {
    definition: &'a Definition,
    grammar: &'a TermGrammar,
    style: Style,
    text: String,
    ranges: Vec<Range<usize>>,
    has_hole: bool,
}

impl Printer<'_> {
    fn needs_parentheses(&self, parent: FormId, at: usize, mut child: &Term) -> bool {
        let (definition, mut wrapped) = (self.definition, false);
        if definition.syntax[parent].is_injection() {
            // Unless a priority speaks of it, whatever is above has seen through this form.
            return matches!(child, Term::Node(id, _) if definition.syntax.forbids(parent, at, definition.form_of_constructor(*id)));
        }
        while let Term::Node(id, operands) = child {
            let id = definition.form_of_node(*id, operands);
            if definition.is_list_form(id) {
                break;
            }
            let form = &definition.syntax[id];
            wrapped |= match self.style {
                Style::Natural => false,
                Style::Bracketed => !form.is_injection() && !operands.is_empty(),
                Style::Spelt => true,
            };
            wrapped |= !self.grammar.conventions.is_clear(definition, parent, at, id);
            match operands.first() {
                Some(inner) if form.is_injection() => child = inner,
                _ => break,
            }
        }
        wrapped
    }

    fn write_leaf(&mut self, term: &Term) {
        self.has_hole |= matches!(term, Term::Hole(_));
        // Writing to a string cannot fail.
        let _ = match term {
            Term::Atom(_, Atom::Word(word)) | Term::Hole(word) => self.text.write_str(word),
            Term::Atom(_, Atom::Integer(value)) => write!(self.text, "{value}"),
            Term::Atom(_, Atom::Character(letter)) => write!(self.text, "'{letter}'"),
            Term::Node(..) => Ok(()),
        };
    }

    fn write(&mut self, term: &Term, marks: &[Mark]) {
        let start = self.text.len();
        if let Term::Node(id, operands) = term {
            let written = self.definition.written_operands(*id, operands);
            let (syntax, id) = (&self.definition.syntax, self.definition.form_of_node(*id, operands));
            let mut operands = written.into_iter().peekable();
            for (at, &element) in syntax[id].elements.iter().enumerate() {
                let is_empty = matches!(element, Element::Operand(_))
                    && operands.peek().is_some_and(|it| self.definition.is_nil(it.1));
                if !is_empty && (self.grammar.spaces[id as usize][at] || self.style == Style::Spelt && at > 0)
                {
                    self.text.push(' ');
                }
                self.text.push_str(syntax.spelling(element));
                if let Element::Operand(_) = element
                    && let Some((position, operand)) = operands.next()
                {
                    let inner = marks
                        .iter()
                        .filter_map(|&(mark, path)| Some((mark, path.strip_prefix(&position[..])?)));
                    let wrapped = self.needs_parentheses(id, at, operand);
                    self.text.extend(wrapped.then_some('('));
                    self.write(operand, &inner.collect::<Vec<Mark>>());
                    self.text.extend(wrapped.then_some(')'));
                }
            }
        } else {
            self.write_leaf(term);
        }
        for (mark, _) in marks.iter().filter(|(_, path)| path.is_empty()) {
            self.ranges[*mark] = start..self.text.len();
        }
    }
}

impl Definition {
    fn printed(&self, term: &Term, paths: &[&[usize]], style: Style) -> Printer<'_> {
        let (text, ranges) = (String::with_capacity(128), vec![0..0; paths.len()]);
        let mut printer =
            Printer { definition: self, grammar: self.term_grammar(), style, text, ranges, has_hole: false };
        printer.write(term, &paths.iter().copied().enumerate().collect::<Vec<Mark>>());
        printer
    }

    pub(super) fn print_bracketed(&self, term: &Term) -> String {
        self.printed(term, &[], Style::Bracketed).text
    }

    /// The text of a term, which parses back to it if any text does.
    pub fn print_term(&self, term: &Term) -> String {
        self.print_term_marking(term, &[]).0
    }

    /// The text of a term without the check that it parses back, which is several times quicker. In an odd
    /// grammar it may lack a pair of parentheses, so it is not for a text that is stored or read again.
    pub fn print_term_unchecked(&self, term: &Term) -> String {
        self.printed(term, &[], Style::Natural).text
    }

    /// The text of a term, and the bytes of the subterm at each path, without its parentheses. A path is a
    /// list of positions among operands. One that leads nowhere gets an empty range.
    pub fn print_term_marking(&self, term: &Term, paths: &[&[usize]]) -> (String, Vec<Range<usize>>) {
        let natural = self.printed(term, paths, Style::Natural);
        // No table of priorities foresees every ambiguity of every grammar, so the parser has the last word.
        let parses_back = |printer: &Printer| match term {
            Term::Node(id, _) if !printer.has_hole => {
                let category = self.syntax[self.form_of_constructor(*id)].category;
                self.parse_phrase(category, &printer.text).is_ok_and(|parsed| parsed == *term)
            }
            _ => true,
        };
        let safer = || {
            [Style::Bracketed, Style::Spelt]
                .into_iter()
                .map(|style| self.printed(term, paths, style))
                .find(parses_back)
        };
        let printer = if parses_back(&natural) { natural } else { safer().unwrap_or(natural) };
        (printer.text, printer.ranges)
    }
}
