//! What bind specs, `binds` lines and the rules say that a form binds.

use std::collections::BTreeMap;

use crate::files::ast::{BindSpec, Text};
use crate::lower::state::learned::{Binder, Scope};
use crate::lower::state::templates::{implicit_name, operand};
use crate::lower::state::{Declared, Lowering, Spelling};
use crate::syntax::{Element, Form, FormId, Meaning, Refusal};
use crate::{Binding, Diagnostic, Pattern, SortId, limits};

/// A name that a form binds without showing it.
#[derive(Clone)]
struct Hidden {
    sort: SortId,
    body: usize,
    /// The rule that says so, unless a `binds` line does.
    rule: Option<String>,
}

impl Lowering<'_> {
    fn bindings(&self, form: &Form, spec: &BindSpec) -> Result<Vec<Binding>, Refusal> {
        let (names, body) = match spec {
            BindSpec::Names { names, body } => (names, body),
            BindSpec::Collected { .. } | BindSpec::Defines { .. } => return Ok(Vec::new()),
            BindSpec::Incomplete => return Err(Refusal::IncompleteBind),
        };
        let operand = |word: &String| {
            form.operand_names.iter().position(|own| own == word).ok_or_else(|| {
                match self.roots.category_of(word) {
                    Some(_) => Refusal::AbsentInBind(word.clone()),
                    None => Refusal::UndeclaredInBind(word.clone()),
                }
            })
        };
        let binding = |word: &String| {
            let (name, body) = (operand(word)?, operand(body)?);
            match form.operand_sorts()[name] {
                sort if !self.is_metavariable(sort) => Err(Refusal::PhraseBinder(word.clone())),
                _ if name == body => Err(Refusal::IncompleteBind),
                _ => Ok(Binding { name, body }),
            }
        };
        names.iter().map(binding).collect()
    }

    fn is_metavariable(&self, sort: SortId) -> bool {
        sort.0 < self.syntax.sorts && !self.is_nonterminal(sort)
    }

    /// `binds P x in e` for a production that has no `x`.
    fn hidden_binder(&self, form: &Form, spec: &BindSpec) -> Option<Hidden> {
        let BindSpec::Names { names, body } = spec else { return None };
        let [name] = &names[..] else { return None };
        let sort = self.roots.category_of(name).map(SortId).filter(|&sort| self.is_metavariable(sort))?;
        let body = form.operand_names.iter().position(|own| own == body)?;
        // Beside a name of that sort, another is more likely a slip.
        (!form.operand_sorts().contains(&sort)).then_some(Hidden { sort, body, rule: None })
    }

    fn read_binds_line(&mut self, id: FormId, line: &Text) -> Option<Hidden> {
        let words: Vec<&str> = line.text.split_whitespace().skip(1).collect();
        let (form, spec) = (&self.syntax[id], BindSpec::of_text(&words.join(" ")));
        let (hidden, is_whole) = (self.hidden_binder(form, &spec), words.iter().rev().nth(1) == Some(&"in"));
        let is_collected = matches!(spec, BindSpec::Collected { .. });
        let fits = is_whole
            && if is_collected {
                self.scope_by(id, std::slice::from_ref(&spec)).is_ok()
            } else {
                self.bindings(form, &spec).is_ok()
            };
        let declared = &mut self.declared[id as usize];
        declared.bindings.get_or_insert_default();
        if words == ["none"] {
            declared.bind_specs.retain(|spec| matches!(spec, BindSpec::Defines { .. }));
        } else if fits {
            declared.bind_specs.push(spec);
        } else if is_whole && hidden.is_some() {
            return hidden;
        } else {
            let Form { name, text, span, .. } = form;
            let message = format!(
                "expected `binds {name} METAVARIABLE in OPERAND`, with two parts of `{text}`, or `binds {name} none`"
            );
            self.errors.push(Diagnostic::error(line.span, message).label(*span, "the production"));
        }
        None
    }

    /// Settles what each form is said to bind, and refuses those whose binders we cannot run.
    pub(super) fn read_bind_specs(&mut self) {
        let (names, mut hidden) = (self.forms_by_name(), BTreeMap::<FormId, Vec<Hidden>>::new());
        for line in self.files.binds.iter().take(limits::PRODUCTIONS) {
            let name = &line.words()[0];
            match names.get(&name.text).and_then(|forms| forms.first()) {
                Some(&id) => hidden.entry(id).or_default().extend(self.read_binds_line(id, line)),
                None => self.errors.push(self.unknown_production(name)),
            }
        }
        for id in self.syntax.form_ids() {
            let (form, Declared { bind_specs, spelling, .. }) =
                (&self.syntax[id], &self.declared[id as usize]);
            let binds_nothing = bind_specs.iter().all(|spec| matches!(spec, BindSpec::Defines { .. }));
            if binds_nothing || spelling.is_some() || form.category >= self.syntax.sorts {
                continue;
            }
            match bind_specs.iter().map(|spec| self.bindings(form, spec)).collect::<Result<Vec<_>, _>>() {
                Ok(bindings) => self.declared[id as usize].bindings = Some(bindings.concat()),
                Err(refusal) if form.meaning == Meaning::Pending => {
                    self.form_mut(id).meaning = Meaning::Refused(refusal)
                }
                Err(_) => {}
            }
        }
        for (&Scope { form, body, binder }, rule) in &self.learned.bound {
            match binder {
                Binder::Shown(name) => {
                    self.declared[form as usize].bound.push((Binding { name, body }, rule.clone()))
                }
                Binder::Hidden(sort, _) => {
                    hidden.entry(form).or_default().push(Hidden { sort, body, rule: Some(rule.clone()) })
                }
            }
        }
        for (&Scope { form, body, binder }, rule) in &self.learned.unbound {
            if let Binder::Shown(name) = binder {
                self.declared[form as usize].unbound.push((Binding { name, body }, rule.clone()));
            }
        }
        for (id, mut hidden) in hidden.into_iter().filter(|(_, hidden)| !hidden.is_empty()) {
            hidden.sort_by_key(|hidden| hidden.body);
            hidden.truncate(limits::ELEMENTS);
            let is_same = |&other: &FormId| {
                let category = self.syntax[other].category;
                other == id
                    || category < self.syntax.sorts
                        && self.larger[category as usize].contains(&SortId(self.syntax[id].category))
                        && self.specializes(other, id)
            };
            for form in self.syntax.form_ids().filter(is_same).collect::<Vec<_>>() {
                self.show_binders(form, &hidden);
            }
        }
    }

    /// A term must say which name it binds, so the form gets `x .` before each such body. As the file has it,
    /// it becomes a spelling of that which leaves the names to the rule.
    fn show_binders(&mut self, id: FormId, hidden: &[Hidden]) {
        let (written, dot) = (self.syntax[id].clone(), self.syntax.terminal("."));
        let (mut elements, mut words, mut names, mut operands) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let moved = |at: usize| at + hidden.iter().filter(|hidden| hidden.body <= at).count();
        let (mut added, mut at) = (Vec::new(), 0);
        for &element in &written.elements {
            if let Element::Operand(_) = element {
                for Hidden { sort, rule, .. } in hidden.iter().filter(|hidden| hidden.body == at) {
                    let name = self.short_root(*sort).to_owned();
                    added.push((Binding { name: names.len(), body: moved(at) }, rule.clone()));
                    elements.extend([Element::Operand(sort.0), dot]);
                    words.extend([name.clone(), ".".to_owned()]);
                    names.push(name);
                    operands.push(Pattern::Variable(implicit_name(*sort)));
                }
                let name = written.operand_names.get(at).cloned().unwrap_or_default();
                words.push(name.clone());
                names.push(name);
                operands.push(operand(at));
                at += 1;
            } else {
                words.push(self.syntax.spelling(element).to_owned());
            }
            elements.push(element);
        }
        let declared = &mut self.declared[id as usize];
        let by_rules = declared.bound.iter_mut().chain(&mut declared.unbound).map(|(binding, _)| binding);
        for binding in by_rules.chain(declared.bindings.iter_mut().flatten()) {
            *binding = Binding { name: moved(binding.name), body: moved(binding.body) };
        }
        for (binding, rule) in added {
            match rule {
                Some(rule) => declared.bound.push((binding, rule)),
                None => declared.bindings.get_or_insert_default().push(binding),
            }
        }
        declared.is_last_resort = true;
        *self.form_mut(id) =
            Form { elements, operand_names: names, text: words.join(" "), ..written.clone() };
        let spelling = Some(Spelling { of: id, operands });
        let nameless = self.push_form(written, Declared { spelling, ..Declared::default() });
        for alias in self.declared[..nameless as usize].iter_mut().flat_map(|declared| &mut declared.spelling)
        {
            if alias.of == id {
                alias.of = nameless;
            }
        }
    }
}
