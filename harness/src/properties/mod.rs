//! What must hold of a case.

pub mod applicative;
pub mod casts;
pub mod differential;
pub mod dunfield;
pub mod elaboration;
pub mod laws;
pub mod lemma_inputs;
pub mod minijs;
pub mod theorems;
pub mod unions;
mod verdicts;

pub use verdicts::{Detail, Explanation, Failure, PropertySet, Verdicts};

macro_rules! properties {
    ($($property:ident $name:literal $about:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Property {
            $($property),+
        }

        impl Property {
            pub const ALL: &[Property] = &[$(Property::$property),+];

            pub fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }

            pub fn about(self) -> &'static str {
                [$($about),+][self as usize]
            }
        }
    };
}

// In the order of reports: the properties of whole programs, then from `ToplikeIsTop` on the lemmas.
properties! {
    Panic "panic" "the calculus does not panic";
    Generator "generator" "a generated term has the type that mergefuzz made it for";
    Determinism "determinism" "a well-typed term has at most one successor";
    Preservation "preservation" "a step keeps the type";
    Progress "progress" "a well-typed term is a value or takes a step";
    Soundness "soundness" "each step erases to a reduction in Dunfield's semantics";
    Safety "safety" "a run is never stuck, and its result fits the type";
    Compilation "compilation" "exactly the well-typed terms compile, by every derivation";
    Agreement "agreement"
        "the code ends in a record with the keys of the type and the literals of the source";
    Coherence "coherence" "all derivations give the same record";
    Javascript "javascript" "Node gives the record that the MiniJS evaluator does (with --node)";
    DeclarativeCompleteness "declarative-completeness"
        "a derivation elaborates to a tdos term of its type that erases to its subject";
    BidirectionalCompleteness "bidirectional-completeness"
        "a bidirectional term elaborates to a tdos term of its type with its erasure";
    VariantCompleteness "variant-completeness"
        "a derivation without ID-ARRARR elaborates to a term of the variant";
    Acceptance "acceptance" "the other program accepts just the well-typed terms";
    SameType "type" "the other program gives an equivalent type";
    Behaviour "behaviour" "the other program's results cannot be told from ours";
    Crash "crash" "the other program does not end";
    Hang "hang" "the other program answers in time";
    Protocol "protocol" "the other program's replies are well formed";
    ToplikeIsTop "toplike-is-top" "A is top-like just when Top <: A";
    SubtypingReflexive "subtyping-reflexive" "A <: A";
    SubtypingTransitive "subtyping-transitive" "A <: B and B <: C give A <: C";
    SubtypingSpec "subtyping-spec" "the algorithm and the declarative rules agree, both ways";
    SubtypingEquivalence "subtyping-equivalence" "equivalent types are subtypes of each other";
    SubtypingInhabitants "subtyping-inhabitants" "a value of a subtype inhabits the supertype";
    SubtypingOfValues "subtyping-of-values" "a value inhabits a type just when its own type is a subtype";
    SubtypingCongruent "subtyping-congruent"
        "subtyping carries over to arrays, tuples, records and functions";
    MatchComplete "match-complete"
        "a match with a pattern for each value of its scrutinee's type is accepted";
    DisjointnessSpec "disjointness-spec" "A * B just when all their common supertypes are top-like";
    DisjointnessSymmetric "disjointness-symmetric" "A * B gives B * A";
    DisjointnessIgnoresInput "disjointness-ignores-input" "A * B1 -> C gives A * B2 -> C";
    DisjointnessSplits "disjointness-splits" "A * B & C gives A * B and A * C";
    ProperTypes "proper-types" "every type is proper";
    OrdinaryOrSplittable "ordinary-or-splittable" "every type is ordinary or splittable, and not both";
    IsoEquivalent "iso-equivalent" "isomorphic types are subtypes of each other";
    AppsubSpec "appsub-spec" "appsub? holds just when application subtyping gives a type";
    PrincipalTypes "principal-types"
        "a value has its principal type, which is below its others and as disjoint as they";
    ConsistencySpec "consistency-spec" "v1 ~~ v2 just when no cast tells them apart";
    DisjointValuesConsistent "disjoint-values-consistent" "values of disjoint types are consistent";
    CastToplikeUnique "cast-toplike-unique" "a cast to a top-like type gives the same for every value";
    CastTransitive "cast-transitive" "casting to A and then to B gives what casting to B does";
    CastRespectsSubtyping "cast-respects-subtyping" "a value casts only to supertypes of its principal type";
    CastDeterminism "cast-determinism" "a well-typed value has at most one cast to a type";
    CastsConsistent "casts-consistent" "any two casts of a well-typed value are consistent";
    CastPreservation "cast-preservation" "a cast to A has type A";
    CastProgress "cast-progress" "a value casts to every supertype of its type";
    CastSoundness "cast-soundness" "each cast erases to a reduction in Dunfield's semantics";
}

impl Property {
    pub fn named(name: &str) -> Option<Property> {
        Property::ALL.iter().copied().find(|property| property.name() == name)
    }

    /// Whether it is about the types and values in a term, not about running it.
    pub fn is_lemma(self) -> bool {
        self >= Property::ToplikeIsTop
    }

    /// Whether a quick check gives the same verdict on it as a thorough one.
    pub fn ignores_thoroughness(self) -> bool {
        (Property::Determinism..=Property::Soundness).contains(&self)
    }
}

/// A property, and where the source states it.
pub type Claim = (Property, &'static str);
