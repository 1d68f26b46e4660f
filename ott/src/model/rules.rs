//! Judgments, rules and functions.

use super::{
    Atom, Comparison, FunctionId, IndexRange, JudgmentId, ListTest, Operation, ProductionId, RuleId, SortId,
    VariableId,
};
use crate::{Diagnostic, Span};

/// A term with schematic variables. Brackets and sugar are gone, and binders are named.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// A schematic variable of any sort, names included.
    Variable(VariableId),
    /// A constructor and its operands.
    Node(ProductionId, Vec<Pattern>),
    /// A literal of a sort of numerals or characters.
    Atom(SortId, Atom),
    /// `body` with `replacement` for the free occurrences of `name`, without capture. The body may be
    /// of any sort, a context too.
    Substitute {
        /// Where to substitute.
        body: Box<Pattern>,
        /// A pattern of a sort of names.
        name: Box<Pattern>,
        /// A term of a sort in which such names are variables.
        replacement: Box<Pattern>,
    },
    /// The entries of the first context, and then the newer ones of the second.
    Append(Box<Pattern>, Box<Pattern>),
    /// The value of a function.
    Call(FunctionId, Vec<Pattern>),
    /// The value of a stock operation on numerals, maps or lists.
    Compute(Operation, Vec<Pattern>),
}

/// A statement about patterns or, for printing, about terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula<T = Pattern> {
    /// A judgment and its operands.
    Judgment(JudgmentId, Vec<T>),
    /// Negation. It stays as it is written, since a variable that occurs only inside is local to it.
    Not(Box<Formula<T>>),
    /// Conjunction.
    And(Vec<Formula<T>>),
    /// Disjunction.
    Or(Vec<Formula<T>>),
    /// Equality up to renaming.
    Equal(T, T),
    /// The negation of `Equal`.
    NotEqual(T, T),
    /// The newest entry of `context` with this key is this one. Without a key, some entry is.
    Lookup {
        /// The constructor of the entry.
        production: ProductionId,
        /// Its operands in order, without the one for the older entries.
        entry: Vec<T>,
        /// Where to look.
        context: T,
    },
    /// Some entry of `context` is this one, even if a newer one has its key.
    AnyEntry {
        /// The constructor of the entry.
        production: ProductionId,
        /// Its operands in order, without the one for the older entries.
        entry: Vec<T>,
        /// Where to look.
        context: T,
    },
    /// No two entries of the context have one key.
    Unique(T),
    /// Some entry of `context` has this key.
    InDomain {
        /// The name or label.
        key: T,
        /// Where to look.
        context: T,
    },
    /// No entry of `context` has this key.
    NotInDomain {
        /// The name or label.
        key: T,
        /// Where to look.
        context: T,
    },
    /// `name` is free in `term`.
    Free {
        /// The name.
        name: T,
        /// A term of any sort.
        term: T,
    },
    /// `name` is not free in `term`.
    NotFree {
        /// The name.
        name: T,
        /// A term of any sort.
        term: T,
    },
    /// Each key of the first context is one of the second.
    Subdomain(T, T),
    /// The first numeral stands so to the second.
    Compare(Comparison, T, T),
    /// The term belongs to this subrule.
    Belongs(T, SortId),
    /// It holds for each index.
    ForEach(IndexRange, Box<Formula<T>>),
    /// A stock statement about lists.
    List(ListTest, Vec<T>),
    /// What always holds of named terms, such as being locally closed.
    True,
}

/// A schematic variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// As it is written, such as `e1'`.
    pub name: String,
    /// Its sort. If that is a subrule, it stands for members only.
    pub sort: SortId,
    /// Where it first occurs.
    pub span: Span,
    /// The indices for each of which it has a value of its own, if it stands in the items of a list.
    pub item_of: Option<IndexRange>,
}

impl Variable {
    /// One that has a single value.
    pub fn new(name: String, sort: SortId, span: Span) -> Variable {
        Variable { name, sort, span, item_of: None }
    }
}

/// A premise, a conclusion or a role.
#[derive(Clone, Debug)]
pub struct Line {
    /// What it means.
    pub formula: Formula,
    /// As it is written, with single spaces.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

impl Line {
    /// Whether a variable occurs in it.
    pub fn mentions(&self, variable: VariableId) -> bool {
        self.formula.operands().into_iter().any(|operand| operand.mentions(variable))
    }
}

/// A relation.
#[derive(Clone, Debug)]
pub struct Judgment {
    /// Ott's full name: that of the `defn`, or of the formula's production.
    pub name: String,
    /// The sorts of its operands, from left to right. These may be subrules.
    pub operands: Vec<SortId>,
    /// As it is declared, such as `G |- e : A`.
    pub text: String,
    /// Its rules.
    pub rules: Vec<RuleId>,
    /// Why it cannot run: it is a formula that no rule defines, or some of its rules could not be placed.
    pub errors: Vec<Diagnostic>,
    /// Where it is declared.
    pub span: Span,
}

/// A rule or a theorem.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Ott's full name, such as `Typ_abs`.
    pub name: String,
    /// The line of dashes.
    pub span: Span,
    /// What it says, or why it cannot be read.
    pub clause: Result<Clause, Vec<Diagnostic>>,
}

/// What a rule or a theorem says.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The schematic variables.
    pub variables: Vec<Variable>,
    /// One for each line above the dashes.
    pub premises: Vec<Line>,
    /// A [`Formula::Judgment`] in a rule, and any formula in a theorem.
    pub conclusion: Line,
}

/// A function that equations define. The first equation that matches wins.
#[derive(Clone, Debug)]
pub struct Function {
    /// Ott's full name of the `fun` or the meta production.
    pub name: String,
    /// The sorts of its operands, from left to right.
    pub operands: Vec<SortId>,
    /// The sort of its value.
    pub result: SortId,
    /// As it is declared, such as `join A B`.
    pub text: String,
    /// Its equations in order.
    pub equations: Vec<Equation>,
    /// Whether it puts a term in the hole of an evaluation context. It then runs backwards too.
    pub plug: Option<Plug>,
    /// Why it cannot run: it has no equation, or one cannot be read.
    pub errors: Vec<Diagnostic>,
    /// Where it is declared.
    pub span: Span,
}

/// A function of a context and a term. Each equation takes one constructor of contexts, and a variable that it uses once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plug {
    /// The position of the context among the two operands.
    pub context: usize,
    /// Whether its equations were made from the grammar.
    pub is_stock: bool,
}

/// `f arguments === result`.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The schematic variables. Each of the result is in an argument, or is the name of a binder.
    pub variables: Vec<Variable>,
    /// What the operands must match.
    pub arguments: Vec<Pattern>,
    /// The value.
    pub result: Pattern,
    /// Where it stands.
    pub span: Span,
}
