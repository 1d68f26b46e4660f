//! The stock meanings of formulas, from their homs and else by their shapes.

use super::arithmetic::assumed_of;
use super::lists::assumed_of_test;
use super::lookups::of_any_entry;
use crate::files::ast::coq;
use crate::lower::grammar::connectives::NOT;
use crate::lower::lines::Reading;
use crate::lower::state::Lowering;
use crate::lower::state::coq::{self, Expression};
use crate::lower::state::templates::operand;
use crate::lower::state::templates::{joined, negated};
use crate::syntax::FormId;
use crate::{Formula, JudgmentId, Pattern, SortId};

const IN: [&str; 5] = ["in", "∈", "isin", "elem", "binds"];
const NOT_IN: [&str; 11] =
    ["notin", "∉", "#", "fresh", "nin", "~in", "!in", "/in", "not_in", "not-in", "isnotin"];
const DIFFERS: [&str; 9] = ["<>", "!=", "/=", "=/=", "≠", "neq", "=/", "ne", "noteq"];

/// What a formula is assumed to say, if it rests on anything but the file's own judgments and connectives.
fn assumed(formula: &Formula) -> Option<String> {
    if let Some(arithmetic) = formula.operands().into_iter().find_map(assumed_of) {
        return Some(arithmetic.to_owned());
    }
    Some(match formula {
        Formula::Compare(..) => "compares numerals".to_owned(),
        Formula::Subdomain(..) => "says that one context has the keys of the other".to_owned(),
        Formula::Lookup { .. } => "is lookup of the newest entry for its key".to_owned(),
        Formula::AnyEntry { .. } => "is lookup of any entry, even one that a newer one hides".to_owned(),
        Formula::Unique(_) => "says that no key occurs twice".to_owned(),
        Formula::InDomain { .. } => "says that the context has the key".to_owned(),
        Formula::NotInDomain { .. } => "says that the context has no such key".to_owned(),
        Formula::Free { .. } => "says that the name is free".to_owned(),
        Formula::NotFree { .. } => "says that the name is not free".to_owned(),
        Formula::Equal(..) => "is equality up to renaming".to_owned(),
        Formula::NotEqual(..) => "is inequality up to renaming".to_owned(),
        Formula::Belongs(..) => "says that the term is in the subrule".to_owned(),
        Formula::True => "always holds".to_owned(),
        Formula::List(test, _) => assumed_of_test(*test).to_owned(),
        Formula::Judgment(..) | Formula::ForEach(..) => return None,
        Formula::Not(inner) => format!("is the negation of what {}", assumed(inner)?),
        Formula::And(parts) | Formula::Or(parts) => {
            let parts: Vec<String> = parts.iter().filter_map(assumed).collect();
            format!(
                "has a part that {}",
                Some(parts.join(", and one that ")).filter(|text| !text.is_empty())?
            )
        }
    })
}

impl Lowering<'_> {
    fn hom_lookup(&self, id: FormId, entry: &[Expression], context: &Expression) -> Option<Formula> {
        let parts = entry.iter().flat_map(Expression::components).map(|part| self.hom_term(id, part));
        self.lookup(id, &parts.collect::<Option<Vec<_>>>()?, self.hom_term(id, context)?)
    }

    fn hom_formula(&self, id: FormId, expression: &Expression) -> Option<Formula> {
        let Expression::Apply(head, arguments) = expression else { return None };
        let term = |expression: &Expression| self.hom_term(id, expression);
        let parts = || arguments.iter().map(|part| self.hom_formula(id, part)).collect::<Option<Vec<_>>>();
        let defn = self.definition.judgments.iter().position(|judgment| judgment.name == *head);
        if let Some(at) = defn.filter(|&at| self.defn_forms.contains(&self.syntax.judgment_forms[at])) {
            let operands = self.hom_arguments(id, arguments, &self.definition.judgments[at].operands)?;
            return Some(Formula::Judgment(JudgmentId(at as u32), operands));
        }
        if let Some(arithmetic) = self.arithmetic_formula(id, expression) {
            return Some(arithmetic);
        }
        match (*head, &arguments[..]) {
            ("True", []) => Some(Formula::True),
            ("not", [inner]) => self.hom_formula(id, inner).map(negated),
            ("/\\" | "and" | "\\/" | "or", [_, _]) => Some(joined(matches!(*head, "/\\" | "and"), parts()?)),
            ("=", [Expression::Apply("get", asked), Expression::Apply(_, found)]) => {
                match (&asked[..], &found[..]) {
                    ([key, context], [value]) => self.hom_lookup(id, &[key.clone(), value.clone()], context),
                    ([key, context], []) => self.absent(term(key)?, term(context)?, false),
                    _ => None,
                }
            }
            ("=" | "eq" | "<>", [left, right]) => {
                let left = term(left)?;
                let right = self
                    .hom_arguments(id, std::slice::from_ref(right), &[self.definition.carrier(left.1)])?
                    .pop()?;
                Some(if *head == "<>" {
                    Formula::NotEqual(left.0, right)
                } else {
                    Formula::Equal(left.0, right)
                })
            }
            ("uniq" | "ok", [context]) => term(context)
                .filter(|(_, sort)| self.definition.context_of(*sort).is_some())
                .map(|(context, _)| Formula::Unique(context)),
            ("binds", [entry @ .., context]) | ("In", [entry @ .., context @ Expression::Hole(_)]) => {
                self.hom_lookup(id, entry, context).map(of_any_entry)
            }
            ("maps", [entry @ .., context]) => self.hom_lookup(id, entry, context),
            ("#", [name, from]) => self.absent(term(name)?, term(from)?, false),
            ("In" | "in" | "\\in" | "notin" | "\\notin", [name, Expression::Apply(set, inner)])
                if inner.len() == 1 =>
            {
                let named = self
                    .files
                    .substitutions
                    .iter()
                    .any(|(_, name)| !name.is_empty() && set.starts_with(name));
                let free = named || set.contains("fv") || set.contains("ftv");
                let absent =
                    self.absent(term(name)?, term(&inner[0])?, free).filter(|_| free || *set == "dom")?;
                Some(if head.ends_with("notin") { absent } else { negated(absent) })
            }
            (_, [inner]) if head.starts_with("lc_") || *head == "lc" => term(inner).map(|_| Formula::True),
            (_, [inner]) => {
                let subrule = self.sort_named(head.strip_prefix("is_")?.split_once("_of_")?.0)?;
                let (inner, sort) = term(inner)?;
                let fits = self.definition.carrier(sort) == self.definition.carrier(subrule)
                    && !self.larger[subrule.index()].is_empty();
                fits.then_some(Formula::Belongs(inner, subrule))
            }
            _ => None,
        }
    }

    /// The meaning that a formula's words suggest.
    fn shape_formula(&self, id: FormId, has_hom: bool) -> Option<Formula> {
        let words = self.plain_words(id);
        let has = |some: &[&str]| words.iter().any(|word| some.contains(&word.as_str()));
        let only = |some: &[&str]| words.len() == 1 && has(some);
        let sorts = self.syntax[id].operand_sorts();
        let mut parts: Vec<(Pattern, SortId)> =
            sorts.iter().enumerate().map(|(at, &sort)| (operand(at), sort)).collect();
        let negative = has(&NOT_IN) || has(&NOT) && has(&IN);
        let of_lists = self.list_formula(id, (negative || has(&IN)).then_some(!negative));
        if let Some(formula) =
            of_lists.or_else(|| self.arithmetic_formula_by_shape(id)).or_else(|| self.domains(id))
        {
            return Some(formula);
        }
        let free = words.iter().any(|word| ["fv", "ftv", "free"].iter().any(|start| word.starts_with(start)));
        let context = sorts.iter().rposition(|&sort| self.definition.context_of(sort).is_some());
        match sorts[..] {
            // An unknown hom may well make `=` some other equivalence.
            [left, right] if !has_hom && self.definition.carrier(left) == self.definition.carrier(right) => {
                if only(&["=", "=="]) {
                    return Some(Formula::Equal(operand(0), operand(1)));
                } else if only(&DIFFERS) {
                    return Some(Formula::NotEqual(operand(0), operand(1)));
                }
            }
            [_] if !has_hom && context.is_some() && only(&["uniq", "unique", "distinct"]) => {
                return Some(Formula::Unique(operand(0)));
            }
            [_] if !has_hom && words.len() == 1 && (words[0] == "lc" || words[0].starts_with("lc_")) => {
                return Some(Formula::True);
            }
            _ => {}
        }
        let applies = context == Some(0)
            && (self.syntax.spelling_at(&self.syntax[id], 1) == "(" && only(&["="])
                || words == ["[", "]", "="]);
        if let Some(at) = context.filter(|_| (negative || has(&IN) || applies) && !free && !has(&["dom"])) {
            let mut entry = parts.clone();
            let context = entry.remove(at);
            if let Some(lookup) = self.lookup(id, &entry, context) {
                return Some(if negative { negated(lookup) } else { lookup });
            }
        }
        let (from, name) =
            (parts.pop()?, parts.pop().filter(|_| parts.is_empty() && (negative || has(&IN)))?);
        let is_plain = words
            .iter()
            .all(|word| [&IN[..], &NOT_IN, &NOT, &["dom", "for", "is"]].concat().contains(&word.as_str()));
        let absent = self.absent(name, from, free).filter(|_| free || is_plain)?;
        Some(if negative { absent } else { negated(absent) })
    }

    fn formula_by_hom(&mut self, id: FormId, hom: &str) -> Option<Formula> {
        match coq::read(hom)? {
            Expression::Hole(text) => match self.hom_phrase(id, text)? {
                Reading::Formula(formula) => Some(formula),
                _ => None,
            },
            expression => self.hom_formula(id, &expression),
        }
    }

    pub fn stock_formula(&mut self, id: FormId) -> Option<Formula> {
        let hom = coq(&self.declared[id as usize].homs).filter(|hom| !hom.is_empty() && *hom != "TODO");
        let (formula, how) = match hom.map(str::to_owned) {
            None => (self.shape_formula(id, false)?, "by its shape"),
            Some(hom) => match self.formula_by_hom(id, &hom) {
                Some(formula) => (formula, "by its hom"),
                None => {
                    let formula = self.shape_formula(id, true)?;
                    let sees_all = coq::identifiers(&hom).any(|word| ["binds", "In"].contains(&word));
                    (
                        if sees_all { of_any_entry(formula) } else { formula },
                        "by its shape, since its hom is not known",
                    )
                }
            },
        };
        if let Some(what) = assumed(&formula) {
            self.assume(id, &format!("{what}, {how}"));
        }
        Some(formula)
    }
}
