//! `diff` and `serve` on Ott files.

use serde_json::json;

use crate::{Desk, Ran, run};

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

/// `diff` on one term, against a program that is right but for the results that `sed` rewrites.
pub fn rewritten(desk: &Desk, calculus: &str, [old, new]: [&str; 2], term: &str) -> Ran {
    let new = new.replace('\\', r"\\\\").replace('&', r"\&");
    desk.write("rewrite.sed", format!(r#"s/"result":"{old}"/"result":"{new}"/"#));
    desk.run(&format!(
        "diff {calculus} --against 'mergefuzz serve {calculus} | sed -u -f rewrite.sed' -e '{term}'"
    ))
}

#[test]
fn a_function_may_be_given_as_any_text_but_a_literal() {
    let diff = |old, new, term| rewritten(&Desk::new(), "stlc", [old, new], term);
    for function in ["#<procedure>", "closure", "<function f>", r"\y : Bool. true"] {
        diff(r"\\.*", function, r"\x : Bool. x").exits(0);
    }
    diff(r"\\.*", "true", r"\x : Bool. x").exits(1).says("behaviour fails");
    diff("true", "#<procedure>", "true").exits(1).says("cannot read");
    diff("true", "closure", "true").exits(1);
    for (function, status) in [(r"\x : Int. x", 0), ("42", 1)] {
        rewritten(&Desk::new(), "polymorphic", [r"(\\.*", function], r"(\x : Int. x) : Int -> Int")
            .exits(status);
    }
}

#[test]
fn parts_may_change_places_but_none_may_be_wrong_lost_or_added() {
    let with_function = r"1 ,, (\x. x : Bool -> Bool)";
    for (calculus, term, old, new, status) in [
        ("tdos-ott", with_function, "1 ,, .*", "<closure> ,, 1", 0),
        ("tdos-ott", with_function, "1 ,, .*", "2 ,, <closure>", 1),
        ("tdos-ott", with_function, "1 ,, .*", "1 ,, 1 ,, <closure>", 1),
        ("tdos-ott", "1 ,, True ,, ()", "1 ,, .*", "True ,, 1", 0),
        ("tdos-ott", "1 ,, True ,, ()", "1 ,, .*", "1 ,, ()", 1),
        ("tdos-ott", "0", "0", "0 ,, 0", 1),
        ("tdos-ott", "0", "0", "0 ,, ()", 1),
        ("tdos-ott", "0", "0", "0 ,, <function>", 1),
        ("tdos-ott", "0", "0", "0 : Int", 1),
        ("nested", "{a = 1 ,, True}", "{.*", "{a = True} ,, {a = 1}", 0),
        ("nested", "{a = 1} ,, {b = 2}", "{.*,,.*", "{a = 2} ,, {b = 1}", 1),
        ("records", "{c = 1, a = 2, b = 3}", "{.*", "{b = 3, c = 1, a = 2}", 0),
        ("records", "{c = 1, a = 2, b = 3}", "{.*", "{b = 1, c = 3, a = 2}", 1),
    ] {
        let ran = rewritten(&Desk::new(), calculus, [old, new], term);
        assert_eq!(ran.code, status, "`{new}` for `{term}`:\n{}{}", ran.out, ran.err);
    }
}

#[test]
fn a_result_that_was_not_compared_is_inconclusive() {
    for term in ["1", r"\x. x : Int -> Int"] {
        rewritten(&Desk::new(), "tdos-ott", [".*", "<value>"], term).exits(3).says("could be compared");
    }
}

#[test]
fn a_function_is_called_and_a_parameter_meets_a_rival() {
    let function = r"((\x. x ,, 1 : Bool -> Bool & Int) : Bool -> Bool)";
    let keeps_result = ("-> (\\x. e : A -> D)\n", "-> (\\x. e : A -> B)\n");
    for (calculus, (old, new), term) in [
        ("tdos-ott", keeps_result, function),
        ("nested", ("(e[x := v'])", "(e[x := v])"), "{a = 1}"),
        ("polymorphic", ("(e1[x := u])", "(e1[x := e2])"), "{a = 1} : {a : Int}"),
    ] {
        let desk = Desk::with(calculus);
        desk.edit(&format!("{calculus}.ott"), old, new);
        // Which side the rival stands on depends on the term, so several are given.
        let terms: Vec<String> =
            (0..8).map(|n| format!("-e '{}'", term.replace('1', &n.to_string()))).collect();
        let terms = terms.join(" ");
        let against = format!("--against 'mergefuzz serve {calculus}.ott --lax'");
        let findings = desk.run(&format!("diff {calculus} {against} {terms} --json")).exits(1).findings();
        // The term itself gives the right result, so it is an observer that fails.
        let shown = findings[0]["term"].as_str().unwrap();
        assert!(findings[0]["property"] == "behaviour" && shown.len() > term.len() + 2, "{findings:#?}");
    }
}

#[test]
#[ignore = "needs Python"]
fn an_interpreter_with_its_own_representation_passes_until_it_has_a_fault() {
    let diff = |calculus: &str, served: &str| {
        let against = format!("--against \"python3 '$CHECKOUT/harness/tests/reordering.py' {served}\"");
        run(&format!("diff {calculus} {against} --timeout 1m --cases 500 --seed 1 --fail-fast --json"))
    };
    for (calculus, served) in [("tdos-ott", "tdos"), ("nested", "nested"), ("polymorphic", "polymorphic")] {
        let report = diff(calculus, served).exits(0).json();
        assert!(
            report["calculi"][0]["properties"]["behaviour"]["checked"].as_u64() > Some(330),
            "{calculus}"
        );
    }
    for fault in
        ["beta-uncast", "beta-unannotated", "arrow-keeps-result", "arrow-takes-input", "literal-zeroed"]
    {
        let findings = diff("tdos-ott", &format!("tdos --fault {fault}")).exits(1).findings();
        assert_eq!(findings[0]["property"], "behaviour", "{fault}");
    }
}

#[test]
fn an_omitted_production_is_never_sent_and_still_runs() {
    let desk = Desk::new();
    let diff = "diff nested --against 'tee log | mergefuzz serve nested' --timeout 1m --cases 300 --seed 1";
    let report =
        desk.run(&format!("{diff} --omit term_anno,term_fix --omit type_record --json")).exits(0).json();
    let (row, log) = (&report["calculi"][0], desk.read("log"));
    assert!(["term_anno", "term_fix", "type_record"].iter().all(|name| !log.contains(name)));
    assert!(row["cases"].as_u64() > Some(250) && row["coverage"]["Step_cast"].as_u64() > Some(20), "{row}");
    desk.run(&format!("{diff} --omit fix")).exits(2).complains("term_fix");
    desk.run("diff tdos --against true --omit term_fix").exits(2).complains("does not apply");
    desk.write("lacks.sh", r#"sed -u '/term_fix/s/,"term":.*/,"term":"0 0"}/' | mergefuzz serve nested"#);
    let lacks = "diff nested --against 'sh lacks.sh' --timeout 1m --cases 200 --seed 1";
    desk.run(&format!("{lacks} --fail-fast")).exits(1).says("pass --omit term_fix");
    desk.run(&format!("{lacks} --omit term_fix --out out")).exits(0);
    desk.run("run --resume --out out").exits(0).complains("--omit term_fix");
}
