//! Stores, labels and errors, under each command.

use super::{campaign, desk, evaluated, failed};
use crate::{Desk, run};

const WRONG_GET: [&str; 2] = ["< get (@ l) , h > --> < v , h >", "< get (@ l) , h > --> < tt , h >"];

#[test]
fn a_store_and_its_typing_are_carried_along_a_run() {
    let desk = desk();
    let report = campaign(&desk, "cells.theorems").exits(0).json();
    assert!(report["calculi"][0]["properties"]["preservation"]["checked"].as_u64() > Some(200));
    desk.edit("cells.ott", WRONG_GET[0], WRONG_GET[1]);
    assert_eq!(failed(campaign(&desk, "cells.theorems")), ["preservation"]);
    desk.run("replay mergefuzz-out/findings").exits(1).says("preservation");
    desk.run("run cells.theorems --exhaustive 6").exits(1).says("preservation fails");
}

#[test]
fn a_store_that_is_not_typed_starts_empty() {
    let desk = desk();
    let theorems = "use cells.ott\ntyping none ; empty |- e : T\nstep < e , h > --> < e' , h' >\nvalue v\n";
    desk.write("untyped.theorems", theorems);
    desk.write("empty.theorems", theorems.replace("< e , h >", "< e , nil >"));
    desk.write("bare.ott", desk.read("cells.ott"));
    let calculi = ["untyped.theorems", "empty.theorems", "bare.ott"];
    for calculus in calculi {
        desk.run(&format!("run {calculus} --seed 1 --cases 200")).exits(0).says("needs a store typing");
    }
    desk.edit("cells.ott", WRONG_GET[0], WRONG_GET[1]);
    desk.edit("bare.ott", WRONG_GET[0], WRONG_GET[1]);
    for calculus in calculi {
        assert_eq!(failed(campaign(&desk, calculus)), ["progress"], "{calculus}");
    }
    desk.run("init bare.ott").exits(0);
    assert!(desk.read("bare.theorems").contains("step       < e , h > --> < e' , h' >"));
}

#[test]
fn a_trace_shows_each_state() {
    run(r"eval references --trace -e '(\r : Ref Nat. r := !r + 1; !r) (ref 1)'")
        .exits(0)
        .says("state: e = (@l : Ref Nat) := 2; !(@l : Ref Nat); s = empty, l |-> 1")
        .says("state: e = 2; s = empty, l |-> 2");
    run("eval references --dot -e '!(ref 1)'").exits(0).says("state: e = !@l; s = empty, l |-> 1");
    run("eval references --latex --trace -e '!(ref 1)'").exits(0).says(r"l \mapsto");
}

#[test]
fn a_store_shrinks_with_its_term() {
    let case = "typing: e = pred 1 + !@a; s = empty, c |-> 7, a |-> 3, b |-> unit; \
                W = none, c : Pos, a : Nat, b : Unit";
    let found = run(&format!("shrink references --without Red_get --json -e '{case}'")).exits(1).findings();
    let term = found[0]["term"].as_str().unwrap();
    assert!(term.starts_with("typing: e = !@") && term.matches("|->").count() == 1, "{term}");
    run(&format!("check references --without Red_get -e '{term}'")).exits(1).says("progress fails");
}

#[test]
fn determinism_compares_steps_with_the_same_label() {
    let desk = desk();
    campaign(&desk, "labelled.theorems").exits(0);
    desk.run("eval labelled.theorems --trace -e 'write 1'").exits(0).says("label !1");
    desk.write("twice.theorems", "use labelled.theorems\nrules\n\n---- :: twice\nwrite v - ! v -> read\n");
    assert_eq!(failed(campaign(&desk, "twice.theorems")), ["determinism"]);
    desk.write("free.theorems", "use twice.theorems\nnondeterministic\n");
    campaign(&desk, "free.theorems").exits(0);
}

#[test]
fn an_error_ends_a_run_and_needs_no_type() {
    let desk = Desk::with("blame");
    let outcomes = &campaign(&desk, "blame.theorems").exits(0).json()["calculi"][0]["outcomes"];
    assert!(outcomes["error"].as_u64() > Some(0) && outcomes["value"].as_u64() > Some(0), "{outcomes}");
    let term = r"((\x : Int. x + 1) : Int -> Int =[p]=> Dyn -> Int) (true : Bool =[q]=> Dyn)";
    let blamed = evaluated(&desk, "blame.theorems", term);
    assert_eq!([&blamed["outcome"], &blamed["result"]], ["error", "blame ~p"]);
    desk.edit("blame.theorems", "error   e = blame p\n", "");
    desk.run(&format!("check blame.theorems -e '{term}'")).exits(1).says("preservation fails");
}

#[test]
fn the_blame_theorem_needs_the_complement_of_a_label() {
    let desk = Desk::with("blame");
    desk.edit("blame.ott", "(w : B1 =[flip p]=> A1)", "(w : B1 =[p]=> A1)");
    let command = "run blame.ott --property blame_theorem --seed 1 --cases 20000 --fail-fast --json";
    assert_eq!(failed(desk.run(command)), ["blame_theorem"]);
}

#[test]
fn a_premise_may_start_with_the_word_error() {
    let desk = desk();
    let grammar = "use counter.ott\ngrammar\nformula :: formula_ ::=\n| error e :: :: error\n";
    let rest = "rules\n\n---- :: fails\nerror fail\n\ntheorems\n\nerror e\n---- :: is_true\ne = true\n";
    desk.write("premise.theorems", format!("{grammar}{rest}"));
    assert_eq!(failed(campaign(&desk, "premise.theorems")), ["is_true"]);
}

#[test]
fn diff_compares_stores_but_not_the_names_of_their_cells() {
    let desk = desk();
    let diff = |term: &str| {
        desk.run(&format!("diff references --against 'mergefuzz serve references.ott' -e '{term}'"))
    };
    desk.edit("references.ott", "< unit , s , l |-> v2 >", "< unit , s >");
    diff("!(ref 1)").exits(0);
    diff("typing: e = @a := 2; !@a; s = empty, a |-> 1; W = none, a : Nat").exits(1).says("behaviour fails");
    let result = r#""result": "state: e = @x; s = empty, y |-> 0, x |-> CELL""#;
    for (cell, status) in [("1", 0), ("2", 1)] {
        let reply = format!(r#"{{"id": $id, "type": "Ref Nat", {}}}"#, result.replace("CELL", cell));
        let read = r#"while read -r line; do id=$(echo "$line" | sed 's/.*"id":\([0-9]*\).*/\1/')"#;
        desk.write("reply.sh", format!("{read}\ncat <<END\n{reply}\nEND\ndone\n"));
        desk.run("diff references --against 'sh reply.sh' -e 'new 1 of Nat'").exits(status);
    }
}

#[test]
fn the_mistakes_of_davies_and_pfenning_are_found() {
    let desk = desk();
    for (calculus, rule) in
        [("references --without Chk_and.1", "Red_ref"), ("distribution.theorems", "Red_beta")]
    {
        let command =
            format!("run {calculus} --property preservation --seed 1 --cases 60000 --fail-fast --json");
        let found = desk.run(&command).exits(1).findings();
        assert_eq!(found[0]["origin"], rule, "{calculus}");
        assert!(found[0]["term"].as_str().unwrap().contains("ref "), "{calculus}");
    }
}

#[test]
fn the_term_of_a_bare_machine_is_what_cannot_start_empty() {
    let result = evaluated(&desk(), "stack.ott", r"(\x. x) (\x. \y. x)")["result"].clone();
    assert_eq!(result, r"\x. \y. x");
}
