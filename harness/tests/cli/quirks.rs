//! `diff` gives the right verdict on each trouble of real interpreters, as `quirky.py` repeats it in small.

use std::process::Stdio;

use serde_json::Value;

use crate::{Desk, Ran, eventually};

const QUIRKY: &str = r#"--against "python3 $CHECKOUT/harness/tests/quirky.py""#;

/// The quirks come by the environment, so that the command stays the same while the program changes.
fn diff(desk: &Desk, quirks: &str, arguments: &str) -> Ran {
    desk.shell(&format!("QUIRKS='{quirks}' mergefuzz diff tdos {QUIRKY} --seed 1 {arguments}"))
}

fn text<'a>(finding: &'a Value, key: &str) -> &'a str {
    finding[key].as_str().unwrap()
}

#[test]
#[ignore = "needs Python"]
fn the_faithful_program_passes() {
    let report = diff(&Desk::new(), "", "--cases 1500 --json").exits(0).json();
    assert_eq!(report["warnings"], serde_json::json!([]));
    assert!(report["calculi"][0]["properties"]["behaviour"]["checked"].as_u64() > Some(1_000));
}

#[test]
#[ignore = "needs Python"]
fn a_program_whose_results_are_never_compared_gets_no_verdict() {
    diff(&Desk::new(), "no-result", "--cases 50")
        .exits(3)
        .says("the unknown key \"value\"")
        .says("warning: ");
}

#[test]
#[ignore = "needs Python"]
fn each_bug_gives_one_to_three_small_findings() {
    for (quirk, cases, property, largest) in [
        ("no-chars", 100, "acceptance", 1),
        ("no-deep", 600, "acceptance", 16),
        ("crash-chars", 30, "crash", 1),
        ("stuck-deep", 600, "evaluation", 16),
        ("wrong-char", 300, "behaviour", 1),
        ("wrong-int", 300, "behaviour", 1),
        ("int32", 600, "behaviour", 1),
        ("leak", 300, "behaviour", 1),
        ("wrong-merge", 300, "behaviour", 3),
    ] {
        let findings = diff(&Desk::new(), quirk, &format!("--cases {cases} --json")).exits(1).findings();
        assert!(
            findings.len() <= 3 && findings[0]["size"].as_u64() <= Some(largest),
            "{quirk}: {findings:#?}"
        );
        assert!(
            findings.iter().all(|found| found["property"] == property && found["shrinking"] == "minimal"),
            "{findings:#?}"
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn a_known_bug_does_not_hide_another() {
    for (first, second, cases, sign) in [
        ("no-chars", "no-deep", 400, "too many"),
        ("crash-chars", "crash-deep", 90, "RecursionError"),
        ("wrong-char", "wrong-int", 200, "gives `2`"),
        ("wrong-int", "wrong-char", 200, "gives `'z'`"),
    ] {
        let (desk, campaign) = (Desk::new(), format!("--cases {cases} --omit edges --json"));
        diff(&desk, first, &format!("{campaign} --out first")).exits(1);
        diff(&desk, first, &format!("{campaign} --known first")).exits(0);
        let findings = diff(&desk, &format!("{first} {second}"), &format!("{campaign} --known first"))
            .exits(1)
            .findings();
        assert!(findings.iter().any(|found| found["known"] == true), "{findings:#?}");
        for found in &findings {
            assert_eq!(found["known"] == false, text(found, "reason").contains(sign), "{found:#}");
        }
    }
}

#[test]
#[ignore = "needs Python"]
fn what_does_not_repeat_is_reported_as_that() {
    for (quirk, arguments, property, replayed) in [
        ("tired", "--cases 200", "crash", 1),
        ("pause", "--cases 90 --timeout 1s", "hang", 1),
        ("flaky", "--cases 600", "acceptance", 3),
    ] {
        let desk = Desk::new();
        let findings = diff(&desk, quirk, &format!("{arguments} --out out --json")).exits(1).findings();
        let [found] = &findings[..] else { panic!("{findings:#?}") };
        assert_eq!((text(found, "property"), text(found, "shrinking")), (property, "not-repeatable"));
        assert!(!found["requests"].as_array().unwrap().is_empty());
        desk.run("report out").says("failed, but does not repeat").says("came after");
        // A random program may fail again or not, so it is replayed without its quirk.
        let quirk = if replayed == 1 { quirk } else { "" };
        assert!(
            !desk
                .shell(&format!("QUIRKS={quirk} mergefuzz replay out"))
                .exits(replayed)
                .out
                .contains("holds now")
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn a_slow_program_keeps_to_the_time_and_the_smallest_term_so_far() {
    let desk = Desk::new();
    let arguments = format!("diff tdos {QUIRKY} --seed 1 --time 1h --out out");
    let mut command = desk.command(&format!("QUIRKS=slow-merges exec mergefuzz {arguments} 2> log"));
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    eventually(|| desk.path("log").exists() && desk.read("log").contains("shrinking: size"));
    desk.shell(&format!("kill -s INT {}", child.id())).exits(0);
    Ran::from(child.wait_with_output().unwrap()).exits(1).says("the smallest when shrinking had to stop");
    assert!(desk.read("log").contains("hit tdos acceptance"));
    // With no time left, a resumed run asks nothing more.
    let checkpoint = desk.read("out/campaign.json").replace(r#"{"time":3600000}"#, r#"{"time":1}"#);
    desk.write("out/campaign.json", checkpoint);
    desk.shell("QUIRKS=slow-merges mergefuzz run --resume --out out").exits(1).says("the smallest when");
}

#[test]
#[ignore = "needs Python"]
fn each_way_not_to_start_has_its_hint() {
    let desk = Desk::new();
    diff(&desk, "once", "--cases 5").exits(3).complains("ends after one reply").complains("--template");
    diff(&desk, "banner", "--cases 5").exits(3).complains("banner");
    diff(&desk, "no-chars", "--cases 30").exits(1).says("pass --omit char");
    diff(&desk, "no-chars", "--cases 30 --omit char").exits(0);
    diff(&desk, "int32", "-e 2147483648").exits(1).says("pass --omit large-int");
}

#[test]
#[ignore = "needs Python"]
fn given_terms_take_known_findings_and_warn_of_other_flags() {
    let desk = Desk::new();
    diff(&desk, "wrong-int", "--cases 30 --out old").exits(1);
    diff(&desk, "wrong-int", "-e '7 : Int' --known old --cases 9")
        .exits(0)
        .says("known")
        .complains("--cases has no effect");
    diff(&desk, "wrong-int no-chars", r#"-e "'c'" --known old"#).exits(1);
}
