//! From a goal to a judgment that fills its holes, by a rule whose conclusion fits it.

use engine::logic::{Kind, Pattern, RelationId};
use engine::{Direction, Operands, Term, View};
use ott::ProductionId;
use smallvec::SmallVec;

use super::clause_facts::ClauseFacts;
use super::grammar::entry_of;
use super::partial::Instance;
use super::survey::Operand;
use super::{Generator, Scope};

/// How many goals may wait on each other, beside those that a budget pays for.
const DEEPEST: usize = 120;

/// How the conclusion of a clause fits a goal.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    /// The goal asks for nothing in particular.
    Free,
    General,
    /// It takes apart something that the goal has.
    Specific,
}

impl Generator<'_, '_> {
    /// Operands that fill the holes of a goal, and of which the relation holds. If `lazily`, the holes
    /// that the rules leave open may stay, for another premise to fill.
    pub(super) fn derive(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        if let Some(answer) = self.compute(relation, goal) {
            return answer;
        }
        let facts = &self.derived.survey[relation];
        if let Kind::Lookup(production) = self.program.logic().relations[relation].kind
            && self.is_whole(goal[goal.len() - 1])
        {
            return self.entry(relation, production, goal);
        }
        if self.goals.len() > DEEPEST || budget == 0 && self.goes_in_circles(relation, goal) {
            return None;
        }
        let outer = self.level;
        self.level = goal.iter().map(|&term| self.solver.store.levels(term)).fold(outer, u32::max);
        self.goals.push((relation, goal.into()));
        let derived = if facts.is_typing {
            self.typed(relation, goal, scope, budget)
        } else {
            self.neighbour(relation, goal, scope)
                .or_else(|| self.by_rules(relation, goal, scope, budget, lazily))
        };
        self.goals.pop();
        self.level = outer;
        derived
    }

    /// Asks the engine, if the goal has the inputs of some mode. Then gives one of the answers that fit.
    pub(super) fn compute(&mut self, relation: RelationId, goal: &[Term]) -> Option<Option<Operands>> {
        let program = self.program;
        let suits = |(direction, &operand): (&Direction, &Term)| match *direction {
            Direction::In => self.is_whole(operand),
            Direction::Flag(flag) => operand == Term::constant(flag),
            Direction::Out => true,
        };
        let mut procedures = program.procedures_of(relation).iter().copied();
        let procedure =
            procedures.find(|&procedure| program.mode(procedure).directions.iter().zip(goal).all(suits))?;
        let with = |wanted: Direction| {
            let directions = &program.mode(procedure).directions;
            (0..goal.len()).filter(move |&at| directions[at] == wanted)
        };
        let mut inputs = Operands::new();
        with(Direction::In).for_each(|at| inputs.push(goal[at]));
        let answers = self.solver.solve(procedure, &inputs);
        let first = if answers.len() > 1 { self.choices.below(answers.len() as u32) as usize } else { 0 };
        Some((0..answers.len()).find_map(|offset| {
            let mut operands = Operands::from_slice(goal);
            for (output, at) in with(Direction::Out).enumerate() {
                let found = self.solver.answer(procedure, answers, (first + offset) % answers.len())[output];
                operands[at] = self.merged(goal[at], found)?;
            }
            Some(operands)
        }))
    }

    /// An entry of a known context that fits, more often a newer one.
    fn entry(&mut self, relation: RelationId, production: ProductionId, goal: &[Term]) -> Option<Operands> {
        let (context, mut options) = (goal[goal.len() - 1], SmallVec::<[(u32, Operands); 8]>::new());
        let mut rest = context;
        while let View::Node(own, operands) = self.solver.store.view(rest)
            && let Some(entry) = entry_of(self.program.definition(), own)
        {
            let mut found = Operands::from_slice(operands);
            rest = found.remove(entry.rest);
            found.push(context);
            let fitting = (own == production).then(|| self.all_merged(goal, &found)).flatten();
            options.extend(fitting.map(|found| (if options.is_empty() { 3 } else { 1 }, found)));
        }
        let found = self.draw(&mut options)?;
        self.compute(relation, &found)?
    }

    /// Without a budget a goal must be new, and soon smaller than those before it, or nothing ends.
    fn goes_in_circles(&self, relation: RelationId, goal: &[Term]) -> bool {
        let facts = &self.derived.survey[relation];
        let size = |goal: &[Term]| -> u32 {
            let own = goal.iter().zip(&facts.operands).filter(|pair| *pair.1 != Operand::Context);
            own.map(|pair| self.solver.store.size(*pair.0)).sum()
        };
        let is_strict = facts.is_typing && !self.is_open_goal(goal);
        let (own, mut no_larger) = (size(goal), 0);
        for (_, earlier) in self.goals.iter().rev().take(8).filter(|earlier| earlier.0 == relation) {
            let has_same_flags =
                (0..goal.len()).all(|at| facts.operands[at] != Operand::Flag || earlier[at] == goal[at]);
            let counts = has_same_flags && size(earlier) <= own && !(is_strict && self.is_open_goal(earlier));
            no_larger += u32::from(counts) * if is_strict && **earlier == *goal { 2 } else { 1 };
        }
        no_larger >= if is_strict { 2 } else { 4 }
    }

    /// Whether more than one operand has holes, so that a typing goal leaves its type open too.
    pub(super) fn is_open_goal(&self, goal: &[Term]) -> bool {
        goal.iter().filter(|&&operand| !self.is_whole(operand)).count() > 1
    }

    /// Tries for a missing operand a copy of one of its sort, a part of that, or something near it.
    fn neighbour(&mut self, relation: RelationId, goal: &[Term], scope: &Scope) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.derived.survey[relation]);
        let is_other = |at: &usize| facts.operands[*at] == Operand::Other;
        let [one, other] = (0..goal.len()).filter(is_other).collect::<SmallVec<[usize; 4]>>()[..] else {
            return None;
        };
        let sort = declared.operands[one];
        if !matches!(declared.kind, Kind::Judgment(_))
            || declared.operands[other] != sort
            || self.choices.one_in(if self.is_modest { 8 } else { 3 })
        {
            return None;
        }
        let mut goal = Operands::from_slice(goal);
        // Random terms are seldom well-typed, but a random type is as good as any.
        if goal[one] == Term::HOLE && goal[other] == Term::HOLE && Some(sort) != self.program.term_sort() {
            goal[self.choices.pick(&[one, other])] = self.small(sort, scope)?;
        }
        let (given, wanted) = if self.is_whole(goal[one]) { (goal[one], other) } else { (goal[other], one) };
        self.is_whole(given).then_some(())?;
        (0..2).find_map(|_| {
            let candidate = match self.choices.below(8) {
                0..2 => given,
                2..6 if self.is_modest => given,
                2..4 => self.part_of(given, sort)?,
                4 => self.reused(sort, scope)?,
                _ => self.edited(given, sort, scope)?,
            };
            let mut operands = goal.clone();
            operands[wanted] = self.merged(goal[wanted], candidate)?;
            self.compute(relation, &operands)?
        })
    }

    pub(super) fn by_rules(
        &mut self,
        relation: RelationId,
        goal: &[Term],
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (declared, facts) = (&self.program.logic().relations[relation], &self.derived.survey[relation]);
        let mut options: SmallVec<[(u32, (&ClauseFacts, Fit)); 24]> = SmallVec::new();
        for clause in &facts.clauses {
            let Some(fit) = self.fits(&declared.clauses[clause.position].head, goal, &facts.operands) else {
                continue;
            };
            options.push((self.weight(declared.kind, clause, fit, budget, scope), (clause, fit)));
        }
        let is_open = self.is_open_goal(goal);
        let (level, mut fallback) = (self.level, None);
        for tries in 0..4 {
            let Some((chosen, fit)) = self.draw(&mut options).filter(|_| self.fuel > 0) else { break };
            self.fuel -= 1;
            // Chains of binders are of little use, so each takes a good part of the budget.
            let budget = if chosen.binds && !chosen.eliminates { budget - budget / 3 } else { budget };
            self.level = level;
            let mut instance = Instance::new(&declared.clauses[chosen.position], chosen);
            if self.learn_all(&instance.clause.head, goal, &mut instance)
                && let Some(conclusion) = self.conclude(instance, scope, budget, lazily)
                && let Some(operands) = self.all_merged(goal, &conclusion)
            {
                // A name that is bound is there to be used, so the rule has two more tries.
                let subject = facts.subject().filter(|_| chosen.binds && is_open);
                if subject.is_none_or(|at| self.uses_its_names(operands[at]))
                    || tries >= 2
                    || self.choices.below(8) == 0
                {
                    return Some(operands);
                }
                fallback = Some(operands);
                options = SmallVec::from_elem((1, (chosen, fit)), 1);
            }
        }
        fallback
    }

    /// Whether the term of a typing rule has a place for the name that was bound last, such as a type.
    fn can_mention(&self, clause: &ClauseFacts, scope: &Scope) -> bool {
        scope
            .last()
            .and_then(|&name| self.solver.store.sort(name))
            .is_some_and(|sort| clause.mentions.contains(&sort))
    }

    fn uses_its_names(&self, term: Term) -> bool {
        let store = &*self.solver.store;
        !store.operands(term).contains(&Term::BINDER)
            || store.operands(term).iter().any(|&operand| store.loose(operand) > 0)
    }

    /// `None` if the outermost constructors differ.
    fn fits(&self, head: &[Pattern], goal: &[Term], kinds: &[Operand]) -> Option<Fit> {
        let mut fit = Fit::Free;
        for ((pattern, &operand), kind) in
            head.iter().zip(goal).zip(kinds).filter(|entry| *entry.0.1 != Term::HOLE)
        {
            fit = match (pattern, kind) {
                (Pattern::Node(production, _), _) if self.solver.store.head(operand) != production.0 => {
                    return None;
                }
                (_, Operand::Flag) | (Pattern::Variable(_), Operand::Context) => fit,
                (Pattern::Variable(_), _) if fit != Fit::Specific => Fit::General,
                // A premise can give its own conclusion a new shape to take apart, again and again.
                _ if fit != Fit::Specific
                    && !self.is_whole(operand)
                    && !kinds.contains(&Operand::Subject) =>
                {
                    Fit::General
                }
                _ => Fit::Specific,
            };
        }
        Some(fit)
    }

    fn weight(&self, kind: Kind, clause: &ClauseFacts, fit: Fit, budget: u32, scope: &Scope) -> u32 {
        let base = match clause.recursive {
            _ if clause.diverges && !self.may_diverge || clause.looks_up && scope.is_empty() => 0,
            _ if matches!(kind, Kind::Lookup(_)) => return 1,
            _ if clause.looks_up => 256,
            0 if budget == 0 => 64,
            0 => 32 / budget.min(16),
            _ if fit == Fit::Specific => 96,
            _ if clause.switches && fit == Fit::Free => 40,
            _ if fit == Fit::Free
                && !clause.eliminates
                && clause.binds
                && self.can_mention(clause, scope) =>
            {
                128
            }
            // An elimination makes steps, but it asks for a larger type than the one that it gives.
            _ if clause.eliminates => match fit {
                _ if budget == 0 => 0,
                Fit::Free => 32 * (1 + 2 * u32::from(clause.binds)),
                _ => u32::from(budget > 2) * 2,
            },
            1 if budget == 0 => 4,
            _ if budget == 0 => 1,
            1 => 24,
            more if budget >= more => 12,
            _ => 4,
        };
        (base * self.mix(clause.number)).div_ceil(if clause.is_vacuous { 8 } else { 1 })
    }
}
