//! What a counterexample uses of a theorems file. The user's own restatement of a definition is the first thing to doubt.

use calculi::Derivation;
use engine::Rejection;
use indexmap::IndexSet;
use ott::{Definition, FunctionId, Line, Pattern, Span};

/// The rules of some derivations, and the lines that they are about.
pub struct Uses<'a> {
    definition: &'a Definition,
    rules: IndexSet<String>,
    lines: Vec<&'a Line>,
}

impl<'a> Uses<'a> {
    pub fn new(definition: &'a Definition, lines: impl IntoIterator<Item = &'a Line>) -> Self {
        Uses { definition, rules: IndexSet::new(), lines: lines.into_iter().collect() }
    }

    pub fn add(&mut self, derivation: &Derivation) {
        self.rules.insert(derivation.rule.clone());
        derivation.premises.iter().for_each(|premise| self.add(premise));
    }

    /// A rule that came near counts too, since one that is too strict refutes as well.
    pub fn add_rejection(&mut self, rejection: &Rejection) {
        for refusal in &rejection.path {
            self.rules.extend(refusal.rule.clone());
            refusal.met.iter().for_each(|premise| self.add(premise));
        }
    }

    fn is_restated(&self, span: Span) -> bool {
        ott::is_theorems(&self.definition.sources[span.file as usize].path)
    }

    /// A sentence, if a rule or an equation of a theorems file is among them.
    pub fn note(&self) -> Option<String> {
        let definition = self.definition;
        let rules: Vec<_> = definition.rules.iter().filter(|rule| self.rules.contains(&rule.name)).collect();
        let lines = rules.iter().flat_map(|rule| &rule.clause).flat_map(|clause| clause.lines());
        let mut patterns: Vec<&Pattern> =
            lines.chain(self.lines.iter().copied()).flat_map(|line| line.formula.operands()).collect();
        let mut functions = IndexSet::<FunctionId>::new();
        while let Some(pattern) = patterns.pop() {
            pattern.walk(&mut |part| {
                if let Pattern::Call(function, _) = *part
                    && functions.insert(function)
                {
                    patterns.extend(definition[function].equations.iter().map(|equation| &equation.result));
                }
            });
        }
        let functions = functions.iter().map(|&function| &definition[function]);
        let functions =
            functions.filter(|it| it.equations.iter().any(|equation| self.is_restated(equation.span)));
        let rules = rules
            .iter()
            .filter(|rule| self.is_restated(rule.span))
            .map(|rule| format!("the rule {}", rule.name));
        let used: Vec<String> =
            rules.chain(functions.map(|it| format!("the equations of `{}`", it.text))).collect();
        (!used.is_empty())
            .then(|| format!("it uses {} of the theorems file, so doubt that first", used.join(", ")))
    }
}
