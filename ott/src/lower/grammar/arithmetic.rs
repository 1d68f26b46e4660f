//! The arithmetic that every grammar with numerals has.
//!
//! It is a category of its own. So `n1 + n2 = n3` is about numbers even where terms have a `+`, while in the place of
//! a term the user's `+` wins.

use crate::files::ast::Relation;
use crate::lower::state::templates::operand;
use crate::lower::state::{BUILT_IN_COST, Lowering};
use crate::parser::Symbol;
use crate::syntax::{FormId, Meaning};
use crate::{Comparison, Formula, Operation, Operator, Pattern, ProductionId, SortId, SortKind};

impl Lowering<'_> {
    pub fn is_numeral(&self, sort: SortId) -> bool {
        matches!(self.definition[sort].kind, SortKind::Numeral { .. })
    }

    /// The only constructor of a sort whose terms are just numerals, and the sort of those.
    pub fn wrapped_numeral(&self, sort: SortId) -> Option<(ProductionId, SortId)> {
        let [(only, &[inner])] = self.definition.shapes(sort)[..] else { return None };
        self.is_numeral(inner).then_some((only, inner))
    }

    fn at_cost(
        &mut self,
        cost: u32,
        category: Symbol,
        words: &[&str],
        operand: Symbol,
        meaning: Meaning,
    ) -> FormId {
        let id = self.built_in(category, words, operand, meaning);
        self.declared[id as usize].cost = Some(cost);
        id
    }

    fn add_operators(&mut self, sort: SortId) {
        let numbers = self.syntax.arithmetic_of(sort);
        let mut add = |words: &[&str], operator: Operator| {
            let value = Pattern::Compute(Operation::Arithmetic(operator, sort), vec![operand(0), operand(1)]);
            self.at_cost(0, numbers, words, numbers, Meaning::Term(value))
        };
        let sums = [add(&["_", "+", "_"], Operator::Add), add(&["_", "-", "_"], Operator::Subtract)];
        let product = add(&["_", "*", "_"], Operator::Multiply);
        let mut prefixed = Vec::new();
        for (word, operator) in [("min", Operator::Min), ("max", Operator::Max)] {
            add(&[word, "(", "_", ",", "_", ")"], operator);
            prefixed.push(add(&[word, "_", "_"], operator));
        }
        self.at_cost(0, numbers, &["(", "_", ")"], numbers, Meaning::Same);
        let mut order = |parents: &[FormId], children: &[FormId], relation: Relation| {
            for &parent in parents {
                self.form_mut(parent).priorities.extend(children.iter().map(|&child| (child, relation)));
            }
        };
        order(&sums, &sums, Relation::Left);
        order(&[product], &[product], Relation::Left);
        order(&[product], &sums, Relation::Below);
        order(&prefixed, &[sums[0], sums[1], product], Relation::Below);
    }

    fn add_comparisons(&mut self, sort: SortId) {
        let compare =
            |comparison, left: usize| Formula::Compare(comparison, operand(left), operand(1 - left));
        let formulas = [
            ("=", Formula::Equal(operand(0), operand(1))),
            ("<>", Formula::NotEqual(operand(0), operand(1))),
            ("<", compare(Comparison::Less, 0)),
            ("<=", compare(Comparison::AtMost, 0)),
            (">", compare(Comparison::Less, 1)),
            (">=", compare(Comparison::AtMost, 1)),
        ];
        let (category, numbers) = (self.syntax.formula(), self.syntax.arithmetic_of(sort));
        for (word, formula) in formulas {
            self.at_cost(BUILT_IN_COST - 1, category, &["_", word, "_"], numbers, Meaning::Formula(formula));
        }
    }

    pub(super) fn add_arithmetic(&mut self) {
        let terminals = self.syntax.terminals.len();
        for sort in self.sort_ids() {
            if self.is_numeral(sort) {
                let numbers = self.syntax.arithmetic_of(sort);
                self.at_cost(0, numbers, &["_"], sort.0, Meaning::Same);
                self.built_in(sort.0, &["_"], numbers, Meaning::Same);
                self.add_operators(sort);
                self.add_comparisons(sort);
            } else if let Some((wrapper, inner)) = self.wrapped_numeral(sort) {
                let number = Pattern::Compute(Operation::Unwrap(wrapper), vec![operand(0)]);
                self.built_in(self.syntax.arithmetic_of(inner), &["_"], sort.0, Meaning::Term(number));
            }
        }
        self.syntax.arithmetic_terminals = self.syntax.terminals.len() - terminals;
    }
}
