//! The stock meanings of meta productions, from their homs and else by their shapes.

use super::arithmetic::assumed_of;
use crate::files::ast::{Text, coq};
use crate::files::typography::with_ascii_suffix;
use crate::lower::grammar::substitutions::SubstitutionShape;
use crate::lower::lines::{Reading, Variables};
use crate::lower::state::Lowering;
use crate::lower::state::coq::{self, Expression};
use crate::lower::state::templates::{implicit_name, operand, sort_of_implicit_name, substitute};
use crate::syntax::{FormId, Meaning};
use crate::{Atom, Pattern, ProductionId, SortId, SortKind};

/// The identifiers of a hom that only joins lists.
const LIST_WORDS: [&str; 7] = ["cons", "nil", "app", "one", "List", "pair", "concat"];

impl Lowering<'_> {
    /// The sorts of names whose variables are terms of `sort`.
    pub(super) fn names_of(&self, sort: SortId) -> Vec<SortId> {
        let carrier = self.definition.carrier(sort);
        let has_variable = |&name: &SortId| match &self.definition[name].kind {
            SortKind::Name { variables } => variables.iter().any(|&id| self.definition[id].sort == carrier),
            _ => false,
        };
        self.sort_ids().filter(has_variable).collect()
    }

    /// The operand of the form that a hom names, and its sort.
    fn hom_operand(&self, id: FormId, name: &str) -> Option<(Pattern, SortId)> {
        let at = self.syntax[id].operand_names.iter().position(|own| *own == with_ascii_suffix(name))?;
        Some((operand(at), self.syntax[id].operand_sorts()[at]))
            .filter(|(_, sort)| sort.0 < self.syntax.sorts)
    }

    fn checked_substitution(&self, parts: [(Pattern, SortId); 3]) -> Option<(Pattern, SortId)> {
        let [body, name, replacement] = parts;
        self.names_of(replacement.1)
            .contains(&name.1)
            .then(|| (substitute(body.0, name.0, replacement.0), body.1))
    }

    /// `open_exp_wrt_exp [[x e1]] [[e2]]`. Without the `x`, the name is the form's only one, or else implicit.
    fn opened(&self, id: FormId, body: &Expression, replacement: &Expression) -> Option<(Pattern, SortId)> {
        let replacement = self.hom_term(id, replacement)?;
        if let Expression::Hole(text) = body
            && let [name, body] = text.split_whitespace().collect::<Vec<_>>()[..]
        {
            return self.checked_substitution([
                self.hom_operand(id, body)?,
                self.hom_operand(id, name)?,
                replacement,
            ]);
        }
        let [sort] = self.names_of(replacement.1)[..] else { return None };
        let own = self.syntax[id].operands().position(|own| own == sort.0);
        let name = own
            .filter(|_| matches!(replacement.0, Pattern::Variable(_)))
            .map_or(Pattern::Variable(implicit_name(sort)), operand);
        self.checked_substitution([self.hom_term(id, body)?, (name, sort), replacement])
    }

    /// `close_exp_wrt_exp [[x]] [[e]]` puts for `x` the name of whatever binder is around it.
    fn closed_over(&self, name: (Pattern, SortId), body: (Pattern, SortId)) -> Option<(Pattern, SortId)> {
        let SortKind::Name { variables } = &self.definition[name.1].kind else { return None };
        let bound = Pattern::Node(*variables.first()?, vec![Pattern::Variable(implicit_name(name.1))]);
        Some((substitute(body.0, name.0, bound), body.1))
    }

    /// The arguments of a hom as terms of these sorts.
    pub fn hom_arguments(
        &self,
        id: FormId,
        arguments: &[Expression],
        sorts: &[SortId],
    ) -> Option<Vec<Pattern>> {
        let argument =
            |(argument, &wanted): (&Expression, &SortId)| match (argument, &self.definition[wanted].kind) {
                (Expression::Apply(digits, none), SortKind::Numeral { .. }) if none.is_empty() => {
                    Some(Pattern::Atom(wanted, Atom::Integer(digits.parse().ok()?)))
                }
                (Expression::Apply("nil" | "[]", _), SortKind::Tree { context: Some(context), .. }) => {
                    Some(Pattern::Node(context.empty, Vec::new()))
                }
                (Expression::Apply("nil" | "[]" | "cons", parts), _)
                    if self.definition.list_of(wanted).is_some() =>
                {
                    let list = self.definition.list_of(wanted)?;
                    let production = if parts.is_empty() { list.nil } else { list.cons };
                    Some(Pattern::Node(
                        production,
                        self.hom_arguments(id, parts, &self.definition[production].operands)?,
                    ))
                }
                _ => self
                    .hom_term(id, argument)
                    .filter(|(_, sort)| self.is_within(*sort, wanted))
                    .map(|(term, _)| term)
                    .or_else(|| self.computed(id, argument, wanted)),
            };
        (arguments.len() == sorts.len()).then(|| arguments.iter().zip(sorts).map(argument).collect())?
    }

    /// The term that a part of a hom stands for, and its sort.
    pub fn hom_term(&self, id: FormId, expression: &Expression) -> Option<(Pattern, SortId)> {
        let (head, arguments) = match expression {
            Expression::Hole(name) => return self.hom_operand(id, name),
            Expression::Apply(head, arguments) => (*head, &arguments[..]),
        };
        let definition = &self.definition;
        // The locally nameless backend calls the constructor of free variables `var_f`.
        let is_named = |name: &str| name == head || head.strip_suffix("_f") == Some(name);
        if let Some(at) = definition.productions.iter().position(|production| is_named(&production.name)) {
            let production = &definition.productions[at];
            let operands = self.hom_arguments(id, arguments, &production.operands)?;
            return Some((Pattern::Node(ProductionId(at as u32), operands), production.sort));
        }
        let funs = self.fun_forms.iter().flatten().map(|&fun| &self.syntax[fun]);
        if let Some(Meaning::Term(Pattern::Call(function, _))) =
            funs.filter(|fun| fun.name == head).map(|fun| &fun.meaning).next()
        {
            let operands = self.hom_arguments(id, arguments, &definition[*function].operands)?;
            return Some((Pattern::Call(*function, operands), definition[*function].result));
        }
        let substitutes =
            self.files.substitutions.iter().any(|(_, name)| !name.is_empty() && head.starts_with(name));
        match arguments {
            [body, replacement] if head.starts_with("open") => self.opened(id, body, replacement),
            [name, body] if head.starts_with("close_") => {
                self.closed_over(self.hom_term(id, name)?, self.hom_term(id, body)?)
            }
            [replacement, name, body] if substitutes => self.checked_substitution([
                self.hom_term(id, body)?,
                self.hom_term(id, name)?,
                self.hom_term(id, replacement)?,
            ]),
            _ => None,
        }
    }

    /// A hom that is one phrase of the grammar, such as `[[ (\x.e2) e1 ]]`, about the form's operands only.
    pub fn hom_phrase(&mut self, id: FormId, text: &str) -> Option<Reading> {
        let form = &self.syntax[id];
        let (category, text) = (form.category, Text { text: text.to_owned(), span: form.span });
        let mut variables = Variables::default();
        for (name, sort) in form.operand_names.iter().zip(form.operand_sorts()) {
            variables.list.push(crate::Variable::new(name.clone(), sort, form.span));
        }
        let operands = variables.list.len();
        let reading = self.read_line(&text, category, &mut variables, "a hom", None).ok()?;
        (variables.list.len() == operands).then_some(reading.0)
    }

    pub fn stock_term(&mut self, id: FormId) -> Option<Pattern> {
        let sort = SortId(self.syntax[id].category);
        let hom = coq(&self.declared[id as usize].homs).map(str::to_owned);
        if let Some(expression) = hom.as_deref().and_then(coq::read) {
            let carrier = self.definition.carrier(sort);
            if let Some(mut terms) = self.hom_arguments(id, std::slice::from_ref(&expression), &[carrier]) {
                if let [Pattern::Substitute { body, name, replacement }] = &terms[..] {
                    let [body, name, replacement] = [body, name, replacement].map(|part| match **part {
      Pattern::Variable(at) => self.syntax[id].operand_names.get(at.index()).map_or("the name of its binder".to_owned(), |name| format!("`{name}`")),
      Pattern::Node(_, ref parts) if matches!(parts[..], [Pattern::Variable(at)] if sort_of_implicit_name(at).is_some()) => "the name of its binder".to_owned(),
      _ => "a term".to_owned(),
  });
                    self.assume(
                        id,
                        &format!("is {body} with {replacement} substituted for {name}, by its hom"),
                    );
                }
                assumed_of(&terms[0]).inspect(|what| self.assume(id, &format!("{what}, by its hom")));
                return terms.pop();
            } else if let Expression::Hole(text) = expression
                && let Some(Reading::Term(term)) = self.hom_phrase(id, text)
            {
                return Some(term);
            }
        }
        let identifiers = || hom.iter().flat_map(|hom| coq::identifiers(hom));
        let sorts = self.syntax[id].operand_sorts();
        if let Some(SubstitutionShape { body, name, replacement }) = self.substitution_shape(id)
            && self.may_substitute(id)
            && self.names_of(sorts[replacement]).contains(&sorts[name])
        {
            let [in_, for_, put] = [body, name, replacement].map(|at| &self.syntax[id].operand_names[at]);
            self.assume(id, &format!("is `{in_}` with `{put}` substituted for `{for_}`, by its shape"));
            return Some(substitute(operand(body), operand(name), operand(replacement)));
        }
        let arithmetic = self.arithmetic_term_by_shape(id).and_then(|term| Some((assumed_of(&term)?, term)));
        let update = || Some(("gives the key that value, in the place of any other", self.update(id)?));
        let read = || Some(("is the value of the newest entry for its key", self.read(id)?));
        if let Some((what, term)) = arithmetic.or_else(update).or_else(read).or_else(|| self.list_term(id)) {
            self.assume(id, &format!("{what}, by its shape"));
            return Some(term);
        }
        // What flattens a list of contexts has a name of the author's own.
        let has_list = sorts.iter().any(|&sort| self.definition.list_of(sort).is_some());
        if (has_list || identifiers().all(|word| LIST_WORDS.contains(&word)))
            && let Some(joined) = self.joined_contexts(id)
        {
            self.assume(id, "joins contexts, by its shape");
            return Some(joined);
        }
        self.numeral_shape(id)
            .filter(|_| hom.is_none())
            .inspect(|_| self.assume(id, "is that numeral, by its shape"))
    }

    /// A meta production such as `1`, in a sort that has numerals.
    fn numeral_shape(&self, id: FormId) -> Option<Pattern> {
        let form = &self.syntax[id];
        let value = form.text.parse().ok()?;
        if self.is_numeral(SortId(form.category)) {
            return Some(Pattern::Atom(SortId(form.category), Atom::Integer(value)));
        }
        self.productions_of(SortId(form.category)).iter().find_map(|&production| {
            let [sort] = self.definition[production].operands[..] else { return None };
            let is_numeral = matches!(self.definition[sort].kind, SortKind::Numeral { .. });
            (is_numeral && self.syntax[self.syntax.form_of(production)].is_injection())
                .then(|| Pattern::Node(production, vec![Pattern::Atom(sort, Atom::Integer(value))]))
        })
    }
}
