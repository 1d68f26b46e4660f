//! Testing another implementation.

use std::process::Stdio;

use crate::{Desk, eventually, run};

/// A peer that is right, except that it does `misdeed` on a request that matches `pattern`.
fn misbehaving(pattern: &str, misdeed: &str) -> Desk {
    let desk = Desk::new();
    let answer = r#"printf '%s\n' "$line" | mergefuzz serve tdos"#;
    desk.write(
        "peer.sh",
        format!("while read -r line; do case $line in {pattern}) {misdeed} ;; *) {answer} ;; esac; done"),
    );
    desk
}

#[test]
fn we_agree_with_ourselves_and_send_no_repeats() {
    for calculus in ["tdos", "tdos-variant", "bidirectional", "applicative", "minijs"] {
        let desk = Desk::new();
        for exact in ["--exact", ""] {
            let report = desk.run(&format!("diff {calculus} --against 'tee log | mergefuzz serve {calculus}' {exact} --cases 600 --seed 1 --json"));
            let row = &report.exits(0).json()["calculi"][0];
            assert!(
                row["properties"]["behaviour"]["checked"].as_u64() > Some(200)
                    && row["outcomes"]["ill-typed"].as_u64() > Some(40),
                "{row}"
            );
        }
        let log = desk.read("log");
        let terms: std::collections::HashSet<&str> =
            log.lines().map(|line| line.split_once(',').unwrap().1).collect();
        assert_eq!(terms.len(), log.lines().count());
    }
}

#[test]
fn each_kind_of_disagreement_is_found_shrunk_and_replayed() {
    for (fault, property, term) in [
        ("--fault literal-zeroed", "behaviour", "1 : Int"),
        ("--fault merge-unchecked", "acceptance", "0 ,, 1"),
        ("--fault mergev-missing", "acceptance", "0 ,, 0"),
        (r#"| sed -u s/\"type\":\"Bool\"/\"type\":\"Top\"/"#, "type", "True"),
    ] {
        let desk = Desk::new();
        let ran = desk
            .run(&format!(
                "diff tdos --against 'mergefuzz serve tdos {fault}' --cases 3000 --seed 1 --fail-fast --json"
            ))
            .exits(1);
        assert_eq!(
            (&ran.findings()[0]["property"], &ran.findings()[0]["term"]),
            (&property.into(), &term.into())
        );
        desk.run("replay mergefuzz-out").exits(1);
        desk.run("replay mergefuzz-out --against 'mergefuzz serve tdos'").exits(0);
    }
}

#[test]
fn other_representations_of_a_value_pass_unless_exact() {
    // `applicative` gives `1 : Int` where `tdos` gives `1`, and splits the function in two.
    let arguments = r"diff tdos --against 'mergefuzz serve applicative' -e '1 : Int & Int' -e '\x. x ,, True : Int -> Int & Bool'";
    assert_eq!(
        run(&format!("{arguments} --json")).exits(0).json()["calculi"][0]["properties"]["behaviour"]["checked"],
        2
    );
    assert_eq!(run(&format!("{arguments} --exact --json")).exits(1).findings().len(), 2);
    run(r"diff tdos --against 'mergefuzz serve tdos --fault literal-zeroed' -e '\x. 1 : Top -> Int'")
        .exits(1)
        .says("gives `0`, not `1`")
        .says(r"term          (\x. 1 : Top -> Int) ");
}

#[test]
fn what_the_other_side_lacks_is_never_sent() {
    let desk = Desk::new();
    desk.run("diff tdos --against 'tee log | mergefuzz serve tdos' --omit fix,unit --omit Int --cases 1500 --seed 1").exits(0);
    assert!(["fix", "unit", "Int", "\"int\""].iter().all(|lacked| !desk.read("log").contains(lacked)));
}

#[test]
fn a_program_that_misbehaves_is_a_finding_and_is_restarted() {
    for (misdeed, property, reason) in [
        ("echo oops >&2; exit 7", "crash", "(exit status: 7): oops"),
        ("sleep 60", "hang", "no answer in"),
        ("echo nonsense", "protocol", "not JSON"),
        (r#"echo '{"id": 0, "type": "Int"}'"#, "protocol", "\"id\""),
        ("head -c 2000000 /dev/zero", "protocol", "past the limit"),
    ] {
        let desk = misbehaving("*True*True*", misdeed);
        let ran = desk
            .run("diff tdos --against 'sh peer.sh' --timeout 1s --cases 40 --size 8 --seed 1 --json")
            .exits(1);
        let found = ran.findings().into_iter().find(|found| found["property"] == property).unwrap();
        assert!(found["reason"].as_str().unwrap().contains(reason) && found["size"] == 3, "{found}");
        assert_eq!(ran.json()["calculi"][0]["cases"], 40);
    }
}

#[test]
fn a_program_that_never_answers_is_no_verdict() {
    for command in ["no-such-program", "true", "cat", "yes"] {
        run(&format!("diff tdos --against {command} --cases 5")).exits(3).complains("never answered");
    }
}

#[test]
fn no_child_outlives_us_even_if_we_are_killed() {
    let desk = misbehaving("*anno*", "sleep 600 & echo $! > started; mv started grandchild; wait");
    let mut command = desk.command("exec mergefuzz diff tdos --against 'sh peer.sh' --timeout 1h");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    eventually(|| desk.path("grandchild").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    eventually(|| desk.shell("ps -o stat= -p $(cat grandchild) | grep -v Z").out.is_empty());
}

#[test]
fn serve_takes_trees_and_survives_bad_requests() {
    let desk = Desk::new();
    let tree = r#"["app", ["lam", "a", ["and", "Int", "Top"], ["var", "a"], "Int"], ["merge", ["int", 4], ["char", "c"]]]"#;
    desk.write(
        "requests",
        format!("nonsense\n{{\"id\": 1, \"term\": \"(\"}}\n\n{{\"id\": 2, \"ast\": {tree}}}\n"),
    );
    let replies =
        desk.run("serve tdos < requests").exits(0).says(r#"{"id":2,"type":"Int","result":"4"}"#).out;
    assert_eq!((replies.lines().count(), replies.matches("\"error\"").count()), (3, 2));
}

#[test]
#[ignore = "needs Python"]
fn the_python_example_is_right_until_its_bug_is_planted() {
    let against = "diff bidirectional --omit fix --seed 1 --against \"python3 '$CHECKOUT/examples/python/interpreter.py'";
    run(&format!("{against}\" --cases 1500")).exits(0);
    for (bug, largest) in [("--bug", 12), ("--wrapper-bug", 20)] {
        let findings = run(&format!("{against} {bug}\" --cases 100 --json")).exits(1).findings();
        let is_small = |found: &serde_json::Value| {
            found["property"] == "behaviour" && found["size"].as_u64() <= Some(largest)
        };
        assert!(findings.iter().any(is_small), "{findings:#?}");
    }
}

#[test]
fn an_evaluation_that_fails_is_a_failure_of_its_own() {
    let findings =
        run("diff tdos --against 'mergefuzz serve tdos --fault beta-uncast' --cases 60 --seed 1 --json")
            .exits(1)
            .findings();
    assert!(findings.iter().any(|found| found["property"] == "evaluation"), "{findings:#?}");
}

#[test]
fn standard_error_is_shown_far_enough_to_see_the_error() {
    let desk = misbehaving(
        "*anno*",
        r"printf 'a.js:3\n\nTypeError: no cast 7\n    at f (a.js:3)\n\nNode.js v20\n' >&2; exit 1",
    );
    let ran = desk.run("diff tdos --against 'sh peer.sh' -e '1 : Int'").exits(1);
    ran.says("ended (exit status: 1): TypeError: no cast 7").says("at f (a.js:3)");
}

#[test]
fn two_bugs_that_look_alike_are_two_findings() {
    let desk = Desk::new();
    let reject = r#"/"(fix|unit)"/s/,"term":.*/,"term":"0 0"}/"#;
    desk.write("peer.sh", format!("sed -u -E '{reject}' | mergefuzz serve tdos"));
    let findings =
        desk.run("diff tdos --against 'sh peer.sh' --cases 600 --seed 1 --json").exits(1).findings();
    let needs: Vec<_> = findings.iter().map(|found| found["needs"].to_string()).collect();
    assert_eq!(needs, [r#"["1 unit"]"#, r#"["1 fixpoint"]"#]);
}

#[test]
fn a_slow_start_and_a_relative_command_have_their_hints() {
    let slow = "diff tdos --against 'sleep 1; mergefuzz serve tdos' --cases 3 --startup";
    run(&format!("{slow} 100ms")).exits(3).complains("raise --startup");
    run(&format!("{slow} 1m")).exits(0);
    let desk = Desk::new();
    desk.write("peer.sh", "mergefuzz serve tdos --fault literal-zeroed");
    desk.run("diff tdos --against 'sh peer.sh' -e '1 : Int' --out out").exits(1);
    desk.shell("cd out && mergefuzz replay findings").exits(3).complains("`peer.sh` is a relative path");
}

#[test]
fn a_program_for_one_file_works_through_a_template() {
    let desk = Desk::new();
    let script = r#"case $1 in *.cp) ;; *) echo 'not a source file' >&2; exit 2 ;; esac
        shown=$(mergefuzz eval tdos $FAULT "$1") || { echo 'type error' >&2; exit 1; }
        printf '%s\n' "$shown" | sed -n 's/^  result *//p'"#;
    desk.write("run.sh", script);
    let diff = "mergefuzz diff tdos --template 'sh run.sh {}' --cases 25 --seed 1 --jobs 2";
    desk.shell(diff).exits(3).complains("not a source file").complains("--suffix");
    let report = desk.shell(&format!("{diff} --suffix .cp --json")).exits(0).json();
    assert!(report["calculi"][0]["properties"]["behaviour"]["checked"].as_u64() > Some(12), "{report}");
    let faulty = "export FAULT='--fault literal-zeroed';";
    desk.shell(&format!("{faulty} {diff} --suffix .cp --fail-fast --out out"))
        .exits(1)
        .says("term          1 : Int\n");
    desk.shell(&format!("{faulty} mergefuzz replay out")).exits(1);
    desk.run("replay out").exits(0);
    desk.run("diff tdos --template 'sh run.sh'").exits(2).complains("write {}");
}

#[test]
fn a_program_without_types_or_with_more_terms_needs_one_flag() {
    let untyped = r#"--against 'mergefuzz serve tdos | sed -u -E "s/,\"type\":\"[^\"]*\"//"'"#;
    let liberal = "--against 'mergefuzz serve tdos --without ETYP-ANNO.subtype'";
    for (program, flag, without_it) in [(untyped, "--no-types", 3), (liberal, "--accepts-more", 1)] {
        let diff = format!("diff tdos {program} --cases 200 --seed 1");
        run(&diff).exits(without_it);
        run(&format!("{diff} {flag}")).exits(0);
    }
}
