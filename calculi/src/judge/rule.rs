//! Rules and faults: the things that have names and can be switched.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// How many rules, side conditions and faults one program can hold.
pub(super) const SLOTS: usize = 1024;

/// A place in a judge's tables, given out on first listing. Slot 0 is always off.
#[derive(Debug)]
pub(super) struct Slot(AtomicU16);

impl Slot {
    const fn unassigned() -> Self {
        Slot(AtomicU16::new(0))
    }

    #[inline]
    pub(super) fn get(&self) -> usize {
        usize::from(self.0.load(Relaxed)) % SLOTS
    }

    pub(super) fn assign(&self, width: usize) {
        static NEXT: Mutex<usize> = Mutex::new(1);
        let mut next = NEXT.lock().unwrap_or_else(|held| held.into_inner());
        if self.get() == 0 {
            assert!(*next + width <= SLOTS, "more than {SLOTS} rules and premises");
            self.0.store(*next as u16, Relaxed);
            *next += width;
        }
    }
}

/// An inference rule under its name on paper. Declare it with [`rules!`](crate::rules).
#[derive(Debug)]
pub struct Rule {
    name: &'static str,
    premises: &'static [(&'static str, &'static str)],
    conclusion: &'static str,
    by_name_length: [u8; 16],
    pub(super) slot: Slot,
}

const NOT_TOLD: u8 = u8::MAX;

#[doc(hidden)]
impl Rule {
    /// Each premise is a name and its text. One with an empty name cannot be dropped.
    pub const fn new(
        name: &'static str,
        premises: &'static [(&'static str, &'static str)],
        conclusion: &'static str,
    ) -> Self {
        let (mut by_name_length, mut seen, mut position) = ([NOT_TOLD; 16], [false; 16], 0);
        while position < premises.len() {
            if let length @ 1..16 = premises[position].0.len() {
                by_name_length[length] = if seen[length] { NOT_TOLD } else { position as u8 };
                seen[length] = true;
            }
            position += 1;
        }
        Rule { name, premises, conclusion, by_name_length, slot: Slot::unassigned() }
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

    /// The names and texts of the premises that can be dropped.
    pub fn conditions(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        self.premises.iter().copied().filter(|(name, _)| !name.is_empty())
    }

    pub(super) fn position(&self, condition: &str) -> usize {
        let found = self.premises.iter().position(|(name, _)| *name == condition);
        found.unwrap_or_else(|| panic!("rule {} declares no condition `{condition}`", self.name))
    }

    /// The same, but it compares text only if another premise's name is as long.
    #[inline(always)]
    pub(super) fn quick_position(&self, condition: &str) -> usize {
        match self.by_name_length.get(condition.len()) {
            Some(&position) if position != NOT_TOLD => position.into(),
            _ => self.position(condition),
        }
    }

    pub(super) fn condition_slot(&self, condition: &str) -> usize {
        self.slot.get() + 1 + self.position(condition)
    }
}

/// Declares rules as they stand on paper, and a list of them all.
///
/// A premise written `name = "text"` is a side condition: `--without RULE.name` drops it, and the
/// code asks for it with `needs("name", ..)`.
///
/// ```
/// # use mergefuzz_calculi::rules;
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

/// A named change to the rules that breaks a theorem.
#[derive(Debug)]
pub struct Fault {
    /// What `--fault` takes.
    pub name: &'static str,
    /// The change, in a line.
    pub description: &'static str,
    /// Whether the calculus's source has this fault.
    pub as_printed: bool,
    pub(super) effect: Effect,
    pub(super) slot: Slot,
}

#[derive(Debug)]
pub(super) enum Effect {
    /// The code of the rules asks whether the fault is planted.
    Asked,
    DropsRule(&'static Rule),
    DropsCondition(&'static Rule, &'static str),
    AddsRule(&'static Rule),
}

impl Fault {
    /// A fault that the rules ask for with [`Judge::planted`](crate::Judge::planted).
    pub const fn new(name: &'static str, description: &'static str) -> Self {
        Fault { name, description, as_printed: false, effect: Effect::Asked, slot: Slot::unassigned() }
    }

    /// Marks a fault of the source itself.
    pub const fn printed(self) -> Self {
        Fault { as_printed: true, ..self }
    }

    /// The fault removes this rule.
    pub const fn drops_rule(self, rule: &'static Rule) -> Self {
        Fault { effect: Effect::DropsRule(rule), ..self }
    }

    /// The fault removes this side condition.
    pub const fn drops(self, rule: &'static Rule, condition: &'static str) -> Self {
        Fault { effect: Effect::DropsCondition(rule, condition), ..self }
    }

    /// The fault brings in a rule that the calculus otherwise lacks.
    pub const fn adds_rule(self, rule: &'static Rule) -> Self {
        Fault { effect: Effect::AddsRule(rule), ..self }
    }
}
