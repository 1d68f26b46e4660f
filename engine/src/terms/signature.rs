//! What the store needs to know of a grammar, worked out once.

use super::fingerprint::text_fingerprint;
use super::maps::EntryPlaces;
use ott::{Definition, Production, ProductionId, SortId, SortKind};

/// A production, as the store sees it.
#[derive(Debug)]
pub struct Constructor {
    /// The sort that it builds.
    pub sort: SortId,
    /// For each operand, the positions of the names that are bound in it.
    pub scopes: Vec<Vec<usize>>,
    /// Whether it binds any name.
    pub binds: bool,
    /// Whether it makes a name a term.
    pub is_variable: bool,
    /// Where its parts are, if it adds an entry to a context.
    pub(super) entry: Option<EntryPlaces>,
    /// What it adds to the size: 0 if it only includes one sort of trees in another.
    pub size: u32,
    /// What it adds to the count of nodes, which leaves out types.
    pub(super) nodes: u32,
    pub(super) fingerprint: u64,
}

impl Constructor {
    /// Whether the operand at this position is a name that it binds.
    #[inline]
    pub fn is_binder(&self, position: usize) -> bool {
        self.binds && self.scopes.iter().any(|scope| scope.contains(&position))
    }
}

/// The constructors of a grammar. Index it with a `ProductionId`.
#[derive(Debug)]
pub struct Signature {
    pub(super) constructors: Vec<Constructor>,
    /// The constructor, in no grammar, that gives an unknown one more argument.
    pub(super) applied: ProductionId,
    is_name: Vec<bool>,
    /// For each sort, the sorts of the names that can occur in its terms.
    names_within: Vec<Vec<SortId>>,
}

impl std::ops::Index<ProductionId> for Signature {
    type Output = Constructor;

    #[inline]
    fn index(&self, id: ProductionId) -> &Constructor {
        &self.constructors[id.index()]
    }
}

impl Signature {
    /// The signature of a definition's grammar.
    pub fn of(definition: &Definition) -> Self {
        let roles = definition.roles.as_ref();
        let cases = roles.map(|roles| definition.carrier(roles.variables[roles.term.index()].sort));
        let constructor = |(id, production): (ProductionId, &Production)| {
            let only_operand = match production.operands[..] {
                [only] if !production.text.trim().contains(' ') => Some(&definition[only].kind),
                _ => None,
            };
            let includes = matches!(only_operand, Some(SortKind::Tree { .. } | SortKind::Subrule { .. }));
            Constructor {
                sort: production.sort,
                scopes: (0..production.operands.len()).map(|body| scope(production, body)).collect(),
                binds: !production.bindings.is_empty(),
                is_variable: false,
                entry: EntryPlaces::of(definition, id),
                size: u32::from(!includes),
                nodes: u32::from(cases.is_none_or(|sort| sort == production.sort)),
                fingerprint: text_fingerprint(&production.name),
            }
        };
        let mut constructors: Vec<Constructor> =
            (0..).map(ProductionId).zip(&definition.productions).map(constructor).collect();
        for sort in &definition.sorts {
            if let SortKind::Name { variables } = &sort.kind {
                variables.iter().for_each(|variable| constructors[variable.index()].is_variable = true);
            }
        }
        let applied = ProductionId(constructors.len() as u32);
        constructors.push(Constructor {
            sort: SortId(u32::MAX),
            scopes: vec![Vec::new(); 2],
            binds: false,
            is_variable: false,
            entry: None,
            size: 0,
            nodes: 0,
            fingerprint: 0,
        });
        let is_name: Vec<bool> =
            definition.sorts.iter().map(|sort| matches!(sort.kind, SortKind::Name { .. })).collect();
        Signature { names_within: names_within(definition, &is_name), constructors, applied, is_name }
    }

    /// Whether a name of the second sort can occur in a term of the first.
    #[inline]
    pub fn may_hold(&self, sort: SortId, names: SortId) -> bool {
        self.names_within[sort.index()].contains(&names)
    }

    /// Whether any name can occur in a term of this sort.
    #[inline]
    pub fn holds_names(&self, sort: SortId) -> bool {
        !self.names_within[sort.index()].is_empty()
    }

    /// Whether the terms of a sort are names that can be bound.
    pub fn is_name(&self, sort: SortId) -> bool {
        self.is_name[sort.index()]
    }
}

fn names_within(definition: &Definition, is_name: &[bool]) -> Vec<Vec<SortId>> {
    let (count, mut users) = (is_name.len(), vec![Vec::new(); is_name.len()]);
    for production in &definition.productions {
        for &operand in &production.operands {
            users[definition.carrier(operand).index()].push(production.sort.index());
        }
    }
    let mut within = vec![Vec::new(); count];
    for name in (0..count).filter(|&sort| is_name[sort]) {
        let holds = crate::reachable([name], count, |sort| users[sort].iter().copied());
        (0..count).filter(|&sort| holds[sort]).for_each(|sort| within[sort].push(SortId(name as u32)));
    }
    within
}

fn scope(production: &Production, body: usize) -> Vec<usize> {
    let mut names: Vec<usize> = production
        .bindings
        .iter()
        .filter(|binding| binding.body == body)
        .map(|binding| binding.name)
        .collect();
    names.sort_unstable();
    names.dedup();
    names
}
