//! A pass means something, and a failure is one.

mod hollow;

use crate::{Desk, run};

#[test]
fn a_theorem_about_steps_is_checked_only_where_one_is_taken() {
    let checked = |term: &str| {
        let report = run(&format!("check tdos --json -e '{term}'")).exits(0).json();
        ["progress", "preservation", "soundness"]
            .map(|name| report["calculi"][0]["properties"][name]["checked"].clone())
    };
    assert_eq!(checked("0"), [1, 0, 0]);
    assert_eq!(checked("0 : Int"), [1, 1, 1]);
    run("check tdos --property preservation -e 0").exits(3).says("nothing was checked");
}

#[test]
fn code_that_loops_where_its_source_ends_is_a_miscompilation() {
    // The fault lets the argument's own function through, in place of the one that ends.
    let (f, g) = ("Int & (Int -> Bool)", r"(\y. True : Int -> Bool)");
    let term = format!(
        r"((\x. x ,, {g} : Int -> {f}) : (Int -> {f}) & ({f} -> {f}) : {f} -> {f}) (1 ,, (\y. (fix z. z : Bool) : Int -> Bool))"
    );
    let check = format!("check minijs --property agreement -e '({term} : Int -> Bool) 0'");
    run(&check).exits(0);
    run(&format!("{check} --fault index-without-input")).exits(1).says("but the code has not ended");
}

#[test]
fn two_bugs_in_one_lemma_have_two_origins() {
    let origins = |without: &str| -> Vec<serde_json::Value> {
        let arguments =
            format!("run tdos --without {without} --property disjointness-spec --cases 500 --seed 1 --json");
        run(&arguments).exits(1).findings().iter().map(|found| found["origin"].clone()).collect()
    };
    let (bases, functions) = (origins("D-BASE"), origins("D-INTARR"));
    assert!(bases.len() <= 2 && functions.len() <= 2, "{bases:?} {functions:?}");
    assert!(
        bases.iter().all(|origin| origin != "" && !functions.contains(origin)),
        "{bases:?} {functions:?}"
    );
}

#[test]
fn soundness_finds_a_path_that_needs_no_split() {
    let check = "check tdos --without DSTEP-SPLIT --property soundness -e";
    run(&format!(r#"{check} "1 ,, (True ,, 'a') ,, () : Int & Char""#)).exits(0);
    run(&format!("{check} '1 : Int & Int'")).exits(1).says("refuted");
}

#[test]
#[ignore = "needs Node"]
fn what_node_cannot_take_is_no_counterexample() {
    let desk = Desk::new();
    desk.write("deep", format!("1{}", " : Int".repeat(1_900)));
    let report = desk.run("check minijs --node --fuel 2000 deep --json").exits(0).json();
    assert_eq!(report["calculi"][0]["properties"]["javascript"]["reasons"]["Node ran out of stack"], 1);
    desk.write("odd", "'\u{ffff}'\n'\u{1f600}' ,, 1\n'\\'\n");
    let report = desk.run("check minijs --node odd --json").exits(0).json();
    assert_eq!(report["calculi"][0]["properties"]["javascript"]["checked"], 3);
}

#[test]
fn a_calculus_that_two_campaigns_share_is_counted_once() {
    let desk = Desk::new();
    desk.run("run tdos --cases 40 --seed 1 --out one").exits(0);
    desk.run("run tdos unions --cases 30 --seed 1 --out two").exits(0);
    let report = desk.run("report one two --json").exits(3).says("has cases of tdos that one has too").json();
    assert_eq!([0, 1].map(|row| report["calculi"][row]["cases"].clone()), [40, 30]);
}

#[test]
fn another_releases_checkpoint_is_taken_with_a_warning() {
    let desk = Desk::new();
    desk.run("run tdos --cases 10 --seed 1 --out out").exits(0);
    assert!(!desk.run("report out").exits(0).err.contains("warning"));
    desk.write(
        "out/campaign.json",
        desk.read("out/campaign.json").replace(env!("CARGO_PKG_VERSION"), "0.0.1"),
    );
    for command in ["report out", "run --resume --out out"] {
        desk.run(command).exits(0).says("10 cases").complains("written by release 0.0.1");
    }
}
