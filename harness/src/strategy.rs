//! `proptest` strategies, from the generator that campaigns use. Shrinking keeps terms well-typed.
//!
//! A [`Term`] is a handle into a table that its thread keeps until it ends, at some kilobytes a case.
//!
//! ```
//! use mergefuzz::strategy::{Calculus, terms};
//! use proptest::prelude::*;
//!
//! proptest!(|(term in terms(Calculus::Tdos, 40))| {
//!     // Hand `term.to_string()` or `term.kind()` to your own checker, and compare.
//!     prop_assert!(Calculus::Tdos.type_of(term).is_some());
//! });
//! ```

use std::rc::Rc;

use calculi::applicative::Applicative;
use calculi::bidirectional::Bidirectional;
use calculi::tdos::Tdos;
use calculi::variant::Variant;
use calculi::{Context, MergeCalculus, SyntaxError, Term, Type};
use generators::merges::Vocabulary;
use proptest::strategy::Strategy;

/// The type system that generated terms satisfy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Calculus {
    /// `tdos`
    Tdos,
    /// `tdos-variant`
    TdosVariant,
    /// `bidirectional`, which is also the source language of `minijs`
    Bidirectional,
    /// `applicative`
    Applicative,
}

impl Calculus {
    fn rules(self) -> Rc<dyn MergeCalculus> {
        match self {
            Calculus::Tdos => Rc::new(Tdos::default()),
            Calculus::TdosVariant => Rc::new(Variant::default()),
            Calculus::Bidirectional => Rc::new(Bidirectional::new(Bidirectional::rulebook().into())),
            Calculus::Applicative => Rc::new(Applicative::new(Applicative::rulebook().into())),
        }
    }

    /// Reads a closed term as it is printed, so that a counterexample can become a test of your own.
    ///
    /// ```
    /// use mergefuzz::strategy::Calculus;
    ///
    /// let term = Calculus::Tdos.parse("1 ,, True : Int")?;
    /// assert_eq!(Calculus::Tdos.type_of(term), Some(Calculus::Tdos.parse_type("Int")?));
    /// # Ok::<(), mergefuzz::SyntaxError>(())
    /// ```
    pub fn parse(self, text: &str) -> Result<Term, SyntaxError> {
        self.rules().dialect().parse(text)
    }

    /// Reads a type as it is printed.
    pub fn parse_type(self, text: &str) -> Result<Type, SyntaxError> {
        self.rules().dialect().parse_type(text)
    }

    /// The principal type of a closed term; `None` if it is ill-typed.
    pub fn type_of(self, term: Term) -> Option<Type> {
        let rules = self.rules();
        rules.begin();
        rules.infer(Context::EMPTY, term)
    }
}

/// Types of at most `size` nodes.
pub fn types(size: u32) -> impl Strategy<Value = Type> {
    let rules = Calculus::Tdos.rules();
    generators::strategy::types(rules.clone(), Vocabulary::of(&*rules), size)
}

/// Closed well-typed terms of at most `size` term nodes and type nodes. Some diverge.
pub fn terms(calculus: Calculus, size: u32) -> impl Strategy<Value = Term> {
    let rules = calculus.rules();
    generators::strategy::terms(rules.clone(), Vocabulary::of(&*rules), size, false)
}

/// Closed well-typed values of at most `size` term nodes and type nodes.
pub fn values(calculus: Calculus, size: u32) -> impl Strategy<Value = Term> {
    let rules = calculus.rules();
    generators::strategy::terms(rules.clone(), Vocabulary::of(&*rules), size, true)
}
