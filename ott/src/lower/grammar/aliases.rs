//! Productions that are left out, or that are other spellings of others.

use crate::files::ast::Text;
use crate::lower::state::templates::{fill, operand};
use crate::lower::state::{Lowering, Spelling};
use crate::syntax::{Form, FormId, Meaning, Refusal};
use crate::{Diagnostic, Pattern, limits};

/// The operands of `of` in terms of those of `form`: by their names if those agree, or else in order.
fn paired_operands(form: &Form, of: &Form) -> Option<Vec<Pattern>> {
    let (own, wanted) = (form.operand_sorts(), of.operand_sorts());
    let by_name = of.operand_names.iter().map(|name| form.operand_names.iter().position(|own| own == name));
    let by_name =
        by_name.collect::<Option<Vec<usize>>>().filter(|order| (0..own.len()).all(|at| order.contains(&at)));
    let order = by_name.unwrap_or_else(|| (0..own.len()).collect());
    let fits = own.len() == wanted.len() && order.iter().map(|&at| own[at]).eq(wanted);
    fits.then(|| order.into_iter().map(operand).collect())
}

impl Lowering<'_> {
    /// A name of a `without` line is that of a production only if no rule or judgment has it.
    pub(super) fn leave_out_productions(&mut self) {
        let (names, of_rules) = (self.forms_by_name(), self.files.names_of_rules());
        for name in self.files.without.iter().filter(|name| !of_rules.contains(name.text.as_str())) {
            for &id in names.get(&name.text).into_iter().flatten() {
                self.form_mut(id).meaning = Meaning::Refused(Refusal::LeftOut);
            }
        }
    }

    /// Makes a form another spelling of `of`, unless their operands differ.
    pub(super) fn spell(&mut self, id: FormId, of: FormId) -> bool {
        let (form, other) = (&self.syntax[id], &self.syntax[of]);
        let Some(operands) = paired_operands(form, other).filter(|_| form.category == other.category) else {
            return false;
        };
        // Each use of a twin would otherwise double the parses of its line.
        self.declared[id as usize].is_last_resort = form.elements == other.elements;
        self.declared[id as usize].spelling = Some(Spelling { of, operands });
        self.form_mut(id).meaning = Meaning::Pending;
        true
    }

    fn alias(&mut self, name: &Text, [id, of]: [FormId; 2]) -> Result<(), Diagnostic> {
        let [own, other] = [id, of].map(|id| self.syntax[id].name.clone());
        let message = if self.declared[id as usize].spelling.is_some() {
            format!("`{own}` is already an alias")
        } else if self.spelled(of) == id {
            format!("this makes `{own}` an alias of itself")
        } else if self.spell(id, of) {
            return Ok(());
        } else {
            format!("`{own}` cannot spell `{other}`: they differ in their nonterminal or in their operands")
        };
        let error = Diagnostic::error(name.span, message).label(self.syntax[id].span, format!("`{own}`"));
        Err(error.label(self.syntax[of].span, format!("`{other}`")))
    }

    pub(super) fn read_aliases(&mut self) {
        let names = self.forms_by_name();
        for (name, of) in self.files.aliases.iter().take(limits::PRODUCTIONS) {
            let form = |name: &Text| {
                names
                    .get(&name.text)
                    .and_then(|forms| forms.last().copied())
                    .ok_or_else(|| self.unknown_production(name))
            };
            let forms = form(name).and_then(|id| Ok([id, form(of)?]));
            if let Err(error) = forms.and_then(|forms| self.alias(name, forms)) {
                self.errors.push(error);
            }
            if self.errors.len() >= limits::ERRORS {
                break;
            }
        }
    }

    /// Gives each spelling the meaning of its form, as far as that is settled.
    pub fn settle_spellings(&mut self) {
        for id in self.syntax.form_ids() {
            let Some(Spelling { mut of, mut operands }) = self.declared[id as usize].spelling.clone() else {
                continue;
            };
            while let Some(next) = &self.declared[of as usize].spelling {
                operands = next.operands.iter().map(|part| fill(&self.definition, part, &operands)).collect();
                of = next.of;
            }
            let filled = |template: &Pattern| fill(&self.definition, template, &operands);
            self.form_mut(id).meaning = match &self.syntax[of].meaning {
                Meaning::Term(template) => Meaning::Term(filled(template)),
                Meaning::Formula(template) => Meaning::Formula(template.map(&mut |part| filled(part))),
                other => other.clone(),
            };
        }
    }
}
