//! What generation needs to know of the rules. All of it follows from their shapes, and none from their names.

use engine::Program;
use engine::logic::{Goal, Kind, Pattern, RelationId};
use ott::{ProductionId, SortId, SortKind};

use super::clause_facts::{ClauseFacts, calls, is_vacuous};
use super::grammar::reachable;
use super::uses::{Effect, Use, uses};

/// What an operand of a relation is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operand {
    Context,
    /// One of a few constants, such as a direction of typing.
    Flag,
    /// The term that a typing judgment is about.
    Subject,
    Other,
}

#[derive(Default)]
pub(super) struct RelationFacts {
    pub operands: Vec<Operand>,
    /// Whether it relates a term to something else, and the typing line depends on it.
    pub is_typing: bool,
    /// The clauses, the least recursive first.
    pub clauses: Vec<ClauseFacts>,
    /// The premises of typing rules that it can meet.
    pub uses: Vec<Use>,
}

/// Index it with a relation.
pub(super) struct Survey {
    relations: Vec<RelationFacts>,
    /// For each constructor, whether some typing rule concludes with it. If not, a type of it may have no term.
    pub is_concluded: Vec<bool>,
}

impl std::ops::Index<RelationId> for Survey {
    type Output = RelationFacts;

    fn index(&self, relation: RelationId) -> &RelationFacts {
        &self.relations[relation]
    }
}

impl RelationFacts {
    pub fn subject(&self) -> Option<usize> {
        self.operands.iter().position(|&operand| operand == Operand::Subject)
    }
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let relations = &program.logic().relations;
        let callees = |id: usize| relations[id].clauses.iter().flat_map(calls).map(|call| call.1).collect();
        let reach = |id: usize| reachable(id, relations.len(), &callees);
        let is_used = |id: usize| !program.procedures_of(id).is_empty();
        let reaches: Vec<Vec<bool>> =
            (0..relations.len()).map(|id| if is_used(id) { reach(id) } else { Vec::new() }).collect();
        let leads = |from: usize, to: usize| reaches[from].get(to) == Some(&true);
        let roles = &program.logic().roles;
        let is_reduction = roles.step.map_or_else(|| vec![false; relations.len()], reach);
        let unfolding = unfolding(program, &is_reduction);
        let mut numbers = 0..;
        let mut facts: Vec<RelationFacts> = (relations.iter().enumerate())
            .map(|(id, relation)| {
                let mut operands: Vec<Operand> =
                    relation.operands.iter().map(|&sort| operand(program, sort)).collect();
                let is_term = |&sort: &SortId| Some(program.definition().carrier(sort)) == term_sort(program);
                let is_typing = matches!(relation.kind, Kind::Judgment(_))
                    && roles.typing.is_some_and(|typing| leads(typing, id))
                    && relation.operands.iter().any(is_term)
                    && !relation.operands.iter().all(is_term);
                let subject = relation.operands.iter().position(is_term).filter(|_| is_typing);
                subject.into_iter().for_each(|at| operands[at] = Operand::Subject);
                let mut clauses: Vec<ClauseFacts> = (relation.clauses.iter().enumerate().zip(&mut numbers))
                    .map(|((position, clause), number)| {
                        let mut facts =
                            ClauseFacts::of(program, clause, position, number, &|callee| leads(callee, id));
                        facts.diverges =
                            is_typing && clause.head.iter().any(|part| has_any(part, &unfolding));
                        if let Some(Pattern::Node(production, _)) = subject.map(|at| &clause.head[at]) {
                            facts.mentions = annotation_names(program, *production);
                        }
                        facts.is_vacuous = !is_typing && is_vacuous(clause, &relation.operands);
                        facts
                    })
                    .collect();
                clauses.sort_by_key(|clause| clause.recursive);
                RelationFacts { operands, is_typing, clauses, uses: Vec::new() }
            })
            .collect();
        for (premise, found) in uses(program, &facts, &is_reduction) {
            let clause = &mut facts[found.relation].clauses[found.clause];
            clause.eliminates |= found.effect == Effect::Eliminates;
            clause.switches |= found.effect == Effect::Switches;
            facts[premise].uses.push(found);
        }
        let typing = relations.iter().zip(&facts).filter(|pair| pair.1.is_typing);
        let conclusions: Vec<&Pattern> =
            typing.flat_map(|pair| &pair.0.clauses).flat_map(|clause| &clause.head).collect();
        let is_concluded = |production: u32| {
            conclusions.is_empty()
                || conclusions.iter().any(|part| has_any(part, &[ProductionId(production)]))
        };
        let is_concluded = (0..program.definition().productions.len() as u32).map(is_concluded).collect();
        Survey { relations: facts, is_concluded }
    }
}

fn term_sort(program: &Program) -> Option<SortId> {
    program.term_sort().map(|sort| program.definition().carrier(sort))
}

fn operand(program: &Program, sort: SortId) -> Operand {
    let definition = program.definition();
    match &definition[sort].kind {
        _ if Some(sort) == term_sort(program) => Operand::Other,
        SortKind::Tree { context: Some(_), .. } => Operand::Context,
        SortKind::Tree { productions, .. }
            if productions.iter().all(|&own| definition[own].operands.is_empty())
                && definition.productions.iter().all(|other| !other.operands.contains(&sort)) =>
        {
            Operand::Flag
        }
        _ => Operand::Other,
    }
}

/// The sorts of the names that are variables of the operands of a constructor, but for its own sort.
fn annotation_names(program: &Program, production: ProductionId) -> Vec<SortId> {
    let definition = program.definition();
    let ott::Production { sort, operands, .. } = &definition[production];
    let is_annotation = |own: SortId| own != *sort && operands.contains(&own);
    let variables = (0..).map(ProductionId).zip(&definition.productions);
    let variables =
        variables.filter(|(id, own)| program.signature()[*id].is_variable && is_annotation(own.sort));
    variables.map(|(_, own)| own.operands[0]).collect()
}

fn has_any(pattern: &Pattern, productions: &[ProductionId]) -> bool {
    matches!(pattern, Pattern::Node(own, parts) if productions.contains(own) || parts.iter().any(|part| has_any(part, productions)))
}

/// The constructors, such as a fixpoint, that some rule of reduction substitutes into their own bodies.
fn unfolding(program: &Program, is_reduction: &[bool]) -> Vec<ProductionId> {
    let relations = program.logic().relations.iter().zip(is_reduction).filter(|pair| *pair.1);
    let conditions = relations.flat_map(|pair| &pair.0.clauses).flat_map(|clause| &clause.conditions);
    let unfolded = conditions.filter_map(|condition| match &condition.goal {
        Goal::Substitute([body, _, replacement @ Pattern::Node(production, _), _]) => {
            body.any_variable(&mut |variable| replacement.mentions(variable)).then_some(*production)
        }
        _ => None,
    });
    unfolded.collect()
}
