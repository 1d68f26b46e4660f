//! Slips in the items of a list. One in a dot form is made at both of its ends, as one in a comprehension is in all items.

use std::ops::Range;

use super::phrases::{Edit, Phrase, Replacement};
use crate::Variable;
use crate::files::is_word_letter;
use crate::lower::lines::Parses;
use crate::lower::state::Lowering;
use crate::parser::Tree;
use crate::syntax::{Element, Meaning};

pub struct Items {
    pub index: String,
    /// For a dot form: the bytes of its first item and of its last, and the first index.
    ends: Option<([Range<usize>; 2], u32)>,
    /// How many operands an item has. A further one is the rest of the list.
    pub width: usize,
}

impl Lowering<'_> {
    /// Keeps of the operands of a dot form, a comprehension or a quantifier only those that a slip can be in.
    pub(super) fn items_of(
        &self,
        parses: &Parses,
        tree: &Tree,
        places: &[Range<usize>],
        operands: &mut Vec<Phrase>,
    ) -> Option<Items> {
        let (Tree::Node(id, children), line) = (tree, &parses.text.text) else { return None };
        match self.syntax[*id].meaning {
            Meaning::Dots(cons) => {
                let (width, dots) = (
                    self.width(cons),
                    self.syntax[*id]
                        .elements
                        .iter()
                        .position(|&it| it == Element::Operand(self.syntax.dots()))?,
                );
                let ends = self.ends(children, width, line, &parses.lattice)?;
                let length =
                    cons.map_or(1, |cons| self.syntax[self.syntax.item_forms[&cons][0]].elements.len());
                let bytes = |first: usize| places[first].start..places[first + length - 1].end;
                operands.drain(..=width);
                Some(Items {
                    index: ends.last,
                    ends: Some(([bytes(0), bytes(2 * dots + 1 - length)], ends.first)),
                    width,
                })
            }
            Meaning::Comprehension(cons) => {
                let bounds = operands.remove(self.width(cons)).inner;
                let index = line[bounds]
                    .rsplit("//")
                    .next()?
                    .split(|letter| !is_word_letter(letter))
                    .find(|word| !word.is_empty())?;
                Some(Items { index: index.to_owned(), ends: None, width: self.width(cons) })
            }
            Meaning::Quantifier { .. } => {
                let index = line[operands.drain(..operands.len() - 1).next()?.inner].to_owned();
                Some(Items { index, ends: None, width: 1 })
            }
            _ => None,
        }
    }

    /// A text with another index in each variable that has this one.
    fn reindexed(&self, text: &str, old: &str, new: &str) -> String {
        let (mut done, mut rest) = (String::new(), text);
        while let Some(letter) = rest.chars().next() {
            let length = self.roots.variables_at(rest).into_iter().map(|it| it.1).max();
            let word = || rest.find(|it| !is_word_letter(it)).unwrap_or(rest.len()).max(letter.len_utf8());
            let (word, after) = rest.split_at(length.unwrap_or_else(word));
            match self.roots.index_places(word).into_iter().find(|place| word[place.clone()] == *old) {
                Some(place) => done.extend([&word[..place.start], new, &word[place.end..]]),
                None => done.push_str(word),
            }
            rest = after;
        }
        done
    }

    /// The ways to write a variable where these indices are bound. One of each item needs an index.
    pub(super) fn spellings_of(&self, variable: &Variable, indices: &[&str]) -> Vec<String> {
        let (name, places) = (&variable.name, self.roots.index_places(&variable.name));
        let own = places.into_iter().rfind(|place| self.roots.index_sort(&name[place.clone()]).is_some());
        match own.filter(|_| variable.item_of.is_some()) {
            Some(own) => indices
                .iter()
                .map(|index| format!("{}{index}{}", &name[..own.start], &name[own.end..]))
                .collect(),
            None => vec![name.clone()],
        }
    }

    /// The same edit in the first item of a dot form too.
    pub(super) fn mirrored<'a>(&self, edit: Edit<'a>, items: &Items, line: &str) -> Edit<'a> {
        let Some(([first, last], number)) = &items.ends else { return edit };
        // The first item is written anew, so the last gets all the parentheses that it may need.
        let shifted = edit
            .replacements
            .into_iter()
            .map(|it| Replacement { place: it.place.start - last.start..it.place.end - last.start, ..it });
        let item = Edit { kind: edit.kind, replacements: shifted.collect() }
            .spellings(&line[last.clone()])
            .pop()
            .unwrap_or_default();
        let replacement = |place: &Range<usize>, text: String| Replacement {
            place: place.clone(),
            text: text.into(),
            may_need_parentheses: false,
        };
        let replacements = vec![
            replacement(first, self.reindexed(&item, &items.index, &number.to_string())),
            replacement(last, item),
        ];
        Edit { kind: edit.kind, replacements }
    }
}
