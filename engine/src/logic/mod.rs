//! The rules in force as plain clauses, which both the planner and the generator read.
//!
//! Everything is a relation here: judgments, functions, subrules, lookup in a context, a disjunction,
//! the roles and the theorems. A pattern holds only constructors and binds only fresh names, so it can always be matched.

mod arithmetic;
mod draft;
mod fusion;
mod lists;
mod lower;
mod operands;
mod operations;
mod plugs;
mod primitive;
mod quantifiers;
mod roles;
mod small_sorts;
mod stock;
mod theorems;

use ott::{JudgmentId, ProductionId, RuleId, SortId, Span, Variable};
pub use primitive::Primitive;
pub use roles::Roles;
pub use theorems::Theorem;

/// A position in [`Logic::relations`].
pub type RelationId = usize;

/// All the relations of a calculus.
#[derive(Debug, Default)]
pub struct Logic {
    /// The judgments under their own numbers, then the functions, then all others.
    pub relations: Vec<Relation>,
    /// The relations of the roles.
    pub roles: Roles,
    /// One for each theorem of the definition, unless it cannot be read.
    pub theorems: Vec<Option<Theorem>>,
    /// For each sort, whether its terms are trees, as against names, labels and literals.
    pub is_tree: Vec<bool>,
    /// For each sort that has few terms, the relation that lists them.
    pub listings: Vec<Option<RelationId>>,
    /// The numerals and characters that rules name.
    pub literals: Vec<(SortId, i64)>,
}

/// A set of tuples of terms.
#[derive(Debug)]
pub struct Relation {
    /// Where it comes from.
    pub kind: Kind,
    /// The sorts of its operands.
    pub operands: Vec<SortId>,
    /// The ways to derive it.
    pub clauses: Vec<Clause>,
}

/// Where a relation comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The user's rules.
    Judgment(JudgmentId),
    /// Equations, of which the first that matches wins. The last operand is the value.
    Function,
    /// An evaluation context, what is in its hole, and the two together.
    Plug,
    /// A relation between two terms, carried through the same evaluation context. They are its last two operands.
    Congruence,
    /// What a rule asks of each item of some lists, which are its last so many operands.
    Walk(usize),
    /// Any other relation that goes through a list, such as one that picks an item.
    List,
    /// The operands of an entry with this constructor, and a context that has it.
    Lookup(ProductionId, Entries),
    /// A key of the second sort, and a context of the first that has it.
    InDomain(SortId, SortId),
    /// A context of the first sort, and one of the second that has all its keys.
    Subdomain(SortId, SortId),
    /// The contexts of this sort in which no key repeats.
    Unique(SortId),
    /// Two contexts of this sort, and the two together.
    Append(SortId),
    /// The terms of a subrule, or of a sort that has few.
    Member(SortId),
    /// A role, a half of a theorem, or a formula under `not` or `or`.
    Formula,
}

impl Kind {
    /// Whether it stands for some premises of a rule or a line, so that a derivation shows those in its place.
    pub fn is_transparent(self) -> bool {
        matches!(self, Kind::Formula | Kind::Congruence | Kind::Walk(_))
    }
}

/// The entries that a lookup sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entries {
    /// The newest for each key.
    Newest,
    /// Those that a newer one hides too.
    All,
}

/// One way to derive a relation.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The rule that it is, if it is one.
    pub rule: Option<RuleId>,
    /// The rule for evaluation contexts that it concludes. The clause that is that rule is about the hole alone.
    pub around: Option<RuleId>,
    /// What a diagnostic calls it, such as "rule Typ_abs".
    pub title: String,
    /// Where it stands.
    pub span: Span,
    /// Its premises as they are written.
    pub lines: Vec<String>,
    /// Those that are written, and then one for each value that is computed.
    pub variables: Vec<Variable>,
    /// How many of them are written.
    pub written: usize,
    /// The names that it holds of whichever they are, so long as they differ and are free in no operand of the
    /// conclusion. Its other variables are existential, and may mention these.
    pub fresh: Vec<usize>,
    /// The operands of its conclusion.
    pub head: Vec<Pattern>,
    /// What must hold.
    pub conditions: Vec<Condition>,
}

/// Something that must hold for a clause to apply.
#[derive(Clone, Debug)]
pub struct Condition {
    /// What it says.
    pub goal: Goal,
    /// Whether the goal must fail instead.
    pub negated: bool,
    /// Why it is there.
    pub origin: Origin,
}

/// Why a clause has a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It is, or is part of, the premise at this position.
    Premise(usize),
    /// It computes a part of the conclusion.
    Conclusion,
    /// It is part of matching the left side of an equation.
    Argument,
    /// A variable stands only for the members of a subrule.
    Membership,
}

/// A statement about patterns.
#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// The relation holds of these operands.
    Call(RelationId, Vec<Pattern>),
    /// The two are equal.
    Equal([Pattern; 2]),
    /// The primitive holds of these operands.
    Primitive(Primitive, Vec<Pattern>),
}

impl Goal {
    /// Its patterns in order.
    pub fn operands(&self) -> &[Pattern] {
        match self {
            Goal::Call(_, operands) | Goal::Primitive(_, operands) => operands,
            Goal::Equal(operands) => operands,
        }
    }
}

/// A term with variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// A position in [`Clause::variables`].
    Variable(usize),
    /// A constructor and its operands. A name that it binds is a fresh variable.
    Node(ProductionId, Vec<Pattern>),
    /// A numeral, or the code of a character.
    Literal(SortId, i64),
}

impl Pattern {
    /// Whether `test` holds of one of its variables. They are tried from left to right.
    pub fn any_variable(&self, test: &mut impl FnMut(usize) -> bool) -> bool {
        match self {
            Pattern::Variable(variable) => test(*variable),
            Pattern::Node(_, operands) => operands.iter().any(|operand| operand.any_variable(test)),
            Pattern::Literal(..) => false,
        }
    }

    /// Calls `visit` on it and on each pattern inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        if let Pattern::Node(_, operands) = self {
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }

    /// Whether the variable occurs in it.
    pub fn mentions(&self, variable: usize) -> bool {
        self.any_variable(&mut |found| found == variable)
    }
}

/// The variables of some patterns, each once, from left to right.
pub fn variables_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Vec<usize> {
    let mut variables = Vec::new();
    for pattern in patterns {
        pattern.any_variable(&mut |variable| {
            if !variables.contains(&variable) {
                variables.push(variable);
            }
            false
        });
    }
    variables
}

impl Clause {
    /// The patterns of its conclusion and of all its conditions.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.head.iter().chain(self.conditions.iter().flat_map(|condition| condition.goal.operands()))
    }

    /// Whether a variable is a fresh name.
    #[inline]
    pub fn is_fresh(&self, variable: usize) -> bool {
        self.fresh.contains(&variable)
    }
}
