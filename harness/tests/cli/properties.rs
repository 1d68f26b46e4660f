//! Every property can fail.

use crate::run;

/// For each property, a change to the rules that breaks it. A calculus takes the first that it can.
const BREAKERS: [(&str, &[&str]); 39] = [
    ("determinism", &["STEP-APPR.value", "R-APPR.value", "Step-App-R.value", "E-INSIDE.order"]),
    ("preservation", &["CON-MERGEL", "Con-Merge-L"]),
    ("progress", &["STEP-APPL", "R-APPL", "Step-App-L"]),
    ("soundness", &["DSTEP-SPLIT"]),
    ("safety", &["E-APP", "T-CALL.arguments"]),
    ("compilation", &["CS-ANDR"]),
    ("agreement", &["TL-AND"]),
    ("coherence", &["TL-AND"]),
    ("declarative-completeness", &["ITYP-MERGE.disjoint"]),
    ("bidirectional-completeness", &["IBTYP-MERGE.disjoint"]),
    ("variant-completeness", &["ITYP-APP.argument"]),
    ("toplike-is-top", &["S-ANDR.left", "TL-And"]),
    ("subtyping-reflexive", &["S-Z", "S-BASE", "S-Int", "SUB-REFL"]),
    ("subtyping-transitive", &["S-ANDR.left", "S-And.left", "SUB-TUPLE.length"]),
    ("subtyping-spec", &["Dec-S-Distri-Arr"]),
    ("subtyping-equivalence", &["SUB-LEFT"]),
    ("subtyping-inhabitants", &["SUB-LITERAL.base"]),
    ("subtyping-of-values", &["SUB-INT"]),
    ("subtyping-congruent", &["SUB-FUNCTION"]),
    ("match-complete", &["T-MATCH"]),
    ("disjointness-spec", &["D-BASE", "Disjoint-Base"]),
    ("disjointness-symmetric", &["D-TOPL", "Disjoint-Top-L"]),
    ("disjointness-ignores-input", &["disjoint-by-domain"]),
    ("disjointness-splits", &["D-ANDR.left"]),
    ("proper-types", &["PT-Split"]),
    ("ordinary-or-splittable", &["Ord-Arrow.result"]),
    ("iso-equivalent", &["Iso-Top.toplike"]),
    ("appsub-spec", &["AS-And-Both"]),
    ("principal-types", &["ETYP-ABS.input"]),
    ("consistency-spec", &["CON-ABS"]),
    ("disjoint-values-consistent", &["D-BASE.different"]),
    ("cast-toplike-unique", &["arrow-unguarded"]),
    ("cast-transitive", &["TREDUCE-ARROW.result"]),
    ("cast-respects-subtyping", &["S-Z", "S-BASE", "S-Top"]),
    ("cast-determinism", &["D-BASE.different", "Disjoint-Base.different"]),
    ("casts-consistent", &["arrow-takes-input"]),
    ("cast-preservation", &["and-swapped"]),
    ("cast-progress", &["TREDUCE-AND", "TRED-AND", "CAST-AND"]),
    ("cast-soundness", &["literal-zeroed"]),
];

#[test]
fn a_broken_rule_makes_each_property_of_each_calculus_fail() {
    for calculus in run("list --json").json()["calculi"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["name"] != "dunfield" && it["outline"].is_null())
    {
        let name = calculus["name"].as_str().unwrap();
        for property in
            calculus["properties"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap())
        {
            // That one needs Node, and has its test below.
            if property == "javascript" {
                continue;
            }
            let breakers = BREAKERS
                .iter()
                .find(|entry| entry.0 == property)
                .unwrap_or_else(|| panic!("{property} has no test"))
                .1;
            let flag =
                |breaker: &str| if breaker.starts_with(char::is_lowercase) { "--fault" } else { "--without" };
            let attempt = |breaker: &&str| {
                run(&format!(
                    "run {name} {} '{breaker}' --property {property} --cases 20000 --seed 1 --fail-fast --json",
                    flag(breaker)
                ))
            };
            let ran = breakers
                .iter()
                .map(attempt)
                .find(|ran| ran.code != 2)
                .unwrap_or_else(|| panic!("{name} {property}"));
            assert_eq!(
                ran.findings().first().map(|found| &found["property"]),
                Some(&property.into()),
                "{name}"
            );
        }
    }
}

#[test]
fn a_property_whose_premises_are_never_met_is_no_verdict() {
    run("check tdos --property disjointness-splits -e 0").exits(3).says("nothing was checked");
    run("check tdos --property progress --property disjointness-splits -e 0")
        .exits(3)
        .says("premises of disjointness-splits");
}

#[test]
#[ignore = "needs Node"]
fn node_agrees_with_the_evaluator_unless_that_is_broken() {
    let report = run("run minijs --node --cases 5000 --seed 1 --json").exits(0).json();
    assert!(report["calculi"][0]["properties"]["javascript"]["checked"].as_u64().unwrap() > 4_500);
    run("run minijs --node --fault project-one-key --property javascript --cases 500 --seed 1")
        .exits(1)
        .says("but Node gives");
    let term = r#"'(\x. x ,, True : Int -> Int & Bool) (9007199254740993 ,, False) ,, ‘"’ ,, (\x. x : Char -> Char)'"#;
    run(&format!("compile --to js -e {term} | node"))
        .exits(0)
        .says(r#"{"Bool": true, "Char -> Char": "function", "Char": "\"", "Int": 9007199254740993}"#);
}

#[test]
fn node_is_missed_with_a_clear_error() {
    let program = env!("CARGO_BIN_EXE_mergefuzz");
    crate::Desk::new()
        .shell(&format!("PATH=/nowhere '{program}' run minijs --node --cases 9"))
        .exits(3)
        .complains("install Node.js");
}
