//! `mutate`: the slips that it makes, and what it says of each.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Desk, LOOSE_IF, eventually, run};

const QUICK: &str = "--seed 1 -j1 --size 30 --json";

/// Numerals in unary, with an order, and an operator that is written with no priorities.
const ORDER: &str = "\
grammar
n, m, k :: 'n_' ::=
  | z       ::   :: zero
  | s n     ::   :: succ
  | n + m   ::   :: plus
  | ( n )   :: S :: paren

u :: 'u_' ::=
  | z       ::   :: zero

subrules
  u <:: n

defns
J :: '' ::=

defn
n <= m :: :: le :: 'Le_' by

------ :: refl
n <= n

n <= m
-------- :: succ
n <= s m

defn
n ~ u :: :: near :: 'Near_' by

(n + m) + k <= k
m = n
---------------- :: sum
s n ~ z

defn
odd n :: :: odd :: 'Odd_' by

n <= m
----------- :: any
odd n + m
";

fn order(theorems: &str) -> Desk {
    let desk = Desk::new();
    desk.write("order.ott", ORDER);
    desk.write("order.theorems", format!("theorems\n\n{theorems}"));
    desk
}

fn slips(report: &Value) -> &[Value] {
    report["slips"].as_array().unwrap()
}

/// The edited lines of one kind in a premise, or with `null` in the conclusion.
fn lines<'a>(report: &'a Value, premise: Value, kind: &str) -> Vec<&'a str> {
    let chosen = slips(report).iter().filter(|slip| slip["premise"] == premise && slip["kind"] == kind);
    chosen.map(|slip| slip["text"].as_str().unwrap()).collect()
}

#[track_caller]
fn slip<'a>(report: &'a Value, written: &str, text: &str) -> &'a Value {
    let found = slips(report).iter().find(|slip| slip["written"] == written && slip["text"] == text);
    found.unwrap_or_else(|| panic!("no `{text}` for `{written}` in {report:#}"))
}

#[test]
fn each_kind_of_slip_is_made_once() {
    let report =
        run(&format!("mutate stlc --only Type_app --only Step_beta.1 --cases 1 {QUICK}")).exits(0).json();
    assert_eq!(lines(&report, json!(1), "premise"), ["", ""]);
    assert_eq!(lines(&report, json!(1), "swap"), ["G |- e1 : B -> A"]);
    assert_eq!(lines(&report, json!(1), "operand"), ["G |- e1 : A", "G |- e1 : B"]);
    assert_eq!(
        lines(&report, json!(1), "variable"),
        ["G |- e2 : A -> B", "G |- e1 : B -> B", "G |- e1 : A -> A", "value e"]
    );
    assert_eq!(lines(&report, json!(null), "swap"), ["G |- e2 e1 : B"]);
    assert_eq!((&report["format"], &report["counts"]["found"]), (&json!(1), &json!(18)));

    let report = run(&format!("mutate stlc --only Step_beta --cases 1 {QUICK}")).exits(0).json();
    let lost = ["\\x : A. e --> e[x := v]", "v --> e[x := v]", "e v --> e[x := v]"];
    assert_eq!(lines(&report, json!(null), "operand")[..3], lost);
    assert_eq!(lines(&report, json!(null), "operand")[3..], ["(\\x : A. e) v --> e", "(\\x : A. e) v --> v"]);
}

#[test]
fn slips_that_mean_the_same_are_one() {
    let report = run(&format!("mutate stlc --only Type_if --cases 1 {QUICK}")).exits(0).json();
    // With `e3` for `e2`, the premise would only repeat the next, as if it were dropped.
    assert_eq!(lines(&report, json!(2), "variable"), ["G |- e1 : A"]);
    // The premises treat the two branches alike, so swapping those is no slip, and taking either is the same one.
    assert_eq!(
        lines(&report, json!(null), "swap"),
        ["G |- if e2 then e1 else e3 : A", "G |- if e3 then e2 else e1 : A"]
    );
    assert_eq!(lines(&report, json!(null), "operand"), ["G |- e1 : A", "G |- e2 : A"]);
}

#[test]
fn a_slip_keeps_the_parentheses_that_it_needs_and_only_reached_rules_have_slips() {
    let desk = order("n ~ u\n----- :: near_zero\nu = z\n");
    let report = desk.run(&format!("mutate order.ott --cases 1 {QUICK}")).exits(0).json();
    assert_eq!(lines(&report, json!(1), "swap")[1..3], ["k <= (n + m) + k", "k + (n + m) <= k"]);
    assert!(lines(&report, json!(1), "operand").contains(&"n + k <= k"));
    assert_eq!(lines(&report, json!(2), "swap"), [""; 0]);
    assert!(slips(&report).iter().all(|slip| slip["rule"] != "Odd_any"));

    // `s n` is no `u`.
    let refused = slip(&report, "s n ~ z", "z ~ s n");
    assert_eq!(refused["outcome"], "does-not-load");
    assert!(refused["error"].as_str().unwrap().contains("the conclusion of `Near_sum`"));
    assert_eq!(report["counts"]["does_not_load"], 1);
    let loaded = slips(&report).len() - 1;
    desk.run("mutate order.ott --cases 1 -j1").says(&format!("of {loaded} slips; 1 more did not load\n"));
    desk.run("mutate order.ott --cases 1 --only Odd_any").exits(3).says("no slip can be made");
}

#[test]
fn a_break_is_what_a_run_of_the_edited_file_finds() {
    let desk = Desk::with("stlc");
    let report = desk.run(&format!("mutate stlc.ott --only Type_if.1 --cases 2000 {QUICK}")).exits(0).json();
    assert_eq!(report["counts"]["breaks"], 3);
    let original = desk.read("stlc.ott");
    for slip in slips(&report) {
        let (mut text, offset) = (original.clone(), |key: &str| slip[key].as_u64().unwrap() as usize);
        assert_eq!(text[offset("start")..offset("end")].trim(), "G |- e1 : Bool");
        assert_eq!(text.lines().nth(offset("line") - 1), Some("G |- e1 : Bool"));
        text.replace_range(offset("start")..offset("end"), slip["text"].as_str().unwrap());
        desk.write(slip["file"].as_str().unwrap(), text);
        let (property, term) = (&slip["finding"]["property"], &slip["finding"]["term"]);
        desk.write("term", term.as_str().unwrap());
        let findings = desk.run("check stlc.ott term --json").exits(1).findings();
        assert!(
            findings.iter().any(|it| it["property"] == *property && it["size"] == slip["finding"]["size"])
        );
        let cases = format!("run stlc.ott --seed 1 -j1 --size 30 --cases {}", slip["cases"]);
        desk.run(&cases).exits(1);
    }
}

#[test]
fn a_slip_that_breaks_nothing_may_change_a_result_or_a_type() {
    let report =
        run(&format!("mutate stlc --only Step_if_true --only Type_app.2 --cases 300 {QUICK}")).json();
    let swapped = slip(&report, "if true then e2 else e3 --> e2", "if true then e3 else e2 --> e2");
    let difference = &swapped["difference"];
    assert_eq!((&swapped["outcome"], &difference["what"]), (&json!("differs"), &json!("result")));
    let (before, after) = (difference["before"].as_str().unwrap(), difference["after"].as_str().unwrap());
    assert_ne!(before, after);
    assert_eq!(difference["term"], format!("if true then {before} else {after}"));
    let stricter = &slip(&report, "G |- e2 : A", "G |- e1 : A")["difference"];
    assert_eq!((&stricter["what"], &stricter["after"]), (&json!("loses-type"), &json!("no type")));

    // With one property, the slips that break the others only differ.
    let flags = format!("--only Type_abs --only Type_app.2 --property determinism --cases 300 {QUICK}");
    let report = run(&format!("mutate stlc {flags}")).exits(0).json();
    let looser = &slip(&report, "G |- e2 : A", "")["difference"];
    assert_eq!((&looser["what"], &looser["before"]), (&json!("gains-type"), &json!("no type")));
    let shifts: Vec<&Value> = slips(&report).iter().map(|slip| &slip["difference"]["what"]).collect();
    assert!(shifts.contains(&&json!("type")), "{report:#}");
}

#[test]
fn an_instance_of_a_theorem_tells_versions_apart() {
    let desk = order("n <= m\nm <= k\n------ :: transitive\nn <= k\n");
    let report = desk.run(&format!("mutate order.ott --only Le_succ --cases 300 {QUICK}")).exits(0).json();
    let idle = &slip(&report, "n <= s m", "n <= m")["difference"];
    assert_eq!([&idle["what"], &idle["before"], &idle["after"]], ["premises", "true", "false"]);
    assert!(idle["term"].as_str().unwrap().starts_with("transitive: n = z; "), "{idle}");
    assert_eq!(slip(&report, "n <= m", "n <= n")["outcome"], "differs");
    assert_eq!(slip(&report, "n <= m", "m <= n")["finding"]["property"], "transitive");
}

#[test]
fn a_slip_that_changes_nothing_is_unnoticed_and_a_limit_is_no_difference() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", "G |- e3 : A\n", "G |- e3 : A\nG |- true : Bool   % always\n");
    let ran = desk.run("mutate stlc.ott --only Type_if.4 --cases 40 -j1").exits(0);
    ran.says("unnoticed      1 100.0%")
        .says("of 1 slip\n\nunnoticed\n  Type_if\n    without  G |- true : Bool\n");

    // This premise asks for the step of ever larger terms.
    let report = run(&format!("mutate stlc --only Step_function --cases 80 {QUICK}")).json();
    let endless = slip(&report, "e1 e2 --> e1' e2", "e1 --> e1' e2");
    assert_eq!(endless["searched"], true);
    assert!(matches!(endless["cases"].as_u64(), Some(1 | 2)), "a fortieth of 80, less discards: {endless}");
    let flags = format!("--only Step_if_true --fuel 0 --cases 40 {QUICK}");
    let report = run(&format!("mutate stlc {flags}")).json();
    let swapped = slip(&report, "if true then e2 else e3 --> e2", "if true then e3 else e2 --> e2");
    assert_eq!(swapped["outcome"], "unnoticed");
}

#[test]
fn a_property_that_fails_anyway_is_broken_by_no_slip() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", LOOSE_IF.0, LOOSE_IF.1);
    let flags = "--only Step_beta.1 --only Type_app.2 --cases 300";
    let report = desk.run(&format!("mutate stlc.ott {flags} {QUICK}")).exits(0).json();
    assert_eq!(report["already_failing"][0]["property"], "preservation");
    assert!(slips(&report).iter().all(|slip| slip["finding"]["property"] != "preservation"));
    assert_eq!(slip(&report, "value v", "")["finding"]["property"], "determinism");
    desk.run("mutate stlc.ott --only Value_abs --cases 300 --seed 1 -j1")
        .says("preservation fails without any slip");
}

#[test]
fn another_order_of_steps_is_no_other_result() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.theorems", "value   value e", "value   value e\nnondeterministic");
    let report =
        desk.run(&format!("mutate stlc.ott --only Step_argument.1 --cases 100 {QUICK}")).exits(0).json();
    assert_eq!(slip(&report, "value v", "")["outcome"], "unnoticed");
}

#[test]
fn a_file_is_mutated_as_it_is_read() {
    let desk = Desk::with("stlc");
    let plain = desk.run(&format!("mutate stlc.ott --only Type_app --cases 1 {QUICK}")).exits(0).json();
    desk.edit("stlc.ott", "G |- e1 : A -> B", "  G ⊢ e₁ : A → B  % the function");
    desk.write("stlc.ott", desk.read("stlc.ott").replace('\n', "\r\n"));
    std::fs::remove_file(desk.path("stlc.theorems")).unwrap();
    let fancy = desk.run(&format!("mutate stlc.ott --only Type_app --cases 1 {QUICK}")).exits(0).json();
    let texts = |report: &Value| slips(report).iter().map(|slip| slip["text"].clone()).collect::<Vec<_>>();
    assert_eq!(texts(&fancy), texts(&plain));
    assert_eq!(fancy["counts"]["does_not_load"], 0);
}

#[test]
fn a_premise_that_is_switched_off_stays_off() {
    let report = run(&format!("mutate stlc --without Type_if.3 --only Type_if --cases 1 {QUICK}")).json();
    assert!(slips(&report).iter().all(|slip| slip["premise"] != 3 && slip["outcome"] != "does-not-load"));
    assert_eq!(lines(&report, json!(1), "premise"), [""]);
}

#[test]
fn the_seed_decides_the_sample_and_the_outcomes_whatever_the_threads() {
    let report = |flags: &str| {
        let mut report =
            run(&format!("mutate stlc --sample 12 --cases 40 --size 30 --json {flags}")).exits(0).json();
        report["slips"].as_array_mut().unwrap().iter_mut().for_each(|slip| slip["seconds"] = json!(0));
        report
    };
    let one = report("--seed 5 -j1");
    assert_eq!(slips(&one).len(), 12);
    assert_eq!(one, report("--seed 5 -j3"));
    let texts = |report: &Value| slips(report).iter().map(|slip| slip["text"].clone()).collect::<Vec<_>>();
    assert_ne!(texts(&one), texts(&report("--seed 6 -j1")));
}

#[test]
fn time_or_a_signal_ends_it() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", "G |- e3 : A\n", "G |- e3 : A\nG |- true : Bool\n");
    let report = desk.run(&format!("mutate stlc.ott --only Type_if.4 --time 0.1 {QUICK}")).exits(0).json();
    assert!(slips(&report)[0]["seconds"].as_f64().unwrap() >= 0.1);

    let line = format!("exec mergefuzz mutate stlc.ott --only Type_if.4 --time 1h {QUICK} 2>log");
    let child = desk.command(&line).stdout(Stdio::piped()).spawn().unwrap();
    eventually(|| desk.path("log").exists() && desk.read("log").contains("mutating"));
    desk.shell(&format!("kill -INT {}", child.id())).exits(0);
    let report = crate::Ran::from(child.wait_with_output().unwrap()).exits(130).json();
    assert_eq!(report["counts"]["untried"], 1);
}

#[test]
fn what_cannot_be_mutated_is_refused() {
    run("mutate tdos").exits(2).complains("tdos is compiled in").complains("`mergefuzz ablate tdos`");
    run("mutate stlc --only Step_bta").exits(2).complains("did you mean `Step_beta`?");
    run("mutate stlc --sample 0").exits(2).complains("--sample");
}
