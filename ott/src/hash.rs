//! A hash of what a definition means. It is stored with findings, so it is the same on every machine.

use std::fmt::{Debug, Write};

use crate::{Definition, Rule, Variable};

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
    }

    fn rule(&mut self, rule: &Rule) {
        self.add(&rule.name);
        if let Ok(clause) = &rule.clause {
            self.variables(&clause.variables);
            clause.lines().for_each(|line| self.add(&line.formula));
        }
    }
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
    definition.rules.iter().for_each(|rule| hasher.rule(rule));
    for function in &definition.functions {
        hasher.add(&function.name);
        for equation in &function.equations {
            hasher.variables(&equation.variables);
            hasher.add((&equation.arguments, &equation.result));
        }
    }
    hasher.add("theorems");
    definition.theorems.iter().for_each(|theorem| hasher.rule(theorem));
    if let Some(roles) = &definition.roles {
        hasher.variables(&roles.variables);
        hasher.add(
            [&roles.typing, &roles.step, &roles.value, &roles.preserves]
                .map(|line| line.as_ref().map(|line| &line.formula)),
        );
    }
    hasher.0
}
