//! Concrete terms: those with real names and literals, as a user types them and as we print them.

mod conventions;
mod formulas;
mod homs;
mod lexer;
mod lists;
mod parse;
mod phrases;
mod print;
mod spacing;

use crate::lower::sort_of_implicit_name;
use crate::parser::{Alternative, Symbol, Tables};
use crate::syntax::{Element, Form, FormId, Meaning};
use crate::{Definition, Operation, Pattern, ProductionId, SortId, SortKind};
use conventions::Conventions;
pub use homs::TexHoms;
pub use phrases::{Part, Phrase};

/// The grammar of concrete terms and of formulas about them. Subrules are read as their larger sorts.
#[derive(Debug)]
pub struct TermGrammar {
    conventions: Conventions,
    /// With the file's priorities and our conventions. What we print is in this grammar.
    strict: Tables,
    /// With the file's priorities, for a text that goes against the conventions. It does so as little as it can.
    loose: Tables,
    vocabulary: lexer::Vocabulary,
    /// For each form, whether a space stands before each of its elements.
    spaces: Vec<Vec<bool>>,
    /// Whether some production wants a member of a subrule.
    has_subrule_operands: bool,
}

impl Definition {
    fn term_grammar(&self) -> &TermGrammar {
        self.syntax.term_grammar.get_or_init(|| self.make_term_grammar())
    }

    /// A formula is handled as a term whose constructors are numbered after the productions.
    fn formula_constructor(&self, form: FormId) -> ProductionId {
        ProductionId(self.productions.len() as u32 + form)
    }

    fn form_of_constructor(&self, id: ProductionId) -> FormId {
        self.syntax
            .production_forms
            .get(id.index())
            .copied()
            .unwrap_or_else(|| id.0 - self.productions.len() as u32)
    }

    fn is_constructor(&self, id: FormId) -> bool {
        matches!(self.syntax[id].meaning, Meaning::Term(Pattern::Node(production, _)) if self.syntax.form_of(production) == id)
    }

    /// Sugar may be typed if it stands for constructors and uses no operand twice.
    fn is_concrete(&self, id: FormId) -> bool {
        let form = &self.syntax[id];
        let is_carrier =
            form.category < self.syntax.sorts && self.plain_sort(SortId(form.category)).0 == form.category;
        match &form.meaning {
            _ if self.scope_of(SortId(form.category)).is_some() => false,
            _ if form.original != id || self.syntax.is_arithmetic(form) || self.syntax.is_cons(id) => false,
            Meaning::Dots(_) | Meaning::Comprehension(_) | Meaning::Quantifier { .. } => false,
            Meaning::Pending | Meaning::Refused(_) | Meaning::Equation => false,
            Meaning::Term(template) => {
                let (mut plain, mut used) = (is_carrier && form.text.parse::<i64>().is_err(), Vec::new());
                template.walk(&mut |part| match part {
                    Pattern::Variable(name) if sort_of_implicit_name(*name).is_some() => {}
                    Pattern::Variable(operand) if !used.contains(operand) => used.push(*operand),
                    Pattern::Node(..) | Pattern::Atom(..) | Pattern::Compute(Operation::Scope(_), _) => {}
                    _ => plain = false,
                });
                plain || self.is_constructor(id)
            }
            _ => is_carrier || form.category == self.syntax.formula(),
        }
    }

    /// Some files declare `metavar i, l` and use it for both literals and labels.
    fn concrete_symbols(&self, form: &Form) -> Vec<Symbol> {
        let mut names = form.operand_names.iter();
        let symbol = |&element: &Element| match element {
            Element::Operand(sort) if sort < self.syntax.sorts => {
                let is_label =
                    names.next().is_some_and(|name| name.starts_with('l') && !name.starts_with("lit"));
                match self[SortId(sort)].kind {
                    SortKind::Numeral { .. } if is_label && !form.is_injection() => {
                        self.syntax.label_of(SortId(sort))
                    }
                    _ => self.plain_sort(SortId(sort)).0,
                }
            }
            other => self.syntax.symbol(other),
        };
        form.elements.iter().map(symbol).collect()
    }

    fn make_term_grammar(&self) -> TermGrammar {
        let syntax = &self.syntax;
        let alternative = |id: FormId| {
            let form = &syntax[id];
            let is_extra =
                if form.category == syntax.formula() { form.built_in } else { !self.is_constructor(id) };
            let cost = u32::from(is_extra && !syntax.is_parentheses(form) && !self.is_list_form(id));
            let marked = syntax.marked.iter().find(|(production, _)| syntax.form_of(**production) == id);
            let cost = marked.map_or(cost, |(_, marked)| marked.cost);
            Alternative { id, category: form.category, symbols: self.concrete_symbols(form), cost }
        };
        let alternatives: Vec<Alternative> =
            syntax.form_ids().filter(|&id| self.is_concrete(id)).map(alternative).collect();
        let conventions = Conventions::new(self, &alternatives);
        let mut by_category = vec![Vec::new(); syntax.categories() as usize];
        alternatives.iter().for_each(|one| by_category[one.category as usize].push(one.id));
        let mut open = by_category.clone();
        open.iter_mut().for_each(|forms| forms.retain(|&form| conventions.is_open(form)));
        // Those that might not fit. A form between terminals fits anywhere, unless the file says otherwise.
        let children = |parent: FormId, at: usize| {
            let category = conventions.operand(self, parent, at).unwrap_or(syntax.equation());
            let forms = if syntax.is_parentheses(&syntax[parent]) { &by_category } else { &open };
            let forbidden =
                syntax.forbidden(parent, at).filter(move |&child| syntax[child].category == category);
            forms[category as usize].iter().copied().chain(forbidden)
        };
        let unusual = |parent, at| {
            children(parent, at).filter(|&child| !conventions.fits(self, parent, at, child)).collect()
        };
        let forbidden = |parent, at| {
            children(parent, at).filter(|&child| !conventions.is_allowed(self, parent, at, child)).collect()
        };
        let (categories, symbols) = (syntax.categories(), syntax.symbols());
        TermGrammar {
            strict: Tables::new(&alternatives, categories, symbols, unusual, |_, _| Vec::new()),
            loose: Tables::new(&alternatives, categories, symbols, forbidden, unusual),
            conventions,
            vocabulary: lexer::Vocabulary::new(self, &alternatives),
            spaces: syntax.forms.iter().map(|form| self.spaces(form)).collect(),
            has_subrule_operands: self
                .productions
                .iter()
                .flat_map(|one| &one.operands)
                .any(|&sort| self.carrier(sort) != sort),
        }
    }
}
