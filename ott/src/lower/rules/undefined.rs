//! The errors of what no rule or equation defines.

use rustc_hash::FxHashSet;

use crate::lower::state::Lowering;
use crate::{Diagnostic, Formula, Function, Judgment, JudgmentId, Pattern, Span};

/// A rule to fill in, for a judgment that has none.
pub fn rule_stub(judgment: &Judgment) -> String {
    format!("PREMISES\n---------- :: {}_holds\n{}", judgment.name, judgment.text)
}

/// An equation to fill in, for a function that has none.
pub fn equation_stub(function: &Function) -> String {
    format!("{} === RESULT", function.text)
}

impl Lowering<'_> {
    /// `emptied` are the judgments that had rules, so that it is the user's wish if none is left.
    pub fn mark_undefined(&mut self, emptied: &FxHashSet<JudgmentId>) {
        for (id, judgment) in (0..).map(JudgmentId).zip(&mut self.definition.judgments) {
            if judgment.rules.is_empty() && judgment.errors.is_empty() && !emptied.contains(&id) {
                let message = format!("no rule defines `{}` ({})", judgment.text, judgment.name);
                let help = format!("define it in the theorems file:\n\nrules\n\n{}", rule_stub(judgment));
                judgment.errors.push(Diagnostic::error(judgment.span, message).help(help));
            }
        }
        for function in &mut self.definition.functions {
            if function.equations.is_empty() && function.errors.is_empty() {
                let message = format!("no equation defines `{}` ({})", function.text, function.name);
                let help =
                    format!("define it in the theorems file:\n\nequations\n\n{}", equation_stub(function));
                function.errors.push(Diagnostic::error(function.span, message).help(help));
            }
        }
    }

    /// Adds to the error of each undefined judgment or function the first rules that use it.
    pub fn show_uses_of_undefined(&mut self) {
        let crate::Definition { rules, theorems, judgments, functions, .. } = &mut self.definition;
        for rule in rules.iter().chain(theorems.iter()) {
            for line in rule.clause.iter().flat_map(|clause| clause.lines()) {
                let show = |errors: &mut Vec<Diagnostic>, declared: Span| {
                    let undefined = errors
                        .first_mut()
                        .filter(|error| error.labels[0].0 == declared && error.labels.len() < 3);
                    if let Some(error) =
                        undefined.filter(|error| error.labels.iter().all(|label| label.0 != line.span))
                    {
                        error.labels.push((line.span, format!("`{}` uses it", rule.name)));
                    }
                };
                line.formula.walk(&mut |part| {
                    if let Formula::Judgment(id, _) = part {
                        let judgment = &mut judgments[id.index()];
                        show(&mut judgment.errors, judgment.span);
                    }
                });
                for operand in line.formula.operands() {
                    operand.walk(&mut |part| {
                        if let Pattern::Call(id, _) = part {
                            let function = &mut functions[id.index()];
                            show(&mut function.errors, function.span);
                        }
                    });
                }
            }
        }
    }
}
