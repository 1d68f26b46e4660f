//! The conditions that give the value of a stock operation.

use ott::{Comparison, Operation, Operator, SortId, SortKind};

use super::arithmetic::Arithmetic;
use super::draft::Draft;
use super::lists::ListRelation;
use super::lower::Lowering;
use super::{Entries, Goal, Kind, Pattern, Primitive};

impl Lowering<'_> {
    /// `sorts` are those of the operands.
    pub fn sort_of_value(&self, operation: Operation, sorts: &[SortId]) -> SortId {
        match operation {
            Operation::Arithmetic(_, sort) | Operation::Length(sort) | Operation::Scope(sort) => sort,
            Operation::Position(range) => range.sort,
            Operation::Choose(_) => sorts[2],
            Operation::Unwrap(wrapper) => self.definition[wrapper].operands[0],
            Operation::Read(entry) => {
                let mut others = self.definition[entry].operands.iter().filter(|&&sort| sort != sorts[1]);
                self.definition.carrier(*others.next_back().unwrap_or(&sorts[0]))
            }
            Operation::Update
            | Operation::SubstituteAll
            | Operation::Extend { .. }
            | Operation::Repeat(_)
            | Operation::Item => sorts[0],
        }
    }

    /// A new variable for the value.
    pub fn operation(
        &mut self,
        draft: &mut Draft,
        operation: Operation,
        mut operands: Vec<Pattern>,
    ) -> Pattern {
        let sorts: Vec<SortId> = operands.iter().map(|operand| self.sort_of(draft, operand)).collect();
        let sort = self.sort_of_value(operation, &sorts);
        let value = draft.variable(sort);
        operands.push(value.clone());
        let mut on_list = |relation| self.list_relation(relation, &[&sorts[..], &[sort]].concat());
        draft.require(match operation {
            Operation::Arithmetic(mut operator, _) => {
                let is_signed = self.definition[sort].kind == SortKind::Numeral { signed: true };
                // Addition runs backwards too.
                if is_signed && operator == Operator::Subtract {
                    operator = Operator::Add;
                    operands.swap(0, 2);
                }
                Goal::Primitive(Primitive::Arithmetic(Arithmetic { operator, sort, is_signed }), operands)
            }
            Operation::Choose(comparison) => self.choice(comparison, &sorts, operands),
            Operation::Update => Goal::Primitive(Primitive::Update, operands),
            Operation::Length(_) => Goal::Call(on_list(ListRelation::Length), operands),
            Operation::SubstituteAll => Goal::Call(on_list(ListRelation::SubstituteAll), operands),
            Operation::Extend { entry, is_rightward } => {
                Goal::Call(on_list(ListRelation::Extend { entry, is_rightward }), operands)
            }
            Operation::Repeat(_) | Operation::Item | Operation::Position(_) | Operation::Scope(_) => {
                unreachable!("lists and scopes are taken out first")
            }
            Operation::Unwrap(wrapper) => Goal::Equal([operands.remove(0), Pattern::Node(wrapper, operands)]),
            Operation::Read(entry) => {
                operands.swap(1, 2);
                Goal::Call(self.stock(Kind::Lookup(entry, Entries::Newest)), operands)
            }
        });
        value
    }

    /// Two numerals, two terms, and the one of those that the comparison picks.
    fn choice(&mut self, comparison: Comparison, sorts: &[SortId], operands: Vec<Pattern>) -> Goal {
        let relation = self.declare(Kind::Formula, [sorts, &sorts[3..]].concat());
        let mut draft = self.draft(sorts[0]);
        let parts: Vec<Pattern> = sorts.iter().map(|&sort| draft.variable(sort)).collect();
        let compare = |comparison, left: usize| {
            Goal::Primitive(
                Primitive::Compare(comparison),
                vec![parts[left].clone(), parts[1 - left].clone()],
            )
        };
        let otherwise = match comparison {
            Comparison::Less => vec![compare(Comparison::AtMost, 1)],
            Comparison::AtMost => vec![compare(Comparison::Less, 1)],
            Comparison::Equal => vec![compare(Comparison::Less, 0), compare(Comparison::Less, 1)],
        };
        for (goal, picked) in
            [(compare(comparison, 0), 2)].into_iter().chain(otherwise.into_iter().map(|it| (it, 3)))
        {
            let mut draft = draft.clone();
            draft.require(goal);
            self.finish(relation, draft, [&parts[..], &parts[picked..=picked]].concat());
        }
        Goal::Call(relation, operands)
    }
}
