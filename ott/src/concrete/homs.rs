//! The `tex` homs of the files, and what their `[[ ]]` stand for.

use rustc_hash::FxHashMap;

use super::lexer::word_at;
use super::phrases::Part;
use crate::files::ast::{CategoryKind, Declarations, Hom};
use crate::files::{is_word_letter, unquoted};
use crate::syntax::Form;
use crate::{Definition, Span};

/// The bodies of the homs, by what each is for.
#[derive(Debug, Default)]
pub struct TexHoms {
    /// Of productions and judgments, by name and place. One from a `homs` section has no place.
    forms: FxHashMap<(String, Option<Span>), String>,
    pub(super) terminals: FxHashMap<String, String>,
    pub(super) roots: FxHashMap<String, String>,
    /// By each root of the metavariable.
    pub(super) metavariables: FxHashMap<String, String>,
}

/// The first hom for TeX on one line, and so without its comments.
fn tex(homs: &[Hom]) -> Option<String> {
    let body = &homs.iter().find(|hom| hom.name == "tex")?.body;
    let lines = body.lines().map(|line| {
        let comment = line.match_indices('%').find(|&(at, _)| !line[..at].ends_with('\\'));
        line[..comment.map_or(line.len(), |it| it.0)].trim()
    });
    let body = lines.collect::<Vec<_>>().join(" ");
    // The space of a last `\ ` was trimmed.
    Some(if body.ends_with('\\') { body + " " } else { body })
}

impl TexHoms {
    pub fn new(files: &Declarations) -> TexHoms {
        let mut all = TexHoms::default();
        let productions = files.categories.iter().flat_map(|category| &category.productions);
        let declared = productions.chain(files.defns.iter().map(|defn| &defn.head));
        for (it, span) in declared.map(|it| (it, Some(it.span))).chain(files.homs.iter().map(|it| (it, None)))
        {
            all.forms.extend(tex(&it.homs).map(|body| ((it.name.clone(), span), body)));
        }
        for category in &files.categories {
            for terminal in category.productions.iter().filter(|_| category.roots[0].text == "terminals") {
                let hom = all.of_form(&terminal.name, terminal.span).map(str::to_owned);
                all.terminals.extend(terminal.elements.first().map(|it| unquoted(it).to_owned()).zip(hom));
            }
            // One without the name in it would make all names alike.
            let hom =
                tex(&category.homs).filter(|it| category.kind == CategoryKind::Metavar && it.contains("[["));
            all.metavariables
                .extend(category.roots.iter().filter_map(|it| Some((it.text.clone(), hom.clone()?))));
        }
        all.roots.extend(files.root_homs.iter().filter_map(|(root, homs)| Some((root.clone(), tex(homs)?))));
        all
    }

    pub(super) fn of_form(&self, name: &str, span: Span) -> Option<&str> {
        [Some(span), None]
            .into_iter()
            .find_map(|at| self.forms.get(&(name.to_owned(), at)))
            .map(String::as_str)
    }
}

/// A hom with each `[[ ]]` filled in; `None` if one cannot be.
pub(super) fn filled(mut hom: &str, hole: impl Fn(&str) -> Option<Vec<Part>>) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    while let Some(first) = hom.find("[[") {
        // In `[[[e]]]` the outer brackets are text.
        let inside = hom.len() - hom[first..].trim_start_matches('[').len();
        let (words, rest) = hom[inside..].split_once("]]")?;
        parts.push(Part::Tex(hom[..inside - 2].to_owned()));
        parts.extend(hole(words.trim())?);
        hom = rest;
    }
    parts.push(Part::Tex(hom.to_owned()));
    Some(parts)
}

fn has_dots(text: &str) -> bool {
    text.contains("..") || text.contains("</")
}

impl Definition {
    /// The list of a form that a dot form in its hom stands for: one with all the variables that it has.
    fn list_in_hom(&self, form: &Form, dots: &str) -> Option<usize> {
        let variables = |text: &str| -> Vec<String> {
            let words = text.split(|letter| !is_word_letter(letter));
            words
                .filter(|it| !it.is_empty() && self.syntax.terminal_id(it).is_none())
                .map(str::to_owned)
                .collect()
        };
        let written = variables(dots);
        let is_meant =
            |name: &String| has_dots(name) && variables(name).iter().all(|it| written.contains(it));
        form.operand_names.iter().position(is_meant)
    }

    /// What stands between `[[` and `]]` in the hom of a form: its operands, and terminals.
    pub(super) fn hole_in_form(&self, form: &Form, mut words: &str) -> Option<Vec<Part>> {
        if has_dots(words) && self.syntax.terminal_id(words).is_none() {
            return Some(vec![Part::Operand(self.list_in_hom(form, words)?)]);
        }
        let mut parts = Vec::new();
        while let Some(first) = words.chars().next() {
            let terminals = self.syntax.terminals_at(words).map(|(_, length)| length);
            let length = terminals.fold(word_at(words).len().max(first.len_utf8()), usize::max);
            let (word, rest) = words.split_at(length);
            let operand = form.operand_names.iter().position(|name| name == word);
            parts.push(operand.map_or_else(|| self.terminal_part(word, word), Part::Operand));
            words = rest.trim_start();
        }
        Some(parts)
    }
}
