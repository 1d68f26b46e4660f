//! What all stages of lowering share.

pub mod coq;
pub mod learned;
mod roots;
pub mod templates;

use rustc_hash::FxHashSet;

use crate::files::ast::{BindSpec, Category, CategoryKind, Declarations, Hom};
use crate::files::unquoted;
use crate::parser::{Symbol, Tables};
use crate::syntax::{Form, FormId, Syntax};
use crate::{Binding, Definition, Diagnostic, Pattern, ProductionId, SortId, SortKind, limits};
use learned::Learned;

/// What a parse pays for a form or a literal that is not the user's own. The cheapest parses of a line are kept.
pub const BUILT_IN_COST: u32 = 2;

/// What the files say of a form beyond its syntax.
#[derive(Clone, Default)]
pub struct Declared {
    pub meta: bool,
    /// Whether only its shape makes it a meta production.
    pub is_unmarked: bool,
    pub homs: Vec<Hom>,
    pub bind_specs: Vec<BindSpec>,
    /// What its specs and `binds` lines bind, if it has any.
    pub bindings: Option<Vec<Binding>>,
    /// What the rules treat as bound, and as not bound, each with a rule that does.
    pub bound: Vec<(Binding, String)>,
    pub unbound: Vec<(Binding, String)>,
    pub spelling: Option<Spelling>,
    /// The sort of its scope and the operands in it, if it has a binder that is a list or a pattern.
    pub scope: Option<(SortId, Vec<usize>)>,
    /// Whether a line is parsed with it only if there is no other way.
    pub is_last_resort: bool,
    /// What a parse pays for it, if that is not as for others of its kind.
    pub cost: Option<u32>,
}

/// What a form is another way to write.
#[derive(Clone)]
pub struct Spelling {
    pub of: FormId,
    /// The operands of that form, in terms of this one's.
    pub operands: Vec<Pattern>,
}

/// A word of a production.
#[derive(Clone, PartialEq)]
pub enum Word {
    Terminal(String),
    Operand(Symbol),
}

/// How the items of a list are written.
#[derive(Clone, PartialEq)]
pub struct ListShape {
    pub item: Vec<Word>,
    pub separator: Option<String>,
    pub least: usize,
}

/// A sort of lists before it has its constructors.
pub struct ListSort {
    pub sort: SortId,
    pub shape: ListShape,
    /// The operands of an item as they are written.
    pub operand_names: Vec<String>,
    /// Whether a production that is not marked `M` has such a list.
    pub is_in_terms: bool,
}

pub struct Lowering<'a> {
    pub files: &'a Declarations,
    /// What an earlier reading learned from the rules, and what this one adds to it.
    pub learned: Learned,
    pub noticed: Learned,
    pub is_learning: bool,
    /// For a sort of names that serve as labels too, the sort of those labels.
    pub label_sorts: Vec<(SortId, SortId)>,
    pub definition: Definition,
    pub syntax: Syntax,
    pub roots: roots::Roots,
    /// The words of the nonterminal `terminals`.
    pub listed_terminals: FxHashSet<&'a str>,
    /// The declaration of each sort. Those of one name are merged.
    pub categories: Vec<Category>,
    /// For each form.
    pub declared: Vec<Declared>,
    /// The form of each `defn`, and the forms of each `fun`.
    pub defn_forms: Vec<FormId>,
    pub fun_forms: Vec<Vec<FormId>>,
    /// For each sort, the sorts that it is a subrule of, directly or not.
    pub larger: Vec<Vec<SortId>>,
    pub list_sorts: Vec<ListSort>,
    /// The sorts of scopes that no production has taken yet, each after the name of the one that it is for.
    pub spare_scopes: Vec<(String, SortId)>,
    pub tables: Tables,
    /// The parser's steps that are left.
    pub work: usize,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn new(files: &'a Declarations, learned: Learned) -> Self {
        Lowering {
            files,
            noticed: learned.clone(),
            is_learning: false,
            learned,
            label_sorts: Vec::new(),
            definition: Definition::default(),
            syntax: Syntax::default(),
            roots: roots::Roots::default(),
            listed_terminals: (files
                .categories
                .iter()
                .filter(|category| category.roots[0].text == "terminals"))
            .flat_map(|category| &category.productions)
            .flat_map(|production| production.elements.iter().map(|word| unquoted(word)))
            .collect(),
            categories: Vec::new(),
            declared: Vec::new(),
            defn_forms: Vec::new(),
            fun_forms: Vec::new(),
            larger: Vec::new(),
            list_sorts: Vec::new(),
            spare_scopes: Vec::new(),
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

    pub fn list_sort(&self, category: Symbol) -> Option<&ListSort> {
        self.list_sorts.iter().find(|list| list.sort.0 == category)
    }

    pub fn sort_named(&self, root: &str) -> Option<SortId> {
        self.roots.named(root).filter(|&sort| sort < self.syntax.sorts).map(SortId)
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

    /// The form that this one is a spelling of, or else itself.
    pub fn spelled(&self, id: FormId) -> FormId {
        std::iter::successors(Some(id), |&id| Some(self.declared[id as usize].spelling.as_ref()?.of))
            .last()
            .unwrap_or(id)
    }

    pub fn is_name(&self, sort: SortId) -> bool {
        matches!(self.definition[sort].kind, SortKind::Name { .. })
    }

    /// The shortest word that stands for a sort.
    pub fn short_root(&self, sort: SortId) -> &str {
        let sort = &self.definition[sort];
        sort.roots.iter().min_by_key(|root| root.len()).unwrap_or(&sort.name)
    }
}
