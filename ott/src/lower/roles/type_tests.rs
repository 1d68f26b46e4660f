//! Reads the `equivalent` and `observable` lines, and guesses the first.

use crate::files::ast::{Role, RoleLines, Text};
use crate::lower::lines::Variables;
use crate::lower::state::Lowering;
use crate::{Diagnostic, Formula, Roles, TypeTest, Variable, VariableId};

/// The first output of the typing line.
fn type_variable(roles: &Roles) -> Option<&Variable> {
    let is_input = |id| roles.state().chain(roles.store_typings.iter().copied()).any(|it| it.before == id);
    let typing = roles.typing.as_ref()?;
    let mut ids = (0..roles.variables.len() as u32).map(VariableId);
    ids.find(|&id| typing.mentions(id) && !is_input(id)).map(|id| &roles.variables[id.index()])
}

impl Lowering<'_> {
    /// Our type is the variable that is named as in the typing line, or else the first of its sort.
    fn type_test(&mut self, keyword: Role, text: &Text, ours: &Variable) -> Result<TypeTest, Diagnostic> {
        let (text, mut variables) = (self.role(keyword, text)?.text, Variables::default());
        let mut lines =
            vec![self.formula_line(&text, &mut variables, &format!("the `{keyword}` line"), None)?];
        if let Some(error) = self.name_implicit(&mut lines, &mut variables, &keyword.to_string(), false).pop()
        {
            return Err(error);
        }
        let (variables, types) = (variables.list, self.definition.carrier(ours.sort));
        let ids = (0..variables.len() as u32).map(VariableId);
        let mut operands: Vec<VariableId> =
            ids.filter(|id| self.definition.carrier(variables[id.index()].sort) == types).collect();
        operands.sort_by_key(|id| variables[id.index()].name != ours.name);
        let (count, wanted, example) = match keyword {
            Role::Equivalent => (2, "two variables", "equivalent A <: B and B <: A"),
            _ => (1, "a variable", "observable A = Int or A = Bool"),
        };
        if operands.len() < count {
            let message = format!("the `{keyword}` line needs {wanted} of `{}`", self.definition[types].name);
            return Err(Diagnostic::error(text.span, message).help(format!("write it as `{example}`")));
        }
        operands.truncate(count);
        Ok(TypeTest { variables, operands, line: lines.remove(0), guessed: false })
    }

    /// Each of two types is a subtype of the other.
    fn guess_equivalent(&self, roles: &Roles, ours: &Variable) -> Option<Text> {
        let mut typings = Vec::new();
        roles.typing.as_ref()?.formula.walk(&mut |part| {
            if let Formula::Judgment(id, operands) = part
                && operands.iter().any(|it| it.mentions(roles.term))
            {
                typings.push(*id);
            }
        });
        let types = self.definition.carrier(ours.sort);
        let (subtyping, smaller, larger) = self.subtyping_used_by(&typings, types, 1)?;
        let (a, b) = (self.variable(types, "1"), self.variable(types, "2"));
        let below = self.closed(subtyping, &[(smaller, &a), (larger, &b)], false, "'");
        let above = self.closed(subtyping, &[(smaller, &b), (larger, &a)], false, "''");
        Some(Text { text: format!("{} and {}", below.text, above.text), span: below.span })
    }

    pub(super) fn read_type_tests(&mut self, lines: &RoleLines, roles: &mut Roles) -> Result<(), Diagnostic> {
        let Some(ours) = type_variable(roles).cloned() else {
            let given = lines.equivalent.as_ref().or(lines.observable.as_ref());
            let error = |line: &Text| Diagnostic::error(line.span, "the `typing` line gives a term no type");
            return given.map(error).map_or(Ok(()), Err);
        };
        let mut read = |keyword, text: &Option<Text>| {
            text.as_ref().map(|text| self.type_test(keyword, text, &ours)).transpose()
        };
        roles.observable = read(Role::Observable, &lines.observable)?;
        roles.equivalent = read(Role::Equivalent, &lines.equivalent)?.or_else(|| {
            let guess = self.guess_equivalent(roles, &ours)?;
            Some(TypeTest { guessed: true, ..self.type_test(Role::Equivalent, &guess, &ours).ok()? })
        });
        Ok(())
    }
}
