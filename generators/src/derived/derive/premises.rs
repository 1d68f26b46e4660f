//! Meeting the premises of one clause: what can be computed is, and the rest is generated.

use engine::logic::{Goal, Kind, Pattern, Primitive, RelationId};
use engine::{Inference, Operands, Term};
use smallvec::SmallVec;

use super::agenda::{Agenda, Waiting};
use super::instance::RuleInstance;
use crate::derived::generator::{Generator, Scope};

impl<'a> Generator<'a, '_> {
    /// Chooses the rest of an instance so that its conditions hold, and gives its conclusion.
    pub(crate) fn conclude(
        &mut self,
        instance: &mut RuleInstance<'a>,
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<Operands> {
        let (clause, mut agenda) = (instance.clause, Agenda::new());
        (0..clause.conditions.len())
            .for_each(|position| agenda.push(Waiting { position, partial_derivations: 0, known: 0 }));
        // Nothing tells which premise of a theorem is the hardest to meet, so each comes first at times.
        if clause.rule.is_none() && agenda.len() > 1 && self.choices.one_in(3) {
            let first = self.choices.below(agenda.len() as u32);
            agenda.rotate_left(first as usize);
        }
        // Where no list gives the labels, premises that pick by them must know them, or they pick one item twice.
        if self.picks_from_unknown_lists(instance) {
            self.label_item(instance);
        }
        self.propagate(instance, &mut agenda)?;
        // Joining contexts is no rule, but it could add entries without end.
        let joins = matches!(self.program.logic().relations[instance.facts.relation].kind, Kind::Append(_));
        let mut budget = budget.saturating_sub(u32::from(clause.rule.is_some() || joins));
        // Making a term first and then fitting its type is the way to reach the variables of the context.
        let may_be_in_order = clause.rule.is_none()
            || instance.facts.has_typing_premise && !(self.prefers_simplest && scope.is_empty());
        let in_order = agenda.len() > 1 && may_be_in_order && self.choices.one_in(4);
        while !agenda.is_empty()
            && let Some(at) = self.next(instance, &agenda, in_order, lazily)
        {
            let share = self.share(instance, &agenda, at, &mut budget);
            let (values, waiting) =
                (SmallVec::<[Term; 16]>::from_slice(&instance.values), Agenda::from_slice(&agenda));
            let (before, is_aimed) = (self.unifier.snapshot(), instance.aimed.is_some());
            // A choice that another premise refuses is made again, with less ambition.
            for (tries, share) in [share, share / 2, 0].into_iter().enumerate() {
                let generated = self.generate(instance, &mut agenda, at, scope, share, lazily);
                if generated.and_then(|()| self.propagate(instance, &mut agenda)).is_some() {
                    break;
                }
                (tries < 2 && !is_aimed && (generated.is_some() || share > 0)).then_some(())?;
                self.unifier.rollback(before);
                instance.values.copy_from_slice(&values);
                agenda = Agenda::from_slice(&waiting);
            }
        }
        if !lazily && self.open_variables(instance).meets(instance.facts.concluded) {
            if self.goes_through_lists(instance.facts.relation) {
                self.label_item(instance);
            }
            let mut operands = instance.facts.own_operands.iter();
            operands.all(|&at| self.fill_at_random(&clause.head[at], scope, instance)).then_some(())?;
        }
        let conclusion = self.build_all(&clause.head, instance);
        (!instance.escapes_in(self.solver.store, &conclusion)).then_some(())?;
        let is_complete =
            || instance.values.iter().all(|&value| value == Term::HOLE || self.is_ground(value));
        if instance.facts.is_searched && is_complete() {
            let (relation, clause, values) =
                (instance.facts.relation, instance.facts.position, instance.values[..].into());
            self.inferences.push(Inference { relation, clause, values, conclusion: conclusion.clone() });
        }
        Some(conclusion)
    }

    /// Runs every condition that has its inputs. `None` if one of them fails.
    fn propagate(&mut self, instance: &mut RuleInstance, agenda: &mut Agenda) -> Option<()> {
        if agenda.is_empty() {
            return Some(());
        }
        let (mut at, mut open) = (0, self.open_variables(instance));
        while let Some(&Waiting { position, .. }) = agenda.get(at) {
            let facts = &instance.facts.conditions[position];
            match facts
                .inputs
                .iter()
                .any(|inputs| !inputs.meets(open))
                .then(|| self.decide(position, instance))
                .flatten()
            {
                Some(false) => return None,
                Some(true) if facts.variables.meets(open) => {
                    (_, at, open) = (agenda.remove(at), 0, self.open_variables(instance))
                }
                Some(true) => _ = agenda.remove(at),
                None => at += 1,
            }
        }
        Some(())
    }

    /// Whether a condition holds, learning its outputs if so. `None` if no mode has its flags.
    fn decide(&mut self, position: usize, instance: &mut RuleInstance) -> Option<bool> {
        let condition = &instance.clause.conditions[position];
        let terms = self.goal_of(position, instance);
        let found = match condition.goal {
            Goal::Call(relation, _) => match self.compute(relation, &terms) {
                // The engine will decide it with the whole case.
                None if terms.iter().all(|&term| self.is_ground(term)) => return Some(true),
                answer => answer?,
            },
            Goal::Equal(_) => self.unified(&terms, &[terms[1], terms[0]]),
            Goal::Primitive(primitive, _) => {
                let rows = primitive.solve(self.solver.store, &terms);
                let at = if rows.len() > 1 { self.choices.below(rows.len() as u32) as usize } else { 0 };
                rows.into_iter().nth(at)
            }
        };
        Some(match found {
            Some(found) => !condition.negated && self.learn_answer(position, &terms, &found, instance),
            None => condition.negated,
        })
    }

    fn generate(
        &mut self,
        instance: &mut RuleInstance,
        agenda: &mut Agenda,
        at: usize,
        scope: &Scope,
        budget: u32,
        lazily: bool,
    ) -> Option<()> {
        let position = agenda[at].position;
        let (condition, facts) = (&instance.clause.conditions[position], &instance.facts.conditions);
        match &condition.goal {
            Goal::Call(relation, _) if !condition.negated => {
                let shares_an_unknown = |other: &Waiting| {
                    other.position != position
                        && facts[other.position]
                            .variables
                            .and(facts[position].variables)
                            .iter()
                            .any(|variable| self.is_open(variable, instance))
                        && self.is_unexplored(*other, instance)
                };
                let lazily = self.is_unexplored(agenda[at], instance)
                    && (lazily || agenda.iter().any(shares_an_unknown));
                let is_aimed = instance.aimed.take_if(|aimed| *aimed == position).is_some();
                let narrower = self.scope_for(position, scope, is_aimed, instance)?;
                self.aiming.is_on_the_way = is_aimed;
                let goal = self.goal_of(position, instance);
                let shares_the_term = |other: &Waiting| {
                    other.position != position
                        && other.partial_derivations == 0
                        && facts[position].subject.is_some()
                        && facts[other.position].subject == facts[position].subject
                };
                let was_shared = self.is_term_shared;
                self.is_term_shared |= agenda.iter().any(shares_the_term) && self.choices.one_in(2);
                let found = self.derive(*relation, &goal, narrower.as_ref().unwrap_or(scope), budget, lazily);
                self.is_term_shared = was_shared;
                let found = found?;
                self.learn_answer(position, &goal, &found, instance).then_some(())?;
                if found.iter().all(|&term| self.is_ground(term)) && !self.is_function(*relation) {
                    agenda.remove(at);
                } else {
                    agenda[at] = Waiting {
                        position,
                        partial_derivations: agenda[at].partial_derivations + 1,
                        known: self.known(position, instance),
                    };
                }
                (agenda.iter().all(|waiting| waiting.partial_derivations < 8)).then_some(())
            }
            Goal::Primitive(Primitive::Substitute, patterns)
                if !self.is_determined(&patterns[0], instance) =>
            {
                self.unsubstitute(patterns, scope, instance)
            }
            goal => {
                let open = goal.operands().iter().find(|pattern| !self.is_determined(pattern, instance))?;
                self.fill_at_random(open, scope, instance).then_some(())
            }
        }
    }

    /// An earlier equation may win, so the engine must confirm the value of a function.
    fn is_function(&self, relation: RelationId) -> bool {
        self.program.logic().relations[relation].kind == Kind::Function
    }

    /// The names that the unknowns of a call may use, if they are not those of the goal. Its contexts hold them,
    /// so those are chosen first.
    fn scope_for(
        &mut self,
        position: usize,
        scope: &Scope,
        is_aimed: bool,
        instance: &mut RuleInstance,
    ) -> Option<Option<Scope>> {
        let (facts, visible) = (&instance.facts.conditions[position], &instance.facts.visible);
        if facts.contexts.is_empty() {
            let open = facts.variables.iter().filter(|&variable| self.is_open(variable, instance));
            let narrowest = open
                .min_by_key(|&variable| visible[variable].len())
                .filter(|&variable| !visible[variable].is_empty());
            return Some(narrowest.map(|variable| self.scope_of(variable, scope, instance)));
        }
        if facts.keeps_contexts {
            return Some(None);
        }
        let (patterns, mut terms) = (instance.clause.conditions[position].goal.operands(), Operands::new());
        for &at in &facts.contexts {
            // The rule that is aimed at may need something of a new entry, which is therefore left open.
            let is_left_open = is_aimed && !matches!(patterns[at], Pattern::Variable(_));
            (is_left_open || self.fill_at_random(&patterns[at], scope, instance)).then_some(())?;
            terms.push(self.build(&patterns[at], instance));
        }
        let mut names = self.names_in(&terms);
        // Only a name that the context lacks can show that a rule forgets to look at it.
        if !self.free_levels.is_empty() && self.choices.one_in(16) {
            self.study.grammar.names.iter().for_each(|&sort| names.extend(self.free_name(sort)));
        }
        Some(Some(names))
    }
}
