//! A hash of what a definition means. It is stored with findings, so it is the same on every machine.

use std::fmt::{Debug, Write};

use crate::lower::variables_of;
use crate::{Definition, Formula, Line, Rule, Variable};

/// FNV-1a over the `Debug` text of the parts, which holds no place, no comment and no variable's name.
struct Hasher(u64);

impl Write for Hasher {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 =
            text.bytes().fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        Ok(())
    }
}

impl Hasher {
    fn add(&mut self, part: impl Debug) {
        // This writer never fails.
        let _ = write!(self, "{part:?};");
    }

    fn variables(&mut self, variables: &[Variable]) {
        self.add(variables.iter().map(|variable| variable.sort).collect::<Vec<_>>());
        variables
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((at, it.item_of?)))
            .for_each(|item| self.add(item));
    }

    fn rule(&mut self, rule: &Rule) {
        self.add(&rule.name);
        if let Ok(clause) = &rule.clause {
            self.variables(&clause.variables);
            let lines: Vec<&Line> = clause.lines().collect();
            lines.iter().for_each(|line| self.add(as_stored(&line.formula, &lines)));
        }
    }
}

/// A formula as stored hashes have it: a `not` without local variables is merged with what it denies,
/// and the two kinds of lookup are one.
fn as_stored(formula: &Formula, lines: &[&Line]) -> Formula {
    let not = |formula| Formula::Not(Box::new(formula));
    let all = |parts: &[Formula]| parts.iter().map(|part| as_stored(part, lines)).collect();
    match formula.clone() {
        Formula::InDomain { key, context } => not(Formula::NotInDomain { key, context }),
        Formula::Free { name, term } => not(Formula::NotFree { name, term }),
        Formula::AnyEntry { production, entry, context } => Formula::Lookup { production, entry, context },
        Formula::And(parts) => Formula::And(all(&parts)),
        Formula::Or(parts) => Formula::Or(all(&parts)),
        Formula::Not(inner) => match as_stored(&inner, lines) {
            denied if has_locals(&inner, lines) => not(denied),
            Formula::Not(formula) => *formula,
            Formula::Equal(left, right) => Formula::NotEqual(left, right),
            Formula::NotEqual(left, right) => Formula::Equal(left, right),
            denied => not(denied),
        },
        other => other,
    }
}

fn has_locals(formula: &Formula, lines: &[&Line]) -> bool {
    let inside = variables_of(formula.operands());
    let everywhere = variables_of(lines.iter().flat_map(|line| line.formula.operands()));
    let count = |among: &[_], variable| among.iter().filter(|&other| other == variable).count();
    inside.iter().any(|variable| count(&inside, variable) == count(&everywhere, variable))
}

pub fn hash(definition: &Definition) -> u64 {
    let mut hasher = Hasher(0xcbf2_9ce4_8422_2325);
    definition.sorts.iter().for_each(|sort| hasher.add((&sort.name, &sort.kind)));
    for (production, &form) in definition.productions.iter().zip(&definition.syntax.production_forms) {
        let words: Vec<&str> = definition.syntax.terminals_of(&definition.syntax[form]).collect();
        hasher.add((&production.name, production.sort, &production.operands, &production.bindings, words));
    }
    definition
        .judgments
        .iter()
        .for_each(|judgment| hasher.add((&judgment.name, &judgment.operands, &judgment.rules)));
    definition.collectors.iter().for_each(|collector| hasher.add(collector));
    definition.rules.iter().for_each(|rule| hasher.rule(rule));
    for function in &definition.functions {
        hasher.add(&function.name);
        for equation in function.equations.iter().filter(|_| !function.plug.is_some_and(|plug| plug.is_stock))
        {
            hasher.variables(&equation.variables);
            hasher.add((&equation.arguments, &equation.result));
        }
    }
    hasher.add("theorems");
    definition.theorems.iter().for_each(|theorem| hasher.rule(theorem));
    if let Some(roles) = &definition.roles {
        hasher.variables(&roles.variables);
        let given = [&roles.typing, &roles.step, &roles.value, &roles.preserves].map(Option::as_ref);
        let lines: Vec<&Line> = given.into_iter().flatten().collect();
        hasher.add(given.map(|line| line.map(|line| as_stored(&line.formula, &lines))));
        if roles.nondeterministic {
            hasher.add("nondeterministic");
        }
        roles.error.iter().for_each(|line| hasher.add(("error", &line.formula)));
        roles.given_type_tests().for_each(|test| hasher.add((&test.operands, &test.line.formula)));
        roles.stores.iter().chain(&roles.store_typings).for_each(|part| hasher.add(part));
    }
    hasher.0
}
