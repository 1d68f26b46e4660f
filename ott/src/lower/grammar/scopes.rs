//! The productions with a binder that is a list or a pattern, and the sorts of their scopes.

use super::collectors::Place;
use crate::files::ast::{BindSpec, Category, CategoryKind, Names, Production, Text};
use crate::lower::state::templates::operand;
use crate::lower::state::{Declared, Lowering};
use crate::syntax::{Element, Form, FormId, Meaning, Refusal};
use crate::{Binding, Collector, Member, Operation, Pattern, ProductionId, Scope, SortId, SortKind, Span};

/// A scope before it has its constructors.
pub struct Unfinished {
    sort: SortId,
    names: SortId,
    /// The form of its binder. That of its body is the next.
    binder: FormId,
    /// The places of the names among the operands of the body.
    places: Vec<Place>,
}

fn is_collected(spec: &BindSpec) -> bool {
    matches!(spec, BindSpec::Collected { .. })
}

impl Lowering<'_> {
    /// The productions of subrules that may be one of these with smaller operands, which then needs a smaller scope.
    fn may_narrow(&self, scoped: &[(String, Span)]) -> Vec<(String, Span)> {
        let is_scoped = |it: &&Production| scoped.iter().any(|(name, _)| *name == it.name);
        let all = self.files.categories.iter().flat_map(|it| &it.productions);
        let lengths: Vec<usize> = all.filter(is_scoped).map(|it| it.elements.len()).collect();
        let is_subrule = |it: &&Category| {
            let sort = it.roots.first().and_then(|root| self.sort_named(&root.text));
            sort.is_some_and(|sort| !self.larger[sort.index()].is_empty())
        };
        let of_subrules = self.files.categories.iter().filter(is_subrule).flat_map(|it| &it.productions);
        of_subrules
            .filter(|it| !is_scoped(it) && lengths.contains(&it.elements.len()))
            .map(|it| (it.name.clone(), it.span))
            .collect()
    }

    /// The subrule of a scope that a production of a subrule has, with its members, if its body has smaller operands.
    pub(super) fn narrowed_scope(&mut self, id: FormId, whole: &Pattern) -> Option<(SortId, Vec<Member>)> {
        let (scope, parts) = self.definition.as_scope(whole)?;
        let (sorts, body) = (self.syntax[id].operand_sorts(), &self.definition[scope.body]);
        let sort_of = |part: &Pattern| match part {
            Pattern::Variable(at) => sorts.get(at.index()).copied(),
            _ => None,
        };
        let operands =
            parts.iter().map(sort_of).collect::<Option<Vec<_>>>().filter(|it| *it != body.operands)?;
        let (of, spare) = (body.sort, self.spare_scopes.iter().position(|it| it.0 == self.syntax[id].name)?);
        let sort = self.spare_scopes.remove(spare).1;
        self.larger[sort.index()].push(of);
        self.definition.sorts[sort.index()].kind = SortKind::Subrule { of, members: Vec::new() };
        let binder = Member { production: scope.binder, operands: vec![scope.names, sort] };
        Some((sort, vec![Member { production: scope.body, operands }, binder]))
    }

    pub(super) fn declare_scope_sorts(&mut self) {
        let files = self.files;
        let productions = files.categories.iter().flat_map(|it| &it.productions).chain(&files.homs);
        let specified = productions
            .filter(|it| it.bind_specs.iter().any(is_collected))
            .map(|it| (it.name.clone(), it.span));
        let lines = files
            .binds
            .iter()
            .filter_map(|line| Some((line.text.split_once(char::is_whitespace)?, line.span)));
        let lines = lines.filter(|((_, spec), _)| is_collected(&BindSpec::of_text(spec)));
        let mut scoped =
            Vec::from_iter(specified.chain(lines.map(|((name, _), span)| (name.to_owned(), span))));
        scoped.extend(self.may_narrow(&scoped));
        for (name, span) in scoped {
            let roots = vec![Text { text: format!("the scope of {name}"), span }];
            let (prefix, homs, productions) = Default::default();
            let sort = self.push_sort(Category {
                kind: CategoryKind::Nonterminal,
                roots,
                prefix,
                homs,
                productions,
            });
            self.larger.push(Vec::new());
            self.spare_scopes.push((name, sort));
        }
    }

    /// The places of the names that the specs of a form bind, and the operands in which they do.
    pub(super) fn scope_by(
        &self,
        id: FormId,
        specs: &[BindSpec],
    ) -> Result<(Vec<Place>, Vec<usize>), Refusal> {
        let (form, mut bound) = (&self.syntax[id], Vec::<(usize, Vec<Place>)>::new());
        let plain = |operand: &String| Names { function: None, operand: operand.clone(), is_list: false };
        for spec in specs {
            let (names, body) = match spec {
                BindSpec::Names { names, body } => (names.iter().map(plain).collect(), body),
                BindSpec::Collected { names, body } => (names.clone(), body),
                BindSpec::Defines { .. } => continue,
                BindSpec::Incomplete => return Err(Refusal::IncompleteBind),
            };
            let (body, places) =
                (self.place_of(form, &plain(body))?.0, names.iter().map(|it| self.place_of(form, it)));
            let places: Vec<Place> = places.collect::<Result<_, _>>()?;
            match bound.iter_mut().find(|it| it.0 == body) {
                Some(known) => known.1.extend(places),
                None => bound.push((body, places)),
            }
        }
        let places = bound.first().map(|it| it.1.clone()).ok_or(Refusal::IncompleteBind)?;
        bound.iter().all(|it| it.1 == places).then_some(()).ok_or(Refusal::UnevenScopes)?;
        Ok((places, bound.into_iter().map(|it| it.0).collect()))
    }

    fn open_scope(&mut self, id: FormId) -> Result<Unfinished, Refusal> {
        let (mut places, mut inside) = self.scope_by(id, &self.declared[id as usize].bind_specs)?;
        let names = match Vec::from_iter(self.sorts_of_names(id, &places)?)[..] {
            [names] if !self.is_nonterminal(names) => names,
            [phrase] => return Err(Refusal::PhraseBinder(self.definition[phrase].name.clone())),
            [] => return Err(Refusal::NoNames),
            _ => return Err(Refusal::MixedNames),
        };
        inside.extend(places.iter().map(|place| place.0));
        inside.sort_unstable();
        inside.dedup();
        places.iter_mut().for_each(|place| place.0 = inside.partition_point(|&at| at < place.0));
        let written = self.syntax[id].clone();
        let spare =
            self.spare_scopes.iter().position(|it| it.0 == written.name).ok_or(Refusal::IncompleteBind)?;
        let (sort, sorts) = (self.spare_scopes.remove(spare).1, written.operand_sorts());
        let part = |suffix: &str, operands: Vec<(SortId, String)>| {
            let (elements, operand_names): (_, Vec<String>) =
                operands.into_iter().map(|it| (Element::Operand(it.0.0), it.1)).unzip();
            let (name, text) =
                (format!("{}_{suffix}", written.name), format!("{suffix} {}", operand_names.join(" ")));
            Form {
                name,
                category: sort.0,
                elements,
                text,
                operand_names,
                priorities: Vec::new(),
                ..written.clone()
            }
        };
        let binder =
            part("binder", vec![(names, self.short_root(names).to_owned()), (sort, "scope".to_owned())]);
        let body =
            part("body", inside.iter().map(|&at| (sorts[at], written.operand_names[at].clone())).collect());
        let binding = |bindings| Declared { bindings: Some(bindings), ..Declared::default() };
        let binder = self.push_form(binder, binding(vec![Binding { name: 0, body: 1 }]));
        self.push_form(body, binding(Vec::new()));
        self.declared[id as usize].scope = Some((sort, inside));
        Ok(Unfinished { sort, names, binder, places })
    }

    /// Whether a form is written as another is, with the same sorts in the scope of that one.
    fn mirrors_scope(&self, id: FormId, other: FormId) -> bool {
        let (own, others) = (&self.syntax[id], &self.syntax[other]);
        let is_alike = |(own, other): (&Element, &Element)| {
            own == other || matches!((own, other), (Element::Operand(_), Element::Operand(_)))
        };
        let same_sort = |&at: &usize| own.operand_sorts()[at] == others.operand_sorts()[at];
        own.category != others.category
            && own.elements.len() == others.elements.len()
            && own.elements.iter().zip(&others.elements).all(is_alike)
            && self.declared[other as usize].scope.as_ref().is_some_and(|scope| scope.1.iter().all(same_sort))
    }

    /// A production of evaluation contexts shares the scope of the term that it mirrors. One of a subrule is that term's.
    pub(super) fn open_scopes(&mut self) -> Vec<Unfinished> {
        let is_own = |&id: &FormId| {
            self.is_constructor(id) && self.larger[self.syntax[id].category as usize].is_empty()
        };
        let (mut scopes, mut scoped) = (Vec::new(), Vec::new());
        for id in self.syntax.form_ids().filter(is_own).collect::<Vec<_>>() {
            let mirrored = scoped.iter().find(|&&other| {
                self.mirrors_scope(id, other) && self.syntax.terminals_of(&self.syntax[id]).next().is_some()
            });
            let is_specified = self.declared[id as usize].bind_specs.iter().any(is_collected);
            if let Some(&other) = mirrored.filter(|_| self.has_own_sort(id)) {
                self.declared[id as usize].scope = self.declared[other as usize].scope.clone();
            } else if is_specified {
                match self.open_scope(id) {
                    Ok(scope) => (scopes.push(scope), scoped.push(id)).1,
                    Err(refusal) => self.form_mut(id).meaning = Meaning::Refused(refusal),
                }
            }
            if self.declared[id as usize].scope.is_some() {
                self.declared[id as usize].bindings = Some(Vec::new());
            }
        }
        scopes
    }

    fn has_own_sort(&self, id: FormId) -> bool {
        self.syntax[id].operands().any(|sort| sort == self.syntax[id].category)
    }

    fn finish_scope(
        &mut self,
        scope: Unfinished,
        made: &mut Vec<Option<super::collectors::Source>>,
    ) -> Option<()> {
        let Unfinished { sort, names, binder, places } = scope;
        let binder = self.production_of(binder)?;
        let (body, parts) = (
            ProductionId(binder.0 + 1),
            places.into_iter().map(|place| self.collected(place, made)).collect(),
        );
        made.push(None);
        self.definition.collectors.push(Collector { sort, clauses: vec![(body, parts)] });
        self.definition.scopes.insert(sort, Scope { binder, body, names, collector: made.len() - 1 });
        Some(())
    }

    /// Gives each constructor that has a scope the operands outside it, and then the scope.
    pub(super) fn close_scopes(&mut self, scopes: Vec<Unfinished>) {
        let mut made = Vec::new();
        scopes.into_iter().for_each(|scope| _ = self.finish_scope(scope, &mut made));
        for id in self.production_ids() {
            let form = self.syntax.form_of(id);
            let Some((sort, inside)) = self.declared[form as usize].scope.clone() else { continue };
            let Some(scope) = self.definition.scope_of(sort) else { continue };
            let sorts = self.syntax[form].operand_sorts();
            let outside = || (0..sorts.len()).filter(|at| !inside.contains(at));
            let body = Pattern::Node(scope.body, inside.iter().copied().map(operand).collect());
            let parts = outside().map(operand).chain([Pattern::Compute(Operation::Scope(sort), vec![body])]);
            self.form_mut(form).meaning = Meaning::Term(Pattern::Node(id, parts.collect()));
            self.definition.productions[id.index()].operands =
                outside().map(|at| sorts[at]).chain([sort]).collect();
        }
    }
}
