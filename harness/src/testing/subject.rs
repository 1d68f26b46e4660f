//! A calculus joined with its generator, its shrinking moves and its properties.

use std::ops::Range;
use std::sync::Arc;

use calculi::dunfield::Dunfield;
use calculi::unions::{self, Unions};
use calculi::{Base, Calculus, MergeCalculus, Rulebook, Term, Type};
use generators::merges::{self, Enumeration, Generator, Vocabulary};
use generators::shrink::{Flow, Visit};
use generators::{Choices, Generated, Request};

use super::{Omitted, Setup};
use crate::properties::{self, Verdicts};

pub type TermOf<S> = <<S as Subject>::Calculus as Calculus>::Term;
pub type TypeOf<S> = <<S as Subject>::Calculus as Calculus>::Type;

/// The one trait that the runner, the shrinker and the reports are written against.
pub trait Subject {
    type Calculus: Calculus;

    fn calculus(&self) -> &Self::Calculus;

    fn generate(&self, choices: &mut dyn Choices, request: Request) -> Generated<TermOf<Self>, TypeOf<Self>>;

    fn moves(&self, e: &TermOf<Self>, visit: Visit<TermOf<Self>>) -> Flow;

    /// Checks the wanted properties. `false` if the term is no case, as an ill-typed one mostly is not.
    fn check(&self, setup: &Setup, e: &TermOf<Self>, ty: Option<&TypeOf<Self>>, v: &mut Verdicts) -> bool;

    /// The numbering of its terms up to a size, if it has one.
    fn enumeration(&self, _largest: u32) -> Option<Enumeration> {
        None
    }

    /// The well-typed terms with these numbers.
    fn enumerate(&self, _enumeration: &Enumeration, _numbers: Range<u64>) -> Vec<(u64, TermOf<Self>)> {
        Vec::new()
    }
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
        vocabulary.cases = setup.entry.extension.map(|(_, cases)| cases);
        for omitted in setup.target.against.iter().flat_map(|against| &against.omit) {
            match omitted {
                Omitted::Fix => vocabulary.fix = false,
                Omitted::Unit => vocabulary.unit = false,
                Omitted::Int => vocabulary.bases.retain(|&base| base != Base::Int),
                Omitted::Bool => vocabulary.bases.retain(|&base| base != Base::Bool),
                Omitted::Char => vocabulary.bases.retain(|&base| base != Base::Char),
            }
        }
        Merges { calculus, vocabulary, check }
    }
}

impl<C: MergeCalculus> Subject for Merges<C> {
    type Calculus = C;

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
            Some(peer) => peer.compare(&self.calculus, &self.vocabulary, *e, ty.copied(), v),
            None => ty.map(|&ty| (self.check)(&self.calculus, setup, *e, ty, v)).is_some(),
        }
    }

    fn enumeration(&self, largest: u32) -> Option<Enumeration> {
        Some(Enumeration::new(&self.calculus, &self.vocabulary, largest))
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

    fn enumeration(&self, largest: u32) -> Option<Enumeration> {
        Some(Enumeration::new(&self.calculus.typed, &self.vocabulary, largest))
    }

    fn enumerate(&self, enumeration: &Enumeration, numbers: Range<u64>) -> Vec<(u64, Term)> {
        enumeration.terms(&self.calculus.typed, numbers)
    }
}

impl Subject for Unions {
    type Calculus = Unions;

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
