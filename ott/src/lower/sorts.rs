//! The sorts, their constructors and their subrules.

use super::Lowering;
use super::contexts::ContextForms;
use crate::files::ast::{CategoryKind, Text, coq};
use crate::syntax::{Element, FormId, Meaning};
use crate::{Context, Diagnostic, Entry, Member, Pattern, Production, ProductionId, Sort, SortId, SortKind};
use crate::{VariableId, limits, suggest};

pub fn operand_variables(count: usize) -> Vec<Pattern> {
    (0..count as u32).map(|operand| Pattern::Variable(VariableId(operand))).collect()
}

impl Lowering<'_> {
    pub(super) fn declare_sorts(&mut self) -> Result<(), Diagnostic> {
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
        self.syntax.sorts = self.definition.sorts.len() as u32;
        for root in formula_roots.into_iter().filter(|root| !root.is_empty()) {
            self.roots.categories.entry(root.to_owned()).or_insert(self.syntax.formula());
        }
        Ok(())
    }

    pub(super) fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.syntax.sorts).map(SortId)
    }

    pub(super) fn is_nonterminal(&self, sort: SortId) -> bool {
        self.categories.get(sort.index()).is_some_and(|category| category.kind == CategoryKind::Nonterminal)
    }

    pub(super) fn sort_named(&self, root: &str) -> Option<SortId> {
        self.roots.categories.get(root).filter(|&&sort| sort < self.syntax.sorts).copied().map(SortId)
    }

    fn nonterminal(&mut self, root: &Text) -> Option<SortId> {
        let sort = self.sort_named(&root.text).filter(|&sort| self.is_nonterminal(sort));
        if sort.is_none() && self.errors.len() < limits::ERRORS {
            let mut error = Diagnostic::error(root.span, format!("`{}` is not a nonterminal", root.text));
            let other = suggest::closest(&root.text, self.roots.categories.keys().map(String::as_str));
            error.help.extend(other.map(|other| format!("did you mean `{other}`?")));
            self.errors.push(error);
        }
        sort
    }

    pub(super) fn order_subrules(&mut self) {
        let files = self.files;
        self.holed = files.context_rules.iter().filter_map(|root| self.nonterminal(root)).collect();
        self.larger = vec![Vec::new(); self.definition.sorts.len()];
        for (index, (smaller_root, larger_root)) in files.subrules.iter().enumerate() {
            let (Some(smaller), Some(larger)) =
                (self.nonterminal(smaller_root), self.nonterminal(larger_root))
            else {
                continue;
            };
            if index == limits::SUBRULES {
                self.errors.push(Diagnostic::error(
                    smaller_root.span,
                    format!("this is past the limit of {index} subrules"),
                ));
                break;
            } else if self.is_within(larger, smaller) {
                let message = format!("the subrules make `{}` a part of itself", smaller_root.text);
                self.errors.push(Diagnostic::error(smaller_root.span, message).help("remove this line"));
                continue;
            }
            let above = [&[larger], &self.larger[larger.index()][..]].concat();
            for sort in self.sort_ids().filter(|&sort| self.is_within(sort, smaller)).collect::<Vec<_>>() {
                let list = &mut self.larger[sort.index()];
                list.extend(&above);
                list.sort();
                list.dedup();
            }
        }
        for sort in self.sort_ids() {
            let mut tops = self.larger[sort.index()].iter().filter(|top| self.larger[top.index()].is_empty());
            let Some(&of) = tops.next() else { continue };
            if let Some(&other) = tops.next() {
                let [sort, of, other] = [sort, of, other].map(|sort| &self.definition[sort]);
                let message =
                    format!("`{}` is a subrule of both `{}` and `{}`", sort.name, of.name, other.name);
                self.errors.push(
                    Diagnostic::error(sort.span, message).help("make one of those a subrule of the other"),
                );
            }
            self.definition.sorts[sort.index()].kind = SortKind::Subrule { of, members: Vec::new() };
        }
    }

    /// The forms of sorts that are neither meta productions nor settled.
    fn is_constructor(&self, id: FormId) -> bool {
        let form = &self.syntax[id];
        form.category < self.syntax.sorts
            && form.meaning == Meaning::Pending
            && !self.declared[id as usize].meta
    }

    pub(super) fn declare_productions(&mut self, contexts: Vec<ContextForms>) {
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

    pub(super) fn productions_of(&self, sort: SortId) -> &[ProductionId] {
        match &self.definition[self.definition.carrier(sort)].kind {
            SortKind::Tree { productions, .. } => productions,
            _ => &[],
        }
    }

    /// The form is the other with the same or smaller operands.
    pub(super) fn specializes(&self, form: FormId, other: FormId) -> bool {
        let (own, others) = (&self.syntax[form].elements, &self.syntax[other].elements);
        own.len() == others.len()
            && own.iter().zip(others).all(|pair| match pair {
                (own, other) if own == other => true,
                (&Element::Operand(own), &Element::Operand(other)) => {
                    own < self.syntax.sorts && self.is_within(SortId(own), SortId(other))
                }
                _ => false,
            })
    }

    /// Finds, for each production of a subrule, the constructor that it is.
    pub(super) fn place_subrules(&mut self) {
        let mut members = vec![Vec::new(); self.definition.sorts.len()];
        let mut included = Vec::new();
        for id in self.syntax.form_ids().filter(|&id| self.is_constructor(id)).collect::<Vec<_>>() {
            let form = &self.syntax[id];
            let (sort, operands) = (SortId(form.category), form.operand_sorts());
            let carrier = self.definition.carrier(sort);
            let same = self
                .productions_of(sort)
                .iter()
                .find(|&&other| self.specializes(id, self.syntax.form_of(other)));
            if let Some(&production) = same {
                self.form_mut(id).meaning =
                    Meaning::Term(Pattern::Node(production, operand_variables(operands.len())));
                members[sort.index()].push(Member { production, operands });
            } else if form.is_injection() && self.definition.carrier(operands[0]) == carrier {
                included.push((sort, operands[0]));
                self.form_mut(id).meaning = Meaning::Same;
            } else {
                let [smaller, larger] = [sort, carrier].map(|sort| &self.definition[sort].name);
                let reason = format!("a production of the subrule `{smaller}` that `{larger}` lacks");
                self.form_mut(id).meaning = Meaning::Refused(reason);
            }
        }
        for sort in self.sort_ids() {
            let (mut parts, mut done) = (vec![sort], 0);
            while let Some(&part) = parts.get(done) {
                for &(_, inner) in included.iter().filter(|(outer, _)| *outer == part) {
                    if !parts.contains(&inner) {
                        parts.push(inner);
                    }
                }
                done += 1;
            }
            if let SortKind::Subrule { members: own, .. } = &mut self.definition.sorts[sort.index()].kind {
                *own = parts.iter().flat_map(|part| members[part.index()].clone()).collect();
            }
        }
    }
}
