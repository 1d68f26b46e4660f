//! The ways to build on a typed term: the premises of the typing rules, and what each is good for.

use engine::Program;
use engine::logic::{Clause, Kind, Pattern, RelationId};
use ott::ProductionId;

use super::clause_facts::{Shape, calls};
use super::survey::{Operand, RelationFacts};

/// A premise of a typing rule.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub relation: RelationId,
    /// A position in [`RelationFacts::clauses`], and one among that clause's conditions.
    pub clause: usize,
    pub condition: usize,
    pub effect: Effect,
    /// Whether a side condition looks at the term itself, which often asks for a second one like it.
    pub is_compared: bool,
    /// Whether a side condition leads from its type to another, as in subsumption and casts.
    pub converts: bool,
    /// Whether it hands the term to another premise that is told its type, as to a function or the body of a `let`.
    pub passes: bool,
}

/// What a rule does with the term of a premise.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// It takes only types of some shape, as an application does of its function.
    Eliminates,
    /// It concludes another judgment about the same term, as from inferring to checking.
    Switches,
    /// It concludes the same judgment about the same term.
    Retypes,
    /// It puts it where it is evaluated.
    Evaluates,
    /// It puts it where it is not, or not at once.
    Delays,
}

/// The constructors and operands that a rule of congruence reduces.
fn evaluated(program: &Program, is_reduction: &[bool]) -> Vec<(ProductionId, usize)> {
    let mut places = Vec::new();
    let is_walk = |id: RelationId| matches!(program.logic().relations[id].kind, Kind::Walk(_));
    for (id, relation) in program.logic().relations.iter().enumerate().filter(|(id, _)| is_reduction[*id]) {
        let gives_a_term =
            relation.operands.iter().enumerate().any(|(at, sort)| relation.operands[..at].contains(sort));
        for clause in relation.clauses.iter().filter(|_| gives_a_term) {
            let again =
                calls(clause).filter(|call| call.1 == id).flat_map(|call| clause.head.iter().zip(call.2));
            // A rule that reduces an item goes there by a walk, whose operands are in an order of their own.
            let by_walk = calls(clause).filter(|call| is_walk(id) != is_walk(call.1)).flat_map(|call| call.2);
            for (pattern, inner) in
                again.chain(by_walk.flat_map(|inner| clause.head.iter().map(move |it| (it, inner))))
            {
                if let Pattern::Node(production, parts) = pattern {
                    places.extend(parts.iter().position(|part| part == inner).map(|at| (*production, at)));
                }
            }
        }
    }
    places
}

/// The constructors that hold the type of a parameter: the entries of contexts, and the types of terms that bind.
fn holders_of_parameters(program: &Program, facts: &[RelationFacts]) -> Vec<ProductionId> {
    let productions = (0..program.definition().productions.len() as u32).map(ProductionId);
    let mut holders: Vec<_> = productions.filter(|&it| program.definition().entry_of(it).is_some()).collect();
    for own in facts {
        for clause in own.clauses.iter().filter(|clause| clause.binds && clause.introduces) {
            holders.extend(clause.shape.iter().zip(&own.operands).filter_map(|pair| match pair {
                (Shape::Node(production), Operand::Other) => Some(*production),
                _ => None,
            }));
        }
    }
    holders
}

/// Each use, after the relation whose facts it takes.
pub(crate) fn uses(
    program: &Program,
    facts: &[RelationFacts],
    is_reduction: &[bool],
) -> Vec<(RelationId, Use)> {
    let (evaluated, mut uses) = (evaluated(program, is_reduction), Vec::new());
    let holders = holders_of_parameters(program, facts);
    for (relation, own) in facts.iter().enumerate() {
        for (place, position) in own.clauses.iter().map(|clause| clause.position).enumerate() {
            let clause: &Clause = &program.logic().relations[relation].clauses[position];
            let but_contexts = |(_, callee, operands): (usize, RelationId, &[Pattern])| -> Vec<Pattern> {
                let own = operands.iter().zip(&facts[callee].operands);
                own.filter(|pair| *pair.1 != Operand::Context).map(|pair| pair.0.clone()).collect()
            };
            let side_conditions = || calls(clause).filter(|call| !facts[call.1].is_typing).map(but_contexts);
            for (condition, premise, operands) in calls(clause) {
                let Some((whole, part)) = own.subject.zip(facts[premise].subject) else { continue };
                let (whole, part) = (&clause.head[whole], &operands[part]);
                let of_kind = |kind| {
                    operands
                        .iter()
                        .zip(&facts[premise].operands)
                        .filter(move |pair| *pair.1 == kind)
                        .map(|pair| pair.0)
                };
                let is_node = |pattern: &Pattern| matches!(pattern, Pattern::Node(..));
                let is_taken_apart = |ty| {
                    is_node(ty)
                        || side_conditions().any(|parts| parts.contains(ty) && parts.iter().any(is_node))
                };
                let effect = match whole {
                    _ if whole == part
                        && premise == relation
                        && of_kind(Operand::Flag).all(|flag| clause.head.contains(flag)) =>
                    {
                        Effect::Retypes
                    }
                    _ if whole == part => Effect::Switches,
                    _ if of_kind(Operand::Other).any(is_taken_apart) => Effect::Eliminates,
                    Pattern::Node(own, parts)
                        if evaluated.iter().any(|place| place.0 == *own && parts[place.1] == *part) =>
                    {
                        Effect::Evaluates
                    }
                    _ => Effect::Delays,
                };
                let is_compared = side_conditions().any(|parts| parts.len() > 1 && parts.contains(part));
                let relates = |parts: Vec<Pattern>| {
                    of_kind(Operand::Other).any(|ty| parts.contains(ty))
                        && parts.iter().any(|other| clause.head.contains(other) && !operands.contains(other))
                };
                let converts = effect != Effect::Eliminates && side_conditions().any(relates);
                let is_parameter = |ty: &Pattern, whole: &Pattern| matches!(whole, Pattern::Node(own, parts) if parts.contains(ty) && holders.contains(own));
                let is_told = |(other, callee, own): (usize, RelationId, &[Pattern])| {
                    let has_type = |it: &Pattern| of_kind(Operand::Other).any(|ty| is_parameter(ty, it));
                    other != condition
                        && (facts[callee].is_typing || own.len() > 1)
                        && own.iter().any(has_type)
                };
                let passes = matches!(effect, Effect::Evaluates | Effect::Delays)
                    && calls(clause).filter(|call| facts[call.1].is_typing).count() > 1
                    && calls(clause).any(is_told);
                uses.push((
                    premise,
                    Use { relation, clause: place, condition, effect, is_compared, converts, passes },
                ));
            }
        }
    }
    uses
}
