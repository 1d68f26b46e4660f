//! Types.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::Form;
use super::store::{Facts, STORE, Table, mix};

/// The base types, which are pairwise disjoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Base {
    /// `Int`
    Int,
    /// `Bool`
    Bool,
    /// `Char`
    Char,
}

/// The outermost constructor of a [`Type`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ty {
    /// `Int`, `Bool` or `Char`
    Base(Base),
    /// `Top`
    Top,
    /// `A -> B`
    Arrow(Type, Type),
    /// `A & B`
    And(Type, Type),
    /// A type in a notation of an extension.
    Form(Form<Type>),
}

/// A type: a small handle that is valid on the thread that made it. Match on [`Type::kind`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32, PhantomData<*const ()>);

pub(super) fn intern_constants(table: &mut Table<Ty>) {
    for kind in [Ty::Base(Base::Int), Ty::Base(Base::Bool), Ty::Base(Base::Char), Ty::Top] {
        table.intern(kind, facts(table, kind));
    }
}

#[inline(always)]
fn facts(table: &Table<Ty>, kind: Ty) -> Facts {
    let node = |tag: u64| Facts { hash: mix(0, tag), size: 1, depth: 1, ..Facts::default() };
    let with = |node: Facts, child: Type| {
        let child = table.facts(child.0);
        Facts {
            hash: mix(node.hash, child.hash),
            size: node.size.saturating_add(child.size),
            depth: node.depth.max(child.depth.saturating_add(1)),
            ..node
        }
    };
    match kind {
        Ty::Base(base) => node(base as u64),
        Ty::Top => node(3),
        Ty::Arrow(a, b) => with(with(node(4), a), b),
        Ty::And(a, b) => with(with(node(5), a), b),
        Ty::Form(form) => form.operands().iter().fold(node(form.head_hash()), |node, &a| with(node, a)),
    }
}

impl Type {
    /// `Int`
    pub const INT: Type = Type::from_id(0);
    /// `Bool`
    pub const BOOL: Type = Type::from_id(1);
    /// `Char`
    pub const CHAR: Type = Type::from_id(2);
    /// `Top`
    pub const TOP: Type = Type::from_id(3);

    /// The type with this outermost constructor.
    #[inline(always)]
    pub fn new(kind: Ty) -> Type {
        Type::from_id(STORE.with_borrow_mut(|store| store.types.intern(kind, facts(&store.types, kind))))
    }

    /// `a -> b`
    pub fn arrow(a: Type, b: Type) -> Type {
        Type::new(Ty::Arrow(a, b))
    }

    /// `a & b`
    pub fn and(a: Type, b: Type) -> Type {
        Type::new(Ty::And(a, b))
    }

    /// The outermost constructor.
    #[inline(always)]
    pub fn kind(self) -> Ty {
        STORE.with_borrow(|store| store.types.nodes[self.0 as usize].kind)
    }

    /// The number of nodes.
    #[inline]
    pub fn size(self) -> u32 {
        self.facts().size
    }

    pub(super) const fn from_id(id: u32) -> Type {
        Type(id, PhantomData)
    }

    pub(super) fn id(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn facts(self) -> Facts {
        STORE.with_borrow(|store| *store.types.facts(self.0))
    }
}

#[doc(hidden)]
impl Type {
    pub const fn base(base: Base) -> Type {
        Type::from_id(base as u32)
    }

    /// Whether this is a base type or `Top`.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.0 <= Type::TOP.0
    }

    pub fn fingerprint(self) -> u64 {
        self.facts().hash
    }

    pub fn children(self) -> SmallVec<[Type; 2]> {
        match self.kind() {
            Ty::Base(_) | Ty::Top => SmallVec::new(),
            Ty::Arrow(a, b) | Ty::And(a, b) => [a, b].into(),
            Ty::Form(form) => form.operands().into(),
        }
    }

    /// Rebuilds the type from what `change` makes of each child and its position.
    pub fn map(self, mut change: impl FnMut(usize, Type) -> Type) -> Type {
        match self.kind() {
            Ty::Base(_) | Ty::Top => self,
            Ty::Arrow(a, b) => Type::arrow(change(0, a), change(1, b)),
            Ty::And(a, b) => Type::and(change(0, a), change(1, b)),
            Ty::Form(form) => Type::new(Ty::Form(form.map(change))),
        }
    }

    pub fn with_child(self, position: usize, child: Type) -> Type {
        self.map(|at, old| if at == position { child } else { old })
    }

    /// The parts that are not intersections, from left to right.
    pub fn conjuncts(self) -> SmallVec<[Type; 8]> {
        fn collect(a: Type, parts: &mut SmallVec<[Type; 8]>) {
            match a.kind() {
                Ty::And(left, right) => [left, right].into_iter().for_each(|side| collect(side, parts)),
                _ => parts.push(a),
            }
        }
        let mut parts = SmallVec::new();
        collect(self, &mut parts);
        parts
    }

    /// The intersection of these types; `Top` for none.
    pub fn meet(parts: impl IntoIterator<Item = Type>) -> Type {
        parts.into_iter().reduce(Type::and).unwrap_or(Type::TOP)
    }
}
