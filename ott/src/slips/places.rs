//! Where the variables of a line stand, and which operands of a judgment are its results.

use crate::lower::variables_of;
use crate::{Definition, Formula, JudgmentId, Pattern, ProductionId, SortId, SortKind, VariableId};

/// Judgments with these words compare their operands, however few rules leave one open.
const ORDERS: [&str; 6] = ["<:", "<<:", "<", "≤", "~", "*"];

const ARROWS: [&str; 7] = ["->", "~>", "==>", "→", "⟶", "↦", "⇝"];

/// What an operand of a judgment is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// A context before the subject.
    Context,
    /// The first operand that is no context.
    Subject,
    /// One that the rules build from the others and from their premises.
    Result,
    /// The result of a rewriting: the last operand, after an arrow, and of the subject's sort.
    Successor,
    Other,
}

impl Part {
    pub fn is_result(self) -> bool {
        matches!(self, Part::Result | Part::Successor)
    }
}

/// The part of each operand of each judgment. Modes are the engine's to infer, and one slip can spoil them, so
/// this goes by what most rules do.
pub struct Results(Vec<Vec<Part>>);

impl Results {
    pub fn of(definition: &Definition) -> Results {
        let parts = |(judgment, &form): (&crate::Judgment, _)| {
            let subject =
                judgment.operands.iter().position(|&sort| definition.context_of(sort).is_none()).unwrap_or(0);
            let (mut open, mut rules) = (vec![0; judgment.operands.len()], 0);
            for clause in judgment.rules.iter().flat_map(|&rule| &definition[rule].clause) {
                let counts = super::counts(clause);
                for (open, operand) in open.iter_mut().zip(clause.conclusion.formula.operands()) {
                    let is_open = |id: &VariableId| {
                        counts[id.index()] == 1 && is_tree(definition, clause.variables[id.index()].sort)
                    };
                    *open += usize::from(variables_of([operand]).iter().any(is_open));
                }
                rules += 1;
            }
            let words = || definition.syntax.terminals_of(&definition.syntax[form]);
            let is_order = words().any(|word| ORDERS.contains(&word));
            let sort = |at: usize| definition.carrier(judgment.operands[at]);
            let rewrites = |at: usize| {
                at + 1 == open.len()
                    && sort(at) == sort(subject)
                    && words().any(|word| ARROWS.iter().any(|arrow| word.contains(arrow)))
            };
            let part = |at: usize| match at.cmp(&subject) {
                std::cmp::Ordering::Less => Part::Context,
                std::cmp::Ordering::Equal => Part::Subject,
                _ if is_order || open[at] > 1 && 3 * open[at] > rules => Part::Other,
                _ if rewrites(at) => Part::Successor,
                _ => Part::Result,
            };
            (0..judgment.operands.len()).map(part).collect()
        };
        Results(definition.judgments.iter().zip(&definition.syntax.judgment_forms).map(parts).collect())
    }

    /// Each occurrence of a variable in a judgment of the formula, but for those under `not`.
    pub fn occurrences(&self, formula: &Formula) -> Vec<Occurrence> {
        match formula {
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().flat_map(|part| self.occurrences(part)).collect()
            }
            Formula::Judgment(judgment, operands) => {
                let mut found = Vec::new();
                for (position, (operand, &part)) in operands.iter().zip(&self.0[judgment.index()]).enumerate()
                {
                    let at = |variable, parent| Occurrence {
                        variable,
                        judgment: *judgment,
                        position,
                        part,
                        parent,
                    };
                    if let Pattern::Variable(variable) = operand {
                        found.push(at(*variable, None));
                    }
                    operand.walk(&mut |pattern| {
                        let (parent, parts): (_, Vec<&Pattern>) = match pattern {
                            Pattern::Node(id, parts) => (Some(*id), parts.iter().collect()),
                            Pattern::Substitute { body, replacement, .. } => (None, vec![body, replacement]),
                            _ => return,
                        };
                        for (slot, part) in parts.into_iter().enumerate() {
                            if let Pattern::Variable(variable) = part {
                                found.push(at(*variable, parent.map(|parent| (parent, slot))));
                            }
                        }
                    });
                }
                found
            }
            _ => Vec::new(),
        }
    }
}

pub fn is_tree(definition: &Definition, sort: SortId) -> bool {
    matches!(definition[sort].kind, SortKind::Tree { .. } | SortKind::Subrule { .. })
}

/// A variable in an operand of a judgment.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub variable: VariableId,
    pub judgment: JudgmentId,
    pub position: usize,
    pub part: Part,
    /// The constructor directly around it, and its position there.
    pub parent: Option<(ProductionId, usize)>,
}
