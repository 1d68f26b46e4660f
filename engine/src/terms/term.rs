//! The handle of a term, and what it shows.

use ott::{ProductionId, SortId};
use smallvec::SmallVec;

use super::store::{HEADER, HOLE, UNKNOWN};

/// A term in some [`Store`](super::Store). It means nothing once that store is cleared.
// Its position there, and in the lowest byte its tag, so that rules are selected without a look into the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub(crate) u32);

/// A few terms, such as the operands of a constructor or of a judgment.
pub type Operands = SmallVec<[Term; 6]>;

/// Short rows are the rule, and for them this is several times faster than `clone` or `from_slice`.
#[inline(always)]
pub fn copied(terms: &[Term]) -> Operands {
    match *terms {
        [] => Operands::new(),
        [a] => Operands::from_buf_and_len([a; 6], 1),
        [a, b] => Operands::from_buf_and_len([a, b, b, b, b, b], 2),
        [a, b, c] => Operands::from_buf_and_len([a, b, c, c, c, c], 3),
        [a, b, c, d] => Operands::from_buf_and_len([a, b, c, d, d, d], 4),
        _ => Operands::from_slice(terms),
    }
}

/// A handle holds no further position. The solver has given up long before, so what is made then means nothing.
pub(super) const POSITIONS: usize = 1 << (u32::BITS - u8::BITS);

impl Term {
    /// What stands in the place of the name that a constructor binds.
    pub const BINDER: Term = Term(0);
    /// No term: an output that is asked for, or a variable without a value. The rules never see one.
    pub const HOLE: Term = Term::at(HEADER, HOLE);

    /// The term of a constructor without operands, which is the same in every store.
    pub const fn constant(production: ProductionId) -> Term {
        Term::at((production.0 as usize + 2) * HEADER, production.0)
    }

    #[inline(always)]
    pub(super) const fn at(position: usize, head: u32) -> Term {
        Term((position as u32) << u8::BITS | Term::tag_of(head) as u32)
    }

    /// The first constructors have a tag each, the unknowns share the last, and all other terms share 0.
    #[inline(always)]
    pub(crate) const fn tag_of(head: u32) -> u8 {
        match head {
            HOLE | UNKNOWN => u8::MAX,
            0..254 => head as u8 + 1,
            _ => 0,
        }
    }

    /// Whether it is an occurrence of an unknown, or [`Term::HOLE`].
    #[inline(always)]
    pub fn is_unknown(self) -> bool {
        self.tag() == u8::MAX
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub(super) fn position(self) -> usize {
        (self.0 >> u8::BITS) as usize
    }
}

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View<'a> {
    /// A constructor and its operands.
    Node(ProductionId, &'a [Term]),
    /// A numeral, the code of a character, or the level of a free name.
    Atom(SortId, i64),
    /// A label. A sort of numerals that serves for labels too has both.
    Label(SortId, &'a str),
    /// A label or a literal that a rule has made up, by its level.
    MadeUp(SortId, u32),
    /// A bound name.
    Bound(u32),
    /// [`Term::BINDER`].
    Binder,
    /// [`Term::HOLE`], or an unknown without arguments. One with some shows as a node: ask [`Term::is_unknown`] first.
    Hole,
}
