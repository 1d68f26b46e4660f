//! The theorems as relations.

use ott::{Formula, Line, Variable};

use super::lower::{Draft, Lowering, as_written};
use super::{Origin, RelationId, variables_of};

/// The two halves of a theorem, each a relation over its universal variables.
#[derive(Debug)]
pub struct Theorem {
    /// Its universal variables in order.
    pub variables: Vec<Variable>,
    /// Whether its premises hold.
    pub premises: RelationId,
    /// Whether its conclusion holds.
    pub conclusion: RelationId,
}

impl Lowering<'_> {
    pub fn theorem(&mut self, theorem: &ott::Rule) -> Option<Theorem> {
        let written = theorem.clause.as_ref().ok()?;
        let lines: Vec<&Line> = written.lines().collect();
        let blank = Draft::new(format!("theorem {}", theorem.name), theorem.span, &written.variables, &lines);
        // Every variable of the premises is universal, and so is given.
        let mut draft = Draft { is_given: vec![true; written.variables.len()], ..blank.clone() };
        for (position, premise) in written.premises.iter().enumerate() {
            draft.origin = Origin::Premise(position);
            self.formula(&mut draft, &premise.formula);
        }
        let mut universal = variables_of(draft.clause.patterns());
        universal.retain(|&variable| variable < written.variables.len());
        let (premises, head) = self.declare_over(&draft, &universal);
        self.finish(premises, draft, head);
        Some(Theorem {
            variables: universal.iter().map(|&variable| written.variables[variable].clone()).collect(),
            premises,
            conclusion: self.conjunction(blank, &[&written.conclusion], &universal),
        })
    }

    pub fn conjunction(&mut self, mut draft: Draft, lines: &[&Line], operands: &[usize]) -> RelationId {
        let (relation, head) = self.declare_over(&draft, operands);
        draft.clause.lines = lines.iter().map(|line| line.text.clone()).collect();
        let formulas: Vec<&Formula> = lines.iter().map(|line| &line.formula).collect();
        draft.quantify(self.definition, &as_written(operands), &formulas);
        for (position, line) in lines.iter().enumerate() {
            draft.origin = Origin::Premise(position);
            self.formula(&mut draft, &line.formula);
        }
        self.finish(relation, draft, head);
        relation
    }
}
