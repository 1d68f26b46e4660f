//! From a unit of a source to its terms.

use arbitrary::Unstructured;
use calculi::mix;
use generators::{Claim, Generated, Request, Series};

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
        // A case that a function forgets may show only as a term without a type.
        let target = &self.setup.target;
        let ill_typed_too = target.against.as_ref().map_or(target.total, |against| !against.accepts_more);
        let request = |size| Request { size, ill_typed_too, edges: self.setup.target.edges() };
        let drawn = |generate: &mut dyn FnMut() -> Generated<S::Case, TypeOf<S>>, thorough| {
            self.begin_uncounted(&self.subject);
            guarded(|| Drawn { number: unit, generated: generate(), thorough })
        };
        match source {
            Source::Bytes(bytes) => self.scratch(|| {
                each(drawn(&mut || self.subject.generate(&mut Unstructured::new(bytes), request(200)), true))
            }),
            Source::Sampled { seed, size } => {
                // A slow peer gets small terms for longer.
                let first_size = if has_peer { 8 } else { 56 };
                let series = Series { seed: mix(seed, self.stream), first_size, request: request(size) };
                // Lemmas cost several times the run, so unless they were asked for they get one case in four.
                let thorough = has_peer
                    || series.seed_of(unit).is_multiple_of(4)
                    || !self.setup.target.properties.is_empty();
                self.scratch(|| each(drawn(&mut || self.subject.generate_nth(series, unit), thorough)));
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
