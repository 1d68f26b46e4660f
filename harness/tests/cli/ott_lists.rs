//! Lists and patterns in campaigns, reports and trees.

use serde_json::{Value, json};

use crate::{Desk, run};

fn first_finding(desk: &Desk, options: &str) -> Value {
    desk.run(&format!("run records.ott {options} --seed 1 --cases 4000 --fail-fast --json"))
        .exits(1)
        .findings()
        .remove(0)
}

#[test]
fn records_holds_and_each_of_its_rules_fires() {
    let report = run("run records --seed 1 --cases 3000 --json").exits(0).json();
    assert_eq!(report["thin"], json!([]));
}

#[test]
fn lists_get_every_length_and_their_labels_repeat_and_are_permuted() {
    let terms = run("gen records --property progress --seed 1 --cases 600").exits(0).out;
    for part in
        ["{}", "{l = 0}", "{l = 0, k = ", "{k = 0, l = ", "l3 = ", "let {}", "let {l = x : Nat, k = y"]
    {
        assert!(terms.contains(part), "no {part}");
    }
    let found = first_finding(&Desk::with("records"), "--without Typ_record.2 --property determinism");
    assert_eq!(found["size"], 7, "{found}");
}

#[test]
fn a_slip_in_the_order_or_the_place_of_items_is_found_and_shrunk() {
    let projection = "{ l1 = v1 , .. , ln = vn } . lj --> vj";
    let fields = "( kj = li and pi matches vj by si )";
    for (old, new, most) in [
        (projection, "{ l1 = v1 , .. , ln = vn } . lj --> vn", 8),
        (projection, "{ l1 = v1 , .. , ln = vn } . lj --> v1", 8),
        (fields, "( kj = li and pi matches v1 by si )", 16),
        ("kj = li and G |- Aj <: Bi", "kj = li and G |- Bi <: Aj", 17),
    ] {
        let desk = Desk::with("records");
        desk.edit("records.ott", old, new);
        let found = first_finding(&desk, "--property preservation --property progress");
        assert!(found["size"].as_u64() <= Some(most), "{new}: {found}");
    }
}

#[test]
fn a_premise_over_a_list_is_one_premise_and_its_failing_item_is_marked() {
    let desk = Desk::with("records");
    assert_eq!(first_finding(&desk, "--without Typ_record.1")["property"], "progress");
    desk.edit("records.ott", "v --> e [ x ~> v ]", "v --> e [ x ~> v v ]");
    desk.run(r"check records.ott -e '{a = 1, b = (\x : Nat. x) 2, c = 3}'")
        .exits(1)
        .says("            ^^^^^^^^^^^^^^^ Step_field, Step_beta")
        .says("{a = 1, b = 2 2, c = 3} : ?    [FAILS: premise 1 of Typ_record]\n                  [] |- 1 : Nat")
        .says("[] |- 2 2 : ?    [FAILS");
}

#[test]
fn a_fork_shows_the_item_that_is_the_hole() {
    let desk = Desk::new();
    desk.shell("cp \"$CHECKOUT\"/ott/tests/calculi/lists.ott .").exits(0);
    desk.write("lists.theorems", "use lists.ott\nstep e --> e'\nwithout map\n\nrules\n\ne ~> e'\n---- :: inside\nE [ e ] --> E [ e' ]\n");
    desk.edit("lists.ott", "| [ v1 , .. , vm , E ,", "| [ e1' , .. , em' , E ,");
    desk.run("check lists.ott -e '[0, next(1), [next(2)]]'")
        .exits(1)
        .says("[0, [ ], [next (2)]]    around next (1)")
        .says("[0, next (1), [[ ]]]    around next (2)");
}

#[test]
fn a_list_is_an_array_in_a_tree_and_a_pattern_stands_where_it_is_written() {
    let desk = Desk::new();
    let term = "let {a = x : Nat} = {a = 1, b = {}} in x";
    desk.shell(&format!(
        "mergefuzz diff records -e '{term}' --against 'tee -a requests | mergefuzz serve records'"
    ))
    .exits(0);
    let requests = desk.read("requests");
    let request: Value =
        serde_json::from_str(requests.lines().find(|line| line.contains("let {a")).unwrap()).unwrap();
    let pattern = json!(["p_record", [["a", ["p_var", "x", ["ty_nat"]]]]]);
    let record = json!(["e_record", [["a", ["e_num", 1]], ["b", ["e_record", []]]]]);
    assert_eq!(request["ast"], json!(["e_let", pattern, record, ["e_var", "x"]]));
}

#[test]
fn enumeration_counts_each_pattern_once() {
    let terms = run("gen records --exhaustive 7").exits(0).out;
    let mut lines: Vec<&str> = terms.lines().collect();
    assert!(lines.contains(&"let x : Nat = 0 in x") && lines.contains(&"{l = 0}.l"), "{terms}");
    let count = lines.len();
    lines.sort_unstable();
    lines.dedup();
    assert_eq!(lines.len(), count);
}

#[test]
fn a_subrule_with_a_list_of_binders_is_generated_with_its_own_bodies() {
    let desk = Desk::new();
    desk.shell("cp \"$CHECKOUT\"/ott/tests/calculi/lists.ott .").exits(0);
    let theorems = "v = v\n---- :: no_second\nnot v = fn ( x , y ) y\n\n\
                    v = v\n---- :: no_yes\nnot v = fn ( x1 , .. , xn ) yes\n";
    desk.write("lists.theorems", format!("use lists.ott\n\ntheorems\n\n{theorems}"));
    let findings = desk.run("run lists.ott --seed 1 --cases 2000 --json").exits(1).findings();
    assert_eq!(Vec::from_iter(findings.iter().map(|it| &it["term"])), ["no_second: v = fn (x, y) y"]);
}

#[test]
fn omit_offers_only_productions_that_the_file_has() {
    let refused = run("gen records --omit nothing").exits(2);
    assert!(refused.err.contains("e_let") && !refused.err.contains("e_let_binder"), "{}", refused.err);
}
