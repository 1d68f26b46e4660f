//! Contexts: the sorts that are lists, and the meta productions that join them.

use crate::files::ast::coq;
use crate::lower::state::Lowering;
use crate::lower::state::templates::append;
use crate::syntax::{Element, FormId, Meaning};
use crate::{Pattern, SortId, VariableId};

const SEPARATORS: [&str; 3] = [",", ";", "::"];
const JOINERS: [&str; 11] = [",", ";", "::", ",,", "++", "+", "@", "(", ")", "[", "]"];

pub struct ContextForms {
    pub sort: SortId,
    pub empty: FormId,
    pub entries: Vec<FormId>,
}

/// A stretch of a form that joins contexts.
enum Piece {
    /// The operand that is a context.
    Context(usize),
    /// A position among the entries, and the first of its operands.
    Entry(usize, usize),
}

impl Lowering<'_> {
    fn entry_sorts(&self, entry: FormId) -> Vec<u32> {
        self.syntax[entry].operands().filter(|&operand| operand != self.syntax[entry].category).collect()
    }

    fn grows_rightward(&self, entry: FormId) -> bool {
        self.syntax[entry].operands().next() == Some(self.syntax[entry].category)
    }

    fn is_entry(&self, id: FormId, is_list: bool) -> bool {
        let form = &self.syntax[id];
        let (own, length) = (Element::Operand(form.category), form.elements.len());
        let separator = match form.elements.iter().position(|element| *element == own) {
            Some(0) => 1,
            Some(at) if at + 1 == length => at - 1,
            _ => return false,
        };
        let others = self.entry_sorts(id).len();
        others > 0
            && others + 1 == form.operands().count()
            && (is_list || SEPARATORS.contains(&self.syntax.spelling_at(form, separator)))
    }

    /// The form as contexts and entries in a row, if that is all it is.
    fn pieces(&self, id: FormId, entries: &[FormId]) -> Option<Vec<Piece>> {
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

    /// Finds the contexts. Their empty list and their entries become constructors whether or not they are
    /// marked `M`, and the forms that only join those become meta productions.
    pub fn find_contexts(&mut self) -> Vec<ContextForms> {
        let mut contexts = Vec::new();
        for sort in self.sort_ids().filter(|sort| self.larger[sort.index()].is_empty()).collect::<Vec<_>>() {
            let is_own = |&id: &FormId| {
                self.syntax[id].category == sort.0 && self.syntax[id].meaning == Meaning::Pending
            };
            let forms = self
                .syntax
                .form_ids()
                .filter(is_own)
                .filter(|id| !self.fun_forms.iter().flatten().any(|fun| fun == id));
            let (meta, plain): (Vec<FormId>, Vec<FormId>) =
                forms.partition(|&id| self.declared[id as usize].meta);
            let is_list = coq(&self.categories[sort.index()].homs).is_some_and(|hom| hom.contains("list"));
            let Some(&empty) =
                plain.iter().chain(&meta).find(|&&id| self.syntax[id].operands().next().is_none())
            else {
                continue;
            };
            let entries_among = |forms: &[FormId], is_list: bool| -> Vec<FormId> {
                forms.iter().copied().filter(|&id| self.is_entry(id, is_list)).collect()
            };
            let mut entries = entries_among(&plain, is_list);
            if entries.is_empty() {
                entries = entries_among(&meta, false);
            }
            let Some(&first) = entries.first().filter(|_| plain.len() + meta.len() <= 100) else { continue };
            entries.retain(|&entry| self.grows_rightward(entry) == self.grows_rightward(first));
            let joins: Vec<FormId> =
                plain.into_iter().filter(|id| *id != empty && !entries.contains(id)).collect();
            if joins.iter().all(|&id| self.pieces(id, &entries).is_some_and(|pieces| !pieces.is_empty())) {
                joins.iter().for_each(|&id| self.declared[id as usize].meta = true);
                entries.iter().chain([&empty]).for_each(|&id| self.declared[id as usize].meta = false);
                contexts.push(ContextForms { sort, empty, entries });
            }
        }
        contexts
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
        let operand = |at: usize| Pattern::Variable(VariableId(at as u32));
        let join = |older: Pattern, piece: Piece| match piece {
            Piece::Context(at) => append(&self.definition, older, operand(at)),
            Piece::Entry(entry, at) => {
                let mut operands: Vec<Pattern> =
                    (at..at + self.entry_sorts(entries[entry]).len()).map(operand).collect();
                operands.insert(context.entries[entry].rest, older);
                Pattern::Node(context.entries[entry].production, operands)
            }
        };
        Some(pieces.into_iter().fold(Pattern::Node(context.empty, Vec::new()), join))
    }
}
