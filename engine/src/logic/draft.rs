//! A clause while it is written, and how its variables are used.

use ott::{Definition, Formula, Line, SortId, SortKind, Span, Variable};

use super::quantifiers::is_given;
use super::{Clause, Condition, Goal, Origin, Pattern};

/// A clause that is being written.
#[derive(Clone)]
pub(super) struct Draft {
    pub clause: Clause,
    /// How often each written variable occurs in the whole rule, which tells those that are local to a `not`.
    pub uses: Vec<usize>,
    /// For each written variable, whether the rule gives it. A binder of any other name binds a fresh one.
    pub is_given: Vec<bool>,
    pub origin: Origin,
    /// Whether it is a clause of a plug. The plugs that it uses get no copies of their own, or there would be no end.
    pub is_frame: bool,
}

impl Draft {
    pub fn new(title: String, span: Span, variables: &[Variable], lines: &[&Line]) -> Self {
        let formulas: Vec<&Formula> = lines.iter().map(|line| &line.formula).collect();
        let lines = lines.iter().map(|line| line.text.clone()).collect();
        let (written, uses) = (variables.len(), count_uses(variables.len(), &formulas));
        let clause = Clause {
            rule: None,
            around: None,
            title,
            span,
            lines,
            variables: variables.to_vec(),
            written,
            fresh: Vec::new(),
            head: Vec::new(),
            conditions: Vec::new(),
        };
        Draft { clause, uses, is_given: vec![false; written], origin: Origin::Conclusion, is_frame: false }
    }

    /// Settles which names are given, before any line is lowered.
    pub fn quantify(&mut self, definition: &Definition, head: &[ott::Pattern], premises: &[&Formula]) {
        for (name, variable) in self.clause.variables[..self.clause.written].iter().enumerate() {
            self.is_given[name] = matches!(definition[variable.sort].kind, SortKind::Name { .. })
                && is_given(definition, name, head, premises);
        }
    }

    pub fn variable(&mut self, sort: SortId) -> Pattern {
        self.clause.variables.push(Variable::new("_".to_owned(), sort, self.clause.span));
        Pattern::Variable(self.clause.variables.len() - 1)
    }

    pub fn require(&mut self, goal: Goal) {
        self.clause.conditions.push(Condition { goal, negated: false, origin: self.origin });
    }

    pub fn forbid(&mut self, goal: Goal) {
        self.clause.conditions.push(Condition { goal, negated: true, origin: self.origin });
    }

    /// The written variables of a formula that occur outside it too, and whether it has others.
    pub fn shared_variables(&self, formula: &Formula) -> (Vec<usize>, bool) {
        let inside = count_uses(self.uses.len(), &[formula]);
        let (shared, local): (Vec<usize>, Vec<usize>) =
            (0..inside.len()).filter(|&at| inside[at] > 0).partition(|&at| inside[at] < self.uses[at]);
        (shared, !local.is_empty())
    }
}

pub(super) fn as_written(variables: &[usize]) -> Vec<ott::Pattern> {
    variables.iter().map(|&variable| ott::Pattern::Variable(ott::VariableId(variable as u32))).collect()
}

pub(super) fn count_uses(variables: usize, formulas: &[&Formula]) -> Vec<usize> {
    let mut uses = vec![0; variables];
    for operand in formulas.iter().flat_map(|formula| formula.operands()) {
        operand.walk(&mut |part| {
            if let ott::Pattern::Variable(variable) = part {
                uses[variable.index()] += 1;
            }
        });
    }
    uses
}
