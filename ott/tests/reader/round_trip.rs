//! What is printed parses back, and no change to a file makes the reader panic.

use mergefuzz_ott::{Atom, JudgmentId, SortKind, Term, check_bytes};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// A term of the sort, which is a smallest one once the choices or the depth are used up.
fn term(definition: &Definition, sort: SortId, depth: u32, choices: &mut impl Iterator<Item = u8>) -> Term {
    let choice = choices.next().filter(|_| depth > 0).map(usize::from);
    let number = choice.unwrap_or(0);
    let atom = match &definition[definition.carrier(sort)].kind {
        SortKind::Name { .. } | SortKind::Label => Atom::Word(definition.word(sort, number % 5).into()),
        SortKind::Numeral { signed: true } => Atom::Integer([0, -1, 7, i64::MIN, i64::MAX][number % 5]),
        SortKind::Numeral { signed: false } => Atom::Integer(number as i64),
        SortKind::Character => Atom::Character(['a', '\'', ' ', ')', '\\', 'λ', '%'][number % 7]),
        // The first production of each of our sorts is a leaf.
        SortKind::Tree { productions, .. } => {
            let id = productions[number % productions.len()];
            let operands = definition[id]
                .operands
                .iter()
                .map(|&sort| term(definition, sort, depth.saturating_sub(1), choices));
            return Term::Node(id, operands.collect());
        }
        SortKind::Subrule { .. } => unreachable!(),
    };
    Term::Atom(sort, atom)
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[test]
fn printed_terms_parse_back() {
    let without_priorities = MERGES.replace("\nparsing\n", "\n>>\n").replace("\ndefns", "\n<<\ndefns");
    for (ott, name) in [
        (MERGES, "term"),
        (&without_priorities, "term"),
        (POLYMORPHISM, "t"),
        (POLYMORPHISM, "E"),
        (OPERATORS, "e"),
    ] {
        let definition = bare(ott);
        let sort = sort(&definition, name);
        proptest!(config(1500), |(choices in prop::collection::vec(any::<u8>(), 0..60))| {
            let term = term(&definition, sort, 6, &mut choices.into_iter());
            let text = definition.print_term(&term);
            prop_assert_eq!(definition.parse_term(sort, &text), Ok(term), "{}", text);
        });
    }
}

#[test]
fn printed_judgments_differ_when_their_operands_do() {
    for ott in [MERGES, POLYMORPHISM, OPERATORS] {
        let definition = bare(ott);
        let seen = std::cell::RefCell::new(std::collections::HashMap::new());
        proptest!(config(1500), |(pick: Index, choices in prop::collection::vec(0..20u8, 0..7))| {
            let (id, mut choices) = (JudgmentId(pick.index(definition.judgments.len()) as u32), choices.into_iter());
            let formula = Formula::Judgment(id, definition[id].operands.iter().map(|&sort| term(&definition, sort, 3, &mut choices)).collect());
            let text: String = definition.print_formula(&formula);
            let first = seen.borrow_mut().entry(text).or_insert(formula.clone()).clone();
            prop_assert_eq!(first, formula);
        });
    }
}

#[test]
fn changed_files_never_panic() {
    let theorems = format!(
        "{MERGES}\ntyping [] |- e => A\nstep e --> e'\nequations\nmeet A B === A\ntheorems\n\n---- :: t\nA = A\n"
    );
    let inserts =
        ["", "\n", "λ", "'", "%", "..", "(", "::", "|", ">>", "{{", "[[", "formula", "judgement", "\0"];
    for ott in [&theorems, POLYMORPHISM, OPERATORS] {
        assert!(check_bytes(ott.as_bytes()) > 5);
        let words: Vec<&str> = ott.split_inclusive([' ', '\n']).filter(|word| *word != " ").collect();
        proptest!(config(400), |(edits in prop::collection::vec(any::<(Index, Index, u8)>(), 1..4))| {
            let mut changed: Vec<String> = words.iter().map(|word| (*word).to_owned()).collect();
            for (at, other, kind) in edits {
                let at = at.index(words.len());
                match kind % 4 {
                    0 => changed[at] = format!("{} ", other.get(&inserts)),
                    1 => changed[at].insert_str(0, other.get::<&str>(&inserts)),
                    _ => changed[at] = (*other.get(&words)).to_owned(),
                }
            }
            check_bytes(changed.concat().as_bytes());
        });
    }
}
