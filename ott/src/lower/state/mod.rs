//! What all stages of lowering share.

pub mod coq;
mod roots;
pub mod templates;

use rustc_hash::FxHashSet;

use crate::files::ast::{Category, CategoryKind, Declarations, Hom, Text};
use crate::parser::Tables;
use crate::syntax::{Form, FormId, Syntax};
use crate::{Definition, Diagnostic, ProductionId, SortId, SortKind, limits};

/// What the files say of a form beyond its syntax.
#[derive(Clone, Default)]
pub struct Declared {
    pub meta: bool,
    pub homs: Vec<Hom>,
    pub bind_specs: Vec<Text>,
}

pub struct Lowering<'a> {
    pub files: &'a Declarations,
    pub definition: Definition,
    pub syntax: Syntax,
    pub roots: roots::Roots,
    /// The declaration of each sort. Those of one name are merged.
    pub categories: Vec<Category>,
    /// For each form.
    pub declared: Vec<Declared>,
    /// The form of each `defn`, and the forms of each `fun`.
    pub defn_forms: Vec<FormId>,
    pub fun_forms: Vec<Vec<FormId>>,
    /// For each sort, the sorts that it is a subrule of, directly or not.
    pub larger: Vec<Vec<SortId>>,
    /// The sorts that `contextrules` names.
    pub holed: FxHashSet<SortId>,
    pub tables: Tables,
    /// The parser's steps that are left.
    pub work: usize,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn new(files: &'a Declarations) -> Self {
        Lowering {
            files,
            definition: Definition::default(),
            syntax: Syntax::default(),
            roots: roots::Roots::default(),
            categories: Vec::new(),
            declared: Vec::new(),
            defn_forms: Vec::new(),
            fun_forms: Vec::new(),
            larger: Vec::new(),
            holed: FxHashSet::default(),
            tables: Tables::default(),
            work: limits::LOAD_WORK,
            errors: Vec::new(),
        }
    }

    pub fn form_mut(&mut self, id: FormId) -> &mut Form {
        &mut self.syntax.forms[id as usize]
    }

    pub fn assume(&mut self, id: FormId, what: &str) {
        let Form { text, name, .. } = &self.syntax[id];
        self.definition.assumptions.push(format!("`{text}` ({name}) {what}"));
    }

    /// Whether every term of the first sort is one of the second.
    pub fn is_within(&self, smaller: SortId, larger: SortId) -> bool {
        smaller == larger || self.larger[smaller.index()].contains(&larger)
    }

    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.syntax.sorts).map(SortId)
    }

    pub fn is_nonterminal(&self, sort: SortId) -> bool {
        self.categories.get(sort.index()).is_some_and(|category| category.kind == CategoryKind::Nonterminal)
    }

    pub fn sort_named(&self, root: &str) -> Option<SortId> {
        self.roots.categories.get(root).filter(|&&sort| sort < self.syntax.sorts).copied().map(SortId)
    }

    pub fn productions_of(&self, sort: SortId) -> &[ProductionId] {
        match &self.definition[self.definition.carrier(sort)].kind {
            SortKind::Tree { productions, .. } => productions,
            _ => &[],
        }
    }

    pub fn production_ids(&self) -> impl Iterator<Item = ProductionId> + use<> {
        (0..self.definition.productions.len() as u32).map(ProductionId)
    }
}
