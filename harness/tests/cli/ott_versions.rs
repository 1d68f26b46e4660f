//! `diff --with`: what an edit changes.

use serde_json::{Value, json};

use crate::{Desk, run};

/// Each difference as its rule, what changed and its size.
fn differences(report: &Value) -> Value {
    report["differences"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["rule"], it["what"], it["size"]]))
        .collect()
}

#[test]
fn each_edit_that_matters_gets_its_smallest_program() {
    let desk = Desk::with("tdos-ott");
    desk.edit("tdos-ott.ott", "G |- e2 mode B\nA * B\n", "G |- e2 mode B\n");
    desk.edit("tdos-ott.ott", "c --[Char]-> c", "c --[Char]-> c ,, c");
    desk.edit("tdos-ott.ott", "G, x : A |- e <= A\n", "G |- e <= A\n");
    // Neither of these changes anything, though most programs use them.
    desk.edit("tdos-ott.ott", "G |- e => B\nB <: A\n", "G |- e => C\nC <: A\n");
    desk.edit("tdos-ott.ott", ":: cast\n", ":: renamed\n");
    let diff = "diff tdos-ott --with tdos-ott.ott --cases 600 --seed 1";
    let report = desk.run(&format!("{diff} --json")).exits(1).json();
    let expected =
        json!([["Type_fix", "loses-type", 3], ["Type_merge", "gains-type", 3], ["Cast_char", "result", 3]]);
    assert_eq!(differences(&report), expected, "{report:#}");
    desk.run(diff)
        .exits(1)
        .says("Type_fix\n  fix x. x : Int\n    loses the type Int")
        .says("none is due to the edit of Type_anno");
}

#[test]
fn a_new_form_gains_a_type_and_a_lost_rule_is_blamed() {
    let desk = Desk::with("stlc");
    let more = "use stlc.theorems\nwithout Step_if_false\n\ngrammar\nterm :: 'term_' ::=\n  | flip e :: :: flip\n\n\
        rules\n\nG |- e : Bool\n---------- :: Type_flip\nG |- flip e : Bool\n";
    desk.write("new.theorems", more);
    let diff = |old: &str, new: &str| {
        desk.run(&format!("diff {old} --with {new} --cases 300 --seed 1 --json")).exits(1).json()
    };
    assert_eq!(
        differences(&diff("stlc", "new.theorems")),
        json!([["Type_flip", "gains-type", 2], ["Step_if_false", "result", 4]])
    );
    assert_eq!(
        differences(&diff("new.theorems", "stlc")),
        json!([["Step_if_false", "result", 4], ["Type_flip", "loses-type", 2]])
    );
    desk.run("diff stlc --with new.theorems -e true -e 'flip true'").exits(1).says("1 difference in 2 cases");
    desk.run("diff stlc --with new.theorems -e '('").exits(2);
}

#[test]
fn an_edit_outside_the_rules_is_shown_without_one() {
    let desk = Desk::with("blame");
    desk.edit("blame.theorems", "flip l === ~l", "flip l === l");
    let term = r"((\x : Int. x) : Int -> Int =[p]=> Dyn -> Int) (true : Bool =[q]=> Dyn)";
    desk.run(&format!("diff blame --with blame.ott -e '{term}'"))
        .exits(1)
        .says("no single rule")
        .says("gives blame p, and gave blame ~p");
}

#[test]
fn the_same_calculus_has_no_difference_and_a_compiled_in_one_is_refused() {
    Desk::with("references")
        .run("diff references --with references.ott --cases 200")
        .exits(0)
        .says("No difference in");
    run("diff stlc --with stlc --cases 0").exits(3);
    run("diff tdos --with tdos-ott").exits(2).complains("--against");
}
