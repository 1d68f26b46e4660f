//! The formulas and meta productions that compute with numerals. Their shapes are read as their homs are.

use crate::lower::state::Lowering;
use crate::lower::state::coq::{self, Expression};
use crate::lower::state::templates::negated;
use crate::syntax::{Element, FormId};
use crate::{Atom, Comparison, Formula, Operation, Operator, Pattern, SortId};

const TRUE: [&str; 4] = ["true", "tt", "#t", "tru"];
const FALSE: [&str; 4] = ["false", "ff", "#f", "fls"];

fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "+" | "plus" | "add" => Operator::Add,
        "-" | "minus" | "sub" => Operator::Subtract,
        "*" | "mult" | "mul" | "times" => Operator::Multiply,
        "min" => Operator::Min,
        "max" => Operator::Max,
        _ => return None,
    })
}

/// The comparison, and whether its operands are the other way round.
fn comparison(word: &str) -> Option<(Comparison, bool)> {
    Some(match word {
        "<" | "<?" | "lt" | "ltb" => (Comparison::Less, false),
        "<=" | "<=?" | "le" | "leb" => (Comparison::AtMost, false),
        ">" | ">?" | "gt" | "gtb" => (Comparison::Less, true),
        ">=" | ">=?" | "ge" | "geb" => (Comparison::AtMost, true),
        "=" | "==" | "=?" | "eqb" | "beq_nat" => (Comparison::Equal, false),
        _ => return None,
    })
}

impl Lowering<'_> {
    /// The words of a form as a hom would have them.
    fn shape_as_hom(&self, id: FormId) -> String {
        let mut names = self.syntax[id].operand_names.iter();
        let word = |&element: &Element| match self.syntax.spelling(element) {
            "" => format!("[[{}]]", names.next().map_or("", String::as_str)),
            bracket if bracket.chars().all(|letter| "[]{}|⟦⟧".contains(letter)) => String::new(),
            "plus" => "+".to_owned(),
            "minus" | "−" | "∸" => "-".to_owned(),
            "times" | "×" => "*".to_owned(),
            other => other.replace('≤', "<=").replace('≥', ">=").replace('≠', "<>").replace("!=", "<>"),
        };
        self.syntax[id].elements.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    /// The sort of the first operand of a form that is a numeral or wraps one.
    fn numerals_of(&self, id: FormId) -> Option<SortId> {
        let mut sorts = self.syntax[id].operand_sorts().into_iter().filter(|sort| sort.0 < self.syntax.sorts);
        sorts.find_map(|it| {
            Some(it).filter(|&it| self.is_numeral(it)).or(self.wrapped_numeral(it).map(|it| it.1))
        })
    }

    fn number(&self, id: FormId, expression: &Expression) -> Option<Pattern> {
        let sort = self.numerals_of(id)?;
        let literal = |value: i64| Pattern::Atom(sort, Atom::Integer(value));
        let compute = |operator, operands| Pattern::Compute(Operation::Arithmetic(operator, sort), operands);
        if let Expression::Apply(head, arguments) = expression {
            let operands = || {
                let parts = arguments.iter().flat_map(Expression::components);
                parts.map(|part| self.number(id, part)).collect::<Option<Vec<_>>>()
            };
            match (*head, operator(head), &arguments[..]) {
                (_, Some(operator), _) => {
                    return Some(compute(operator, operands().filter(|it| it.len() == 2)?));
                }
                ("S" | "succ", _, [inner]) => {
                    return Some(compute(Operator::Add, vec![self.number(id, inner)?, literal(1)]));
                }
                (digits, _, []) => return digits.parse().ok().map(literal),
                _ => {}
            }
        }
        let (term, sort) = self.hom_term(id, expression)?;
        match self.wrapped_numeral(sort) {
            Some((wrapper, _)) => Some(Pattern::Compute(Operation::Unwrap(wrapper), vec![term])),
            None => self.is_numeral(sort).then_some(term),
        }
    }

    fn compared(&self, id: FormId, expression: &Expression) -> Option<(Comparison, [Pattern; 2])> {
        let Expression::Apply(head, arguments) = expression else { return None };
        let ((comparison, is_swapped), [left, right]) = (comparison(head)?, &arguments[..]) else {
            return None;
        };
        let [left, right] = if is_swapped { [right, left] } else { [left, right] };
        Some((comparison, [self.number(id, left)?, self.number(id, right)?]))
    }

    /// The constant of a sort that is written as one of these words.
    fn constant(&self, sort: SortId, words: &[&str]) -> Option<Pattern> {
        let own = |sort: SortId| {
            let mut productions = self.productions_of(sort).iter();
            let found =
                productions.find(|&&id| words.contains(&self.definition[id].text.to_lowercase().as_str()))?;
            Some(Pattern::Node(*found, Vec::new()))
        };
        own(sort).or_else(|| self.sort_ids().find_map(|inner| self.injected(own(inner)?, inner, sort)))
    }

    /// The term of a sort that an operator or a comparison gives.
    pub(super) fn computed(&self, id: FormId, expression: &Expression, wanted: SortId) -> Option<Pattern> {
        if let Some((comparison, [left, right])) = self.compared(id, expression) {
            let operands = vec![left, right, self.constant(wanted, &TRUE)?, self.constant(wanted, &FALSE)?];
            return Some(Pattern::Compute(Operation::Choose(comparison), operands));
        }
        let number = self
            .number(id, expression)
            .filter(|it| matches!(it, Pattern::Compute(Operation::Arithmetic(..), _)))?;
        self.injected(number, self.numerals_of(id)?, wanted)
    }

    pub(super) fn arithmetic_formula(&self, id: FormId, expression: &Expression) -> Option<Formula> {
        let Expression::Apply(head @ ("=" | "==" | "<>"), sides) = expression else {
            let (comparison, [left, right]) = self.compared(id, expression)?;
            return Some(Formula::Compare(comparison, left, right));
        };
        let [left, right] = &sides[..] else { return None };
        let gives = |computation: &Expression, result: &Expression| match result {
            Expression::Apply(truth @ ("true" | "false"), _) => {
                let holds = self.arithmetic_formula(id, computation)?;
                Some(if *truth == "true" { holds } else { negated(holds) })
            }
            _ => {
                let (result, sort) = self.hom_term(id, result)?;
                Some(Formula::Equal(self.computed(id, computation, sort)?, result))
            }
        };
        let of_numbers = || {
            let is_plain = sides.iter().all(|side| matches!(side, Expression::Hole(_)));
            Some(Formula::Equal(self.number(id, left)?, self.number(id, right)?)).filter(|_| !is_plain)
        };
        let formula = gives(left, right).or_else(|| gives(right, left)).or_else(of_numbers)?;
        Some(if *head == "<>" { negated(formula) } else { formula })
    }

    pub(super) fn arithmetic_formula_by_shape(&self, id: FormId) -> Option<Formula> {
        self.arithmetic_formula(id, &coq::read(&self.shape_as_hom(id))?)
    }

    pub(super) fn arithmetic_term_by_shape(&self, id: FormId) -> Option<Pattern> {
        self.computed(id, &coq::read(&self.shape_as_hom(id))?, SortId(self.syntax[id].category))
    }
}

/// What is assumed of a pattern, if it computes with numerals.
pub(super) fn assumed_of(pattern: &Pattern) -> Option<&'static str> {
    let (mut computes, mut subtracts) = (false, false);
    pattern.walk(&mut |part| {
        computes |= matches!(part, Pattern::Compute(Operation::Arithmetic(..) | Operation::Choose(_), _));
        subtracts |= matches!(part, Pattern::Compute(Operation::Arithmetic(Operator::Subtract, _), _));
    });
    computes.then_some(if subtracts {
        "is arithmetic, in which natural numbers stop at 0"
    } else {
        "is arithmetic"
    })
}
