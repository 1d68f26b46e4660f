//! From a unit of a source to its terms.

use arbitrary::Unstructured;
use calculi::{mix, scratch};
use generators::merges::Enumeration;
use generators::{Choices, Claim, Generated, Request, Seeded};

use super::Source;
use super::checking::Testing;
use super::guard::{Panic, guarded};
use super::subject::{Subject, TermOf, TypeOf};

/// How many numbers of an enumeration make one unit of work.
pub(super) const NUMBERS_A_UNIT: u64 = 1 << 13;

/// A term to check.
pub(super) struct Drawn<S: Subject> {
    pub number: u64,
    pub generated: Generated<TermOf<S>, TypeOf<S>>,
    pub thorough: bool,
}

impl<S: Subject> Testing<'_, S> {
    pub fn enumeration(&self, size: u32) -> Option<&Enumeration> {
        self.enumeration.get_or_init(|| self.subject.enumeration(size)).as_ref()
    }

    pub fn draw(&self, source: Source, unit: u64, each: &mut dyn FnMut(Result<Drawn<S>, Panic>)) {
        let ill_typed_too = self.setup.peer.is_some();
        let generate = |choices: &mut dyn Choices, size, thorough| {
            self.begin_uncounted(&self.subject);
            guarded(|| Drawn {
                number: unit,
                generated: self.subject.generate(choices, Request { size, ill_typed_too }),
                thorough,
            })
        };
        match source {
            Source::Bytes(bytes) => scratch(|| each(generate(&mut Unstructured::new(bytes), 200, true))),
            Source::Sampled { seed, size } => {
                let seed = mix(mix(seed, self.stream), unit);
                // Small terms are quick to check and find most faults, so they come first, and longer for a slow peer.
                let ramp = if ill_typed_too { 8 + unit / 16 } else { 56 + unit / 8 };
                // Lemmas cost several times the run, so unless they were asked for they get one case in four.
                let thorough = seed.is_multiple_of(4) || !self.setup.target.properties.is_empty();
                scratch(|| each(generate(&mut Seeded::new(seed), ramp.min(size.into()) as u32, thorough)));
            }
            Source::Exhaustive(size) => {
                let Some(enumeration) = self.enumeration(size) else { return };
                self.begin_uncounted(&self.subject);
                scratch(|| {
                    match guarded(|| {
                        self.subject
                            .enumerate(enumeration, unit * NUMBERS_A_UNIT..(unit + 1) * NUMBERS_A_UNIT)
                    }) {
                        Err(panic) => each(Err(panic)),
                        Ok(terms) => terms.into_iter().for_each(|(number, e)| {
                            let generated = Generated { term: Some(e), claim: Claim::WellTyped, discards: 0 };
                            scratch(|| each(Ok(Drawn { number, generated, thorough: true })));
                        }),
                    }
                });
            }
        }
    }
}
