//! Which variables of the roles are the state, and which are carried along beside it.

use std::cmp::Reverse;

use super::{RoleLine, with_word};
use crate::files::ast::{Role, Text};
use crate::lower::state::Lowering;
use crate::lower::state::templates::{fill, operand_variables};
use crate::{Carried, Diagnostic, Line, Pattern, Roles, SortKind, Variable, VariableId};

fn line_of(roles: &[RoleLine], keyword: Role) -> Option<&RoleLine> {
    roles.iter().find(|role| role.keyword == keyword)
}

impl RoleLine {
    fn mentions(&self, name: &str) -> bool {
        self.variables.iter().any(|own| own.name == name)
    }

    /// The variable that is this one with primes.
    fn primed(&self, plain: &Variable) -> Option<&Variable> {
        let is_primes = |rest: &str| !rest.is_empty() && rest.chars().all(|letter| letter == '\'');
        self.variables.iter().rfind(|other| other.name.strip_prefix(&plain.name).is_some_and(is_primes))
    }
}

impl Lowering<'_> {
    /// The other variables of a line that are of this one's sort.
    fn twins<'r>(&self, role: &'r RoleLine, variable: &Variable) -> Vec<&'r Variable> {
        let carrier = |variable: &Variable| self.definition.carrier(variable.sort);
        let is_twin = |other: &&Variable| other.name != variable.name && carrier(other) == carrier(variable);
        role.variables.iter().filter(is_twin).collect()
    }

    fn is_list(&self, variable: &Variable) -> bool {
        self.definition.context_of(variable.sort).is_some()
            || self.definition.list_of(variable.sort).is_some()
    }

    /// `< e , nil > --> < e' , h' >` means a store that starts empty, and not one that each step loses.
    pub(super) fn with_variable_for_empty_store(&self, role: &RoleLine) -> Option<Text> {
        let is_lone = |own: &&Variable| self.is_list(own) && self.twins(role, own).is_empty();
        let mut lone = role.variables.iter().filter(|_| role.keyword == Role::Step).filter(is_lone);
        lone.find_map(|store| {
            let empty = &self.definition[self.definition.context_of(store.sort)?.empty].text;
            let plain = store.name.trim_end_matches('\'');
            let text = with_word(&role.text.text, &store.name, &format!("{plain}'"));
            let spelling =
                [empty.clone(), empty.replace(' ', "")].into_iter().find(|it| text.contains(it))?;
            Some(Text { text: text.replacen(&spelling, plain, 1), span: role.text.span })
        })
    }

    /// The variable that is the term, and the one that it steps to.
    pub(super) fn subjects(&self, roles: &[RoleLine]) -> Result<(Variable, Option<Variable>), Diagnostic> {
        let carrier = |variable: &Variable| self.definition.carrier(variable.sort);
        let step = line_of(roles, Role::Step);
        let main = step.unwrap_or(&roles[0]);
        let is_term = |variable: &&Variable| {
            matches!(self.definition[carrier(variable)].kind, SortKind::Tree { .. })
                && (step.is_none() || !self.twins(main, variable).is_empty())
        };
        let others =
            || roles.iter().filter(|role| role.keyword != main.keyword && role.keyword != Role::Preserves);
        let likeness = |variable: &&Variable| {
            let shared = others().filter(|role| role.mentions(&variable.name)).count();
            let forms = step.map(|_| self.productions_of(variable.sort).len());
            Reverse((!self.is_list(variable), shared, step.and(main.primed(variable)).is_some(), forms))
        };
        let Some(term) = main.variables.iter().filter(is_term).min_by_key(likeness) else {
            let (needs, example) = if step.is_some() {
                ("two variables of one nonterminal", "step e --> e'")
            } else {
                ("a variable for the term", "typing [] |- e : A")
            };
            let error =
                Diagnostic::error(main.text.span, format!("the `{}` line needs {needs}", main.keyword));
            return Err(error.help(format!("write it as in `{example}`")));
        };
        let next = step.and_then(|step| step.primed(term).or_else(|| self.twins(step, term).pop()));
        Ok((term.clone(), next.cloned()))
    }

    /// The rest of the state, each part before and after a step.
    pub(super) fn stores(
        &self,
        roles: &[RoleLine],
        term: &Variable,
        next: Option<&Variable>,
    ) -> Vec<[Variable; 2]> {
        let (Some(step), Some(next)) = (line_of(roles, Role::Step), next) else { return Vec::new() };
        let is_typed =
            |part: &Variable| line_of(roles, Role::Typing).is_some_and(|it| it.mentions(&part.name));
        let (mut stores, mut taken) = (Vec::new(), vec![&term.name, &next.name]);
        for before in &step.variables {
            let after = match (step.primed(before), &self.twins(step, before)[..]) {
                (Some(primed), _) => primed,
                // As in `< e1 , h1 > --> < e2 , h2 >`.
                (None, &[twin]) if self.is_list(before) || step.primed(term).is_none() => twin,
                // A step only reads it.
                (None, []) if self.is_list(before) && is_typed(before) => before,
                _ => continue,
            };
            let [before, after] =
                if step.primed(after) == Some(before) { [after, before] } else { [before, after] };
            if !taken.contains(&&before.name) && !taken.contains(&&after.name) {
                taken.extend([&before.name, &after.name]);
                stores.push([before.clone(), after.clone()]);
            }
        }
        stores
    }

    /// Errors for the parts of the state that the `typing` line must not mention, or must.
    pub(super) fn misplaced_parts(&self, roles: &Roles) -> Vec<Diagnostic> {
        let Some(typing) = &roles.typing else { return Vec::new() };
        let variable = |id: VariableId| &roles.variables[id.index()];
        let later = roles.state().filter(|part| part.after != part.before && typing.mentions(part.after));
        let later = later.map(|part| {
            let what = if part.before == roles.term { "the term" } else { "part of the state" };
            let message =
                format!("the `typing` line mentions `{}`, {what} after a step", variable(part.after).name);
            Diagnostic::error(typing.span, message).help("give that variable another name")
        });
        let unset =
            roles.untyped_stores().map(variable).filter(|it| self.definition.empty_of(it.sort).is_none());
        let unset = unset.map(|Variable { name, span, .. }| {
            Diagnostic::error(*span, format!("`{name}` cannot start empty, since its sort has no constant"))
                .help(format!(
                    "say in the `typing` line what `{name}` starts as, as in `... and {name} = {name}`"
                ))
        });
        later.chain(unset).collect()
    }

    /// Beside a store, the lists of the `typing` line belong to the case. So does a number that `preserves` renews.
    pub(super) fn find_store_typings(&self, roles: &mut Roles) {
        let Some(typing) = roles.typing.clone().filter(|_| !roles.stores.is_empty()) else { return };
        let is_fixed = roles.preserves.is_some() || roles.untyped_stores().next().is_some();
        for before in (0..roles.variables.len() as u32).map(VariableId).filter(|&id| typing.mentions(id)) {
            let plain = roles.variables[before.index()].clone();
            let primed = Variable { name: format!("{}'", plain.name), ..plain.clone() };
            let mut ids = (0..).map(VariableId).zip(&roles.variables);
            let renewed =
                ids.find(|(id, own)| own.name == primed.name && !typing.mentions(*id)).map(|it| it.0);
            let renewed = renewed.filter(|&id| roles.preserves.as_ref().is_some_and(|it| it.mentions(id)));
            let is_number = matches!(self.definition[plain.sort].kind, SortKind::Numeral { .. });
            if roles.state().any(|part| part.before == before)
                || !(self.is_list(&plain) || is_number && renewed.is_some())
            {
                continue;
            }
            let after = if is_fixed {
                renewed.unwrap_or(before)
            } else {
                roles.variables.push(primed);
                VariableId(roles.variables.len() as u32 - 1)
            };
            roles.store_typings.push(Carried { before, after });
        }
    }

    /// What `preserves` is by default. Nothing can be said of the next term if a store that it may point into has no type.
    pub(super) fn typing_after_a_step(&self, roles: &Roles) -> Option<Line> {
        let typing = roles
            .typing
            .as_ref()
            .filter(|_| roles.next.is_some() && roles.untyped_stores().next().is_none())?;
        let (mut renamed, mut text) = (operand_variables(roles.variables.len()), typing.text.clone());
        for Carried { before, after } in roles.state().chain(roles.store_typings.iter().copied()) {
            renamed[before.index()] = Pattern::Variable(after);
            text =
                with_word(&text, &roles.variables[before.index()].name, &roles.variables[after.index()].name);
        }
        let formula = typing.formula.map(&mut |part| fill(&self.definition, part, &renamed));
        Some(Line { formula, text, span: typing.span })
    }
}
