//! What generation needs to know of the rules. All of it follows from their shapes, and none from their names.

use engine::Program;
use engine::logic::{Clause, Goal, Kind, Pattern, RelationId, variables_of};
use ott::{ProductionId, SortId, SortKind};

use super::grammar::{entry_of, reachable};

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

pub(super) struct ClauseFacts {
    /// Its position in its relation, and its number among all clauses.
    pub position: usize,
    pub number: usize,
    /// For each condition, whether it can lead back to this relation.
    pub recurs: Vec<bool>,
    pub recursive: u32,
    /// For each variable, whether it is a name that the clause binds or adds to a context.
    pub is_fresh: Vec<bool>,
    /// For each variable, the names that are bound around it.
    pub visible: Vec<Vec<usize>>,
    /// Whether it has a variable of the context as its subject.
    pub looks_up: bool,
    pub binds: bool,
    /// Whether it makes a term that steps to one that holds a copy of itself.
    pub diverges: bool,
}

/// A premise of a typing rule.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub relation: RelationId,
    /// A position in [`RelationFacts::clauses`], and one among that clause's conditions.
    pub clause: usize,
    pub condition: usize,
    /// Whether it takes only types of some shape, as an elimination does.
    pub is_selective: bool,
    /// Whether the conclusion is about the same term.
    pub keeps_subject: bool,
}

/// The facts of each relation that a role or a theorem uses.
pub(super) struct Survey(Vec<RelationFacts>);

impl std::ops::Index<RelationId> for Survey {
    type Output = RelationFacts;

    fn index(&self, relation: RelationId) -> &RelationFacts {
        &self.0[relation]
    }
}

impl RelationFacts {
    pub fn subject(&self) -> Option<usize> {
        self.operands.iter().position(|&operand| operand == Operand::Subject)
    }
}

fn calls(clause: &Clause) -> impl Iterator<Item = (usize, RelationId, &[Pattern])> {
    clause.conditions.iter().enumerate().filter_map(|(at, condition)| match &condition.goal {
        Goal::Call(relation, operands) if !condition.negated => Some((at, *relation, &operands[..])),
        _ => None,
    })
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
        let unfolding = roles.step.map(|step| unfolding(program, &reach(step))).unwrap_or_default();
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
                if let Some(subject) = relation.operands.iter().position(is_term).filter(|_| is_typing) {
                    operands[subject] = Operand::Subject;
                }
                let mut clauses: Vec<ClauseFacts> = (relation.clauses.iter().enumerate().zip(&mut numbers))
                    .map(|((position, clause), number)| {
                        let mut facts =
                            ClauseFacts::of(program, clause, position, number, &|callee| leads(callee, id));
                        facts.diverges =
                            is_typing && clause.head.iter().any(|part| has_any(part, &unfolding));
                        facts
                    })
                    .collect();
                clauses.sort_by_key(|clause| clause.recursive);
                RelationFacts { operands, is_typing, clauses, uses: Vec::new() }
            })
            .collect();
        for (premise, found) in uses(program, &facts) {
            facts[premise].uses.push(found);
        }
        Survey(facts)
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
        Goal::Substitute([body, _, replacement @ Pattern::Node(production, _), _]) => {
            body.any_variable(&mut |variable| replacement.mentions(variable)).then_some(*production)
        }
        _ => None,
    });
    unfolded.collect()
}

fn uses(program: &Program, facts: &[RelationFacts]) -> Vec<(RelationId, Use)> {
    let mut uses = Vec::new();
    for (relation, own) in facts.iter().enumerate().filter(|(_, own)| own.is_typing) {
        for (place, position) in own.clauses.iter().map(|clause| clause.position).enumerate() {
            let clause = &program.logic().relations[relation].clauses[position];
            for (condition, premise, operands) in calls(clause).filter(|call| facts[call.1].is_typing) {
                let is_node = |pattern: &Pattern| matches!(pattern, Pattern::Node(..));
                let is_taken_apart = |ty: &Pattern| {
                    let mut others = calls(clause).filter(|call| !facts[call.1].is_typing);
                    is_node(ty) || others.any(|(_, _, parts)| parts.contains(ty) && parts.iter().any(is_node))
                };
                let mut types =
                    operands.iter().zip(&facts[premise].operands).filter(|pair| *pair.1 == Operand::Other);
                let is_selective = types.any(|pair| is_taken_apart(pair.0));
                let keeps_subject = own.subject().map(|at| &clause.head[at])
                    == facts[premise].subject().map(|at| &operands[at]);
                uses.push((premise, Use { relation, clause: place, condition, is_selective, keeps_subject }));
            }
        }
    }
    uses
}

impl ClauseFacts {
    fn of(
        program: &Program,
        clause: &Clause,
        position: usize,
        number: usize,
        leads_back: &dyn Fn(RelationId) -> bool,
    ) -> Self {
        let mut recurs = vec![false; clause.conditions.len()];
        calls(clause).for_each(|(at, callee, _)| recurs[at] = leads_back(callee));
        let is_lookup =
            |callee: RelationId| matches!(program.logic().relations[callee].kind, Kind::Lookup(_));
        let is_variable =
            |part: &Pattern| matches!(part, Pattern::Node(own, _) if program.signature()[*own].is_variable);
        let is_fresh = clause.binders(program.signature());
        let mut facts = ClauseFacts {
            position,
            number,
            recursive: recurs.iter().filter(|&&recurs| recurs).count() as u32,
            recurs,
            visible: vec![Vec::new(); clause.variables.len()],
            looks_up: clause.head.iter().any(is_variable) && calls(clause).any(|call| is_lookup(call.1)),
            binds: is_fresh.contains(&true),
            is_fresh,
            diverges: false,
        };
        clause.patterns().for_each(|pattern| facts.note_names(program, clause, pattern));
        for condition in &clause.conditions {
            if let Goal::Substitute([body, name, ..]) = &condition.goal {
                facts.note_scope(name, body);
            }
        }
        facts
    }

    fn note_scope(&mut self, name: &Pattern, body: &Pattern) {
        let Pattern::Variable(name) = *name else { return };
        for variable in variables_of([body]) {
            if !self.visible[variable].contains(&name) {
                self.visible[variable].push(name);
            }
        }
    }

    fn note_names(&mut self, program: &Program, clause: &Clause, pattern: &Pattern) {
        let Pattern::Node(production, parts) = pattern else { return };
        for binding in &program.definition()[*production].bindings {
            self.note_scope(&parts[binding.name], &parts[binding.body]);
        }
        if let Some(key) = entry_of(program.definition(), *production).and_then(|entry| entry.key)
            && let Pattern::Variable(key) = parts[key]
        {
            self.is_fresh[key] |= program.signature().is_name(clause.variables[key].sort);
        }
        parts.iter().for_each(|part| self.note_names(program, clause, part));
    }
}
