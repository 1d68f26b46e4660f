//! The phrases of a line with their places, and the edits that can be made of them.

use std::borrow::Cow;
use std::ops::Range;

use super::items::Items;
use crate::files::is_word_letter;
use crate::lower::lines::Parses;
use crate::lower::state::Lowering;
use crate::parser::{Symbol, Tree};
use crate::syntax::{Element, Meaning};
use crate::{MutationKind, SortId, Variable};

/// A parse without its parentheses and its productions that are only an operand.
pub struct Phrase {
    /// Its bytes with any parentheses around it, and without them.
    outer: Range<usize>,
    pub inner: Range<usize>,
    /// What it is a phrase of, from the outside in: `x` may be a term and a variable. No subrule is among them.
    categories: Vec<Symbol>,
    /// If it is one token, the sort that its place asks for.
    token: Option<SortId>,
    operands: Vec<Phrase>,
    /// Whether it is a list, which can stand in no parentheses.
    is_list: bool,
    /// The index of its items, if it is a dot form or a comprehension. Its operands are then those of its last item.
    items: Option<Items>,
}

/// Text in the place of a phrase.
pub struct Replacement<'a> {
    pub place: Range<usize>,
    pub text: Cow<'a, str>,
    pub may_need_parentheses: bool,
}

/// An edit of a line.
pub struct Edit<'a> {
    pub kind: MutationKind,
    /// From left to right.
    pub replacements: Vec<Replacement<'a>>,
}

impl Edit<'_> {
    /// The edited line with ever more parentheses. The last surely groups as is meant.
    pub fn spellings(&self, line: &str) -> Vec<String> {
        let spelled = |bracketed: usize| {
            let mut line = line.to_owned();
            for (at, new) in self.replacements.iter().enumerate().rev() {
                let text = match new.may_need_parentheses && bracketed >> at & 1 == 1 {
                    true => format!("({})", new.text),
                    false => new.text.to_string(),
                };
                replace_apart(&mut line, new.place.clone(), &text);
            }
            line
        };
        let mut lines: Vec<String> = (0..1 << self.replacements.len()).map(spelled).collect();
        lines.dedup();
        lines
    }
}

/// Replaces some bytes, with a space wherever two words would else run together.
fn replace_apart(line: &mut String, place: Range<usize>, text: &str) {
    let gap = |left: &str, right: &str| {
        if left.ends_with(is_word_letter) && right.starts_with(is_word_letter) { " " } else { "" }
    };
    let text = [gap(&line[..place.start], text), text, gap(text, &line[place.end..])].concat();
    line.replace_range(place, &text);
}

impl Phrase {
    fn in_place_of<'a>(&self, other: &Phrase, line: &'a str) -> Replacement<'a> {
        let text = &line[self.inner.clone()];
        Replacement {
            place: other.outer.clone(),
            text: text.into(),
            may_need_parentheses: !self.operands.is_empty() && !self.is_list,
        }
    }

    fn fits_in_place_of(&self, other: &Phrase) -> bool {
        self.categories.contains(&other.categories[0])
    }
}

impl Lowering<'_> {
    fn without_subrule(&self, category: Symbol) -> Symbol {
        if category < self.syntax.sorts { self.definition.carrier(SortId(category)).0 } else { category }
    }

    /// The phrase of a parse that starts at or after `start`. A tree has no terminals, so they are found again.
    pub(super) fn phrase(&self, parses: &Parses, tree: &Tree, start: usize) -> Option<Phrase> {
        let line = &parses.text.text;
        let (form, children) = match tree {
            Tree::Node(id, children) => (&self.syntax[*id], children),
            Tree::Leaf(token) => {
                let token = parses.lattice.tokens[*token as usize];
                let bytes = token.start as usize..token.end as usize;
                return Some(Phrase {
                    outer: bytes.clone(),
                    inner: bytes,
                    categories: vec![self.without_subrule(token.symbol)],
                    token: (token.symbol < self.syntax.sorts).then_some(SortId(token.symbol)),
                    operands: Vec::new(),
                    is_list: false,
                    items: None,
                });
            }
        };
        let after_spaces = |at: usize| line.len() - line[at..].trim_start().len();
        let (start, mut children, mut operands) = (after_spaces(start), children.iter(), Vec::new());
        let (mut end, mut places) = (start, Vec::new());
        for &element in &form.elements {
            let from = after_spaces(end);
            end = match element {
                Element::Terminal(_) => {
                    line.len() - line[end..].trim_start().strip_prefix(self.syntax.spelling(element))?.len()
                }
                Element::Operand(_) => {
                    operands.push(self.phrase(parses, children.next()?, end)?);
                    operands.last()?.outer.end
                }
            };
            places.push(from..end);
        }
        let (outer, category) = (start..end, self.without_subrule(form.category));
        let is_list = self.list_sort(form.category).is_some();
        let items = self.items_of(parses, tree, &places, &mut operands);
        if form.is_injection() || self.syntax.is_parentheses(form) || is_list && form.meaning == Meaning::Same
        {
            let only = operands.pop()?;
            return Some(Phrase { outer, categories: [vec![category], only.categories].concat(), ..only });
        }
        Some(Phrase {
            inner: outer.clone(),
            outer,
            categories: vec![category],
            token: None,
            operands,
            is_list,
            items,
        })
    }

    /// Each edit of a phrase and of those inside it. `variables` are those of the rule.
    pub(super) fn edits<'a>(&self, phrase: &Phrase, line: &'a str, variables: &[Variable]) -> Vec<Edit<'a>> {
        let Some(items) = &phrase.items else {
            return self.edits_among(phrase, &phrase.operands, line, variables);
        };
        let (item, rest) = phrase.operands.split_at(items.width);
        let own = self.item_variables(&line[phrase.inner.clone()], &items.index, variables);
        let edits = self.edits_among(phrase, item, line, &[variables, &own].concat());
        let mut edits: Vec<Edit> = edits.into_iter().map(|edit| self.mirrored(edit, items, line)).collect();
        for rest in rest {
            edits.push(Edit {
                kind: MutationKind::Operand,
                replacements: vec![rest.in_place_of(phrase, line)],
            });
            edits.extend(self.edits(rest, line, variables));
        }
        edits
    }

    fn edits_among<'a>(
        &self,
        phrase: &Phrase,
        operands: &[Phrase],
        line: &'a str,
        variables: &[Variable],
    ) -> Vec<Edit<'a>> {
        let mut edits = Vec::new();
        let mut add = |kind, replacements| edits.push(Edit { kind, replacements });
        let single = || variables.iter().filter(|it| it.item_of.is_none());
        let is_variable = single().any(|it| it.name == line[phrase.inner.clone()]);
        if let Some(sort) = phrase.token.filter(|_| is_variable) {
            for other in single().filter(|other| self.is_within(other.sort, sort)) {
                let (place, text) = (phrase.inner.clone(), other.name.clone().into());
                add(MutationKind::Variable, vec![Replacement { place, text, may_need_parentheses: false }]);
            }
        }
        for (at, left) in operands.iter().enumerate() {
            for right in &operands[at + 1..] {
                if left.fits_in_place_of(right) && right.fits_in_place_of(left) {
                    add(
                        MutationKind::Swap,
                        vec![right.in_place_of(left, line), left.in_place_of(right, line)],
                    );
                }
            }
            if phrase.items.is_none()
                && left.categories.iter().any(|category| phrase.categories.contains(category))
            {
                add(MutationKind::Operand, vec![left.in_place_of(phrase, line)]);
            }
        }
        edits.extend(operands.iter().flat_map(|operand| self.edits(operand, line, variables)));
        edits
    }
}
