//! Hashes of terms that can be stored in files.

use judging::mix;

use super::{RECENT, Store, Term, View};

impl Store {
    /// A hash of some terms that is the same in every thread, run and release.
    pub(crate) fn fingerprint(&self, name: &str, terms: &[Term]) -> u64 {
        let recent = &mut [(Term::BINDER, 0); RECENT];
        terms.iter().fold(text_fingerprint(name), |hash, &term| mix(hash, self.fingerprint_of(term, recent)))
    }

    /// `recent` has those of some terms, since a term tends to repeat its types.
    #[inline(always)]
    fn fingerprint_of(&self, term: Term, recent: &mut [(Term, u64); RECENT]) -> u64 {
        let place = term.position() % RECENT;
        if recent[place].0 != term {
            recent[place] = (term, self.new_fingerprint(term, recent));
        }
        recent[place].1
    }

    fn new_fingerprint(&self, term: Term, recent: &mut [(Term, u64); RECENT]) -> u64 {
        match self.view(term) {
            View::Node(production, operands) => (operands.iter())
                .fold(self.signature[production].fingerprint, |hash, &operand| {
                    mix(hash, self.fingerprint_of(operand, recent))
                }),
            View::Label(_, word) => text_fingerprint(word),
            View::Atom(_, value) => mix(1, value as u64),
            View::Bound(index) => mix(2, index.into()),
            View::Binder | View::Hole | View::MadeUp(..) => 0,
        }
    }
}

/// FNV-1a, since the hashers of libraries may change.
pub(super) fn text_fingerprint(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
