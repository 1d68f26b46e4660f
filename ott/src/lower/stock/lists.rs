//! The stock meanings of formulas and meta productions about lists.

use crate::files::ast::coq;
use crate::lower::state::Lowering;
use crate::lower::state::coq::identifiers;
use crate::lower::state::templates::{negated, operand, operand_variables};
use crate::syntax::FormId;
use crate::{Comparison, Formula, ListTest, Operation, Pattern, SortId};

const DISTINCT: [&str; 7] = ["distinct", "unique", "uniq", "nodup", "all_distinct", "nodups", "disjoint"];
const PERMUTATION: [&str; 4] = ["permutation", "permutes", "perm", "permute"];
const LENGTH: [&str; 5] = ["length", "len", "size", "|", "#"];

/// What a stock formula about lists is assumed to say.
pub(super) fn assumed_of_test(test: ListTest) -> &'static str {
    match test {
        ListTest::Indexes => "says that the list has an item with that index",
        ListTest::Distinct => "says that no two items are equal",
        ListTest::Permutation => "says that the two have the same items in some order",
        ListTest::Member => "says that the list has that item",
    }
}

impl Lowering<'_> {
    fn is_dot_form(&self, sort: SortId) -> bool {
        self.definition.list_of(sort).is_some()
    }

    /// Whether a sort is a list, or has a constructor that holds nothing but one.
    fn holds_a_list(&self, sort: SortId) -> bool {
        let is_wrapper = |&id: &crate::ProductionId| matches!(self.definition[id].operands[..], [only] if self.is_dot_form(only));
        self.is_dot_form(sort) || self.productions_of(sort).iter().any(is_wrapper)
    }

    /// `length e1 .. en <= m`, and the like for two lists.
    fn compared_length(&self, words: &[String], sorts: &[SortId]) -> Option<Formula> {
        let index = self.roots.indices.first().map(|index| SortId(index.1));
        let numerals = sorts
            .iter()
            .map(|&sort| self.wrapped_numeral(sort).map_or(sort, |it| it.1))
            .find(|&sort| self.is_numeral(sort))
            .or(index)?;
        let side = |at: usize| match sorts[at] {
            sort if self.is_dot_form(sort) => {
                Some(Pattern::Compute(Operation::Length(numerals), vec![operand(at)]))
            }
            sort if sort == numerals => Some(operand(at)),
            sort => self
                .wrapped_numeral(sort)
                .map(|it| Pattern::Compute(Operation::Unwrap(it.0), vec![operand(at)])),
        };
        let (left, right) = (side(0)?, side(1)?);
        Some(match words.iter().find(|word| !LENGTH.contains(&word.as_str()))?.as_str() {
            "=" | "==" => Formula::Equal(left, right),
            "<>" | "!=" | "≠" => Formula::NotEqual(left, right),
            "<" => Formula::Compare(Comparison::Less, left, right),
            "<=" | "≤" => Formula::Compare(Comparison::AtMost, left, right),
            ">" => Formula::Compare(Comparison::Less, right, left),
            ">=" | "≥" => Formula::Compare(Comparison::AtMost, right, left),
            _ => return None,
        })
    }

    /// `membership` says whether its words assert that one thing is in another, or deny it, or do neither.
    pub(super) fn list_formula(&self, id: FormId, membership: Option<bool>) -> Option<Formula> {
        let (words, sorts) = (self.plain_words(id), self.syntax[id].operand_sorts());
        sorts.iter().all(|sort| sort.0 < self.syntax.sorts).then_some(())?;
        let hom = coq(&self.declared[id as usize].homs).into_iter().flat_map(identifiers);
        let in_hom: Vec<String> = hom.map(str::to_lowercase).collect();
        let has = |some: &[&str]| words.iter().any(|word| some.contains(&word.as_str()));
        let calls = |some: &[&str]| in_hom.iter().any(|word| some.contains(&word.as_str()));
        let test = |test| Some(Formula::List(test, operand_variables(sorts.len())));
        let (&last, others) = sorts.split_last()?;
        match *others {
            [other]
                if self.definition.carrier(other) == self.definition.carrier(last)
                    && self.holds_a_list(last)
                    && (has(&PERMUTATION) || calls(&PERMUTATION)) =>
            {
                test(ListTest::Permutation)
            }
            [other] if (self.is_dot_form(other) || self.is_dot_form(last)) && has(&LENGTH) => {
                self.compared_length(&words, &sorts)
            }
            _ if !self.is_dot_form(last) => None,
            [] if has(&DISTINCT) || calls(&DISTINCT) => test(ListTest::Distinct),
            [index] if self.is_numeral(index) && has(&["indexes", "indexing", "index"]) => {
                test(ListTest::Indexes)
            }
            _ => {
                let list = self.definition.list_of(last)?;
                let item = self.definition[list.cons].operands.split_last()?.1;
                others
                    .iter()
                    .map(|&sort| self.definition.carrier(sort))
                    .eq(item.iter().copied())
                    .then_some(())?;
                let item = list.with(&operand_variables(others.len()), list.empty());
                let member = Formula::List(ListTest::Member, vec![item, operand(others.len())]);
                Some(if membership? { member } else { negated(member) })
            }
        }
    }

    /// Whether each item or entry of a sort is a name and a term that such names are variables of.
    fn has_replacements(&self, sort: SortId) -> bool {
        let replaces = |&id: &crate::ProductionId| {
            let mut parts = self.definition[id].operands.clone();
            parts.retain(|&part| self.definition.carrier(part) != self.definition.carrier(sort));
            match parts[..] {
                [] => true,
                [one, other] => self.names_of(one).contains(&other) || self.names_of(other).contains(&one),
                _ => false,
            }
        };
        (self.is_dot_form(sort) || self.definition.context_of(sort).is_some())
            && self.productions_of(sort).iter().all(replaces)
    }

    /// The meaning of a meta production about a list, and what that assumes.
    pub(super) fn list_term(&self, id: FormId) -> Option<(&'static str, Pattern)> {
        let (result, sorts) = (SortId(self.syntax[id].category), self.syntax[id].operand_sorts());
        let is_length = || self.plain_words(id).iter().any(|word| LENGTH.contains(&word.as_str()));
        let is_body = |at: usize| {
            self.definition.carrier(sorts[at]) == self.definition.carrier(result)
                && self.has_replacements(sorts[1 - at])
        };
        match sorts[..] {
            [only] if self.is_dot_form(only) && self.is_numeral(result) && is_length() => Some((
                "is the number of items",
                Pattern::Compute(Operation::Length(result), vec![operand(0)]),
            )),
            [one, other]
                if one != other
                    && self.may_substitute(id)
                    && !self
                        .plain_words(id)
                        .iter()
                        .any(|it| it.starts_with(char::is_alphabetic) && !it.contains("subst")) =>
            {
                let body = (0..2).find(|&at| is_body(at))?;
                let all = Pattern::Compute(Operation::SubstituteAll, vec![operand(body), operand(1 - body)]);
                Some(("substitutes for all those names at once", all))
            }
            _ => None,
        }
    }
}
