//! What is on file: the findings of the checkout, hand edits, and what format 1 wrote.

use crate::{Desk, faults, input, run, timeless};

const FINDING: &str = include_str!("../fixtures/format-1/finding.toml");

#[test]
fn every_fault_of_a_source_has_a_finding_that_still_fails() {
    let replayed = run("replay \"$CHECKOUT/findings\" --json").exits(1).findings();
    assert!(replayed.iter().all(|finding| finding["outcome"] == "fails"), "{replayed:?}");
    for (calculus, fault, ..) in faults::PRINTED {
        assert!(
            replayed.iter().any(|finding| finding["file"]
                .as_str()
                .unwrap()
                .ends_with(&format!("/{calculus}-{fault}.toml"))),
            "{fault}"
        );
    }
    let calculi = run("list --json").json()["calculi"].as_array().unwrap().clone();
    let printed = calculi
        .iter()
        .flat_map(|it| it["faults"].as_array().unwrap())
        .filter(|fault| fault["as_printed"] == true);
    assert_eq!(printed.count(), faults::PRINTED.len());
}

#[test]
fn a_finding_of_format_1_replays_however_it_was_saved() {
    let desk = Desk::new();
    let edited = format!("# caf\u{e9}\n{FINDING}");
    for variant in input::variants(&edited)
        .into_iter()
        .chain([FINDING.into(), FINDING.replace("\"open\"", "“Open”").into()])
    {
        desk.write("finding.toml", &variant);
        desk.run("replay finding.toml").exits(1).says("still fails").says("loses the type");
    }
}

#[test]
fn a_fixed_finding_is_a_regression_test() {
    let desk = Desk::new();
    let fixed = FINDING.replace("\"open\"", "\"fixed\"");
    desk.write("back.toml", &fixed);
    desk.write("gone.toml", fixed.replace("[\"beta-uncast\"]", "[]"));
    desk.write("open.toml", FINDING);
    desk.run("replay back.toml").exits(1).says("REGRESSION");
    desk.run("replay gone.toml").exits(0).says("stays fixed");
    desk.run("replay --fixed gone.toml open.toml").exits(0).says("1 replayed");
}

#[test]
fn a_bad_finding_is_named_and_the_others_are_replayed() {
    let desk = Desk::new();
    desk.write("good.toml", FINDING);
    for (old, new, complaint) in [
        ("format = 1", "format = 9", "bad.toml: it has format 9"),
        ("status = \"open\"", "status = open", "bad.toml:2:10"),
        ("status = \"open\"", "status = \"done\"", "bad.toml:2:10"),
        ("term = '", "term = ')", "bad.toml, in its term:1:1"),
        ("\"beta-uncast\"", "\"beta-uncst\"", "bad.toml: unknown fault"),
        ("fuel = 50", "fuel = \"much\"", "bad.toml:1"),
    ] {
        desk.write("bad.toml", FINDING.replace(old, new));
        desk.run("replay .").exits(2).complains(complaint).says("1 replayed");
    }
    desk.write("bad.toml", FINDING.replace("faults =", "fault ="));
    desk.run("replay bad.toml").complains("did you mean `faults`?");
}

#[test]
fn a_campaign_folder_of_format_1_opens_whole() {
    let desk = Desk::new();
    desk.shell("cp -R \"$CHECKOUT/harness/tests/fixtures/format-1/.\" .").exits(0);
    let (then, now) = (
        timeless(serde_json::from_str(&desk.read("finished/report.json")).unwrap()),
        timeless(desk.run("report finished --json").exits(1).json()),
    );
    for list in ["calculi", "findings"] {
        for (at, entry) in then[list].as_array().unwrap().iter().enumerate() {
            entry
                .as_object()
                .unwrap()
                .iter()
                .for_each(|(key, value)| assert_eq!(&now[list][at][key], value, "{key}"));
        }
    }
    desk.run("replay finished").exits(1);
    assert_eq!(
        desk.run("run --resume --out interrupted --json").exits(1).json()["calculi"][0]["cases"],
        3000
    );
}

/// They hold a hash of the rules, which no change to the reader may alter while the rules mean the same.
#[test]
fn campaigns_of_an_ott_file_merge_replay_and_resume() {
    let desk = Desk::new();
    desk.shell("cp -R \"$CHECKOUT/harness/tests/fixtures/format-1-ott/.\" .").exits(0);
    let then = timeless(serde_json::from_str(&desk.read("finished/report.json")).unwrap());
    let now = timeless(desk.run("report finished --json").exits(1).json());
    for key in ["cases", "steps", "distinct", "properties"] {
        assert!(!then["calculi"][0][key].is_null(), "{key}");
        assert_eq!(now["calculi"][0][key], then["calculi"][0][key], "{key}");
    }
    desk.run("replay finished interrupted").exits(1).says("4 replayed, 4 failing");
    assert_eq!(
        desk.run("run --resume --out interrupted --json").exits(1).json()["calculi"][0]["cases"],
        6000
    );
    let merged = desk.run("report finished interrupted --out merged --json").exits(1);
    assert_eq!((merged.json()["calculi"][0]["cases"].as_u64(), merged.findings().len()), (Some(8000), 2));
}

#[test]
fn the_shipped_calculi_keep_their_hashes() {
    for (calculus, hash) in [
        ("stlc", "a8fc5924452b803a"),
        ("tdos-ott", "26c9ea0f59fc8b5f"),
        ("nested", "ed822617b1a8e94b"),
        ("polymorphic", "f01cc6deebe00cc1"),
    ] {
        run(&format!("list {calculus} --json")).exits(0).says(hash);
    }
}
