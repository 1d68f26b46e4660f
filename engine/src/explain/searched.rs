//! Derivations and rejections of questions that were searched.

use calculi::Derivation;
use rustc_hash::FxHashMap;

use super::{Explainer, Refusal, Rejection, claim_text};
use crate::logic::Kind;
use crate::search::{self, Fuel, Goal, Order, Step, Table};
use crate::terms::Names;
use crate::{Direction, Operands, ProcedureId, Solver, Term};

/// A report asks only of what was confirmed before, perhaps with the help of earlier answers.
const FUEL: Fuel = Fuel::Times(10);
const LONGEST_PATH: usize = 300;

pub(super) struct Account {
    pub answers: Vec<Operands>,
    /// For each answer, the derivations of its judgments.
    pub derivations: Vec<Vec<Derivation>>,
    pub rejection: Rejection,
}

impl Account {
    /// Searches again from nothing, and keeps how. `None` if that finds neither a yes nor a no.
    pub fn of(solver: &mut Solver, procedure: ProcedureId, inputs: &[Term]) -> Option<Account> {
        let (mut table, judge) = (Table::recording(), solver.judge);
        let outcome =
            judge.uncounted(|| search::search(solver, &mut table, procedure, inputs, (FUEL, Order::Nearest)));
        if outcome.is_open && outcome.answers.is_empty() {
            return None;
        }
        let relation = solver.program.mode(procedure).relation;
        let root = table.dead_ends.keys().find(|goal| goal.0 == relation).cloned();
        Some(Account {
            rejection: rejection(solver, &table, root),
            derivations: outcome
                .answers
                .iter()
                .map(|(_, steps)| derivations(solver, steps, relation))
                .collect(),
            answers: outcome.answers.into_iter().map(|(outputs, _)| outputs).collect(),
        })
    }
}

fn text(solver: &Solver, (relation, operands): &Goal) -> Option<String> {
    let mut names = Names::as_parsed(solver.program.definition(), solver.store);
    claim_text(solver.program, *relation, operands, &mut names)
}

/// Puts steps together from the leaves up, so that none rests on itself.
fn derivations(solver: &mut Solver, steps: &[Step], root: usize) -> Vec<Derivation> {
    let mut derived: FxHashMap<Goal, Vec<Derivation>> = FxHashMap::default();
    for goal in steps.iter().flat_map(|step| &step.premises) {
        if !derived.contains_key(goal) && steps.iter().all(|step| step.conclusion != *goal) {
            derived.insert(goal.clone(), decided(solver, goal).unwrap_or_default());
        }
    }
    let is_next = |step: &Step, derived: &FxHashMap<Goal, _>| {
        !derived.contains_key(&step.conclusion) && step.premises.iter().all(|goal| derived.contains_key(goal))
    };
    while let Some(step) = steps.iter().find(|step| is_next(step, &derived)) {
        let premises = step.premises.iter().flat_map(|goal| derived[goal].clone()).collect();
        let (program, relation) = (solver.program, &solver.program.logic().relations[step.conclusion.0]);
        let own = match relation.clauses[step.clause].rule.zip(text(solver, &step.conclusion)) {
            Some((rule, claim)) => {
                vec![Derivation { rule: program.definition()[rule].name.clone(), claim, premises }]
            }
            None if relation.kind == Kind::Formula => premises,
            None => Vec::new(),
        };
        derived.insert(step.conclusion.clone(), own);
    }
    derived.into_iter().find(|(goal, _)| goal.0 == root).map(|(_, own)| own).unwrap_or_default()
}

/// The derivation of a premise that compiled rules decided.
fn decided(solver: &mut Solver, (relation, operands): &Goal) -> Option<Vec<Derivation>> {
    let procedure = solver.program.decider(*relation, solver.store, operands)?;
    let directions = &solver.program.mode(procedure).directions;
    let with =
        |wanted: Direction| operands.iter().zip(directions).filter(move |it| *it.1 == wanted).map(|it| *it.0);
    let (inputs, outputs): (Operands, Operands) =
        (with(Direction::In).collect(), with(Direction::Out).collect());
    let explainer = Explainer::of(solver, procedure, &inputs)?;
    let fact = explainer.facts().find(|fact| fact.outputs == outputs)?;
    Some(explainer.derive(&fact, &explainer.names()))
}

/// Follows the dead ends from the question inwards.
fn rejection(solver: &Solver, table: &Table, mut next: Option<Goal>) -> Rejection {
    let (program, mut path) = (solver.program, Vec::new());
    for _ in 0..LONGEST_PATH {
        let Some(goal) = next else { break };
        let dead = table.dead_ends.get(&goal);
        next = dead.and_then(|dead| dead.call.clone());
        let relation = &program.logic().relations[goal.0];
        let Some(claim) = text(solver, &goal).filter(|_| matches!(relation.kind, Kind::Judgment(_))) else {
            continue;
        };
        let clause = dead.map(|dead| &relation.clauses[dead.clause]);
        let premise = dead.and_then(|dead| dead.premise).zip(clause);
        path.push(Refusal {
            claim,
            rule: clause.and_then(|clause| clause.rule).map(|rule| program.definition()[rule].name.clone()),
            met: Vec::new(),
            premise: premise.map(|(position, clause)| (position, clause.lines[position].clone())),
            instance: next.as_ref().and_then(|call| text(solver, call)).map(|call| format!("here {call}")),
        });
    }
    let blamed = path.iter().rposition(|refusal| refusal.rule.is_some()).unwrap_or(0);
    Rejection { path, blamed }
}
