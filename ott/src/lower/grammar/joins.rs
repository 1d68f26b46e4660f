//! The forms that join contexts and entries, such as `G1 , x : A , G2`.

use crate::files::ast::coq;
use crate::lower::state::templates::{append, operand};
use crate::lower::state::{Lowering, Word};
use crate::syntax::FormId;
use crate::{Operation, Pattern, SortId};

pub const JOINERS: [&str; 11] = [",", ";", "::", ",,", "++", "+", "@", "(", ")", "[", "]"];

/// A stretch of a form that joins contexts.
pub enum Piece {
    /// The operand that is a context.
    Context(usize),
    /// A position among the entries, and the first of its operands.
    Entry(usize, usize),
    /// The operand that is a list of entries, with their position among the entries, or else of contexts.
    List(usize, Option<usize>),
}

impl Lowering<'_> {
    pub(super) fn entry_sorts(&self, entry: FormId) -> Vec<u32> {
        self.syntax[entry].operands().filter(|&operand| operand != self.syntax[entry].category).collect()
    }

    pub(super) fn grows_rightward(&self, entry: FormId) -> bool {
        self.syntax[entry].operands().next() == Some(self.syntax[entry].category)
    }

    /// The form as contexts and entries in a row, if that is all it is.
    pub(super) fn pieces(&self, id: FormId, entries: &[FormId]) -> Option<Vec<Piece>> {
        let (syntax, form) = (&self.syntax, &self.syntax[id]);
        let shared = |entry: FormId| {
            syntax
                .terminals_of(&syntax[entry])
                .filter(|word| syntax.terminals_of(form).any(|own| own == *word))
                .count()
        };
        let operands: Vec<u32> = form.operands().collect();
        let (mut pieces, mut at, mut words) = (Vec::new(), 0, JOINERS.to_vec());
        while at < operands.len() {
            if operands[at] == form.category {
                pieces.push(Piece::Context(at));
                at += 1;
                continue;
            }
            if let Some(list) = self.list_sort(operands[at]) {
                let item: Vec<u32> =
                    list.shape.operands().map(|sort| self.definition.carrier(sort).0).collect();
                let has = |entry: FormId| {
                    syntax
                        .terminals_of(&syntax[entry])
                        .filter(|word| list.shape.item.contains(&Word::Terminal(word.to_string())))
                        .count()
                };
                let fitting = (0..entries.len()).filter(|&entry| self.entry_sorts(entries[entry]) == item);
                let entry = fitting.max_by_key(|&entry| has(entries[entry]));
                pieces.push((entry.is_some() || item == [form.category]).then_some(Piece::List(at, entry))?);
                at += 1;
                continue;
            }
            let fitting = (0..entries.len())
                .filter(|&entry| operands[at..].starts_with(&self.entry_sorts(entries[entry])));
            let entry = fitting
                .max_by_key(|&entry| (self.entry_sorts(entries[entry]).len(), shared(entries[entry])))?;
            pieces.push(Piece::Entry(entry, at));
            words.extend(syntax.terminals_of(&syntax[entries[entry]]));
            at += self.entry_sorts(entries[entry]).len();
        }
        syntax.terminals_of(form).all(|word| words.contains(&word)).then_some(pieces)
    }

    /// The meaning of a form such as `G1 , x : A , G2`.
    pub fn joined_contexts(&self, id: FormId) -> Option<Pattern> {
        let context = self.definition.context_of(SortId(self.syntax[id].category))?;
        let entries: Vec<FormId> =
            context.entries.iter().map(|entry| self.syntax.form_of(entry.production)).collect();
        let mut pieces = self.pieces(id, &entries).filter(|pieces| !pieces.is_empty())?;
        if !self.grows_rightward(entries[0]) {
            pieces.reverse();
        }
        // Coq's `++` has the older entries on the side where the hom of an entry has them.
        if let [Piece::Context(older), Piece::Context(_)] = pieces[..]
            && let Some(older_first) = self.hom_starts_with(entries[0], context.entries[0].rest)
            && self.hom_starts_with(id, older) == Some(!older_first)
        {
            pieces.reverse();
        }
        let join = |older: Pattern, piece: Piece| match piece {
            Piece::Context(at) => append(&self.definition, older, operand(at)),
            Piece::List(at, entry) => {
                let entry = entry.map(|entry| context.entries[entry].production);
                let is_rightward = self.grows_rightward(entries[0]);
                Pattern::Compute(Operation::Extend { entry, is_rightward }, vec![older, operand(at)])
            }
            Piece::Entry(entry, at) => {
                let mut operands: Vec<Pattern> =
                    (at..at + self.entry_sorts(entries[entry]).len()).map(operand).collect();
                operands.insert(context.entries[entry].rest, older);
                Pattern::Node(context.entries[entry].production, operands)
            }
        };
        Some(pieces.into_iter().fold(Pattern::Node(context.empty, Vec::new()), join))
    }

    /// Whether the form's hom has its context at this position before all other operands.
    fn hom_starts_with(&self, id: FormId, at: usize) -> Option<bool> {
        let hom = coq(&self.declared[id as usize].homs).filter(|hom| hom.matches("[[").count() > 1)?;
        let first = hom.split_once("[[")?.1.split_once("]]")?.0.trim();
        Some(*self.syntax[id].operand_names.get(at)? == first)
    }
}
