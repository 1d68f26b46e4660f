//! The calculi by name, each with the properties claimed of it.

use calculi::applicative::Applicative;
use calculi::bidirectional::{Bidirectional, Extension};
use calculi::dunfield::RuleSet;
use calculi::elaboration::Elaboration;
use calculi::minijs::MiniJs;
use calculi::tdos::Tdos;
use calculi::unions::Unions;
use calculi::variant::Variant;
use calculi::{MergeCalculus, Rule, Rulebook, Term, Type};
use generators::merges::Cases;

use super::checking::tester;
use super::subject::{Erased, Merges};
use super::{Dunfield, Setup, Tester};
use crate::error::{Error, Result};
use crate::properties::Property::{self, *};
use crate::properties::material::Material;
use crate::properties::{self, Verdicts, casts, laws, theorems};

/// A property, and where the source states it.
pub type Claim = (Property, &'static str);

pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub claims: Vec<Claim>,
    /// The rule set that soundness uses by default, if the calculus has to do with Dunfield's.
    pub dunfield: Option<Dunfield>,
    /// Whether its theorems should hold. If not, a bare `run` leaves it out.
    pub should_hold: bool,
    /// Whether `diff` can compare it with another implementation.
    pub comparable: bool,
    pub extension: Option<(&'static dyn Extension, &'static dyn Cases)>,
    rulebook: fn() -> Rulebook,
    pub(super) tester: for<'a> fn(&'a Setup) -> Box<dyn Tester + 'a>,
}

impl Entry {
    fn new(
        name: &'static str,
        about: &'static str,
        claims: &[&[Claim]],
        rulebook: fn() -> Rulebook,
        tester: for<'a> fn(&'a Setup) -> Box<dyn Tester + 'a>,
    ) -> Entry {
        let mut claims = claims.concat();
        claims.sort();
        Entry {
            name,
            about,
            claims,
            dunfield: None,
            should_hold: true,
            comparable: true,
            extension: None,
            rulebook,
            tester,
        }
    }

    /// A user's calculus on top of `bidirectional`.
    pub fn extending<E: Extension + Cases>(
        name: &'static str,
        about: &'static str,
        extension: &'static E,
    ) -> Entry {
        Entry {
            extension: Some((extension, extension)),
            ..Entry::new(name, about, &[SAFETY, LAWS], Bidirectional::rules, |setup| {
                tester(setup, |book, setup| {
                    let (extension, _) = setup.entry.extension.expect("the entry is an extension's");
                    Merges::new(Bidirectional::extended(book, extension), setup, theorems_and_lemmas)
                })
            })
        }
    }

    /// Its rules with none switched, and Dunfield's from this set if it has them.
    pub fn rulebook(&self, dunfield: Option<Dunfield>) -> Rulebook {
        let book = (self.rulebook)().and(self.extension.map_or(&[], |(extension, _)| extension.rules()));
        book.and(&self.dunfield_rules(dunfield))
    }

    pub(super) fn dunfield_rules(&self, chosen: Option<Dunfield>) -> Vec<&'static Rule> {
        self.dunfield.map(|own| RuleSet::from(chosen.unwrap_or(own)).rules()).unwrap_or_default()
    }
}

const SAFETY: &[Claim] = &[(Determinism, ""), (Preservation, ""), (Progress, "")];

const LAWS: &[Claim] = &[(SubtypingReflexive, ""), (SubtypingTransitive, ""), (DisjointnessSymmetric, "")];

/// Lemmas of the paper that carry over to its relatives.
const CARRIED_OVER: &[Claim] = &[
    (ToplikeIsTop, ""),
    (DisjointnessSpec, ""),
    (ConsistencySpec, ""),
    (CastRespectsSubtyping, ""),
    (CastDeterminism, ""),
    (CastProgress, ""),
];

const TDOS: &[Claim] = &[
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

const APPLICATIVE: &[Claim] = &[
    (SubtypingSpec, ""),
    (ProperTypes, ""),
    (OrdinaryOrSplittable, ""),
    (IsoEquivalent, ""),
    (AppsubSpec, ""),
];

const ELABORATION: &[Claim] = &[
    (DeclarativeCompleteness, "Theorem 20"),
    (BidirectionalCompleteness, "Theorem 21"),
    (VariantCompleteness, "Theorem 23"),
];

const MINIJS: &[Claim] =
    &[(Compilation, ""), (Safety, ""), (Agreement, ""), (Coherence, ""), (Javascript, "")];

const UNIONS: &[Claim] = &[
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

/// Runs the term, and gives the material on which it has checked the common lemmas.
fn run_with_lemmas(c: &impl MergeCalculus, e: Term, ty: Type, v: &mut Verdicts) -> Option<Material> {
    let result = theorems::run(c, &e, &ty, Progress, v);
    let material = (v.wants_lemmas() && calculi::Syntax::nodes(&e) <= v.limits.nodes)
        .then(|| Material::of(c, e, ty, result))?;
    laws::check(c, &material, v);
    casts::check(c, &material, v);
    Some(material)
}

fn theorems_and_lemmas<C: MergeCalculus>(c: &C, _: &Setup, e: Term, ty: Type, v: &mut Verdicts) {
    run_with_lemmas(c, e, ty, v);
}

fn built_in() -> Vec<Entry> {
    let tdos = Entry::new(
        "tdos",
        "Huang and Oliveira's type-directed semantics (ECOOP 2020)",
        &[TDOS, LAWS],
        Tdos::rulebook,
        |setup| tester(setup, |book, setup| Merges::new(Tdos::new(book), setup, theorems_and_lemmas)),
    );
    let claims = [SAFETY, &[(Soundness, "Theorem 22")], LAWS, CARRIED_OVER];
    let variant = Entry::new(
        "tdos-variant",
        "its variant without top-like functions (Appendix E)",
        &claims,
        Variant::rulebook,
        |setup| tester(setup, |book, setup| Merges::new(Variant::new(book), setup, theorems_and_lemmas)),
    );
    let about = "the declarative and bidirectional source systems, elaborated into those two";
    let elaboration = Entry::new("elaboration", about, &[ELABORATION], Elaboration::rulebook, |setup| {
        tester(setup, |book, setup| {
            Merges::new(Elaboration::new(book), setup, |c, _, e, _, v| {
                properties::elaboration::check(c, e, v)
            })
        })
    });
    let claims: &[Claim] = &[(Determinism, "section 2.2, problem 2"), (Progress, "section 2.2, problem 1")];
    let about = "Dunfield's untyped semantics on erased tdos terms, which is expected to fail";
    let dunfield = Entry::new(
        "dunfield",
        about,
        &[claims],
        || Rulebook::of(&[]),
        |setup| tester(setup, |book, _| Erased::new(book)),
    );
    let claims = [SAFETY, &[(Soundness, "")], LAWS, CARRIED_OVER];
    let about = "the bidirectional calculus of the CP-next notes";
    let bidirectional = Entry::new("bidirectional", about, &claims, Bidirectional::rulebook, |setup| {
        tester(setup, |book, setup| Merges::new(Bidirectional::new(book), setup, theorems_and_lemmas))
    });
    let claims = [SAFETY, LAWS, CARRIED_OVER, APPLICATIVE];
    let applicative = Entry::new(
        "applicative",
        "applicative intersection types",
        &claims,
        Applicative::rulebook,
        |setup| {
            tester(setup, |book, setup| {
                Merges::new(Applicative::new(book), setup, |c, _, e, ty, v| {
                    run_with_lemmas(c, e, ty, v)
                        .inspect(|material| properties::applicative::check(c, material, v));
                })
            })
        },
    );
    let about = "bidirectional, compiled to records and to JavaScript";
    let minijs = Entry::new("minijs", about, &[SAFETY, MINIJS], MiniJs::rulebook, |setup| {
        tester(setup, |book, setup| {
            Merges::new(MiniJs::new(book), setup, |c, setup, e, _, v| {
                properties::minijs::check(c, e, setup.node.as_ref(), v)
            })
        })
    });
    let unions = Entry::new(
        "unions",
        "a structural language with unions and no merges",
        &[UNIONS],
        Unions::rulebook,
        |setup| tester(setup, |book, _| Unions::new(book)),
    );
    vec![
        Entry { dunfield: Some(Dunfield::Ecoop), ..tdos },
        Entry { dunfield: Some(Dunfield::Original), ..variant },
        Entry { comparable: false, ..elaboration },
        Entry { dunfield: Some(Dunfield::Original), should_hold: false, comparable: false, ..dunfield },
        Entry { dunfield: Some(Dunfield::Jfp), ..bidirectional },
        applicative,
        minijs,
        Entry { comparable: false, ..unions },
    ]
}

/// The calculi that one program knows.
pub struct Catalog {
    /// What the program is called.
    pub program: &'static str,
    pub entries: Vec<std::sync::Arc<Entry>>,
}

impl Catalog {
    pub fn built_in() -> Catalog {
        Catalog::of("mergefuzz", built_in())
    }

    pub fn of(program: &'static str, entries: Vec<Entry>) -> Catalog {
        Catalog { program, entries: entries.into_iter().map(Into::into).collect() }
    }

    pub fn entry(&self, name: &str) -> Result<&std::sync::Arc<Entry>> {
        let found = self.entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            Error::unknown(
                "calculus",
                name,
                self.entries.iter().map(|entry| entry.name),
                &format!("{} list", self.program),
            )
        })
    }
}
