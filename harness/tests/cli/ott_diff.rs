//! `diff` and `serve` on Ott files.

use serde_json::json;

use crate::{Desk, run};

#[test]
fn each_shipped_calculus_agrees_with_itself() {
    for calculus in ["stlc", "tdos-ott", "nested", "polymorphic", "references", "blame", "records"] {
        let against = format!("--against 'mergefuzz serve {calculus}' --exact --timeout 1m");
        let report = run(&format!("diff {calculus} {against} --cases 150 --seed 1 --json")).exits(0).json();
        assert!(report["calculi"][0]["properties"]["behaviour"]["checked"].as_u64() > Some(50), "{calculus}");
    }
}

#[test]
fn acceptance_types_and_results_are_compared() {
    let edits = [
        ("G |- e1 : Bool\n", "", "acceptance"),
        ("G |- false : Bool", "G |- false : Bool -> Bool", "type"),
        ("else e3 --> e3", "else e3 --> e2", "behaviour"),
        ("if true then e2 else e3 --> e2", "if true then true else e3 --> true", "evaluation"),
    ];
    for (old, new, property) in edits {
        let desk = Desk::with("stlc");
        desk.edit("stlc.ott", old, new);
        let against = "--against 'mergefuzz serve stlc.ott' --timeout 1m";
        let findings =
            desk.run(&format!("diff stlc {against} --cases 400 --seed 1 --json")).exits(1).findings();
        let found = findings.iter().find(|it| it["property"] == property);
        assert!(found.is_some_and(|it| it["size"].as_u64() <= Some(8)), "{property}: {findings:?}");
    }
}

#[test]
fn a_tree_has_the_names_of_productions_and_is_read_back() {
    let desk = Desk::new();
    let term = r"(\x : Bool. x) true";
    desk.run(&format!("diff stlc --against 'tee -a requests | mergefuzz serve stlc' -e '{term}'")).exits(0);
    let requests = desk.read("requests");
    let request: serde_json::Value = serde_json::from_str(requests.lines().last().unwrap()).unwrap();
    let tree = json!(["term_app", ["term_abs", "x", ["type_bool"], ["term_var", "x"]], ["term_true"]]);
    assert_eq!((&request["term"], &request["ast"]), (&json!(term), &tree));
    let trees =
        [tree, json!(["term_app", term]), json!(["term_nil"]), json!(["term_if", "true", "false", "true"])];
    desk.write("trees", trees.map(|tree| format!("{}\n", json!({"id": 1, "ast": tree}))).concat());
    let ran = desk.run("serve stlc < trees").exits(0).says(r#""result":"true""#).says(r#""result":"false""#);
    ran.says("does not have the operands of `e1 e2`").says("does not start with the name of a production");
}

#[test]
fn a_function_may_be_given_as_any_text_but_a_constant_may_not() {
    let diff = |result: &str, term: &str| {
        let desk = Desk::new();
        desk.write(
            "peer.sh",
            format!(r#"mergefuzz serve stlc | sed -u 's/"result":.*/"result":"{result}"}}/'"#),
        );
        desk.run(&format!("diff stlc --against 'sh peer.sh' -e '{term}'"))
    };
    diff("#<procedure>", r"\x : Bool. x").exits(0);
    diff("closure", r"\x : Bool. x").exits(0);
    diff("#<procedure>", "true").exits(1).says("cannot read");
    diff("closure", "true").exits(1);
}
