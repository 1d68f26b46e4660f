//! The calculi that are compiled in.

use std::sync::Arc;

use calculi::applicative::Applicative;
use calculi::bidirectional::{Bidirectional, Extension};
use calculi::elaboration::Elaboration;
use calculi::minijs::MiniJs;
use calculi::tdos::Tdos;
use calculi::unions::Unions;
use calculi::variant::Variant;
use calculi::{MergeCalculus, Rulebook, Term, Type};
use generators::merges::Cases;

use super::claims::*;
use super::subjects::{Erased, Merges};
use crate::checking::{Checker, Definition, Setup, Subject, Tester};
use crate::peer::{Trees, tree};
use crate::properties::lemma_inputs::LemmaInputs;
use crate::properties::statements::{self, *};
use crate::properties::{self, Statement, Verdicts, casts, laws, theorems};
use crate::switches::{Dunfield, Omitted};
use crate::typeset::Notation;

type MakeTester = dyn for<'a> Fn(&'a Setup) -> Box<dyn Tester + 'a> + Send + Sync;

pub struct BuiltIn {
    name: &'static str,
    description: &'static str,
    claims: Vec<Statement>,
    rulebook: Rulebook,
    always_without: &'static [&'static str],
    dunfield: Option<Dunfield>,
    should_hold: bool,
    is_comparable: bool,
    latex_symbols: &'static [(&'static str, &'static str)],
    make_tester: Box<MakeTester>,
}

impl BuiltIn {
    fn new<S: Subject + 'static>(
        name: &'static str,
        description: &'static str,
        claims: &[&[Citation]],
        rulebook: Rulebook,
        make_subject: impl Fn(Arc<Rulebook>, &Setup) -> S + Copy + Send + Sync + 'static,
    ) -> BuiltIn {
        BuiltIn {
            name,
            description,
            claims: statements::of(&claims.concat()),
            rulebook,
            always_without: &[],
            dunfield: None,
            should_hold: true,
            is_comparable: true,
            latex_symbols: &[("()", r"\top ")],
            make_tester: Box::new(move |setup| {
                Box::new(Checker::new(setup, move |book| make_subject(book, setup)))
            }),
        }
    }

    /// A user's calculus on top of `bidirectional`.
    pub fn extending<E: Extension + Cases>(name: &'static str, extension: &'static E) -> BuiltIn {
        // As trait objects, so that the checker is compiled once and not again in the user's crate.
        BuiltIn::extending_with(name, extension, extension)
    }

    fn extending_with(
        name: &'static str,
        extension: &'static dyn Extension,
        cases: &'static dyn Cases,
    ) -> BuiltIn {
        let rulebook = Bidirectional::rules().and(extension.rules());
        let built_in = BuiltIn::new(
            name,
            "an extension of bidirectional",
            &[THEOREMS, LAWS],
            rulebook,
            move |book, setup| {
                Merges::new(Bidirectional::extended(book, extension), setup, theorems_and_lemmas)
                    .with_cases(cases)
            },
        );
        BuiltIn { always_without: extension.without(), ..built_in }
    }
}

impl Definition for BuiltIn {
    fn name(&self) -> &str {
        self.name
    }

    fn description(&self) -> &str {
        self.description
    }

    fn claims(&self) -> &[Statement] {
        &self.claims
    }

    fn rulebook(&self) -> Rulebook {
        self.rulebook.clone()
    }

    fn always_without(&self) -> &[&str] {
        self.always_without
    }

    fn dunfield(&self) -> Option<Dunfield> {
        self.dunfield
    }

    fn should_hold(&self) -> bool {
        self.should_hold
    }

    fn tester<'a>(&'a self, setup: &'a Setup) -> Box<dyn Tester + 'a> {
        (self.make_tester)(setup)
    }

    fn open_brackets(&self, line: &str) -> Option<i64> {
        calculi::text::open_parentheses(line)
    }

    fn notation(&self) -> Notation {
        Notation::Symbols(self.latex_symbols)
    }

    fn omissible(&self) -> Vec<Omitted> {
        let forms = [Omitted::Fix, Omitted::Unit, Omitted::Int, Omitted::Bool, Omitted::Char];
        forms.into_iter().filter(|_| self.is_comparable).collect()
    }

    fn trees(&self, _: &Setup) -> Arc<dyn Trees> {
        Arc::new(tree::MergeTrees)
    }

    fn is_comparable(&self) -> bool {
        self.is_comparable
    }
}

/// Runs the term, and gives the inputs on which it has checked the common lemmas.
fn run_with_lemmas(c: &impl MergeCalculus, e: Term, ty: Type, v: &mut Verdicts) -> Option<LemmaInputs> {
    let result = theorems::run(c, &e, &ty, PROGRESS, v);
    let inputs = (v.wants_lemmas() && calculi::Syntax::nodes(&e) <= v.limits.nodes)
        .then(|| LemmaInputs::of(c, e, ty, result))?;
    inputs.check(v, |inputs, v| laws::check(c, inputs, v));
    inputs.check(v, |inputs, v| casts::check(c, inputs, v));
    Some(inputs)
}

fn theorems_and_lemmas<C: MergeCalculus>(c: &C, _: &Setup, e: Term, ty: Type, v: &mut Verdicts) {
    run_with_lemmas(c, e, ty, v);
}

pub fn all() -> Vec<BuiltIn> {
    let description = "Huang and Oliveira's type-directed semantics (ECOOP 2020)";
    let tdos = BuiltIn::new("tdos", description, &[TDOS, LAWS], Tdos::rulebook(), |book, setup| {
        Merges::new(Tdos::new(book), setup, theorems_and_lemmas)
    });

    let description = "its variant without top-like functions (Appendix E)";
    let claims = [THEOREMS, &[(SOUNDNESS, "Theorem 22")], LAWS, CARRIED_OVER];
    let variant = BuiltIn::new("tdos-variant", description, &claims, Variant::rulebook(), |book, setup| {
        Merges::new(Variant::new(book), setup, theorems_and_lemmas)
    });

    let description = "the declarative and bidirectional source systems, elaborated into those two";
    let elaboration =
        BuiltIn::new("elaboration", description, &[ELABORATION], Elaboration::rulebook(), |book, setup| {
            Merges::new(Elaboration::new(book), setup, |c, _, e, _, v| {
                properties::elaboration::check(c, e, v)
            })
        });

    let description = "Dunfield's untyped semantics on erased tdos terms, which is expected to fail";
    let claims: &[Citation] =
        &[(DETERMINISM, "section 2.2, problem 2"), (PROGRESS, "section 2.2, problem 1")];
    let dunfield =
        BuiltIn::new("dunfield", description, &[claims], Rulebook::default(), |book, _| Erased::new(book));

    let description = "the bidirectional calculus of the CP-next notes";
    let claims = [THEOREMS, &[(SOUNDNESS, "")], LAWS, CARRIED_OVER];
    let bidirectional =
        BuiltIn::new("bidirectional", description, &claims, Bidirectional::rulebook(), |book, setup| {
            Merges::new(Bidirectional::new(book), setup, theorems_and_lemmas)
        });

    let description = "applicative intersection types";
    let claims = [THEOREMS, LAWS, CARRIED_OVER, APPLICATIVE];
    let applicative =
        BuiltIn::new("applicative", description, &claims, Applicative::rulebook(), |book, setup| {
            Merges::new(Applicative::new(book), setup, |c, _, e, ty, v| {
                run_with_lemmas(c, e, ty, v).inspect(|inputs| {
                    inputs.check(v, |inputs, v| properties::applicative::check(c, inputs, v))
                });
            })
        });

    let description = "bidirectional, compiled to records and to JavaScript";
    let minijs =
        BuiltIn::new("minijs", description, &[THEOREMS, MINIJS], MiniJs::rulebook(), |book, setup| {
            Merges::new(MiniJs::new(book), setup, |c, setup, e, _, v| {
                properties::minijs::check(c, e, setup.node.as_deref(), v)
            })
        });

    let description = "a structural language with unions and no merges";
    let unions =
        BuiltIn::new("unions", description, &[UNIONS], Unions::rulebook(), |book, _| Unions::new(book));

    vec![
        BuiltIn { dunfield: Some(Dunfield::Ecoop), ..tdos },
        BuiltIn { dunfield: Some(Dunfield::Original), ..variant },
        BuiltIn { is_comparable: false, ..elaboration },
        BuiltIn { dunfield: Some(Dunfield::Original), should_hold: false, is_comparable: false, ..dunfield },
        BuiltIn { dunfield: Some(Dunfield::Jfp), ..bidirectional },
        applicative,
        minijs,
        BuiltIn { is_comparable: false, latex_symbols: &[("<=", r"\preceq ")], ..unions },
    ]
}
