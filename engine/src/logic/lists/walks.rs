//! The relation that goes through all lists of one range at once, and asks the premises about each item.

use ott::{Formula, IndexRange, Operation, Pattern, Term};

use super::picks::{first_index, successor};
use super::{Expansion, Mentions, Sketch, as_repeat, call, variable};
use crate::logic::{Kind, Origin};

/// Whether a pattern can be read from a term that it matches.
pub(super) fn only_matches(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Variable(_) | Pattern::Atom(..) => true,
        Pattern::Node(_, parts) | Pattern::Compute(Operation::Repeat(_) | Operation::Scope(_), parts) => {
            parts.iter().all(only_matches)
        }
        _ => false,
    }
}

fn is_over(premise: &Formula, range: IndexRange) -> bool {
    matches!(premise, Formula::ForEach(own, _) if *own == range)
}

/// What one walk does.
struct Walk {
    range: IndexRange,
    lists: Vec<Pattern>,
    /// How many items they have at least.
    least: usize,
    /// The premises about each item, and those that are asked where the items end.
    each: Vec<(Origin, Formula)>,
    at_end: Vec<(Origin, Formula)>,
}

impl Expansion<'_, '_> {
    /// The lists of a range, and the least length that their places in terms ask for.
    fn occurrences(&self, sketch: &Sketch, range: IndexRange) -> (Vec<Pattern>, usize) {
        let (definition, mut lists, mut least) = (self.lowering.definition, Vec::new(), 0);
        for pattern in sketch.patterns() {
            pattern.walk(&mut |part| {
                lists.extend(
                    (as_repeat(part).is_some_and(|it| it.0 == range) && !lists.contains(part))
                        .then(|| part.clone()),
                );
                let Pattern::Node(id, parts) = part else { return };
                for (list, sort) in parts.iter().zip(&definition[*id].operands) {
                    if Mentions::of_patterns([list]).ranges.first() == Some(&range)
                        && let Some(wanted) = definition.list_of(*sort)
                    {
                        least = least.max(
                            self.written_items(list)
                                .map_or(0, |written| wanted.least.saturating_sub(written)),
                        );
                    }
                }
            });
        }
        (lists, least)
    }

    /// How many items a list has beside those of its dot form, if it has just one of those.
    fn written_items(&self, mut list: &Pattern) -> Option<usize> {
        let (mut items, mut dot_forms) = (0, 0);
        loop {
            list = match (as_repeat(list), list) {
                (Some((.., [.., rest])), _) => (dot_forms += 1, rest).1,
                (_, Pattern::Node(_, parts)) if !parts.is_empty() => (items += 1, &parts[parts.len() - 1]).1,
                _ => return (dot_forms == 1).then_some(items),
            };
        }
    }

    /// Whether every list of its sort fits, so that there is nothing to go through.
    fn is_idle(&self, walk: &Walk) -> bool {
        let ([list], 0, []) = (&walk.lists[..], walk.least, &walk.each[..]) else { return false };
        let Some((_, cons, [item @ .., Pattern::Node(_, none)])) = as_repeat(list) else { return false };
        let is_any = |(at, part): (usize, &Pattern)| {
            matches!(part, Pattern::Variable(id) if self.range_of(id.index()) == Some(walk.range)
                && self.draft.clause.variables[id.index()].sort == self.lowering.definition[cons].operands[at]
                && !item[..at].contains(part))
        };
        none.is_empty() && item.iter().enumerate().all(is_any)
    }

    /// Takes out the premises about what follows the items. Asked there, they spare the walk an answer for each split.
    fn premises_about_tails(&self, sketch: &mut Sketch, lists: &[Pattern]) -> Vec<(Origin, Formula)> {
        let mut tails =
            Mentions::of_patterns(lists.iter().filter_map(|list| as_repeat(list)?.2.last())).variables;
        tails.retain(|&at| self.range_of(at).is_none());
        let is_about_tails = |(_, premise): &mut (Origin, Formula)| {
            let own = Mentions::of_formula(premise);
            own.ranges.is_empty() && !own.variables.is_disjoint(&tails)
        };
        sketch.premises.extract_if(.., is_about_tails).collect()
    }

    /// A variable for a list, which is called as its item is written.
    fn list_variable(&mut self, list: &Pattern) -> Option<Pattern> {
        fn outline(pattern: &Pattern, variables: &[ott::Variable]) -> Term {
            match pattern {
                Pattern::Variable(id) => Term::Hole(variables[id.index()].name.as_str().into()),
                Pattern::Node(id, parts) => {
                    Term::Node(*id, parts.iter().map(|part| outline(part, variables)).collect())
                }
                _ => Term::Hole("..".into()),
            }
        }
        let (definition, (_, cons, parts)) = (self.lowering.definition, as_repeat(list)?);
        let name = definition.print_term_unchecked(&outline(
            &Pattern::Node(cons, parts.to_vec()),
            &self.draft.clause.variables,
        ));
        self.items.push((self.draft.clause.variables.len(), Mentions::of_patterns([list]).variables));
        Some(self.new_variable(&name, definition[cons].sort, None))
    }

    /// Replaces each list that passes `test` by a variable, and gives the pairs.
    fn name_lists(
        &mut self,
        sketches: &mut [&mut Sketch],
        test: impl Fn(IndexRange) -> bool,
    ) -> Vec<(Pattern, Pattern)> {
        let mut named: Vec<(Pattern, Pattern)> = Vec::new();
        for sketch in sketches {
            sketch.change(&mut |part| {
                as_repeat(part).filter(|it| test(it.0))?;
                if named.iter().all(|it| it.0 != *part) {
                    named.push((part.clone(), self.list_variable(part)?));
                }
                named.iter().find(|it| it.0 == *part).map(|it| it.1.clone())
            });
        }
        named
    }

    /// Writes the relation of a walk, and gives its call. `elsewhere` is what the clause mentions beside it.
    fn write_walk(&mut self, walk: Walk, elsewhere: &Mentions) -> (Origin, Formula) {
        let Walk { range, lists, least, each, at_end } = walk;
        let definition = self.lowering.definition;
        let origin = each.first().or(at_end.first()).map_or(Origin::Conclusion, |it| it.0);
        let (mut step, mut end) =
            (Sketch { head: Vec::new(), premises: each }, Sketch { head: Vec::new(), premises: at_end });
        let (mut rests, mut sorts) = (Vec::new(), Vec::new());
        for (_, cons, parts) in lists.iter().filter_map(as_repeat) {
            let (item, tail) = parts.split_at(parts.len() - 1);
            sorts.push(definition[cons].sort);
            rests.push(self.new_variable("_", definition[cons].sort, None));
            step.head.push(Pattern::Node(cons, [item, &rests[rests.len() - 1..]].concat()));
            end.head.extend_from_slice(tail);
        }
        let inner_lists = self.name_lists(&mut [&mut step, &mut end], |_| true);
        let (index, mut is_counted) = (self.new_variable("_", range.sort, None), false);
        step.change(&mut |part| {
            let is_index = matches!(part, Pattern::Compute(Operation::Position(own), _) if *own == range);
            is_counted |= is_index;
            is_index.then(|| index.clone())
        });
        let (in_step, at_end) = (Mentions::of(&step), Mentions::of(&end));
        let known = elsewhere.with(&Mentions::outside_negation(&step)).with(&in_step.shared_with(&at_end));
        let is_shared = |&at: &usize| {
            let is_own =
                self.range_of(at) == Some(range) || rests.contains(&variable(at)) || variable(at) == index;
            !is_own && (known.variables.contains(&at) || inner_lists.iter().any(|it| it.1 == variable(at)))
        };
        let shared: Vec<usize> = in_step.with(&at_end).variables.into_iter().filter(is_shared).collect();
        let before = |index: Pattern| {
            Vec::from_iter(shared.iter().map(|&at| variable(at)).chain(is_counted.then_some(index)))
        };
        let sorts = [Vec::from_iter(is_counted.then_some(range.sort)), sorts].concat();
        // The relation for lists of at least so many items calls the one for an item less.
        let relations: Vec<usize> =
            (0..=least).map(|_| self.declare(Kind::Walk(lists.len()), &shared, sorts.clone())).collect();
        self.write(relations[0], Sketch { head: [before(index.clone()), end.head].concat(), ..end });
        for (fewest, &relation) in relations.iter().enumerate() {
            let further = [before(successor(index.clone(), range.sort)), rests.clone()].concat();
            let further = (
                step.premises.last().map_or(origin, |it| it.0),
                call(relations[fewest.saturating_sub(1)], further),
            );
            let premises = [&step.premises[..], &[further]].concat();
            self.write(
                relation,
                Sketch { head: [before(index.clone()), step.head.clone()].concat(), premises },
            );
        }
        let written = |operand: Pattern| {
            inner_lists.iter().find(|it| it.1 == operand).map_or(operand, |it| it.0.clone())
        };
        (
            origin,
            call(
                relations[least],
                before(first_index(range)).into_iter().map(written).chain(lists).collect(),
            ),
        )
    }

    fn take_premises_over(sketch: &mut Sketch, range: IndexRange) -> (usize, Vec<(Origin, Formula)>) {
        let place =
            sketch.premises.iter().position(|it| is_over(&it.1, range)).unwrap_or(sketch.premises.len());
        let body = |(origin, premise)| {
            if let Formula::ForEach(_, body) = premise { (origin, *body) } else { (origin, premise) }
        };
        (place, sketch.premises.extract_if(.., |it| is_over(&it.1, range)).map(body).collect())
    }

    /// Replaces the premises over lists by walks, and by variables the lists that the rest of the clause does not know.
    pub(super) fn replace_lists(&mut self, sketch: &mut Sketch, outside: &Mentions) {
        let ranges = Mentions::of(sketch).ranges;
        let any_list: Vec<(Pattern, Option<Pattern>)> =
            ranges.iter().map(|&it| (it.as_list(), self.covering(it, &[]).pop())).collect();
        sketch.change(&mut |part| any_list.iter().find(|it| it.0 == *part)?.1.clone());
        for &range in &ranges {
            let (mut lists, least) = self.occurrences(sketch, range);
            let (place, each) = Self::take_premises_over(sketch, range);
            let is_local = !outside.ranges.contains(&range);
            if !is_local || lists.is_empty() {
                let mut wanted = Mentions::of(&Sketch { head: Vec::new(), premises: each.clone() })
                    .shared_with(&outside.with(&Mentions::of(sketch)));
                wanted.variables.retain(|&at| self.range_of(at) == Some(range));
                lists = self.covering(range, &Vec::from_iter(wanted.variables));
            }
            let mut walk =
                Walk { range, lists, least: if is_local { least } else { 0 }, each, at_end: Vec::new() };
            if walk.each.is_empty() && !is_local || self.is_idle(&walk) {
                continue;
            }
            walk.at_end = self.premises_about_tails(sketch, &walk.lists);
            let mut rest = sketch.clone();
            rest.change(&mut |part| as_repeat(part).filter(|it| it.0 == range).map(|_| range.as_list()));
            let call = self.write_walk(walk, &outside.with(&Mentions::of(&rest)));
            sketch.premises.insert(place.min(sketch.premises.len()), call);
        }
        self.name_lists(&mut [sketch], |range| !outside.ranges.contains(&range));
    }
}
