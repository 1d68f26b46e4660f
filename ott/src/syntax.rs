//! The user's grammar as it is written, with what each of its forms means.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::concrete::TermGrammar;
use crate::files::ast::Relation;
use crate::parser::Symbol;
use crate::{Formula, Pattern, ProductionId, SortId, Span};

/// A position among the forms.
pub type FormId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// A position among the terminals.
    Terminal(u32),
    /// A sort's id, or the category of formulas.
    Operand(Symbol),
}

/// In the patterns, variable `n` is the form's operand `n`.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// It is not settled yet.
    Pending,
    Term(Pattern),
    Formula(Formula),
    /// Its only operand, as for brackets.
    Same,
    Not,
    And,
    Or,
    Equation,
    /// `e1 , .. , en`, and perhaps more items. It builds a list with this constructor, or else it is a formula.
    Dots(Option<ProductionId>),
    /// `</ ei // i />`, likewise.
    Comprehension(Option<ProductionId>),
    /// A formula for all indices, or else for some.
    Quantifier {
        is_universal: bool,
    },
    Refused(Refusal),
}

/// A feature that a form needs, and that we do not run.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    /// The words before some dots are not those after them, or a `</` is not closed.
    UnevenDots,
    /// A dot form that is written like this production.
    DotsLike(String),
    /// The `bind` specs of one production, of which one is a list or a pattern, do not bind the same names everywhere.
    UnevenScopes,
    /// A list or a pattern binds names of several sorts.
    MixedNames,
    /// The auxiliary function of a `bind` gives no names for any term.
    NoNames,
    /// A `bind` of a whole phrase of this nonterminal.
    PhraseBinder(String),
    /// A `bind` of a word that is no metavariable or nonterminal.
    UndeclaredInBind(String),
    /// A `bind` of a variable that the production does not have.
    AbsentInBind(String),
    IncompleteBind,
    /// A `without` line names it.
    LeftOut,
    FormulaInTerm,
    FormulaFunction,
    Quantifier,
    Connective,
    OnlyInSubrule {
        smaller: String,
        larger: String,
    },
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::UnevenDots => {
                write!(f, "a dot form whose first and last items differ in more than an index")
            }
            Self::DotsLike(other) => write!(f, "a dot form that no text could tell from `{other}`"),
            Self::UnevenScopes => write!(
                f,
                "a binder that is a list or a pattern, beside a `bind` of other names in another operand"
            ),
            Self::NoNames => write!(f, "a `bind` whose auxiliary function never gives a name"),
            Self::MixedNames => {
                write!(f, "a binder that is a list or a pattern, and whose names are not of one metavariable")
            }
            Self::PhraseBinder(word) => write!(f, "a `bind` of the nonterminal `{word}`"),
            Self::UndeclaredInBind(word) => write!(f, "a `bind` with the undeclared name `{word}`"),
            Self::AbsentInBind(word) => {
                write!(f, "a `bind` with `{word}`, which is no operand of its production")
            }
            Self::IncompleteBind => write!(f, "a `bind` that is not of the form `bind x in e`"),
            Self::LeftOut => write!(f, "a production that a `without` line names"),
            Self::FormulaInTerm => write!(f, "a formula inside a term"),
            Self::FormulaFunction => write!(f, "a `fun` that returns a formula"),
            Self::Quantifier => write!(f, "a quantifier over something other than the indices of a list"),
            Self::Connective => write!(f, "a connective other than `not`, `and` and `or`"),
            Self::OnlyInSubrule { smaller, larger } => {
                write!(f, "a production of the subrule `{smaller}` that `{larger}` lacks")
            }
        }
    }
}

/// A production, a judgment, a function, or a form that is built in.
#[derive(Clone, Debug)]
pub struct Form {
    pub name: String,
    pub category: Symbol,
    pub elements: Vec<Element>,
    /// The operands as they are written, such as `e1`.
    pub operand_names: Vec<String>,
    pub text: String,
    pub span: Span,
    pub meaning: Meaning,
    pub built_in: bool,
    /// The form whose priorities it has, which is mostly itself.
    pub original: FormId,
    /// The forms that may not be its children, and where.
    pub priorities: Vec<(FormId, Relation)>,
}

impl Form {
    pub fn operands(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.elements.iter().filter_map(|element| match element {
            Element::Operand(category) => Some(*category),
            Element::Terminal(_) => None,
        })
    }

    pub fn operand_sorts(&self) -> Vec<SortId> {
        self.operands().map(SortId).collect()
    }

    /// The position among the elements of each operand.
    pub fn operand_positions(&self) -> impl Iterator<Item = usize> {
        (0..self.elements.len()).filter(|&at| matches!(self.elements[at], Element::Operand(_)))
    }

    /// Whether it is one operand and nothing else, as `e ::= x` is. A dot form is not.
    pub fn is_injection(&self) -> bool {
        matches!(self.elements[..], [Element::Operand(_)]) && !self.text.contains(' ')
    }
}

/// The terms of a production that are written as those of another: with a list of this length, and with this numeral.
#[derive(Debug)]
pub struct Twin {
    pub length: Option<usize>,
    pub numeral: Option<i64>,
}

/// A production that has such terms.
#[derive(Debug)]
pub struct Marked {
    /// The form with its name before it.
    pub form: FormId,
    pub twins: Vec<Twin>,
    /// What a parse pays for it without its name, which is more than for any that it gives way to.
    pub cost: u32,
}

#[derive(Debug, Default)]
pub struct Syntax {
    pub sorts: u32,
    pub terminals: Vec<String>,
    /// How many of them, which come last, only the built-in arithmetic has.
    pub arithmetic_terminals: usize,
    terminal_ids: FxHashMap<String, u32>,
    /// The lengths of the terminals that start with each letter.
    lengths: FxHashMap<char, BTreeSet<usize>>,
    pub forms: Vec<Form>,
    /// The form of each production, and of each judgment.
    pub production_forms: Vec<FormId>,
    pub judgment_forms: Vec<FormId>,
    /// For each sort, whether a `lex` hom wants its words to start with a capital.
    pub capitals: Vec<Option<bool>>,
    /// For the constructor of a list, the forms of an item that is the last, and of one that is not.
    pub item_forms: FxHashMap<ProductionId, [FormId; 2]>,
    pub marked: FxHashMap<ProductionId, Marked>,
    /// What stands before each name of some sorts, as the `'` of `'a` does.
    pub prefixes: Vec<(SortId, String)>,
    pub term_grammar: OnceLock<TermGrammar>,
}

impl std::ops::Index<FormId> for Syntax {
    type Output = Form;

    fn index(&self, id: FormId) -> &Form {
        &self.forms[id as usize]
    }
}

impl Syntax {
    pub fn formula(&self) -> Symbol {
        self.sorts
    }

    pub fn equation(&self) -> Symbol {
        self.sorts + 1
    }

    /// The category of the tokens `..`, `...` and `....`.
    pub fn dots(&self) -> Symbol {
        self.sorts + 2
    }

    /// The category of the token that ends a comprehension, such as `// , // i IN 1 .. n />`.
    pub fn bounds(&self) -> Symbol {
        self.sorts + 3
    }

    /// The category of a sort of numerals where it serves as a label, and so takes words too.
    pub fn label_of(&self, sort: SortId) -> Symbol {
        self.sorts + 4 + sort.0
    }

    /// The category of the built-in arithmetic on a sort of numerals.
    pub fn arithmetic_of(&self, sort: SortId) -> Symbol {
        2 * self.sorts + 4 + sort.0
    }

    /// Whether a form is part of the built-in arithmetic, which only rules can use.
    pub fn is_arithmetic(&self, form: &Form) -> bool {
        form.operands().chain([form.category]).any(|category| category >= self.arithmetic_of(SortId(0)))
    }

    /// The terminals, without those that only the built-in arithmetic has.
    pub fn own_terminals(&self) -> &[String] {
        &self.terminals[..self.terminals.len() - self.arithmetic_terminals]
    }

    pub fn categories(&self) -> Symbol {
        3 * self.sorts + 4
    }

    pub fn symbols(&self) -> Symbol {
        self.categories() + self.terminals.len() as u32
    }

    pub fn symbol(&self, element: Element) -> Symbol {
        match element {
            Element::Terminal(id) => self.categories() + id,
            Element::Operand(category) => category,
        }
    }

    pub fn form_ids(&self) -> std::ops::Range<FormId> {
        0..self.forms.len() as FormId
    }

    pub fn form_of(&self, production: ProductionId) -> FormId {
        self.production_forms[production.index()]
    }

    /// Whether a form is the constructor of a list. No text is parsed by it, since the last item has no separator.
    pub fn is_cons(&self, id: FormId) -> bool {
        self.item_forms.keys().any(|&cons| self.form_of(cons) == id)
    }

    pub fn terminal_id(&self, text: &str) -> Option<u32> {
        self.terminal_ids.get(text).copied()
    }

    pub fn terminal(&mut self, text: &str) -> Element {
        Element::Terminal(self.terminal_id(text).unwrap_or_else(|| {
            let id = self.terminals.len() as u32;
            self.terminals.push(text.to_owned());
            self.terminal_ids.insert(text.to_owned(), id);
            text.chars()
                .take(1)
                .for_each(|first| _ = self.lengths.entry(first).or_default().insert(text.len()));
            id
        }))
    }

    /// The text of a terminal, and the empty string for an operand.
    pub fn spelling(&self, element: Element) -> &str {
        match element {
            Element::Terminal(id) => &self.terminals[id as usize],
            Element::Operand(_) => "",
        }
    }

    /// The spelling of an element that may be past the end.
    pub fn spelling_at(&self, form: &Form, at: usize) -> &str {
        form.elements.get(at).map_or("", |&element| self.spelling(element))
    }

    pub fn terminals_of<'a>(&'a self, form: &'a Form) -> impl Iterator<Item = &'a str> + Clone {
        form.elements.iter().map(|&element| self.spelling(element)).filter(|text| !text.is_empty())
    }

    /// The terminals that `text` starts with. One that is a word must end where the word does.
    pub fn terminals_at<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (u32, usize)> {
        let lengths = text.chars().next().and_then(|first| self.lengths.get(&first));
        lengths.into_iter().flatten().filter_map(move |&length| {
            let (terminal, rest) = text.split_at_checked(length)?;
            let id = self.terminal_id(terminal)?;
            let runs_on = rest.starts_with(|next: char| next.is_ascii_alphanumeric());
            let is_word = || {
                terminal.starts_with(|first: char| first.is_ascii_alphanumeric())
                    && terminal.ends_with(|last: char| last.is_ascii_alphanumeric())
            };
            (!(runs_on && is_word())).then_some((id, length))
        })
    }

    pub fn is_parentheses(&self, form: &Form) -> bool {
        form.elements.len() == 3
            && form.elements[1] == Element::Operand(form.category)
            && (self.spelling_at(form, 0), self.spelling_at(form, 2)) == ("(", ")")
    }

    /// The forms that the `parsing` sections keep from standing at element `at` of `parent`.
    pub fn forbidden(&self, parent: FormId, at: usize) -> impl Iterator<Item = FormId> {
        let parent = &self[self[parent].original];
        let length = parent.elements.len();
        let (first, last) = (at == 0 && length > 1, at + 1 == length && length > 1);
        let applies = move |relation: Relation| match relation {
            Relation::Below => true,
            Relation::Left => last,
            Relation::Right => first,
            Relation::Non => first || last,
        };
        parent.priorities.iter().filter(move |(_, relation)| applies(*relation)).map(|(child, _)| *child)
    }

    pub fn forbids(&self, parent: FormId, at: usize, child: FormId) -> bool {
        self.forbidden(parent, at).any(|other| other == child)
    }
}
