//! The constructors of lists, and the forms by which lists and premises over them are written.

use super::dots::{self, Part};
use crate::lower::state::templates::{operand, operand_variables};
use crate::lower::state::{Declared, ListShape, Lowering, Word};
use crate::parser::Symbol;
use crate::syntax::{Element, Form, FormId, Meaning, Refusal};
use crate::{List, Member, ProductionId, SortId, SortKind};

impl Lowering<'_> {
    pub(super) fn element(&mut self, word: &Word) -> Element {
        match word {
            Word::Terminal(text) => self.syntax.terminal(text),
            Word::Operand(category) => Element::Operand(*category),
        }
    }

    /// The elements of an item, and those of a separator.
    fn elements_of(&mut self, shape: &ListShape) -> [Vec<Element>; 2] {
        let separator = shape.separator.iter().map(|word| self.syntax.terminal(word)).collect();
        [shape.item.iter().map(|word| self.element(word)).collect(), separator]
    }

    fn push_list_form(&mut self, category: Symbol, elements: &[&[Element]], meaning: Meaning) -> FormId {
        let (list, sort) = (self.list_sort(category), self.definition.sorts.get(category as usize));
        let text = sort.map_or("formula ..".to_owned(), |sort| sort.name.clone());
        let form = Form {
            name: text.clone(),
            category,
            elements: elements.concat(),
            operand_names: list
                .iter()
                .flat_map(|list| list.operand_names.clone())
                .chain([text.clone()])
                .collect(),
            text,
            span: sort.map(|sort| sort.span).unwrap_or_default(),
            built_in: meaning != Meaning::Pending,
            meaning,
            original: 0,
            priorities: Vec::new(),
        };
        self.push_form(form, Declared { cost: Some(0), ..Declared::default() })
    }

    /// `A1 & .. & An` beside `A & B` could never be read back, so it is no constructor.
    pub(super) fn refuse_twins_of_operators(&mut self) {
        for id in self.syntax.form_ids().filter(|&id| self.is_constructor(id)).collect::<Vec<_>>() {
            let own = Word::Operand(self.syntax[id].category);
            let Some(shape) =
                self.only_list(id).map(|it| it.shape.clone()).filter(|it| it.item == [own.clone()])
            else {
                continue;
            };
            let [item, separator] = self.elements_of(&shape);
            let pair = [&item[..], &separator, &item].concat();
            let is_twin = |form: &&Form| form.category == self.syntax[id].category && form.elements == pair;
            if let Some(other) = self.syntax.forms.iter().find(is_twin).map(|form| form.name.clone()) {
                self.form_mut(id).meaning = Meaning::Refused(Refusal::DotsLike(other));
            }
        }
    }

    pub(super) fn declare_list_constructors(&mut self) {
        for at in 0..self.list_sorts.len() {
            let (sort, shape) = (self.list_sorts[at].sort, self.list_sorts[at].shape.clone());
            if self.definition.carrier(sort) == sort {
                let [item, separator] = self.elements_of(&shape);
                self.push_list_form(sort.0, &[], Meaning::Pending);
                self.push_list_form(
                    sort.0,
                    &[&item, &separator, &[Element::Operand(sort.0)]],
                    Meaning::Pending,
                );
            }
        }
    }

    /// `e1 , .. , en` and `</ ei // i />`, each followed by `rest`.
    fn push_dot_forms(
        &mut self,
        category: Symbol,
        shape: &ListShape,
        rest: &[Element],
        cons: Option<ProductionId>,
    ) {
        let [item, separator] = self.elements_of(shape);
        let [dots, bounds] = [self.syntax.dots(), self.syntax.bounds()].map(Element::Operand);
        let open = self.syntax.terminal("</");
        self.push_list_form(
            category,
            &[&item, &separator, &[dots], &separator, &item, rest],
            Meaning::Dots(cons),
        );
        self.push_list_form(category, &[&[open], &item, &[bounds], rest], Meaning::Comprehension(cons));
    }

    fn add_forms_of_list(&mut self, sort: SortId, shape: &ListShape, list: List) -> Option<()> {
        let [item, separator] = self.elements_of(shape);
        let longer = Element::Operand(self.sort_of_list(&shape.at_least(1))?.0);
        if shape.least == 0 {
            self.push_list_form(sort.0, &[&[longer]], Meaning::Same);
            if self.definition.carrier(sort) != sort {
                self.push_list_form(sort.0, &[], Meaning::Term(list.empty()));
            }
            return Some(());
        }
        let (parts, rest) = (operand_variables(shape.operands().count()), [separator, vec![longer]].concat());
        let more = Meaning::Term(list.with(&parts, operand(parts.len())));
        let more = self.push_list_form(sort.0, &[&item, &rest], more);
        if shape.least == 1 {
            let last = self.push_list_form(sort.0, &[&item], Meaning::Term(list.with(&parts, list.empty())));
            self.syntax.item_forms.entry(list.cons).or_insert([last, more]);
        }
        [&[][..], &rest]
            .into_iter()
            .for_each(|rest| self.push_dot_forms(sort.0, shape, rest, Some(list.cons)));
        Some(())
    }

    /// A premise for each item may be written whether or not the grammar has `formula1 .. formulan`.
    fn add_premise_lists(&mut self) {
        let formulas = self.files.categories.iter().filter(|category| category.roots[0].text == "formula");
        let parts = formulas.flat_map(|it| &it.productions).flat_map(|it| self.parts(&it.elements)).flatten();
        let mut separators = vec![None];
        for part in parts {
            if let Part::List(form) = part
                && self.shape_of(&form).is_none()
                && !separators.contains(&form.separator)
            {
                separators.push(form.separator);
            }
        }
        let item = vec![Word::Operand(self.syntax.formula())];
        for separator in separators.into_iter().map(|it| it.map(str::to_owned)).collect::<Vec<_>>() {
            let shape = ListShape { item: item.clone(), separator, least: 0 };
            self.push_dot_forms(self.syntax.formula(), &shape, &[], None);
        }
    }

    pub(super) fn add_list_forms(&mut self) {
        for at in 0..self.list_sorts.len() {
            let (sort, shape) = (self.list_sorts[at].sort, self.list_sorts[at].shape.clone());
            let &[nil, cons] = self.productions_of(sort) else { continue };
            let list = List { nil, cons, least: shape.least };
            self.definition.lists.insert(sort, list);
            self.add_forms_of_list(sort, &shape, list);
            let rest = self.sort_of_list(&shape.at_least(shape.least.saturating_sub(1)));
            if let SortKind::Subrule { members, .. } = &mut self.definition.sorts[sort.index()].kind {
                members.extend((shape.least == 0).then(|| Member { production: nil, operands: Vec::new() }));
                members.push(Member { production: cons, operands: shape.operands().chain(rest).collect() });
            }
        }
        if self.files.lines().any(|line| dots::in_line(&line.text)) {
            self.add_premise_lists();
        }
    }
}
