//! Hashes of terms that can be stored in files.

use super::{Store, Term, View};

impl Store {
    /// A hash of some terms that is the same in every thread, run and release.
    pub(crate) fn fingerprint(&self, name: &str, terms: &[Term]) -> u64 {
        terms.iter().fold(text_fingerprint(name), |hash, &term| self.fold_fingerprint(hash, term))
    }

    fn fold_fingerprint(&self, hash: u64, term: Term) -> u64 {
        let mix = |word: u64| {
            let product = (hash ^ word).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            (product ^ product >> 29).wrapping_add(0x9e37_79b9_7f4a_7c15)
        };
        match self.view(term) {
            View::Node(production, operands) => (operands.iter())
                .fold(mix(self.signature[production].fingerprint), |hash, &operand| {
                    self.fold_fingerprint(hash, operand)
                }),
            View::Label(_, word) => mix(text_fingerprint(word)),
            View::Atom(_, value) => mix(value as u64),
            View::Bound(index) => mix(!u64::from(index)),
            View::Binder | View::Hole => hash,
        }
    }
}

/// FNV-1a, since the hashers of libraries may change.
pub(super) fn text_fingerprint(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
