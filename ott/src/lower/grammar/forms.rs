//! The forms of the user's grammar, and their priorities.

use rustc_hash::FxHashMap;

use super::dots::Part;
use crate::files::ast::{Production, Text};
use crate::files::typography::with_ascii_suffix;
use crate::files::unquoted;
use crate::lower::state::{BUILT_IN_COST, Declared, Lowering, Word};
use crate::parser::{Alternative, Symbol, Tables};
use crate::syntax::{Form, FormId, Meaning, Refusal};
use crate::{Diagnostic, limits, suggest};

fn without_quotes(words: &[String]) -> String {
    words.iter().map(|word| unquoted(word)).collect::<Vec<_>>().join(" ")
}

impl Lowering<'_> {
    pub fn push_form(&mut self, mut form: Form, declared: Declared) -> FormId {
        form.original = self.syntax.forms.len() as FormId;
        self.syntax.forms.push(form);
        self.declared.push(declared);
        self.syntax.form_ids().end - 1
    }

    /// What a word of a production is, and its name if it is an operand.
    pub(super) fn word(&self, written: &str) -> (Word, Option<String>) {
        let word = Some(unquoted(written)).filter(|word| !word.is_empty()).unwrap_or(written);
        // With a root `i` and an index `n`, the terminal `in` would otherwise be a variable.
        let is_terminal = self.listed_terminals.contains(word) && !self.roots.categories.contains_key(word);
        let name =
            if self.roots.category_of(word).is_some() { word.to_owned() } else { with_ascii_suffix(word) };
        match self.roots.category_of(&name).filter(|_| !is_terminal) {
            Some(category) => (Word::Operand(category), Some(name)),
            None => (Word::Terminal(word.to_owned()), None),
        }
    }

    /// The words of a production, where a dot form is one operand. A list of formulas is two of them.
    fn words_with_names(&self, parts: &[Part]) -> Vec<(Word, Option<String>)> {
        let words = |part: &Part| match part {
            Part::Word(written) => vec![self.word(written)],
            Part::List(form) => match self.shape_of(form).and_then(|(shape, _)| self.sort_of_list(&shape)) {
                Some(sort) => vec![(Word::Operand(sort.0), Some(without_quotes(form.written)))],
                None => {
                    let item = form.item.iter().map(String::as_str);
                    item.clone().chain(form.separator).chain(item).map(|written| self.word(written)).collect()
                }
            },
        };
        parts.iter().flat_map(words).collect()
    }

    fn declare(&mut self, production: &Production, category: Symbol) -> FormId {
        let parts = self.parts(&production.elements);
        let as_written = production.elements.iter().map(|word| Part::Word(word)).collect();
        let (words, names): (Vec<Word>, Vec<_>) =
            self.words_with_names(parts.as_ref().unwrap_or(&as_written)).into_iter().unzip();
        let mut form = Form {
            name: production.name.clone(),
            category,
            elements: words.iter().map(|word| self.element(word)).collect(),
            operand_names: names.into_iter().flatten().collect(),
            text: without_quotes(&production.elements),
            span: production.span,
            meaning: Meaning::Pending,
            built_in: false,
            original: 0,
            priorities: Vec::new(),
        };
        let formula = self.syntax.formula();
        if parts.is_none() {
            form.meaning = Meaning::Refused(Refusal::UnevenDots);
        } else if self.syntax.is_parentheses(&form) {
            form.meaning = Meaning::Same;
        } else if category != formula && form.operands().any(|operand| operand == formula) {
            form.meaning = Meaning::Refused(Refusal::FormulaInTerm);
        }
        // A production without a dot form wins over one with.
        let cost = form.operands().any(|operand| self.list_sort(operand).is_some()).then_some(1);
        let Production { meta, homs, bind_specs, .. } = production.clone();
        self.push_form(form, Declared { meta, homs, bind_specs, cost, ..Declared::default() })
    }

    pub fn declare_forms(&mut self) -> Result<(), Diagnostic> {
        let (files, formula) = (self.files, self.syntax.formula());
        let heads = files.defns.iter().map(|defn| &defn.head).chain(files.funs.iter().map(|fun| &fun.head));
        let productions = files.categories.iter().flat_map(|category| &category.productions);
        if let Some(extra) = productions.chain(heads).nth(limits::PRODUCTIONS) {
            let message =
                format!("this is past the limit of {} productions and judgments", limits::PRODUCTIONS);
            return Err(Diagnostic::error(extra.span, message));
        }
        if let Some(extra) = files.lines().nth(limits::LINES) {
            return Err(Diagnostic::error(
                extra.span,
                format!("this is past the limit of {} lines of rules", limits::LINES),
            ));
        }
        let is_judgement =
            |word: &str| word == "judgement" || files.defns.iter().any(|defn| defn.class == word);
        let mut seen = FxHashMap::default();
        // What is declared again under its name is the same, whatever its variables are called.
        let mut declare_once = |lowering: &mut Self, production: &Production, category: Symbol| {
            let element = |word: &String| lowering.roots.category_of(word).ok_or(word.clone());
            let elements: Vec<_> = production.elements.iter().map(element).collect();
            let form = seen.entry((category, production.name.clone(), elements));
            *form.or_insert_with(|| lowering.declare(production, category))
        };
        for declared in files.categories.iter().filter(|declared| declared.roots[0].text != "terminals") {
            let category = self.sort_of_category(declared).map_or(formula, |sort| sort.0);
            if self.wrapped_metavariable(declared).is_some() {
                let (wrapper, words) = (&declared.roots[0].text, &declared.productions[0].elements);
                let inner = &words[words.len() - 1];
                self.syntax
                    .prefixes
                    .extend((words.len() > 1).then(|| (crate::SortId(category), words[0].clone())));
                self.definition.assumptions.push(format!("`{wrapper}` is the metavariable `{inner}` itself"));
                continue;
            }
            if self.is_opaque_name(declared) {
                let name = &declared.roots[0].text;
                self.definition
                    .assumptions
                    .push(format!("`{name}` stands for variables, so its productions are left out"));
                continue;
            }
            for production in &declared.productions {
                // The judgments are put among the formulas directly.
                if category != formula || !matches!(&production.elements[..], [word] if is_judgement(word)) {
                    declare_once(self, production, category);
                }
            }
        }
        for defn in &files.defns {
            let form = declare_once(self, &defn.head, formula);
            self.defn_forms.push(form);
        }

        for fun in &files.funs {
            let head = Production { meta: true, ..fun.head.clone() };
            let result = self.roots.category_of(&fun.result.text);
            let larger = result.and_then(|sort| self.larger.get(sort as usize)).cloned().unwrap_or_default();
            let categories = result.into_iter().chain(larger.iter().map(|sort| sort.0));
            let forms = categories.map(|category| self.declare(&head, category)).collect();
            self.fun_forms.push(forms);
        }
        let names = self.forms_by_name();
        for Production { name, homs, bind_specs, .. } in &files.homs {
            for &form in names.get(name).into_iter().flatten().take(8) {
                self.declared[form as usize].homs.extend(homs.iter().cloned());
                self.declared[form as usize].bind_specs.extend(bind_specs.iter().cloned());
            }
        }
        Ok(())
    }

    pub fn forms_by_name(&self) -> FxHashMap<String, Vec<FormId>> {
        let mut names: FxHashMap<String, Vec<FormId>> = FxHashMap::default();
        for id in self.syntax.form_ids().filter(|&id| !self.syntax[id].built_in) {
            names.entry(self.syntax[id].name.clone()).or_default().push(id);
        }
        // Ott puts the prefix of a function's result before its name.
        for (fun, forms) in self.files.funs.iter().zip(&self.fun_forms) {
            let result =
                forms.first().and_then(|&form| self.categories.get(self.syntax[form].category as usize));
            if let Some(result) = result {
                names.entry(format!("{}{}", result.prefix, fun.head.name)).or_insert_with(|| forms.clone());
            }
        }
        names
    }

    pub fn unknown_production(&self, name: &Text) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("no production is called `{}`", name.text));
        let names = || self.syntax.forms.iter().filter(|form| !form.built_in).map(|form| form.name.as_str());
        match suggest::closest(&name.text, names())
            .or_else(|| names().find(|full| full.ends_with(&name.text)))
        {
            Some(other) => error.help(format!("did you mean `{other}`?")),
            None => error.help("a production's full name starts with the prefix of its nonterminal"),
        }
    }

    pub fn read_priorities(&mut self) {
        let names = self.forms_by_name();
        let is_wrapper = |name: &str| name.ends_with("judgement") || name.starts_with("judgement_");
        for priority in &self.files.priorities {
            let [children, parents] = [&priority.child, &priority.parent].map(|name| {
                if !names.contains_key(&name.text)
                    && !is_wrapper(&name.text)
                    && self.errors.len() < limits::ERRORS
                {
                    self.errors.push(self.unknown_production(name));
                }
                names.get(&name.text).into_iter().flatten().take(8).copied()
            });
            for parent in parents {
                self.form_mut(parent)
                    .priorities
                    .extend(children.clone().map(|child| (child, priority.relation)));
            }
        }
        for form in &mut self.syntax.forms {
            form.priorities.sort_by_key(|&(child, relation)| (child, relation as u8));
            form.priorities.dedup();
        }
        self.add_named_forms(&names);
    }

    /// In Ott, `:name:` before a phrase says which production it is.
    fn add_named_forms(&mut self, names: &FxHashMap<String, Vec<FormId>>) {
        for name in self.files.lines().flat_map(|line| line.text.split(':').skip(1)) {
            let Some(forms) = names.get(name) else { continue };
            if self.syntax.terminal_id(&format!(":{name}:")).is_none() {
                let mark = self.syntax.terminal(&format!(":{name}:"));
                for &original in forms {
                    let mut form =
                        Form { built_in: true, meaning: Meaning::Pending, ..self.syntax[original].clone() };
                    form.elements.insert(0, mark);
                    let id = self.push_form(form, Declared::default());
                    self.form_mut(id).original = original;
                }
            }
        }
    }

    pub fn build_tables(&mut self) {
        let syntax = &self.syntax;
        // What the user's own grammar can parse, it parses.
        let alternative = |(id, form): (FormId, &Form)| Alternative {
            id,
            category: form.category,
            symbols: form.elements.iter().map(|&element| syntax.symbol(element)).collect(),
            cost: self.declared[id as usize]
                .cost
                .filter(|_| !matches!(form.meaning, Meaning::Refused(_)))
                .unwrap_or_else(|| {
                    BUILT_IN_COST
                        * match form.meaning {
                            Meaning::Refused(_) => 100,
                            _ if self.declared[id as usize].is_last_resort => 2,
                            Meaning::And if !form.built_in && syntax.terminals_of(form).next().is_none() => 1,
                            _ => u32::from(form.built_in),
                        }
                }),
        };
        let alternatives: Vec<Alternative> = syntax
            .form_ids()
            .zip(&syntax.forms)
            .filter(|it| !syntax.is_cons(it.0))
            .map(alternative)
            .collect();
        let forbidden = |id: FormId, at: usize| {
            let at = at.saturating_sub(usize::from(syntax[id].original != id));
            syntax.forbidden(id, at).collect()
        };
        self.tables =
            Tables::new(&alternatives, syntax.categories(), syntax.symbols(), forbidden, |_, _| Vec::new());
    }
}
