//! Reads the lines of the roles.

mod guess;
mod judgments;
mod machines;
mod state;
mod stores;
mod type_tests;

use crate::files::ast::{Role, RoleLines, Text};
use crate::files::is_word_letter;
use crate::lower::lines::Variables;
use crate::lower::state::Lowering;
use crate::{Carried, Diagnostic, Formula, Line, Pattern, Roles, Severity, SortId, Variable, VariableId};

/// The text with `new` for each whole word `old`.
pub fn with_word(text: &str, old: &str, new: &str) -> String {
    let pieces = text.split_inclusive(|letter| !is_word_letter(letter)).map(|piece| {
        let word = piece.trim_end_matches(|letter| !is_word_letter(letter));
        if word == old { format!("{new}{}", &piece[word.len()..]) } else { piece.to_owned() }
    });
    pieces.collect()
}

/// A role's line, read by itself.
struct RoleLine {
    keyword: Role,
    text: Text,
    variables: Vec<Variable>,
    /// The subrule that is all of a `value` or an `error` line.
    subrule: Option<SortId>,
}

impl Lowering<'_> {
    fn role(&mut self, keyword: Role, text: &Text) -> Result<RoleLine, Diagnostic> {
        let bare = text.without_comment();
        let sort = self.roots.category_of(&bare.text).filter(|&sort| sort < self.syntax.sorts).map(SortId);
        if let Some(sort) = sort.filter(|&sort| {
            matches!(keyword, Role::Value | Role::Error) && self.definition.carrier(sort) != sort
        }) {
            let variables = vec![Variable::new(bare.text.clone(), self.definition.carrier(sort), bare.span)];
            return Ok(RoleLine { keyword, text: bare, variables, subrule: Some(sort) });
        }
        let read = |lowering: &mut Self, text: Text| {
            let mut variables = Variables::of_roles();
            lowering.formula_line(&text, &mut variables, &format!("the `{keyword}` line"), None)?;
            Ok(RoleLine { keyword, text, variables: variables.list, subrule: None })
        };
        // Where the judgment starts with the keyword, as `value e` does, one of the two words is enough.
        let role = read(self, text.clone()).or_else(|error| {
            read(self, Text { text: format!("{keyword} {}", bare.text), span: bare.span })
                .map_err(|_: Diagnostic| error)
        })?;
        let restated = self.with_variable_for_empty_store(&role);
        Ok(restated.and_then(|text| read(self, text).ok()).unwrap_or(role))
    }

    /// The role's line with the shared variables. Its only variable of the right sort may have any name.
    fn shared_line(
        &mut self,
        role: &RoleLine,
        subject: VariableId,
        stores: &[[Variable; 2]],
        variables: &mut Variables,
    ) -> Result<Line, Diagnostic> {
        let Variable { name, sort, .. } = variables.list[subject.index()].clone();
        let of_sort = role
            .variables
            .iter()
            .filter(|own| self.definition.carrier(own.sort) == self.definition.carrier(sort));
        let is_store =
            |own: &Variable| role.subrule.is_none() && stores.iter().any(|it| it[0].name == own.name);
        variables.alias = match of_sort.collect::<Vec<_>>()[..] {
            _ if role.variables.iter().any(|own| own.name == name) => None,
            [only] if role.keyword != Role::Preserves && !is_store(only) => {
                Some((only.name.clone(), subject))
            }
            _ if matches!(role.keyword, Role::Value | Role::Error) && role.variables.iter().any(is_store) => {
                None
            }
            _ => {
                let error = Diagnostic::error(
                    role.text.span,
                    format!("the `{}` line does not mention `{name}`", role.keyword),
                );
                let which = if role.keyword == Role::Preserves { "after" } else { "before" };
                return Err(error.help(format!("`{name}` is the term {which} a step")));
            }
        };
        if let Some(subrule) = role.subrule {
            let formula = Formula::Belongs(Pattern::Variable(subject), subrule);
            return Ok(Line { formula, text: role.text.text.clone(), span: role.text.span });
        }
        let mut line =
            vec![self.formula_line(&role.text, variables, &format!("the `{}` line", role.keyword), None)?];
        self.settle_picks(&mut line, variables);
        if let Some(error) = self.name_implicit(&mut line, variables, &role.keyword.to_string(), false).pop()
        {
            return Err(error);
        }
        let mut line = line.remove(0);
        if let Some((own, _)) = variables.alias.take() {
            line.text = with_word(&line.text, &own, &name);
        }
        Ok(line)
    }

    fn roles(&mut self, lines: &RoleLines, guessed: bool) -> Result<Roles, Vec<Diagnostic>> {
        let (mut roles, mut errors) = (Vec::new(), Vec::new());
        for (keyword, text) in lines.given() {
            match self.role(keyword, text) {
                Ok(role) => roles.push(role),
                Err(error) => errors.push(error),
            }
        }
        if let Some(line) =
            lines.preserves.as_ref().filter(|_| lines.typing.is_none() || lines.step.is_none())
        {
            errors.push(Diagnostic::error(line.span, "`preserves` needs a `typing` line and a `step` line"));
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let (term, next) = self.subjects(&roles).map_err(|error| vec![error])?;
        let stores = self.stores(&roles, &term, next.as_ref());
        let mut variables = Variables::of_roles();
        let (term, next) = (variables.id(term), next.map(|next| variables.id(next)));
        let mut line = |keyword: Role, subject: Option<VariableId>| {
            let role = roles.iter().find(|role| role.keyword == keyword)?;
            self.shared_line(role, subject?, &stores, &mut variables).map_err(|error| errors.push(error)).ok()
        };
        let [typing, step, value] =
            [Role::Typing, Role::Step, Role::Value].map(|keyword| line(keyword, Some(term)));
        let (preserves, error) = (line(Role::Preserves, next), line(Role::Error, Some(term)));
        let stores = stores.into_iter().map(|pair| pair.map(|variable| variables.id(variable)));
        let mut roles = Roles {
            stores: stores.map(|[before, after]| Carried { before, after }).collect(),
            store_typings: Vec::new(),
            variables: variables.list,
            nondeterministic: self.files.nondeterministic.is_some(),
            term,
            next,
            typing,
            step,
            value,
            error,
            preserves,
            equivalent: None,
            observable: None,
            guessed,
        };
        errors.extend(self.misplaced_parts(&roles));
        self.find_store_typings(&mut roles);
        roles.preserves = roles.preserves.take().or_else(|| self.typing_after_a_step(&roles));
        errors.extend(self.read_type_tests(lines, &mut roles).err());
        if errors.is_empty() { Ok(roles) } else { Err(errors) }
    }

    pub fn read_roles(&mut self, lines: &RoleLines, guessed: bool) {
        if let Some(span) = self.files.nondeterministic.filter(|_| lines.step.is_none()) {
            self.errors.push(Diagnostic::error(span, "`nondeterministic` needs a `step` line"));
        }
        if let Some(line) = lines.error.as_ref().filter(|_| lines.step.is_none()) {
            return self.errors.push(Diagnostic::error(line.span, "`error` needs a `step` line"));
        }
        if let Some(line) = lines.equivalent.as_ref().or(lines.observable.as_ref())
            && lines.typing.is_none()
        {
            return self.errors.push(Diagnostic::error(line.span, "this line needs a `typing` line"));
        }
        if lines.given().next().is_none() {
            return;
        }
        match self.roles(lines, guessed) {
            Ok(roles) => {
                let said = lines
                    .given()
                    .filter(|_| guessed)
                    .map(|(keyword, line)| format!("guessed the line `{keyword} {}`", line.text));
                self.definition.assumptions.splice(0..0, said);
                self.definition.roles = Some(roles);
            }
            Err(errors) if guessed => {
                let lines: Vec<String> =
                    lines.given().map(|(role, line)| format!("`{role} {}`", line.text)).collect();
                for error in errors {
                    let message = format!("the guessed roles are dropped, since {}", error.message);
                    let warning = Diagnostic { severity: Severity::Warning, message, ..error };
                    self.definition
                        .warnings
                        .push(warning.help(format!("the guess was {}", lines.join(", "))));
                }
            }
            Err(errors) => self.errors.extend(errors),
        }
    }
}
