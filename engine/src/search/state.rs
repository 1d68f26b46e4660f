//! A derivation under way: its conclusion, and what is still to be shown.

use ott::SortId;

use super::unify::Bindings;
use super::{Goal, Searcher};
use crate::logic::{self, Clause, Kind, Origin, Pattern, RelationId};
use crate::terms::copied;
use crate::{Direction, Mode, Operands, Solver, Store, Term};

/// What a claim says of its operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    Holds(RelationId),
    Fails(RelationId),
    Equal,
    Unequal,
    /// A name, and a term in which it is not free.
    NotFree,
    /// The same, for a name that the search picked. Another name might have done where this one fails.
    Fresh,
    /// A body, a name, its replacement, and the result.
    Substitute,
    /// A term, the same with some names bound, and those names. It stands under so many further binders.
    Binds(u32),
}

pub(super) struct Claim {
    pub test: Test,
    pub operands: Operands,
    /// Its position among the premises of the rule that is being applied, if it is one of them.
    pub premise: Option<usize>,
}

impl Claim {
    pub fn new(test: Test, operands: &[Term]) -> Claim {
        Claim { test, operands: operands.into(), premise: None }
    }
}

/// `SmallVec` clones one by one, and a search does little else.
impl Clone for Claim {
    fn clone(&self) -> Claim {
        Claim { operands: copied(&self.operands), ..*self }
    }
}

impl PartialEq for Claim {
    fn eq(&self, other: &Claim) -> bool {
        self.test == other.test && self.operands == other.operands
    }
}

/// One use of a clause in a derivation.
#[derive(Clone)]
pub(crate) struct Step {
    pub clause: usize,
    pub conclusion: Goal,
    /// The relations that it calls.
    pub premises: Vec<Goal>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub head: Operands,
    pub claims: Vec<Claim>,
    /// Its unknowns have numbers below this.
    pub unknowns: u32,
    /// How much more guessing it may hold.
    pub slack: u32,
    /// The clause that is being applied, and how many of its premises have been met.
    pub clause: usize,
    pub met: usize,
    /// Kept only when a report asks.
    pub steps: Vec<Step>,
}

impl State {
    /// The state that asks a relation for its outputs.
    pub fn asking(solver: &mut Solver, mode: &Mode, inputs: &[Term]) -> State {
        let (mut state, mut inputs, program) = (State::default(), inputs.iter(), solver.program);
        for (direction, &sort) in
            mode.directions.iter().zip(&program.logic().relations[mode.relation].operands)
        {
            let operand = match *direction {
                Direction::In => *inputs.next().expect("there is a term for each input"),
                Direction::Flag(flag) => Term::constant(flag),
                Direction::Out => state.unknown(solver.store, program.definition().carrier(sort)),
            };
            state.head.push(operand);
        }
        state.claims.push(Claim::new(Test::Holds(mode.relation), &state.head));
        state
    }

    pub fn unknown(&mut self, store: &mut Store, sort: SortId) -> Term {
        self.unknowns += 1;
        store.unknown(sort, self.unknowns - 1)
    }

    /// Changes each term: those of the head first, and those of the steps last.
    pub fn change_terms(&mut self, mut change: impl FnMut(Term) -> Term) {
        let mut change_all = |terms: &mut [Term]| terms.iter_mut().for_each(|term| *term = change(*term));
        change_all(&mut self.head);
        self.claims.iter_mut().for_each(|claim| change_all(&mut claim.operands));
        for step in &mut self.steps {
            step.premises.iter_mut().chain([&mut step.conclusion]).for_each(|goal| change_all(&mut goal.1));
        }
    }

    pub fn fill_in(&mut self, store: &mut Store, bindings: &Bindings) {
        if !bindings.is_empty() {
            self.change_terms(|term| bindings.apply(store, term));
        }
    }
}

/// A clause that is being fitted to a goal.
struct Fitting<'f, 'a> {
    solver: &'f mut Solver<'a>,
    clause: &'a Clause,
    values: Vec<Option<Term>>,
    bindings: Bindings,
    state: State,
}

impl<'a> Searcher<'_, 'a> {
    /// The premises of a clause whose conclusion is the head of `start`, if it can be.
    pub(super) fn fit(&mut self, relation: RelationId, position: usize, start: &State) -> Option<State> {
        let clause = &self.solver.program.logic().relations[relation].clauses[position];
        let (values, state) =
            (vec![None; clause.variables.len()], State { clause: position, ..start.clone() });
        let mut fitting =
            Fitting { solver: self.solver, clause, values, bindings: Bindings::default(), state };
        clause
            .head
            .iter()
            .zip(&start.head)
            .all(|(pattern, &term)| fitting.fits(pattern, term))
            .then_some(())?;
        clause.conditions.iter().for_each(|condition| fitting.require(condition));
        self.is_cut |= !fitting.name_binders(start);
        let Fitting { mut state, bindings, .. } = fitting;
        if self.table.is_recording {
            let call = |claim: &Claim| match claim.test {
                Test::Holds(relation) => Some((relation, claim.operands.clone())),
                _ => None,
            };
            let premises = state.claims.iter().filter_map(call).collect();
            state.steps.push(Step { clause: position, conclusion: (relation, start.head.clone()), premises });
        }
        state.fill_in(self.solver.store, &bindings);
        Some(state)
    }
}

impl Fitting<'_, '_> {
    /// Unifies a pattern with a term, building only what the term does not have yet.
    fn fits(&mut self, pattern: &Pattern, term: Term) -> bool {
        let store = &*self.solver.store;
        match pattern {
            Pattern::Variable(variable) if self.values[*variable].is_none() => {
                self.values[*variable] = Some(term);
                true
            }
            Pattern::Node(production, parts)
                if store.head(term) == production.0 && !store.signature()[*production].binds =>
            {
                (0..parts.len()).all(|at| self.fits(&parts[at], self.solver.store.operands(term)[at]))
            }
            _ => {
                let built = self.build(pattern);
                self.bindings.unify(self.solver.store, built, term)
            }
        }
    }

    fn unknown(&mut self, sort: SortId) -> Term {
        self.state.unknown(self.solver.store, self.solver.program.definition().carrier(sort))
    }

    /// What stands under a binder becomes an unknown, and a claim that ties it to the pattern.
    fn build(&mut self, pattern: &Pattern) -> Term {
        let (production, parts) = match *pattern {
            Pattern::Variable(variable) => {
                let value = self.values[variable]
                    .unwrap_or_else(|| self.unknown(self.clause.variables[variable].sort));
                return *self.values[variable].insert(value);
            }
            Pattern::Literal(sort, value) => return self.solver.store.atom(sort, value),
            Pattern::Node(production, ref parts) => (production, parts),
        };
        let program = self.solver.program;
        let (constructor, written) = (
            &program.signature()[production],
            Operands::from_iter(parts.iter().map(|part| self.build(part))),
        );
        let mut operands = written.clone();
        for (position, scope) in constructor.scopes.iter().enumerate().filter(|(_, scope)| !scope.is_empty())
        {
            operands[position] = self.unknown(program.definition()[production].operands[position]);
            let mut claim = Claim::new(Test::Binds(0), &[written[position], operands[position]]);
            claim.operands.extend(scope.iter().map(|&name| written[name]));
            self.state.claims.push(claim);
            scope.iter().for_each(|&name| operands[name] = Term::BINDER);
        }
        self.solver.store.make(production, &operands)
    }

    fn require(&mut self, condition: &logic::Condition) {
        let test = match (&condition.goal, condition.negated) {
            (logic::Goal::Call(relation, _), false) => Test::Holds(*relation),
            (logic::Goal::Call(relation, _), true) => Test::Fails(*relation),
            (logic::Goal::Equal(_), false) => Test::Equal,
            (logic::Goal::Equal(_), true) => Test::Unequal,
            (logic::Goal::Free(_), _) => Test::NotFree,
            (logic::Goal::Substitute(_), _) => Test::Substitute,
        };
        let operands = condition.goal.operands().iter().map(|pattern| self.build(pattern)).collect();
        let premise = if let Origin::Premise(position) = condition.origin { Some(position) } else { None };
        self.state.claims.push(Claim { test, operands, premise });
    }

    /// Gives a fresh name to each binder that the goal does not name. `false` if a premise might have chosen another.
    fn name_binders(&mut self, start: &State) -> bool {
        let (program, mut is_any_name) = (self.solver.program, true);
        if !self.state.claims.iter().any(|claim| claim.test == Test::Binds(0)) {
            return true;
        }
        let mut taken = start.head.clone();
        for (variable, _) in
            self.clause.binders(program.signature()).into_iter().enumerate().filter(|it| it.1)
        {
            let store = &mut *self.solver.store;
            let Some(value) = self.values[variable].map(|value| self.bindings.walk(value)) else { continue };
            let Some((sort, _)) = store.unknown_of(value).filter(|&(_, number)| number >= start.unknowns)
            else {
                continue;
            };
            let name = store.fresh(sort, taken.iter().copied());
            taken.push(name);
            self.bindings.unify(store, value, name);
            let open = start.head.iter().filter(|&&term| store.has_hole(term));
            self.state.claims.extend(open.map(|&term| Claim::new(Test::Fresh, &[name, term])));
            is_any_name &= !self.clause.conditions.iter().any(|condition| {
                !condition.negated
                    && match &condition.goal {
                        logic::Goal::Equal(sides) => sides.iter().any(|side| side.mentions(variable)),
                        logic::Goal::Call(relation, operands) => {
                            let is_function = program.logic().relations[*relation].kind == Kind::Function;
                            !is_function && operands.contains(&Pattern::Variable(variable))
                        }
                        _ => false,
                    }
            });
        }
        is_any_name
    }
}
