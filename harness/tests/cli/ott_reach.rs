//! Faults that only a kind of case shows which is easily left out.

use crate::{Desk, Ran};

fn campaign(file: &str, cases: u32) -> Ran {
    let desk = Desk::new();
    desk.shell("cp \"$CHECKOUT\"/harness/tests/cases/reach/* .").exits(0);
    desk.run("init --from stlc").exits(0);
    desk.run(&format!("run {file} --seed 1 --cases {cases} --json"))
}

fn fails(ran: &Ran, property: &str) -> bool {
    ran.findings().iter().any(|finding| finding["property"] == property)
}

#[test]
fn the_values_of_an_instance_share_their_names() {
    let ran = campaign("substitution-lemmas.theorems", 2_000).exits(1);
    assert!(["commutes", "barendregt_without_freshness", "idempotent"].iter().all(|it| fails(&ran, it)));
    assert_eq!(campaign("free-variable.theorems", 300).exits(1).findings()[0]["term"], "refl: A = X");
}

#[test]
fn a_case_may_have_many_labels() {
    campaign("four-labels.theorems", 5_000).exits(1);
}

#[test]
fn a_rule_that_needs_a_detour_is_reached() {
    assert!(fails(&campaign("recursive-coercion.ott --fail-fast", 50_000).exits(1), "preservation"));
}

#[test]
fn a_term_in_a_box_is_as_large_as_a_bare_one() {
    let size = |file| campaign(file, 1_000).exits(0).json()["calculi"][0]["mean_size"].as_f64().unwrap();
    assert!(size("boxed.theorems") > 0.9 * size("stlc.theorems"));
}

#[test]
fn a_theorem_about_weakening_gets_terms_that_use_their_contexts() {
    let desk = Desk::with("stlc");
    // It is false only of a term that uses two entries of its context.
    let theorem =
        "G, x : A, y : B |- e : A1\n---- :: strengthening\nG, x : A |- e : A1 or G, y : B |- e : A1";
    desk.write("s.theorems", format!("use stlc.ott\n\ntheorems\n\n{theorem}\n"));
    desk.run("run s.theorems --seed 1 --cases 200").exits(1);
}

#[test]
fn a_wrong_bound_under_subsumption_is_used_until_it_gets_stuck() {
    let ran = campaign("covariant-bounds.ott --property progress --fail-fast", 1_500);
    assert!(fails(&ran.exits(1), "progress"));
}

#[test]
fn a_cell_is_aliased_overwritten_and_read_back() {
    let desk = Desk::with("references");
    // Without a store typing, a covariant reference shows only as a stuck term.
    let roles = "typing none ; [] |- e => A\nstep < e , s > --> < e' , s' >\nvalue v";
    let equations = "equations\nbare (v : A) === bare v\nbare v === v";
    desk.write("bare.theorems", format!("use references.ott\n{roles}\n{equations}\n"));
    let campaign = "run bare.theorems --without Sub_ref.2 --seed 1 --cases 1500 --fail-fast";
    desk.run(campaign).exits(1).says("progress fails").says(":=");
}

#[test]
fn a_name_is_tried_out_of_its_scope() {
    for premise in ["Ok_and.1", "Bounds_var.2", "Bounds_var.3"] {
        let flags = "--property disjointness_sound --seed 1 --cases 20000 --fail-fast";
        Desk::new().run(&format!("run polymorphic --without {premise} {flags}")).exits(1);
    }
}
