//! What the harness and the generators ask of a calculus.

use std::fmt::Display;

use crate::{Derivation, Judge, Marked, Reason, Reduct, Reducts, SyntaxError, clipped};

/// The terms of some calculus.
pub trait Syntax: Clone + PartialEq + Display {
    /// Term nodes and type nodes.
    fn size(&self) -> u32;
    /// Term nodes alone, which is what fuel limits.
    fn nodes(&self) -> u32;
    /// A hash that is the same in every thread, run and release.
    fn fingerprint(&self) -> u64;
    /// The printed term, with the subterms at these paths marked.
    fn marked(&self, paths: &[Vec<usize>]) -> Marked;
}

/// Anything whose rules pass through a judge.
pub trait HasJudge {
    /// That judge.
    fn judge(&self) -> &Judge;

    /// The judge of its typing rules, if they are another calculus's.
    fn typing_judge(&self) -> &Judge {
        self.judge()
    }

    /// The judge of its reduction rules, if they are another calculus's.
    fn stepping_judge(&self) -> &Judge {
        self.judge()
    }

    /// Starts a case on every judge that it has.
    fn begin(&self) {
        self.judge().begin();
    }

    /// Whether the work of this case ran out, after which no answer means anything.
    fn is_out_of_work(&self) -> bool {
        self.typing_judge().exhausted() || self.stepping_judge().exhausted()
    }
}

/// What a term that takes no step is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Halt {
    /// A value.
    Value,
    /// A run-time check that failed, as the rules allow it to.
    FailedCast,
    /// What the `error` line of a theorems file holds of.
    Error,
    /// None of these.
    Stuck,
}

/// A failure of preservation, in words.
pub struct LostType {
    /// What went wrong, in a line.
    pub reason: String,
    /// What the successor should have been.
    pub expected: String,
}

impl LostType {
    /// Of a successor that has another type, or for some reason has none.
    pub fn new(old: impl Display, e: impl Display, new: Result<impl Display, String>) -> LostType {
        let found = match new {
            Ok(new) => format!("has type {new}"),
            Err(why) => format!("is ill-typed: {why}"),
        };
        LostType {
            reason: format!("a step loses the type {old}: `{}` {found}", clipped(e, 300)),
            expected: format!("a term of type {old}"),
        }
    }
}

/// A type system with a small-step semantics.
pub trait Calculus: HasJudge {
    /// Its terms.
    type Term: Syntax;
    /// Its types.
    type Type: Clone + PartialEq + Display;

    /// Reads a closed term.
    fn parse(&self, text: &str) -> Result<Self::Term, SyntaxError>;
    /// The principal type of a closed term.
    fn type_of(&self, e: &Self::Term) -> Option<Self::Type>;
    /// The derivation of that type, or why the term has none.
    fn typing_derivation(&self, e: &Self::Term) -> Result<Derivation, String> {
        self.typing_judge().derivation(|| self.type_of(e)).1
    }
    /// What is run for a term: itself, its elaboration or its erasure. `None` if it may not run.
    fn program(&self, e: &Self::Term) -> Option<Self::Term> {
        self.type_of(e).map(|_| e.clone())
    }
    /// Every term that one step can give.
    fn successors(&self, e: &Self::Term) -> Reducts<Self::Term>;
    /// Whether a bounded search has given one successor of some term of this case, and may have missed another.
    fn may_have_missed_a_fork(&self) -> bool {
        false
    }
    /// Whether a term with several successors is at fault. If not, its run follows the first.
    fn is_deterministic(&self) -> bool {
        true
    }
    /// The successors in the same order, each with the rules that give it.
    fn explained_successors(&self, e: &Self::Term) -> Vec<(Self::Term, Reason)> {
        self.stepping_judge().reasons(|| self.successors(e))
    }
    /// Whether a term with these successors breaks determinism.
    #[inline]
    fn forks(&self, _e: &Self::Term, successors: &[Reduct<Self::Term>]) -> bool {
        successors.len() > 1 && self.is_deterministic()
    }
    /// The successors that compete with each other, if the term forks.
    fn rivals(&self, e: &Self::Term) -> Vec<(Self::Term, Reason)> {
        self.explained_successors(e)
    }
    /// What a step is labelled with, if steps are.
    fn label(&self, _from: &Self::Term, _to: &Self::Term) -> Option<String> {
        None
    }
    /// The reason for a step without the evaluation contexts around it.
    fn in_the_hole<'r>(&self, reason: &'r Reason) -> &'r Reason {
        reason
    }
    /// The evaluation context of a step and what is in its hole, if a rule took the term apart in that way.
    fn decomposition(&self, _e: &Self::Term, _reason: &Reason) -> Option<String> {
        None
    }
    /// What a term without successors is.
    fn halt(&self, e: &Self::Term) -> Halt;
    /// Whether `e`, a successor of a term of type `old`, has kept that type.
    fn keeps_type(&self, e: &Self::Term, old: &Self::Type) -> bool {
        self.type_of(e).as_ref() == Some(old)
    }
    /// The type that the next step is held to. `None` if a bounded search finds none.
    fn type_after(&self, e: &Self::Term, old: &Self::Type) -> Option<Self::Type> {
        self.type_of(e).or_else(|| Some(old.clone()).filter(|_| !self.is_out_of_work()))
    }
    /// What is wrong with a successor that has not kept its type.
    fn lost_type(&self, e: &Self::Term, old: &Self::Type) -> LostType {
        LostType::new(
            old,
            e,
            self.type_of(e).ok_or_else(|| self.typing_derivation(e).err().unwrap_or_default()),
        )
    }
    /// If keeping it took a bounded search, whether the search came to an end. If not, the type only counts as kept
    /// because nothing refutes it.
    fn search_confirms_type(&self, _e: &Self::Term, _old: &Self::Type) -> Option<bool> {
        None
    }
    /// Why a reference semantics cannot follow this step. `None` if it can, or if the calculus is held to none.
    fn unsound_step(&self, _from: &Self::Term, _to: &Self::Term) -> Option<Box<dyn Display>> {
        None
    }
    /// The smaller terms that a failing step may really be about.
    fn blame_candidates(&self, e: &Self::Term) -> Vec<Self::Term>;
    /// Tests one of them. The run may never have reached it, so a numeral that overflows there spoils no verdict.
    fn is_to_blame(&self, test: &dyn Fn() -> bool) -> bool {
        test()
    }
    /// What kind of term this is, such as "an application".
    fn form_name(&self, e: &Self::Term) -> String;
    /// Whether a step of this term only hands on the result of its premise, which then shares the blame.
    fn step_only_forwards(&self, _e: &Self::Term) -> bool {
        false
    }
    /// Runs `work`, then frees every term that it made, if terms do not free themselves.
    fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R
    where
        Self: Sized,
    {
        work()
    }
    /// Forgets what a long run has derived so far, so that the bound on work holds of each stretch of it.
    fn start_a_stretch(&self) {}
    /// How many nodes are waiting to be freed.
    fn stored_nodes(&self) -> usize {
        0
    }
}
