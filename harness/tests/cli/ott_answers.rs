//! Ordinary rules that are easy to get wrong answers from, and reports that must refute what they print.

use serde_json::Value;

use crate::{Desk, Ran};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.shell("cp \"$CHECKOUT\"/harness/tests/cases/answers/* .").exits(0);
    desk
}

fn campaign(desk: &Desk, calculus: &str) -> Ran {
    desk.run(&format!("run {calculus}.theorems --seed 1 --cases 400 --json"))
}

fn failing(ran: &Ran) -> Vec<String> {
    let mut properties: Vec<String> =
        ran.findings().iter().map(|finding| finding["property"].as_str().unwrap().to_owned()).collect();
    properties.sort();
    properties.dedup();
    properties
}

/// Adds theorems to a calculus of the desk.
fn state(desk: &Desk, calculus: &str, theorems: &str) {
    let file = format!("{calculus}.theorems");
    desk.write(&file, format!("{}\ntheorems\n\n{theorems}\n", desk.read(&file)));
}

#[test]
fn a_variable_that_is_only_under_not_is_local_to_it() {
    assert_eq!(failing(&campaign(&desk(), "not-equal").exits(1)), ["arrows_are_not_arrows"]);
}

#[test]
fn a_stock_formula_can_give_a_variable_and_not_makes_it_local() {
    let desk = desk();
    state(&desk, "in-dom", "not l in dom R\n---- :: keyless\nR = empty");
    let report = campaign(&desk, "in-dom").exits(0).json();
    assert_eq!(report["calculi"][0]["outline"]["searched"].as_object().map_or(0, |it| it.len()), 0);
    desk.run("check in-dom.theorems -e 'keyless: R = empty, l : Int'").complains("premises do not hold");
}

#[test]
fn there_is_always_one_more_fresh_label() {
    let desk = desk();
    state(&desk, "two-allocations", "e = e\nS = S\n---- :: reaches\nempty / e ==> S");
    let reaches = |store: &str| {
        desk.run(&format!(
            "check two-allocations.theorems -e 'reaches: e = new; (new; new); S = empty, {store}'"
        ))
    };
    reaches("l3, l1, l2").exits(0);
    reaches("l3, l1, l3").exits(1);
    desk.run("run two-allocations.theorems --property total --seed 1 --cases 400").exits(0);
}

#[test]
fn a_derivation_shows_the_labels_that_its_conclusion_has() {
    let desk = desk();
    state(&desk, "two-allocations", "empty / e ==> S\n---- :: nothing\nS = empty");
    desk.run("check two-allocations.theorems -e 'nothing: e = new; new; S = empty, l7, l5'")
        .exits(1)
        .says("empty / new ==> empty, l7")
        .says("empty, l7 / new ==> empty, l7, l5");
}

#[test]
fn a_step_to_any_numeral_is_not_deterministic() {
    let ran = campaign(&desk(), "any-numeral").exits(1);
    assert_eq!(failing(&ran), ["determinism"]);
    assert_eq!(ran.findings()[0]["reason"], "`rand` steps to both `0` and `1`");
}

#[test]
fn a_search_captures_no_name() {
    let check = |b: &str| {
        desk().run(&format!("check capture.theorems -e 'no_capture: A = forall X. forall Y. X; B = {b}'"))
    };
    assert_ne!(check("forall Y. Y").code, 1);
    check("forall Y. Int").exits(0).says("No counterexample in 1 case");
}

#[test]
fn an_equation_whose_left_side_does_not_match_leaves_it_to_the_next() {
    let desk = desk();
    state(&desk, "second-equation", "G = G\nx = x\n---- :: dynamic\ntypeof(G, x) = Dyn");
    desk.run("run second-equation.theorems --property total --seed 1 --cases 400").exits(0);
    desk.run("check second-equation.theorems -e 'dynamic: G = [], y : Int; x = x'").exits(0);
    desk.run("check second-equation.theorems -e 'dynamic: G = [], x : Int, y : Dyn; x = x'").exits(1);
}

#[test]
fn a_premise_may_give_a_name_that_is_bound_in_any_mode() {
    let desk = desk();
    state(&desk, "generalize", "A = A\nB = B\n---- :: gives\ngen A = B");
    let check = |instance: &str| desk.run(&format!("check generalize.theorems -e '{instance}'"));
    check("can_generalize: X = X; A = X -> X").exits(0);
    check("gives: A = X -> Y; B = forall X1. X -> X1").exits(0);
    check("gives: A = X -> Y; B = forall X1. X -> Y").exits(1);
}

#[test]
fn a_rule_for_top_does_not_hide_a_lost_type() {
    let desk = desk();
    assert_eq!(failing(&campaign(&desk, "top-first").exits(1)), ["preservation"]);
    desk.run("check top-first.theorems -e 'seq unit then true'")
        .exits(1)
        .says("from the type Bool gives `unit`");
}

/// Each term has the type that a search finds first, and keeps it. Only the type that it was made for can be lost.
#[test]
fn a_case_is_held_to_the_type_that_it_was_made_for() {
    let desk = desk();
    let vacuous = "---- :: any\nG |- seq e1 then e2 : Top\n\nG |- e1 : Unit\n";
    desk.edit("top-first.ott", "G |- e1 : Unit\n", vacuous);
    desk.run("check top-first.theorems -e 'seq unit then true'").exits(0);
    let ran = campaign(&desk, "top-first").exits(1);
    assert_eq!(ran.findings()[0]["term"], "typing: e = seq unit then true; A = Bool");
    desk.run("replay mergefuzz-out").exits(1).says("from the type Bool gives `unit`");
    desk.run("check top-first.theorems -e 'typing: e = true; A = Unit'").exits(3).complains("ill-typed");
}

#[test]
fn a_mistyped_variable_leaves_cases_open_and_refutes_nothing() {
    let ran = desk().run("run slow-typo.theorems --size 40 --cases 10 --seed 1 --json");
    assert_eq!(ran.json()["calculi"][0]["cases"], 10);
}

#[test]
fn a_variable_with_few_values_is_tried() {
    let report = campaign(&desk(), "ground-types").json();
    let calculus = &report["calculi"][0];
    assert_eq!(calculus["outline"]["searched"].as_object().map_or(0, |it| it.len()), 0);
    assert!(
        calculus["steps"].as_u64().unwrap() > 400 && calculus["coverage"]["S_ground"].as_u64().unwrap() > 0
    );
}

/// `true` and `false` only check, so a step that drops their annotation leaves the terms that infer.
const CHECKING: &str = "
grammar
A :: 'A_' ::=
  | Bool :: :: bool
  | Unit :: :: unit
e :: 'e_' ::=
  | unit :: :: unit
  | true :: :: true
  | false :: :: false
  | ( e : A ) :: :: anno
defns
J :: '' ::=
defn
e => A :: :: infer :: 'I_' by

---- :: unit
unit => Unit

e <= A
---- :: anno
(e : A) => A

defn
e <= A :: :: check :: 'C_' by

---- :: true
true <= Bool

---- :: false
false <= Bool

e => A
---- :: switch
e <= A

defn
e --> e' :: :: step :: 'S_' by

---- :: drop
(e : A) --> e
";

fn checking(more_rules: &str, roles: &str) -> Desk {
    let desk = Desk::new();
    desk.write("c.ott", format!("{CHECKING}\n{more_rules}"));
    desk.write("c.theorems", format!("use c.ott\ntyping e => A\nstep e --> e'\n{roles}\n"));
    desk
}

#[test]
fn what_fails_of_a_term_that_only_checks_is_stated_of_the_run() {
    let desk = checking("", "preserves e' <= A\nvalue e = unit or e = false");
    desk.run("check c.theorems -e '(true : Bool)'")
        .exits(1)
        .says("progress fails")
        .says("and so of each term that e reduces to")
        .says("not shown to meet the typing line");
    let desk = checking("---- :: wrong\ntrue --> unit\n", "preserves e' <= A");
    let ran = desk.run("check c.theorems -e '(true : Bool)'").exits(1);
    assert!(!ran.out.contains("no rule steps it"), "{}", ran.out);
    ran.says("and so of each term that e' reduces to").says("loses the type Bool: `unit` has type Unit");
}

#[test]
fn a_reason_blames_the_type_only_if_that_is_what_fails() {
    let desk = checking("", "preserves e' <= A and e' <> unit");
    let ran = desk.run("check c.theorems -e '(unit : Unit)' --json").exits(1);
    let reason = ran.findings()[0]["reason"].as_str().unwrap().to_owned();
    assert!(
        reason.starts_with(
            "a step from the type Unit gives `unit`, of which `e' <= A and e' <> unit` is false"
        )
    );
}

#[test]
fn a_name_that_would_escape_is_counted() {
    let desk = Desk::with("stlc");
    desk.write("stlc.ott", desk.read("stlc.ott") + "\n---- :: eta\n(\\x : A. e x) --> e\n");
    let term = r"\f : Bool. (if f then \y : Bool. y else \y : Bool. f) f";
    let ran = desk.run(&format!("check stlc.theorems -e '{term}' --json")).exits(0);
    assert_eq!(ran.json()["calculi"][0]["escapes"]["Step_eta"], 1);
    assert!(
        ran.json()["warnings"]
            .as_array()
            .unwrap()
            .iter()
            .any(|it: &Value| it.to_string().contains("Step_eta"))
    );
}

#[test]
fn check_works_out_what_the_premises_compute() {
    let desk = Desk::with("stlc");
    state(&desk, "stlc", "[] |- e : A\ne --> e'\nB = B\n---- :: same\n[] |- e' : B");
    let check = |values: &str| desk.run(&format!("check stlc.theorems -e 'same: {values}'"));
    check("B = Bool; e = if true then false else true").exits(0);
    check("e = if true then false else true; B = Bool -> Bool").exits(1).says("A = Bool; e' = false");
    check("e = if true then false else true").exits(2).complains("the premises do not determine `B`");
    check("e = true; B = Bool").exits(2).complains("no value of `A`, `e'` was found");
    check("e = true; e = false").exits(2).complains("`e` is given twice");
}

#[test]
fn a_nondeterministic_run_follows_any_successor_and_checks_all() {
    let desk = Desk::with("stlc");
    let rules = |otherwise: &str| {
        format!("\n---- :: first\nif e1 then e2 else e3 --> e2\n\n---- :: other\n{otherwise}\n")
    };
    let stlc = desk.read("stlc.ott");
    desk.write("stlc.theorems", desk.read("stlc.theorems") + "nondeterministic\n");
    desk.write("stlc.ott", stlc.clone() + &rules("if e1 then e2 else e3 --> e3"));
    let report = campaign(&desk, "stlc").exits(0).json();
    assert!(report["calculi"][0]["properties"]["determinism"].is_null());
    let result = |depth: usize| {
        let condition = "if true then ".repeat(depth) + "true" + &" else true".repeat(depth);
        desk.run(&format!("eval stlc.theorems -e 'if ({condition}) then true else false' --json"))
            .exits(0)
            .out
    };
    let results: String = (0..12).map(result).collect();
    assert!(
        ["true", "false"].iter().all(|it| results.contains(&format!("\"result\":\"{it}\""))),
        "{results}"
    );
    desk.write("stlc.ott", stlc + &rules("if e1 then e2 else e3 --> e1"));
    assert!(failing(&campaign(&desk, "stlc").exits(1)).contains(&"preservation".to_owned()));
}

#[test]
fn a_counterexample_says_what_it_uses_of_the_theorems_file() {
    let desk = Desk::with("stlc");
    let rule = "\nrules\n\n---- :: hasty\nif true then e2 else e3 --> e3\n";
    desk.write("stlc.theorems", desk.read("stlc.theorems") + rule);
    desk.run("check stlc.theorems -e 'if true then true else false'")
        .exits(1)
        .says("uses the rule hasty of the theorems");
    let own = desk.run("check stlc.theorems --without Step_beta -e '(\\x : Bool. x) true'").exits(1);
    assert!(!own.out.contains("theorems file, so"), "{}", own.out);

    let desk = self::desk();
    state(&desk, "second-equation", "G = G\nx = x\n---- :: dynamic\ntypeof(G, x) = Dyn");
    desk.run("check second-equation.theorems -e 'dynamic: G = [], x : Int; x = x'")
        .says("uses the equations of `typeof");
}

#[test]
fn a_step_that_is_searched_gives_a_second_successor_whatever_rules_overlap() {
    let desk = Desk::with("tdos-ott");
    desk.edit("tdos-ott.ott", "e1 e2 --> e1' e2", "e1 e2 --> e1'' e2\n\n---- :: any\ne1 e2 --> e1' e2");
    desk.run(r"check tdos-ott.ott -e '(\x. x : Int -> Int) 1'").exits(1).says("determinism fails");
}

/// `stlc` with a constant that steps to any value of which these premises hold.
fn with_a_coin(premises: &str) -> Desk {
    let desk = Desk::with("stlc");
    let coin =
        "grammar\nterm :: 'term_' ::=\n  | coin :: :: coin\n\nrules\n\n---- :: coin\nG |- coin : Bool\n";
    desk.write(
        "stlc.theorems",
        format!("{}\n{coin}\n{premises}\n---- :: toss\ncoin --> v\n", desk.read("stlc.theorems")),
    );
    desk
}

#[test]
fn a_successor_that_a_premise_lists_is_found_more_than_once() {
    with_a_coin("value v")
        .run("check stlc.theorems -e coin")
        .exits(1)
        .says("steps to both `true` and `false`");
}

#[test]
fn a_rule_that_searches_for_a_term_leaves_the_generator_its_own() {
    let desk = with_a_coin("[] |- v : Bool\nvalue v");
    let report = desk.run("run stlc.theorems --seed 1 --cases 200 --property progress --json").json();
    assert!(report["calculi"][0]["mean_size"].as_f64() > Some(10.0));
}
