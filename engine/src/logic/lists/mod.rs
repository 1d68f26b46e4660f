//! Lists in rules, as relations that go through them item by item.
//!
//! The lists of one range, and the premises about their items, become one *walk*. It is what one would write by hand
//! without dots: a clause for the end of the lists, and one for their first items. An item that a rule *picks*, as `ej`
//! does, is found by a relation of its own.

mod mentions;
mod picks;
mod scopes;
mod stock;
mod walks;

use std::collections::BTreeSet;

use mentions::Mentions;
use ott::{Formula, IndexRange, JudgmentId, ListTest, Operation, Pattern, SortId, Variable, VariableId};
pub(super) use stock::ListRelation;

use super::draft::{Draft, count_uses};
use super::lower::Lowering;
use super::{Kind, Origin, RelationId};

/// A clause over the reader's patterns. A judgment in it may be any relation, by its number.
#[derive(Clone, Default)]
pub(super) struct Sketch {
    pub head: Vec<Pattern>,
    pub premises: Vec<(Origin, Formula)>,
}

pub(super) fn call(relation: RelationId, operands: Vec<Pattern>) -> Formula {
    Formula::Judgment(JudgmentId(relation as u32), operands)
}

fn variable(at: usize) -> Pattern {
    Pattern::Variable(VariableId(at as u32))
}

/// The range of a list, with the constructor and the operands of its item. The last of those is what follows the items.
fn as_repeat(pattern: &Pattern) -> Option<(IndexRange, ott::ProductionId, &[Pattern])> {
    let Pattern::Compute(Operation::Repeat(range), item) = pattern else { return None };
    let [Pattern::Node(cons, parts)] = &item[..] else { return None };
    Some((*range, *cons, parts))
}

impl Sketch {
    fn of(origin: Origin, formula: &Formula) -> Sketch {
        Sketch { head: Vec::new(), premises: vec![(origin, formula.clone())] }
    }

    /// Each line is the premise at its position.
    pub fn of_lines<'l>(lines: impl IntoIterator<Item = &'l ott::Line>) -> Sketch {
        let premise = |(at, line): (usize, &ott::Line)| (Origin::Premise(at), line.formula.clone());
        Sketch { head: Vec::new(), premises: lines.into_iter().enumerate().map(premise).collect() }
    }

    fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.head.iter().chain(self.premises.iter().flat_map(|it| it.1.operands()))
    }

    /// Puts in the place of each outermost part what `new` gives for it, if anything.
    fn change(&mut self, new: &mut impl FnMut(&Pattern) -> Option<Pattern>) {
        self.head.iter_mut().for_each(|pattern| pattern.change(new));
        for (_, premise) in &mut self.premises {
            *premise = premise.map(&mut |operand| changed(operand, new));
        }
    }

    fn split_conjunctions(&mut self) {
        while let Some(at) = self.premises.iter().position(|it| matches!(it.1, Formula::And(_))) {
            let (origin, all) = self.premises.remove(at);
            self.premises.splice(at..at, all.conjuncts().iter().map(|part| (origin, part.clone())));
        }
    }
}

fn changed(pattern: &Pattern, new: &mut impl FnMut(&Pattern) -> Option<Pattern>) -> Pattern {
    let mut pattern = pattern.clone();
    pattern.change(new);
    pattern
}

/// Takes the lists out of one clause.
struct Expansion<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    draft: &'l mut Draft,
    /// The lists of the whole clause, each without what follows its items. Those that are written so come first.
    lists: Vec<Pattern>,
    /// Each variable that stands for a list, with the variables of that.
    items: Vec<(usize, BTreeSet<usize>)>,
}

impl<'l, 'a> Expansion<'l, 'a> {
    fn new(lowering: &'l mut Lowering<'a>, draft: &'l mut Draft, sketch: &Sketch) -> Self {
        let mut lists = Vec::new();
        for pattern in sketch.patterns() {
            pattern.walk(&mut |part| {
                let Some((range, cons, parts)) = as_repeat(part) else { return };
                let (Some(list), Some((_, item))) =
                    (lowering.definition.list_of_cons(cons), parts.split_last())
                else {
                    return;
                };
                let alone = Pattern::Compute(Operation::Repeat(range), vec![list.with(item, list.empty())]);
                lists.push((alone != *part, alone));
            });
        }
        lists.sort_by_key(|it| it.0);
        Expansion { lowering, draft, lists: lists.into_iter().map(|it| it.1).collect(), items: Vec::new() }
    }

    fn new_variable(&mut self, name: &str, sort: SortId, item_of: Option<IndexRange>) -> Pattern {
        let variables = &mut self.draft.clause.variables;
        variables.push(Variable { item_of, ..Variable::new(name.to_owned(), sort, self.draft.clause.span) });
        variable(variables.len() - 1)
    }

    fn range_of(&self, variable: usize) -> Option<IndexRange> {
        self.draft.clause.variables[variable].item_of
    }

    /// Lists of a range from which each of these variables can be read. There is at least one, which tells the length.
    fn covering(&self, range: IndexRange, wanted: &[usize]) -> Vec<Pattern> {
        let can_be_read = |list: &&Pattern| {
            as_repeat(list).is_some_and(|it| it.0 == range && it.2.iter().all(walks::only_matches))
        };
        let column = |at: usize| {
            let list = self.lowering.definition.column_of(self.draft.clause.variables[at].sort)?;
            Some(Pattern::Compute(Operation::Repeat(range), vec![list.with(&[variable(at)], list.empty())]))
        };
        let mut found: Vec<Pattern> = Vec::new();
        for &at in wanted {
            let has = |list: &&Pattern| list.mentions(VariableId(at as u32));
            if !found.iter().any(|list| has(&list)) {
                found.extend(self.lists.iter().filter(can_be_read).find(has).cloned().or_else(|| column(at)));
            }
        }
        let mut items = (0..self.draft.clause.variables.len()).filter(|&at| self.range_of(at) == Some(range));
        if found.is_empty() {
            found.extend(self.lists.iter().find(can_be_read).cloned().or_else(|| items.find_map(column)));
        }
        found
    }

    /// For each range that is mentioned, lists from which its variables among those can be read.
    fn covering_all(&self, mentions: &Mentions) -> Vec<Pattern> {
        let of_range = |&range: &IndexRange| {
            let own: Vec<usize> =
                mentions.variables.iter().copied().filter(|&it| self.range_of(it) == Some(range)).collect();
            self.covering(range, &own)
        };
        mentions.ranges.iter().flat_map(of_range).collect()
    }

    fn apart(&mut self, origin: Origin, formula: &Formula, outside: &Mentions) -> Formula {
        let mut sketch = Sketch::of(origin, formula);
        self.expand(&mut sketch, Some(outside));
        let mut parts: Vec<Formula> = sketch.premises.into_iter().map(|it| it.1).collect();
        if parts.len() == 1 { parts.remove(0) } else { Formula::And(parts) }
    }

    /// A formula without the lists and the picks that occur nowhere but under one of its connectives.
    fn within(&mut self, origin: Origin, formula: &Formula, outside: &Mentions) -> Formula {
        match formula {
            Formula::Not(inner) => Formula::Not(Box::new(self.apart(origin, inner, outside))),
            Formula::Or(parts) => {
                Formula::Or(parts.iter().map(|part| self.apart(origin, part, outside)).collect())
            }
            Formula::ForEach(range, inner) => {
                // All items share what has no index, so only an index of one item is local to it.
                let mut outside = outside.with(&Mentions::of_formula(formula));
                let is_index = |at: usize| self.range_of(at) == Some(*range) && picks::is_index_in(inner, at);
                outside.variables.retain(|&at| !is_index(at));
                Formula::ForEach(*range, Box::new(self.apart(origin, inner, &outside)))
            }
            _ => formula.clone(),
        }
    }

    /// `outside` is what the rest of the clause mentions, if this is only a part of one.
    fn expand(&mut self, sketch: &mut Sketch, outside: Option<&Mentions>) {
        let around = outside.cloned().unwrap_or_default();
        sketch.split_conjunctions();
        for at in 0..sketch.premises.len() {
            let (origin, premise) = sketch.premises.remove(at);
            let premise = self.within(origin, &premise, &around.with(&Mentions::of(sketch)));
            sketch.premises.insert(at, (origin, premise));
        }
        self.replace_picks(sketch, outside);
        self.replace_lists(sketch, &around);
        self.replace_scopes(sketch, &around);
    }

    /// `j INDEXES e1 .. en` and its length ask only about the range. A list of just the `ei` could take them out of binders.
    fn forget_items(&self, sketch: &mut Sketch) {
        let range =
            |list: &Pattern| as_repeat(list).filter(|_| self.lists.contains(list)).map(|it| it.0.as_list());
        sketch.change(&mut |part| match part {
            Pattern::Compute(length @ Operation::Length(_), list) => {
                Some(Pattern::Compute(*length, vec![range(&list[0])?]))
            }
            _ => None,
        });
        sketch.split_conjunctions();
        for (_, premise) in &mut sketch.premises {
            if let Formula::List(ListTest::Indexes, operands) = premise {
                operands[1] = range(&operands[1]).unwrap_or(operands[1].clone());
            }
        }
    }

    /// A relation over some variables, and then over these lists or other operands.
    fn declare(
        &mut self,
        kind: Kind,
        shared: &[usize],
        others: impl IntoIterator<Item = SortId>,
    ) -> RelationId {
        let variables = &self.draft.clause.variables;
        let sorts = shared.iter().map(|&at| self.lowering.definition.carrier(variables[at].sort));
        self.lowering.declare(kind, sorts.chain(others).collect())
    }

    /// Writes a clause of a relation that stands for a part of this one.
    fn write(&mut self, relation: RelationId, sketch: Sketch) {
        let mut draft = self.draft.clone();
        (draft.clause.rule, draft.clause.conditions, draft.clause.written) =
            (None, Vec::new(), draft.clause.variables.len());
        let given = std::mem::replace(&mut draft.is_given, vec![false; draft.clause.written]);
        draft.quantify(self.lowering.definition, &sketch.head, &[]);
        draft.is_given.iter_mut().zip(given).for_each(|(own, in_rule)| *own |= in_rule);
        self.lowering.write_sketch(relation, draft, sketch);
    }
}

impl Lowering<'_> {
    /// The same clause without lists. The draft gets its new variables, and must know which names are given.
    pub(super) fn without_lists(&mut self, draft: &mut Draft, mut sketch: Sketch) -> Sketch {
        if self.has_lists(&sketch) {
            let mut expansion = Expansion::new(self, draft, &sketch);
            expansion.forget_items(&mut sketch);
            expansion = Expansion::new(expansion.lowering, expansion.draft, &sketch);
            expansion.expand(&mut sketch, None);
            draft.count_uses_in(&sketch);
        }
        sketch
    }

    fn has_lists(&self, sketch: &Sketch) -> bool {
        let mut has_scope = false;
        sketch.patterns().for_each(|pattern| {
            pattern.walk(&mut |part| has_scope |= self.definition.as_scope(part).is_some())
        });
        has_scope || !Mentions::of(sketch).ranges.is_empty()
    }

    fn sort_of_written(&self, draft: &Draft, pattern: &Pattern) -> SortId {
        self.definition.carrier(match pattern {
            Pattern::Variable(id) => draft.clause.variables[id.index()].sort,
            Pattern::Node(id, _) => self.definition[*id].sort,
            Pattern::Atom(sort, _) | Pattern::Compute(Operation::Scope(sort), _) => *sort,
            Pattern::Call(id, _) => self.definition[*id].result,
            Pattern::Substitute { body: inner, .. } | Pattern::Append(inner, _) => {
                self.sort_of_written(draft, inner)
            }
            Pattern::Compute(operation, parts) => self.sort_of_value(
                *operation,
                &Vec::from_iter(parts.iter().map(|part| self.sort_of_written(draft, part))),
            ),
        })
    }

    /// Lists that hold all that the first part of a clause gives the second of its items.
    pub(super) fn lists_between(
        &mut self,
        draft: &mut Draft,
        first: &Sketch,
        second: &Sketch,
    ) -> Vec<Pattern> {
        let mut whole = Sketch {
            head: [&first.head[..], &second.head].concat(),
            premises: [&first.premises[..], &second.premises].concat(),
        };
        Expansion::new(self, draft, &whole).forget_items(&mut whole);
        let mut expansion = Expansion::new(self, draft, &whole);
        let (mut given, wanted) = (Mentions::outside_negation(first), Mentions::of(second));
        let known = Mentions::of(first);
        given = given.with(&known.shared_with(&wanted));
        given.variables.retain(|&at| !first.premises.iter().any(|it| picks::is_index_in(&it.1, at)));
        expansion.lists.retain(|list| Mentions::of_patterns([list]).variables.is_subset(&known.variables));
        expansion.covering_all(&given)
    }

    /// The variables without an index that both parts of a clause have.
    pub(super) fn variables_between(&self, draft: &Draft, first: &Sketch, second: &Sketch) -> Vec<usize> {
        let shared = Mentions::of(first).shared_with(&Mentions::of(second)).variables;
        shared.into_iter().filter(|&at| draft.clause.variables[at].item_of.is_none()).collect()
    }

    pub(super) fn write_sketch(&mut self, relation: RelationId, mut draft: Draft, sketch: Sketch) {
        draft.count_uses_in(&sketch);
        let sketch = self.without_lists(&mut draft, sketch);
        self.premises(&mut draft, &sketch.premises);
        let head = self.patterns(&mut draft, &sketch.head);
        self.finish(relation, draft, head);
    }
}

impl Draft {
    /// Gives it these variables, which start with its own.
    pub(super) fn extend_to(&mut self, variables: &[Variable]) {
        (self.clause.variables, self.clause.written) = (variables.to_vec(), variables.len());
        self.is_given.resize(variables.len(), false);
        self.uses.resize(variables.len(), 0);
    }

    /// Takes all its variables for written ones, which occur where this sketch has them.
    fn count_uses_in(&mut self, sketch: &Sketch) {
        let (count, head) = (self.clause.variables.len(), call(0, sketch.head.clone()));
        self.clause.written = count;
        self.is_given.resize(count, false);
        self.uses = count_uses(count, &Vec::from_iter(sketch.premises.iter().map(|it| &it.1).chain([&head])));
    }
}
