//! Hostile grammars and texts end, on a test thread's small stack, with an error that names the limit.

use super::*;

fn conclusion_errors(productions: &str, line: &str) -> String {
    let ott = format!(
        "grammar\ne :: e_ ::=\n| a :: :: a\n{productions}\ndefns J :: '' ::=\ndefn ok e :: :: ok :: '' by\n"
    );
    errors(try_with(&ott, &format!("rules\n---- :: r\nok e\n\ntheorems\n---- :: it\nok {line}\n")))
}

#[test]
fn cyclic_and_nullable_grammars_end() {
    assert_eq!(conclusion_errors("| e :: :: same\n| f :: :: f\nf :: f_ ::=\n| e :: :: e", "a"), "");
    assert_says(&conclusion_errors("| :: :: none\n| e1 e2 :: :: both", "a a a"), &["has two meanings"]);
    assert!(
        mergefuzz_ott::check_bytes(
            POLYMORPHISM
                .replace("| judgement ", "| ( formula ) :: :: in\n| formula :: :: same\n| judgement ")
                .as_bytes()
        ) > 0
    );
    assert_says(&errors(try_with(POLYMORPHISM, "subrules t <:: v")), &["a part of itself"]);
}

#[test]
fn wild_ambiguity_is_refused() {
    let grammar = "| e1 e2 :: :: two\n| e1 e2 e3 :: :: three";
    assert_says(&conclusion_errors(grammar, &"a ".repeat(30)), &["has two meanings"]);
    assert_says(&conclusion_errors(grammar, &"a ".repeat(1900)), &["too many parses"]);
    let definition = bare(OPERATORS);
    let error = definition.parse_term(sort(&definition, "e"), &("1 < 2 - ".repeat(3000) + "1")).unwrap_err();
    assert_says(&error.message, &["limit of work"]);
}

#[test]
fn long_and_deep_lines_are_refused() {
    assert_says(
        &conclusion_errors("", &format!("{}a{}", "(".repeat(1000), ")".repeat(1000))),
        &["200 levels"],
    );
    assert_says(&conclusion_errors("", &"(".repeat(100_000)), &["4000 bytes"]);
    let doubling = "| pair e1 e2 :: :: pair\n| twice e :: S :: twice {{ coq (e_pair [[e]] [[e]]) }}";
    assert_says(&conclusion_errors(doubling, &format!("{} a", "twice ".repeat(100))), &["10000 nodes"]);
    let deep_hom = format!("| deep e :: M :: deep {{{{ coq {}[[e]] }}}}", "(".repeat(100_000));
    assert_says(&conclusion_errors(&deep_hom, "deep a"), &["no equation defines"]);
}

#[test]
fn large_files_are_refused() {
    assert_says(&conclusion_errors(&"| b :: :: b\n".repeat(6000), "a"), &["5000 productions"]);
    assert_says(&errors(load(&[("a.ott", "metavar x ::=\n".repeat(2000))])), &["1000 metavariables"]);
    assert_says(&errors(load(&[("a.ott", vec![b' '; 5 << 20])])), &["4 MiB"]);
    assert_says(
        &errors(try_with(MERGES, &format!("rules\n{}", "---- :: r\nA <: A\n".repeat(60_000)))),
        &["50000 lines"],
    );
}

#[test]
fn deep_terms_parse_up_to_the_limit() {
    let definition = bare(MERGES);
    let parse = |text: String| definition.parse_term(sort(&definition, "term"), &text);
    let nested = |depth: usize| {
        format!("{}1{}", "1 ,, (".repeat(depth), " ,, 1)".repeat(depth.min(1)) + &")".repeat(depth - 1))
    };
    let chain = |depth: usize| "1 ,, ".repeat(depth) + "1";
    let arrows = |depth: usize| format!("1 : {}Int", "Int -> ".repeat(depth));
    for text in [nested(2000), chain(4000), arrows(2000)] {
        assert_eq!(definition.print_term(&parse(text.clone()).unwrap()), text);
    }
    for text in [nested(50_000), chain(50_000), "(".repeat(50_000) + "1" + &")".repeat(50_000)] {
        assert_says(&parse(text).unwrap_err().message, &["levels of nesting"]);
    }
}
