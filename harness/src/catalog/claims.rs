//! The properties that the built-in calculi claim, with where their sources state them.

use crate::properties::Claim;
use crate::properties::Property::*;

pub const SAFETY: &[Claim] = &[(Determinism, ""), (Preservation, ""), (Progress, "")];

pub const LAWS: &[Claim] =
    &[(SubtypingReflexive, ""), (SubtypingTransitive, ""), (DisjointnessSymmetric, "")];

/// Lemmas of the paper that carry over to its relatives.
pub const CARRIED_OVER: &[Claim] = &[
    (ToplikeIsTop, ""),
    (DisjointnessSpec, ""),
    (ConsistencySpec, ""),
    (CastRespectsSubtyping, ""),
    (CastDeterminism, ""),
    (CastProgress, ""),
];

pub const TDOS: &[Claim] = &[
    (Determinism, "Theorem 15"),
    (Preservation, "Theorem 16"),
    (Progress, "Theorem 17"),
    (Soundness, "Theorem 18"),
    (ToplikeIsTop, "Lemma 3"),
    (DisjointnessSpec, "Lemma 4.1, Definition 1"),
    (DisjointnessIgnoresInput, "Lemma 4.2"),
    (DisjointnessSplits, "Lemma 4.3"),
    (PrincipalTypes, "Lemma 6"),
    (CastToplikeUnique, "Lemma 7"),
    (CastTransitive, "Lemma 8"),
    (CastRespectsSubtyping, "Lemma 9"),
    (DisjointValuesConsistent, "Lemma 10"),
    (CastDeterminism, "Lemma 11"),
    (CastsConsistent, "Lemma 12"),
    (CastPreservation, "Lemma 13"),
    (CastProgress, "Lemma 14"),
    (CastSoundness, "Lemma 19"),
    (ConsistencySpec, "Definition 2"),
];

pub const APPLICATIVE: &[Claim] = &[
    (SubtypingSpec, ""),
    (ProperTypes, ""),
    (OrdinaryOrSplittable, ""),
    (IsoEquivalent, ""),
    (AppsubSpec, ""),
];

pub const ELABORATION: &[Claim] = &[
    (DeclarativeCompleteness, "Theorem 20"),
    (BidirectionalCompleteness, "Theorem 21"),
    (VariantCompleteness, "Theorem 23"),
];

pub const MINIJS: &[Claim] =
    &[(Compilation, ""), (Safety, ""), (Agreement, ""), (Coherence, ""), (Javascript, "")];

pub const UNIONS: &[Claim] = &[
    (Determinism, ""),
    (Safety, ""),
    (SubtypingReflexive, ""),
    (SubtypingTransitive, ""),
    (SubtypingEquivalence, ""),
    (SubtypingInhabitants, ""),
    (SubtypingOfValues, ""),
    (SubtypingCongruent, ""),
    (MatchComplete, ""),
];
