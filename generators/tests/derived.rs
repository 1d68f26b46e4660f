//! The generator, the shrinker and the enumeration that are derived from rules alone.

use arbitrary::Unstructured;
use calculi::{Calculus, Halt, HasJudge, Syntax};
use engine::{Case, Engine, Program, SHIPPED, Shipped, Verdict};
use mergefuzz_generators::derived::Derived;
use mergefuzz_generators::edges::Edges;
use mergefuzz_generators::shrink::{Effort, Flow, Space, Trial, Visit, minimize};
use mergefuzz_generators::{Choices, Claim, Request, Seeded, Series};
use rustc_hash::FxHashSet;

const REQUEST: Request = Request { size: 200, ill_typed_too: false, edges: Edges::NONE };

/// A calculus with little in common with the shipped ones, on which nothing was tuned.
const UNIONS: Shipped = Shipped {
    name: "unions",
    about: "",
    ott: include_str!("calculi/unions.ott"),
    theorems: include_str!("calculi/unions.theorems"),
};

/// The calculi whose runs `Subject::run` can follow: they have no store, and no arithmetic that overflows.
fn on_bare_terms() -> impl Iterator<Item = Shipped<'static>> {
    SHIPPED.into_iter().filter(|files| !["references", "blame"].contains(&files.name)).chain([UNIONS])
}

struct Subject {
    engine: Engine,
    derived: Derived,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    NoCase,
    Holds { steps: u32 },
    Breaks(&'static str),
    Inconclusive,
}

impl Space for Subject {
    type Case = Case;

    fn parse(&self, text: &str) -> Option<Case> {
        self.engine.parse_case(text).ok()
    }

    fn moves(&self, case: &Case, visit: Visit<Case>) -> Flow {
        self.derived.moves(&self.engine, case, visit)
    }

    fn scratch<R: Send>(&self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Subject {
    fn of(files: Shipped) -> Subject {
        let program = Program::of(files.load().unwrap_or_else(|error| panic!("{error}")));
        assert_eq!(program.errors(&program.definition().roots()), []);
        Subject { engine: Engine::new(program.clone()), derived: Derived::new(program) }
    }

    fn named(name: &str) -> Subject {
        Subject::of(Shipped::named(name).unwrap())
    }

    fn term(&self, choices: &mut dyn Choices) -> Option<Case> {
        self.derived.case(&self.engine, &[None], choices, REQUEST).term
    }

    fn instance(&self, theorem: usize, seed: u64) -> Option<Case> {
        self.derived.case(&self.engine, &[Some(theorem)], &mut Seeded::new(seed), REQUEST).term
    }

    /// The case of a series that has terms alone.
    fn nth(&self, number: u64) -> Option<Case> {
        self.derived
            .nth(&self.engine, &[None], Series { seed: 1, first_size: 56, request: REQUEST }, number)
            .term
    }

    fn check(&self, case: &Case) -> Outcome {
        self.engine.begin();
        let outcome = match case.theorem().map(|_| self.engine.check(case)) {
            None => self.run(case.clone()),
            Some(Verdict::Unmet) => Outcome::NoCase,
            Some(Verdict::Fails) => Outcome::Breaks("theorem"),
            Some(_) => Outcome::Holds { steps: 0 },
        };
        if self.engine.is_out_of_work() { Outcome::Inconclusive } else { outcome }
    }

    fn run(&self, mut e: Case) -> Outcome {
        let (c, mut steps) = (&self.engine, 0);
        while steps < 30 && e.size() < 1_000 {
            let Some(ty) = c.type_of(&e) else { return Outcome::NoCase };
            e = match &c.successors(&e)[..] {
                [] if c.halt(&e) == Halt::Stuck => return Outcome::Breaks("progress"),
                [] => break,
                [next] if c.keeps_type(&next.term, &ty) => next.term.clone(),
                [_] => return Outcome::Breaks("preservation"),
                _ => return Outcome::Breaks("determinism"),
            };
            steps += 1;
        }
        Outcome::Holds { steps }
    }

    /// The first counterexample among some cases, shrunk.
    fn counterexample(&self, mut cases: impl Iterator<Item = Case>) -> Option<Case> {
        let case = cases.find(|case| matches!(self.check(case), Outcome::Breaks(_)))?;
        let failure = self.check(&case);
        let mut trial = |candidate: &Case| match self.check(candidate) {
            Outcome::NoCase => Trial::IllTyped,
            outcome if outcome == failure => Trial::Fails,
            _ => Trial::Passes,
        };
        self.parse(
            &minimize(self, &case.to_string(), Effort { budget: 20_000, pairs: true }, &mut trial).text,
        )
    }
}

#[test]
fn sound_calculi_hold_on_varied_cases_that_fire_every_rule() {
    const CASES: u32 = 600;
    for files in on_bare_terms() {
        let subject = Subject::of(files);
        let (mut distinct, mut all_steps) = (FxHashSet::default(), 0);
        for seed in 0..CASES {
            let case = subject.term(&mut Seeded::new(seed.into())).unwrap();
            let Outcome::Holds { steps } = subject.check(&case) else { panic!("{case}") };
            assert!(
                case.size() <= REQUEST.size && subject.parse(&case.to_string()) == Some(case.clone()),
                "{case}"
            );
            distinct.insert(case.fingerprint());
            all_steps += steps;
        }
        assert!(
            distinct.len() as u32 >= CASES * 4 / 5 && all_steps >= 4 * CASES,
            "{}: {all_steps}",
            files.name
        );
        for (index, theorem) in subject.engine.program().definition().theorems.iter().enumerate() {
            let instances: Vec<Case> = (0..100).filter_map(|seed| subject.instance(index, seed)).collect();
            assert!(instances.len() >= 60, "{}: {}", theorem.name, instances.len());
            for case in instances {
                assert_eq!(subject.check(&case), Outcome::Holds { steps: 0 }, "{case}");
                assert_eq!(subject.parse(&case.to_string()), Some(case));
            }
        }
        let judge = subject.engine.judge();
        let idle = judge.rulebook().rules().iter().filter(|rule| judge.firings(rule.number) == 0);
        assert_eq!(idle.map(|rule| &rule.name[..]).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn a_case_is_a_function_of_its_choices() {
    let (used, unused) = (Subject::named("nested"), || Subject::named("nested"));
    let text = |subject: &Subject, seed| subject.term(&mut Seeded::new(seed)).unwrap().to_string();
    for seed in 0..10 {
        assert_eq!(text(&used, seed), text(&unused(), seed));
    }
}

#[test]
fn a_case_of_a_series_is_a_function_of_its_number() {
    let (in_order, numbers) = (Subject::named("nested"), 0..1_200);
    let texts: Vec<_> = numbers.clone().map(|number| in_order.nth(number).map(|it| it.to_string())).collect();
    let backwards = Subject::named("nested");
    for number in numbers.rev().step_by(7) {
        assert_eq!(backwards.nth(number).map(|it| it.to_string()), texts[number as usize], "{number}");
    }
}

#[test]
fn a_later_block_of_a_series_needs_none_of_the_earlier_cases() {
    let text = |subject: &Subject, number| subject.nth(number).map(|it| it.to_string());
    let (used, start) = (Subject::named("stlc"), 1 << 40);
    let texts: Vec<_> = (start..start + 400).map(|number| text(&used, number)).collect();
    let fresh = Subject::named("stlc");
    for (number, known) in (start..start + 400).rev().zip(texts.into_iter().rev()).step_by(37) {
        assert_eq!(text(&fresh, number), known, "{number}");
    }
}

#[test]
fn each_rule_that_can_fire_does_in_one_case_of_500() {
    const CASES: u64 = 3_000;
    for files in on_bare_terms() {
        let (subject, definition) = (Subject::of(files), files.load().unwrap());
        let kinds: Vec<_> = [None].into_iter().chain((0..definition.theorems.len()).map(Some)).collect();
        let (series, mut counts) =
            (Series { seed: 1, first_size: 56, request: REQUEST }, vec![0; definition.rules.len()]);
        for case in
            (0..CASES).filter_map(|number| subject.derived.nth(&subject.engine, &kinds, series, number).term)
        {
            for feature in subject.engine.features(&case) {
                counts.get_mut(feature as usize).into_iter().for_each(|count| *count += 1);
            }
        }
        let rare = definition.rules.iter().zip(counts).filter(|(_, count)| count * 500 < CASES);
        assert_eq!(rare.map(|(rule, count)| (&rule.name, count)).collect::<Vec<_>>(), [], "{}", files.name);
    }
}

#[test]
fn no_choices_give_the_simplest_case_and_any_bytes_give_a_typed_one() {
    for files in on_bare_terms() {
        let subject = Subject::of(files);
        assert_eq!(subject.term(&mut Unstructured::new(&[])).unwrap().size(), 1, "{}", files.name);
        let source: &mut dyn Choices = &mut Seeded::new(1);
        for length in 0..150 {
            let bytes: Vec<u8> = (0..2 * length).map(|_| source.below(256) as u8).collect();
            let case = subject.term(&mut Unstructured::new(&bytes)).unwrap();
            assert!(matches!(subject.check(&case), Outcome::Holds { .. }), "{case}");
        }
    }
}

#[test]
fn near_misses_come_on_request() {
    let (subject, mut misses) = (Subject::named("tdos-ott"), 0);
    for seed in 0..200 {
        let request = Request { size: 40, ill_typed_too: true, edges: Edges::NONE };
        let generated = subject.derived.case(&subject.engine, &[None], &mut Seeded::new(seed), request);
        let (case, is_miss) = (generated.term.unwrap(), generated.claim == Claim::IllTyped);
        assert_eq!(subject.check(&case) == Outcome::NoCase, is_miss, "{case}");
        assert!(case.size() <= 40, "{case}");
        misses += u32::from(is_miss);
    }
    assert!((20..100).contains(&misses), "{misses}");
}

/// Finds the first edits of a list, and shrinks each to within 4 of the size after its name. Shrinking keeps the
/// property, so one whose smallest counterexample is larger has a size of its own, as in `preservation=21`.
fn finds_edits(files: Shipped, edits: &str, count: usize) {
    let edits: Vec<&str> = edits.split("\n## ").skip(1).collect();
    for edit in &edits[..count] {
        let ((title, from), to) =
            edit.split_once("\n=>").map(|(old, new)| (old.split_once('\n').unwrap(), new.trim())).unwrap();
        assert_eq!(files.ott.matches(from).count(), 1, "{title}");
        let subject = Subject::of(Shipped { ott: &files.ott.replace(from, to), ..files });
        let found = subject.counterexample((0..30_000).filter_map(|number| subject.nth(number)));
        let own = found.as_ref().and_then(|found| match subject.check(found) {
            Outcome::Breaks(property) => {
                title.split(' ').find_map(|it| it.strip_prefix(property)?.strip_prefix('='))
            }
            _ => None,
        });
        let smallest: u32 = own.or(title.rsplit(' ').next()).unwrap().parse().unwrap();
        assert!(found.as_ref().is_some_and(|found| found.size() <= smallest + 4), "{title}: {found:?}");
    }
}

#[test]
fn the_faults_of_tdos_are_found_and_shrunk() {
    finds_edits(Shipped::named("tdos-ott").unwrap(), include_str!("edits/tdos-ott.txt"), 18);
}

#[test]
fn faults_that_need_a_rare_shape_are_found_and_shrunk() {
    finds_edits(Shipped::named("tdos-ott").unwrap(), include_str!("edits/tdos-ott-rare.txt"), 12);
}

#[test]
fn edits_of_the_bounds_of_quantifiers_are_found_and_shrunk() {
    finds_edits(Shipped::named("polymorphic").unwrap(), include_str!("edits/polymorphic.txt"), 3);
}

#[test]
fn edits_of_unions_are_found_and_shrunk() {
    finds_edits(UNIONS, include_str!("edits/unions.txt"), 4);
}

#[test]
fn a_false_theorem_shrinks_with_its_premises_true() {
    let theorems = "use tdos-ott.ott\ntheorems\n
A <: B\nB <: A\n---- :: antisymmetric\nA = B\n
value v\n[] |- v => A\nv --[B]-> v'\n---- :: cast_exact\n[] |- v' => B\n";
    let subject = Subject::of(Shipped { theorems, ..Shipped::named("tdos-ott").unwrap() });
    let smallest = |theorem| {
        subject.counterexample((0..2_000).filter_map(|seed| subject.instance(theorem, seed))).unwrap()
    };
    assert_eq!((smallest(0).size(), smallest(1).size()), (4, 9), "{} and {}", smallest(0), smallest(1));
}

#[test]
fn enumeration_gives_each_small_case_once() {
    let subject = Subject::named("stlc");
    let numbering = subject.derived.numbering(&[None], 8).unwrap();
    let cases = subject.derived.enumerate(&subject.engine, &numbering, 0..numbering.numbers());
    let texts: Vec<String> = cases.iter().map(|(_, case)| case.to_string()).collect();
    assert_eq!(texts[..5], ["true", "false", r"\x : Bool. x", r"\x : Bool. true", r"\x : Bool. false"]);
    assert!(cases.is_sorted_by_key(|(_, case)| case.size()));
    assert_eq!(FxHashSet::from_iter(&texts).len(), texts.len());
    for seed in 0..300 {
        let request = Request { size: 8, ..REQUEST };
        let case =
            subject.derived.case(&subject.engine, &[None], &mut Seeded::new(seed), request).term.unwrap();
        assert!(texts.contains(&case.to_string()), "{case}");
    }

    let subject = Subject::named("tdos-ott");
    let numbering = subject.derived.numbering(&[Some(1)], 3).unwrap();
    // Of three leaves among Int, Bool, Char and Top, each is the one before it or Top.
    assert_eq!(subject.derived.enumerate(&subject.engine, &numbering, 0..numbering.numbers()).len(), 10);
}

#[test]
fn some_cases_have_edge_literals_and_shrink_back_to_plain_ones() {
    let (from, to) = ("G |- e2 mode B\nA * B\n", "G |- e2 mode B\n");
    let files = Shipped::named("tdos-ott").unwrap();
    let subject = Subject::of(Shipped { ott: &files.ott.replace(from, to), ..files });
    let with = |edges| {
        let term = |seed| {
            subject.derived.case(
                &subject.engine,
                &[None],
                &mut Seeded::new(seed),
                Request { edges, ..REQUEST },
            )
        };
        let has_edge = |case: &Case| {
            ["2147483", "9007199", "9223372", "λ"].iter().any(|edge| case.to_string().contains(edge))
        };
        (0..400).filter_map(|seed| term(seed).term).filter(has_edge).collect::<Vec<Case>>()
    };
    let cases = with(Edges::ALL);
    assert!(with(Edges::NONE).is_empty() && (4..60).contains(&cases.len()), "{}", cases.len());
    assert!(cases.iter().all(|case| subject.parse(&case.to_string()).as_ref() == Some(case)));
    let large = subject.parse("-9223372036854775808 ,, 4294967296 : Int");
    assert_eq!(subject.counterexample(large.into_iter()).unwrap().to_string(), "0 ,, 1 : Int");
}

/// The rules with one token replaced by another of the file, which mostly leaves them without a mode or a meaning.
fn with_a_token_edited(files: Shipped, source: &mut dyn Choices) -> String {
    let rules = files.ott.find("\ndefns").unwrap();
    let words = files.ott[rules..].match_indices(|it: char| !it.is_alphanumeric() && it != '\'');
    let ends: Vec<usize> = words.map(|(at, _)| rules + at).collect();
    let tokens: Vec<_> =
        ends.windows(2).map(|pair| pair[0] + 1..pair[1]).filter(|it| (1..4).contains(&it.len())).collect();
    let (old, new) = (source.pick(&tokens), source.pick(&tokens));
    [&files.ott[..old.start], &files.ott[new], &files.ott[old.end..]].concat()
}

#[test]
fn no_edit_of_one_token_makes_a_case_panic() {
    let sweep = || {
        let (source, mut cases) = (&mut Seeded::new(1), 0);
        for files in SHIPPED.into_iter().cycle().take(120) {
            let Ok(definition) = Shipped { ott: &with_a_token_edited(files, source), ..files }.load() else {
                continue;
            };
            let program = Program::of(definition);
            if program.errors(&program.definition().roots()).is_empty() {
                let subject =
                    Subject { engine: Engine::new(program.clone()), derived: Derived::new(program) };
                let made = (0..5).filter_map(|_| {
                    subject
                        .derived
                        .case(&subject.engine, &[None], source, Request { size: 40, ..REQUEST })
                        .term
                });
                cases += made
                    .collect::<Vec<_>>()
                    .iter()
                    .filter(|case| subject.check(case) != Outcome::NoCase)
                    .count();
            }
        }
        assert!(cases > 100, "{cases}");
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(sweep).unwrap().join().unwrap();
}
