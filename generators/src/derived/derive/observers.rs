//! Puts a case to use, by the typing rules, until its type is observable.

use engine::logic::Goal;
use engine::{Operands, Term, View};

use super::connectives::{Connectives, ground};
use crate::derived::generator::{Fact, Generator, Scope};
use crate::derived::study::{Effect, Operand, Use};

/// How many observers take a case apart, beside those that set it beside a rival.
const MOST_USES: usize = 8;

/// It is taken apart up to so often, so that a function gets several arguments.
const ROUNDS: u32 = 3;

/// How many uses one observer may make, and how many rules may be tried for each.
const DEEPEST: u32 = 8;
const FUEL: u32 = 200;

/// The observers of one case.
pub(super) struct Observing<'g, 'a, 's> {
    pub g: &'g mut Generator<'a, 's>,
    pub connectives: &'g Connectives,
    /// The typing of the case. Each observer is typed by the same judgment, in the same contexts.
    pub case: Fact,
    /// The positions in it of the term and of its type.
    places: [usize; 2],
    found: Vec<Term>,
}

impl Generator<'_, '_> {
    /// `inputs` are those of the typing line.
    pub(crate) fn observers(
        &mut self,
        connectives: &Connectives,
        inputs: &[Term],
        ty: Term,
    ) -> Option<Vec<Term>> {
        let case = self.typing_under_the_line(inputs, ty)?;
        (self.is_generic, self.may_diverge, self.atoms) = (true, false, self.atoms.max(4));
        let places = self.term_and_type_at(case.relation)?;
        let mut observing = Observing { g: self, connectives, case: case.clone(), places, found: Vec::new() };
        (0..ROUNDS).for_each(|round| observing.look_into(&case, round, DEEPEST, MOST_USES));
        for fact in observing.beside_a_rival().unwrap_or_default() {
            observing.look_into(&fact, 0, DEEPEST, observing.found.len() + 1);
        }
        Some(observing.found)
    }

    /// The judgment of the typing line that is about the term.
    fn typing_under_the_line(&mut self, inputs: &[Term], ty: Term) -> Option<Fact> {
        let line = self.program.logic().roles.typing?;
        let mut operands = self.holes(line);
        operands[..=inputs.len()].copy_from_slice(&[inputs, &[ty]].concat());
        let mut instance = self.instance_of(self.study.survey[line].clauses.first()?);
        let clause = instance.clause;
        self.learn_all(&clause.head, &operands, &mut instance).then_some(())?;
        clause.conditions.iter().find_map(|condition| {
            let Goal::Call(relation, patterns) = &condition.goal else { return None };
            let [subject, _] = self.term_and_type_at(*relation)?;
            let operands = self.build_all(patterns, &mut instance);
            (operands[subject] == inputs[0]).then_some(Fact { relation: *relation, operands })
        })
    }
}

impl Observing<'_, '_, '_> {
    pub fn term(&self, fact: &Fact) -> Term {
        fact.operands[self.places[0]]
    }

    pub fn ty(&self, fact: &Fact) -> Term {
        fact.operands[self.places[1]]
    }

    /// The typing of a term, if it has one.
    pub fn typed(&mut self, term: Term) -> Option<Fact> {
        let (relation, kinds) = (self.case.relation, &self.g.study.survey[self.case.relation].operands);
        let asked = |(&operand, kind): (&Term, &Operand)| match kind {
            Operand::Subject => term,
            Operand::Other => Term::HOLE,
            _ => operand,
        };
        let goal: Operands = self.case.operands.iter().zip(kinds).map(asked).collect();
        Some(Fact { relation, operands: self.g.compute(relation, &goal)?? })
    }

    /// Each way to write the cast of a term from one type to another. It may have no type.
    pub fn casts(&mut self, term: Term, [from, to]: [Term; 2]) -> Vec<Term> {
        let (definition, types) = (self.g.program.definition(), self.g.solver.store.sort(to));
        let casts = self.connectives.casts.iter().filter_map(|cast| {
            let operand = |(at, &sort)| match at {
                _ if at == cast.term => Some(term),
                _ if at == cast.ty => Some(to),
                _ if Some(definition.carrier(sort)) == types => Some(from),
                _ => self.g.random(sort, &Scope::new(), 0),
            };
            let operands: Option<Operands> =
                definition[cast.production].operands.iter().enumerate().map(operand).collect();
            Some(self.g.solver.store.make(cast.production, &operands?))
        });
        casts.collect()
    }

    pub fn cast(&mut self, fact: &Fact, to: Term) -> Option<Fact> {
        let casts = self.casts(self.term(fact), [self.ty(fact), to]);
        casts.into_iter().find_map(|cast| self.typed(cast)).filter(|cast| self.ty(cast) == to)
    }

    /// The types of the literals and constants that say something, each once.
    pub fn literal_types(&mut self) -> Vec<Term> {
        let mut types = Vec::new();
        for (_, ty) in self.connectives.literals.iter().filter(|it| !self.connectives.is_unit(it.0)) {
            let ty = ground(self.g.solver.store, ty);
            types.extend((!types.contains(&ty)).then_some(ty));
        }
        types
    }

    fn is_observable(&mut self, ty: Term) -> bool {
        match self.g.program.logic().roles.observable {
            Some(line) => self.g.solver.holds(line, &[ty]) == Some(true),
            None => self.connectives.literals.iter().any(|it| ground(self.g.solver.store, &it.1) == ty),
        }
    }

    /// Whether a type is top-like, so that all its values are alike.
    pub fn says_nothing(&mut self, ty: Term) -> bool {
        self.connectives.literals.iter().filter(|it| self.connectives.is_unit(it.0)).any(|(_, top)| {
            let top = ground(self.g.solver.store, top);
            self.g.are_equivalent(ty, top)
        })
    }

    /// The parts of an intersection, each once, in a random order.
    fn conjuncts(&mut self, ty: Term) -> Vec<Term> {
        let (mut parts, mut pending) = (Vec::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            match self.g.solver.store.view(ty) {
                View::Node(and, halves) if self.connectives.merges.iter().any(|it| it[1] == and) => {
                    pending.extend(halves)
                }
                _ if parts.contains(&ty) => {}
                _ => parts.insert(self.g.choices.below(parts.len() as u32 + 1) as usize, ty),
            }
        }
        parts
    }

    /// Calls, projects or instantiates a term. Every other round may give it another type first.
    fn eliminated(&mut self, fact: &Fact, round: u32) -> Option<Fact> {
        let (g, scope) = (&mut *self.g, &Scope::new());
        let eliminates = |_: &Generator, found: &Use| u32::from(found.effect == Effect::Eliminates);
        g.fuel = FUEL;
        let at_once = round.is_multiple_of(2).then(|| g.used(fact, fact, scope, round, &eliminates, None));
        let used = at_once.flatten().and_then(|used| g.back_at(fact, used, scope));
        g.fuel = FUEL;
        Some(used.unwrap_or_else(|| g.consumed(fact.clone(), scope, 1)))
            .filter(|it| it.operands != fact.operands)
    }

    fn add(&mut self, observer: Term) {
        let is_new = observer != self.term(&self.case) && !self.found.contains(&observer);
        self.found.extend(is_new.then_some(observer));
    }

    /// Adds observers of a term until there are so many.
    fn look_into(&mut self, fact: &Fact, round: u32, depth: u32, most: usize) {
        let (term, ty) = (self.term(fact), self.ty(fact));
        if depth == 0 || self.found.len() >= most || !self.found.is_empty() && self.says_nothing(ty) {
            return;
        } else if self.is_observable(ty) {
            return self.add(term);
        }
        let parts = self.conjuncts(ty).into_iter().filter(|&part| part != ty);
        let mut uses: Vec<Fact> = parts.filter_map(|part| self.cast(fact, part)).collect();
        // Some calculi call or project a whole merge.
        if uses.is_empty() || round == 1 {
            uses.extend(self.eliminated(fact, round));
        }
        if uses.is_empty() {
            let others = self.literal_types().into_iter().filter(|&other| other != ty);
            uses.extend(others.filter_map(|other| self.cast(fact, other)));
        }
        // Nothing takes it apart, but its value may well be data.
        if uses.is_empty() && self.g.program.logic().roles.observable.is_none() {
            self.add(term);
        }
        uses.iter().for_each(|used| self.look_into(used, round, depth - 1, most));
    }
}
