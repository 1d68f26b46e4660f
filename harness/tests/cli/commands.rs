//! The small commands, and bad usage.

use serde_json::json;

use crate::{Desk, run};

#[test]
fn eval_gives_each_outcome() {
    let value =
        json!({"term": "1 ,, True : Int", "type": "Int", "outcome": "value", "steps": 1, "result": "1"});
    assert_eq!(run("eval tdos --json -e '1 ,, True : Int'").exits(0).json(), value);
    for (arguments, outcome, code) in [
        ("tdos -e 'fix x. x : Int'", "fuel", 0),
        ("tdos -e 'fix x. x ,, x : Top & Top : Top' --without ETYP-FIX.body", "fuel", 0),
        ("tdos -e '0 0'", "ill-typed", 1),
        ("tdos -e '0 : Int' --without TREDUCE-LIT", "stuck", 1),
        ("tdos -e '0 ,, 1 : Int' --fault merge-unchecked", "ambiguous", 1),
        ("unions -e '1 as bool'", "failed-cast", 0),
        (r"elaboration -e '((\x. x) : Int -> Int) (1 ,, True)'", "value", 0),
        (r"tdos-variant -e '<\x : Int. x : Int & Top -> Int> <1 ,, (2 : Top)>'", "value", 0),
        (r"dunfield -e '(\x. x) 1'", "value", 0),
    ] {
        assert_eq!(
            run(&format!("eval {arguments} --json")).exits(code).json()["outcome"],
            outcome,
            "{arguments}"
        );
    }
}

#[test]
fn eval_shows_traces_and_derivations() {
    let shown = run(r"eval tdos --trace --derivation -e '(\x. x : Int -> Int) (1 ,, True)'").exits(0);
    shown
        .says(r"|- (\x. x : Int -> Int) : Int & Bool -> Int    [ETYP-ABS]")
        .says("Int * Bool    [D-BASE]")
        .says("STEP-BETA, TREDUCE-MERGEVL");
    run("eval applicative --trace -e '1 ,, True'").says("^    ^^^^ Step-Merge-Both");
    run(r"eval tdos -e '\x. x ,, 1 : Int -> Int'")
        .exits(1)
        .says("at `x ,, 1`, ETYP-MERGE needs A * B, here Int * Int");
}

#[test]
fn gen_prints_the_cases_of_a_campaign() {
    let desk = Desk::new();
    desk.run("gen bidirectional --cases 700 --seed 5 --size 60 > terms").exits(0);
    let row = |arguments| desk.run(arguments).exits(0).json()["calculi"][0].clone();
    let (checked, ran) = (
        row("check bidirectional terms --json -j 2"),
        row("run bidirectional --cases 700 --seed 5 --size 60 --json"),
    );
    for count in ["cases", "distinct", "steps", "max_size"] {
        assert_eq!(checked[count], ran[count], "{count}");
    }
    assert_eq!(ran["max_size"], 60);
}

#[test]
fn an_exhaustive_run_checks_what_gen_prints() {
    let printed = run("gen tdos --exhaustive 7").exits(0).out.lines().count();
    let row = &run("run tdos --exhaustive 7 --json").exits(0).json()["calculi"][0];
    assert_eq!(
        (&row["cases"], &row["distinct"], &row["exhausted_size"]),
        (&printed.into(), &printed.into(), &7.into())
    );
    run("run tdos --exhaustive 4 --fault merge-unchecked --property determinism")
        .exits(0)
        .says("No counterexample up to size 4");
    run("run tdos --exhaustive 5 --fault merge-unchecked --property determinism")
        .exits(1)
        .says("0 ,, 1 : Int");
    run("run --exhaustive 3 --property preservation").exits(0);
}

#[test]
fn ablation_shows_which_premises_the_theorems_need() {
    let report =
        run("ablate tdos --only TREDUCE-ARROW --only TREDUCE-MERGEVL.ordinary --cases 3000 --seed 1 --json")
            .exits(0)
            .json();
    let broken = |name: &str| -> Vec<String> {
        let row = report["ablations"].as_array().unwrap().iter().find(|row| row["without"] == name).unwrap();
        row["findings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|found| found["property"].as_str().unwrap().to_owned())
            .collect()
    };
    assert_eq!(broken("TREDUCE-ARROW")[0], "progress");
    assert_eq!(broken("TREDUCE-ARROW.not_toplike")[0], "determinism");
    assert_eq!(broken("TREDUCE-ARROW.input"), ["cast-respects-subtyping", "cast-preservation"]);
    assert!(broken("TREDUCE-MERGEVL.ordinary").is_empty());
    run("ablate tdos --only S-TOP --cases 3000 --seed 1").says("subtyping-reflexive");
}

#[test]
fn a_fuzzers_bytes_become_a_shrunk_finding() {
    let desk = Desk::new();
    let crash = (0..=255).find(|&byte| {
        desk.write("crash", [byte; 40]);
        desk.run("check tdos --fault and-swapped --property preservation --bytes crash").code == 1
    });
    assert!(crash.is_some());
    assert_eq!(
        desk.run("shrink tdos --fault and-swapped --bytes crash --json").exits(1).findings()[0]["size"],
        5
    );
    desk.run("replay mergefuzz-out").exits(1).says("still fails");
}

#[test]
fn bad_usage_gets_a_suggestion() {
    for (arguments, complaint) in [
        ("run tods", "did you mean `tdos`?"),
        ("run --fault beta-uncst", "did you mean `beta-uncast`?"),
        ("run tdos --without STEP-BTEA", "did you mean `STEP-BETA`?"),
        ("run tdos --without TREDUCE-ARROW.inptu", "did you mean `TREDUCE-ARROW.input`?"),
        ("run tdos --property progres", "did you mean `progress`?"),
        ("run tdos --fault lambda-exact", "It is in applicative"),
        ("run applicative --dunfield jfp", "does not apply"),
        ("run tdos --node", "it is for minijs"),
        ("run unions --exhaustive 3", "merge calculi"),
        ("run --shard 4/4", "I from 0 to N - 1"),
        ("run --time soon", "like 90s"),
        ("eval tdos", "-e TERM"),
        ("eval tdos no-such-file", "cannot read no-such-file"),
        (r"eval tdos -e '\xs. x : Int -> Int'", "did you mean `xs`?"),
        ("diff unions --against true", "cannot be compared"),
    ] {
        run(arguments).exits(2).complains(complaint);
    }
}

#[test]
fn a_run_that_checked_nothing_is_no_verdict() {
    for arguments in [
        "run tdos --cases 0",
        "run --time 0s",
        "run --cases 20 --fuel 0",
        "check tdos -e '0 0'",
        "check tdos -e '0 : Int' --max-nodes 1",
    ] {
        run(arguments).exits(3).says("No verdict");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let ran =
        Desk::new().shell("{ mergefuzz gen tdos --cases 999999999; echo \"status $?\" >&2; } | head -1");
    assert_eq!((ran.out.lines().count(), ran.err.as_str()), (1, "status 0\n"));
}

#[test]
fn colour_obeys_no_color() {
    let desk = Desk::new();
    desk.shell("CLICOLOR_FORCE=1 mergefuzz list").says("\u{1b}[");
    assert!(!desk.shell("CLICOLOR_FORCE=1 NO_COLOR=1 mergefuzz list").out.contains('\u{1b}'));
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        run(&format!("completions {shell}")).exits(0).says("ablate");
    }
}

#[test]
fn a_long_check_shows_its_progress() {
    let desk = Desk::new();
    desk.write("peer.sh", r#"while read -r line; do case $line in *777*) sleep 2 ;; esac; printf '%s\n' "$line"; done | mergefuzz serve tdos"#);
    desk.write("terms", "777\n".repeat(30));
    desk.run("diff tdos --against 'sh peer.sh' --timeout 1m --exact terms")
        .exits(0)
        .complains("12 of 30 terms");
}

#[test]
fn every_calculus_draws_edge_literals_unless_they_are_omitted() {
    for calculus in
        ["tdos", "tdos-variant", "elaboration", "bidirectional", "applicative", "minijs", "unions"]
    {
        let terms =
            |omit: &str| run(&format!("gen {calculus} --cases 1500 --size 40 --seed 1 {omit}")).exits(0).out;
        let (all, plain, small) = (terms(""), terms("--omit edges"), terms("--omit large-int,special-char"));
        for edge in ["2147483648", "9007199254740993", "-9223372036854775808", "😀"] {
            assert!(
                all.contains(edge) && !plain.contains(edge) && !small.contains(edge),
                "{calculus} {edge}"
            );
        }
        assert!(small.contains("-12") && !plain.contains("-12"), "{calculus}");
    }
}

#[test]
fn edge_literals_shrink_to_plain_ones_where_they_are_not_the_cause() {
    let desk = Desk::new();
    desk.write("terms", "'\"' ,, 'é' : Char");
    let found = &desk.run("shrink tdos terms --fault merge-unchecked --json").exits(1).findings()[0];
    assert!(
        found["term"].as_str().unwrap().chars().all(|letter| letter.is_ascii() && letter != '"'),
        "{found}"
    );
}

#[test]
fn gen_ablate_and_mutate_take_a_calculus_with_a_store() {
    let desk = Desk::new();
    let cases = desk.run("gen references --cases 200 --seed 1").exits(0).out;
    assert!(cases.contains("typing: e = ") && cases.contains(" |-> "), "{cases}");
    desk.write("cases", cases);
    let report = desk.run("check references cases --json").exits(0).json();
    assert_eq!((&report["calculi"][0]["cases"], &report["calculi"][0]["discards"]), (&json!(200), &json!(0)));
    desk.run("ablate references --only Red_get --cases 500 --seed 1 -j1").exits(0).says("progress");
    let report = desk.run("mutate references --only Red_set --cases 300 --seed 1 -j1 --json").exits(0).json();
    let loses_the_write =
        |slip: &&serde_json::Value| slip["text"].as_str().unwrap().ends_with("< unit , s >");
    let slip = report["slips"].as_array().unwrap().iter().find(loses_the_write);
    assert!(
        slip.is_some_and(|slip| slip["outcome"] == "breaks" || slip["outcome"] == "differs"),
        "{report:#}"
    );
}
