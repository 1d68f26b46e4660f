//! Literals at the edges of what implementations get right. Plain literals are small numbers and letters.

use crate::Choices;

const INTEGERS: [i64; 11] = [
    -1,
    -12,
    i32::MAX as i64,
    i32::MIN as i64,
    1 << 31,
    -(1 << 31) - 1,
    1 << 32,
    (1 << 53) + 1,
    -(1 << 53) - 1,
    i64::MAX,
    i64::MIN,
];

const CHARACTERS: [char; 7] = [' ', '"', '\'', '\\', 'é', 'λ', '😀'];

/// One case in so many gets edges.
const RARITY: u32 = 10;

/// Some kinds of edge literal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Edges {
    /// Integers below 0.
    pub negative: bool,
    /// Integers that take 31 bits or more.
    pub large: bool,
    /// Characters other than the letters `a` to `z`.
    pub special: bool,
}

impl Edges {
    /// Every kind.
    pub const ALL: Edges = Edges { negative: true, large: true, special: true };

    /// No kind, so only plain literals.
    pub const NONE: Edges = Edges { negative: false, large: false, special: false };

    /// The kinds that an integer is of.
    pub fn of_integer(number: i64) -> Edges {
        Edges { negative: number < 0, large: number.unsigned_abs() >= i32::MAX as u64, special: false }
    }

    /// The kind that a character is of.
    pub fn of_character(letter: char) -> Edges {
        Edges { special: !letter.is_ascii_lowercase(), ..Edges::NONE }
    }

    /// Whether it has all the kinds of the other.
    pub fn includes(self, other: Edges) -> bool {
        self.negative >= other.negative && self.large >= other.large && self.special >= other.special
    }

    /// The edge integers of these kinds, the simplest first.
    pub fn integers(self) -> Vec<i64> {
        INTEGERS.into_iter().filter(|&number| self.includes(Edges::of_integer(number))).collect()
    }

    /// The edge characters of these kinds.
    pub fn characters(self) -> Vec<char> {
        CHARACTERS.into_iter().filter(|_| self.special).collect()
    }

    /// Whether this case is one that gets edges. Ask after the case is made, so that its shape does not depend on it.
    pub fn are_due(self, choices: &mut dyn Choices) -> bool {
        self != Edges::NONE && choices.one_in(RARITY)
    }
}

/// Gives about two in three of the distinct literals of a case an edge each. No two get the same one, so the
/// rules see the same literals as equal.
pub fn renaming<T: Clone + PartialEq>(
    literals: &[T],
    mut edges: Vec<T>,
    choices: &mut dyn Choices,
) -> Vec<(T, T)> {
    edges.retain(|edge| !literals.contains(edge));
    let mut pairs: Vec<(T, T)> = Vec::new();
    for (at, literal) in literals.iter().enumerate() {
        if !edges.is_empty() && !literals[..at].contains(literal) && !choices.one_in(3) {
            pairs.push((literal.clone(), edges.swap_remove(choices.below(edges.len() as u32) as usize)));
        }
    }
    pairs
}
