//! What a set of files defines, with all of Ott's syntax resolved.

mod grammar;
mod lists;
mod operations;
mod roles;
mod rules;
mod scopes;
mod term;

pub use grammar::{Binding, Context, Entry, EntryShape, Member, Production, Sort, SortKind};
pub use lists::{IndexRange, List, ListTest};
pub use operations::{Comparison, Operation, Operator};
pub use roles::{Carried, Roles, TypeTest};
pub use rules::{Clause, Equation, Formula, Function, Judgment, Line, Pattern, Plug, Rule, Variable};
pub use scopes::{Collected, Collector, Scope};
pub use term::{Atom, Term};

use crate::{Diagnostic, Source};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident in $field:ident: $item:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl $id {
            /// The position in its list.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for Definition {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.index()]
            }
        }
    )*};
}

ids! {
    /// A position in [`Definition::sorts`].
    SortId in sorts: Sort;
    /// A position in [`Definition::productions`].
    ProductionId in productions: Production;
    /// A position in [`Definition::judgments`].
    JudgmentId in judgments: Judgment;
    /// A position in [`Definition::rules`].
    RuleId in rules: Rule;
    /// A position in [`Definition::functions`].
    FunctionId in functions: Function;
}

/// A position in the variables of one rule, theorem or equation, or of the roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub u32);

impl VariableId {
    /// The position in its list.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A calculus as its files define it. Index it with any id but a [`VariableId`].
#[derive(Debug, Default)]
pub struct Definition {
    /// The metavariables and nonterminals, without `formula`, `judgement` and `terminals`.
    pub sorts: Vec<Sort>,
    /// The constructors of terms. Meta productions and those of subrules are not among them.
    pub productions: Vec<Production>,
    /// The `defn`s, and the formulas that have no stock meaning.
    pub judgments: Vec<Judgment>,
    /// The rules in the order of the files, but for those that `without` names.
    pub rules: Vec<Rule>,
    /// The `funs`, and the meta productions that have no stock meaning.
    pub functions: Vec<Function>,
    /// The user's theorems.
    pub theorems: Vec<Rule>,
    /// The typing, step and value lines, if any was given or guessed.
    pub roles: Option<Roles>,
    /// A sentence for each thing that was assumed or guessed.
    pub assumptions: Vec<String>,
    /// Likely slips, which do not stop a run.
    pub warnings: Vec<Diagnostic>,
    /// The files that were read, the named one first.
    pub sources: Vec<Source>,
    /// A hash of the meaning, which is the same on any machine and ignores comments and spacing.
    pub hash: u64,
    /// The auxiliary functions that binders use.
    pub collectors: Vec<Collector>,
    pub(crate) scopes: std::collections::BTreeMap<SortId, Scope>,
    pub(crate) lists: std::collections::BTreeMap<SortId, List>,
    pub(crate) syntax: crate::syntax::Syntax,
    pub(crate) tex: crate::concrete::TexHoms,
    /// What could be read of each rule that has errors, so that those of what it uses are reported with them.
    pub(crate) readable_lines: rustc_hash::FxHashMap<crate::Span, Vec<Line>>,
}

/// Something that a command needs to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// The lines of the roles.
    Roles,
    /// A position in [`Definition::theorems`].
    Theorem(usize),
    /// One judgment.
    Judgment(JudgmentId),
}

/// All that some roots use, directly or not, in order of id.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    /// The judgments reached.
    pub judgments: Vec<JudgmentId>,
    /// The functions reached.
    pub functions: Vec<FunctionId>,
    /// Everything that keeps the roots from running. If there is nothing, each rule reached has a clause.
    pub errors: Vec<Diagnostic>,
}

impl Definition {
    /// The sort whose productions build the terms of `sort`: itself, unless it is a subrule.
    pub fn carrier(&self, sort: SortId) -> SortId {
        match self[sort].kind {
            SortKind::Subrule { of, .. } => of,
            _ => sort,
        }
    }

    /// The constructors of a sort or a subrule, each with the sorts of its operands there.
    pub fn shapes(&self, sort: SortId) -> Vec<(ProductionId, &[SortId])> {
        match &self[sort].kind {
            SortKind::Tree { productions, .. } => {
                productions.iter().map(|&id| (id, &self[id].operands[..])).collect()
            }
            SortKind::Subrule { members, .. } => {
                members.iter().map(|member| (member.production, &member.operands[..])).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The function, the context and what is in its hole, if a pattern plugs one.
    pub fn as_plug<'p>(&self, pattern: &'p Pattern) -> Option<(FunctionId, &'p Pattern, &'p Pattern)> {
        let Pattern::Call(function, operands) = pattern else { return None };
        self[*function].plug.map(|plug| (*function, &operands[plug.context], &operands[1 - plug.context]))
    }

    /// The roles and every theorem.
    pub fn roots(&self) -> Vec<Root> {
        let roles = self.roles.iter().map(|_| Root::Roles);
        roles.chain((0..self.theorems.len()).map(Root::Theorem)).collect()
    }

    /// The shape of a sort that is a context.
    pub fn context_of(&self, sort: SortId) -> Option<&Context> {
        match &self.sorts.get(sort.index())?.kind {
            SortKind::Tree { context, .. } => context.as_ref(),
            _ => None,
        }
    }

    /// What a part of a state holds when it is empty: no entry, the first constant of its sort, or zero.
    pub fn empty_of(&self, sort: SortId) -> Option<Pattern> {
        if let SortKind::Numeral { .. } = self[sort].kind {
            return Some(Pattern::Atom(sort, Atom::Integer(0)));
        }
        let constant = || self.shapes(sort).into_iter().find(|shape| shape.1.is_empty()).map(|shape| shape.0);
        let production = self.context_of(sort).map(|context| context.empty).or_else(constant)?;
        Some(Pattern::Node(production, Vec::new()))
    }

    /// The entry of a context that this production adds, if it adds one.
    pub fn entry_of(&self, production: ProductionId) -> Option<Entry> {
        let context = self.context_of(self[production].sort)?;
        context.entries.iter().copied().find(|entry| entry.production == production)
    }

    /// The ways in which an entry is written, which between them cover it.
    pub fn entry_shapes(&self, entry: Entry) -> Vec<EntryShape> {
        let operands = &self[entry.production].operands;
        let whole = EntryShape { inner: None, key: entry.key.map(|at| (at, operands[at])) };
        let (None, [_, _]) = (entry.key, &operands[..]) else { return vec![whole] };
        let at = 1 - entry.rest;
        let SortKind::Tree { productions, .. } = &self[operands[at]].kind else { return vec![whole] };
        let is_key = |sort: &SortId| matches!(self[*sort].kind, SortKind::Name { .. } | SortKind::Label);
        let shape = |&id: &ProductionId| EntryShape {
            inner: Some((at, id)),
            key: self[id].operands.first().copied().filter(is_key).map(|sort| (0, sort)),
        };
        let shapes: Vec<EntryShape> = productions.iter().map(shape).collect();
        // In a list of types, `X` and `l : A` are no keyed entries.
        let is_entry = |&id: &ProductionId| {
            self[id].operands.first().is_none_or(is_key) && !self[id].operands.contains(&operands[at])
        };
        if productions.iter().all(is_entry) && shapes.iter().any(|shape| shape.key.is_some()) {
            shapes
        } else {
            vec![whole]
        }
    }

    /// The sorts of the keys of a context.
    pub fn key_sorts(&self, context: SortId) -> impl Iterator<Item = SortId> {
        let entries = self.context_of(context).into_iter().flat_map(|context| &context.entries);
        entries.flat_map(|&entry| self.entry_shapes(entry)).filter_map(|shape| Some(shape.key?.1))
    }
}
