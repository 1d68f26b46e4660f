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
        .says("gives `0`, not `1`");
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
        ("echo oops >&2; exit 7", "crash", "exit status: 7: oops"),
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
    run(&format!("{against}\" --cases 4000")).exits(0);
    let findings = run(&format!("{against} --bug\" --cases 4000 --json")).exits(1).findings();
    assert!(
        findings.iter().any(|found| found["property"] == "behaviour" && found["size"].as_u64() <= Some(10)),
        "{findings:?}"
    );
}
