//! The sorts and their constructors.

use super::contexts::ContextForms;
use crate::files::ast::{CategoryKind, coq};
use crate::limits;
use crate::lower::state::Lowering;
use crate::lower::state::templates::operand_variables;
use crate::syntax::{FormId, Meaning};
use crate::{Context, Diagnostic, Entry, Pattern, Production, ProductionId, Sort, SortId, SortKind};

impl Lowering<'_> {
    pub fn declare_sorts(&mut self) -> Result<(), Diagnostic> {
        let mut formula_roots = vec!["formula", "judgement"];
        let all = &self.files.categories;
        if let Some(extra) = all.get(limits::SORTS) {
            let message =
                format!("this is past the limit of {} metavariables and nonterminals", limits::SORTS);
            return Err(Diagnostic::error(extra.roots[0].span, message));
        }
        for category in all {
            // A grammar that is layered for a parser generator says which layers are one nonterminal.
            let layer_of = category.homs.iter().find(|hom| hom.name == "quotient-with");
            let whole = layer_of.and_then(|hom| {
                all.iter().find(|other| other.roots.iter().any(|root| root.text == hom.body))
            });
            let name = &whole.unwrap_or(category).roots[0];
            if name.text == "formula" {
                formula_roots.extend(category.roots.iter().map(|root| root.text.as_str()));
            }
            if ["formula", "terminals"].contains(&name.text.as_str()) {
                continue;
            }
            let sorts = &mut self.definition.sorts;
            let id = sorts.iter().position(|sort| sort.name == name.text).unwrap_or(sorts.len());
            if id == sorts.len() {
                let kind = match category.kind {
                    CategoryKind::Nonterminal => SortKind::Tree { productions: Vec::new(), context: None },
                    CategoryKind::Indexvar => SortKind::Numeral { signed: false },
                    CategoryKind::Metavar => SortKind::Label,
                };
                sorts.push(Sort { name: name.text.clone(), roots: Vec::new(), kind, span: name.span });
                self.categories.push(category.clone());
            } else if category.kind == self.categories[id].kind {
                self.categories[id].homs.extend(category.homs.iter().cloned());
            } else {
                let message = format!("`{}` is declared as two kinds of thing", name.text);
                return Err(Diagnostic::error(name.span, message).label(sorts[id].span, "first here"));
            }
            for root in &category.roots {
                match self.roots.categories.get(&root.text) {
                    None if !root.text.is_empty() && self.roots.categories.len() < 10 * limits::SORTS => {
                        self.roots.categories.insert(root.text.clone(), id as u32);
                        self.roots
                            .indices
                            .extend((category.kind == CategoryKind::Indexvar).then(|| root.text.clone()));
                        sorts[id].roots.push(root.text.clone());
                    }
                    None => {
                        let limit = 10 * limits::SORTS;
                        return Err(Diagnostic::error(
                            root.span,
                            format!("this name is empty or past the limit of {limit}"),
                        ));
                    }
                    Some(&other) if other as usize == id => {}
                    Some(&other) => {
                        let Sort { name, span, .. } = &sorts[other as usize];
                        let error = Diagnostic::error(
                            root.span,
                            format!("`{}` already stands for `{name}`", root.text),
                        );
                        return Err(error.label(*span, "here").help("rename one of the two"));
                    }
                }
            }
        }
        if let Some(extra) =
            self.roots.indices.get(limits::INDICES).and_then(|root| self.roots.categories.get(root))
        {
            let message = format!("this is past the limit of {} names of index variables", limits::INDICES);
            return Err(Diagnostic::error(self.definition[SortId(*extra)].span, message));
        }
        self.syntax.sorts = self.definition.sorts.len() as u32;
        for root in formula_roots.into_iter().filter(|root| !root.is_empty()) {
            self.roots.categories.entry(root.to_owned()).or_insert(self.syntax.formula());
        }
        Ok(())
    }

    /// The forms of sorts that are neither meta productions nor settled.
    pub fn is_constructor(&self, id: FormId) -> bool {
        let form = &self.syntax[id];
        form.category < self.syntax.sorts
            && form.meaning == Meaning::Pending
            && !self.declared[id as usize].meta
    }

    pub fn declare_productions(&mut self, contexts: Vec<ContextForms>) {
        // Without homs for a prover nothing forces an author to mark a substitution with `M`.
        let for_typesetting = self.declared.iter().all(|declared| coq(&declared.homs).is_none());
        let mut production_of = vec![ProductionId(0); self.syntax.forms.len()];
        for id in self.syntax.form_ids() {
            self.declared[id as usize].meta |= for_typesetting && self.substitution_shape(id).is_some();
            let (is_constructor, form) = (self.is_constructor(id), &mut self.syntax.forms[id as usize]);
            let kind = self.definition.sorts.get_mut(form.category as usize).map(|sort| &mut sort.kind);
            let Some(SortKind::Tree { productions, .. }) = kind.filter(|_| is_constructor) else { continue };
            let (production, operands) =
                (ProductionId(self.definition.productions.len() as u32), form.operand_sorts());
            productions.push(production);
            production_of[id as usize] = production;
            form.meaning = Meaning::Term(Pattern::Node(production, operand_variables(operands.len())));
            self.syntax.production_forms.push(id);
            let (name, text, sort) = (form.name.clone(), form.text.clone(), SortId(form.category));
            self.definition.productions.push(Production {
                name,
                sort,
                operands,
                bindings: Vec::new(),
                text,
                span: form.span,
            });
        }
        for id in self.syntax.form_ids() {
            let form = &self.syntax[id];
            let is_repeat = id > 0 && self.syntax[id - 1].span == form.span;
            if let Meaning::Refused(reason) = &form.meaning
                && form.category < self.syntax.sorts
                && !is_repeat
            {
                self.assume(id, &format!("is left out of all terms, since it has {reason}"));
            }
        }
        for ContextForms { sort, empty, entries } in contexts {
            let entry = |&form: &FormId| {
                let operands = self.syntax[form].operand_sorts();
                let rest = operands.iter().position(|&operand| operand == sort).unwrap_or(0);
                let key = operands.iter().position(|&operand| !self.is_nonterminal(operand));
                Entry { production: production_of[form as usize], rest, key }
            };
            let shape = Context {
                empty: production_of[empty as usize],
                entries: entries.iter().map(entry).collect(),
            };
            if let SortKind::Tree { context, .. } = &mut self.definition.sorts[sort.index()].kind {
                *context = Some(shape);
            }
        }
    }
}
