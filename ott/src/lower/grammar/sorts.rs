//! The sorts, and the words that stand for them.

use crate::files::ast::{BindSpec, Category, CategoryKind, Text};
use crate::lower::state::Lowering;
use crate::{Diagnostic, Sort, SortId, SortKind, limits};

impl<'a> Lowering<'a> {
    fn category_named(&self, root: &str) -> Option<&'a Category> {
        self.files.categories.iter().find(|other| other.roots.iter().any(|own| own.text == root))
    }

    /// The metavariable that a nonterminal of variables is nothing but, as in `name, x ::= id`.
    pub(super) fn wrapped_metavariable(&self, category: &Category) -> Option<&'a Category> {
        let [only] = &category.productions[..] else { return None };
        // As in `' id`, a sign may stand before it.
        let (word, prefix) = only.elements.split_last()?;
        (prefix.len() < 2 && prefix.iter().all(|sign| !sign.contains(char::is_alphanumeric))).then_some(())?;
        let inner = self.category_named(word).filter(|inner| inner.kind == CategoryKind::Metavar)?;
        let is_own = |word: &str| {
            let root = word.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '\'');
            category.roots.iter().any(|own| own.text == root)
        };
        let binds = |spec: &BindSpec| matches!(spec, BindSpec::Names { names, .. } if names.iter().any(|name| is_own(name)));
        let mut productions = self.files.categories.iter().flat_map(|other| &other.productions);
        let is_variable = inner.homs.iter().any(|hom| hom.name == "repr-locally-nameless")
            || self.files.substitutions.iter().any(|(root, _)| is_own(&root.text))
            || productions.any(|production| production.bind_specs.iter().any(binds));
        let is_extended = |other: &&Category| other.roots[0].text == category.roots[0].text;
        (is_variable && self.files.categories.iter().filter(is_extended).count() == 1).then_some(inner)
    }

    /// Whether a nonterminal is bound and substituted for, so that it stands for names whatever its productions are.
    pub(super) fn is_opaque_name(&self, category: &Category) -> bool {
        let is_own = |word: &str| {
            category
                .roots
                .iter()
                .any(|own| own.text == word.trim_end_matches(|it: char| it.is_ascii_digit() || it == '\''))
        };
        let binds = |spec: &BindSpec| match spec {
            BindSpec::Names { names, .. } => names.iter().any(|name| is_own(name)),
            BindSpec::Collected { names, .. } | BindSpec::Defines { names, .. } => {
                names.iter().any(|it| it.function.is_none() && is_own(&it.operand))
            }
            BindSpec::Incomplete => false,
        };
        category.kind == CategoryKind::Nonterminal
            && self.files.substitutions.iter().any(|(root, _)| is_own(&root.text))
            && self.wrapped_metavariable(category).is_none()
            && self
                .files
                .categories
                .iter()
                .flat_map(|other| &other.productions)
                .flat_map(|it| &it.bind_specs)
                .any(binds)
    }

    fn kind_of(&self, category: &Category) -> CategoryKind {
        if self.is_opaque_name(category) { CategoryKind::Metavar } else { category.kind }
    }

    /// The category that this one is read as.
    fn whole_of(&self, category: &'a Category) -> &'a Category {
        // A grammar that is layered for a parser generator says which layers are one nonterminal.
        let layer_of = category.homs.iter().find(|hom| hom.name == "quotient-with");
        let whole = layer_of.and_then(|hom| self.category_named(&hom.body));
        whole.or_else(|| self.wrapped_metavariable(category)).unwrap_or(category)
    }

    /// The sort of a category of the files, unless it is `formula` or `terminals`.
    pub(super) fn sort_of_category(&self, category: &'a Category) -> Option<SortId> {
        let whole = self.whole_of(category);
        let kind = self.kind_of(whole);
        let is_same = |own: &Category| own.kind == kind && own.roots[0].text == whole.roots[0].text;
        self.categories.iter().position(is_same).map(|at| SortId(at as u32))
    }

    pub(super) fn push_sort(&mut self, category: Category) -> SortId {
        let kind = match category.kind {
            CategoryKind::Nonterminal => SortKind::Tree { productions: Vec::new(), context: None },
            CategoryKind::Indexvar => SortKind::Numeral { signed: false },
            CategoryKind::Metavar => SortKind::Label,
        };
        let Text { text: name, span } = category.roots[0].clone();
        self.definition.sorts.push(Sort { name, roots: Vec::new(), kind, span });
        self.categories.push(category);
        SortId(self.categories.len() as u32 - 1)
    }

    fn add_root(&mut self, sort: SortId, root: &Text) -> Result<(), Diagnostic> {
        let is_index = self.categories[sort.index()].kind == CategoryKind::Indexvar;
        let past = |limit: usize, what: &str| {
            Err(Diagnostic::error(root.span, format!("this is past the limit of {limit} {what}")))
        };
        if self.definition[sort].roots.contains(&root.text) {
            return Ok(());
        } else if root.text.is_empty() {
            return Err(Diagnostic::error(root.span, "this name is empty"));
        } else if self.roots.categories.len() == 10 * limits::SORTS {
            return past(10 * limits::SORTS, "names");
        } else if is_index && self.roots.indices.len() == limits::INDICES {
            return past(limits::INDICES, "names of index variables");
        }
        let sharing = self.roots.categories.entry(root.text.clone()).or_default();
        if sharing.len() == limits::SHARING {
            return past(limits::SHARING, "sorts of one name");
        }
        sharing.push(sort.0);
        sharing.sort_by_key(|&sort| self.categories[sort as usize].kind == CategoryKind::Indexvar);
        self.roots.indices.extend(is_index.then(|| (root.text.clone(), sort.0)));
        self.definition.sorts[sort.index()].roots.push(root.text.clone());
        Ok(())
    }

    pub(super) fn declare_sorts(&mut self) -> Result<(), Diagnostic> {
        let mut formula_roots = vec!["formula", "judgement"];
        if let Some(extra) = self.files.categories.get(limits::SORTS) {
            let message =
                format!("this is past the limit of {} metavariables and nonterminals", limits::SORTS);
            return Err(Diagnostic::error(extra.roots[0].span, message));
        }
        for category in &self.files.categories {
            let whole = self.whole_of(category);
            match whole.roots[0].text.as_str() {
                "formula" => formula_roots.extend(category.roots.iter().map(|root| root.text.as_str())),
                "terminals" => {}
                _ => {
                    let kind = self.kind_of(whole);
                    let sort = (self.sort_of_category(category)).unwrap_or_else(|| {
                        self.push_sort(Category { kind, homs: Vec::new(), ..whole.clone() })
                    });
                    if category.kind == whole.kind {
                        self.categories[sort.index()].homs.extend(category.homs.iter().cloned());
                    }
                    category.roots.iter().try_for_each(|root| self.add_root(sort, root))?;
                }
            }
        }
        for names in self.learned.labelling.clone() {
            let labels =
                self.push_sort(Category { homs: Vec::new(), ..self.categories[names.index()].clone() });
            self.label_sorts.push((names, labels));
        }
        self.syntax.sorts = self.definition.sorts.len() as u32;
        formula_roots.retain(|root| !root.is_empty() && !self.roots.categories.contains_key(*root));
        // Formulas come after the sorts, and the sorts of lists are known only once words have their categories.
        let name_formulas = |lowering: &mut Self| {
            let formula = lowering.syntax.formula();
            lowering
                .roots
                .categories
                .extend(formula_roots.iter().map(|&root| (root.to_owned(), vec![formula])));
        };
        name_formulas(self);
        self.order_subrules();
        self.declare_list_sorts();
        self.declare_scope_sorts();
        self.syntax.sorts = self.definition.sorts.len() as u32;
        name_formulas(self);
        Ok(())
    }
}
