//! Derivations and rejections of questions that were searched.

use judging::Derivation;
use rustc_hash::FxHashMap;

use super::{Explainer, Refusal, Rejection, claim_text};
use crate::logic::Kind;
use crate::search::{self, Cache, Fuel, Order, Outcome, Query, Step};
use crate::terms::Names;
use crate::{Operands, Solver};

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
    pub fn of(solver: &mut Solver, (relation, operands): Query) -> Option<Account> {
        let (mut cache, judge) = (Cache::recording(), solver.judge);
        let Outcome { solution, steps } = judge
            .uncounted(|| search::search(solver, &mut cache, (relation, &operands), (FUEL, Order::Nearest)));
        solution.holds()?;
        let root = cache.dead_ends.keys().find(|query| query.0 == relation).cloned();
        Some(Account {
            rejection: rejection(solver, &cache, root),
            derivations: steps.iter().map(|steps| derivations(solver, steps, relation)).collect(),
            answers: solution.answers().map(Operands::from).collect(),
        })
    }
}

fn text(solver: &Solver, (relation, operands): &Query) -> Option<String> {
    let mut names = Names::as_parsed(solver.program.definition(), solver.store);
    claim_text(solver.program, *relation, operands, &mut names)
}

/// Puts steps together from the leaves up, so that none rests on itself.
fn derivations(solver: &mut Solver, steps: &[Step], root: usize) -> Vec<Derivation> {
    let mut derived: FxHashMap<Query, Vec<Derivation>> = FxHashMap::default();
    for query in steps.iter().flat_map(|step| &step.premises) {
        if !derived.contains_key(query) && steps.iter().all(|step| step.conclusion != *query) {
            derived.insert(query.clone(), decided(solver, query).unwrap_or_default());
        }
    }
    let is_next = |step: &Step, derived: &FxHashMap<Query, _>| {
        !derived.contains_key(&step.conclusion)
            && step.premises.iter().all(|query| derived.contains_key(query))
    };
    while let Some(step) = steps.iter().find(|step| is_next(step, &derived)) {
        let premises = step.premises.iter().flat_map(|query| derived[query].clone()).collect();
        let (program, relation) = (solver.program, &solver.program.logic().relations[step.conclusion.0]);
        let clause = &relation.clauses[step.clause];
        let own = match clause.rule.or(clause.around).zip(text(solver, &step.conclusion)) {
            Some((rule, claim)) => {
                vec![Derivation { rule: program.definition()[rule].name.clone(), claim, premises }]
            }
            None if relation.kind.is_transparent() => premises,
            None => Vec::new(),
        };
        derived.insert(step.conclusion.clone(), own);
    }
    derived.into_iter().find(|(query, _)| query.0 == root).map(|(_, own)| own).unwrap_or_default()
}

/// The derivation of a premise that compiled rules decided.
fn decided(solver: &mut Solver, (relation, operands): &Query) -> Option<Vec<Derivation>> {
    let procedure = solver.program.decider(*relation, solver.store, operands)?;
    let (inputs, outputs) = solver.program.mode(procedure).split(operands);
    let explainer = Explainer::of(solver, procedure, &inputs, &outputs)?;
    let fact = explainer.facts().next()?;
    Some(explainer.derive(&fact, &explainer.names()))
}

/// Follows the dead ends from the question inwards.
fn rejection(solver: &Solver, cache: &Cache, mut next: Option<Query>) -> Rejection {
    let (program, mut path) = (solver.program, Vec::new());
    for _ in 0..LONGEST_PATH {
        let Some(query) = next else { break };
        let dead = cache.dead_ends.get(&query);
        next = dead.and_then(|dead| dead.call.clone());
        let relation = &program.logic().relations[query.0];
        let Some(claim) = text(solver, &query).filter(|_| matches!(relation.kind, Kind::Judgment(_))) else {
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
            is_escape: false,
        });
    }
    let blamed = path.iter().rposition(|refusal| refusal.rule.is_some()).unwrap_or(0);
    Rejection { path, blamed }
}
