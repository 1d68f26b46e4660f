//! Meeting the premises of one clause: what can be computed is, and the rest is generated in a useful order.

use engine::logic::{Condition, Goal, Kind, Origin, Pattern, RelationId};
use engine::{Operands, Term, View};
use ott::SortId;
use smallvec::SmallVec;

use super::partial::Instance;
use super::survey::Operand;
use super::{Generator, Scope};

/// A condition that is not known to hold yet.
#[derive(Clone, Copy)]
struct Waiting {
    position: usize,
    /// How often it was derived with holes left, and how many constructors its variables had then.
    sketches: u32,
    size: u32,
}

type Agenda = SmallVec<[Waiting; 8]>;

const MOST_SKETCHES: u32 = 3;

impl<'a> Generator<'a, '_> {
    /// Chooses the rest of an instance so that its conditions hold, and gives its conclusion.
    pub(super) fn conclude(
        &mut self,
        mut instance: Instance<'a>,
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let clause = instance.clause;
        let mut agenda: Agenda =
            (0..clause.conditions.len()).map(|position| Waiting { position, sketches: 0, size: 0 }).collect();
        self.propagate(&mut instance, &mut agenda)?;
        let mut budget = budget.saturating_sub(u32::from(clause.rule.is_some()));
        let in_order = agenda.len() > 1 && self.choices.one_in(4);
        while let Some(at) = self.next(&instance, &agenda, in_order, lazily) {
            let share = self.share(&instance, &agenda, at, &mut budget);
            // A choice that another premise refuses is made again, with less ambition.
            (instance, agenda) = [share, share / 2, 0].into_iter().find_map(|share| {
                let (mut instance, mut agenda) = (instance.clone(), agenda.clone());
                if self.generate(&mut instance, &mut agenda, at, scope, share, lazily).is_none() {
                    return (share == 0).then_some(None);
                }
                self.propagate(&mut instance, &mut agenda).map(|()| Some((instance, agenda)))
            })??;
        }
        (lazily || clause.head.iter().all(|pattern| self.settle(pattern, scope, &mut instance)))
            .then_some(())?;
        Some(self.build_all(&clause.head, &mut instance))
    }

    /// Runs every condition that has its inputs. `None` if one of them fails.
    fn propagate(&mut self, instance: &mut Instance, agenda: &mut Agenda) -> Option<()> {
        let mut at = 0;
        while at < agenda.len() {
            match self.decide(&instance.clause.conditions[agenda[at].position], instance) {
                Some(false) => return None,
                Some(true) => (_, at) = (agenda.remove(at), 0),
                None => at += 1,
            }
        }
        Some(())
    }

    fn decide(&mut self, condition: &Condition, instance: &mut Instance) -> Option<bool> {
        let all_settled =
            |g: &Self, patterns: &[Pattern]| patterns.iter().all(|pattern| g.is_settled(pattern, instance));
        let patterns = condition.goal.operands();
        let is_ready = match &condition.goal {
            _ if condition.negated => all_settled(self, patterns),
            Goal::Call(relation, _) => self.program.procedures_of(*relation).iter().any(|&procedure| {
                let mut operands = patterns.iter().zip(&self.program.mode(procedure).directions);
                operands.all(|(pattern, direction)| {
                    *direction == engine::Direction::Out || self.is_settled(pattern, instance)
                })
            }),
            Goal::Equal(sides) => sides.iter().any(|side| self.is_settled(side, instance)),
            Goal::Free(_) => all_settled(self, patterns),
            Goal::Substitute(_) => all_settled(self, &patterns[..3]),
        };
        let terms = is_ready.then(|| self.build_all(patterns, instance))?;
        let found = match condition.goal {
            Goal::Call(relation, _) => match self.compute(relation, &terms) {
                // No mode has these flags, so the engine decides it with the whole case.
                None if terms.iter().all(|&term| self.is_whole(term)) => return Some(true),
                answer => answer?,
            },
            Goal::Equal(_) => self.merged(terms[0], terms[1]).map(|term| Operands::from_elem(term, 2)),
            Goal::Free(_) => self.solver.store.is_free(terms[0], terms[1]).then(|| terms.clone()),
            Goal::Substitute(_) => {
                let result = self.solver.store.substitute(terms[0], terms[1], terms[2]);
                return Some(self.learn(&patterns[3], result, instance));
            }
        };
        Some(match found {
            Some(found) => {
                !condition.negated && (found == terms || self.learn_all(patterns, &found, instance))
            }
            None => condition.negated,
        })
    }

    fn known_size(&self, patterns: &[Pattern], instance: &Instance) -> u32 {
        let mut size = 0;
        patterns.iter().any(|pattern| {
            pattern.any_variable(&mut |variable| {
                size += self.solver.store.size(instance.values[variable])
                    + u32::from(self.is_whole(instance.values[variable]));
                false
            })
        });
        size
    }

    /// Whether deriving a condition with holes left could tell something new.
    fn is_unexplored(&self, waiting: Waiting, instance: &Instance) -> bool {
        let condition = &instance.clause.conditions[waiting.position];
        let has_changed = || waiting.size != self.known_size(condition.goal.operands(), instance);
        matches!(condition.goal, Goal::Call(..))
            && !condition.negated
            && (waiting.sketches == 0 || waiting.sketches < MOST_SKETCHES && has_changed())
    }

    /// The condition to generate next: one that something is known of, and a side condition before a typing
    /// premise, since that tells the term what type to have. `in_order` takes them as they are written.
    fn next(&self, instance: &Instance, agenda: &Agenda, in_order: bool, lazily: bool) -> Option<usize> {
        let is_hint =
            |pattern: &Pattern| !matches!(*pattern, Pattern::Variable(v) if instance.values[v] == Term::HOLE);
        let rank = |waiting: Waiting| {
            let condition = &instance.clause.conditions[waiting.position];
            match &condition.goal {
                Goal::Substitute([body, .., result])
                    if is_hint(result) && !self.is_settled(body, instance) =>
                {
                    Some(0)
                }
                Goal::Call(relation, patterns) if self.is_unexplored(waiting, instance) => {
                    let facts = &self.derived.survey[*relation];
                    let operands = || patterns.iter().zip(&facts.operands);
                    let is_hinted = condition.origin == Origin::Membership
                        || operands().any(|(pattern, kind)| {
                            matches!(kind, Operand::Subject | Operand::Other) && is_hint(pattern)
                        });
                    Some(match () {
                        _ if condition.origin == Origin::Conclusion
                            && !patterns.last().is_some_and(is_hint) =>
                        {
                            6
                        }
                        _ if facts.operands.contains(&Operand::Other)
                            && operands().any(|(pattern, kind)| {
                                *kind == Operand::Context && !self.is_settled(pattern, instance)
                            }) =>
                        {
                            4
                        }
                        _ if in_order || !is_hinted => 3,
                        _ => 1 + u32::from(facts.is_typing),
                    })
                }
                _ if lazily => None,
                Goal::Call(..) if !condition.negated => Some(5),
                _ => Some(7),
            }
        };
        (0..agenda.len()).filter_map(|at| Some((rank(agenda[at])?, at))).min().map(|(_, at)| at)
    }

    /// The budget of a condition. Those that make the size of the case divide what the clause has.
    fn share(&mut self, instance: &Instance, agenda: &Agenda, at: usize, budget: &mut u32) -> u32 {
        let is_large = |waiting: &Waiting| match instance.clause.conditions[waiting.position].goal {
            Goal::Call(relation, _) => {
                instance.facts.recurs[waiting.position] || self.derived.survey[relation].is_typing
            }
            _ => false,
        };
        let share = match agenda.iter().filter(|waiting| is_large(waiting)).count() {
            _ if !is_large(&agenda[at]) && instance.clause.rule.is_none() => {
                return self.choices.below(*budget.min(&mut 6) + 2);
            }
            _ if !is_large(&agenda[at]) && self.is_modest => return 0,
            _ if !is_large(&agenda[at]) => return self.choices.weighted([(10, 0), (4, 1), (1, 2), (1, 3)]),
            1 => *budget,
            _ => self.choices.below(*budget + 1),
        };
        *budget -= share;
        share
    }

    fn generate(
        &mut self,
        instance: &mut Instance,
        agenda: &mut Agenda,
        at: usize,
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<()> {
        let condition = &instance.clause.conditions[agenda[at].position];
        match &condition.goal {
            Goal::Call(relation, patterns) if !condition.negated => {
                let shares_a_hole = |other: &Waiting| {
                    let others = instance.clause.conditions[other.position].goal.operands();
                    let is_shared =
                        &mut |v| self.is_open(v, instance) && others.iter().any(|other| other.mentions(v));
                    other.position != agenda[at].position
                        && self.is_unexplored(*other, instance)
                        && patterns.iter().any(|pattern| pattern.any_variable(is_shared))
                };
                let lazily =
                    self.is_unexplored(agenda[at], instance) && (lazily || agenda.iter().any(shares_a_hole));
                let scope = self.scope_for(*relation, patterns, scope, instance)?;
                let goal = self.build_all(patterns, instance);
                let found = self.derive(*relation, &goal, &scope, budget, lazily)?;
                self.learn_all(patterns, &found, instance).then_some(())?;
                // An earlier equation may win, so the engine must confirm the value of a function.
                let is_function = self.program.logic().relations[*relation].kind == Kind::Function;
                if found.iter().all(|&term| self.is_whole(term)) && !is_function {
                    agenda.remove(at);
                } else {
                    (agenda[at].sketches, agenda[at].size) =
                        (agenda[at].sketches + 1, self.known_size(patterns, instance));
                }
                Some(())
            }
            Goal::Substitute(patterns) if !self.is_settled(&patterns[0], instance) => {
                self.unsubstitute(patterns, scope, instance)
            }
            goal => {
                let open = goal.operands().iter().find(|pattern| !self.is_settled(pattern, instance))?;
                self.settle(open, scope, instance).then_some(())
            }
        }
    }

    /// The names that the holes of a call may use. Its contexts are chosen first, since they hold them.
    fn scope_for(
        &mut self,
        relation: RelationId,
        patterns: &[Pattern],
        scope: &Scope,
        instance: &mut Instance,
    ) -> Option<Scope> {
        let kinds = &self.derived.survey[relation].operands;
        let is_given = |at: usize| {
            let mut modes =
                self.program.procedures_of(relation).iter().map(|&procedure| self.program.mode(procedure));
            kinds[at] == Operand::Context && modes.all(|mode| mode.directions[at] != engine::Direction::Out)
        };
        let contexts: SmallVec<[usize; 2]> = (0..kinds.len()).filter(|&at| is_given(at)).collect();
        let is_judgment = matches!(self.program.logic().relations[relation].kind, Kind::Judgment(_));
        if contexts.is_empty() || contexts.len() == kinds.len() || !is_judgment {
            let open =
                engine::logic::variables_of(patterns).into_iter().filter(|&v| self.is_open(v, instance));
            let narrowest = open.min_by_key(|&variable| instance.facts.visible[variable].len());
            return Some(
                narrowest.map_or_else(|| scope.clone(), |variable| self.scope_of(variable, scope, instance)),
            );
        }
        let mut terms = Operands::new();
        for at in contexts {
            self.settle(&patterns[at], scope, instance).then_some(())?;
            terms.push(self.build(&patterns[at], instance));
        }
        Some(self.names_in(&terms))
    }

    /// Finds a body and a replacement for a wanted result, by putting the name in the place of some part.
    fn unsubstitute(
        &mut self,
        [body, name, replacement, result]: &[Pattern; 4],
        scope: &Scope,
        instance: &mut Instance,
    ) -> Option<()> {
        let wanted = self.build(result, instance);
        self.settle(name, scope, instance).then_some(())?;
        let name = self.build(name, instance);
        if let Pattern::Variable(variable) = *replacement
            && instance.values[variable] == Term::HOLE
            && let Some(part) = self.part_of(wanted, instance.clause.variables[variable].sort)
        {
            instance.values[variable] = part;
        }
        self.settle(replacement, scope, instance).then_some(())?;
        let replacement = self.build(replacement, instance);
        let abstracted = match self.as_variable(name, self.solver.store.sort(replacement)?) {
            Some(variable) => self.abstracted(wanted, replacement, variable),
            None => wanted,
        };
        self.learn(body, abstracted, instance).then_some(())?;
        self.settle(body, scope, instance).then_some(())
    }

    pub(super) fn as_variable(&mut self, name: Term, sort: SortId) -> Option<Term> {
        let form =
            self.derived.grammar[sort].iter().find(|form| form.variable == self.solver.store.sort(name))?;
        Some(self.solver.store.make(form.production, &[name]))
    }

    fn abstracted(&mut self, term: Term, part: Term, variable: Term) -> Term {
        match self.solver.store.view(term) {
            _ if term == part && self.choices.one_in(2) => variable,
            View::Node(production, operands) => {
                let mut operands = Operands::from_slice(operands);
                operands.iter_mut().for_each(|operand| *operand = self.abstracted(*operand, part, variable));
                self.solver.store.make(production, &operands)
            }
            _ => term,
        }
    }
}
