//! Plans all that the roles and the theorems need.

use ott::{Definition, Diagnostic, Root};
use rustc_hash::FxHashSet;

use super::searched::{Reached, Searched};
use super::{Direction, Mode, Planner, Procedure, ProcedureId, called_from};
use crate::Signature;
use crate::logic::{Clause, Goal, Logic, Pattern, RelationId};

/// The fields of a [`Program`](crate::Program) that planning gives.
pub(crate) struct Compiled {
    pub procedures: Vec<Procedure>,
    pub used: Vec<Vec<ProcedureId>>,
    pub entries: Vec<Option<ProcedureId>>,
    pub searched: Vec<(RelationId, String)>,
    pub errors: Vec<(Root, Diagnostic)>,
}

pub(crate) fn compile(
    definition: &Definition,
    signature: &Signature,
    logic: &Logic,
    generic: FxHashSet<Mode>,
) -> Compiled {
    let mut planner = Planner::new(definition, signature, logic, generic);
    let (mut reached, mut asked, mut errors) = (Reached::default(), Vec::new(), Vec::new());
    for root in definition.roots() {
        let unreadable = definition.reach(&[root]).errors;
        for mode in questions(logic, root).into_iter().filter(|_| unreadable.is_empty()) {
            if planner.procedure(mode.clone()).is_err_and(|unmoded| unmoded.is_past_limit()) {
                let message = "too many judgments depend on each other to find their modes";
                errors
                    .push((root, Diagnostic::error(logic.relations[mode.relation].clauses[0].span, message)));
                continue;
            }
            planner.reach(mode.clone(), &mut reached);
            asked.push(mode);
        }
        errors.extend(unreadable.into_iter().map(|error| (root, error)));
    }
    let mut wanted = reached.decided;
    for Searched { mode, .. } in reached.searched.iter().filter(|it| is_worth_asking(&it.mode, &asked, logic))
    {
        wanted.push(planner.searching(mode.clone()));
    }
    let (procedures, mut entries) = (planner.procedures, vec![None; logic.relations.len()]);
    let used = used_by(wanted, &procedures, logic);
    for mode in asked {
        entries[mode.relation] = used[mode.relation].iter().copied().find(|&id| procedures[id].mode == mode);
    }
    let reason = |Searched { mode, why }: &Searched| {
        let blamed =
            why.blamed(logic).map(|(clause, variable)| format!("`{}` in {}", variable.name, clause.title));
        (mode.relation, blamed.unwrap_or_else(|| "a premise that cannot be computed".to_owned()))
    };
    Compiled { searched: reached.searched.iter().map(reason).collect(), procedures, used, entries, errors }
}

/// The modes in which the harness asks about a root.
fn questions(logic: &Logic, root: Root) -> Vec<Mode> {
    let mode = |relation: RelationId, inputs: usize| {
        let direction = |position| if position < inputs { Direction::In } else { Direction::Out };
        Mode { relation, directions: (0..logic.relations[relation].operands.len()).map(direction).collect() }
    };
    match root {
        Root::Roles => logic.roles.questions().map(|(relation, inputs)| mode(relation, inputs)).collect(),
        Root::Theorem(index) => (logic.theorems[index].iter())
            .flat_map(|theorem| [theorem.premises, theorem.conclusion].map(|half| mode(half, usize::MAX)))
            .collect(),
        Root::Judgment(_) => Vec::new(),
    }
}

/// The searches that are offered from outside: the harness's questions, the checking of a judgment that is given in
/// full, and the typing of a term. A generator would get only one answer from any other.
fn is_worth_asking(mode: &Mode, asked: &[Mode], logic: &Logic) -> bool {
    let gives_the_term = |line: &Clause| {
        line.conditions.iter().any(|it| {
            let is_given = |(operand, direction): (&Pattern, &Direction)| {
                !line.head[0].any_variable(&mut |term| !operand.mentions(term)) && *direction == Direction::In
            };
            matches!(&it.goal, Goal::Call(relation, operands)
                if *relation == mode.relation && operands.iter().zip(&mode.directions).any(is_given))
        })
    };
    let is_typing =
        logic.roles.typing.is_some_and(|typing| gives_the_term(&logic.relations[typing].clauses[0]));
    let mut outputs = mode.directions.iter().skip_while(|&&direction| direction != Direction::Out);
    asked.contains(mode)
        || !mode.directions.contains(&Direction::Out)
        || is_typing && outputs.all(|&direction| direction == Direction::Out)
}

/// For each relation, its procedures that some entries call, directly or not.
fn used_by(entries: Vec<ProcedureId>, procedures: &[Procedure], logic: &Logic) -> Vec<Vec<ProcedureId>> {
    let mut used = vec![Vec::new(); logic.relations.len()];
    called_from(procedures, entries).for_each(|procedure| used[procedure.mode.relation].push(procedure.id));
    used
}
