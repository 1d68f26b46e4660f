//! The clauses of what Ott files leave to Coq's libraries: contexts and subrules.

use ott::{Entry, EntryShape, Formula, ProductionId, SortId};

use super::draft::Draft;
use super::lower::Lowering;
use super::{Entries, Goal, Kind, Pattern, RelationId};

/// The stock relation that a formula asserts or denies of operands of these sorts, if it is one.
pub(super) fn kind_of(formula: &Formula, sorts: &[SortId]) -> Option<Kind> {
    Some(match formula {
        Formula::Lookup { production, .. } => Kind::Lookup(*production, Entries::Newest),
        Formula::AnyEntry { production, .. } => Kind::Lookup(*production, Entries::All),
        Formula::Subdomain(..) => Kind::Subdomain(sorts[0], sorts[1]),
        Formula::Unique(_) => Kind::Unique(sorts[0]),
        Formula::InDomain { .. } | Formula::NotInDomain { .. } => Kind::InDomain(sorts[1], sorts[0]),
        Formula::Belongs(_, subrule) => Kind::Member(*subrule),
        _ => return None,
    })
}

impl Lowering<'_> {
    /// The relation of this kind, which is written when it is first asked for.
    pub fn stock(&mut self, kind: Kind) -> RelationId {
        if let Some(&relation) = self.stock.get(&kind) {
            return relation;
        }
        let relation = self.declare(kind, Vec::new());
        self.stock.insert(kind, relation);
        self.relations[relation].operands = match kind {
            Kind::Lookup(production, entries) => self.lookup(relation, production, entries),
            Kind::InDomain(context, key) => self.in_domain(relation, context, key),
            Kind::Subdomain(smaller, larger) => self.subdomain(relation, smaller, larger),
            Kind::Unique(context) => self.unique(relation, context),
            Kind::Append(context) => self.append(relation, context),
            Kind::Member(subrule) => self.member(relation, subrule),
            Kind::Judgment(_)
            | Kind::Function
            | Kind::Plug
            | Kind::Congruence
            | Kind::Formula
            | Kind::Walk(_)
            | Kind::List => Vec::new(),
        };
        relation
    }

    pub fn draft(&self, sort: SortId) -> Draft {
        let sort = &self.definition[sort];
        Draft::new(format!("the grammar of {}", sort.name), sort.span, &[], &[])
    }

    fn entries(&self, sort: SortId) -> Vec<Entry> {
        self.definition.context_of(sort).map(|shape| shape.entries.clone()).unwrap_or_default()
    }

    /// Each entry of a sort, once for each way in which it is written.
    fn entry_shapes(&self, sort: SortId) -> Vec<(Entry, EntryShape)> {
        let shapes = |entry| self.definition.entry_shapes(entry).into_iter().map(move |shape| (entry, shape));
        self.entries(sort).into_iter().flat_map(shapes).collect()
    }

    /// The operands of an entry of this shape over new variables, and its key with its sort.
    fn keyed_parts(
        &self,
        draft: &mut Draft,
        entry: Entry,
        shape: EntryShape,
    ) -> (Vec<Pattern>, Option<(Pattern, SortId)>) {
        let mut parts = self.parts(draft, entry.production);
        let mut innermost = parts.clone();
        if let Some((at, production)) = shape.inner {
            innermost = self.parts(draft, production);
            parts[at] = Pattern::Node(production, innermost.clone());
        }
        (parts, shape.key.map(|(at, sort)| (innermost[at].clone(), sort)))
    }

    /// A new variable for each operand of a constructor.
    fn parts(&self, draft: &mut Draft, production: ProductionId) -> Vec<Pattern> {
        let sorts = &self.definition[production].operands;
        sorts.iter().map(|&sort| draft.variable(self.definition.carrier(sort))).collect()
    }

    /// The entry is the newest, or it is among the older ones and the newest does not hide it.
    fn lookup(&mut self, relation: RelationId, production: ProductionId, entries: Entries) -> Vec<SortId> {
        let sort = self.definition[production].sort;
        let Some(wanted) = self.definition.entry_of(production) else { return Vec::new() };
        fn in_context<T: Clone>(parts: &[T], entry: Entry, context: T) -> Vec<T> {
            [&parts[..entry.rest], &parts[entry.rest + 1..], &[context]].concat()
        }
        let mut draft = self.draft(sort);
        let parts = self.parts(&mut draft, production);
        self.finish(relation, draft, in_context(&parts, wanted, Pattern::Node(production, parts.clone())));
        for shape in self.definition.entry_shapes(wanted) {
            for (newest, newest_shape) in self.entry_shapes(sort) {
                let mut draft = self.draft(sort);
                let (parts, key) = self.keyed_parts(&mut draft, wanted, shape);
                let (others, other) = self.keyed_parts(&mut draft, newest, newest_shape);
                if let (Some(key), Some(other)) = (key, other)
                    && entries == Entries::Newest
                    && key.1 == other.1
                {
                    draft.forbid(Goal::Equal([key.0, other.0]));
                }
                draft.require(Goal::Call(relation, in_context(&parts, wanted, others[newest.rest].clone())));
                self.finish(
                    relation,
                    draft,
                    in_context(&parts, wanted, Pattern::Node(newest.production, others)),
                );
            }
        }
        in_context(&self.definition[production].operands, wanted, sort)
    }

    fn in_domain(&mut self, relation: RelationId, sort: SortId, key_sort: SortId) -> Vec<SortId> {
        for (entry, shape) in self.entry_shapes(sort) {
            let mut draft = self.draft(sort);
            let (parts, key) = self.keyed_parts(&mut draft, entry, shape);
            let context = Pattern::Node(entry.production, parts.clone());
            if let Some((key, _)) = key.filter(|key| key.1 == key_sort) {
                self.finish(relation, draft.clone(), vec![key, context.clone()]);
            }
            let key = draft.variable(key_sort);
            draft.require(Goal::Call(relation, vec![key.clone(), parts[entry.rest].clone()]));
            self.finish(relation, draft, vec![key, context]);
        }
        vec![key_sort, sort]
    }

    fn subdomain(&mut self, relation: RelationId, sort: SortId, larger: SortId) -> Vec<SortId> {
        let mut draft = self.draft(sort);
        let other = draft.variable(larger);
        if let Some(shape) = self.definition.context_of(sort) {
            self.finish(relation, draft.clone(), vec![Pattern::Node(shape.empty, Vec::new()), other.clone()]);
        }
        for (entry, shape) in self.entry_shapes(sort) {
            let mut draft = draft.clone();
            let (parts, key) = self.keyed_parts(&mut draft, entry, shape);
            if let Some((key, key_sort)) = key {
                draft.require(Goal::Call(
                    self.stock(Kind::InDomain(larger, key_sort)),
                    vec![key, other.clone()],
                ));
            }
            draft.require(Goal::Call(relation, vec![parts[entry.rest].clone(), other.clone()]));
            self.finish(relation, draft, vec![Pattern::Node(entry.production, parts), other.clone()]);
        }
        vec![sort, larger]
    }

    fn unique(&mut self, relation: RelationId, sort: SortId) -> Vec<SortId> {
        if let Some(shape) = self.definition.context_of(sort) {
            self.finish(relation, self.draft(sort), vec![Pattern::Node(shape.empty, Vec::new())]);
        }
        for (entry, shape) in self.entry_shapes(sort) {
            let mut draft = self.draft(sort);
            let (parts, key) = self.keyed_parts(&mut draft, entry, shape);
            let rest = parts[entry.rest].clone();
            if let Some((key, key_sort)) = key {
                let in_domain = self.stock(Kind::InDomain(sort, key_sort));
                draft.forbid(Goal::Call(in_domain, vec![key, rest.clone()]));
            }
            draft.require(Goal::Call(relation, vec![rest]));
            self.finish(relation, draft, vec![Pattern::Node(entry.production, parts)]);
        }
        vec![sort]
    }

    fn append(&mut self, relation: RelationId, sort: SortId) -> Vec<SortId> {
        let mut draft = self.draft(sort);
        let older = draft.variable(sort);
        if let Some(shape) = self.definition.context_of(sort) {
            let empty = Pattern::Node(shape.empty, Vec::new());
            self.finish(relation, draft.clone(), vec![older.clone(), empty, older.clone()]);
        }
        for entry in self.entries(sort) {
            let mut draft = draft.clone();
            let newer = self.parts(&mut draft, entry.production);
            let mut both = newer.clone();
            both[entry.rest] = draft.variable(sort);
            let inner = vec![older.clone(), newer[entry.rest].clone(), both[entry.rest].clone()];
            draft.require(Goal::Call(relation, inner));
            let [newer, both] = [newer, both].map(|parts| Pattern::Node(entry.production, parts));
            self.finish(relation, draft, vec![older.clone(), newer, both]);
        }
        vec![sort; 3]
    }

    fn member(&mut self, relation: RelationId, sort: SortId) -> Vec<SortId> {
        for (production, operands) in self.definition.shapes(sort) {
            let mut draft = self.draft(sort);
            let parts = operands.iter().map(|&sort| draft.variable(sort)).collect();
            self.finish(relation, draft, vec![Pattern::Node(production, parts)]);
        }
        vec![self.definition.carrier(sort)]
    }
}
