//! Tests of the reader through its public functions.

mod aliases;
mod binding;
mod errors;
mod files;
mod guesses;
mod like_ott;
mod limits;
mod lists;
mod meanings;
mod round_trip;
mod slips;
mod stock;
mod terms;
mod theorems;

use std::io::ErrorKind;
use std::path::Path;

use mergefuzz_ott::{Clause, Definition, Formula, LoadError, Pattern, SortId, Variable};

const MERGES: &str = include_str!("../calculi/merges.ott");
const POLYMORPHISM: &str = include_str!("../calculi/polymorphism.ott");
const FUNCTIONS: &str = include_str!("../calculi/functions.ott");
const LISTS: &str = include_str!("../calculi/lists.ott");
const OPERATORS: &str = include_str!("../calculi/operators.ott");

fn loader<'a, T: AsRef<[u8]>>(files: &'a [(&str, T)]) -> impl Fn(&Path) -> std::io::Result<Vec<u8>> + 'a {
    |path| {
        let file = files.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| text.as_ref().to_vec()).ok_or(ErrorKind::NotFound.into())
    }
}

/// Loads the first of the files.
fn load<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Result<Definition, LoadError> {
    mergefuzz_ott::load(Path::new(files[0].0), &loader(files))
}

fn bare(ott: &str) -> Definition {
    load(&[("a.ott", ott)]).unwrap_or_else(|error| panic!("{error}"))
}

/// The theorems start on line 2 of `a.theorems`.
fn try_with(ott: &str, theorems: &str) -> Result<Definition, LoadError> {
    load(&[("a.theorems", format!("use rules.ott\n{theorems}").as_str()), ("rules.ott", ott)])
}

fn with(ott: &str, theorems: &str) -> Definition {
    try_with(ott, theorems).unwrap_or_else(|error| panic!("{error}"))
}

/// All that stands in the way of a run, as the user sees it.
fn errors(loaded: Result<Definition, LoadError>) -> String {
    let error = match loaded {
        Ok(definition) => {
            LoadError { errors: definition.reach(&definition.roots()).errors, sources: definition.sources }
        }
        Err(error) => error,
    };
    error.to_string()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

fn sort(definition: &Definition, name: &str) -> SortId {
    SortId(definition.sorts.iter().position(|sort| sort.name == name).unwrap() as u32)
}

fn clause<'a>(definition: &'a Definition, name: &str) -> &'a Clause {
    let rule = definition.rules.iter().chain(&definition.theorems).find(|rule| rule.name == name).unwrap();
    rule.clause.as_ref().unwrap_or_else(|errors| panic!("{}", errors[0].render(&definition.sources)))
}

fn show_pattern(definition: &Definition, variables: &[Variable], pattern: &Pattern) -> String {
    let apply = |head: &str, parts: Vec<&Pattern>| {
        let parts: Vec<String> = parts.iter().map(|part| show_pattern(definition, variables, part)).collect();
        if parts.is_empty() { head.to_owned() } else { format!("{head}({})", parts.join(", ")) }
    };
    match pattern {
        Pattern::Variable(id) => variables[id.index()].name.clone(),
        Pattern::Atom(_, atom) => format!("{atom:?}"),
        Pattern::Node(id, parts) => apply(&definition[*id].name, parts.iter().collect()),
        Pattern::Call(id, parts) => apply(&format!("call {}", definition[*id].name), parts.iter().collect()),
        Pattern::Substitute { body, name, replacement } => apply("substitute", vec![body, name, replacement]),
        Pattern::Compute(operation, parts) => apply(&format!("{operation:?}"), parts.iter().collect()),
        Pattern::Append(older, newer) => apply("append", vec![older, newer]),
    }
}

/// The formula in prefix notation, with the names of its productions.
fn show(definition: &Definition, variables: &[Variable], formula: &Formula) -> String {
    let inner = |parts: &[Formula]| parts.iter().map(|part| show(definition, variables, part)).collect();
    let operands =
        || formula.operands().iter().map(|part| show_pattern(definition, variables, part)).collect();
    let (head, parts): (&str, Vec<String>) = match formula {
        Formula::Not(part) => ("not", inner(std::slice::from_ref(part))),
        Formula::And(parts) => ("and", inner(parts)),
        Formula::Or(parts) => ("or", inner(parts)),
        Formula::Judgment(id, _) => (&definition[*id].name, operands()),
        Formula::Lookup { production, .. } => (&definition[*production].name, operands()),
        Formula::Belongs(_, sort) => (&definition[*sort].name, operands()),
        Formula::Equal(..) => ("equal", operands()),
        Formula::NotEqual(..) => ("differ", operands()),
        Formula::Unique(_) => ("unique", operands()),
        Formula::AnyEntry { .. } => ("any_entry", operands()),
        Formula::InDomain { .. } => ("in_domain", operands()),
        Formula::Free { .. } => ("free", operands()),
        Formula::NotInDomain { .. } => ("not_in_domain", operands()),
        Formula::NotFree { .. } => ("not_free", operands()),
        Formula::Subdomain(..) => ("subdomain", operands()),
        Formula::Compare(comparison, ..) => (comparison.symbol(), operands()),
        Formula::ForEach(_, part) => ("each", inner(std::slice::from_ref(part))),
        Formula::List(test, _) => (&format!("{test:?}"), operands()),
        Formula::True => ("true", operands()),
    };
    format!("{head}({})", parts.join(", "))
}

/// The premises and then the conclusion of a rule or theorem.
fn lines(definition: &Definition, name: &str) -> Vec<String> {
    let clause = clause(definition, name);
    clause.lines().map(|line| show(definition, &clause.variables, &line.formula)).collect()
}

/// What a formula means in a grammar.
fn meaning(ott: &str, formula: &str) -> String {
    lines(&with(ott, &format!("theorems\n\n---- :: it\n{formula}\n")), "it").remove(0)
}

/// The text with one of its parts replaced.
#[track_caller]
fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}

/// The calculus of functions with more productions of terms, and more rules. In those, `=` stands for dashes.
fn extended(productions: &str, rules: &[&str]) -> Definition {
    let rules = (1..).zip(rules).map(|(at, rule)| rule.replace("\n=\n", &format!("\n---- :: r{at}\n")));
    let rules = rules.collect::<Vec<_>>().join("\n\n");
    with(FUNCTIONS, &format!("grammar\nterm :: e_ ::=\n{productions}\n\nrules\n\n{rules}\n"))
}

fn production<'a>(definition: &'a Definition, name: &str) -> Option<&'a mergefuzz_ott::Production> {
    definition.productions.iter().find(|production| production.name == name)
}

/// The names and bodies of what a production binds, by their positions.
fn bindings(definition: &Definition, name: &str) -> Vec<(usize, usize)> {
    production(definition, name)
        .unwrap()
        .bindings
        .iter()
        .map(|binding| (binding.name, binding.body))
        .collect()
}

/// A term as it is printed after it was parsed.
fn reprinted(definition: &Definition, of: &str, text: &str) -> String {
    definition.print_term(&definition.parse_term(sort(definition, of), text).unwrap())
}
