//! The rules that are compiled in.

use crate::{hash_of, mix};

/// An inference rule under its name on paper. Declare it with [`rules!`](crate::rules).
#[derive(Debug)]
pub struct Rule {
    name: &'static str,
    premises: &'static [(&'static str, &'static str)],
    conclusion: &'static str,
    /// A hash of its name and conclusion. It is a constant, so a judge finds the rule without computing anything.
    pub(super) hash: usize,
}

#[doc(hidden)]
impl Rule {
    /// Each premise is a name and its text. One with an empty name cannot be dropped.
    pub const fn new(
        name: &'static str,
        premises: &'static [(&'static str, &'static str)],
        conclusion: &'static str,
    ) -> Self {
        Rule { name, premises, conclusion, hash: mix(hash_of(name), hash_of(conclusion)) as usize }
    }

    /// The name in the first source that has the rule.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The premises as on paper, each after its name if it is a side condition.
    pub fn premises(&self) -> &'static [(&'static str, &'static str)] {
        self.premises
    }

    /// The conclusion as on paper.
    pub fn conclusion(&self) -> &'static str {
        self.conclusion
    }

    /// Where a side condition stands among the premises. For a constant name, the compiler works this out.
    #[inline(always)]
    pub(super) fn position(&self, condition: &str) -> Option<usize> {
        // `Iterator::position` is not always inlined, and would then compare the names at run time.
        let mut at = 0;
        while self.premises.get(at)?.0 != condition {
            at += 1;
        }
        Some(at)
    }
}

/// Declares rules as they stand on paper, and a list of them all.
///
/// A premise written `name = "text"` is a side condition: `--without RULE.name` drops it, and the
/// code asks for it with `needs("name", ..)`.
///
/// ```
/// # use mergefuzz_judging::rules;
/// rules! {
///     RULES:
///     S_RCD = "S-RCD" [label = "l = m", field = "A <: B"] "{l : A} <: {m : B}";
/// }
/// assert_eq!(RULES.len(), 1);
/// ```
#[macro_export]
macro_rules! rules {
    ($visibility:vis $list:ident:
        $($rule:ident = $name:literal [$($($condition:ident =)? $premise:literal),*] $conclusion:literal;)+
    ) => {
        $(
            #[doc = concat!("`", $conclusion, "`")]
            $visibility static $rule: $crate::Rule = $crate::Rule::new(
                $name,
                &[$((concat!($(stringify!($condition))?), $premise)),*],
                $conclusion,
            );
        )+
        /// The rules declared together with this list.
        $visibility static $list: &[&$crate::Rule] = &[$(&$rule),+];
    };
}
