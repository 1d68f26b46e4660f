//! The properties of the built-in calculi and of `diff`. A new one gets a line here, a check in the file of its
//! topic, and a place among the claims of the calculi that have it.

use super::{Kind, Property, Statement};

macro_rules! statements {
    ($($kind:ident { $($property:ident $name:literal $description:literal;)+ })+) => {
        $($(pub const $property: Property = Property::named($name);)+)+

        /// In the order of reports.
        const BUILT_IN: &[(&str, Kind, &str)] = &[$($(($name, Kind::$kind, $description)),+),+];
    };
}

statements! {
    Accident {
        PANIC "panic" "the calculus does not panic";
        GENERATOR "generator" "a generated term has the type that mergefuzz made it for";
        TOTAL "total-functions" "an equation matches each call of a function (with --total)";
    }
    EveryStep {
        DETERMINISM "determinism" "a well-typed term has at most one successor";
        PRESERVATION "preservation" "a step keeps the type";
        PROGRESS "progress" "a well-typed term is a value or takes a step";
        SOUNDNESS "soundness" "each step erases to a reduction in Dunfield's semantics";
    }
    WholeTerm {
        SAFETY "safety" "a run is never stuck, and its result fits the type";
        COMPILATION "compilation" "exactly the well-typed terms compile, by every derivation";
        AGREEMENT "agreement"
            "the code ends in a record with the keys of the type and the literals of the source";
        COHERENCE "coherence" "all derivations give the same record";
        JAVASCRIPT "javascript" "Node gives the record that the MiniJS evaluator does (with --node)";
        DECLARATIVE_COMPLETENESS "declarative-completeness"
            "a derivation elaborates to a tdos term of its type that erases to its subject";
        BIDIRECTIONAL_COMPLETENESS "bidirectional-completeness"
            "a bidirectional term elaborates to a tdos term of its type with its erasure";
        VARIANT_COMPLETENESS "variant-completeness"
            "a derivation without ID-ARRARR elaborates to a term of the variant";
        ACCEPTANCE "acceptance" "the other program accepts just the well-typed terms";
        SAME_TYPE "type" "the other program gives an equivalent type";
        EVALUATION "evaluation" "the other program evaluates the terms that it accepts";
        BEHAVIOUR "behaviour" "the other program's results cannot be told from ours";
        CRASH "crash" "the other program does not end";
        HANG "hang" "the other program answers in time";
        PROTOCOL "protocol" "the other program's replies are well formed";
    }
    Lemma {
        TOPLIKE_IS_TOP "toplike-is-top" "A is top-like just when Top <: A";
        SUBTYPING_REFLEXIVE "subtyping-reflexive" "A <: A";
        SUBTYPING_TRANSITIVE "subtyping-transitive" "A <: B and B <: C give A <: C";
        SUBTYPING_SPEC "subtyping-spec" "the algorithm and the declarative rules agree, both ways";
        SUBTYPING_EQUIVALENCE "subtyping-equivalence" "equivalent types are subtypes of each other";
        SUBTYPING_INHABITANTS "subtyping-inhabitants" "a value of a subtype inhabits the supertype";
        SUBTYPING_OF_VALUES "subtyping-of-values"
            "a value inhabits a type just when its own type is a subtype";
        SUBTYPING_CONGRUENT "subtyping-congruent"
            "subtyping carries over to arrays, tuples, records and functions";
        MATCH_COMPLETE "match-complete"
            "a match with a pattern for each value of its scrutinee's type is accepted";
        DISJOINTNESS_SPEC "disjointness-spec" "A * B just when all their common supertypes are top-like";
        DISJOINTNESS_SYMMETRIC "disjointness-symmetric" "A * B gives B * A";
        DISJOINTNESS_IGNORES_INPUT "disjointness-ignores-input" "A * B1 -> C gives A * B2 -> C";
        DISJOINTNESS_SPLITS "disjointness-splits" "A * B & C gives A * B and A * C";
        PROPER_TYPES "proper-types" "every type is proper";
        ORDINARY_OR_SPLITTABLE "ordinary-or-splittable" "every type is ordinary or splittable, and not both";
        ISO_EQUIVALENT "iso-equivalent" "isomorphic types are subtypes of each other";
        APPSUB_SPEC "appsub-spec" "appsub? holds just when application subtyping gives a type";
        PRINCIPAL_TYPES "principal-types"
            "a value has its principal type, which is below its others and as disjoint as they";
        CONSISTENCY_SPEC "consistency-spec" "v1 ~~ v2 just when no cast tells them apart";
        DISJOINT_VALUES_CONSISTENT "disjoint-values-consistent" "values of disjoint types are consistent";
        CAST_TOPLIKE_UNIQUE "cast-toplike-unique" "a cast to a top-like type gives the same for every value";
        CAST_TRANSITIVE "cast-transitive" "casting to A and then to B gives what casting to B does";
        CAST_RESPECTS_SUBTYPING "cast-respects-subtyping"
            "a value casts only to supertypes of its principal type";
        CAST_DETERMINISM "cast-determinism" "a well-typed value has at most one cast to a type";
        CASTS_CONSISTENT "casts-consistent" "any two casts of a well-typed value are consistent";
        CAST_PRESERVATION "cast-preservation" "a cast to A has type A";
        CAST_PROGRESS "cast-progress" "a value casts to every supertype of its type";
        CAST_SOUNDNESS "cast-soundness" "each cast erases to a reduction in Dunfield's semantics";
    }
}

/// The statements of these built-in properties in the order of reports, each with where its source has it.
pub fn of(claims: &[(Property, &str)]) -> Vec<Statement> {
    let claimed = |&(name, kind, description): &(&str, Kind, &str)| {
        let (_, source) = claims.iter().find(|claim| claim.0 == Property::named(name))?;
        Some(Statement::new(name, kind, description, source))
    };
    BUILT_IN.iter().filter_map(claimed).collect()
}

/// The name of a built-in property.
pub fn name(property: Property) -> &'static str {
    BUILT_IN.iter().map(|known| known.0).find(|&name| Property::named(name) == property).unwrap_or_default()
}

/// Where a property stands in a report on several calculi. Users' own theorems come last.
pub fn rank(name: &str) -> usize {
    BUILT_IN.iter().position(|known| known.0 == name).unwrap_or(BUILT_IN.len())
}

/// Whether the property of this name is a lemma, as users' own theorems are.
pub fn is_lemma(name: &str) -> bool {
    BUILT_IN.get(rank(name)).is_none_or(|known| known.1 == Kind::Lemma)
}

/// What a built-in property says.
pub fn description(name: &str) -> Option<&'static str> {
    BUILT_IN.get(rank(name)).map(|known| known.2)
}
