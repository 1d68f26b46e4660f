//! What binds in what, and which metavariables are names, labels or literals.

use rustc_hash::FxHashSet;

use crate::files::ast::{CategoryKind, Text, coq};
use crate::lower::state::Lowering;
use crate::syntax::{Form, FormId, Meaning, Refusal};
use crate::{Binding, Diagnostic, ProductionId, SortId, SortKind};

/// What stands between a binder and its body.
const BEFORE_BODY: [&str; 6] = [".", "in", "=>", "->", "→", "⇒"];

impl Lowering<'_> {
    /// The bindings of `x in e`, where the names may be joined by `union`.
    fn bindings(&self, form: &Form, words: &[&str]) -> Option<Vec<Binding>> {
        let operand = |name: &str| form.operand_names.iter().position(|own| own == name);
        let [names @ .., "in", body] = words else { return None };
        let (body, sorts) = (operand(body)?, form.operand_sorts());
        let binding = |name: &&str| {
            let name = operand(name).filter(|&name| sorts[name].0 < self.syntax.sorts && name != body)?;
            (!self.is_nonterminal(sorts[name])).then_some(Binding { name, body })
        };
        names
            .iter()
            .filter(|name| !["union", ","].contains(name))
            .map(binding)
            .collect::<Option<Vec<_>>>()
            .filter(|all| !all.is_empty())
    }

    /// The bindings of each `bind` spec of a form, which are missing where we cannot read one.
    fn declared_bindings(&self, id: FormId) -> impl Iterator<Item = Option<Vec<Binding>>> {
        self.declared[id as usize].bind_specs.iter().filter_map(move |spec| {
            let words: Vec<&str> = spec.text.split_whitespace().collect();
            Some(self.bindings(&self.syntax[id], words.strip_prefix(&["bind"])?))
        })
    }

    /// Adds the `binds` lines to their productions, and refuses the productions whose binders are patterns.
    pub fn read_bind_specs(&mut self) {
        let names = self.forms_by_name();
        for line in self.files.binds.iter().take(crate::limits::PRODUCTIONS) {
            let words = line.words();
            let rest: Vec<&str> = words[1..].iter().map(|word| word.text.as_str()).collect();
            let Some(&[id, ..]) = names.get(&words[0].text).map(Vec::as_slice) else {
                self.errors.push(self.unknown_production(&words[0]));
                continue;
            };
            if self.bindings(&self.syntax[id], &rest).is_some() {
                let spec = Text { text: format!("bind {}", rest.join(" ")), span: line.span };
                self.declared[id as usize].bind_specs.push(spec);
            } else {
                let Form { name, text, span, .. } = &self.syntax[id];
                let message =
                    format!("expected `binds {name} METAVARIABLE in OPERAND`, with two parts of `{text}`");
                self.errors.push(Diagnostic::error(line.span, message).label(*span, "the production"));
            }
        }
        for id in self
            .syntax
            .form_ids()
            .filter(|&id| self.syntax[id].category < self.syntax.sorts)
            .collect::<Vec<_>>()
        {
            if self.syntax[id].meaning == Meaning::Pending
                && self.declared_bindings(id).any(|spec| spec.is_none())
            {
                self.form_mut(id).meaning = Meaning::Refused(Refusal::PatternBinder);
            }
        }
    }

    /// The productions that make a metavariable a term by itself.
    fn injections(&self, sort: SortId) -> Vec<ProductionId> {
        let injects = |&id: &ProductionId| {
            self.definition[id].operands == [sort] && self.syntax[self.syntax.form_of(id)].is_injection()
        };
        self.production_ids().filter(injects).collect()
    }

    /// The sorts whose terms may hold a variable of these productions.
    fn holders(&self, variables: &[ProductionId]) -> FxHashSet<SortId> {
        let mut users = vec![Vec::new(); self.definition.sorts.len()];
        for production in &self.definition.productions {
            production
                .operands
                .iter()
                .for_each(|&operand| users[self.definition.carrier(operand).index()].push(production.sort));
        }
        let (mut found, mut open): (FxHashSet<_>, Vec<_>) =
            (FxHashSet::default(), variables.iter().map(|&id| self.definition[id].sort).collect());
        while let Some(sort) = open.pop() {
            if found.insert(sort) {
                open.extend(&users[sort.index()]);
            }
        }
        found
    }

    /// What the productions without a `bind` spec seem to bind of this sort, as in `\ x . e`.
    fn bindings_by_shape(&self, sort: SortId, variables: &[ProductionId]) -> Vec<(ProductionId, Binding)> {
        let (holders, mut found) = (self.holders(variables), Vec::new());
        for id in self.production_ids().filter(|&id| self.definition[id].operands.contains(&sort)) {
            let (production, form_id) = (&self.definition[id], self.syntax.form_of(id));
            if self.declared_bindings(form_id).next().is_some()
                || self.definition.context_of(production.sort).is_some()
            {
                continue;
            }
            let form = &self.syntax[form_id];
            let positions: Vec<usize> = form.operand_positions().collect();
            for name in (0..positions.len()).filter(|&name| production.operands[name] == sort) {
                let is_body = |&body: &usize| {
                    holders.contains(&self.definition.carrier(production.operands[body]))
                        && BEFORE_BODY.contains(&self.syntax.spelling_at(form, positions[body] - 1))
                };
                // In `\ X <: A -> B . e` the dot says more than the arrow.
                let after_dot = |&body: &usize| self.syntax.spelling_at(form, positions[body] - 1) == ".";
                let bodies = || (name + 1..positions.len()).filter(is_body);
                found.extend(
                    bodies().find(after_dot).or(bodies().next()).map(|body| (id, Binding { name, body })),
                );
            }
        }
        found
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

    /// The sorts that the files say are bound or substituted for.
    fn declared_names(&self) -> FxHashSet<SortId> {
        let mut names: FxHashSet<SortId> =
            self.files.substitutions.iter().filter_map(|(root, _)| self.sort_named(&root.text)).collect();
        for id in self.syntax.form_ids() {
            let sorts = self.syntax[id].operand_sorts();
            names.extend(self.declared_bindings(id).flatten().flatten().map(|binding| sorts[binding.name]));
        }
        let nameless = |sort: &SortId| {
            self.categories[sort.index()].homs.iter().any(|hom| hom.name == "repr-locally-nameless")
        };
        names.extend(self.sort_ids().filter(nameless));
        names
    }

    pub fn classify_metavariables(&mut self) {
        let declared = self.declared_names();
        let entries = self
            .sort_ids()
            .filter_map(|sort| self.definition.context_of(sort))
            .flat_map(|context| &context.entries);
        let mut used: FxHashSet<SortId> = entries
            .filter_map(|entry| Some(self.definition[entry.production].operands[entry.key?]))
            .collect();
        let substitutions = self.syntax.form_ids().filter_map(|id| Some((id, self.substitution_shape(id)?)));
        used.extend(substitutions.map(|(id, shape)| self.syntax[id].operand_sorts()[shape.name]));
        for sort in self.sort_ids() {
            let lex = self.categories[sort.index()].homs.iter().find(|hom| hom.name == "lex");
            self.syntax.capitals.push(lex.and_then(|hom| match hom.body.as_str() {
                "Alphanum" => Some(true),
                "alphanum0" => Some(false),
                _ => None,
            }));
            if self.categories[sort.index()].kind != CategoryKind::Metavar {
                continue;
            }
            let (variables, numeric) = (self.injections(sort), lex.is_none() && self.looks_numeric(sort));
            let seems_bound = || used.contains(&sort) || !self.bindings_by_shape(sort, &variables).is_empty();
            let (kind, assumed) = match self.lexical_kind(sort) {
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

    pub fn bind_names(&mut self) {
        for id in self.production_ids() {
            let mut bindings: Vec<Binding> =
                self.declared_bindings(self.syntax.form_of(id)).flatten().flatten().collect();
            bindings.sort_by_key(|binding| (binding.name, binding.body));
            bindings.dedup();
            self.definition.productions[id.index()].bindings = bindings;
        }
        for sort in self.sort_ids() {
            let SortKind::Name { variables } = &self.definition[sort].kind else { continue };
            for (id, binding) in self.bindings_by_shape(sort, variables) {
                let form = self.syntax.form_of(id);
                let [name, body] =
                    [binding.name, binding.body].map(|at| &self.syntax[form].operand_names[at]);
                self.assume(form, &format!("binds `{name}` in `{body}`, by its shape"));
                self.definition.productions[id.index()].bindings.push(binding);
            }
        }
    }
}
