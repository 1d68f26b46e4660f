//! Binders that are lists or patterns.
//!
//! A rule that looks into a scope walks down its binders, with a fresh name for each. What it asks of the body is asked at
//! the end of that walk, so no name gets out. A rule that has the names already only closes a body over them.

use std::collections::BTreeSet;

use ott::{Formula, Operation, Pattern, Scope};

use super::{Expansion, Mentions, Sketch, call, variable};
use crate::logic::{Kind, Origin};

/// A scope of a clause, which has been replaced by a variable.
struct Opened {
    scope: Scope,
    variable: Pattern,
    body: Pattern,
    /// The variables that hold its names. A list stands for the variables of its items.
    binders: BTreeSet<usize>,
}

impl Expansion<'_, '_> {
    fn holds_names(&self, at: usize, scope: Scope) -> bool {
        let sort = self.lowering.definition.carrier(self.draft.clause.variables[at].sort);
        self.lowering.signature.may_hold(sort, scope.names)
    }

    fn with_items(&self, mentions: Mentions) -> BTreeSet<usize> {
        let items = |at: usize| {
            self.items.iter().find(|it| it.0 == at).map_or(BTreeSet::from([at]), |it| it.1.clone())
        };
        mentions.variables.into_iter().flat_map(items).collect()
    }

    /// Replaces by a variable each scope that any scope fits, and whose parts the clause has nowhere else.
    fn replace_idle_scopes(&mut self, sketch: &mut Sketch, outside: &Mentions) {
        let definition = self.lowering.definition;
        loop {
            let mut found = Vec::new();
            sketch.patterns().for_each(|pattern| {
                pattern.walk(&mut |part| found.extend(definition.as_scope(part).map(|_| part)))
            });
            let is_idle = |whole: &&Pattern| {
                let Some((scope, parts)) = definition.as_scope(whole) else { return false };
                let (own, mut rest) = (Mentions::of_patterns(parts).variables, sketch.clone());
                let is_any = |(part, sort): (&Pattern, _)| matches!(part, Pattern::Variable(id) if self.draft.clause.variables[id.index()].sort == sort);
                rest.change(&mut |part| (part == *whole).then(|| Pattern::Node(scope.body, Vec::new())));
                own.len() == parts.len()
                    && parts.iter().zip(definition[scope.body].operands.iter().copied()).all(is_any)
                    && own.is_disjoint(&outside.with(&Mentions::of(&rest)).variables)
            };
            let Some(whole @ Pattern::Compute(Operation::Scope(sort), _)) =
                found.into_iter().find(is_idle).cloned()
            else {
                return;
            };
            let any = self.new_variable("_", sort, None);
            sketch.change(&mut |part| (*part == whole).then(|| any.clone()));
        }
    }

    /// A scope whose list is written empty, as in the type scheme `( ) t`, is just its body.
    fn drop_empty_scopes(&self, sketch: &mut Sketch) {
        let definition = self.lowering.definition;
        sketch.change(&mut |part| {
            let (scope, parts) = definition.as_scope(part)?;
            let with_names = definition.collectors[scope.collector].parts_of(scope.body);
            let mentions = Mentions::of_patterns(with_names.iter().map(|it| &parts[it.operand]));
            (mentions.variables.is_empty() && mentions.ranges.is_empty())
                .then(|| Pattern::Node(scope.body, parts.to_vec()))
        });
    }

    /// Replaces the outermost scopes by variables.
    fn name_scopes(&mut self, sketch: &mut Sketch, outside: &Mentions) -> Vec<Opened> {
        let (definition, mut found) = (self.lowering.definition, Vec::<Opened>::new());
        sketch.change(&mut |part| {
            let (scope, parts) = definition.as_scope(part)?;
            let body = Pattern::Node(scope.body, parts.to_vec());
            if found.iter().all(|it| it.body != body) {
                let with_names = definition.collectors[scope.collector]
                    .parts_of(scope.body)
                    .iter()
                    .map(|it| &parts[it.operand]);
                let mentions = Mentions::of_patterns(with_names);
                (mentions.ranges.is_empty() && mentions.variables.is_disjoint(&outside.variables))
                    .then_some(())?;
                let binders =
                    self.with_items(mentions).into_iter().filter(|&at| self.holds_names(at, scope)).collect();
                found.push(Opened {
                    scope,
                    variable: self.new_variable("_", definition[scope.body].sort, None),
                    body: body.clone(),
                    binders,
                });
            }
            found.iter().find(|it| it.body == body).map(|it| it.variable.clone())
        });
        found
    }

    /// Whether the rule gives the names of a scope: its conclusion has them free, or a premise finds them from a scope that
    /// was opened before, or from a body that the conclusion has.
    fn is_given(&self, own: &Opened, earlier: &[Opened], sketch: &Sketch) -> bool {
        let (mut head, mut matched) = (Mentions::default(), Vec::new());
        for pattern in &sketch.head {
            matched.push(super::changed(pattern, &mut |part| {
                is_computed(part).then(|| Pattern::Node(own.scope.body, Vec::new()))
            }));
            head = head.with(&Mentions::of_patterns(&matched));
        }
        let (head, body) = (self.with_items(head), self.with_items(Mentions::of_patterns([&own.body])));
        let finds = |premise: &(Origin, Formula)| {
            let mentioned = self.with_items(Mentions::of_formula(&premise.1));
            let has_source = body.difference(&own.binders).all(|at| head.contains(at))
                || earlier.iter().any(|it| it.binders != own.binders && !it.binders.is_disjoint(&mentioned));
            has_source && !own.binders.is_disjoint(&mentioned)
        };
        !own.binders.is_disjoint(&head) || sketch.premises.iter().any(finds)
    }

    /// That the names of a body are these, the last first.
    fn has_names(&mut self, scope: Scope, body: &Pattern, names: &Pattern) -> Option<Formula> {
        let list = self.lowering.definition.column_of(scope.names)?;
        Some(call(
            self.lowering.collector(scope.collector, list),
            vec![body.clone(), list.empty(), names.clone()],
        ))
    }

    fn close(&mut self, sketch: &mut Sketch, Opened { scope, variable, body, .. }: Opened) -> Option<()> {
        let list = self.lowering.definition.column_of(scope.names)?;
        let names = self.new_variable("_", self.lowering.definition[list.cons].sort, None);
        let closed = call(self.lowering.closing(scope, list), vec![names.clone(), body.clone(), variable]);
        sketch
            .premises
            .extend([self.has_names(scope, &body, &names)?, closed].map(|it| (Origin::Conclusion, it)));
        Some(())
    }

    /// Takes out the premises that may have the names of some scopes, and what the conclusion computes from their bodies.
    fn premises_under(
        &mut self,
        sketch: &mut Sketch,
        scopes: &[Opened],
        outside: &Mentions,
    ) -> Vec<(Origin, Formula)> {
        let mut inside = Mentions::of_patterns(scopes.iter().map(|it| &it.body)).variables;
        inside.retain(|&at| self.holds_names(at, scopes[0].scope));
        let mut computed = Vec::new();
        for pattern in &mut sketch.head {
            pattern.change(&mut |part| {
                is_computed(part).then_some(())?;
                let value = self.new_variable("_", self.lowering.sort_of_written(self.draft, part), None);
                computed.push((Origin::Conclusion, Formula::Equal(value.clone(), part.clone())));
                Some(value)
            });
        }
        sketch.premises.extend(computed);
        let known = outside.with(&Mentions::of_patterns(&sketch.head)).variables;
        let mut is_under = vec![false; sketch.premises.len()];
        inside.retain(|at| !known.contains(at));
        let mentioned: Vec<BTreeSet<usize>> =
            sketch.premises.iter().map(|it| Mentions::of_formula(&it.1).variables).collect();
        while let Some(at) =
            (0..is_under.len()).find(|&at| !is_under[at] && !mentioned[at].is_disjoint(&inside))
        {
            is_under[at] = true;
            let is_scope = |at: usize| scopes.iter().any(|it| it.variable == variable(at));
            inside.extend(mentioned[at].iter().filter(|&&it| {
                !known.contains(&it) && !is_scope(it) && self.holds_names(it, scopes[0].scope)
            }));
        }
        let mut is_under = is_under.into_iter();
        sketch.premises.extract_if(.., |_| is_under.next() == Some(true)).collect()
    }

    /// Opens scopes that bind the same names. `others` are the variables of those that are still to be opened.
    fn open(
        &mut self,
        sketch: &mut Sketch,
        scopes: &[Opened],
        outside: &Mentions,
        others: &Mentions,
    ) -> Option<()> {
        let (definition, scope) = (self.lowering.definition, scopes[0].scope);
        let list = definition.column_of(scope.names)?;
        let (names, name) = (
            self.new_variable("_", definition[list.cons].sort, None),
            self.new_variable("_", scope.names, None),
        );
        let under = self.premises_under(sketch, scopes, outside);
        let origin = under.first().map_or(Origin::Conclusion, |it| it.0);
        let mut end =
            Sketch { head: scopes.iter().map(|it| it.body.clone()).collect(), premises: Vec::new() };
        for it in scopes {
            end.premises.push((Origin::Conclusion, self.has_names(it.scope, &it.body, &names)?));
        }
        end.premises.extend(under);
        let shared = Vec::from_iter(
            Mentions::of(&end).shared_with(&outside.with(others).with(&Mentions::of(sketch))).variables,
        );
        let sorts = scopes.iter().map(|it| definition[it.scope.body].sort);
        let relation = self.declare(
            Kind::Walk(scopes.len()),
            &shared,
            [definition[list.cons].sort].into_iter().chain(sorts.clone()),
        );
        let with = |names: Pattern, scopes: Vec<Pattern>| {
            Vec::from_iter(shared.iter().map(|&at| variable(at)).chain([names]).chain(scopes))
        };
        self.write(relation, Sketch { head: with(names.clone(), end.head), ..end });
        let inner: Vec<Pattern> = sorts.map(|sort| self.new_variable("_", sort, None)).collect();
        let bound = scopes
            .iter()
            .zip(&inner)
            .map(|(it, inner)| Pattern::Node(it.scope.binder, vec![name.clone(), inner.clone()]));
        let (head, further) =
            (with(names.clone(), bound.collect()), call(relation, with(list.with(&[name], names), inner)));
        self.write(relation, Sketch { head, premises: vec![(origin, further)] });
        let place = sketch.premises.iter().position(
            |it| matches!((it.0, origin), (Origin::Premise(own), Origin::Premise(first)) if own > first),
        );
        let opened =
            call(relation, with(list.empty(), scopes.iter().map(|it| it.variable.clone()).collect()));
        sketch.premises.insert(place.unwrap_or(sketch.premises.len()), (origin, opened));
        Some(())
    }

    /// Replaces the scopes whose names the rest of the clause does not know.
    pub(super) fn replace_scopes(&mut self, sketch: &mut Sketch, outside: &Mentions) {
        self.drop_empty_scopes(sketch);
        self.replace_idle_scopes(sketch, outside);
        let mut fresh = Vec::new();
        let mut given = Vec::new();
        for own in self.name_scopes(sketch, outside) {
            if self.is_given(&own, &fresh, sketch) { given.push(own) } else { fresh.push(own) }
        }
        let is_done = given.is_empty();
        given.into_iter().for_each(|own| _ = self.close(sketch, own));
        while let Some(first) = fresh.first().map(|it| (it.binders.clone(), it.scope.names)) {
            let same: Vec<Opened> =
                fresh.extract_if(.., |it| (&it.binders, it.scope.names) == (&first.0, first.1)).collect();
            self.open(sketch, &same, outside, &Mentions::of_patterns(fresh.iter().map(|it| &it.body)));
        }
        // The body of a scope that was closed may have further ones.
        if !is_done {
            self.replace_scopes(sketch, outside);
        }
    }
}

fn is_computed(pattern: &Pattern) -> bool {
    !matches!(pattern, Pattern::Variable(_) | Pattern::Atom(..) | Pattern::Node(..))
}
