//! What the shape of one clause tells the generator.

use engine::Program;
use engine::logic::{Clause, Goal, Kind, Pattern, Primitive, RelationId, variables_of};
use ott::{ProductionId, SortId};

use super::condition_facts::{ConditionFacts, Variables};
use super::survey::{Operand, Purpose};

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Variable,
    Literal,
    Node(ProductionId),
}

#[derive(Default)]
pub(crate) struct ClauseFacts {
    pub relation: RelationId,
    /// Whether that relation is ever searched.
    pub is_searched: bool,
    /// Its position in its relation, and its number among all clauses.
    pub position: usize,
    pub number: usize,
    /// The outermost constructor of each operand of its conclusion.
    pub shape: Vec<Shape>,
    pub conditions: Vec<ConditionFacts>,
    /// How many of them can lead back to this relation.
    pub recursive: u32,
    pub has_typing_premise: bool,
    /// How many of them relate two terms of one sort, as subtyping does.
    pub relating_premises: usize,
    /// For each variable, whether it is a name that the clause binds or adds to a context.
    pub is_fresh: Vec<bool>,
    pub names: Variables,
    /// Those of them that a goal may give. If it does not, they get unused names.
    pub declared: Vec<usize>,
    /// The operands of its conclusion but for the contexts, which are the caller's to choose, and their variables.
    pub own_operands: Vec<usize>,
    pub concluded: Variables,
    /// For each variable, the names that are bound around it.
    pub visible: Vec<Vec<usize>>,
    /// Whether it has a variable of the context as its subject.
    pub looks_up: bool,
    /// The context in which it looks up its subject, if that is no variable but, say, a location.
    pub finds_in: Option<usize>,
    pub binds: bool,
    /// Whether its conclusion has a constructor with a term of the same sort inside.
    pub has_parts: bool,
    /// Whether it makes a term that steps to one that holds a copy of itself.
    pub diverges: bool,
    /// Whether it is a typing rule that takes only operands whose types have some shape.
    pub eliminates: bool,
    /// Whether it is a typing rule that passes its term on to another judgment.
    pub switches: bool,
    /// Whether it is one whose type has a constructor.
    pub introduces: bool,
    /// The sorts of the names that the annotations of its term can be variables of.
    pub mentions: Vec<SortId>,
    pub is_vacuous: bool,
}

/// The position, the relation and the operands of each call that is not negated.
pub(crate) fn calls(clause: &Clause) -> impl Iterator<Item = (usize, RelationId, &[Pattern])> {
    clause.conditions.iter().enumerate().filter_map(|(at, condition)| match &condition.goal {
        Goal::Call(relation, operands) if !condition.negated => Some((at, *relation, &operands[..])),
        _ => None,
    })
}

impl ClauseFacts {
    /// Those facts that need no other clause.
    pub fn of(
        program: &Program,
        purposes: &[Purpose],
        id: RelationId,
        position: usize,
        leads_back: &dyn Fn(RelationId) -> bool,
    ) -> Self {
        let (relation, purpose) = (&program.logic().relations[id], &purposes[id]);
        let clause = &relation.clauses[position];
        let contexts: Vec<&Pattern> = purpose.contexts.iter().map(|&at| &clause.head[at]).collect();
        let conditions: Vec<ConditionFacts> = clause
            .conditions
            .iter()
            .map(|condition| ConditionFacts::of(program, purposes, &contexts, condition, leads_back))
            .collect();
        let is_lookup =
            |callee: RelationId| matches!(program.logic().relations[callee].kind, Kind::Lookup(..));
        let is_variable =
            |part: &Pattern| matches!(part, Pattern::Node(own, _) if program.signature()[*own].is_variable);
        let shape = |pattern: &Pattern| match *pattern {
            Pattern::Variable(_) => Shape::Variable,
            Pattern::Literal(..) => Shape::Literal,
            Pattern::Node(production, _) => Shape::Node(production),
        };
        let is_entry = |part: &&Pattern| matches!(part, Pattern::Node(own, _) if program.definition().entry_of(*own).is_some());
        let own_operands: Vec<usize> =
            (0..clause.head.len()).filter(|at| !purpose.contexts.contains(at)).collect();
        let is_fresh = Vec::from_iter((0..clause.variables.len()).map(|variable| clause.is_fresh(variable)));
        let mut facts = ClauseFacts {
            relation: id,
            concluded: Variables::of(variables_of(own_operands.iter().map(|&at| &clause.head[at]))),
 own_operands,
            is_searched: program.is_ever_searched(id),
            position,
            shape: clause.head.iter().map(shape).collect(),
            recursive: conditions.iter().filter(|condition| condition.recurs).count() as u32,
            has_typing_premise: conditions.iter().any(|condition| condition.is_typing),
            relating_premises: calls(clause).filter(|call| purposes[call.1].pair.is_some()).count(),
            conditions,
            visible: vec![Vec::new(); clause.variables.len()],
            looks_up: clause.head.iter().any(is_variable) && (contexts.iter().any(is_entry) || calls(clause).any(|call| is_lookup(call.1))),
            binds: is_fresh.contains(&true),
            is_fresh,
            has_parts: clause.head.iter().any(|part| {
                matches!(part, Pattern::Node(own, _) if program.definition()[*own].operands.contains(&program.signature()[*own].sort))
            }),
            introduces: purpose.is_typing && clause.head.iter().zip(&purpose.operands).any(|pair| matches!(pair, (Pattern::Node(..), Operand::Other))),
            is_vacuous: !purpose.is_typing && is_vacuous(clause, &relation.operands),
            ..Default::default()
        };
        if purpose.is_typing && !facts.looks_up && facts.recursive == 0 {
            let mut looked_in =
                calls(clause).filter(|call| is_lookup(call.1)).filter_map(|call| call.2.last());
            facts.finds_in = looked_in.find_map(|context| clause.head.iter().position(|it| it == context));
        }
        if let Some(Pattern::Node(production, _)) = purpose.subject.map(|at| &clause.head[at]) {
            facts.mentions = annotation_names(program, *production);
        }
        clause.patterns().for_each(|pattern| facts.note_names(program, clause, pattern));
        for condition in &clause.conditions {
            match &condition.goal {
                Goal::Primitive(Primitive::Substitute, operands) => {
                    facts.note_scope(&operands[1], &operands[0])
                }
                Goal::Primitive(Primitive::Rename, operands) => {
                    facts.note_scope(&operands[0], &operands[2]);
                    let is_computed = clause.conditions.iter().any(|other| {
                        matches!(&other.goal, Goal::Primitive(Primitive::Free(_), own) if own[0] == operands[0] && !other.negated)
                    });
                    variables_of(&operands[..1])
                        .into_iter()
                        .for_each(|name| facts.is_fresh[name] |= !is_computed);
                }
                _ => {}
            }
        }
        facts.names = Variables::marked(facts.is_fresh.iter().copied().take(63));
        facts.declared =
            (0..clause.variables.len()).filter(|&it| facts.is_fresh[it] && !clause.is_fresh(it)).collect();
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
        if let Some(key) = program.definition().entry_of(*production).and_then(|entry| entry.key)
            && let Pattern::Variable(key) = parts[key]
        {
            self.is_fresh[key] |= program.signature().is_name(clause.variables[key].sort);
        }
        parts.iter().for_each(|part| self.note_names(program, clause, part));
    }
}

/// Whether a clause relates one of two alike operands to nothing of the other, as `A <: Top` does. What it
/// derives says little, and neither does all that is built on that.
fn is_vacuous(clause: &Clause, sorts: &[SortId]) -> bool {
    let ignores = |one: usize, other: usize| {
        let Pattern::Variable(variable) = clause.head[one] else { return false };
        let mut linked = variables_of([&clause.head[other]]);
        for condition in clause.conditions.iter().cycle().take(2 * clause.conditions.len()) {
            let mut own = variables_of(condition.goal.operands());
            own.retain(|&own| clause.variables[own].sort == sorts[one]);
            if own.iter().any(|own| linked.contains(own)) {
                linked.extend(own);
            }
        }
        one != other && sorts[one] == sorts[other] && !linked.contains(&variable)
    };
    (0..sorts.len()).any(|one| (0..sorts.len()).any(|other| ignores(one, other)))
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
