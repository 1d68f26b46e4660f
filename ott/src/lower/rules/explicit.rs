//! Learns from the rules which substitutions are constructors.

use crate::lower::state::Lowering;
use crate::lower::state::learned::{Binder, Scope};
use crate::{Clause, Formula, JudgmentId, Pattern};

impl Lowering<'_> {
    /// The first operand of a rule's conclusion that is no context.
    fn subject<'c>(&self, clause: &'c Clause) -> Option<&'c Pattern> {
        let Formula::Judgment(id, operands) = &clause.conclusion.formula else { return None };
        let sorts = &self.definition[*id].operands;
        Some(&operands[sorts.iter().position(|&sort| self.definition.context_of(sort).is_none())?])
    }

    /// The judgments that have a rule about something else than a substitution, or that such a rule uses.
    /// Any other only spells out what substitution is.
    fn judgments_at_work(&self) -> Vec<bool> {
        let mut at_work = vec![false; self.definition.judgments.len()];
        let clauses = self.definition.rules.iter().filter_map(|rule| rule.clause.as_ref().ok());
        for clause in
            clauses.filter(|clause| !matches!(self.subject(clause), Some(Pattern::Substitute { .. })))
        {
            for line in clause.lines() {
                line.formula.walk(&mut |part| {
                    if let Formula::Judgment(JudgmentId(id), _) = part {
                        at_work[*id as usize] = true;
                    }
                });
            }
        }
        at_work
    }

    /// A rule about the substitution into a constructor makes that substitution a constructor itself.
    pub(super) fn notice_explicit_substitutions(&mut self) {
        let unmarked = self.syntax.form_ids().filter(|&form| self.declared[form as usize].is_unmarked);
        let shapes: Vec<_> =
            unmarked.filter_map(|form| Some((form, self.substitution_shape(form)?))).collect();
        let judgments = self.definition.judgments.iter().zip(self.judgments_at_work());
        for &id in judgments.filter(|(_, is_at_work)| *is_at_work).flat_map(|(judgment, _)| &judgment.rules) {
            let rule = &self.definition[id];
            let Ok(clause) = &rule.clause else { continue };
            let Some(Pattern::Substitute { body, name, .. }) = self.subject(clause) else { continue };
            let (Pattern::Node(inner, _), Pattern::Variable(name)) = (&**body, &**name) else { continue };
            for &(form, ref shape) in &shapes {
                let sorts = self.syntax[form].operand_sorts();
                if sorts[shape.body] == self.definition[*inner].sort
                    && clause.variables[name.index()].sort == sorts[shape.name]
                {
                    self.noticed.explicit.insert(form);
                    if self.declared[form as usize].bindings.is_none() {
                        let scope = Scope { form, body: shape.body, binder: Binder::Shown(shape.name) };
                        self.noticed.bound.entry(scope).or_insert_with(|| rule.name.clone());
                    }
                }
            }
        }
    }
}
