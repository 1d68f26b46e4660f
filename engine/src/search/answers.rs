//! The answers of one query: from compiled rules, from the cache, or from its clauses.

use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use super::cache::{Numbering, Solved};
use super::calls::may_fit;
use super::state::{Constraint, Predicate, State};
use super::{Query, Searcher};
use crate::logic::{Clause, Goal, Pattern, RelationId};
use crate::plan::ProcedureId;
use crate::{Direction, Operands, Term};

/// How many queries may wait on each other.
const DEEPEST: usize = 300;

/// How much a clause has to do with a query. Those that say the most are tried first.
#[derive(Clone, Copy, PartialEq)]
enum Relevance {
    /// It takes apart something that is given.
    Specific,
    /// It holds of anything, as `e : Top` does.
    Vacuous,
    /// Subsumption and transitivity fit every query, and build on what the other rules gave.
    Structural,
}

fn relevance(clause: &Clause, (relation, terms): &Query) -> Relevance {
    let shaped = || clause.head.iter().zip(terms).filter(|pair| !matches!(pair.0, Pattern::Variable(_)));
    let recurs =
        || clause.conditions.iter().any(|it| matches!(it.goal, Goal::Call(own, _) if own == *relation));
    match shaped().next() {
        None if recurs() => Relevance::Structural,
        Some(_) if shaped().all(|pair| pair.1.is_unknown()) => Relevance::Vacuous,
        _ => Relevance::Specific,
    }
}

impl Searcher<'_, '_> {
    pub(super) fn numbered(&mut self, relation: RelationId, terms: &[Term]) -> (Query, u32) {
        let (mut numbering, mut terms) = (Numbering::default(), Operands::from_slice(terms));
        terms.iter_mut().for_each(|term| *term = numbering.renumber(self.solver.store, *term));
        ((relation, terms), numbering.count())
    }

    /// The answers of a query. One that meets itself gets those that it has so far.
    pub(super) fn answers(&mut self, relation: RelationId, terms: &[Term], guesses: u32) -> Vec<Rc<State>> {
        if let Some(procedure) = self.decider(relation, terms) {
            return self.decided(procedure, terms);
        }
        if self.is_function(relation) || self.running.len() >= DEEPEST {
            return self.cut().unwrap_or_default();
        }
        let (query, unknowns) = self.numbered(relation, terms);
        let entry = self.cache.entries.entry(query.clone()).or_default();
        if entry.is_complete || entry.is_running || entry.bounds.0 >= self.width && entry.bounds.1 >= guesses
        {
            self.is_cut |= !entry.is_complete;
            return entry.answers.clone();
        }
        *entry = Solved { is_running: true, ..Solved::default() };
        let (outer, start) = (
            std::mem::take(&mut self.is_cut),
            State { head: query.1.clone(), unknowns, guesses, ..State::default() },
        );
        self.running.push(query.clone());
        let is_known = unknowns == 0 && self.follows_from_inference(&query, &start);
        if !is_known {
            self.apply_clauses(&query, &start);
        }
        self.running.pop();
        let entry = self.cache.entries.entry(query).or_default();
        entry.answers.extend(is_known.then(|| Rc::new(start)));
        (entry.is_running, entry.is_complete) = (false, !self.is_cut);
        entry.bounds = if self.fuel > 0 { (self.width, guesses) } else { (0, 0) };
        self.is_cut |= outer;
        entry.answers.clone()
    }

    /// Whether a ground query is an instance of an answer that was found when its outputs were asked for. The types of
    /// each term of a run are searched anyway, so checking one of them seldom needs a search of its own.
    fn follows_from_inference(&mut self, (relation, terms): &Query, start: &State) -> bool {
        let program = self.solver.program;
        let mut modes = program.procedures_of(*relation).iter().map(|&id| &program.mode(id).directions);
        let Some(directions) =
            modes.find(|it| it.contains(&Direction::Out)).filter(|_| self.running.len() <= 2)
        else {
            return false;
        };
        let asked = terms
            .iter()
            .zip(directions)
            .map(|(&term, &it)| if it == Direction::Out { Term::HOLE } else { term });
        let general = (*relation, self.asking(*relation, &asked.collect::<Operands>()).head);
        let answers = self
            .cache
            .entries
            .get(&general)
            .filter(|_| !self.cache.is_recording)
            .map(|it| it.answers.clone());
        let mut follows = false;
        for answer in answers.unwrap_or_default() {
            if let Some(state) = self.with_answer(start, terms, &answer).filter(|_| !follows) {
                let _ = self.pursue(state, &mut |search, state| {
                    follows = search.discharge(state, true).is_some();
                    if follows { Break(()) } else { Continue(()) }
                });
            }
        }
        // The clauses cover whatever was cut here.
        self.is_cut = false;
        follows
    }

    /// A judgment that has a mode is left to the compiled rules.
    fn decided(&mut self, procedure: ProcedureId, terms: &[Term]) -> Vec<Rc<State>> {
        let directions = &self.solver.program.mode(procedure).directions;
        let with = |wanted: Direction| (0..terms.len()).filter(move |&at| directions[at] == wanted);
        let inputs: Operands = with(Direction::In).map(|at| terms[at]).collect();
        let solution = self.solver.solve_generically(procedure, &inputs);
        self.is_cut |= !solution.is_complete;
        self.fuel = self.fuel.saturating_sub(solution.count().saturating_sub(1) as u32);
        let universe = self.solver.store.level_above(terms).max(self.first_fresh);
        let answer = |outputs: &[Term]| {
            let mut answer = State { head: terms.into(), ..State::default() };
            with(Direction::Out).zip(outputs).for_each(|(at, &output)| answer.head[at] = output);
            self.generalize(&mut answer, &inputs, universe);
            Rc::new(answer)
        };
        solution.answers().map(answer).collect()
    }

    /// An atom that was made up becomes an unknown that differs from those of the inputs, and from the others made up.
    fn generalize(&mut self, answer: &mut State, inputs: &[Term], universe: u32) {
        let made_up = self.solver.store.made_up_in(&answer.head, inputs);
        if made_up.is_empty() {
            return;
        }
        let (seen, store) = (self.solver.atoms_of(inputs), &mut *self.solver.store);
        let (mut others, mut renaming): (Vec<_>, Vec<_>) =
            (seen.iter().map(|&it| (store.sort(it), it)).collect(), Vec::new());
        self.unifier.next = 0;
        for atom in made_up {
            let Some(sort) = store.sort(atom) else { continue };
            let unknown = self.unifier.unknown(store, sort, universe, &[]);
            let alike = others.iter().filter(|other| other.0 == Some(sort));
            answer
                .constraints
                .extend(alike.map(|other| Constraint::new(Predicate::Unequal, &[unknown, other.1])));
            others.push((Some(sort), unknown));
            renaming.push((atom, unknown));
        }
        answer.head.iter_mut().for_each(|term| *term = store.rename(*term, &renaming));
        answer.unknowns = self.unifier.next;
    }

    fn apply_clauses(&mut self, query: &Query, start: &State) {
        let clauses = &self.solver.program.logic().relations[query.0].clauses;
        let fitting =
            clauses.iter().enumerate().filter(|(_, clause)| may_fit(self.solver.store, clause, &query.1));
        let mut fitting: smallvec::SmallVec<[_; 8]> =
            fitting.map(|(position, clause)| (relevance(clause, query) as u8, position)).collect();
        fitting.sort_unstable();
        for (_, position) in fitting {
            let Some(state) = self.fit(query.0, position, start) else { continue };
            let (mut given, mut is_proved) = (0, false);
            let _ = self.pursue(state, &mut |search, state| {
                let Some(answer) = search.discharge(state, false).map(|state| search.as_answer(state)) else {
                    return Continue(());
                };
                if answer.unknowns as usize + answer.constraints.len() > search.largest_answer {
                    search.is_cut = true;
                    return Break(());
                }
                if let Some(rule) = clauses[position].rule {
                    search.solver.count_firing(rule);
                    search.solver.note_rule(rule);
                }
                is_proved = answer.constraints.is_empty() && answer.head == query.1;
                let known =
                    &mut search.cache.entries.get_mut(query).expect("a running query has an entry").answers;
                known.retain(|_| !is_proved);
                if known.iter().all(|it| it.head != answer.head || it.constraints != answer.constraints) {
                    known.push(answer.into());
                    given += 1;
                }
                search.is_cut |= given == search.width;
                if is_proved || given == search.width { Break(()) } else { Continue(()) }
            });
            // Nothing can be added to an answer that asks nothing.
            self.is_cut &= !is_proved;
            if is_proved || self.fuel == 0 {
                self.is_cut |= !is_proved;
                return;
            }
        }
    }

    fn as_answer(&mut self, mut state: State) -> State {
        let (mut numbering, mut constraints) = (Numbering::default(), Vec::new());
        for constraint in state.constraints.drain(..) {
            constraints.extend(
                (!constraints.contains(&constraint)).then_some(Constraint { premise: None, ..constraint }),
            );
        }
        state.constraints = constraints;
        state.change_terms(|term| numbering.renumber(self.solver.store, term));
        State { unknowns: numbering.count(), ..state }
    }
}
