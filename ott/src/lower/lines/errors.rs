//! Says why a line cannot be read, and what to do about it.

use super::{Parses, Unreadable};
use crate::files::ast::Text;
use crate::files::is_word_letter;
use crate::files::typography::name_of_unusual;

use crate::lower::state::Lowering;
use crate::parser::{Failure, Lattice, Symbol, Tree};
use crate::syntax::{Element, FormId, Meaning, Refusal};
use crate::{Diagnostic, SortId, limits, suggest};

const LEAVE_OUT: &str =
    "write the rule without it, or leave the rule out with a `without` line in the theorems file";

impl Lowering<'_> {
    pub fn too_ambiguous(&self, text: &Text, what: &str) -> Diagnostic {
        let message = match self.work {
            0 => format!(
                "{what} is not read, since the lines before it took the parser past its limit of work"
            ),
            _ => format!("{what} has too many parses to compare"),
        };
        Diagnostic::error(text.span, message).help("add parentheses, or priorities in a `parsing` section")
    }

    pub fn no_parse(
        &self,
        text: &Text,
        lattice: &Lattice,
        category: Symbol,
        failure: Failure,
        what: &str,
    ) -> Diagnostic {
        let Failure::Unexpected { at, expected } = failure else { return self.too_ambiguous(text, what) };
        if text.text.starts_with("{{") {
            let error =
                Diagnostic::error(text.span, format!("{what} is a prover's own text, which cannot be run"));
            return error
                .help("declare a formula for it, and define that under `rules` in the theorems file");
        }
        let rest = &text.text[at..];
        let is_word = rest.starts_with(is_word_letter);
        let length = rest.find(|letter: char| letter.is_whitespace() || is_word_letter(letter) != is_word);
        let found = &rest[..length.unwrap_or(rest.len())];
        let arithmetic = self.syntax.arithmetic_of(SortId(0))..self.syntax.categories();
        let own = self.syntax.categories() + self.syntax.own_terminals().len() as u32;
        let is_own = |symbol: &&Symbol| **symbol < own && !arithmetic.contains(symbol);
        let has_own = expected.iter().any(|symbol| is_own(&symbol));
        let expected =
            expected.iter().filter(|symbol| !has_own || is_own(symbol)).map(|&symbol| {
                match symbol.checked_sub(self.syntax.categories()) {
                    Some(terminal) => format!("`{}`", self.syntax.terminals[terminal as usize]),
                    None if symbol == self.syntax.formula() => "a judgment or formula".to_owned(),
                    None if symbol == self.syntax.equation() => "an equation".to_owned(),
                    None if symbol == self.syntax.dots() => "`..`".to_owned(),
                    None if symbol == self.syntax.bounds() => "`// i />`".to_owned(),
                    None if arithmetic.contains(&symbol) => "a numeral".to_owned(),
                    None => format!("a phrase of `{}`", self.definition.sorts[symbol as usize].name),
                }
            });
        let expected = suggest::alternatives(expected.collect());
        let span = text.place(at..at + found.len());
        if found.is_empty() {
            let error =
                Diagnostic::error(span, format!("cannot parse {what}: it ends where {expected} should come"));
            return error.help("a premise or a conclusion must stand on one line");
        } else if lattice.tokens.iter().any(|token| token.start as usize == at) {
            let error =
                Diagnostic::error(span, format!("cannot parse {what}: expected {expected}, found `{found}`"));
            return error
                .help("check it against the grammar; the `parsing` priorities may also ask for parentheses");
        }
        let mut error = Diagnostic::error(span, format!("cannot parse {what}: the grammar has no `{found}`"));
        error.help.extend(name_of_unusual(found));
        let mut work = self.work.min(limits::LINE_WORK / 100);
        if self.tables.parse(&self.lattice(&text.text, true), category, &mut work).is_ok() {
            error.help.push(format!(
                "Ott takes `{found}` for a concrete name or label, which cannot be run in a rule"
            ));
        }
        let known =
            self.syntax.own_terminals().iter().chain(self.roots.categories.keys()).map(String::as_str);
        let root = found.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '\'');
        error.help(match suggest::closest(found, known).filter(|_| root.len() > 1) {
            Some(other) => format!("did you mean `{other}`?"),
            None if found.starts_with(char::is_alphabetic) => format!(
                "expected {expected}; for a variable, add `{root}` to the names that its nonterminal or metavariable is declared with"
            ),
            None => format!("expected {expected}"),
        })
    }

    pub fn unreadable(&self, text: &Text, why: Unreadable, what: &str) -> Diagnostic {
        match why {
            Unreadable::Refused(id) => {
                let form = &self.syntax[id];
                let reason = if let Meaning::Refused(reason) = &form.meaning {
                    reason.to_string()
                } else {
                    "a form without a meaning".to_owned()
                };
                let error =
                    Diagnostic::error(text.span, format!("{what} uses {reason}, which cannot be run"));
                let help = match &form.meaning {
                    Meaning::Refused(Refusal::UndeclaredInBind(word)) => {
                        format!("nothing declares `{word}`; add `metavar {word} ::=` before the grammar")
                    }
                    Meaning::Refused(Refusal::AbsentInBind(_) | Refusal::IncompleteBind) => format!(
                        "mend it, or replace it in the theorems file: `binds {} none`, then a `binds` line for each name",
                        form.name
                    ),
                    _ => LEAVE_OUT.to_owned(),
                };
                error.label(form.span, format!("`{}` is declared here", form.name)).help(help)
            }
            Unreadable::List(form) => {
                Diagnostic::error(text.span, format!("{what} uses {form}, which cannot be run"))
                    .help(LEAVE_OUT)
            }
            Unreadable::TooLarge if self.work == 0 => self.too_ambiguous(text, what),
            Unreadable::TooLarge => {
                let (nodes, depth) = (limits::LINE_NODES, limits::LINE_DEPTH);
                Diagnostic::error(
                    text.span,
                    format!(
                        "{what} is past the limit of {nodes} nodes or {depth} levels once its sugar is expanded"
                    ),
                )
            }
        }
    }

    /// The parse with parentheses around every phrase of several words.
    fn bracketed(&self, parses: &Parses, tree: &Tree, outermost: bool) -> String {
        let (form, children) = match tree {
            Tree::Node(id, children) => (&self.syntax[*id], children),
            Tree::Leaf(token) => {
                let token = parses.lattice.tokens[*token as usize];
                return parses.text.text[token.start as usize..token.end as usize].to_owned();
            }
        };
        let is_parentheses = self.syntax.is_parentheses(form);
        let mut children = children.iter().map(|child| self.bracketed(parses, child, is_parentheses));
        let words = form.elements.iter().map(|&element| match element {
            Element::Terminal(_) => self.syntax.spelling(element).to_owned(),
            Element::Operand(_) => children.next().unwrap_or_default(),
        });
        let words: Vec<String> = words.collect();
        match &words[..] {
            [_, inner, _] if is_parentheses => format!("({inner})"),
            _ if outermost || words.len() == 1 => words.join(" "),
            _ => format!("({})", words.join(" ")),
        }
    }

    /// The forms at the outermost place where two parses part.
    fn parting(first: &Tree, second: &Tree) -> Option<(FormId, FormId)> {
        let (Tree::Node(one, ones), Tree::Node(other, others)) = (first, second) else { return None };
        let mut differing = ones.iter().zip(others).filter(|(one, other)| one != other);
        match differing.next() {
            Some((first, second)) if one == other => Self::parting(first, second),
            _ => Some((*one, *other)),
        }
    }

    pub fn two_meanings(&self, parses: &Parses, trees: [&Tree; 2], what: &str) -> Diagnostic {
        let [first, second] = trees.map(|tree| self.bracketed(parses, tree, true));
        let error = Diagnostic::error(parses.text.span, format!("{what} has two meanings"));
        let parting =
            Self::parting(trees[0], trees[1]).map(|(one, other)| (&self.syntax[one], &self.syntax[other]));
        let fix = match parting {
            Some((one, other)) if first == second => {
                let are_twins = one.category == other.category && one.elements == other.elements;
                let (one, other) = (&one.name, &other.name);
                let error = error.help(format!("`{first}` may be read with `{one}` or with `{other}`; write `:{one}:` or `:{other}:` before the phrase"));
                return error.help(match are_twins {
  true => format!("if the two are one, add `alias {other} {one}` to the theorems file, or `alias {one} {other}`"),
  false => "or leave one of them out with a `without` line in the theorems file".to_owned(),
});
            }
            Some((one, other)) if one.built_in || other.built_in || one.category != other.category => None,
            Some((one, other)) if one.name != other.name => {
                Some(format!("`{} <= {}` for the first", one.name, other.name))
            }
            Some((one, _)) if one.operands().filter(|&operand| operand == one.category).count() > 1 => {
                Some(format!("`{0} left {0}` or `{0} right {0}`", one.name))
            }
            _ => None,
        };
        error.help(format!("it may be read as\n  {first}\nor as\n  {second}")).help(match fix {
            Some(fix) => format!("add parentheses, or in a `parsing` section of either file {fix}"),
            None => "add parentheses".to_owned(),
        })
    }
}
