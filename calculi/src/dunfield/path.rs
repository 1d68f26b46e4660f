//! Reduction paths, and the check of each step against the literal rules.

use smallvec::SmallVec;

use super::{Axiom, congruence};
use crate::{Judge, Term};

/// A path names each step's rule and where it applies. Neighbouring steps share the way there.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Go down into the operand at this position.
    Enter(u8),
    /// Take one step here.
    Apply(Axiom),
    /// Go back up.
    Leave,
}

/// A claimed reduction `E ~>* E'`. Nothing believes it before [`follow`] has.
#[derive(Debug, Default)]
pub struct Path(pub(super) SmallVec<[Move; 64]>);

/// The term that a path leads to from `start`; `None` if the rules do not allow one of its steps.
pub fn follow(j: &Judge, start: Term, path: &Path) -> Option<Term> {
    let mut focus = start;
    let mut around: SmallVec<[(Term, usize); 16]> = SmallVec::new();
    for &next in &path.0 {
        match next {
            Move::Enter(position) => {
                let (rule, operand) = congruence(j, focus, position.into())?;
                around.push((focus, position.into()));
                focus = rule.gives(operand).term;
            }
            Move::Apply(axiom) => focus = axiom.apply(j, focus)?.term,
            Move::Leave => {
                let (outer, position) = around.pop()?;
                focus = outer.with_child(position, focus);
            }
        }
    }
    around.is_empty().then_some(focus)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dunfield::{Dunfield, RuleSet};
    use crate::{Calculus, HasJudge, Rulebook};

    fn followed(start: &str, moves: &[Move]) -> Option<String> {
        let calculus = Dunfield::new(Rulebook::of(&[&RuleSet::Original.rules()]).into());
        follow(calculus.judge(), calculus.parse(start).unwrap(), &Path(moves.into()))
            .map(|end| end.to_string())
    }

    #[test]
    fn a_path_is_followed_only_where_the_rules_allow() {
        let in_right = [Move::Enter(1), Move::Apply(Axiom::UnmergeL), Move::Leave];
        assert_eq!(followed("0 ,, (1 ,, 2)", &in_right).as_deref(), Some("0 ,, 1"));
        assert_eq!(followed("0 0 ,, (1 ,, 2)", &in_right), None, "the left side is no value");
        assert_eq!(followed("0 ,, (1 ,, 2)", &in_right[..2]), None, "the path never comes back up");
        assert_eq!(followed(r"(\x. x) (0 0)", &[Move::Apply(Axiom::Beta)]), None, "the argument is no value");
        assert_eq!(followed("0", &[Move::Apply(Axiom::Top)]), None, "Figure 1 has no such rule");
    }
}
