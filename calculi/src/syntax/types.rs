//! Types.

use std::marker::PhantomData;

use smallvec::SmallVec;

use judging::mix;

use super::Form;
use super::recent::Recent;
use super::store::{Facts, HANDLE_BITS, Store, Table, Words, operands, store};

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

/// A type: a small handle into a table of its thread. Match on [`Type::kind`].
///
/// One that is made in a method of `Extension` or `Cases` is freed when its case ends, so do not keep it in a
/// `thread_local!` or a field: looking into it later is an error, and `==` on it means nothing. One that is made
/// anywhere else, as by a strategy or a parser, lasts as long as its thread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32, PhantomData<*const ()>);

// The two lowest bits of a handle; the next four hold its generation. The four leaves have the first four places.
const LEAF: u32 = 0;
const ARROW: u32 = 1;
const AND: u32 = 2;
const FORM: u32 = 3;

pub(super) fn add_leaves(table: &mut Table) {
    for place in 0..4 {
        let facts = Facts { hash: mix(0, place.into()), size: 1, depth: 1, ..Facts::default() };
        table.add(Words::new(LEAF, [place, 0, 0]), facts, LEAF);
    }
}

/// The type with this tag and words, whose hash starts from `head`.
#[inline(always)]
fn compound(tag: u32, words: [u32; 3], head: u64, children: &[Type]) -> Type {
    let key = Words::new(tag, words);
    let Store { types, generation, .. } = &mut *store().borrow_mut();
    if let Some(handle) = types.find(key) {
        return Type::from_id(handle);
    }
    let mut facts = Facts { hash: head, size: 1, depth: 1, ..Facts::default() };
    for child in children.iter().map(|child| types.facts(child.0)) {
        facts.hash = mix(facts.hash, child.hash);
        facts.size = facts.size.saturating_add(child.size);
        facts.depth = facts.depth.max(child.depth + 1);
    }
    let handle = types.add(key, facts, (*generation % 16) << 2 | tag);
    Recent::Types.note(handle, words);
    Type::from_id(handle)
}

impl Type {
    /// `Int`
    pub const INT: Type = Type::from_id(0);
    /// `Bool`
    pub const BOOL: Type = Type::from_id(1 << HANDLE_BITS);
    /// `Char`
    pub const CHAR: Type = Type::from_id(2 << HANDLE_BITS);
    /// `Top`
    pub const TOP: Type = Type::from_id(3 << HANDLE_BITS);

    /// The type with this outermost constructor.
    pub fn new(kind: Ty) -> Type {
        match kind {
            Ty::Base(base) => Type::base(base),
            Ty::Top => Type::TOP,
            Ty::Arrow(a, b) => Type::arrow(a, b),
            Ty::And(a, b) => Type::and(a, b),
            Ty::Form(form) => compound(FORM, form.to_words(Type::id), form.head_hash(), form.operands()),
        }
    }

    /// `a -> b`
    pub fn arrow(a: Type, b: Type) -> Type {
        compound(ARROW, [a.0, b.0, 0], mix(0, 4), &[a, b])
    }

    /// `a & b`
    pub fn and(a: Type, b: Type) -> Type {
        compound(AND, [a.0, b.0, 0], mix(0, 5), &[a, b])
    }

    /// The outermost constructor.
    #[inline(always)]
    pub fn kind(self) -> Ty {
        if self.is_leaf() {
            return match self {
                Type::TOP => Ty::Top,
                _ => Ty::Base(
                    [Base::Int, Base::Bool, Base::Char, Base::Char][(self.0 >> HANDLE_BITS) as usize & 3],
                ),
            };
        }
        let words @ [a, b, _] = operands(Recent::Types, self.0);
        match self.0 & 3 {
            ARROW => Ty::Arrow(Type::from_id(a), Type::from_id(b)),
            AND => Ty::And(Type::from_id(a), Type::from_id(b)),
            _ => Ty::Form(Form::from_words(words, Type::from_id)),
        }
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
        *store().borrow().types.facts(self.0)
    }
}

#[doc(hidden)]
impl Type {
    pub const fn base(base: Base) -> Type {
        Type::from_id((base as u32) << HANDLE_BITS)
    }

    /// Whether this is a base type or `Top`.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self.0 & 3 == LEAF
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
