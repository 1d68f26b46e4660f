//! The items that a rule picks from its lists, as `lj` and `Tj` in the rule for a projection.

use ott::{Atom, Formula, IndexRange, ListTest, Operation, Operator, Pattern, VariableId};

use super::{Expansion, Mentions, Sketch, as_repeat, call, changed, variable};
use crate::logic::{Kind, Origin};

/// The index and the range of a formula that says only that the one is in the other.
fn as_bound(formula: &Formula) -> Option<(IndexRange, &Pattern)> {
    let Formula::List(ListTest::Indexes, operands) = formula else { return None };
    let [index, Pattern::Compute(Operation::Repeat(range), none)] = &operands[..] else { return None };
    none.is_empty().then_some((*range, index))
}

/// Whether a formula says of a variable that it is some index.
pub(super) fn is_index_in(formula: &Formula, at: usize) -> bool {
    let mut found = false;
    formula.walk(&mut |part| found |= as_bound(part).is_some_and(|it| *it.1 == variable(at)));
    found
}

/// The variable of each item and the index that a pattern picks.
fn as_item(pattern: &Pattern) -> Option<(usize, &Pattern)> {
    let Pattern::Compute(Operation::Item, parts) = pattern else { return None };
    let [Pattern::Variable(each), index] = &parts[..] else { return None };
    Some((each.index(), index))
}

pub(super) fn successor(index: Pattern, sort: ott::SortId) -> Pattern {
    let one = Pattern::Atom(sort, Atom::Integer(1));
    Pattern::Compute(Operation::Arithmetic(Operator::Add, sort), vec![index, one])
}

pub(super) fn first_index(range: IndexRange) -> Pattern {
    Pattern::Atom(range.sort, Atom::Integer(range.first.into()))
}

impl Expansion<'_, '_> {
    /// Each range and index at which something is picked, with the variables that are.
    fn picks(&self, sketch: &Sketch) -> Vec<(IndexRange, Pattern, Vec<usize>)> {
        let bounds = sketch.premises.iter().filter_map(|it| as_bound(&it.1));
        let mut found: Vec<_> = bounds.map(|(range, index)| (range, index.clone(), Vec::new())).collect();
        for pattern in sketch.patterns() {
            pattern.walk(&mut |part| {
                let Some((each, index)) = as_item(part) else { return };
                let Some(range) = self.range_of(each) else { return };
                match found.iter_mut().find(|it| (it.0, &it.1) == (range, index)) {
                    Some((_, _, known)) => known.extend((!known.contains(&each)).then_some(each)),
                    None => found.push((range, index.clone(), vec![each])),
                }
            });
        }
        found
    }

    /// Replaces the picks whose index the rest of the clause does not know.
    pub(super) fn replace_picks(&mut self, sketch: &mut Sketch, outside: Option<&Mentions>) {
        let is_local = |index: &Pattern| {
            let own = Mentions::of_patterns([index]).variables;
            outside.is_none_or(|outside| !own.is_empty() && own.is_disjoint(&outside.variables))
        };
        while let Some((range, index, picked)) = self.picks(sketch).into_iter().find(|it| is_local(&it.1)) {
            self.replace_pick(sketch, range, &index, &picked);
        }
    }

    fn replace_pick(&mut self, sketch: &mut Sketch, range: IndexRange, index: &Pattern, picked: &[usize]) {
        let lists = self.covering(range, picked);
        let item_of = Mentions::of_patterns([index]).variables.first().and_then(|&at| self.range_of(at));
        let mut copies = Vec::new();
        for each in Mentions::of_patterns(&lists).variables {
            let ott::Variable { name, sort, item_of: own, .. } = self.draft.clause.variables[each].clone();
            copies.extend(
                (own == Some(range)).then(|| (variable(each), self.new_variable(&name, sort, item_of))),
            );
        }
        let copy = |each: &Pattern| copies.iter().find(|it| it.0 == *each).map(|it| it.1.clone());
        let is_bound = |it: &(Origin, Formula)| as_bound(&it.1) == Some((range, index));
        let picks_here = |it: &&(Origin, Formula)| {
            is_bound(it)
                || self.picks(&Sketch::of(it.0, &it.1)).iter().any(|own| (own.0, &own.1) == (range, index))
        };
        let origin =
            sketch.premises.iter().find(|it| is_bound(it)).or(sketch.premises.iter().find(picks_here));
        let origin = origin.map_or(Origin::Conclusion, |it| it.0);
        sketch.premises.retain(|it| !is_bound(it));
        sketch.change(&mut |part| {
            as_item(part).filter(|it| it.1 == index).and_then(|it| copy(&variable(it.0)))
        });
        // Counting costs time, and an index that nothing else has need not be known.
        let is_idle = matches!(index, Pattern::Variable(id) if !sketch.patterns().any(|it| it.mentions(*id)));
        let (relation, shown) = self.write_pick(range, &lists, picked, origin, !is_idle);
        let shown = shown.iter().map(|operand| changed(operand, &mut |part| copy(part)));
        let operands = (!is_idle).then(|| index.clone()).into_iter().chain(lists).chain(shown);
        sketch.premises.push((origin, call(relation, operands.collect())));
    }

    /// Whether something in an item binds a name, so that its variables mean nothing outside it.
    fn binds(&self, list: &Pattern) -> bool {
        let mut binds = false;
        list.walk(&mut |part| {
            binds |=
                matches!(part, Pattern::Node(id, _) if !self.lowering.definition[*id].bindings.is_empty());
            binds |= self.lowering.definition.as_scope(part).is_some();
        });
        binds
    }

    /// What a pick shows of its item: the variables that are wanted, and a list of just that item where it binds.
    fn shown(&self, lists: &[Pattern], picked: &[usize]) -> Vec<(Pattern, ott::SortId)> {
        let (definition, variables) = (self.lowering.definition, &self.draft.clause.variables);
        let binding: Vec<&Pattern> = lists.iter().filter(|list| self.binds(list)).collect();
        let is_closed = |at: usize| {
            let is_label = matches!(
                definition[variables[at].sort].kind,
                ott::SortKind::Label | ott::SortKind::Numeral { .. }
            );
            is_label || binding.iter().all(|list| !list.mentions(VariableId(at as u32)))
        };
        let shared =
            Mentions::of_patterns(lists).variables.into_iter().filter(|&at| variables[at].item_of.is_none());
        let plain = shared.chain(picked.iter().copied().filter(|&at| is_closed(at)));
        let items = binding.iter().filter_map(|list| as_repeat(list));
        let items =
            items.map(|(_, cons, parts)| (Pattern::Node(cons, parts.to_vec()), definition[cons].sort));
        plain.map(|at| (variable(at), definition.carrier(variables[at].sort))).chain(items).collect()
    }

    /// A relation of the index if it is counted, the lists, and what is shown of an item. It gives those last operands too.
    fn write_pick(
        &mut self,
        range: IndexRange,
        lists: &[Pattern],
        picked: &[usize],
        origin: Origin,
        is_counted: bool,
    ) -> (usize, Vec<Pattern>) {
        let definition = self.lowering.definition;
        let (shown, shown_sorts): (Vec<Pattern>, Vec<_>) = self.shown(lists, picked).into_iter().unzip();
        let items: Vec<_> = lists.iter().filter_map(as_repeat).collect();
        let sorts =
            is_counted.then_some(range.sort).into_iter().chain(items.iter().map(|it| definition[it.1].sort));
        let relation = self.declare(Kind::List, &[], sorts.chain(shown_sorts.iter().copied()));
        let (mut here, mut later, mut rests) = (Vec::new(), Vec::new(), Vec::new());
        for &(_, cons, parts) in &items {
            let any: Vec<Pattern> =
                definition[cons].operands.iter().map(|&sort| self.new_variable("_", sort, None)).collect();
            let rest = &any[any.len() - 1..];
            here.push(Pattern::Node(cons, [&parts[..parts.len() - 1], rest].concat()));
            rests.extend_from_slice(rest);
            later.push(Pattern::Node(cons, any));
        }
        let counted = |index: Pattern| Vec::from_iter(is_counted.then_some(index));
        self.write(
            relation,
            Sketch {
                head: [counted(first_index(range)), here, shown.clone()].concat(),
                premises: Vec::new(),
            },
        );
        let found: Vec<Pattern> =
            shown_sorts.iter().map(|&sort| self.new_variable("_", sort, None)).collect();
        let [index, earlier] = [(); 2].map(|()| self.new_variable("_", range.sort, None));
        let count = is_counted.then(|| Formula::Equal(index.clone(), successor(earlier.clone(), range.sort)));
        let premises =
            count.into_iter().chain([call(relation, [counted(earlier), rests, found.clone()].concat())]);
        let premises = premises.map(|premise| (origin, premise)).collect();
        self.write(relation, Sketch { head: [counted(index), later, found].concat(), premises });
        (relation, shown)
    }
}
