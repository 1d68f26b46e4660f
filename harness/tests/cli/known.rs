//! A known finding excuses the failure that it recorded, and no other.

use serde_json::Value;

use crate::{Desk, run};

/// The findings of a calculus in the checkout, with the switches that they were found under taken away.
fn findings_without_their_switches(desk: &Desk) {
    let edit = r#"sed -e 's/^faults = .*/faults = []/' -e '/^dunfield/d'"#;
    let each =
        format!(r#"for file in "$CHECKOUT"/findings/*.toml; do {edit} "$file" > "bare/${{file##*/}}"; done"#);
    desk.shell(&format!("mkdir bare; {each}")).exits(0);
}

#[test]
fn no_deleted_rule_of_any_calculus_makes_itself_known() {
    let desk = Desk::new();
    findings_without_their_switches(&desk);
    let mut broken = 0;
    for calculus in run("list --json").json()["calculi"].as_array().unwrap() {
        let name = calculus["name"].as_str().unwrap();
        // Its own rules fail, so its findings rightly excuse failures whatever is deleted.
        // The shipped Ott files have no findings, and are swept with one of their own.
        if name == "dunfield" || calculus["outline"].is_object() {
            continue;
        }
        // These are the terms on which a deletion used to excuse itself.
        let terms =
            format!(r#"sed -n "s/^term = .\(.*\).$/\1/p" bare/{name}-*.toml | sed 's/\\\\/\\/g' > terms"#);
        desk.shell(&format!("{terms}; mergefuzz gen {name} --cases 12 --size 20 --seed 1 >> terms")).exits(0);
        for rule in calculus["rules"].as_array().unwrap().iter().map(|rule| rule["name"].as_str().unwrap()) {
            let known = r#"--known "$CHECKOUT/findings" --known bare"#;
            let ran = desk.run(&format!("check {name} terms --without '{rule}' {known} --json"));
            let findings = ran.findings();
            assert!(findings.iter().all(|found| found["known"] == false), "{name} {rule}: {findings:?}");
            broken += usize::from(ran.code == 1);
        }
    }
    assert!(broken > 150, "{broken}");
}

#[test]
fn a_campaign_without_function_application_fails() {
    run(r#"run applicative --without Step-PApp --cases 300 --seed 1 --known "$CHECKOUT/findings""#).exits(1);
}

#[test]
fn a_finding_excuses_only_its_own_fault() {
    let desk = Desk::new();
    let campaign = "run tdos --property preservation --cases 600 --seed 1 --json";
    desk.run(&format!("{campaign} --fault beta-uncast --out old")).exits(1);
    desk.run(&format!("{campaign} --fault beta-uncast --known old")).exits(0);
    desk.run(&format!("{campaign} --fault beta-unannotated --known old")).exits(1);
    let both =
        desk.run(&format!("{campaign} --fault beta-uncast --fault beta-unannotated --known old")).exits(1);
    for found in both.findings() {
        assert_eq!(found["known"] == true, found["needs"] == Value::from(["beta-uncast"]), "{found}");
    }
}

#[test]
fn a_failure_of_the_plain_rules_is_known_under_a_switch_that_it_does_not_need() {
    let desk = Desk::new();
    let campaign = "run tdos --dunfield original --property soundness --cases 300 --seed 1";
    desk.run(&format!("{campaign} --out old")).exits(1);
    desk.run(&format!("{campaign} --known old --without TREDUCE-MERGEVL.ordinary")).exits(0);
    desk.run(&format!("{campaign} --known old --fault literal-zeroed")).exits(1);
    desk.run("run tdos --without DSTEP-TOP --property soundness --cases 300 --seed 1 --known old").exits(1);
}

#[test]
fn a_finding_that_fails_in_another_way_excuses_nothing() {
    let desk = Desk::new();
    let campaign = "run tdos --fault beta-uncast --property preservation --cases 600 --seed 1";
    desk.run(&format!("{campaign} --out old")).exits(1);
    for (name, text) in desk.files("old/findings") {
        desk.write(
            &format!("old/findings/{name}"),
            text.replace("origin = \"STEP-BETA", "origin = \"STEP-FIX"),
        );
    }
    desk.run(&format!("{campaign} --known old")).exits(1).complains("excuses nothing");
}
