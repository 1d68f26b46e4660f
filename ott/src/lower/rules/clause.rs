//! Reads the lines of one rule, theorem or equation.

use super::implicit::{Namer, has_implicit_name};
use crate::files::ast::{self, Text};
use crate::files::stray_line;
use crate::lower::lines::{Reading, Variables};
use crate::lower::state::Lowering;
use crate::lower::state::templates::{fill, joined, variables_of};
use crate::{
    Clause, Diagnostic, Equation, Formula, FunctionId, JudgmentId, Line, Pattern, Rule, VariableId, limits,
};

impl Lowering<'_> {
    pub fn formula_line(
        &mut self,
        line: &Text,
        variables: &mut Variables,
        what: &str,
        concludes: Option<JudgmentId>,
    ) -> Result<Line, Diagnostic> {
        match self.read_line(line, self.syntax.formula(), variables, what, concludes)? {
            (Reading::Formula(formula), Text { text, span }) => {
                Ok(Line { formula, text: text.split_whitespace().collect::<Vec<_>>().join(" "), span })
            }
            _ => Err(Diagnostic::error(line.span, format!("{what} is not a formula"))),
        }
    }

    /// Makes each variable such as `ej` an item of the list that the lines have for it.
    pub fn settle_picks(&self, lines: &mut [Line], variables: &mut Variables) {
        let Some(meanings) = self.with_picks(variables) else { return };
        for line in lines {
            line.formula = line.formula.map(&mut |operand| fill(&self.definition, operand, &meanings));
        }
    }

    /// Gives the lines the names that they leave implicit. In a rule, the last line must stay a judgment.
    pub fn name_implicit(
        &self,
        lines: &mut Vec<Line>,
        variables: &mut Variables,
        name: &str,
        is_rule: bool,
    ) -> Vec<Diagnostic> {
        let Some(implicit) = lines.iter().find(|line| has_implicit_name(line.formula.operands())) else {
            return Vec::new();
        };
        let formulas: Vec<&Formula> = lines.iter().map(|line| &line.formula).collect();
        let mut namer = Namer::new(self, variables, &formulas, implicit.span);
        for line in lines.iter_mut() {
            line.formula = line.formula.map(&mut |operand| namer.with_binders(operand));
        }
        lines.iter().for_each(|line| namer.follow_equalities(&line.formula));
        let (mut errors, last) = (Vec::new(), lines.len() - 1);
        for at in 0..=last {
            let line = &mut lines[at];
            line.formula = line.formula.map(&mut |operand| namer.with_openings(operand));
            if has_implicit_name(line.formula.operands()) {
                let error = Diagnostic::error(
                    line.span,
                    format!("`{name}` opens a term that none of its binders is over"),
                );
                errors.push(error.help("say which name is meant, with a form such as `e [ x ~> e' ]`"));
            }
            let conditions = std::mem::take(&mut namer.conditions);
            if conditions.is_empty() {
                continue;
            } else if is_rule && at == last {
                let span = line.span;
                let premise =
                    |formula| Line { formula, text: "the name that is bound is fresh".to_owned(), span };
                lines.splice(last..last, conditions.into_iter().map(premise));
            } else {
                line.formula = joined(true, [conditions, vec![line.formula.clone()]].concat());
            }
        }
        errors
    }

    /// A rule of `judgment`, or without one a theorem.
    pub fn read_rule(&mut self, rule: &ast::Rule, judgment: Option<JudgmentId>) -> Rule {
        let mut clause = self.clause(rule, judgment);
        match &mut clause {
            _ if rule.has_dashes => {}
            Ok(_) => {
                let warning = Diagnostic::warning(
                    rule.span,
                    format!("this line has no dashes above it, so it is the axiom `{}`", rule.name),
                );
                self.definition
                    .warnings
                    .push(warning.help("if it is a premise, remove the blank line under it"));
            }
            Err(errors) => errors.insert(0, stray_line(rule.span)),
        }
        Rule { name: rule.name.clone(), span: rule.span, clause }
    }

    fn clause(&mut self, rule: &ast::Rule, judgment: Option<JudgmentId>) -> Result<Clause, Vec<Diagnostic>> {
        let name = &rule.name;
        if rule.premises.len() > limits::PREMISES {
            let message = format!("`{name}` is past the limit of {} premises", limits::PREMISES);
            return Err(vec![Diagnostic::error(rule.span, message)]);
        }
        let (mut variables, mut lines, mut errors) = (Variables::default(), Vec::new(), Vec::new());
        let premises = (1..)
            .zip(&rule.premises)
            .map(|(at, line)| (line.without_label(), format!("premise {at} of `{name}`"), None));
        for (line, what, concludes) in
            premises.chain([(rule.conclusion.clone(), format!("the conclusion of `{name}`"), judgment)])
        {
            match (self.formula_line(&line, &mut variables, &what, concludes), concludes) {
                (Ok(line), Some(own)) if !matches!(line.formula, Formula::Judgment(id, _) if id == own) => {
                    let own = &self.definition[own];
                    let error =
                        Diagnostic::error(line.span, format!("{what} is not of the form `{}`", own.text));
                    errors.push(
                        error
                            .label(own.span, "its judgment")
                            .help("move the rule under the `defn` that it concludes"),
                    );
                }
                (Ok(line), _) => lines.push(line),
                (Err(error), _) => errors.push(error),
            }
        }
        if errors.is_empty() {
            self.settle_picks(&mut lines, &mut variables);
            if judgment.is_some() && self.is_learning {
                self.notice_binders(name, &lines, &variables.list);
            }
            errors = self.name_implicit(&mut lines, &mut variables, name, judgment.is_some());
        }
        match lines.pop_if(|_| errors.is_empty()) {
            Some(conclusion) => Ok(Clause { variables: variables.list, premises: lines, conclusion }),
            None => {
                self.definition.readable_lines.insert(rule.span, lines);
                Err(errors)
            }
        }
    }

    pub fn read_equation(&mut self, line: &Text, function: FunctionId) -> Result<Equation, Diagnostic> {
        let (mut variables, what) =
            (Variables::default(), format!("an equation of `{}`", self.definition[function].name));
        let (reading, Text { span, .. }) =
            self.read_line(line, self.syntax.equation(), &mut variables, &what, None)?;
        let (arguments, result) = match reading {
            Reading::Equation(Pattern::Call(own, arguments), result) if own == function => {
                (arguments, result)
            }
            _ => {
                let message = format!(
                    "the left side of {what} is not of the form `{}`",
                    self.definition[function].text
                );
                return Err(Diagnostic::error(span, message));
            }
        };
        let mut patterns = [arguments, vec![result]].concat();
        if let Some(meanings) = self.with_picks(&mut variables) {
            patterns.iter_mut().for_each(|pattern| *pattern = fill(&self.definition, pattern, &meanings));
        }
        let equalities: Vec<Formula> =
            patterns.iter().map(|side| Formula::Equal(side.clone(), side.clone())).collect();
        let mut namer = Namer::new(self, &mut variables, &equalities.iter().collect::<Vec<_>>(), span);
        patterns.iter_mut().for_each(|pattern| *pattern = namer.with_binders(pattern));
        patterns.iter_mut().for_each(|pattern| *pattern = namer.with_openings(pattern));
        if has_implicit_name(&patterns) || !namer.conditions.is_empty() {
            return Err(Diagnostic::error(
                span,
                format!("{what} opens or closes a term that none of its binders is over"),
            ));
        }
        let named = patterns.remove(patterns.len() - 1);
        let arguments = patterns;
        let given: Vec<VariableId> =
            variables_of(&arguments).into_iter().chain(namer.bound_names()).collect();
        if let Some(free) = variables_of([&named]).into_iter().find(|id| !given.contains(id)) {
            let free = &variables.list[free.index()];
            let error =
                Diagnostic::error(free.span, format!("`{}` is only on the right side of {what}", free.name));
            return Err(
                error.help("use a variable of the left side, or define a judgment under `rules` instead")
            );
        }
        Ok(Equation { variables: variables.list, arguments, result: named, span })
    }
}
