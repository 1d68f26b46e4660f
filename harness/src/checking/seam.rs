//! What a calculus implements in order to be tested. Nothing outside `catalog` knows a calculus by name.
//!
//! A [`Definition`] is shared by all threads. From it each thread makes a [`Subject`], which holds terms.

use std::ops::Range;
use std::sync::Arc;

use calculi::dunfield::RuleSet;
use calculi::{Calculus, Derivation, Rule, Rulebook, Syntax, SyntaxError};
use generators::shrink::{Flow, Visit};
use generators::{Choices, Generated, Request, Series};

use super::{Observer, Outline, Setup, Slip, Tester};
use crate::error;
use crate::evaluation::Undecided;
use crate::peer::Trees;
use crate::properties::{Explanation, Failure, Statement, Verdicts};
use crate::switches::{Dunfield, Omitted};
use crate::typeset::Notation;

/// What a command does with a calculus. Only the rules that this reaches must be able to run.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// It checks the chosen properties.
    Properties,
    /// It types and runs terms.
    Terms,
}

/// A calculus before any switch is applied. It may be compiled in, or hold a file that was read.
pub trait Definition: Send + Sync {
    fn name(&self) -> &str;

    /// What it is, in a line.
    fn description(&self) -> &str;

    /// The properties that it claims, in the order of reports.
    fn claims(&self) -> &[Statement];

    /// Its own rules and faults.
    fn rulebook(&self) -> Rulebook;

    /// Those of its rules and side conditions that are always dropped, named as `--without` takes them.
    fn always_without(&self) -> &[&str] {
        &[]
    }

    /// The rule set that soundness uses by default, if the calculus has to do with Dunfield's.
    fn dunfield(&self) -> Option<Dunfield> {
        None
    }

    /// Whether its theorems should hold. If not, a bare `run` leaves it out.
    fn should_hold(&self) -> bool {
        true
    }

    /// Refuses rules that cannot run under these switches, with all that stands in the way.
    fn check_runs(&self, _setup: &Setup, _purpose: Purpose) -> error::Result<()> {
        Ok(())
    }

    /// How its files were understood, if it was read from files.
    fn outline(&self, _setup: &Setup) -> Option<Outline> {
        None
    }

    /// A tester for this thread: a [`Checker`](super::Checker) of its [`Subject`].
    fn tester<'a>(&'a self, setup: &'a Setup) -> Box<dyn Tester + 'a>;

    /// An observer for this thread, if it can be compared with another version of itself.
    fn observer(&self, _setup: &Setup) -> Option<Box<dyn Observer>> {
        None
    }

    /// The slips in these conclusions and premises, each named as `--without` names its rule or premise.
    fn slips(&self, _places: &[String]) -> Vec<Slip> {
        Vec::new()
    }

    /// The calculus with one of its slips, if that loads.
    fn with_slip(&self, _slip: &Slip) -> error::Result<Arc<dyn Definition>> {
        Err(error::Error::input(format!("{} has no text to edit", self.name())))
    }

    /// The calculus with these premises and this conclusion for one of its rules, if that loads.
    fn restated(&self, _rule: &str, _lines: &[String]) -> Option<Arc<dyn Definition>> {
        None
    }

    /// How many more brackets a line of an input file opens than it closes; `None` if it holds no token.
    fn open_brackets(&self, line: &str) -> Option<i64>;

    /// How it is set in LaTeX.
    fn notation(&self) -> Notation;

    /// What its generator can do without, beside edge literals.
    fn omissible(&self) -> Vec<Omitted>;

    /// Whether its rules call functions that equations define, which may leave out a case.
    fn has_functions(&self) -> bool {
        false
    }

    /// How its terms travel as JSON.
    fn trees(&self, setup: &Setup) -> Arc<dyn Trees>;

    /// Whether the type that it gives a term is the one that another implementation must give too.
    fn decides_types(&self, _setup: &Setup) -> bool {
        true
    }

    /// Whether `diff` can compare it with another implementation.
    fn is_comparable(&self) -> bool;
}

impl dyn Definition + '_ {
    /// The rules of Dunfield's semantics that it uses, from this set or from its own.
    pub fn dunfield_rules(&self, chosen: Option<Dunfield>) -> Vec<&'static Rule> {
        self.dunfield().map(|own| RuleSet::from(chosen.unwrap_or(own)).rules()).unwrap_or_default()
    }

    /// Its own rules and those.
    pub fn rulebook_with(&self, dunfield: Option<Dunfield>) -> Rulebook {
        self.rulebook().and(&self.dunfield_rules(dunfield))
    }
}

pub type TermOf<S> = <<S as Subject>::Calculus as Calculus>::Term;
pub type TypeOf<S> = <<S as Subject>::Calculus as Calculus>::Type;

/// A calculus on one thread, joined with its generator, its shrinking moves and its checks.
pub trait Subject {
    type Calculus: Calculus;

    /// What the properties are checked on: a closed term, or values for all the variables of a theorem.
    type Case: Syntax;

    /// What it needs to number its cases up to a size.
    type Numbering;

    fn calculus(&self) -> &Self::Calculus;

    /// Reads a case as it is printed.
    fn parse(&self, text: &str) -> Result<Self::Case, SyntaxError>;

    /// The term that is typed and run, if the case is one.
    fn term_of(case: &Self::Case) -> Option<&TermOf<Self>>;

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<Self::Case, TypeOf<Self>>;

    /// The case of a series with this number. It may depend on earlier ones, whether or not they were asked for.
    fn generate_nth(&self, series: Series, number: u64) -> Generated<Self::Case, TypeOf<Self>> {
        let (mut choices, request) = series.nth(number);
        self.generate(&mut choices, request)
    }

    fn moves(&self, case: &Self::Case, visit: Visit<Self::Case>) -> Flow;

    /// Checks the wanted properties. `false` if this is no case after all, as an ill-typed term mostly is not.
    fn check(&self, setup: &Setup, case: &Self::Case, ty: Option<&TypeOf<Self>>, v: &mut Verdicts) -> bool;

    /// If a case rests on more than its text, such as a derivation: the cases without that which may show the same.
    fn as_written(&self, _case: &Self::Case) -> Vec<Self::Case> {
        Vec::new()
    }

    /// Why the judgments gave up on this case, given that they did.
    fn why_undecided(&self) -> Undecided {
        Undecided::OUT_OF_WORK
    }

    /// Gives each bounded search so many times its usual fuel, if it has any.
    fn set_effort(&self, _times: u32) {}

    /// What a bounded search has left open about this case, in words.
    fn unconfirmed(&self, _setup: &Setup, _case: &Self::Case) -> Option<String> {
        None
    }

    /// Why an instance does not meet the premises of its theorem, if it is one that does not.
    fn why_unmet(&self, _case: &Self::Case) -> Option<String> {
        None
    }

    /// The program whose run an instance of a theorem speaks of, if it speaks of one.
    fn program_in(&self, _case: &Self::Case) -> Option<<Self::Calculus as Calculus>::Term> {
        None
    }

    /// For an ill-typed term, the attempt at a derivation that got furthest.
    fn nearest_derivation(&self, _case: &Self::Case) -> Option<Derivation> {
        None
    }

    /// The explanation of a failure, with the derivations that a reader needs in order to believe it.
    fn with_evidence(&self, _case: &Self::Case, failure: Failure) -> Explanation {
        failure.explanation
    }

    /// A numbering of its cases up to a size, and how many numbers that has; `None` if it cannot enumerate.
    fn numbering(&self, _largest: u32) -> Option<(Self::Numbering, u64)> {
        None
    }

    /// The cases with these numbers. Most numbers stand for none.
    fn enumerate(&self, _numbering: &Self::Numbering, _numbers: Range<u64>) -> Vec<(u64, Self::Case)> {
        Vec::new()
    }
}
