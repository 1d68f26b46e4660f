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

    /// How a variable is written with an index, if it is one of each item.
    fn with_index(&self, variable: &Variable, index: &str) -> Option<String> {
        let (name, places) =
            (&variable.name, variable.item_of.map(|_| self.roots.index_places(&variable.name))?);
        let own = places.into_iter().rfind(|place| self.roots.index_sort(&name[place.clone()]).is_some())?;
        Some(format!("{}{index}{}", &name[..own.start], &name[own.end..]))
    }

    /// The variables of each item that can stand in a phrase which binds this index: those of the range that it has.
    pub(super) fn item_variables(&self, phrase: &str, index: &str, variables: &[Variable]) -> Vec<Variable> {
        let spelt = variables
            .iter()
            .filter_map(|it| Some(Variable { name: self.with_index(it, index)?, ..it.clone() }));
        let mut spelt: Vec<Variable> = spelt.collect();
        let is_written =
            |it: &&Variable| phrase.split(|letter| !is_word_letter(letter)).any(|word| word == it.name);
        let range = spelt.iter().find(is_written).and_then(|it| it.item_of);
        spelt.retain(|it| it.item_of == range);
        spelt.into_iter().map(|it| Variable { item_of: None, ..it }).collect()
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
