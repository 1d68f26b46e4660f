//! The properties that the built-in calculi claim, with where their sources state them.

use crate::properties::Property;
use crate::properties::statements::*;

/// A property, and where the source states it.
pub type Citation = (Property, &'static str);

pub const THEOREMS: &[Citation] = &[(DETERMINISM, ""), (PRESERVATION, ""), (PROGRESS, "")];

pub const LAWS: &[Citation] =
    &[(SUBTYPING_REFLEXIVE, ""), (SUBTYPING_TRANSITIVE, ""), (DISJOINTNESS_SYMMETRIC, "")];

/// Lemmas of the paper that carry over to its relatives.
pub const CARRIED_OVER: &[Citation] = &[
    (TOPLIKE_IS_TOP, ""),
    (DISJOINTNESS_SPEC, ""),
    (CONSISTENCY_SPEC, ""),
    (CAST_RESPECTS_SUBTYPING, ""),
    (CAST_DETERMINISM, ""),
    (CAST_PROGRESS, ""),
];

pub const TDOS: &[Citation] = &[
    (DETERMINISM, "Theorem 15"),
    (PRESERVATION, "Theorem 16"),
    (PROGRESS, "Theorem 17"),
    (SOUNDNESS, "Theorem 18"),
    (TOPLIKE_IS_TOP, "Lemma 3"),
    (DISJOINTNESS_SPEC, "Lemma 4.1, Definition 1"),
    (DISJOINTNESS_IGNORES_INPUT, "Lemma 4.2"),
    (DISJOINTNESS_SPLITS, "Lemma 4.3"),
    (PRINCIPAL_TYPES, "Lemma 6"),
    (CAST_TOPLIKE_UNIQUE, "Lemma 7"),
    (CAST_TRANSITIVE, "Lemma 8"),
    (CAST_RESPECTS_SUBTYPING, "Lemma 9"),
    (DISJOINT_VALUES_CONSISTENT, "Lemma 10"),
    (CAST_DETERMINISM, "Lemma 11"),
    (CASTS_CONSISTENT, "Lemma 12"),
    (CAST_PRESERVATION, "Lemma 13"),
    (CAST_PROGRESS, "Lemma 14"),
    (CAST_SOUNDNESS, "Lemma 19"),
    (CONSISTENCY_SPEC, "Definition 2"),
];

pub const APPLICATIVE: &[Citation] = &[
    (SUBTYPING_SPEC, ""),
    (PROPER_TYPES, ""),
    (ORDINARY_OR_SPLITTABLE, ""),
    (ISO_EQUIVALENT, ""),
    (APPSUB_SPEC, ""),
];

pub const ELABORATION: &[Citation] = &[
    (DECLARATIVE_COMPLETENESS, "Theorem 20"),
    (BIDIRECTIONAL_COMPLETENESS, "Theorem 21"),
    (VARIANT_COMPLETENESS, "Theorem 23"),
];

pub const MINIJS: &[Citation] =
    &[(COMPILATION, ""), (SAFETY, ""), (AGREEMENT, ""), (COHERENCE, ""), (JAVASCRIPT, "")];

pub const UNIONS: &[Citation] = &[
    (DETERMINISM, ""),
    (SAFETY, ""),
    (SUBTYPING_REFLEXIVE, ""),
    (SUBTYPING_TRANSITIVE, ""),
    (SUBTYPING_EQUIVALENCE, ""),
    (SUBTYPING_INHABITANTS, ""),
    (SUBTYPING_OF_VALUES, ""),
    (SUBTYPING_CONGRUENT, ""),
    (MATCH_COMPLETE, ""),
];
