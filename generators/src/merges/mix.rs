//! The weights of one case. Each case leans its own way, so that rare combinations come up together.

use calculi::Type;

use super::Vocabulary;
use crate::Choices;

pub(super) struct Mix {
    /// Leaves of types are drawn from these. Repeats make types overlap, and differences keep them disjoint.
    pub leaves: [Type; 6],
    /// How many literals of a base type there are.
    pub literals: u32,
    pub arrows: u32,
    pub intersections: u32,
    pub casts: u32,
    pub calls: u32,
    pub merges: u32,
    pub bindings: u32,
    pub twins: u32,
    pub fixpoints: u32,
    /// Whether the body of a `fix` may use its variable, which most often diverges.
    pub recursion: bool,
    /// Whether to offer a term of a neighbouring type where the rules may want an exact one.
    pub loose: bool,
}

impl Mix {
    pub fn drawn(choices: &mut dyn Choices, vocabulary: &Vocabulary) -> Mix {
        let bases = &vocabulary.bases;
        let first = choices.below(bases.len() as u32) as usize;
        let base = |offset: usize| Type::base(bases[(first + offset) % bases.len()]);
        let (a, b, c, top) = (base(0), base(1), base(2), Type::TOP);
        let leaves = choices.pick(&[
            [a, a, a, b, b, top],
            [a, a, b, b, c, c],
            [a, a, a, a, top, top],
            [a, a, b, c, top, top],
        ]);
        let mut weight = |usual: u32| choices.pick(&[usual, usual, 1, 3 * usual]);
        Mix {
            leaves,
            arrows: weight(3),
            intersections: weight(3),
            casts: weight(8),
            calls: weight(8),
            merges: weight(6),
            bindings: weight(5),
            twins: weight(6),
            fixpoints: if vocabulary.fix { choices.pick(&[0, 1, 0, 2]) } else { 0 },
            literals: choices.pick(&[2, 3, 3, 10]),
            recursion: choices.one_in(3),
            loose: !choices.one_in(4),
        }
    }
}
