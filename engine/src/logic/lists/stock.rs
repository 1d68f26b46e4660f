//! The clauses of the stock relations on lists.

use ott::{Atom, Formula, List, Pattern, ProductionId, SortId, SortKind, Variable};

use super::picks::successor;
use super::{Sketch, call, variable};
use crate::logic::draft::Draft;
use crate::logic::lower::Lowering;
use crate::logic::{Kind, Origin, RelationId};

/// Each has the sorts of its operands beside it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::logic) enum ListRelation {
    /// A list, and the number of its items.
    Length,
    /// The index of an item, and a list.
    Indexes,
    /// A list of one item, a list that has the item, and that list without it.
    Select,
    /// A list, a list of one item, and the two together.
    Snoc,
    /// Two lists, or two terms that only hold one.
    Permutation,
    /// A term, its replacements, and the result.
    SubstituteAll,
    /// A context, a list, and the longer context, as in [`ott::Operation::Extend`].
    Extend { entry: Option<ProductionId>, is_rightward: bool },
    /// A term, a list of names, and that list with the names that this collector finds put before it one by one.
    Collect(usize),
    /// Names, the innermost first, a scope, and that under binders of those names.
    Close,
}

/// Writes the clauses of one relation.
struct Writer<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    relation: RelationId,
    draft: Draft,
}

impl Writer<'_, '_> {
    fn any(&mut self, sort: SortId) -> Pattern {
        let sort = self.lowering.definition.carrier(sort);
        self.draft.clause.variables.push(Variable::new("_".to_owned(), sort, self.draft.clause.span));
        variable(self.draft.clause.variables.len() - 1)
    }

    fn parts(&mut self, production: ProductionId) -> Vec<Pattern> {
        self.lowering.definition[production].operands.iter().map(|&sort| self.any(sort)).collect()
    }

    /// Any item, and any list.
    fn split(&mut self, list: List) -> (Vec<Pattern>, Pattern) {
        let mut item = self.parts(list.cons);
        let rest = item.pop().unwrap_or(list.empty());
        (item, rest)
    }

    fn clause<const N: usize>(&mut self, head: [&Pattern; N], premises: &[Formula]) {
        let premises = premises.iter().map(|premise| (Origin::Premise(0), premise.clone())).collect();
        self.lowering.write_sketch(
            self.relation,
            self.draft.clone(),
            Sketch { head: head.map(Pattern::clone).into(), premises },
        );
    }

    fn again<const N: usize>(&self, operands: [&Pattern; N]) -> Formula {
        call(self.relation, operands.map(Pattern::clone).into())
    }

    fn other(&mut self, relation: ListRelation, sort: SortId, operands: [&Pattern; 3]) -> Formula {
        call(self.lowering.list_relation(relation, &[sort; 3]), operands.map(Pattern::clone).into())
    }

    fn length(&mut self, list: List, numerals: SortId) {
        let ((item, rest), length) = (self.split(list), self.any(numerals));
        self.clause([&list.empty(), &Pattern::Atom(numerals, Atom::Integer(0))], &[]);
        self.clause(
            [&list.with(&item, rest.clone()), &successor(length.clone(), numerals)],
            &[self.again([&rest, &length])],
        );
    }

    fn indexes(&mut self, list: List, numerals: SortId) {
        let ((item, rest), index) = (self.split(list), self.any(numerals));
        let whole = list.with(&item, rest.clone());
        self.clause([&Pattern::Atom(numerals, Atom::Integer(1)), &whole], &[]);
        self.clause([&successor(index.clone(), numerals), &whole], &[self.again([&index, &rest])]);
    }

    fn select(&mut self, list: List) {
        let [(item, rest), (other, fewer)] = [(); 2].map(|()| self.split(list));
        let only = list.with(&item, list.empty());
        self.clause([&only, &list.with(&item, rest.clone()), &rest], &[]);
        let further = self.again([&only, &rest, &fewer]);
        self.clause([&only, &list.with(&other, rest), &list.with(&other, fewer)], &[further]);
    }

    fn snoc(&mut self, list: List) {
        let [(item, rest), (other, longer)] = [(); 2].map(|()| self.split(list));
        let only = list.with(&item, list.empty());
        self.clause([&list.empty(), &only, &only], &[]);
        let further = self.again([&rest, &only, &longer]);
        self.clause([&list.with(&other, rest), &only, &list.with(&other, longer)], &[further]);
    }

    fn permutation(&mut self, sort: SortId) {
        let definition = self.lowering.definition;
        if let Some(list) = definition.list_of(sort) {
            let ((item, rest), all, others) = (self.split(list), self.any(sort), self.any(sort));
            self.clause([&list.empty(), &list.empty()], &[]);
            let taken =
                self.other(ListRelation::Select, sort, [&list.with(&item, list.empty()), &all, &others]);
            return self
                .clause([&list.with(&item, rest.clone()), &all], &[taken, self.again([&rest, &others])]);
        }
        for (production, operands) in definition.shapes(sort) {
            let Some(&only) =
                operands.first().filter(|&&only| operands.len() == 1 && definition.list_of(only).is_some())
            else {
                continue;
            };
            let lists = [self.any(only), self.any(only)];
            let inner =
                self.lowering.list_relation(ListRelation::Permutation, &[definition.carrier(only); 2]);
            let [one, other] = lists.clone().map(|list| Pattern::Node(production, vec![list]));
            self.clause([&one, &other], &[call(inner, lists.into())]);
        }
    }

    /// Each name first gives way to a fresh one, so that no replacement is substituted into.
    fn substitute_all(&mut self, body_sort: SortId, sort: SortId) {
        let (definition, body, result) = (self.lowering.definition, self.any(body_sort), self.any(body_sort));
        let substitute = |body: &Pattern, name: &Pattern, replacement: &Pattern| {
            let [body, name, replacement] = [body, name, replacement].map(|part| Box::new(part.clone()));
            Pattern::Substitute { body, name, replacement }
        };
        for (production, operands) in definition.shapes(sort) {
            let parts = self.parts(production);
            let whole = Pattern::Node(production, parts.clone());
            let is_name = |at: &usize| matches!(definition[operands[*at]].kind, SortKind::Name { .. });
            let (rest, name) =
                ((0..parts.len()).find(|&at| operands[at] == sort), (0..parts.len()).find(is_name));
            let Some((rest, name)) = rest.zip(name) else {
                self.clause([&body, &whole, &body], &[]);
                continue;
            };
            let (replacement, SortKind::Name { variables }) =
                (3 - rest - name, &definition[operands[name]].kind)
            else {
                continue;
            };
            let as_term = variables
                .iter()
                .find(|&&id| definition[id].sort == definition.carrier(operands[replacement]));
            let (Some(&as_term), fresh) = (as_term, self.any(operands[name])) else { continue };
            let renamed = substitute(&body, &parts[name], &Pattern::Node(as_term, vec![fresh.clone()]));
            self.draft.clause.fresh = vec![self.draft.clause.variables.len() - 1];
            self.clause(
                [&body, &whole, &substitute(&result, &fresh, &parts[replacement])],
                &[self.again([&renamed, &parts[rest], &result])],
            );
            self.draft.clause.fresh.clear();
        }
    }

    fn collect(&mut self, collector: usize, list: List) {
        let definition = self.lowering.definition;
        let (own, names) = (&definition.collectors[collector], definition[list.cons].sort);
        // A scope is asked only about its body.
        let binder = definition.scope_of(own.sort).map(|scope| scope.binder);
        for (production, _) in definition.shapes(own.sort).into_iter().filter(|shape| Some(shape.0) != binder)
        {
            let (parts, before) = (self.parts(production), self.any(names));
            let (mut found, mut premises) = (before.clone(), Vec::new());
            for part in own.parts_of(production) {
                let operand = &parts[part.operand];
                let Some(inner) = part.by else {
                    found = list.with(std::slice::from_ref(operand), found);
                    continue;
                };
                let earlier = std::mem::replace(&mut found, self.any(names));
                premises.push(call(
                    self.lowering.collector(inner, list),
                    vec![operand.clone(), earlier, found.clone()],
                ));
            }
            self.clause([&Pattern::Node(production, parts), &before, &found], &premises);
        }
    }

    fn close(&mut self, scope: ott::Scope, list: List) {
        let sort = self.lowering.definition[scope.body].sort;
        let ((name, others), inner, whole) = (self.split(list), self.any(sort), self.any(sort));
        self.clause([&list.empty(), &inner, &inner], &[]);
        self.draft.is_given = vec![true; self.draft.clause.variables.len()];
        let further = self.again([
            &others,
            &Pattern::Node(scope.binder, [&name[..], std::slice::from_ref(&inner)].concat()),
            &whole,
        ]);
        self.clause([&list.with(&name, others), &inner, &whole], &[further]);
    }

    fn extend(
        &mut self,
        [sort, list_sort]: [SortId; 2],
        list: List,
        entry: Option<ProductionId>,
        is_rightward: bool,
    ) {
        let ((item, rest), older, between) = (self.split(list), self.any(sort), self.any(sort));
        self.clause([&older, &list.empty(), &older], &[]);
        let with_item =
            |context: &Pattern| match entry.and_then(|entry| self.lowering.definition.entry_of(entry)) {
                Some(entry) => Pattern::Node(
                    entry.production,
                    [&item[..entry.rest], std::slice::from_ref(context), &item[entry.rest..]].concat(),
                ),
                None => Pattern::Append(Box::new(context.clone()), Box::new(item[0].clone())),
            };
        let (whole, [first, last]) =
            (list.with(&item, rest.clone()), [with_item(&older), with_item(&between)]);
        match (is_rightward, entry) {
            (false, _) => self.clause([&older, &whole, &last], &[self.again([&older, &rest, &between])]),
            (true, None) => self.clause([&older, &whole, &between], &[self.again([&first, &rest, &between])]),
            // From its newest entry it takes a context apart too.
            (true, Some(_)) => {
                let whole = self.any(list_sort);
                let ends = self.other(
                    ListRelation::Snoc,
                    list_sort,
                    [&rest, &list.with(&item, list.empty()), &whole],
                );
                self.clause([&older, &whole, &last], &[ends, self.again([&older, &rest, &between])]);
            }
        }
    }
}

impl Lowering<'_> {
    pub(super) fn collector(&mut self, collector: usize, names: List) -> RelationId {
        let (sort, list) = (self.definition.collectors[collector].sort, self.definition[names.cons].sort);
        self.list_relation(ListRelation::Collect(collector), &[sort, list, list])
    }

    pub(super) fn closing(&mut self, scope: ott::Scope, names: List) -> RelationId {
        let sort = self.definition[scope.body].sort;
        self.list_relation(ListRelation::Close, &[self.definition[names.cons].sort, sort, sort])
    }

    /// The relation over these sorts, which is written when it is first asked for.
    pub(in crate::logic) fn list_relation(&mut self, kind: ListRelation, sorts: &[SortId]) -> RelationId {
        if let Some(&relation) = self.list_relations.get(&(kind, sorts.to_vec())) {
            return relation;
        }
        let (definition, relation, mut draft) =
            (self.definition, self.declare(Kind::List, sorts.to_vec()), self.draft(sorts[0]));
        self.list_relations.insert((kind, sorts.to_vec()), relation);
        draft.clause.lines.push("the rest of the list".to_owned());
        let mut writer = Writer { lowering: self, relation, draft };
        match (kind, sorts.iter().find_map(|&sort| definition.list_of(sort))) {
            (ListRelation::Permutation, _) => writer.permutation(sorts[0]),
            (ListRelation::SubstituteAll, _) => writer.substitute_all(sorts[0], sorts[1]),
            (ListRelation::Collect(collector), _) => {
                definition.list_of(sorts[1]).into_iter().for_each(|list| writer.collect(collector, list))
            }
            (ListRelation::Close, Some(list)) => {
                definition.scope_of(sorts[1]).into_iter().for_each(|scope| writer.close(scope, list))
            }
            (ListRelation::Length, Some(list)) => writer.length(list, sorts[1]),
            (ListRelation::Indexes, Some(list)) => writer.indexes(list, sorts[0]),
            (ListRelation::Select, Some(list)) => writer.select(list),
            (ListRelation::Snoc, Some(list)) => writer.snoc(list),
            (ListRelation::Extend { entry, is_rightward }, Some(list)) => {
                writer.extend([sorts[0], sorts[1]], list, entry, is_rightward)
            }
            (_, None) => {}
        }
        relation
    }
}
