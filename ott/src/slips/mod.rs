//! Warns of likely slips in rules and theorems.

mod existentials;
mod misspellings;
mod places;

use rustc_hash::FxHashMap;

use crate::{Clause, Definition, Diagnostic, Formula, Line, Pattern, Span, Variable, VariableId};
use places::Results;

fn variables(line: &Line) -> Vec<VariableId> {
    crate::lower::variables_of(line.formula.operands())
}

/// How often each variable occurs in the whole rule.
fn counts(clause: &Clause) -> Vec<usize> {
    let mut counts = vec![0; clause.variables.len()];
    clause.lines().flat_map(variables).for_each(|id| counts[id.index()] += 1);
    counts
}

struct Inspection<'a> {
    definition: &'a Definition,
    name: &'a str,
    clause: &'a Clause,
    counts: Vec<usize>,
    results: &'a Results,
}

impl Inspection<'_> {
    fn repeated_premises(&self) -> Vec<Diagnostic> {
        let premises = &self.clause.premises;
        let repeated = premises.iter().enumerate().filter_map(|(at, line)| {
            let first = premises[..at].iter().find(|other| {
                other.formula == line.formula && (line.formula != Formula::True || other.text == line.text)
            })?;
            let warning = Diagnostic::warning(
                line.span,
                format!("`{}` has the premise `{}` twice", self.name, line.text),
            );
            Some(
                warning
                    .label(first.span, "first here")
                    .help("one of the two may have been meant for another variable"),
            )
        });
        repeated.collect()
    }

    fn untied(&self, Variable { name, .. }: &Variable, span: Span) -> Diagnostic {
        Diagnostic::warning(
            span,
            format!("`{}` tests `{name}`, but nothing ties it to the conclusion", self.name),
        )
        .help(format!("as it stands, any `{name}` will do; another variable may have been meant"))
    }

    /// Premises that share no variable with the conclusion, directly or through others. A context ties
    /// nothing, since every premise has it.
    fn untied_variables(&self) -> Vec<Diagnostic> {
        let is_subject =
            |id: &VariableId| self.definition.context_of(self.clause.variables[id.index()].sort).is_none();
        let subjects = |line: &Line| variables(line).into_iter().filter(is_subject).collect::<Vec<_>>();
        let mut tied = vec![false; self.counts.len()];
        variables(&self.clause.conclusion).iter().for_each(|id| tied[id.index()] = true);
        // A premise that gives a context its value ties whatever that context is made of.
        let mut open: Vec<(&Line, Vec<VariableId>)> = (self.clause.premises.iter())
            .map(|line| {
                (
                    line,
                    if matches!(
                        line.formula,
                        Formula::Equal(..)
                            | Formula::Lookup { .. }
                            | Formula::AnyEntry { .. }
                            | Formula::InDomain { .. }
                    ) {
                        variables(line)
                    } else {
                        subjects(line)
                    },
                )
            })
            .collect();
        while let Some(at) = open.iter().position(|(_, ids)| ids.iter().any(|id| tied[id.index()])) {
            variables(open.remove(at).0).iter().for_each(|id| tied[id.index()] = true);
        }
        let mut found: Vec<(VariableId, &Line)> =
            open.iter().filter_map(|(line, _)| Some((*subjects(line).first()?, *line))).collect();
        for line in &self.clause.premises {
            if let Formula::NotEqual(left, right) | Formula::NotFree { name: left, term: right } =
                &line.formula
            {
                let lone = |side: &Pattern| {
                    if let Pattern::Variable(id) = side {
                        Some(*id).filter(|id| self.counts[id.index()] == 1)
                    } else {
                        None
                    }
                };
                found.extend(lone(left).or(lone(right)).map(|id| (id, line)));
            }
        }
        found.sort_by_key(|(id, _)| *id);
        found.dedup_by_key(|(id, _)| *id);
        found
            .into_iter()
            .map(|(id, line)| self.untied(&self.clause.variables[id.index()], line.span))
            .collect()
    }
}

/// The warnings about all rules and theorems.
pub fn slips(definition: &Definition) -> Vec<Diagnostic> {
    let (mut warnings, mut names) = (Vec::new(), FxHashMap::default());
    for rule in &definition.rules {
        if let Some(first) = names.insert(&rule.name, rule.span) {
            let warning = Diagnostic::warning(rule.span, format!("two rules are called `{}`", rule.name));
            warnings.push(
                warning.label(first, "the other").help("rename one, so that reports can tell them apart"),
            );
        }
    }
    let results = Results::of(definition);
    let rules = definition.rules.iter().map(|rule| (rule, false));
    for (rule, is_theorem) in rules.chain(definition.theorems.iter().map(|theorem| (theorem, true))) {
        let Ok(clause) = &rule.clause else { continue };
        let inspection =
            Inspection { definition, name: &rule.name, clause, counts: counts(clause), results: &results };
        warnings.extend(inspection.repeated_premises());
        // One slip often shows in several ways, and the first way says the most.
        let found = if is_theorem { inspection.existential() } else { None }
            .or_else(|| inspection.misspelling(is_theorem));
        let untied = inspection.untied_variables();
        warnings.extend(found.map_or(untied, |found| vec![found]));
    }
    warnings
}
