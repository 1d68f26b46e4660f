//! The built-in calculi, each joined with its generator, its shrinking moves and its checks.

use std::ops::Range;
use std::sync::Arc;

use calculi::dunfield::Dunfield;
use calculi::unions::{self, Unions};
use calculi::{Base, Calculus, MergeCalculus, Rulebook, SyntaxError, Term, Type};
use generators::merges::{self, Cases, Enumeration, Generator, Vocabulary};
use generators::shrink::{Flow, Visit};
use generators::{Choices, Generated, Request};

use crate::checking::{Setup, Subject};
use crate::properties::differential::{self, MergeComparison};
use crate::properties::{self, Verdicts};
use crate::switches::Omitted;

fn counted(enumeration: Enumeration) -> (Enumeration, u64) {
    let numbers = enumeration.numbers();
    (enumeration, numbers)
}

type Check<C> = fn(&C, &Setup, Term, Type, &mut Verdicts);

/// Any calculus over the shared syntax.
pub struct Merges<C> {
    calculus: C,
    vocabulary: Vocabulary,
    check: Check<C>,
}

impl<C: MergeCalculus> Merges<C> {
    pub fn new(calculus: C, setup: &Setup, check: Check<C>) -> Self {
        let mut vocabulary = Vocabulary::of(&calculus);
        for omitted in setup.target.omitted() {
            match omitted {
                Omitted::Fix => vocabulary.fix = false,
                Omitted::Unit => vocabulary.unit = false,
                Omitted::Int => vocabulary.bases.retain(|&base| base != Base::Int),
                Omitted::Bool => vocabulary.bases.retain(|&base| base != Base::Bool),
                Omitted::Char => vocabulary.bases.retain(|&base| base != Base::Char),
                _ => {}
            }
        }
        Merges { calculus, vocabulary, check }
    }

    /// With the generator cases of an extension.
    pub fn with_cases(mut self, cases: &'static dyn Cases) -> Self {
        self.vocabulary.cases = Some(cases);
        self
    }
}

impl<C: MergeCalculus> Subject for Merges<C> {
    type Calculus = C;
    type Case = Term;
    type Numbering = Enumeration;

    fn parse(&self, text: &str) -> Result<Self::Case, SyntaxError> {
        Calculus::parse(self.calculus(), text)
    }

    fn term_of(case: &Self::Case) -> Option<&Self::Case> {
        Some(case)
    }

    fn calculus(&self) -> &C {
        &self.calculus
    }

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<Term, Type> {
        Generator::new(&self.calculus, &self.vocabulary, choices).case(request)
    }

    fn moves(&self, e: &Term, visit: Visit<Term>) -> Flow {
        merges::moves(&self.calculus, *e, visit)
    }

    fn check(&self, setup: &Setup, e: &Term, ty: Option<&Type>, v: &mut Verdicts) -> bool {
        match &setup.peer {
            Some(peer) => {
                let comparison = MergeComparison {
                    calculus: &self.calculus,
                    vocabulary: &self.vocabulary,
                    target: &setup.target,
                };
                differential::check(peer, &comparison, e, ty, v)
            }
            None => ty.map(|&ty| (self.check)(&self.calculus, setup, *e, ty, v)).is_some(),
        }
    }

    fn numbering(&self, largest: u32) -> Option<(Enumeration, u64)> {
        Some(counted(Enumeration::new(&self.calculus, &self.vocabulary, largest)))
    }

    fn enumerate(&self, enumeration: &Enumeration, numbers: Range<u64>) -> Vec<(u64, Term)> {
        enumeration.terms(&self.calculus, numbers)
    }
}

/// Dunfield's semantics. Its cases are made and shrunk as terms of `tdos`, so they stay well-typed.
pub struct Erased {
    calculus: Dunfield,
    vocabulary: Vocabulary,
}

impl Erased {
    pub fn new(book: Arc<Rulebook>) -> Self {
        let calculus = Dunfield::new(book);
        Erased { vocabulary: Vocabulary::of(&calculus.typed), calculus }
    }
}

impl Subject for Erased {
    type Calculus = Dunfield;
    type Case = Term;
    type Numbering = Enumeration;

    fn parse(&self, text: &str) -> Result<Self::Case, SyntaxError> {
        Calculus::parse(self.calculus(), text)
    }

    fn term_of(case: &Self::Case) -> Option<&Self::Case> {
        Some(case)
    }

    fn calculus(&self) -> &Dunfield {
        &self.calculus
    }

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<Term, Type> {
        Generator::new(&self.calculus.typed, &self.vocabulary, choices).case(request)
    }

    fn moves(&self, e: &Term, visit: Visit<Term>) -> Flow {
        merges::moves(&self.calculus.typed, *e, visit)
    }

    fn check(&self, _: &Setup, e: &Term, ty: Option<&Type>, v: &mut Verdicts) -> bool {
        properties::dunfield::check(&self.calculus, *e, ty.is_some(), v);
        true
    }

    fn numbering(&self, largest: u32) -> Option<(Enumeration, u64)> {
        Some(counted(Enumeration::new(&self.calculus.typed, &self.vocabulary, largest)))
    }

    fn enumerate(&self, enumeration: &Enumeration, numbers: Range<u64>) -> Vec<(u64, Term)> {
        enumeration.terms(&self.calculus.typed, numbers)
    }
}

impl Subject for Unions {
    type Calculus = Unions;
    type Case = unions::Term;
    type Numbering = ();

    fn parse(&self, text: &str) -> Result<Self::Case, SyntaxError> {
        Calculus::parse(self.calculus(), text)
    }

    fn term_of(case: &Self::Case) -> Option<&Self::Case> {
        Some(case)
    }

    fn calculus(&self) -> &Unions {
        self
    }

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<unions::Term, unions::Type> {
        generators::unions::case(self, choices, request)
    }

    fn moves(&self, e: &unions::Term, visit: Visit<unions::Term>) -> Flow {
        generators::unions::moves(self, e, visit)
    }

    fn check(&self, _: &Setup, e: &unions::Term, ty: Option<&unions::Type>, v: &mut Verdicts) -> bool {
        ty.map(|ty| properties::unions::check(self, e, ty, v)).is_some()
    }
}
