//! A run that says too little is no pass, and a pass says what it was thin in.

use crate::{Desk, Ran, run};

/// Terms that step by `S_run`, and a place for more of everything.
fn calculus(sorts: &str, forms: &str, rules: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "c.ott",
        format!(
            "grammar\n{sorts}\ne :: e_ ::=\n | tt :: :: tt\n | run e :: :: run\n | pair e1 e2 :: :: pair\n{forms}\n\
             | ( e ) :: S :: paren\n\ndefns J :: '' ::=\ndefn e --> e' :: :: step :: S_ by\n\n\
             ---- :: run\nrun e --> e\n\n{rules}"
        ),
    );
    desk.write("c.theorems", "use c.ott\nstep e --> e'\n");
    desk
}

fn with_empty_sort(sorts: &str) -> Desk {
    calculus(sorts, " | box q e :: :: box", "---- :: open\nbox q e --> e\n")
}

/// Each step asks a question that grows without end.
fn with_endless_step() -> Desk {
    let rules = "endless e1\n---- :: pair\npair e1 e2 --> e1\n\n\
                 defn endless e :: :: endless :: E_ by\n\nendless (run e)\n---- :: more\nendless e\n";
    let desk = calculus("", "", rules);
    desk.edit("c.ott", "---- :: run\nrun e --> e", "endless e\n---- :: run\nrun e --> e");
    desk
}

const RUN: &str = "run c.ott --seed 1 -j1 --size 30";

#[track_caller]
fn ends_with(ran: Ran, parts: &[&str]) -> Ran {
    let last = ran.out.lines().last().unwrap_or_default();
    parts.iter().for_each(|part| assert!(last.contains(part), "no `{part}` in the last line:\n{}", ran.out));
    ran
}

#[track_caller]
fn each_report_says(desk: &Desk, folder: &str, text: &str) {
    for file in ["report.html", "junit.xml", "report.md", "report.json"] {
        let report = desk.read(&format!("{folder}/{file}")).replace('\\', "");
        assert!(report.contains(text), "no `{text}` in {file}:\n{report}");
    }
}

#[test]
fn a_sort_without_terms_is_named_and_not_one_that_waits_for_it() {
    for (sorts, empty) in [
        ("q :: q_ ::=\n | many :: M :: many", "q"),
        ("q :: q_ ::=\n | q1 * q2 :: :: times", "q"),
        ("q :: q_ ::=\n | at r :: :: at\nr :: r_ ::=\n | next r :: :: next", "r"),
    ] {
        let (desk, said) =
            (with_empty_sort(sorts), format!("the sort `{empty}` has no terms, and rule S_open"));
        let ran = desk.run(&format!("{RUN} --cases 100 --out out")).exits(3).complains(&said);
        assert_eq!(ends_with(ran, &["No verdict", &said]).out.matches("has no terms").count(), 1);
        each_report_says(&desk, "out", &said);
        ends_with(desk.run(&format!("{RUN} --cases 99")).exits(0), &["No counterexample", &said]);
        desk.run(&format!("{RUN} --cases 100 --without S_open")).exits(0);
        desk.run("check c.ott -e 'run tt'").exits(0);
    }
}

#[test]
fn a_run_without_cases_names_the_sort_however_short_it_is() {
    let desk = calculus("", "", "");
    desk.edit("c.ott", " | tt :: :: tt\n", "");
    ends_with(desk.run(&format!("{RUN} --cases 5")).exits(3), &["the sort `e` has no terms"]);
}

#[test]
fn a_counterexample_wins_over_a_hollow_run() {
    let desk = with_empty_sort("q :: q_ ::=\n | many :: M :: many");
    desk.write("c.ott", desk.read("c.ott") + "\n---- :: other\nrun e --> tt\n");
    ends_with(desk.run(&format!("{RUN} --cases 100")).exits(1), &["counterexample"]);
}

#[test]
fn a_run_without_a_step_names_what_stood_in_the_way() {
    let desk = calculus("", "", "e --> e'\n---- :: left\npair e e2 --> pair e' e2\n");
    let hollow = |flags: &str, blame: &str| {
        let ran = desk.run(&format!("{RUN} --cases 100 --out out {flags}")).exits(3);
        ends_with(ran, &["none of", "terms took a step", blame]);
        each_report_says(&desk, "out", blame);
    };
    hollow("--without S_run", "asks for another step; never fired: S_left");
    desk.edit("c.ott", "---- :: run", "never e\n---- :: run");
    desk.write(
        "c.ott",
        desk.read("c.ott") + "\ndefn never e :: :: never :: N_ by\n\nnever e\n---- :: again\nnever (run e)\n",
    );
    hollow("", "the premise S_run.1 stopped its rule");
    desk.edit("c.ott", "run e --> e\n", &format!("{}e{} --> e\n", "run (".repeat(40), ")".repeat(40)));
    hollow("", "none is a redex of rule S_run");
}

#[test]
fn a_mostly_inconclusive_run_names_its_rule_whatever_the_shards() {
    let desk = with_endless_step();
    let whole = desk.run(&format!("{RUN} --cases 100 --out whole")).exits(3);
    let whole = ends_with(whole, &["determinism is inconclusive in", "is decided without rule", "E_more"]);
    each_report_says(&desk, "whole", "E_more");
    for shard in 0..2 {
        desk.run(&format!("{RUN} --cases 100 --shard {shard}/2 --out {shard}"))
            .exits(0)
            .says("warning: determinism");
    }
    assert_eq!(desk.run("report 0 1").exits(3).out.lines().last(), whole.out.lines().last());
}

#[test]
fn a_run_in_which_nothing_was_checked_says_so_last() {
    ends_with(run("run tdos --cases 5 --fuel 0").exits(3), &["No verdict", "nothing was checked in tdos"]);
}

#[test]
fn the_instances_of_a_theorem_do_not_hide_inconclusive_terms() {
    let desk = with_endless_step();
    desk.write("c.theorems", desk.read("c.theorems") + "\ntheorems\n\n---- :: same\ne = e\n");
    let report = desk.run(&format!("{RUN} --cases 240 --json")).exits(3).json();
    assert!(
        report["calculi"][0]["properties"]["determinism"]["inconclusive"].as_u64() < Some(120),
        "{report}"
    );
    assert!(report["hollow"][0].as_str().unwrap().contains("determinism is inconclusive"), "{report}");
}

#[test]
fn a_pass_names_the_rules_that_never_or_hardly_fired() {
    let rules = "never e\n---- :: deep\npair e e --> tt\n\ndefn never e :: :: never :: N_ by\n\nnever e\n---- :: again\nnever (run e)\n";
    let desk = calculus("", "", rules);
    let ran = desk.run(&format!("{RUN} --cases 100 --out out")).exits(0);
    ends_with(ran, &["No counterexample in", "(seed 1), but S_deep, N_again never fired"]);
    each_report_says(&desk, "out", "S_deep, N_again never fired");
    assert_eq!(desk.run("check c.ott -e tt --json").exits(0).json()["thin"], serde_json::json!([]));
    ends_with(run("run tdos --cases 5 --seed 1").exits(0), &["hardly fired"]);
    ends_with(
        run("run tdos unions --cases 5 --seed 1").exits(0).says("thin: in unions"),
        &["thin in tdos, unions"],
    );
}

#[test]
fn few_and_tiny_cases_are_thin_only_if_the_grammar_has_more() {
    let desk =
        calculus("", "", "defn e ok :: :: ok :: Ok_ by\n\n---- :: tt\ntt ok\n\n---- :: run\nrun tt ok\n");
    desk.write("c.theorems", desk.read("c.theorems") + "typing e ok\n");
    let ran = desk.run(&format!("{RUN} --cases 100")).exits(0);
    ends_with(ran, &["the distinct cases are few (2)", "the cases are tiny"]);
    desk.write("c.ott", "grammar\ne :: e_ ::=\n | a :: :: a\n | b :: :: b\n\ndefns J :: '' ::=\ndefn e --> e' :: :: step :: S_ by\n\n---- :: a\na --> b\n");
    desk.write("c.theorems", "use c.ott\nstep e --> e'\n");
    ends_with(
        desk.run(&format!("{RUN} --cases 100")).exits(0),
        &["No counterexample in 100 cases (seed 1)."],
    );
}
