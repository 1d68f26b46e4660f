//! The properties that files state: those that the roles give, and the user's theorems.

use ott::{Definition, Diagnostic, Line, Roles, Root, Rule, VariableId};

use crate::checking::Role;
use crate::properties::statements::{GENERATOR, JAVASCRIPT, PANIC};
use crate::properties::{Kind, Property, PropertyTable, Statement};

/// The roles that there are.
pub fn role_lines(rules: &Definition) -> impl Iterator<Item = (Role, &Line)> {
    let lines = rules.roles.iter().flat_map(|Roles { typing, step, value, error, preserves, .. }| {
        [
            (Role::Typing, typing),
            (Role::Step, step),
            (Role::Value, value),
            (Role::Error, error),
            (Role::Preserves, preserves),
        ]
    });
    lines.filter_map(|(role, line)| Some((role, line.as_ref()?)))
}

/// The assumption, if the `equivalent` line is one.
pub fn guessed_equivalence(rules: &Definition) -> Option<String> {
    let guess = rules.roles.as_ref()?.equivalent.as_ref().filter(|test| test.guessed)?;
    Some(format!("`diff` compares types by the guessed line `equivalent {}`", guess.line.text))
}

fn of_roles(roles: &Roles) -> Vec<Statement> {
    let Some(Line { text: step, .. }) = &roles.step else { return Vec::new() };
    let name = |id: VariableId| roles.variables[id.index()].name.as_str();
    let (before, after): (Vec<&str>, Vec<&str>) =
        roles.state().map(|it| (name(it.before), name(it.after))).unzip();
    let (term, next) = (&before.join(", "), &after.join(", "));
    let what = if roles.stores.is_empty() { "term" } else { "state" };
    let if_typed =
        roles.typing.as_ref().map(|typing| format!("if {}, then ", typing.text)).unwrap_or_default();
    // A run goes on past a term that the typing line does not hold of, and what is stated must cover that.
    let later = |term: &str| format!(", and so of each {what} that {term} reduces to");
    let along_the_run = if roles.typing.is_some() { later(term) } else { String::new() };
    let for_each_label = if roles.labels().next().is_some() { " with each label" } else { "" };
    let determinism = format!("{if_typed}{step} for at most one {next}{for_each_label}{along_the_run}");
    let unless_error = if roles.error.is_some() { " unless that is an error" } else { "" };
    let or_error = roles.error.as_ref().map(|error| format!(" or {}", error.text)).unwrap_or_default();
    let preservation = (roles.typing.as_ref().zip(roles.preserves.as_ref())).map(|(typing, preserves)| {
        format!("if {} and {step}, then {}{unless_error}{}", typing.text, preserves.text, later(next))
    });
    let progress = roles
        .value
        .as_ref()
        .map(|value| format!("{if_typed}{}{or_error} or {step}{along_the_run}", value.text));
    [
        ("determinism", Some(determinism).filter(|_| !roles.nondeterministic)),
        ("preservation", preservation),
        ("progress", progress),
    ]
    .into_iter()
    .filter_map(|(name, text)| Some(Statement::new(name, Kind::EveryStep, &text?, "")))
    .collect()
}

fn of_theorem(theorem: &Rule) -> Statement {
    let text = theorem.clause.as_ref().map_or("it cannot be read".to_owned(), |clause| {
        let premises: Vec<&str> = clause.premises.iter().map(|premise| premise.text.as_str()).collect();
        match premises.is_empty() {
            true => clause.conclusion.text.clone(),
            false => format!("if {}, then {}", premises.join(" and "), clause.conclusion.text),
        }
    });
    Statement::new(&theorem.name, Kind::Lemma, &text, "")
}

pub fn of(rules: &Definition) -> Vec<Statement> {
    rules.roles.iter().flat_map(of_roles).chain(rules.theorems.iter().map(of_theorem)).collect()
}

/// An error for each theorem whose name is taken, since a property goes by its name alone.
pub fn clashes(rules: &Definition) -> Vec<Diagnostic> {
    let mut taken = vec![PANIC, GENERATOR, JAVASCRIPT];
    taken.extend(rules.roles.iter().flat_map(of_roles).map(|claim| claim.property));
    let clash = |theorem: &Rule| {
        let is_taken = taken.contains(&Property::named(&theorem.name));
        taken.push(Property::named(&theorem.name));
        is_taken.then(|| {
            Diagnostic::error(theorem.span, format!("there is already a property `{}`", theorem.name))
                .help(format!("give this theorem another name, such as `{}_2`", theorem.name))
        })
    };
    rules.theorems.iter().filter_map(clash).collect()
}

/// What must run for these properties to be checked.
pub fn roots(rules: &Definition, properties: &PropertyTable) -> Vec<Root> {
    let is_wanted = |root: &Root| match *root {
        Root::Theorem(index) => properties
            .get(Property::named(&rules.theorems[index].name))
            .is_some_and(|it| it.kind == Kind::Lemma),
        _ => properties.statements().iter().any(|it| matches!(it.kind, Kind::EveryStep | Kind::WholeTerm)),
    };
    rules.roots().into_iter().filter(is_wanted).collect()
}
