//! Prints formulas about concrete terms, in the user's notation.

use crate::syntax::{FormId, Meaning};
use crate::{Definition, Formula, FunctionId, Pattern, SortId, Term};

impl Definition {
    fn sort_of(&self, term: &Term) -> Option<SortId> {
        match term {
            Term::Node(id, _) => Some(self[*id].sort),
            Term::Atom(sort, _) => Some(*sort),
            Term::Hole(_) => None,
        }
    }

    fn matches<'a>(template: &Pattern, term: &'a Term, operands: &mut [Option<&'a Term>]) -> bool {
        match (template, term) {
            (Pattern::Variable(at), _) => {
                operands.get_mut(at.index()).is_some_and(|operand| *operand.get_or_insert(term) == term)
            }
            (Pattern::Node(one, parts), Term::Node(other, terms)) => {
                one == other
                    && parts.iter().zip(terms).all(|(part, term)| Self::matches(part, term, operands))
            }
            (Pattern::Atom(_, one), Term::Atom(_, other)) => one == other,
            _ => false,
        }
    }

    /// The formula as an instance of this form, if it is one.
    fn instance_of(&self, id: FormId, formula: &Formula<Term>) -> Option<Term> {
        let form = &self.syntax[id];
        let Meaning::Formula(template) = &form.meaning else { return None };
        if template.map(&mut |_| ()) != formula.map(&mut |_| ()) || self.syntax.is_arithmetic(form) {
            return None;
        }
        let mut operands = vec![None; form.operands().count()];
        let mut pairs = template.operands().into_iter().zip(formula.operands());
        pairs.all(|(part, term)| Self::matches(part, term, &mut operands)).then_some(())?;
        let operand = |(term, sort): (Option<&Term>, SortId)| {
            term.filter(|term| self.sort_of(term).is_none_or(|own| own == self.carrier(sort))).cloned()
        };
        let operands = operands.into_iter().zip(form.operand_sorts()).map(operand).collect::<Option<_>>()?;
        Some(Term::Node(self.formula_constructor(id), operands))
    }

    /// The user's form for a connective, or else the one that is built in.
    fn connective(&self, meaning: &Meaning, operands: Vec<Term>) -> Term {
        let fits = |&id: &FormId| {
            let form = &self.syntax[id];
            form.meaning == *meaning
                && form.operands().count() == operands.len()
                && form.elements.len() > operands.len()
        };
        self.syntax
            .form_ids()
            .find(fits)
            .map_or(Term::Hole("?".into()), |id| Term::Node(self.formula_constructor(id), operands))
    }

    fn formula_as_term(&self, formula: &Formula<Term>) -> Term {
        let own = if let Formula::Judgment(id, _) = formula {
            Some(self.syntax.judgment_forms[id.index()])
        } else {
            None
        };
        if let Some(term) =
            own.into_iter().chain(self.syntax.form_ids()).find_map(|id| self.instance_of(id, formula))
        {
            return term;
        }
        let join = |meaning: Meaning, parts: &[Formula<Term>]| {
            let terms = parts.iter().map(|part| self.formula_as_term(part));
            terms
                .reduce(|left, right| self.connective(&meaning, vec![left, right]))
                .unwrap_or(Term::Hole("true".into()))
        };
        let text = |term: &Term| self.print_term(term);
        let list = |terms: &[Term]| terms.iter().map(text).collect::<Vec<_>>().join(", ");
        // The grammar has no words for what is left, as when a hom combines several stock formulas.
        let words = match formula {
            Formula::Not(inner) => return self.connective(&Meaning::Not, vec![self.formula_as_term(inner)]),
            Formula::And(parts) => return join(Meaning::And, parts),
            Formula::Or(parts) => return join(Meaning::Or, parts),
            Formula::Judgment(id, operands) => format!("{}({})", self[*id].name, list(operands)),
            Formula::Equal(left, right) => format!("{} = {}", text(left), text(right)),
            Formula::NotEqual(left, right) => format!("{} <> {}", text(left), text(right)),
            Formula::Lookup { entry, context, .. } | Formula::AnyEntry { entry, context, .. } => {
                format!("({}) in {}", list(entry), text(context))
            }
            Formula::Unique(context) => format!("uniq {}", text(context)),
            Formula::InDomain { key, context } => format!("{} in dom {}", text(key), text(context)),
            Formula::Free { name, term } => format!("{} in fv {}", text(name), text(term)),
            Formula::NotInDomain { key, context } => format!("{} notin dom {}", text(key), text(context)),
            Formula::NotFree { name, term } => format!("{} notin fv {}", text(name), text(term)),
            Formula::Subdomain(smaller, larger) => format!("dom {} <= dom {}", text(smaller), text(larger)),
            Formula::Compare(order, left, right) => {
                format!("{} {} {}", text(left), order.symbol(), text(right))
            }
            Formula::Belongs(term, sort) => format!("{} is a {}", text(term), self[*sort].name),
            Formula::ForEach(_, inner) => format!("{}, for each item", self.print_formula(inner)),
            Formula::List(test, operands) => format!("{test:?}({})", list(operands)),
            Formula::True => "true".to_owned(),
        };
        Term::Hole(words.into())
    }

    /// The text of a call of a function.
    pub fn print_call(&self, function: FunctionId, arguments: Vec<Term>) -> String {
        let is_its_form = |&id: &FormId| {
            self.syntax[id].span == self[function].span
                && self.syntax[id].operands().count() == arguments.len()
        };
        match self.syntax.form_ids().find(is_its_form) {
            Some(form) => self.print_term_unchecked(&Term::Node(self.formula_constructor(form), arguments)),
            None => self[function].text.clone(),
        }
    }

    /// The text of a judgment or formula with these operands.
    pub fn print_formula(&self, formula: &Formula<Term>) -> String {
        self.print_term(&self.formula_as_term(formula))
    }
}
