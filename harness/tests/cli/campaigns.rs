//! Campaigns lose nothing, and do not depend on threads, shards or interruptions.

use std::process::{Child, Stdio};

use serde_json::Value;

use crate::{Desk, Ran, eventually, run, timeless};

const FAULTY: &str = "run tdos unions --fault beta-uncast --fault match-partial --seed 3 --json";

fn start(desk: &Desk, arguments: &str) -> Child {
    desk.command(&format!("exec mergefuzz {arguments}"))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn signal(desk: &Desk, child: Child, name: &str) -> Ran {
    desk.shell(&format!("kill -s {name} {}", child.id())).exits(0);
    child.wait_with_output().unwrap().into()
}

/// How many cases of its first calculus the checkpoint has, once there is one.
fn checkpointed(desk: &Desk) -> Option<u64> {
    let checkpoint: Value =
        serde_json::from_slice(&std::fs::read(desk.path("out/campaign.json")).ok()?).unwrap();
    checkpoint["searches"][0]["done"].as_u64()
}

#[test]
fn threads_change_nothing() {
    let report = |jobs| {
        timeless(run(&format!("run --as-printed --cases 600 --seed 2 --json --jobs {jobs}")).exits(1).json())
    };
    assert_eq!(report(1), report(3));
}

#[test]
fn cases_are_varied_and_do_work() {
    let row =
        &run("run tdos --cases 50000 --seed 9 --property progress --json").exits(0).json()["calculi"][0];
    assert!(row["distinct"].as_u64().unwrap() > 40_000 && row["steps"].as_u64().unwrap() > 250_000, "{row}");
    assert!(
        row["outcomes"]["fuel"].as_u64().unwrap() > 100 && row["discards"].as_u64().unwrap() > 100,
        "{row}"
    );
}

#[test]
fn a_killed_run_resumes_to_the_same_end() {
    let (desk, arguments) = (Desk::new(), format!("{FAULTY} --cases 20000"));
    let unbroken = timeless(desk.run(&format!("{arguments} --out whole")).exits(1).json());
    for (pause, name) in [(0, "KILL"), (15, "KILL"), (60, "TERM"), (150, "KILL"), (40, "INT")] {
        let child = start(&desk, &format!("{arguments} --out out --resume --jobs 1"));
        eventually(|| checkpointed(&desk).is_some());
        std::thread::sleep(std::time::Duration::from_millis(pause));
        signal(&desk, child, name);
    }
    assert_eq!(timeless(desk.run("run --out out --resume --json").exits(1).json()), unbroken);
    assert_eq!(desk.files("out/findings"), desk.files("whole/findings"));
}

#[test]
fn a_signal_stops_the_run_and_writes_its_report() {
    for (name, code) in [("INT", 130), ("TERM", 143)] {
        let desk = Desk::new();
        let child = start(&desk, "run tdos --time 1h --out out");
        eventually(|| checkpointed(&desk) > Some(0));
        desk.run("run tdos --cases 1 --out out").exits(3).complains("in use by another run");
        signal(&desk, child, name).exits(code).says("--resume finishes it");
        assert!(desk.read("out/report.html").contains("No verdict"));
    }
}

#[test]
fn a_finding_is_on_disk_before_the_run_ends() {
    let desk = Desk::new();
    let child = start(&desk, "run tdos --fault and-swapped --property preservation --time 1h --out out");
    eventually(|| {
        checkpointed(&desk).is_some()
            && desk.files("out/findings").iter().any(|file| file.1.contains("minimal"))
    });
    signal(&desk, child, "KILL");
    desk.run("replay out").exits(1).says("still fails");
}

#[test]
fn resuming_with_other_settings_is_refused() {
    let desk = Desk::new();
    desk.run("run tdos --cases 10 --seed 1 --out out").exits(0);
    for (other, difference) in [
        ("--seed 2", "`--seed 1`, not `--seed 2`"),
        ("--cases 11", "`--cases 10`, not `--cases 11`"),
        ("--shard 1/2", "`--shard 0/1`, not `--shard 1/2`"),
        ("tdos --fault abs-rigid", "`tdos`, not `tdos --fault abs-rigid`"),
    ] {
        desk.run(&format!("run {other} --out out --resume")).exits(2).complains(difference);
    }
    desk.run("run tdos --jobs 1 --out out --resume").exits(0).says("10 cases");
    desk.run("run --fuel 50 --out out --resume").exits(2).complains("`tdos`, not `tdos, tdos-variant");
}

#[test]
fn a_corrupt_checkpoint_is_named_and_costs_no_finding() {
    let desk = Desk::new();
    desk.run(&format!("{FAULTY} --cases 300 --out out")).exits(1);
    let (whole, findings) = (desk.read("out/campaign.json"), desk.files("out/findings"));
    for (checkpoint, complaint) in [
        (whole[..whole.len() / 2].to_owned(), "campaign.json is corrupt"),
        (String::new(), "campaign.json is corrupt"),
        (whole.replace("\"tally\":{\"cases\":300", "\"tally\":{\"cases\":301"), "do not add up"),
        (whole.replace("\"count\":1", "\"count\":0"), "shard is impossible"),
        (whole.replace("\"format\":1", "\"format\":2"), "upgrade mergefuzz"),
    ] {
        desk.write("out/campaign.json", checkpoint);
        desk.run("run --out out --resume").exits(2).complains(complaint);
        desk.run("report out").exits(2).complains(complaint);
    }
    assert_eq!(desk.files("out/findings"), findings);
}

#[test]
fn a_new_run_leaves_an_older_ones_findings_and_checkpoint() {
    let desk = Desk::new();
    let first = desk.run(&format!("{FAULTY} --cases 300")).exits(1).findings();
    let file = first[0]["file"].as_str().unwrap();
    desk.write(file, desk.read(file) + "# my note\n");
    let before = desk.files("mergefuzz-out/findings");
    desk.run("run --resume").exits(1);
    let again = desk.run(&format!("{FAULTY} --cases 300")).exits(1).findings();
    assert_eq!((&again[0]["file"], desk.files("mergefuzz-out/findings")), (&file.into(), before.clone()));
    desk.run(&format!("{FAULTY} --cases 300 --fuel 40")).exits(1);
    let after = desk.files("mergefuzz-out/findings");
    assert!(before.iter().all(|file| after.contains(file)) && after.len() == 2 * before.len());
    desk.run("report mergefuzz-out/earlier/1").exits(1);
}

#[test]
fn findings_are_printed_when_they_cannot_be_written() {
    let desk = Desk::new();
    desk.write("file", "");
    let arguments = "run tdos --fault and-swapped --cases 300 --seed 1";
    desk.run(&format!("{arguments} --out file/out"))
        .exits(3)
        .says("preservation fails")
        .complains("cannot write file/out");
    // A limit on the size of files stands in for a full disk.
    desk.shell(&format!("ulimit -f 0; mergefuzz {arguments} --out out"))
        .exits(3)
        .says("preservation fails")
        .complains("cannot write out/");
    assert!(desk.files("out/findings").is_empty());
}

#[test]
fn a_fault_that_fails_most_cases_fills_neither_disk_nor_log() {
    let desk = Desk::new();
    let ran = desk
        .run("run tdos --without STEP-ANNOV --property progress --cases 5000 --seed 1 --json --out out")
        .exits(1);
    assert!(ran.json()["calculi"][0]["properties"]["progress"]["failed"].as_u64().unwrap() > 4_000);
    assert!(desk.files("out/findings").len() < 8 && ran.err.lines().count() < 40);
}

#[test]
fn only_new_findings_fail_the_job() {
    let desk = Desk::new();
    let arguments = "run tdos --property preservation --cases 2000 --json --fault and-swapped";
    desk.run(&format!("{arguments} --seed 1 --out old")).exits(1);
    for more in ["", "--fail-fast"] {
        let known = desk.run(&format!("{arguments} --seed 2 --known old {more}")).exits(0);
        assert!(
            known.findings().iter().all(|found| found["known"] == true)
                && known.json()["calculi"][0]["cases"] == 2000
        );
    }
    let findings =
        desk.run(&format!("{arguments} --fault beta-unannotated --seed 2 --known old")).exits(1).findings();
    assert!(findings.iter().any(|found| found["known"] == true));
    for (name, text) in desk.files("old/findings") {
        desk.write(&format!("old/findings/{name}"), text.replace("\"open\"", "\"fixed\""));
    }
    desk.run(&format!("{arguments} --seed 2 --known old")).exits(1);
    desk.run(&format!("{arguments} --known nowhere")).exits(2).complains("nowhere");
}

#[test]
fn shards_merge_into_the_report_of_one_run() {
    for arguments in [
        format!("{FAULTY} --cases 2000"),
        "run tdos --fault and-swapped --property preservation --exhaustive 8 --json".to_owned(),
    ] {
        let desk = Desk::new();
        let whole = timeless(desk.run(&format!("{arguments} --out whole")).exits(1).json());
        (0..3).for_each(|index| drop(desk.run(&format!("{arguments} --shard {index}/3 --out s{index}"))));
        assert_eq!(timeless(desk.run("report s2 s0 s1 --out merged --json").exits(1).json()), whole);
        assert_eq!(desk.files("merged/findings"), desk.files("whole/findings"));
        assert_eq!(timeless(desk.run("report merged --json").exits(1).json()), whole);
    }
}

#[test]
fn a_missing_or_repeated_shard_is_named() {
    let desk = Desk::new();
    (0..3).for_each(|index| {
        drop(desk.run(&format!("run tdos --cases 30 --shard {index}/3 --out s{index}")).exits(0))
    });
    desk.run("report s0 s2").exits(3).says("shard 1/3 of seed 0 is missing");
    desk.run("report s0 s1 s2 s1").exits(3).says("shard 1/3 of seed 0 is repeated").says("30 cases");
    desk.run("run tdos --cases 30 --seed 8 --out night").exits(0);
    desk.run("report s0 s1 s2 night").exits(0).says("No counterexample in 60 cases (seed 0, 8)");
    desk.run("report s0 s1 s2 gone").exits(2).complains("gone").says("30 cases");
}

#[test]
fn a_term_with_endless_fuel_yields_to_the_time_and_to_signals() {
    let (desk, endless) = (Desk::new(), "run tdos --fuel 4000000000 --seed 1 -j1 --out out");
    let cases = desk.run(&format!("{endless} --time 2s --json")).json()["calculi"][0]["cases"].clone();
    assert!(cases.as_u64() < Some(1_000) && desk.path("out/report.html").exists(), "{cases}");
    let desk = Desk::new();
    let child = start(&desk, &format!("{endless} --time 1h"));
    eventually(|| checkpointed(&desk).is_some());
    std::thread::sleep(std::time::Duration::from_millis(500));
    signal(&desk, child, "TERM").exits(143).says("--resume finishes it");
}

#[test]
#[cfg(target_os = "linux")]
fn fewer_threads_run_where_address_space_is_short() {
    for kilobytes in [700_000, 2_000_000] {
        Desk::new()
            .shell(&format!("ulimit -v {kilobytes}; mergefuzz run tdos --cases 300 --jobs 64"))
            .exits(0)
            .complains("no room for 64 threads");
    }
}

#[test]
fn of_cases_and_time_whichever_ends_first_ends_the_run() {
    for command in ["run tdos -j1", "diff tdos --against 'mergefuzz serve tdos'"] {
        let desk = Desk::new();
        let cases = |budget: &str| {
            let report = desk.run(&format!("{command} {budget} --seed 1 --out out --json")).json();
            assert_eq!(report["incomplete"], serde_json::json!([]));
            report["calculi"][0]["cases"].as_u64().unwrap()
        };
        assert!((1..1_000_000_000).contains(&cases("--cases 1000000000 --time 1s")));
        assert_eq!(cases("--cases 40 --time 1h"), 40);
        desk.run("run --resume --out out --cases 40").exits(2).complains("`--cases 40 --time 1h`");
    }
    run("run tdos --cases 5 --exhaustive 3").exits(2);
}
