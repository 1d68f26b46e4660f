//! What the shape of one condition tells the generator, worked out once.

use engine::logic::{Condition, Goal, Origin, Pattern, RelationId, variables_of};
use engine::{Direction, Program};

use super::survey::{Operand, Purpose};

/// A set of the variables of a clause. Those past the last bit count as that one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variables(u64);

impl Variables {
    pub fn of(variables: impl IntoIterator<Item = usize>) -> Self {
        Variables(variables.into_iter().fold(0, |bits, variable| bits | 1 << variable.min(63)))
    }

    #[inline]
    pub fn marked(marks: impl Iterator<Item = bool>) -> Self {
        Variables(
            marks.enumerate().fold(0, |bits, (variable, mark)| bits | u64::from(mark) << variable.min(63)),
        )
    }

    pub fn without(self, other: Variables) -> Self {
        Variables(self.0 & !other.0)
    }

    fn in_patterns<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Self {
        Variables::of(variables_of(patterns))
    }

    pub fn meets(self, other: Variables) -> bool {
        self.0 & other.0 != 0
    }

    pub fn and(self, other: Variables) -> Self {
        Variables(self.0 & other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(|bits| bits.trailing_zeros() as usize)
    }
}

#[derive(Default)]
pub(crate) struct ConditionFacts {
    pub variables: Variables,
    /// For each operand, the variable that it is, if that occurs nowhere else in the condition.
    pub lone: Vec<Option<usize>>,
    /// It can be computed once the variables of any of these sets are known.
    pub inputs: Vec<Variables>,
    /// Whether it is a call that is not negated, and so can be generated.
    pub is_call: bool,
    pub is_typing: bool,
    /// The variable that it gives a type, if it is a typing of one.
    pub subject: Option<usize>,
    /// Whether it only asks something of one type, which is better tested than made to order.
    pub is_property: bool,
    /// Whether that is a property with a rule for every constructor, as well-formedness is.
    pub takes_any_shape: bool,
    /// Whether it can lead back to the relation of its clause.
    pub recurs: bool,
    /// Whether its patterns alone say something of what it must generate, and the variables that would.
    pub has_shape: bool,
    pub hints: Variables,
    /// The operands that hold the names which the others may use, and their variables.
    pub contexts: Vec<usize>,
    pub context_variables: Variables,
    /// Whether those are the contexts of the conclusion.
    pub keeps_contexts: bool,
    /// Whether it has nothing else.
    pub is_about_contexts: bool,
}

impl ConditionFacts {
    pub fn of(
        program: &Program,
        purposes: &[Purpose],
        own_contexts: &[&Pattern],
        condition: &Condition,
        leads_back: &dyn Fn(RelationId) -> bool,
    ) -> Self {
        let patterns = condition.goal.operands();
        let variables = Variables::in_patterns(patterns);
        let lone = |pattern: &Pattern| match *pattern {
            Pattern::Variable(own) if patterns.iter().filter(|other| other.mentions(own)).count() == 1 => {
                Some(own)
            }
            _ => None,
        };
        let mut facts = ConditionFacts {
            lone: patterns.iter().map(lone).collect(),
            variables,
            inputs: vec![variables],
            ..Default::default()
        };
        let mut telling: Vec<&Pattern> = patterns.last().into_iter().collect();
        match &condition.goal {
            _ if condition.negated => {}
            Goal::Equal(sides) => {
                facts.inputs = sides.iter().map(|side| Variables::in_patterns([side])).collect()
            }
            Goal::Primitive(primitive, _) => {
                let inputs = |mode: &&[usize]| Variables::in_patterns(mode.iter().map(|&at| &patterns[at]));
                facts.inputs = primitive.modes().iter().map(inputs).collect()
            }
            Goal::Call(relation, _) => {
                let purpose = &purposes[*relation];
                facts.inputs.extend(program.procedures_of(*relation).iter().map(|&procedure| {
                    let operands = patterns.iter().zip(&program.mode(procedure).directions);
                    Variables::in_patterns(
                        operands.filter(|pair| *pair.1 != Direction::Out).map(|pair| pair.0),
                    )
                }));
                (facts.is_call, facts.is_typing, facts.recurs) =
                    (true, purpose.is_typing, leads_back(*relation));
                if condition.origin != Origin::Conclusion {
                    let operands = patterns.iter().zip(&purpose.operands);
                    telling = operands
                        .filter(|pair| matches!(pair.1, Operand::Subject | Operand::Other))
                        .map(|pair| pair.0)
                        .collect();
                }
                let contexts: Vec<&Pattern> = purpose.contexts.iter().map(|&at| &patterns[at]).collect();
                facts.is_property = purpose.property.is_some() && condition.origin != Origin::Membership;
                facts.is_about_contexts =
                    !patterns.is_empty() && patterns.iter().all(|it| own_contexts.contains(&it));
                facts.takes_any_shape =
                    purpose.property.is_some_and(|at| takes_any_shape(program, *relation, at));
                facts.subject = purpose.subject.and_then(|at| facts.lone[at]);
                facts.keeps_contexts = contexts == own_contexts;
                facts.context_variables = Variables::in_patterns(contexts);
                facts.contexts.clone_from(&purpose.contexts);
            }
        }
        facts.has_shape = condition.origin == Origin::Membership
            || telling.iter().any(|pattern| !matches!(pattern, Pattern::Variable(_)));
        facts.hints = Variables::in_patterns(telling);
        facts
    }
}

fn takes_any_shape(program: &Program, relation: RelationId, at: usize) -> bool {
    let relation = &program.logic().relations[relation];
    program.definition().shapes(relation.operands[at]).into_iter().all(|(production, _)| {
        relation
            .clauses
            .iter()
            .any(|clause| matches!(clause.head[at], Pattern::Node(own, _) if own == production))
    })
}
