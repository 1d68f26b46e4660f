//! From a unit of a source to its terms.

use arbitrary::Unstructured;
use calculi::mix;
use generators::{Choices, Claim, Generated, Request, Seeded};

use super::Source;
use super::checker::Checker;
use super::guard::{Panic, guarded};
use super::seam::{Subject, TypeOf};

/// How many numbers of an enumeration make one unit of work.
pub(super) const NUMBERS_A_UNIT: u64 = 1 << 13;

/// A term to check.
pub(super) struct Drawn<S: Subject> {
    pub number: u64,
    pub generated: Generated<S::Case, TypeOf<S>>,
    pub thorough: bool,
}

impl<S: Subject> Checker<'_, S> {
    pub(super) fn numbering(&self, size: u32) -> Option<&(S::Numbering, u64)> {
        self.numbering.get_or_init(|| self.subject.numbering(size)).as_ref()
    }

    pub(super) fn draw(&self, source: Source, unit: u64, each: &mut dyn FnMut(Result<Drawn<S>, Panic>)) {
        let has_peer = self.setup.peer.is_some();
        let ill_typed_too = self.setup.target.against.as_ref().is_some_and(|against| !against.accepts_more);
        let generate = |choices: &mut dyn Choices, size, thorough| {
            self.begin_uncounted(&self.subject);
            guarded(|| Drawn {
                number: unit,
                generated: self
                    .subject
                    .generate(choices, Request { size, ill_typed_too, edges: self.setup.target.edges() }),
                thorough,
            })
        };
        match source {
            Source::Bytes(bytes) => self.scratch(|| each(generate(&mut Unstructured::new(bytes), 200, true))),
            Source::Sampled { seed, size } => {
                let seed = mix(mix(seed, self.stream), unit);
                // Small terms are quick to check and find most faults, so they come first, and longer for a slow peer.
                let ramp = if has_peer { 8 + unit / 8 } else { 56 + unit / 8 };
                // Lemmas cost several times the run, so unless they were asked for they get one case in four.
                let thorough = has_peer || seed.is_multiple_of(4) || !self.setup.target.properties.is_empty();
                self.scratch(|| {
                    each(generate(&mut Seeded::new(seed), ramp.min(size.into()) as u32, thorough))
                });
            }
            Source::Exhaustive(size) => {
                let Some((numbering, _)) = self.numbering(size) else { return };
                self.begin_uncounted(&self.subject);
                self.scratch(|| {
                    match guarded(|| {
                        self.subject.enumerate(numbering, unit * NUMBERS_A_UNIT..(unit + 1) * NUMBERS_A_UNIT)
                    }) {
                        Err(panic) => each(Err(panic)),
                        Ok(terms) => terms.into_iter().for_each(|(number, e)| {
                            let generated = Generated { term: Some(e), claim: Claim::WellTyped, discards: 0 };
                            self.scratch(|| each(Ok(Drawn { number, generated, thorough: true })));
                        }),
                    }
                });
            }
        }
    }
}
