//! Which judgments are typings. They get the size of a case, and their terms are built on.

use engine::logic::{Kind, Pattern, RelationId};
use engine::{Direction, Program};
use ott::SortId;

use super::clause_facts::calls;

/// For each relation, the operand that it types, if it is a typing. That is so of a judgment about terms that the typing
/// line needs, of one about a program in the premises of a theorem, and of one that those ask about a part.
pub(super) fn subjects(
    program: &Program,
    leads: &dyn Fn(RelationId, RelationId) -> bool,
) -> Vec<Option<usize>> {
    let (logic, definition) = (program.logic(), program.definition());
    let sorts = |id: RelationId| logic.relations[id].operands.iter().map(|&sort| definition.carrier(sort));
    let is_judgment = |id: RelationId| matches!(logic.relations[id].kind, Kind::Judgment(_));
    let walks_lists = |id: RelationId| {
        matches!(logic.relations[id].kind, Kind::Walk(_))
            && sorts(id).next_back().is_some_and(|last| definition.list_of(last).is_some())
    };
    let is_plain = |sort: SortId| logic.is_tree[sort.index()] && definition.context_of(sort).is_none();
    let can_be_subject = |id: RelationId, at: usize| {
        let own = definition.carrier(logic.relations[id].operands[at]);
        let is_given =
            program.procedures_of(id).iter().all(|&it| program.mode(it).directions[at] == Direction::In);
        (is_judgment(id) || walks_lists(id))
            && is_plain(own)
            && is_given
            && logic.listings[own.index()].is_none()
            && sorts(id).filter(|&sort| sort == own).count() == 1
            && sorts(id).any(|sort| sort != own && is_plain(sort))
    };
    let terms = program.term_sort().map(|sort| definition.carrier(sort));
    let about_terms = |id: RelationId| {
        let is_needed = is_judgment(id) && logic.roles.typing.is_some_and(|typing| leads(typing, id));
        sorts(id)
            .position(|sort| Some(sort) == terms)
            .filter(|_| is_needed && sorts(id).any(|it| Some(it) != terms))
    };
    let mut subjects: Vec<Option<usize>> = (0..logic.relations.len()).map(about_terms).collect();
    for theorem in logic.theorems.iter().flatten().filter(|_| logic.roles.typing.is_none()) {
        for (_, callee, operands) in calls(&logic.relations[theorem.premises].clauses[0]) {
            subjects[callee] =
                subjects[callee].or((0..operands.len()).find(|&at| can_be_subject(callee, at)));
        }
    }
    let mut pending: Vec<RelationId> = (0..subjects.len()).filter(|&id| subjects[id].is_some()).collect();
    while let Some((id, subject)) = pending.pop().and_then(|id| Some((id, subjects[id]?))) {
        for clause in &logic.relations[id].clauses {
            for (_, callee, operands) in calls(clause) {
                // An annotation is a part too, but its sort is that of the types.
                let is_part = |&at: &usize| {
                    let own = definition.carrier(logic.relations[callee].operands[at]);
                    matches!(operands[at], Pattern::Variable(part) if clause.head[subject].mentions(part))
                        && sorts(id).enumerate().all(|(other, sort)| other == subject || sort != own)
                };
                if subjects[callee].is_none() {
                    subjects[callee] =
                        (0..operands.len()).filter(is_part).find(|&at| can_be_subject(callee, at));
                    pending.extend(subjects[callee].map(|_| callee));
                }
            }
        }
    }
    subjects
}
