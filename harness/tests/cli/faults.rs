//! Planted faults are found, shrunk, explained and told apart.

use crate::{Desk, run};

/// Each fault of `tdos`, what it breaks, and its smallest known witness. Only these tests know those.
const TDOS: [(&str, &str, &str); 19] = [
    ("merge-unchecked", "determinism", "0 ,, 1 : Int"),
    ("mergev-unchecked", "determinism", "0 ,, 1 : Int"),
    ("mergev-missing", "preservation", "0 : Int & Int"),
    ("abs-rigid", "preservation", "0 : Int -> Top"),
    ("beta-uncast", "preservation", r"(\x. x ,, 1 : Top -> Int) 0"),
    ("beta-unannotated", "preservation", r"(\x. 0 : Int -> Top) 0"),
    ("appr-early", "determinism", "(0 : Int -> Top) (0 : Int)"),
    ("arrow-keeps-result", "preservation", r"(\x. 0 : Int -> Int & Int) : Int -> Int"),
    ("arrow-takes-input", "preservation", r"(\x. 0 : Top -> Int) : (Int -> Int) & (Top -> Int)"),
    ("arrow-unguarded", "determinism", r"(\x. 0 : Int -> Top) : Int -> Top"),
    ("toparr-missing", "progress", "0 : Int -> Top"),
    ("and-swapped", "preservation", "0 : Int & Top"),
    ("literal-zeroed", "soundness", "1 : Int"),
    ("arrow-covariant", "progress", r"(\x. x : Int -> Int) : Top -> Int"),
    ("toplike-either", "preservation", r"(\x. 0 : Int -> Int) : Int -> Int & Top"),
    ("disjoint-by-domain", "determinism", r"(\x. 0 : Top -> Int) ,, (\x. 1 : Top -> Int) : Top -> Int"),
    ("disjoint-either", "determinism", "1 ,, True ,, 0 : Int"),
    ("consistent-any-body", "determinism", r"(\x. 0 : Int -> Int) ,, (\x. 1 : Int -> Int) : Int -> Int"),
    ("consistent-any-input", "determinism", r"(\x. 0 : Top -> Int) ,, (\x. 0 : Int -> Int) : Int -> Int"),
];

/// Each fault of a source, and a witness worked out apart from the generators.
pub const PRINTED: [(&str, &str, &str, &str); 18] = [
    ("tdos-variant", "consistent-at-top", "preservation", "0 ,, ()"),
    (
        "elaboration",
        "variant-merges-functions",
        "variant-completeness",
        r"((\x. 0) : Int -> Int) ,, ((\x. True) : Int -> Bool)",
    ),
    ("bidirectional", "top-argument-unchecked", "progress", "() (0 0)"),
    ("bidirectional", "arrow-guards-source", "determinism", r"(\x. 0 : Int -> Int) : Int -> Top"),
    ("applicative", "value-any-type", "progress", "(0 : Top & (Top -> Top)) 0"),
    ("applicative", "merge-values-only", "preservation", "0 : Int & (Int & Int)"),
    ("applicative", "merge-left-first", "preservation", r"(\x. x : Int -> Int & Int) 0"),
    ("applicative", "lambda-exact", "preservation", r"0 ,, (\x. x : Int & Int -> Int & Int) : Int -> Int"),
    (
        "applicative",
        "cast-splittable",
        "determinism",
        r"(\x. 0 : Int -> Int) : Int -> Int : Int -> Int & Int",
    ),
    (
        "applicative",
        "cast-keeps-result",
        "determinism",
        r"((\x. 0 : Int -> Int) : Int -> Int) ,, ((\x. 0 : Int -> Int & Int) : Int -> Int) : Int -> Int",
    ),
    ("applicative", "apply-toplike", "preservation", r"(\x. x : Top -> Top) 0"),
    ("minijs", "index-of-top", "compilation", "0 ,, () : Top"),
    ("minijs", "project-one-key", "safety", "0 ,, True ,, ‘a’ : Int"),
    (
        "minijs",
        "index-without-input",
        "agreement",
        r"((\x. x ,, True : Int -> Int & Bool) : (Int -> Int & Bool) & (Int & Bool -> Int & Bool) : Int & Bool -> Int & Bool) (1 ,, False)",
    ),
    ("minijs", "top-body-unchecked", "compilation", r"\x. 0 0 : Int -> Top"),
    ("minijs", "top-call-literal", "compilation", "(() : Top) ()"),
    ("unions", "cast-unchecked", "safety", "1 as string"),
    ("unions", "match-partial", "safety", "match (2 : int); 1 => 1 end"),
];

#[test]
fn each_fault_of_tdos_is_found_and_shrunk() {
    for (fault, property, witness) in TDOS {
        let switches = format!("tdos --fault {fault} --property {property} --json");
        let smallest =
            run(&format!("check {switches} -e '{witness}'")).exits(1).findings()[0]["size"].as_u64().unwrap();
        assert_ne!(run(&format!("check tdos -e '{witness}'")).code, 1, "{fault}");
        for seed in 1..=3 {
            let found = &run(&format!("run {switches} --cases 30000 --seed {seed} --fail-fast"))
                .exits(1)
                .findings()[0];
            assert!(found["size"].as_u64().unwrap() <= smallest + 2, "{fault}: {found}");
        }
    }
}

#[test]
fn each_fault_of_a_source_is_found_with_no_hint() {
    for (calculus, fault, property, witness) in PRINTED {
        run(&format!("check {calculus} --fault {fault} --property {property} -e '{witness}'")).exits(1);
        assert_ne!(run(&format!("check {calculus} -e '{witness}'")).code, 1, "{fault}");
        run(&format!("run {calculus} --fault {fault} --cases 30000 --seed 1 --fail-fast")).exits(1);
    }
}

#[test]
fn a_rare_fault_is_not_lost_in_a_common_one() {
    for (common, rare) in [
        ("and-swapped", "arrow-takes-input"),
        ("mergev-missing", "beta-uncast"),
        ("consistent-any-body", "consistent-any-input"),
    ] {
        let theorems = "--property determinism --property preservation";
        let findings =
            run(&format!("run tdos --fault {common} --fault {rare} {theorems} --cases 4000 --seed 1 --json"))
                .findings();
        for fault in [common, rare] {
            assert!(
                findings.iter().any(|found| found["needs"] == serde_json::json!([fault])),
                "{fault}: {findings:?}"
            );
        }
    }
}

#[test]
fn a_failure_that_takes_two_faults_does_not_shrink_into_one_of_them() {
    let faults = "--fault toparr-missing --fault toplike-either --property progress";
    let findings = run(&format!("run tdos {faults} --cases 3000 --seed 1 --json")).findings();
    assert!(
        findings
            .iter()
            .any(|found| found["needs"] == serde_json::json!(["toparr-missing", "toplike-either"]))
    );
}

#[test]
fn causes_are_told_apart_by_their_rules_alone() {
    let findings = run("run tdos --dunfield original --property soundness --cases 500 --seed 1 --json")
        .exits(1)
        .findings();
    let terms: Vec<&str> = findings.iter().map(|found| found["term"].as_str().unwrap()).collect();
    assert_eq!(terms, ["0 : Top", "0 : Int -> Top"]);
    assert_eq!(findings[0]["origin"], "STEP-ANNOV by TREDUCE-TOP");
}

#[test]
fn applicative_as_printed_fails_for_different_causes() {
    let findings = run("run applicative --as-printed --cases 5000 --seed 1 --json").exits(1).findings();
    for fault in
        ["value-any-type", "merge-values-only", "merge-left-first", "cast-splittable", "apply-toplike"]
    {
        assert!(findings.iter().any(|found| found["needs"] == serde_json::json!([fault])), "{fault}");
    }
}

#[test]
fn a_report_shows_the_step_and_what_was_expected() {
    let fork = run("check tdos --fault merge-unchecked -e '(0 ,, 1 : Int) ,, True'").exits(1);
    fork.says("type          Int & Bool")
        .says("^^^^^^^^^^^^ STEP-MERGEL, STEP-ANNOV")
        .says("0 ,, True    by STEP-MERGEL, STEP-ANNOV, TREDUCE-MERGEVL")
        .says("1 ,, True    by STEP-MERGEL, STEP-ANNOV, TREDUCE-MERGEVR");
    run(r"check tdos --fault beta-uncast -e '(\x. x ,, 1 : Top -> Int) 0'")
        .says("loses the type Int")
        .says("needs A * B, here Int * Int");
    run("check tdos --fault toparr-missing -e '1 ,, (0 : Int -> Top)'").says("stuck at      0 : Int -> Top");
    run("check tdos --fault literal-zeroed -e '1 : Int'").says("`1` ~>* `0`").says("refuted");
}

#[test]
fn the_log_alone_reproduces_a_finding() {
    let desk = Desk::new();
    let log = desk.run("run --fault literal-zeroed --fuel 9 --cases 100 --seed 1").exits(1).err;
    let command = log.lines().find(|line| line.starts_with("  mergefuzz check")).unwrap();
    Desk::new().shell(command).exits(1).says("soundness fails");
}

#[test]
fn shrinking_explains_the_final_term_and_says_when_its_budget_ran_out() {
    let term = r"'(\x. x : Int & Bool -> Int & Bool) (True ,, 7 ,, (\y. y : Char -> Char))'";
    let found = &run(&format!("shrink tdos --fault and-swapped --json -e {term}")).exits(1).findings()[0];
    assert_eq!((&found["size"], &found["shrinking"]), (&5.into(), &"minimal".into()));
    assert!(!found["reason"].as_str().unwrap().contains('7'), "{found}");
    run(&format!("shrink tdos --fault and-swapped --budget 1 -e {term}")).exits(1).says("budget ran out");
    run(&format!("shrink tdos -e {term}")).exits(0).says("No counterexample");
}

#[test]
fn dunfields_semantics_shows_both_problems_and_a_bare_run_leaves_it_out() {
    let findings = run("run dunfield --cases 300 --seed 1 --json").exits(1).findings();
    for origin in ["two results", "a merge drops the wrong side"] {
        assert!(findings.iter().any(|found| found["origin"] == origin), "{origin}");
    }
    assert!(findings.iter().all(|found| found["type"].is_string()));
    run(r"check dunfield -e '(1 ,, (\x. x)) 2'").exits(1).says("can get stuck at `1 2`");
    let bare = run("run --cases 50 --json").exits(0).json();
    assert_eq!(
        bare["calculi"].as_array().unwrap().iter().filter(|row| row["name"] != "dunfield").count(),
        14
    );
}
