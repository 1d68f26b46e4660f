//! Terms and types. Each is a head and its operands, so one traversal serves all forms.

use std::rc::Rc;

use crate::{Marked, Syntax, hash_of};

/// A variable or a record's key.
pub type Name = Rc<str>;

/// A constant.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// `1`
    Int(i64),
    /// `1.5`
    Decimal(f64),
    /// `"a"`
    Text(Name),
    /// `true`
    Bool(bool),
    /// `null`
    Null,
}

/// The head of a type.
#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    /// The type of one constant. `null` is its own base type.
    Literal(Literal),
    /// `int`
    Int,
    /// `number`
    Number,
    /// `string`
    String,
    /// `bool`
    Bool,
    /// `void`, which has no values
    Void,
    /// `any`, the bottom type
    Any,
    /// `some`, the top type
    Some,
    /// `[T1, .., Tn]`
    Tuple,
    /// `T[]`
    Array,
    /// `{k1: T1; ..}`
    Record(Rc<[Name]>),
    /// `T1 | T2`
    Union,
    /// `(T1, .., Tn) -> R`, with `R` the last operand
    Function,
}

/// The head of a term.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// `x`
    Var(Name),
    /// A constant.
    Literal(Literal),
    /// `[e1, .., en]`
    Tuple,
    /// `{k1: e1; ..}`
    Record(Rc<[Name]>),
    /// `(x1: T1, ..) -> e`
    Lambda(Rc<[(Name, Type)]>),
    /// `e1[e2]`
    Index,
    /// `f(e1, .., en)`
    Call,
    /// `if c1 then e1 elif c2 then e2 else e end`, with the operands in that order
    If,
    /// `match e; p1 => e1; .. end`. `None` is the pattern `_`.
    Match(Rc<[Option<Literal>]>),
    /// `(e : T)`
    Anno(Type),
    /// `e as T`
    Cast(Type),
    /// What a failed cast leaves. It cannot be written.
    Failed,
}

#[derive(Debug, PartialEq)]
struct Node<Head, Tree> {
    size: u32,
    nodes: u32,
    depth: u32,
    value: bool,
    head: Head,
    operands: Vec<Tree>,
}

/// A type.
#[derive(Clone, Debug, PartialEq)]
pub struct Type(Rc<Node<Ty, Type>>);

/// A term.
#[derive(Clone, Debug, PartialEq)]
pub struct Term(Rc<Node<Expr, Term>>);

fn one_more_than(counts: impl Iterator<Item = u32>) -> u32 {
    counts.fold(1, u32::saturating_add)
}

impl Type {
    /// A type from its head and operands.
    pub fn new(head: Ty, operands: Vec<Type>) -> Type {
        let size = one_more_than(operands.iter().map(Type::size));
        let depth = 1 + operands.iter().map(Type::depth).max().unwrap_or(0);
        Type(Rc::new(Node { size, nodes: 0, depth, value: false, head, operands }))
    }

    /// A type without operands.
    pub fn leaf(head: Ty) -> Type {
        Type::new(head, Vec::new())
    }

    /// The union of these types; `any` for none.
    pub fn union(members: impl IntoIterator<Item = Type>) -> Type {
        members
            .into_iter()
            .reduce(|a, b| Type::new(Ty::Union, vec![a, b]))
            .unwrap_or_else(|| Type::leaf(Ty::Any))
    }

    /// The outermost constructor.
    pub fn head(&self) -> &Ty {
        &self.0.head
    }

    /// The types directly inside.
    pub fn operands(&self) -> &[Type] {
        &self.0.operands
    }

    /// Both at once, for matching.
    pub fn parts(&self) -> (&Ty, &[Type]) {
        (self.head(), self.operands())
    }

    /// The same type with another operand at this position.
    pub fn with_operand(&self, position: usize, operand: Type) -> Type {
        let mut operands = self.operands().to_vec();
        operands[position] = operand;
        Type::new(self.head().clone(), operands)
    }

    /// The number of nodes.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.depth
    }
}

impl Literal {
    /// The base type that this literal's type is below.
    pub fn base(&self) -> Option<Ty> {
        match self {
            Literal::Int(_) => Some(Ty::Int),
            Literal::Decimal(_) => Some(Ty::Number),
            Literal::Text(_) => Some(Ty::String),
            Literal::Bool(_) => Some(Ty::Bool),
            Literal::Null => None,
        }
    }
}

impl Expr {
    /// The types written on this head.
    pub fn annotations(&self) -> Vec<&Type> {
        match self {
            Expr::Lambda(parameters) => parameters.iter().map(|(_, ty)| ty).collect(),
            Expr::Anno(ty) | Expr::Cast(ty) => vec![ty],
            _ => Vec::new(),
        }
    }
}

impl Term {
    /// A term from its head and operands.
    pub fn new(head: Expr, operands: Vec<Term>) -> Term {
        let annotations = head.annotations();
        let size =
            one_more_than(operands.iter().map(Term::size).chain(annotations.iter().map(|ty| ty.size())));
        let depths = operands.iter().map(Term::depth).chain(annotations.iter().map(|ty| ty.depth()));
        let depth = 1 + depths.max().unwrap_or(0);
        let nodes = one_more_than(operands.iter().map(Term::nodes));
        let value = match head {
            Expr::Literal(_) | Expr::Lambda(_) => true,
            Expr::Tuple | Expr::Record(_) => operands.iter().all(Term::is_value),
            _ => false,
        };
        Term(Rc::new(Node { size, nodes, depth, value, head, operands }))
    }

    /// A constant.
    pub fn literal(literal: Literal) -> Term {
        Term::new(Expr::Literal(literal), Vec::new())
    }

    /// The outermost constructor.
    pub fn head(&self) -> &Expr {
        &self.0.head
    }

    /// The terms directly inside.
    pub fn operands(&self) -> &[Term] {
        &self.0.operands
    }

    /// Both at once, for matching.
    pub fn parts(&self) -> (&Expr, &[Term]) {
        (self.head(), self.operands())
    }

    /// The same term with another operand at this position.
    pub fn with_operand(&self, position: usize, operand: Term) -> Term {
        let mut operands = self.operands().to_vec();
        operands[position] = operand;
        Term::new(self.head().clone(), operands)
    }

    /// Whether this is a constant, a function, or a tuple or record of values.
    pub fn is_value(&self) -> bool {
        self.0.value
    }

    /// `e[x := v]`, where `v` is closed and so cannot be captured.
    pub fn substitute(&self, x: &str, v: &Term) -> Term {
        match self.head() {
            Expr::Var(name) if &**name == x => v.clone(),
            Expr::Lambda(parameters) if parameters.iter().any(|(name, _)| &**name == x) => self.clone(),
            _ if self.operands().is_empty() => self.clone(),
            head => Term::new(head.clone(), self.operands().iter().map(|e| e.substitute(x, v)).collect()),
        }
    }

    pub(super) fn depth(&self) -> u32 {
        self.0.depth
    }
}

impl Syntax for Term {
    fn size(&self) -> u32 {
        self.0.size
    }

    fn nodes(&self) -> u32 {
        self.0.nodes
    }

    fn fingerprint(&self) -> u64 {
        hash_of(&self.to_string())
    }

    fn marked(&self, paths: &[Vec<usize>]) -> Marked {
        super::print::marked(self, paths)
    }
}
