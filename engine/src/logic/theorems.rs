//! The theorems as relations.

use ott::{Formula, Line, Variable};

use super::draft::{Draft, as_written};
use super::lists::Sketch;
use super::lower::Lowering;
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
        let mut blank =
            Draft::new(format!("theorem {}", theorem.name), theorem.span, &written.variables, &lines);
        // Every variable of the premises is universal, and so is given.
        let mut draft = Draft { is_given: vec![true; written.variables.len()], ..blank.clone() };
        let (mut above, mut below) =
            (Sketch::of_lines(&written.premises), Sketch::of_lines([&written.conclusion]));
        // The variables of items are universal as lists, which the conclusion takes apart again.
        let (lists, shared) =
            (self.lists_between(&mut draft, &above, &below), self.variables_between(&draft, &above, &below));
        above.head = [lists.clone(), as_written(&shared)].concat();
        above = self.without_lists(&mut draft, above);
        let (count, named) = (draft.clause.written, above.head.into_iter().zip(lists));
        below
            .premises
            .splice(0..0, named.map(|(name, list)| (Origin::Premise(0), Formula::Equal(name, list))));
        self.premises(&mut draft, &above.premises);
        let mut universal = variables_of(draft.clause.patterns());
        let is_list =
            |&at: &usize| below.premises.iter().any(|it| it.1.operands().contains(&&as_written(&[at])[0]));
        universal.retain(|at| *at < written.variables.len() || is_list(at));
        universal.extend(Vec::from_iter(
            (written.variables.len()..count).filter(|at| is_list(at) && !universal.contains(at)),
        ));

        blank.extend_to(&draft.clause.variables[..count]);
        let variables = universal.iter().map(|&variable| draft.clause.variables[variable].clone()).collect();
        let (premises, head) = self.declare_over(&draft, &universal);
        self.finish(premises, draft, head);
        blank.clause.lines = vec![written.conclusion.text.clone()];
        Some(Theorem { variables, premises, conclusion: self.relation_of(blank, below, &universal) })
    }

    pub fn conjunction(&mut self, mut draft: Draft, lines: &[&Line], operands: &[usize]) -> RelationId {
        draft.clause.lines = lines.iter().map(|line| line.text.clone()).collect();
        self.relation_of(draft, Sketch::of_lines(lines.iter().copied()), operands)
    }

    fn relation_of(&mut self, mut draft: Draft, mut sketch: Sketch, operands: &[usize]) -> RelationId {
        let (relation, head) = self.declare_over(&draft, operands);
        sketch.head = as_written(operands);
        draft.quantify(
            self.definition,
            &sketch.head,
            &Vec::from_iter(sketch.premises.iter().map(|it| &it.1)),
        );
        let sketch = self.without_lists(&mut draft, sketch);
        self.premises(&mut draft, &sketch.premises);
        self.finish(relation, draft, head);
        relation
    }
}
