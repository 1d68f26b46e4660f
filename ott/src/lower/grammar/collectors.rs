//! The auxiliary functions of bind specs, such as `b = b(p1 .. pn)`.

use std::collections::BTreeSet;

use crate::files::ast::{BindSpec, Names};
use crate::lower::state::Lowering;
use crate::syntax::{Form, FormId, Refusal};
use crate::{Collected, Collector, ProductionId, SortId};

/// What a collector is for.
#[derive(Clone, PartialEq)]
pub enum Source {
    /// An auxiliary function on a sort.
    Function(String, SortId),
    /// One operand of each item of a list, or a function of that.
    Items(Option<String>, SortId, usize),
}

/// The operand that has some names, and how they are found in it. Without a source it is a name itself.
pub type Place = (usize, Option<Source>);

impl Lowering<'_> {
    /// A word without its indices, which is the same at both ends of a dot form.
    fn stem(&self, word: &str) -> String {
        let last = self.roots.index_places(word).pop().unwrap_or(0..0);
        format!("{}{}", &word[..last.start], &word[last.end..])
    }

    /// The operand of a form that is a list with this word in its items, and the position of the word there.
    fn in_list(&self, form: &Form, word: &str) -> Option<(usize, SortId, usize)> {
        let operands = form.operand_names.iter().zip(form.operand_sorts()).enumerate();
        let mut lists = operands.filter(|it| self.list_sort(it.1.1.0).is_some());
        lists.find_map(|(at, (written, sort))| {
            let mut words = written.split(' ').filter(|own| self.word(own).1.is_some());
            Some((
                at,
                self.definition.carrier(sort),
                words.position(|own| self.stem(own) == self.stem(word))?,
            ))
        })
    }

    pub(super) fn place_of(&self, form: &Form, names: &Names) -> Result<Place, Refusal> {
        let absent = || match self.roots.category_of(&names.operand) {
            Some(_) => Refusal::AbsentInBind(names.operand.clone()),
            None => Refusal::UndeclaredInBind(names.operand.clone()),
        };
        if names.is_list {
            let (at, list, position) = self.in_list(form, &names.operand).ok_or_else(absent)?;
            return Ok((at, Some(Source::Items(names.function.clone(), list, position))));
        }
        let at = form.operand_names.iter().position(|own| *own == names.operand).ok_or_else(absent)?;
        let sort = self.definition.carrier(form.operand_sorts()[at]);
        Ok((at, names.function.clone().map(|function| Source::Function(function, sort))))
    }

    /// For each form of a sort, the places that a function takes its names from.
    fn clauses_of(&self, function: &str, sort: SortId) -> Result<Vec<(FormId, Vec<Place>)>, Refusal> {
        let mut clauses = Vec::new();
        for id in self
            .syntax
            .form_ids()
            .filter(|&id| self.syntax[id].category == sort.0 && !self.declared[id as usize].meta)
        {
            for spec in &self.declared[id as usize].bind_specs {
                if let BindSpec::Defines { function: own, names } = spec
                    && own == function
                {
                    clauses.push((
                        id,
                        names
                            .iter()
                            .map(|it| self.place_of(&self.syntax[id], it))
                            .collect::<Result<_, _>>()?,
                    ));
                }
            }
        }
        Ok(clauses)
    }

    fn item_place(
        &self,
        function: &Option<String>,
        list: SortId,
        position: usize,
    ) -> Option<(SortId, Option<Source>)> {
        let sort = self.list_sort(list.0)?.shape.operands().nth(position)?;
        Some((sort, function.clone().map(|function| Source::Function(function, sort))))
    }

    /// The sorts of the names that are found at some places of a form.
    pub(super) fn sorts_of_names(&self, id: FormId, places: &[Place]) -> Result<BTreeSet<SortId>, Refusal> {
        let of_form = |id: FormId, places: &[Place]| {
            let sorts = self.syntax[id].operand_sorts();
            places.iter().map(|(at, source)| (sorts[*at], source.clone())).collect::<Vec<_>>()
        };
        let (mut open, mut seen, mut found) = (of_form(id, places), Vec::new(), BTreeSet::new());
        while let Some((sort, source)) = open.pop() {
            match &source {
                _ if source.is_some() && seen.contains(&source) => continue,
                None => _ = found.insert(sort),
                Some(Source::Items(function, list, position)) => {
                    open.extend(self.item_place(function, *list, *position))
                }
                Some(Source::Function(function, sort)) => {
                    open.extend(
                        self.clauses_of(function, *sort)?
                            .iter()
                            .flat_map(|(id, places)| of_form(*id, places)),
                    );
                }
            }
            seen.push(source);
        }
        Ok(found)
    }

    pub(super) fn production_of(&self, id: FormId) -> Option<ProductionId> {
        self.syntax.production_forms.iter().position(|&own| own == id).map(|at| ProductionId(at as u32))
    }

    /// `made` has the source of each collector so far.
    pub(super) fn collected(
        &mut self,
        (operand, source): Place,
        made: &mut Vec<Option<Source>>,
    ) -> Collected {
        let by = source.map(|source| {
            made.iter()
                .position(|it| it.as_ref() == Some(&source))
                .unwrap_or_else(|| self.add_collector(source, made))
        });
        Collected { operand, by }
    }

    fn add_collector(&mut self, source: Source, made: &mut Vec<Option<Source>>) -> usize {
        let (own, Source::Function(_, sort) | Source::Items(_, sort, _)) = (made.len(), source.clone());
        made.push(Some(source.clone()));
        self.definition.collectors.push(Collector { sort, clauses: Vec::new() });
        let clauses: Vec<(ProductionId, Vec<Place>)> = match &source {
            Source::Function(function, _) => {
                let clauses = self.clauses_of(function, sort).unwrap_or_default().into_iter();
                // A production with a scope has other operands inside than it is written with.
                let plain = clauses.filter(|(id, _)| self.declared[*id as usize].scope.is_none());
                plain.filter_map(|(id, places)| Some((self.production_of(id)?, places))).collect()
            }
            Source::Items(function, _, position) => {
                let (cons, inner) = (
                    self.productions_of(sort)[1],
                    self.item_place(function, sort, *position).and_then(|it| it.1),
                );
                vec![(
                    cons,
                    vec![
                        (*position, inner),
                        (self.definition[cons].operands.len() - 1, Some(source.clone())),
                    ],
                )]
            }
        };
        for (production, places) in clauses {
            let parts = places.into_iter().map(|place| self.collected(place, made)).collect();
            self.definition.collectors[own].clauses.push((production, parts));
        }
        own
    }
}
