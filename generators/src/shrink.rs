//! The shrinker's loop, for any calculus.

use std::ops::ControlFlow::{self, Break, Continue};

use calculi::Syntax;
use rustc_hash::FxHashSet;

/// Whether to go on offering candidates.
pub type Flow = ControlFlow<()>;

/// Takes candidates until it has had enough.
pub type Visit<'a, T> = &'a mut dyn FnMut(T) -> Flow;

/// The cases among which the shrinker looks for a smaller counterexample.
pub trait Space {
    /// A term, or whatever else a property is checked on.
    type Case: Syntax;

    /// The case that is printed as this text.
    fn parse(&self, text: &str) -> Option<Self::Case>;

    /// Offers the neighbours of a case, the boldest cuts first.
    fn moves(&self, case: &Self::Case, visit: Visit<Self::Case>) -> Flow;

    /// Runs `work`, then frees every case that it made.
    fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R;
}

/// Up to this size, a term that no single move improves is tried with every pair of moves.
const SMALL: u32 = 32;

/// How much larger than the best term the first of two moves may make it.
const DETOUR: u32 = 6;

/// Why shrinking ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// No move gives a smaller counterexample.
    Minimal,
    /// The budget ran out first.
    OutOfBudget,
    /// The test asked to stop.
    Interrupted,
}

/// The smallest counterexample found.
#[derive(Debug)]
pub struct Shrunk {
    /// The printed term.
    pub text: String,
    /// Why there is no smaller one.
    pub end: End,
}

/// Whether a term comes first in the order of shrinking: by size, and then by how it reads.
pub fn precedes<T: Syntax>(candidate: &T, size: u32, text: &str) -> bool {
    candidate.size() < size
        || candidate.size() == size && {
            let printed = candidate.to_string();
            (special_characters(&printed), printed.len(), printed.as_str())
                < (special_characters(text), text.len(), text)
        }
}

/// How many character literals of a printed term are not plain. By spelling alone, a quote would come before `a`.
fn special_characters(text: &str) -> usize {
    let (mut rest, mut count) = (text, 0);
    while let Some((_, after)) = rest.split_once('\'') {
        let mut letters = after.chars();
        rest = match (letters.next(), letters.next()) {
            (Some(letter), Some('\'')) => {
                count += usize::from(!letter.is_ascii_lowercase());
                letters.as_str()
            }
            _ => after,
        };
    }
    count
}

/// What the test of a candidate says.
#[derive(Clone, Copy, PartialEq)]
pub enum Trial {
    /// It fails as the original did.
    Fails,
    /// It does not.
    Passes,
    /// It is not a case at all, which costs too little to count.
    IllTyped,
    /// Stop shrinking.
    Interrupt,
}

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many candidates may be run.
    pub budget: u32,
    /// Whether to try pairs of moves at the end, which takes thousands of candidates.
    pub pairs: bool,
}

/// Shrinks the term written in `text`. It travels as text so that each round can free its candidates.
pub fn minimize<S: Space>(
    space: &S,
    text: &str,
    effort: Effort,
    trial: &mut dyn FnMut(&S::Case) -> Trial,
) -> Shrunk {
    let mut shrinker = Shrinker { space, tried: FxHashSet::default(), effort, trial, end: End::Minimal };
    let mut text = text.to_owned();
    while let Some(smaller) = space.scratch(|| shrinker.improve(&text)) {
        text = smaller;
    }
    Shrunk { text, end: shrinker.end }
}

struct Shrinker<'a, S: Space> {
    space: &'a S,
    tried: FxHashSet<u64>,
    effort: Effort,
    trial: &'a mut dyn FnMut(&S::Case) -> Trial,
    end: End,
}

impl<S: Space> Shrinker<'_, S> {
    fn improve(&mut self, text: &str) -> Option<String> {
        let space = self.space;
        let best = space.parse(text)?;
        let (mut found, pairs) = (None, self.effort.pairs);
        let mut try_candidate = |candidate: S::Case| {
            if candidate.size() > best.size()
                || !self.tried.insert(candidate.fingerprint())
                || !precedes(&candidate, best.size(), text)
            {
                return Continue(());
            }
            if self.test(&candidate)?
                && space.parse(&candidate.to_string()).is_some_and(|parsed| parsed == candidate)
            {
                found = Some(candidate.to_string());
                return Break(());
            }
            Continue(())
        };
        if space.moves(&best, &mut try_candidate).is_continue() && pairs && best.size() <= SMALL {
            let mut passed = FxHashSet::default();
            let _ = space.moves(&best, &mut |between| match between.size() <= best.size() + DETOUR
                && passed.insert(between.fingerprint())
            {
                true => space.scratch(|| space.moves(&between, &mut try_candidate)),
                false => Continue(()),
            });
        }
        found
    }

    fn test(&mut self, candidate: &S::Case) -> ControlFlow<(), bool> {
        if self.effort.budget == 0 {
            self.end = End::OutOfBudget;
            return Break(());
        }
        let trial = self.space.scratch(|| (self.trial)(candidate));
        if trial == Trial::Interrupt {
            self.end = End::Interrupted;
            return Break(());
        }
        self.effort.budget -= u32::from(trial != Trial::IllTyped);
        Continue(trial == Trial::Fails)
    }
}
