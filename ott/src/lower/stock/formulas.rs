//! The stock meanings of formulas, from their homs and else by their shapes.

use crate::files::ast::coq;
use crate::lower::grammar::connectives::NOT;
use crate::lower::lines::Reading;
use crate::lower::state::Lowering;
use crate::lower::state::coq::{self, Expression};
use crate::lower::state::templates::operand;
use crate::lower::state::templates::{joined, negated};
use crate::syntax::FormId;
use crate::{Formula, JudgmentId, Pattern, ProductionId, SortId, SortKind};

const IN: [&str; 5] = ["in", "∈", "isin", "elem", "binds"];
const NOT_IN: [&str; 11] =
    ["notin", "∉", "#", "fresh", "nin", "~in", "!in", "/in", "not_in", "not-in", "isnotin"];
const DIFFERS: [&str; 9] = ["<>", "!=", "/=", "=/=", "≠", "neq", "=/", "ne", "noteq"];

impl Lowering<'_> {
    fn is_name(&self, sort: SortId) -> bool {
        matches!(self.definition[sort].kind, SortKind::Name { .. })
    }

    fn has_key(&self, context: SortId, key: SortId) -> bool {
        let mut entries =
            self.definition.context_of(context).into_iter().flat_map(|context| &context.entries);
        entries.any(|entry| entry.key.is_some_and(|at| self.definition[entry.production].operands[at] == key))
    }

    /// `name` is not in the domain of a context, or else not free in a term.
    fn absent(&self, name: (Pattern, SortId), from: (Pattern, SortId), free: bool) -> Option<Formula> {
        if !free && self.has_key(from.1, name.1) {
            return Some(Formula::NotInDomain { key: name.0, context: from.0 });
        }
        (self.is_name(name.1) && self.is_nonterminal(from.1))
            .then_some(Formula::NotFree { name: name.0, term: from.0 })
    }

    /// The lookup of these parts. They may be those of one operand of the entry, as `: T` in `G , x b`.
    fn lookup(&self, id: FormId, parts: &[(Pattern, SortId)], context: (Pattern, SortId)) -> Option<Formula> {
        let fit = |parts: &[(Pattern, SortId)], sorts: &[SortId]| {
            let fits = parts.len() == sorts.len()
                && parts.iter().zip(sorts).all(|(part, &sort)| self.is_within(part.1, sort));
            fits.then(|| parts.iter().map(|part| part.0.clone()).collect::<Vec<_>>())
        };
        let shared = |production: ProductionId| {
            let words = self.syntax.terminals_of(&self.syntax[self.syntax.form_of(production)]);
            words.filter(|word| self.syntax.terminals_of(&self.syntax[id]).any(|own| own == *word)).count()
        };
        let mut found = Vec::new();
        for entry in &self.definition.context_of(context.1)?.entries {
            let mut sorts = self.definition[entry.production].operands.clone();
            sorts.remove(entry.rest);
            found.extend(
                fit(parts, &sorts).map(|parts| (shared(entry.production) + 1, entry.production, parts)),
            );
            let Some((&last, first)) = sorts.split_last() else { continue };
            let Some((own, inner)) = parts.split_at_checked(first.len()) else { continue };
            for &wrapper in self.productions_of(last) {
                if let (Some(mut own), Some(inner)) =
                    (fit(own, first), fit(inner, &self.definition[wrapper].operands))
                    && !inner.is_empty()
                {
                    own.push(Pattern::Node(wrapper, inner));
                    found.push((shared(entry.production) + shared(wrapper), entry.production, own));
                }
            }
        }
        let best = found.iter().map(|one| one.0).max()?;
        found.retain(|one| one.0 == best);
        let (_, production, entry) = found.pop().filter(|_| found.is_empty())?;
        Some(Formula::Lookup { production, entry, context: context.0 })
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
        match (*head, &arguments[..]) {
            ("True", []) => Some(Formula::True),
            ("not", [inner]) => self.hom_formula(id, inner).map(negated),
            ("/\\" | "and" | "\\/" | "or", [_, _]) => Some(joined(matches!(*head, "/\\" | "and"), parts()?)),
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
            ("binds", [entry @ .., context]) => {
                self.lookup(id, &entry.iter().map(term).collect::<Option<Vec<_>>>()?, term(context)?)
            }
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

    /// The meaning that a formula's words suggest, and how to say so.
    fn shape_formula(&self, id: FormId, has_hom: bool) -> Option<(Formula, &'static str)> {
        let words = self.plain_words(id);
        let has = |some: &[&str]| words.iter().any(|word| some.contains(&word.as_str()));
        let only = |some: &[&str]| words.len() == 1 && has(some);
        let sorts = self.syntax[id].operand_sorts();
        let mut parts: Vec<(Pattern, SortId)> =
            sorts.iter().enumerate().map(|(at, &sort)| (operand(at), sort)).collect();
        let negative = has(&NOT_IN) || has(&NOT) && has(&IN);
        let free = words.iter().any(|word| ["fv", "ftv", "free"].iter().any(|start| word.starts_with(start)));
        let context = sorts.iter().rposition(|&sort| self.definition.context_of(sort).is_some());
        match sorts[..] {
            // An unknown hom may well make `=` some other equivalence.
            [left, right] if !has_hom && self.definition.carrier(left) == self.definition.carrier(right) => {
                if only(&["=", "=="]) {
                    return Some((Formula::Equal(operand(0), operand(1)), "is equality"));
                } else if only(&DIFFERS) {
                    return Some((Formula::NotEqual(operand(0), operand(1)), "is inequality"));
                }
            }
            [_] if !has_hom && context.is_some() && only(&["uniq", "unique", "distinct"]) => {
                return Some((Formula::Unique(operand(0)), "says that no key occurs twice"));
            }
            [_] if !has_hom && words.len() == 1 && (words[0] == "lc" || words[0].starts_with("lc_")) => {
                return Some((Formula::True, "always holds"));
            }
            _ => {}
        }
        let applies =
            context == Some(0) && self.syntax.spelling_at(&self.syntax[id], 1) == "(" && only(&["="]);
        if let Some(at) = context.filter(|_| (negative || has(&IN) || applies) && !free && !has(&["dom"])) {
            let mut entry = parts.clone();
            let context = entry.remove(at);
            if let Some(lookup) = self.lookup(id, &entry, context) {
                return Some(if negative {
                    (negated(lookup), "says that the entry is not in the context")
                } else {
                    (lookup, "is lookup in the context")
                });
            }
        }
        let (from, name) =
            (parts.pop()?, parts.pop().filter(|_| parts.is_empty() && (negative || has(&IN)))?);
        let is_plain = words
            .iter()
            .all(|word| [&IN[..], &NOT_IN, &NOT, &["dom", "for", "is"]].concat().contains(&word.as_str()));
        let absent = self.absent(name, from, free).filter(|_| free || is_plain)?;
        Some(match (negative, matches!(absent, Formula::NotFree { .. })) {
            (true, true) => (absent, "says that the name is not free"),
            (true, false) => (absent, "says that the context has no such key"),
            (false, true) => (negated(absent), "says that the name is free"),
            (false, false) => (negated(absent), "says that the context has the key"),
        })
    }

    pub fn stock_formula(&mut self, id: FormId) -> Option<Formula> {
        let hom = coq(&self.declared[id as usize].homs)
            .filter(|hom| !hom.is_empty() && *hom != "TODO")
            .map(str::to_owned);
        match hom.as_deref().and_then(coq::read) {
            Some(Expression::Hole(text)) => {
                if let Some(Reading::Formula(formula)) = self.hom_phrase(id, text) {
                    return Some(formula);
                }
            }
            Some(expression) => {
                if let Some(formula) = self.hom_formula(id, &expression) {
                    return Some(formula);
                }
            }
            None => {}
        }
        let (formula, what) = self.shape_formula(id, hom.is_some())?;
        self.assume(id, &format!("{what}, by its shape"));
        Some(formula)
    }
}
