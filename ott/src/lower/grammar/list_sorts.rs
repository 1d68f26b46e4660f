//! A sort for each way in which the grammar writes a list.

use std::collections::BTreeSet;

use super::dots::{self, DotForm, Part};
use crate::files::ast::{BindSpec, Category, CategoryKind, Text};
use crate::files::{is_word_letter, unquoted};
use crate::lower::state::{ListShape, ListSort, Lowering, Word};
use crate::{SortId, SortKind, Span};

impl ListShape {
    pub fn at_least(&self, least: usize) -> ListShape {
        ListShape { least, ..self.clone() }
    }

    pub fn operands(&self) -> impl Iterator<Item = SortId> {
        self.item
            .iter()
            .filter_map(|word| if let Word::Operand(sort) = word { Some(SortId(*sort)) } else { None })
    }
}

impl Lowering<'_> {
    /// The shape of a dot form, and the names of its operands. A list of formulas has none.
    pub(super) fn shape_of(&self, form: &DotForm) -> Option<(ListShape, Vec<String>)> {
        let (item, names): (Vec<Word>, Vec<_>) = form.item.iter().map(|written| self.word(written)).unzip();
        let separator = form.separator.map(|word| unquoted(word).to_owned());
        let shape = ListShape { item, separator, least: form.least };
        let is_of_terms = shape.operands().all(|sort| sort.0 < self.syntax.sorts);
        is_of_terms.then(|| (shape, names.into_iter().flatten().collect()))
    }

    pub fn sort_of_list(&self, shape: &ListShape) -> Option<SortId> {
        self.list_sorts.iter().find(|list| list.shape == *shape).map(|list| list.sort)
    }

    /// The same shape with no subrule among its operands.
    pub(super) fn plain_shape(&self, shape: &ListShape) -> ListShape {
        let plain = |word: &Word| match word {
            Word::Operand(sort) => Word::Operand(self.definition.carrier(SortId(*sort)).0),
            terminal => terminal.clone(),
        };
        ListShape { item: shape.item.iter().map(plain).collect(), ..shape.clone() }
    }

    /// The sorts of the variables that some line gives an index variable. A rule may need a list of just one of those.
    fn indexed_sorts(&self) -> BTreeSet<SortId> {
        let words = self.files.lines().flat_map(|line| line.text.split(|letter| !is_word_letter(letter)));
        let is_indexed = |word: &&str| {
            let places = self.roots.index_places(word);
            places.into_iter().any(|place| place.start > 0 && self.roots.index_sort(&word[place]).is_some())
        };
        let words: BTreeSet<&str> = words.collect();
        let sorts = words.into_iter().filter(is_indexed).flat_map(|word| self.roots.categories_of(word));
        sorts
            .filter(|&sort| sort < self.syntax.sorts)
            .map(|sort| self.definition.carrier(SortId(sort)))
            .collect()
    }

    fn add_list_sort(&mut self, shape: ListShape, operand_names: &[String], span: Span, is_in_terms: bool) {
        if let Some(known) = self.list_sorts.iter_mut().find(|list| list.shape == shape) {
            known.is_in_terms |= is_in_terms;
            return;
        }
        let spelling = |word: &Word| match word {
            Word::Terminal(text) => text.clone(),
            Word::Operand(sort) => self.short_root(SortId(*sort)).to_owned(),
        };
        let words = shape.item.iter().map(spelling).chain(shape.separator.clone());
        let name = words.chain([".".repeat(2 + shape.least)]).collect::<Vec<_>>().join(" ");
        let sort = self.push_sort(Category {
            kind: CategoryKind::Nonterminal,
            roots: vec![Text { text: name, span }],
            prefix: String::new(),
            homs: Vec::new(),
            productions: Vec::new(),
        });
        self.larger.push(Vec::new());
        self.list_sorts.push(ListSort { sort, shape, operand_names: operand_names.to_vec(), is_in_terms });
    }

    /// A list of one item or more is what follows a separator, so each list has such a sort too.
    fn add_list_sorts(&mut self, shape: &ListShape, names: &[String], span: Span, is_in_terms: bool) {
        for shape in [&self.plain_shape(shape), shape] {
            for least in 0..=shape.least.max(1) {
                self.add_list_sort(shape.at_least(least), names, span, is_in_terms);
            }
        }
    }

    /// Whether each item of the first shape is one of the second. Their lengths may differ.
    fn has_items_of(&self, smaller: &ListShape, larger: &ListShape) -> bool {
        self.plain_shape(&smaller.at_least(0)) == self.plain_shape(&larger.at_least(0))
            && smaller.operands().zip(larger.operands()).all(|(own, other)| self.is_within(own, other))
    }

    pub(super) fn declare_list_sorts(&mut self) {
        let (files, mut found) = (self.files, Vec::new());
        let productions = files.categories.iter().flat_map(|category| {
            category.productions.iter().map(|it| (it, !it.meta && category.roots[0].text != "formula"))
        });
        let heads = files.defns.iter().map(|defn| &defn.head).chain(files.funs.iter().map(|fun| &fun.head));
        for (production, is_in_terms) in productions.chain(heads.map(|head| (head, false))) {
            for part in self.parts(&production.elements).into_iter().flatten() {
                let Part::List(form) = part else { continue };
                found.extend(self.shape_of(&form).map(|shape| (shape, production.span, is_in_terms)));
            }
        }
        // The names of a scope are kept in a list.
        let specs = files
            .categories
            .iter()
            .flat_map(|it| &it.productions)
            .chain(&files.homs)
            .flat_map(|it| &it.bind_specs);
        let has_scopes = !files.binds.is_empty() && !found.is_empty()
            || specs.into_iter().any(|spec| matches!(spec, BindSpec::Collected { .. }));
        let has_lists = !found.is_empty() || files.lines().any(|line| dots::in_line(&line.text));
        let mut columns = if has_lists { self.indexed_sorts() } else { Default::default() };
        columns
            .extend(found.iter().flat_map(|it| it.0.0.operands()).map(|sort| self.definition.carrier(sort)));
        columns.extend(self.sort_ids().filter(|sort| has_scopes && !self.is_nonterminal(*sort)));
        for sort in columns {
            let column =
                ListShape { item: vec![Word::Operand(sort.0)], separator: Some(",".to_owned()), least: 0 };
            found.push(((column, vec![self.short_root(sort).to_owned()]), self.definition[sort].span, false));
        }
        for ((shape, names), span, is_in_terms) in found {
            self.add_list_sorts(&shape, &names, span, is_in_terms);
        }
        for at in 0..self.list_sorts.len() {
            let ListSort { sort, ref shape, .. } = self.list_sorts[at];
            let Some(of) = self.sort_of_list(&self.plain_shape(&shape.at_least(0))).filter(|&of| of != sort)
            else {
                continue;
            };
            let larger =
                self.list_sorts.iter().filter(|it| it.sort != sort && self.has_items_of(shape, &it.shape));
            self.larger[sort.index()] = larger.map(|list| list.sort).collect();
            self.definition.sorts[sort.index()].kind = SortKind::Subrule { of, members: Vec::new() };
        }
    }
}
