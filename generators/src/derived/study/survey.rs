//! What generation needs to know of the rules. All of it follows from their shapes, and none from their names.

use engine::logic::{Goal, Kind, Pattern, Primitive, RelationId};
use engine::{Direction, Program};
use ott::{ProductionId, RuleId, SortId, SortKind};
use rustc_hash::FxHashMap;

use super::clause_facts::{ClauseFacts, calls};
use super::subjects::subjects;
use super::uses::{Effect, Use, uses};
use super::weights::RuleGroup;

/// What an operand of a relation is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Context,
    /// One of a few constants, such as a direction of typing.
    Flag,
    /// The term that a typing judgment is about.
    Subject,
    Other,
}

/// What a relation and its operands are for.
#[derive(Clone)]
pub(crate) struct Purpose {
    pub operands: Vec<Operand>,
    /// The contexts that a judgment is always given, if it has other operands too.
    pub contexts: Vec<usize>,
    /// Whether it relates a program, or a part of one, to something like a type.
    pub is_typing: bool,
    /// The position of that term.
    pub subject: Option<usize>,
    /// The position of its one operand beside contexts, if it is a judgment and that is no term.
    pub property: Option<usize>,
    /// The positions of its two operands beside contexts and flags, if it is a judgment and they have one sort.
    pub pair: Option<[usize; 2]>,
}

pub(crate) struct RelationFacts {
    pub purpose: Purpose,
    /// The clauses, the least recursive first.
    pub clauses: Vec<ClauseFacts>,
    pub groups: Vec<RuleGroup>,
    /// The clauses that have it for a premise, each by its relation, its position in that one's `clauses`, and the
    /// position of that condition.
    pub callers: Vec<(RelationId, usize, usize)>,
    /// For a role or the premises of a theorem, which operands its judgments compute from the others.
    pub computed: Vec<bool>,
    /// The premises of typing rules that it can meet, if their conclusions can lead back to it.
    pub uses: Vec<Use>,
}

impl std::ops::Deref for RelationFacts {
    type Target = Purpose;

    fn deref(&self) -> &Purpose {
        &self.purpose
    }
}

/// Index it with a relation.
pub(crate) struct Survey {
    relations: Vec<RelationFacts>,
    /// For each constructor, whether some typing rule concludes with it. If not, a type of it may have no term.
    pub is_concluded: Vec<bool>,
    pub is_typing_searched: bool,
    /// Whether a wrong type mostly shows only where a run goes wrong: a search seldom refutes, or nothing asks for it.
    pub needs_a_stuck_term: bool,
    /// For each relation that is used, which ones it calls, directly or not.
    reaches: Vec<Vec<bool>>,
    /// Where the clause of each rule is.
    rules: FxHashMap<RuleId, (RelationId, usize)>,
}

impl std::ops::Index<RelationId> for Survey {
    type Output = RelationFacts;

    fn index(&self, relation: RelationId) -> &RelationFacts {
        &self.relations[relation]
    }
}

impl Purpose {
    fn of(program: &Program, id: RelationId, subject: Option<usize>) -> Self {
        let relation = &program.logic().relations[id];
        let is_judgment = matches!(relation.kind, Kind::Judgment(_));
        let is_term = |&sort: &SortId| Some(program.definition().carrier(sort)) == term_sort(program);
        let mut operands: Vec<Operand> =
            relation.operands.iter().map(|&sort| operand(program, sort)).collect();
        subject.into_iter().for_each(|at| operands[at] = Operand::Subject);
        let has_contexts = is_judgment || matches!(relation.kind, Kind::Walk(_));
        let is_given =
            |&at: &usize| has_contexts && operands[at] == Operand::Context && !is_output(program, id, at);
        let mut contexts: Vec<usize> = (0..operands.len()).filter(is_given).collect();
        contexts.truncate(if contexts.len() == operands.len() { 0 } else { operands.len() });
        let mut others = (0..operands.len()).filter(|&at| operands[at] != Operand::Context);
        let property = others
            .next()
            .filter(|&at| is_judgment && others.next().is_none() && !is_term(&relation.operands[at]));
        let plain: Vec<usize> = (0..operands.len()).filter(|&at| operands[at] == Operand::Other).collect();
        let is_pair =
            |&[one, other]: &[usize; 2]| is_judgment && relation.operands[one] == relation.operands[other];
        let pair = <[usize; 2]>::try_from(plain).ok().filter(is_pair);
        Purpose { operands, contexts, is_typing: subject.is_some(), subject, property, pair }
    }
}

/// Whether some mode computes this operand.
fn is_output(program: &Program, relation: RelationId, operand: usize) -> bool {
    program
        .procedures_of(relation)
        .iter()
        .any(|&procedure| program.mode(procedure).directions[operand] == Direction::Out)
}

fn computed(program: &Program, id: RelationId) -> Vec<bool> {
    let (logic, relation) = (program.logic(), &program.logic().relations[id]);
    let ([clause], Kind::Formula) = (&relation.clauses[..], relation.kind) else { return Vec::new() };
    // A variable is computed by the first premise that has it, if that one gives it last, as judgments mostly do.
    let is_computed = |(at, variable): (usize, &Pattern)| {
        let first = calls(clause).find(|call| call.2.iter().any(|operand| operand == variable));
        let is_result = |(_, callee, operands): (usize, RelationId, &[Pattern])| {
            (1..operands.len()).any(|own| operands[own] == *variable && is_output(program, callee, own))
        };
        if logic.roles.has(id) { at >= logic.roles.inputs } else { first.is_some_and(is_result) }
    };
    clause.head.iter().enumerate().map(is_computed).collect()
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let relations = &program.logic().relations;
        let callees = |id: usize| relations[id].clauses.iter().flat_map(calls).map(|call| call.1);
        let reach = |id: usize| engine::reachable([id], relations.len(), callees);
        let is_used = |id: usize| !program.procedures_of(id).is_empty() || program.is_ever_searched(id);
        let reaches: Vec<Vec<bool>> =
            (0..relations.len()).map(|id| if is_used(id) { reach(id) } else { Vec::new() }).collect();
        let leads = |from: usize, to: usize| reaches[from].get(to) == Some(&true);
        let roles = &program.logic().roles;
        let is_reduction = roles.step.map_or_else(|| vec![false; relations.len()], reach);
        let unfolding = unfolding(program, &is_reduction);
        let subjects = subjects(program, &leads);
        let purposes: Vec<Purpose> =
            (0..relations.len()).map(|id| Purpose::of(program, id, subjects[id])).collect();
        let (mut facts, mut number) = (Vec::new(), 0);
        for (id, relation) in relations.iter().enumerate() {
            let mut clauses = Vec::new();
            for (position, clause) in relation.clauses.iter().enumerate() {
                let own = ClauseFacts::of(program, &purposes, id, position, &|callee| leads(callee, id));
                let diverges =
                    purposes[id].is_typing && clause.head.iter().any(|part| has_any(part, &unfolding));
                clauses.push(ClauseFacts { number, diverges, ..own });
                number += 1;
            }
            // A walk ends by its first clause, whatever that asks.
            if !matches!(relation.kind, Kind::Walk(_)) {
                clauses.sort_by_key(|clause| clause.recursive);
            }
            let (purpose, computed) = (purposes[id].clone(), computed(program, id));
            facts.push(RelationFacts {
                purpose,
                clauses,
                computed,
                groups: Vec::new(),
                callers: Vec::new(),
                uses: Vec::new(),
            });
        }
        let mut rules = FxHashMap::default();
        for (id, relation) in relations.iter().enumerate() {
            for at in 0..relation.clauses.len() {
                let clause = &relation.clauses[facts[id].clauses[at].position];
                rules.extend(clause.rule.map(|rule| (rule, (id, at))));
                calls(clause)
                    .for_each(|(condition, callee, _)| facts[callee].callers.push((id, at, condition)));
            }
        }
        for (premise, found) in uses(program, &facts, &is_reduction) {
            let clause = &mut facts[found.relation].clauses[found.clause];
            clause.eliminates |= found.effect == Effect::Eliminates;
            clause.switches |= found.effect == Effect::Switches;
            facts[premise].uses.extend(leads(premise, found.relation).then_some(found));
        }
        for own in &mut facts {
            let group = |clauses| {
                RuleGroup::of(clauses, own.purpose.operands.len(), program.definition().productions.len())
            };
            own.groups = own.clauses.chunks(64).map(group).collect();
        }
        let typing = relations.iter().zip(&facts).filter(|pair| pair.1.is_typing);
        let conclusions: Vec<&Pattern> =
            typing.flat_map(|pair| &pair.0.clauses).flat_map(|clause| &clause.head).collect();
        let is_concluded = |production: u32| {
            conclusions.is_empty()
                || conclusions.iter().any(|part| has_any(part, &[ProductionId(production)]))
        };
        let is_concluded = (0..program.definition().productions.len() as u32).map(is_concluded).collect();
        let is_typing_searched = roles.typing.is_some_and(|typing| program.searches(typing));
        let needs_a_stuck_term = is_typing_searched || roles.preserves.is_none();
        Survey { relations: facts, is_concluded, is_typing_searched, needs_a_stuck_term, reaches, rules }
    }

    /// Whether deriving one relation may need another, or is it.
    pub fn leads(&self, from: RelationId, to: RelationId) -> bool {
        self.reaches[from].get(to) == Some(&true)
    }

    /// The typing rules for variables.
    pub fn variable_rules(&self) -> impl Iterator<Item = &ClauseFacts> {
        let typings = self.relations.iter().filter(|facts| facts.is_typing);
        typings.flat_map(|facts| &facts.clauses).filter(|clause| clause.looks_up)
    }

    pub fn clause_of(&self, rule: RuleId) -> Option<&ClauseFacts> {
        self.rules.get(&rule).map(|&(relation, at)| &self[relation].clauses[at])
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

fn has_any(pattern: &Pattern, productions: &[ProductionId]) -> bool {
    matches!(pattern, Pattern::Node(own, parts) if productions.contains(own) || parts.iter().any(|part| has_any(part, productions)))
}

/// The constructors, such as a fixpoint, that some rule of reduction substitutes into their own bodies.
fn unfolding(program: &Program, is_reduction: &[bool]) -> Vec<ProductionId> {
    let relations = program.logic().relations.iter().zip(is_reduction).filter(|pair| *pair.1);
    let conditions = relations.flat_map(|pair| &pair.0.clauses).flat_map(|clause| &clause.conditions);
    let unfolded = conditions.filter_map(|condition| match &condition.goal {
        Goal::Primitive(Primitive::Substitute, operands) => {
            let [body, _, replacement @ Pattern::Node(production, _), _] = &operands[..] else { return None };
            body.any_variable(&mut |variable| replacement.mentions(variable)).then_some(*production)
        }
        _ => None,
    });
    unfolded.collect()
}
