//! The clauses of what Ott files leave to Coq's libraries: contexts and subrules.

use ott::{Entry, Formula, ProductionId, SortId};

use super::lower::{Draft, Lowering};
use super::{Entries, Goal, Kind, Pattern, RelationId};

/// The stock relation that a formula asserts or denies of operands of these sorts, if it is one.
pub(super) fn kind_of(formula: &Formula, sorts: &[SortId]) -> Option<Kind> {
    Some(match formula {
        Formula::Lookup { production, .. } => Kind::Lookup(*production, Entries::Newest),
        Formula::AnyEntry { production, .. } => Kind::Lookup(*production, Entries::All),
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
            Kind::Unique(context) => self.unique(relation, context),
            Kind::Append(context) => self.append(relation, context),
            Kind::Member(subrule) => self.member(relation, subrule),
            Kind::Judgment(_) | Kind::Function | Kind::Formula => Vec::new(),
        };
        relation
    }

    fn draft(&self, sort: SortId) -> Draft {
        let sort = &self.definition[sort];
        Draft::new(format!("the grammar of {}", sort.name), sort.span, &[], &[])
    }

    fn entries(&self, sort: SortId) -> Vec<Entry> {
        self.definition.context_of(sort).map(|shape| shape.entries.clone()).unwrap_or_default()
    }

    fn key_sort(&self, entry: Entry) -> Option<SortId> {
        entry.key.map(|key| self.definition[entry.production].operands[key])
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
        self.finish(
            relation,
            draft.clone(),
            in_context(&parts, wanted, Pattern::Node(production, parts.clone())),
        );
        for newest in self.entries(sort) {
            let mut draft = draft.clone();
            let others = self.parts(&mut draft, newest.production);
            if let (Some(key), Some(other)) = (wanted.key, newest.key)
                && entries == Entries::Newest
                && self.key_sort(wanted) == self.key_sort(newest)
            {
                draft.forbid(Goal::Equal([parts[key].clone(), others[other].clone()]));
            }
            draft.require(Goal::Call(relation, in_context(&parts, wanted, others[newest.rest].clone())));
            self.finish(
                relation,
                draft,
                in_context(&parts, wanted, Pattern::Node(newest.production, others)),
            );
        }
        in_context(&self.definition[production].operands, wanted, sort)
    }

    fn in_domain(&mut self, relation: RelationId, sort: SortId, key_sort: SortId) -> Vec<SortId> {
        for entry in self.entries(sort) {
            let mut draft = self.draft(sort);
            let parts = self.parts(&mut draft, entry.production);
            let context = Pattern::Node(entry.production, parts.clone());
            if let Some(key) = entry.key.filter(|_| self.key_sort(entry) == Some(key_sort)) {
                self.finish(relation, draft.clone(), vec![parts[key].clone(), context.clone()]);
            }
            let key = draft.variable(key_sort);
            draft.require(Goal::Call(relation, vec![key.clone(), parts[entry.rest].clone()]));
            self.finish(relation, draft, vec![key, context]);
        }
        vec![key_sort, sort]
    }

    fn unique(&mut self, relation: RelationId, sort: SortId) -> Vec<SortId> {
        if let Some(shape) = self.definition.context_of(sort) {
            self.finish(relation, self.draft(sort), vec![Pattern::Node(shape.empty, Vec::new())]);
        }
        for entry in self.entries(sort) {
            let mut draft = self.draft(sort);
            let parts = self.parts(&mut draft, entry.production);
            let rest = parts[entry.rest].clone();
            if let Some((key, key_sort)) = entry.key.zip(self.key_sort(entry)) {
                let in_domain = self.stock(Kind::InDomain(sort, key_sort));
                draft.forbid(Goal::Call(in_domain, vec![parts[key].clone(), rest.clone()]));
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
