//! The variables that have an index, such as `ei`, and the ranges that they run over.

use std::ops::Range;

use super::{Unreadable, Variables};
use crate::lower::state::Lowering;
use crate::{Atom, IndexRange, Operation, Operator, Pattern, SortId, Variable, VariableId};

/// What stands before and after the index of a variable of each item.
#[derive(Clone)]
pub struct Family {
    before: String,
    after: String,
    pub id: VariableId,
}

/// An index that a dot form or a quantifier binds around the phrase that is being read.
#[derive(Clone)]
pub struct Binder {
    pub index: String,
    pub range: IndexRange,
    /// The variable that it is, if it stands for some index and not for each.
    pub some: Option<VariableId>,
    /// The only tokens that have it, if it is the end of some dots, each with the place of the index.
    pub tokens: Option<Vec<(u32, Range<usize>)>>,
}

/// What one rule says of lists so far.
#[derive(Clone, Default)]
pub struct Indices {
    /// Each range, and its last index as it is written. That is the index itself if it has no bounds.
    ranges: Vec<(IndexRange, String)>,
    pub families: Vec<Family>,
    /// The innermost last.
    pub binders: Vec<Binder>,
}

impl Indices {
    pub fn range(&mut self, first: u32, last: &str, sort: SortId) -> IndexRange {
        let known = self.ranges.iter().find(|(range, own)| range.first == first && own == last);
        known.map(|known| known.0).unwrap_or_else(|| {
            let range = IndexRange { number: self.ranges.len() as u32, first, sort };
            self.ranges.push((range, last.to_owned()));
            range
        })
    }

    fn text(&self, range: IndexRange) -> String {
        format!("`{} .. {}`", range.first, self.ranges[range.number as usize].1)
    }
}

impl Variables {
    /// The variable of each item that has this text before and after its index.
    fn family(&self, around: (&str, &str), sort: SortId) -> Option<VariableId> {
        let is_it =
            |it: &&Family| (&*it.before, &*it.after) == around && self.list[it.id.index()].sort == sort;
        self.indices.families.iter().find(is_it).map(|it| it.id)
    }
}

fn numeral(sort: SortId, value: i64) -> Pattern {
    Pattern::Atom(sort, Atom::Integer(value))
}

fn plus(pattern: Pattern, offset: i64, sort: SortId) -> Pattern {
    let operator = if offset < 0 { Operator::Subtract } else { Operator::Add };
    match offset {
        0 => pattern,
        _ => Pattern::Compute(
            Operation::Arithmetic(operator, sort),
            vec![pattern, numeral(sort, offset.abs())],
        ),
    }
}

impl Lowering<'_> {
    /// The binder whose index a variable has, and the place of that index.
    fn binder_of(
        &self,
        token: u32,
        name: &str,
        indices: &Indices,
    ) -> Result<Option<(Binder, Range<usize>)>, Unreadable> {
        let (places, mut found) = (self.roots.index_places(name), Vec::<(Binder, Range<usize>)>::new());
        for binder in indices.binders.iter().rev() {
            let own: Vec<Range<usize>> = match &binder.tokens {
                Some(tokens) => tokens.iter().filter(|it| it.0 == token).map(|it| it.1.clone()).collect(),
                None if places
                    .iter()
                    .any(|it| name[it.clone()].strip_suffix("-1") == Some(&binder.index)) =>
                {
                    return Err(Unreadable::List(format!(
                        "`{name}`, an item that looks at the one before it"
                    )));
                }
                None => places.iter().filter(|&it| name[it.clone()] == binder.index).cloned().collect(),
            };
            for place in own {
                found.extend(found.iter().all(|inner| inner.1 != place).then(|| (binder.clone(), place)));
            }
        }
        match found.len() {
            0 | 1 => Ok(found.pop()),
            _ => Err(Unreadable::List(format!("`{name}`, a variable with two indices"))),
        }
    }

    /// What a variable means inside a dot form or a quantifier, if it has the index of one.
    pub(super) fn indexed(
        &self,
        token: u32,
        variable: &Variable,
        variables: &mut Variables,
    ) -> Result<Option<Pattern>, Unreadable> {
        let name = &variable.name;
        let Some((Binder { range, some, .. }, place)) = self.binder_of(token, name, &variables.indices)?
        else {
            return Ok(None);
        };
        if place.len() == name.len() {
            return Ok(Some(
                some.map_or(Pattern::Compute(Operation::Position(range), Vec::new()), Pattern::Variable),
            ));
        }
        let (before, after) = (&name[..place.start], &name[place.end..]);
        let id = variables.family((before, after), variable.sort).unwrap_or_else(|| {
            let id = VariableId(variables.list.len() as u32);
            variables.list.push(Variable { item_of: Some(range), ..variable.clone() });
            variables.indices.families.push(Family {
                before: before.to_owned(),
                after: after.to_owned(),
                id,
            });
            id
        });
        if let Some(other) = variables.list[id.index()].item_of.filter(|&other| other != range) {
            let [own, other] = [range, other].map(|range| variables.indices.text(range));
            return Err(Unreadable::List(format!(
                "`{name}` over {own}, while it runs over {other} elsewhere"
            )));
        }
        self.definition.column_of(variable.sort).ok_or_else(|| {
            Unreadable::List(format!("`{name}`, a variable with an index that no space sets apart"))
        })?;
        Ok(Some(match some {
            Some(index) => {
                Pattern::Compute(Operation::Item, vec![Pattern::Variable(id), Pattern::Variable(index)])
            }
            None => Pattern::Variable(id),
        }))
    }

    /// The value of an index that is written outside all dot forms.
    fn index(&self, index: &str, like: &Variable, variables: &mut Variables) -> Option<Pattern> {
        let (root, offset) = index.strip_suffix("-1").map_or((index, 0), |root| (root, -1));
        let sort = SortId(self.roots.index_sort(root)?);
        // The last index of a range tells its length.
        let is_bound = |(_, last): &&(IndexRange, String)| last.strip_suffix("-1").unwrap_or(last) == root;
        if let Some((range, last)) = variables.indices.ranges.iter().find(is_bound) {
            let length = Pattern::Compute(Operation::Length(sort), vec![range.as_list()]);
            return Some(plus(length, i64::from(range.first) - i64::from(last == root) + offset, sort));
        }
        let known = variables.list.iter().position(|it| it.name == root && self.is_numeral(it.sort));
        let id = known.map_or_else(
            || variables.id(Variable::new(root.to_owned(), sort, like.span)),
            |at| VariableId(at as u32),
        );
        Some(plus(Pattern::Variable(id), offset, sort))
    }

    /// What a variable outside all dot forms means, if it is one item of a list, as `ej` is, or the bound `n` of one.
    fn picked(&self, variable: &Variable, variables: &mut Variables) -> Option<Pattern> {
        let name = &variable.name;
        if self.roots.index_sort(name).is_some() && self.is_numeral(variable.sort) {
            return self.index(name, variable, variables);
        }
        self.roots.index_places(name).into_iter().find_map(|place| {
            let around = (&name[..place.start], &name[place.end..]);
            let id = variables.family(around, variable.sort)?;
            let range = variables.list[id.index()].item_of?;
            let index = match name[place.clone()].parse::<u32>() {
                Ok(number) => (number >= range.first).then(|| numeral(range.sort, number.into()))?,
                Err(_) => self.index(&name[place], variable, variables)?,
            };
            Some(Pattern::Compute(Operation::Item, vec![Pattern::Variable(id), index]))
        })
    }

    /// For each variable of a whole rule, what it stands for. Only now is it known which are items of lists.
    pub fn with_picks(&self, variables: &mut Variables) -> Option<Vec<Pattern>> {
        variables.indices.ranges.first()?;
        let written = variables.list.clone();
        let meaning = |(id, variable): (u32, Variable)| {
            let picked = variable.item_of.is_none().then(|| self.picked(&variable, variables)).flatten();
            picked.unwrap_or(Pattern::Variable(VariableId(id)))
        };
        Some((0..).zip(written).map(meaning).collect())
    }
}
