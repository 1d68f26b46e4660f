//! What each of Ott's ways with lists means.

use judging::Calculus;
use mergefuzz_engine::{Engine, Verdict};

use crate::{runnable, shipped, successors, type_of, verdict};

const THEOREMS: &str = "step e --> e'

equations
each [ </ numi // i /> ] === [ </ next ( numi ) // i /> ]
each e === e

theorems

</ ei ~> ei' // i />
-------------------------------------------------- :: all_steps
all ( [ </ ei // i /> ] ) --> [ </ ei' // i /> ]

some ( [ e1 , .. , en ] ) --> ej
----------------------------------- :: any_is_first
first ( [ e1 , .. , en ] ) --> ej
";

fn engine() -> Engine {
    // The file belongs to another package, so it is read when the test runs.
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../ott/tests/calculi/lists.ott");
    runnable(&std::fs::read_to_string(path).unwrap(), THEOREMS)
}

#[track_caller]
fn assert_steps(cases: &[(&str, &[&str])]) {
    let engine = engine();
    for (term, expected) in cases {
        let mut found = successors(&engine, term);
        found.sort();
        assert_eq!(found, *expected, "{term}");
        assert_eq!(engine.inconclusive(), None, "{term}");
    }
}

#[test]
fn none_of_the_rules_needs_a_search() {
    assert_eq!(Vec::from_iter(engine().program().modes().into_iter().filter_map(|it| it.searched)), [""; 0]);
}

#[test]
fn lists_of_one_range_have_one_length_whatever_their_dots() {
    assert_steps(&[
        ("zip([], [])", &["[]"]),
        ("zip([1], [2])", &["[<1; 2>]"]),
        ("zip([1, 2, 3], [4, 5, 6])", &["[<1; 4>, <2; 5>, <3; 6>]"]),
        ("zip([1, 2], [3])", &[]),
        ("table([1, 2], [3])", &["[<1; [3]>, <2; [3]>]"]),
    ]);
}

#[test]
fn an_index_picks_an_item_and_is_in_range() {
    assert_steps(&[
        ("at([7, 8, 9], #1)", &["7"]),
        ("at([7, 8, 9], #3)", &["9"]),
        ("at([7, 8, 9], #0)", &[]),
        ("at([7, 8, 9], #4)", &[]),
        ("from0([7, 8, 9], #0)", &["7"]),
        ("from0([7, 8, 9], #3)", &[]),
        ("first([7, 8])", &["7"]),
        ("first([])", &[]),
        ("last([7, 8, 9])", &["9"]),
        ("last([])", &[]),
        ("some([7, 8, 7])", &["7", "8"]),
        ("get({a = 1, b = 2, a = 3}, {a = yes})", &["1", "3"]),
        ("get({a = 1}, {b = yes})", &[]),
    ]);
}

#[test]
fn the_bound_and_the_index_of_a_range_are_numerals() {
    assert_steps(&[
        ("count([])", &["#0"]),
        ("count([7, 8])", &["#2"]),
        ("number([7, 8, 9])", &["[#1, #2, #3]"]),
    ]);
}

#[test]
fn a_list_splits_in_every_way() {
    assert_steps(&[
        ("rotate([1, yes, 2, yes])", &["[1, yes, 2]", "[2, yes, 1]"]),
        ("rotate([yes])", &["[]"]),
        ("rotate([1])", &[]),
        ("prefix([1, 2], [1, 2, 3])", &["yes"]),
        ("prefix([], [])", &["yes"]),
        ("prefix([2], [1, 2])", &[]),
    ]);
}

#[test]
fn a_premise_holds_of_each_item() {
    assert_steps(&[
        ("all([])", &["[]"]),
        ("all([next(1), next(5)])", &["[2, 6]"]),
        ("all([next(1), 5])", &[]),
    ]);
}

#[test]
fn quantifiers_and_stock_formulas_agree() {
    for op in ["differ", "apart"] {
        let term = |list: &str| format!("{op}({list})");
        assert_steps(&[(&term("[]"), &["yes"]), (&term("[1, 2, 3]"), &["yes"]), (&term("[1, 2, 1]"), &[])]);
    }
    assert_steps(&[
        ("shuffled([1, 2, 2])", &["[1, 2, 2]", "[2, 1, 2]", "[2, 2, 1]"]),
        ("within([2, 1, 2], [1, 2, 3])", &["yes"]),
        ("within([], [])", &["yes"]),
        ("within([1, 4], [1, 2, 3])", &[]),
        ("lacks({a = 1, b = 2}, {c = yes})", &["yes"]),
        ("lacks({a = 1, b = 2}, {b = yes})", &[]),
        ("has([1, 2], 2)", &["yes"]),
        ("has([1, 2], 3)", &[]),
        ("long([1, 2], #1)", &["yes"]),
        ("long([1, 2], #2)", &[]),
    ]);
}

#[test]
fn an_equation_wins_only_if_every_item_matches() {
    assert_steps(&[("map([1, 2])", &["[next (1), next (2)]"]), ("map([1, yes])", &["[1, yes]"])]);
}

#[test]
fn the_hole_of_a_context_may_be_any_item() {
    assert_steps(&[
        ("eval([1, [2, next(2), next(3)], next(4)])", &["eval ([1, [2, 3, next (3)], next (4)])"]),
        ("eval([yes, next(1)])", &[]),
    ]);
}

#[test]
fn a_list_binds_its_names_and_is_substituted_for_at_once() {
    assert_steps(&[
        ("call(fn (a, b) [b, a], [1, 2])", &["[2, 1]"]),
        ("call(fn () 0, [])", &["0"]),
        ("call(fn (a, b) a, [1])", &[]),
        (r"\b. 0", &[]),
        (r"call(fn (a) \b. [a, b], [\c. c])", &[r"\x. [\y. y, x]"]),
        ("choose(cases (a z => [z] | b z => <z; z>), {b = 1})", &["<1; 1>"]),
        ("call(rec (a = 1, b = 2) [b, a])", &["[2, 1]"]),
        ("body(fn (a, b) next(1))", &["fn (x, y) 2"]),
        ("first(fn (a) 1)", &["1"]),
        ("first(fn (a) a)", &[]),
    ]);
}

#[test]
fn terms_are_equal_up_to_the_names_that_a_list_binds() {
    let engine = engine();
    let parsed = |text| engine.parse(text).unwrap();
    assert_eq!(parsed("fn (a, b) [a, b]"), parsed("fn (b, a) [b, a]"));
    assert_ne!(parsed("fn (a, b) [a, b]"), parsed("fn (b, a) [a, b]"));
    assert!(engine.parse("fn (a, a) a").unwrap_err().message.contains("binds `a` twice"));
}

#[test]
fn the_items_of_a_theorem_are_universal_as_lists() {
    let engine = engine();
    assert_eq!(verdict(&engine, "all_steps: ei = next(1), next(2); ei' = 2, 3"), Verdict::Holds);
    assert_eq!(verdict(&engine, "all_steps: ei = ; ei' = "), Verdict::Holds);
    assert_eq!(verdict(&engine, "any_is_first: j = 1; en = 7, 8"), Verdict::Holds);
    assert_eq!(verdict(&engine, "any_is_first: j = 2; en = 7, 8"), Verdict::Fails);
}

#[test]
fn records_have_width_depth_permutation_and_patterns() {
    let engine = shipped("records");
    let call = |ty: &str| format!(r"(\r : {ty}. r) {{a = 1, b = {{c = 2, d = 3}}}}");
    assert_eq!(type_of(&engine, &call("{b : {d : Top}, a : Nat}")).unwrap(), "{b : {d : Top}, a : Nat}");
    assert_eq!(type_of(&engine, &call("{c : Nat}")), None);
    assert_eq!(type_of(&engine, "{a = 1, a = 2}"), None);
    let swap = "let {b = {c = u : Nat}, a = w : Top} = {a = 1, b = {c = 2}, d = 3} in {a = u, b = w}";
    assert_eq!(type_of(&engine, swap).unwrap(), "{a : Nat, b : Top}");
    assert_eq!(successors(&engine, swap), ["{a = 2, b = 1}"]);
}

#[test]
fn a_subrule_restricts_what_stands_under_a_list_of_binders() {
    assert_steps(&[
        ("eval([fn (a, b) [a, 1], next(1)])", &["eval ([fn (x, y) [x, 1], 2])"]),
        ("eval([fn (a, b) [a, yes], next(1)])", &[]),
        ("eval([fn () yes, next(1)])", &[]),
    ]);
}
