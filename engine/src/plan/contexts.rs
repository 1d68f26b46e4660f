//! Contexts that a judgment only extends and looks names up in.
//!
//! If its other inputs have no free name, no lookup can reach such a context. The empty one then gives the same answers,
//! so a closed term is typed once, wherever substitution carries it.

use ott::{Context, Definition, SortId, SortKind};

use super::{Direction, FEW_INPUTS, Instruction, Plan, Procedure, Register, Way};
use crate::Term;
use crate::logic::{Kind, Logic};

/// An input that the empty context can replace.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strengthening {
    pub input: usize,
    pub empty: Term,
}

/// Where a lookup is given its key.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Keyed {
    Input(usize),
    /// The first input is a whole entry, as `b` in `G , b`.
    Entry,
}

/// Where the key is, if a procedure is a stock lookup that is given one. Its last input is the context.
pub(super) fn keyed(procedure: &Procedure, definition: &Definition, logic: &Logic) -> Option<Keyed> {
    let directions = &procedure.mode.directions;
    let key = match logic.relations[procedure.mode.relation].kind {
        Kind::InDomain(..) => Some(0),
        Kind::Lookup(production, _) => definition
            .entry_of(production)
            .map(|entry| entry.key.map(|key| key - usize::from(key > entry.rest)))?,
        _ => return None,
    };
    let is_given = |at: usize| directions[at] == Direction::In;
    (is_given(key.unwrap_or(0)) && is_given(directions.len() - 1) && procedure.inputs <= FEW_INPUTS)
        .then(|| key.map_or(Keyed::Entry, |key| Keyed::Input((0..key).filter(|&at| is_given(at)).count())))
}

pub(crate) fn mark_strengthenings(procedures: &mut [Procedure], definition: &Definition, logic: &Logic) {
    // Each is assumed to be only looked into, until one of its plans shows otherwise.
    let mut contexts: Vec<Vec<Option<&Context>>> = Vec::new();
    for procedure in procedures.iter() {
        let operands =
            logic.relations[procedure.mode.relation].operands.iter().zip(&procedure.mode.directions);
        let inputs = operands.filter(|pair| *pair.1 == Direction::In);
        contexts.push(inputs.map(|(&sort, _)| definition.context_of(sort)).collect());
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for procedure in procedures.iter().filter(|it| !looks_up_a_name(it, definition, logic)) {
            for input in 0..procedure.inputs {
                if let Some(context) = contexts[procedure.id][input]
                    && !procedure.plans.iter().all(|plan| only_passes_on(plan, input, context, &contexts))
                {
                    (contexts[procedure.id][input], has_changed) = (None, true);
                }
            }
        }
    }
    for (id, contexts) in contexts.iter().enumerate() {
        let first = contexts.iter().enumerate().find_map(|(input, context)| Some((input, (*context)?)));
        if let Some((input, context)) = first
            && procedures[id].way == Way::Small
            // The name that a lookup is given is free, so its inputs are never closed.
            && !looks_up_a_name(&procedures[id], definition, logic)
            && !procedures[id].is_generic
        {
            procedures[id].strengthening =
                Some(Strengthening { input, empty: Term::constant(context.empty) });
        }
    }
}

/// Whether it is a stock lookup that is given the name to look for.
fn looks_up_a_name(procedure: &Procedure, definition: &Definition, logic: &Logic) -> bool {
    let relation = &logic.relations[procedure.mode.relation];
    let key = match relation.kind {
        Kind::InDomain(..) => Some(0),
        Kind::Lookup(production, _) => definition
            .entry_of(production)
            .and_then(|entry| entry.key.map(|key| key - usize::from(key > entry.rest))),
        _ => None,
    };
    let is_context = |&sort: &SortId| definition.context_of(sort).is_some();
    key.is_some_and(|key| {
        procedure.mode.directions[key] == Direction::In
            && matches!(definition[relation.operands[key]].kind, SortKind::Name { .. })
            && relation.operands.iter().filter(|sort| is_context(sort)).count() == 1
    })
}

/// Whether a plan does nothing with an input but extend it, avoid its names, and hand it to such a procedure.
fn only_passes_on(plan: &Plan, input: usize, context: &Context, others: &[Vec<Option<&Context>>]) -> bool {
    let mut holders = vec![input as Register];
    plan.instructions.iter().all(|instruction| {
        let read = instruction.reads();
        let mut uses = (0..read.len()).filter(|&at| holders.contains(&read[at]));
        match (instruction, uses.next(), uses.next()) {
            (_, None, _) | (Instruction::Fresh { .. }, ..) => true,
            (&Instruction::Make { to, production, .. }, Some(at), None) => {
                holders.push(to);
                context.entries.iter().any(|entry| entry.production == production && entry.rest == at)
            }
            (Instruction::Call { procedure, .. } | Instruction::Refute { procedure, .. }, Some(at), None) => {
                others[*procedure][at].is_some()
            }
            _ => false,
        }
    })
}
