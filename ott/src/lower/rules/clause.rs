//! Reads the lines of one rule, theorem or equation.

use crate::files::ast::{self, Text};
use crate::lower::lines::{Reading, Variables};
use crate::lower::state::Lowering;
use crate::lower::state::templates::{sort_of_implicit_name, substitute, variables_of};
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

    /// Each name that a binder of the patterns binds directly over a variable, after that variable.
    fn binders_over<'a>(
        &self,
        patterns: impl IntoIterator<Item = &'a Pattern>,
    ) -> Vec<(&'a Pattern, VariableId)> {
        let mut found = Vec::new();
        for pattern in patterns {
            pattern.walk(&mut |part| {
                let Pattern::Node(production, operands) = part else { return };
                for binding in &self.definition[*production].bindings {
                    if let Pattern::Variable(name) = operands[binding.name] {
                        found.push((&operands[binding.body], name));
                    }
                }
            });
        }
        found
    }

    /// Gives each `open e1 e2` the name that `binders` binds over `e1`. One that has none clears `all_found`.
    fn with_names(
        pattern: &Pattern,
        binders: &[(&Pattern, VariableId)],
        variables: &Variables,
        all_found: &mut bool,
    ) -> Pattern {
        let mut part = |part: &Pattern| Self::with_names(part, binders, variables, all_found);
        match pattern {
            Pattern::Variable(_) | Pattern::Atom(..) => pattern.clone(),
            Pattern::Node(id, parts) => Pattern::Node(*id, parts.iter().map(part).collect()),
            Pattern::Call(id, parts) => Pattern::Call(*id, parts.iter().map(part).collect()),
            Pattern::Append(older, newer) => Pattern::Append(Box::new(part(older)), Box::new(part(newer))),
            Pattern::Substitute { body, name, replacement } => {
                let (new_body, mut name, replacement) = (part(body), part(name), part(replacement));
                if let Pattern::Variable(id) = &mut name
                    && let Some(sort) = sort_of_implicit_name(*id)
                {
                    let fits = |binder: &&(&Pattern, VariableId)| {
                        *binder.0 == **body && variables.list[binder.1.index()].sort == sort
                    };
                    let binder = binders.iter().find(fits);
                    *all_found &= binder.is_some();
                    *id = binder.map_or(*id, |binder| binder.1);
                }
                substitute(new_body, name, replacement)
            }
        }
    }

    pub fn name_openings(&self, lines: &mut [Line], variables: &Variables, name: &str) -> Vec<Diagnostic> {
        let is_implicit = |line: &Line| {
            variables_of(line.formula.operands()).into_iter().any(|id| sort_of_implicit_name(id).is_some())
        };
        if !lines.iter().any(is_implicit) {
            return Vec::new();
        }
        let before = lines.to_vec();
        let binders = self.binders_over(before.iter().flat_map(|line| line.formula.operands()));
        let name_line = |line: &mut Line| {
            let mut all_found = true;
            line.formula = line
                .formula
                .map(&mut |operand| Self::with_names(operand, &binders, variables, &mut all_found));
            let error = || {
                Diagnostic::error(
                    line.span,
                    format!("`{name}` opens a term that none of its binders is over"),
                )
            };
            (!all_found).then(|| error().help("say which name is meant, with a form such as `e [ x ~> e' ]`"))
        };
        lines.iter_mut().filter_map(name_line).collect()
    }

    /// A rule of `judgment`, or without one a theorem.
    pub fn read_rule(&mut self, rule: &ast::Rule, judgment: Option<JudgmentId>) -> Rule {
        Rule { name: rule.name.clone(), span: rule.span, clause: self.clause(rule, judgment) }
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
            errors = self.name_openings(&mut lines, &variables, name);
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
        let (binders, mut all_found) = (self.binders_over(arguments.iter().chain([&result])), true);
        let named = Self::with_names(&result, &binders, &variables, &mut all_found);
        let mut given = variables_of(&arguments);
        if !all_found || given.iter().any(|&id| sort_of_implicit_name(id).is_some()) {
            return Err(Diagnostic::error(
                span,
                format!("{what} opens a term that none of its binders is over"),
            ));
        }
        given.extend(binders.iter().map(|binder| binder.1));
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
