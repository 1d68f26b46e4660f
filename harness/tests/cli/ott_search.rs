//! Declarative rules, which are searched: small calculi of our own, and shipped ones that are made to lose their mode.

use serde_json::{Value, json};

use crate::Desk;

/// `stlc` whose lambdas have no annotation.
fn unannotated() -> Desk {
    let desk = Desk::with("stlc");
    desk.write(
        "stlc.ott",
        desk.read("stlc.ott").replace(r"\ x : A . e", r"\ x . e").replace(r"\x : A. e", r"\x. e"),
    );
    desk
}

const SUBTYPING: &str = "
grammar
type, A, B :: 'type_' ::=
  | Top :: :: top
  | Bot :: :: bot

defns
More :: '' ::=

defn
A <: B :: :: sub :: 'Sub_' by

---- :: bool
Bool <: Bool

---- :: top
A <: Top

---- :: bot
Bot <: A

B1 <: A1
A2 <: B2
---- :: arrow
A1 -> A2 <: B1 -> B2

rules

G |- e : A
A <: B
---- :: subsumption
G |- e : B
";

/// `stlc` with `Top`, `Bot` and a rule of subsumption.
fn with_subsumption() -> Desk {
    let desk = Desk::with("stlc");
    desk.write("stlc.theorems", desk.read("stlc.theorems") + SUBTYPING);
    desk
}

/// An order with a rule of transitivity, and an algorithm for it.
const ORDER: &str = "
grammar
type, A, B, C :: 'type_' ::=
  | Even :: :: even
  | Nat :: :: nat
  | Top :: :: top
  | A & B :: :: and
  | ( A ) :: S :: paren

defns
Rules :: '' ::=

defn
A < B :: :: declared :: 'D_' by

---- :: same
A < A

A < B
B < C
---- :: through
A < C

---- :: even
Even < Nat

---- :: top
A < Top

---- :: left
A & B < A

---- :: right
A & B < B

A < B
A < C
---- :: both
A < B & C

defn
A <: B :: :: computed :: 'A_' by

---- :: same
A <: A

---- :: even
Even <: Nat

---- :: top
A <: Top

A <: C
---- :: left
A & B <: C

B <: C
---- :: right
A & B <: C

A <: B
A <: C
---- :: both
A <: B & C
";

fn order(theorems: &str) -> Desk {
    let desk = Desk::new();
    desk.write("order.ott", ORDER);
    desk.write("order.theorems", format!("use order.ott\n\ntheorems\n\n{theorems}"));
    desk
}

const EQUIVALENCE: &str = "A < B\n---- :: complete\nA <: B\n\nA <: B\n---- :: sound\nA < B\n";

pub fn properties(report: &Value) -> &Value {
    &report["calculi"][0]["properties"]
}

#[test]
fn unannotated_lambdas_are_decided_by_unification() {
    let desk = unannotated();
    let typed =
        desk.run(r"eval stlc.ott --derivation -e '(\f. \x. if f x then x else true) (\y. y)'").exits(0);
    typed.says("type          Bool -> Bool").says("x : Bool -> Bool, y : Bool |- x y : Bool    [Type_app]");
    desk.run(r"eval stlc.ott -e '\x. x x'").exits(1).says("ill-typed").says("premise 2 of Type_app");
    let report = desk.run("run stlc.ott --cases 300 --seed 1 --json").exits(0).json();
    for tally in properties(&report).as_object().unwrap().values() {
        assert!(tally["inconclusive"] == 0 && tally["checked"].as_u64() > Some(100), "{tally}");
    }
}

#[test]
fn a_type_of_exponential_size_is_inconclusive() {
    let names = |each: fn(u32) -> String| (0..40).map(each).collect::<String>();
    let (binders, plain) = (names(|n| format!(r"\x{n}. ")), names(|n| format!(" x{}", n + 1)));
    let doubled = names(|n| format!(r" (\d. d x{n} x{n})"));
    let term = format!(r"\f. {binders}\x40. (\a. \b. a) (f (\k. k{plain})) (f (\k. k{doubled}))");
    unannotated().run(&format!("check stlc.ott -e '{term}'")).exits(3).says("neither a yes nor a no");
}

#[test]
fn an_exhausted_search_is_a_counterexample() {
    let desk = unannotated();
    desk.edit("stlc.ott", "v --> e[x := v]", "v --> v");
    let ran = desk.run("run stlc.ott --cases 300 --seed 1 --fail-fast").exits(1);
    ran.says("preservation fails").says("[Type_abs]").says("FAILS");
    desk.run("replay mergefuzz-out/findings").exits(1);
}

#[test]
fn subsumption_is_confirmed_and_list_says_why_it_is_searched() {
    let desk = with_subsumption();
    desk.run("list stlc.ott").exits(0).says("in <: in").says("typing                      because of");
    let term = r"(\f : Bool -> Top. if true then f else true) (\x : Top. true)";
    desk.run(&format!("eval stlc.ott --derivation -e '{term}'"))
        .exits(0)
        .says("type          Top")
        .says("[Sub_arrow]");
    let report = desk.run("run stlc.ott --cases 200 --seed 1 --json").exits(0).json();
    let steps = &properties(&report)["preservation"];
    assert!(
        steps["searched"].as_u64().unwrap() > 10 * steps["unconfirmed"].as_u64().unwrap_or(0).max(20),
        "{steps}"
    );
    assert_eq!(
        (&properties(&report)["progress"]["checked"], &report["calculi"][0]["suspects"]),
        (&json!(200), &json!([]))
    );
}

#[test]
fn a_search_that_runs_out_neither_rejects_nor_passes() {
    let desk = with_subsumption();
    let term = r"-e '(\f : Bool -> Bool. f) true'";
    assert_eq!(desk.run(&format!("eval stlc.ott --json {term}")).json()["outcome"], "fuel");
    desk.run(&format!("check stlc.ott {term}")).exits(3).says("neither a yes nor a no");
    desk.write("request", r#"{"id": 1, "term": "(\\f : Bool -> Bool. f) true"}"#);
    let reply = desk.run("serve stlc.ott < request").exits(0).json();
    assert_eq!(reply, json!({"id": 1, "type": null, "result": null, "undecided": true}));
}

#[test]
fn an_unconfirmed_step_is_a_suspect_and_a_stuck_term_settles_it() {
    let desk = with_subsumption();
    desk.edit("stlc.theorems", "B1 <: A1", "A1 <: B1");
    let term = r"(\f : Top -> Top. f (\x : Bool. x)) (\x : Bool. if x then x else x)";
    let ran = desk.run(&format!("check stlc.ott -e '{term}'")).exits(1).says("progress fails");
    ran.says("a step before it may be").says("suspect: stlc.ott: preservation is not confirmed");
    let ran = desk.run("run stlc.ott --cases 1500 --seed 1 --property preservation --json");
    let suspect = &ran.json()["calculi"][0]["suspects"][0];
    assert!(ran.findings().is_empty() && suspect["size"].as_u64().is_some_and(|size| size < 16), "{suspect}");
    for report in ["report.md", "report.html"] {
        assert!(desk.read(&format!("mergefuzz-out/{report}")).contains("preservation is not confirmed"));
    }
}

#[test]
fn a_campaign_reaches_the_stuck_term_of_a_covariant_arrow() {
    let desk = with_subsumption();
    desk.edit("stlc.theorems", "B1 <: A1", "A1 <: B1");
    desk.run("run stlc.ott --cases 3000 --seed 1 --fail-fast").exits(1).says("progress fails");
}

#[test]
fn terms_vary_though_no_constant_and_no_annotation_fixes_a_type() {
    let desk = unannotated();
    let campaign =
        "run stlc.ott --without Type_true --without Type_false --without Type_if --cases 400 --seed 1 --json";
    let row = desk.run(campaign).exits(0).json()["calculi"][0].clone();
    assert!(row["distinct"].as_u64() > Some(280) && row["steps"].as_u64() > Some(600), "{row}");
}

#[test]
fn a_program_that_cannot_decide_a_typing_has_not_rejected_the_term() {
    let desk = Desk::with("stlc");
    let reply = r#"s/^{"id":\([0-9]*\).*/{"id":\1,"type":null,"undecided":true}/"#;
    desk.write("unsure", format!("while read -r line; do printf '%s\\n' \"$line\" | sed '{reply}'; done"));
    let report = desk.run("diff stlc.ott --against 'sh unsure' --cases 20 --seed 1 --json").json();
    let acceptance = &properties(&report)["acceptance"];
    assert!(acceptance["checked"] == 0 && acceptance["inconclusive"].as_u64() > Some(10), "{acceptance}");
}

#[test]
fn an_algorithm_is_compared_with_its_specification() {
    let desk = order(EQUIVALENCE);
    let report = desk.run("run order.ott --cases 700 --seed 1 --json").exits(0).json();
    let sound = &properties(&report)["sound"];
    assert!(
        sound["checked"].as_u64().unwrap() > 250 && sound["inconclusive"].as_u64().unwrap() < 20,
        "{sound}"
    );
    // The middle of transitivity is a part of one side.
    desk.run("check order.ott -e 'sound: A = Nat & Even & Top; B = Nat'").exits(0);
    let ran = desk.run("run order.ott --cases 600 --seed 1 --without A_right").exits(1);
    ran.says("complete fails").says("[D_right]");
    let ran = desk.run("run order.ott --cases 600 --seed 1 --without D_even --property sound").exits(0);
    ran.says("sound: A = Even; B = Nat").says("and 1 suspect");
}

#[test]
fn what_a_search_leaves_open_stays_open_under_not() {
    let theorems = "A = A\n---- :: conclusion\nnot Top < A\n\nnot Top < A\n---- :: premise\nA <: Even\n";
    let desk = order(theorems);
    let check = |instance: &str| desk.run(&format!("check order.ott -e '{instance}'"));
    check("conclusion: A = Top & Top").exits(1);
    check("conclusion: A = Nat").exits(3);
    check("premise: A = Nat").exits(3);
}

/// The compiled rules are the oracle. The terms of loosened rules are near misses.
#[test]
fn a_search_never_contradicts_the_rules_in_their_mode() {
    for (calculus, contexts) in [("tdos-ott", "G"), ("polymorphic", "D; G")] {
        let desk = Desk::with(calculus);
        let never = format!("rules\n\ne <> e\n---- :: never\n{contexts} |- e => A\n");
        desk.write("searched.theorems", format!("use {calculus}.theorems\n\n{never}"));
        desk.run("list searched.theorems").says("because of `A` in rule never");
        desk.run(&format!("gen {calculus} --without Type_merge.3 --cases 300 --size 50 --seed 1 > terms"))
            .exits(0);
        let [decided, searched] = [calculus, "searched.theorems"].map(|rules| {
            let lines = desk.run(&format!("eval {rules} terms --fuel 0 --json")).out;
            lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()
        });
        let is_answered = |(_, it): &(&Value, &Value)| it["type"].is_string() || it["outcome"] == "ill-typed";
        let answered: Vec<_> = decided.iter().zip(&searched).filter(is_answered).collect();
        answered
            .iter()
            .for_each(|(decided, searched)| assert_eq!(decided["type"], searched["type"], "{decided}"));
        let rejected = answered.iter().filter(|(decided, _)| decided["type"].is_null()).count();
        assert!(answered.len() > 280 && rejected > 20, "{calculus}: {} and {rejected}", answered.len());
    }
}

#[test]
fn an_open_typing_is_no_failure_of_enumeration_or_of_another_program() {
    let desk = with_subsumption();
    let report = desk.run("run stlc.ott --exhaustive 4 --json").exits(0).json();
    assert!(properties(&report)["progress"]["inconclusive"].as_u64() > Some(0));
    let report = desk.run("diff stlc.ott --against 'mergefuzz serve stlc.ott' --cases 60 --seed 1 --json");
    let report = report.exits(0).json();
    assert!(
        properties(&report)["type"].is_null()
            && properties(&report)["behaviour"]["checked"].as_u64() > Some(20)
    );
}

#[test]
fn no_type_holds_itself_under_a_binder() {
    let desk = Desk::with("polymorphic");
    let theorem = "theorems\n\nB = B\n---- :: endless\nA = forall X * B. A\n";
    desk.write("endless.theorems", format!("use polymorphic.theorems\n\n{theorem}"));
    desk.run("check endless.theorems -e 'endless: B = Int'").exits(1).says("endless fails");
}
