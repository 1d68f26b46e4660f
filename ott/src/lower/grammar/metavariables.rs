//! Which metavariables are names, labels or literals.

use rustc_hash::FxHashSet;

use crate::files::ast::{CategoryKind, coq};
use crate::lower::state::Lowering;
use crate::{ProductionId, SortId, SortKind};

impl Lowering<'_> {
    /// The productions that make a metavariable a term by itself.
    fn injections(&self, sort: SortId) -> Vec<ProductionId> {
        let injects = |&id: &ProductionId| {
            self.definition[id].operands == [sort] && self.syntax[self.syntax.form_of(id)].is_injection()
        };
        self.production_ids().filter(injects).collect()
    }

    /// The kind that a `lex` hom gives.
    fn lexical_kind(&self, sort: SortId) -> Option<SortKind> {
        let hom = self.categories[sort.index()].homs.iter().find(|hom| hom.name == "lex")?;
        match hom.body.as_str() {
            "numeral" | "numeric" | "[0-9]+" => Some(SortKind::Numeral { signed: false }),
            "integer" | "-?[0-9]+" => Some(SortKind::Numeral { signed: true }),
            "char" | "character" => Some(SortKind::Character),
            _ => None,
        }
    }

    /// Whether its names or its type in Coq say that a metavariable stands for numbers.
    fn looks_numeric(&self, sort: SortId) -> bool {
        let roots: Vec<String> = self.definition[sort].roots.iter().map(|root| root.to_lowercase()).collect();
        let mentions = |parts: &[&str]| roots.iter().any(|root| parts.iter().any(|part| root.contains(part)));
        let has_letter = |letters: &[&str]| roots.iter().any(|root| letters.contains(&root.as_str()));
        let in_coq = coq(&self.categories[sort.index()].homs)
            .is_some_and(|hom| ["nat", "Z", "N", "int"].contains(&hom));
        !mentions(&["var", "name", "label", "ident", "field", "loc"])
            && (mentions(&["num", "nat", "lit", "integer"])
                || has_letter(&["i", "n", "int"])
                || in_coq && !has_letter(&["x", "a", "l"]) && !self.injections(sort).is_empty())
    }

    /// Whether a nonterminal has no constructor, and is only there to give numbers their operators.
    fn is_nonterminal_of_numbers(&self, sort: SortId) -> bool {
        let mut forms = self.syntax.forms.iter().filter(|form| form.category == sort.0);
        matches!(&self.definition[sort].kind, SortKind::Tree { productions, .. } if productions.is_empty())
            && (self.looks_numeric(sort)
                || coq(&self.categories[sort.index()].homs).is_some_and(|it| ["nat", "N", "Z"].contains(&it)))
            && forms.any(|form| self.syntax.terminals_of(form).any(|word| ["+", "-", "*"].contains(&word)))
    }

    /// The sorts that the files say are bound or substituted for.
    fn declared_names(&self) -> FxHashSet<SortId> {
        let mut names: FxHashSet<SortId> =
            self.files.substitutions.iter().filter_map(|(root, _)| self.sort_named(&root.text)).collect();
        for id in self.syntax.form_ids() {
            let sorts = self.syntax[id].operand_sorts();
            names.extend(
                self.declared[id as usize].bindings.iter().flatten().map(|binding| sorts[binding.name]),
            );
        }
        let nameless = |sort: &SortId| {
            self.categories[sort.index()].homs.iter().any(|hom| hom.name == "repr-locally-nameless")
        };
        names.extend(self.sort_ids().filter(nameless));
        names
    }

    pub fn classify_metavariables(&mut self) {
        let declared = self.declared_names();
        let mut used: FxHashSet<SortId> =
            self.sort_ids().flat_map(|sort| self.definition.key_sorts(sort)).collect();
        let substitutions = self.syntax.form_ids().filter_map(|id| Some((id, self.substitution_shape(id)?)));
        used.extend(substitutions.map(|(id, shape)| self.syntax[id].operand_sorts()[shape.name]));
        for sort in self.sort_ids() {
            let lex = self.categories[sort.index()].homs.iter().find(|hom| hom.name == "lex");
            self.syntax.capitals.push(lex.and_then(|hom| match hom.body.as_str() {
                "Alphanum" => Some(true),
                "alphanum0" => Some(false),
                _ => None,
            }));
            let is_of_numbers = lex.is_none() && self.is_nonterminal_of_numbers(sort);
            if self.categories[sort.index()].kind != CategoryKind::Metavar && !is_of_numbers
                || self.label_sorts.iter().any(|&(_, labels)| labels == sort)
            {
                continue;
            }
            let (variables, numeric) =
                (self.injections(sort), is_of_numbers || lex.is_none() && self.looks_numeric(sort));
            let seems_bound = || used.contains(&sort) || !self.bindings_by_shape(sort, &variables).is_empty();
            let (kind, assumed) = match self.lexical_kind(sort) {
                _ if self.learned.locations.contains(&sort) => {
                    (SortKind::Label, Some("locations, which nothing binds"))
                }
                _ if declared.contains(&sort) => (SortKind::Name { variables }, None),
                Some(kind) => (kind, None),
                None if numeric => (SortKind::Numeral { signed: false }, Some("natural numbers")),
                None if !variables.is_empty() && seems_bound() => {
                    (SortKind::Name { variables }, Some("variables"))
                }
                None => (SortKind::Label, Some("labels, which nothing binds")),
            };
            let sort = &mut self.definition.sorts[sort.index()];
            sort.kind = kind;
            let roots = sort.roots.join(", ");
            self.definition
                .assumptions
                .extend(assumed.map(|what| format!("the metavariable `{roots}` stands for {what}")));
        }
    }
}
