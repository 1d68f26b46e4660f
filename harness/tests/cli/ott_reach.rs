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
fn each_rule_of_a_calculus_with_a_store_fires_in_one_case_of_500() {
    for seed in 1..=2 {
        let report =
            Desk::new().run(&format!("run references --seed {seed} --cases 3000 --json")).exits(0).json();
        let (row, thin) = (&report["calculi"][0], &report["thin"]);
        let is_often = |(rule, cases): (&String, &serde_json::Value)| {
            cases.as_u64() >= Some(6)
                && cases.as_u64() <= row["coverage"][rule].as_u64().min(row["cases"].as_u64())
        };
        let fired_in = row["fired_in"].as_object().unwrap();
        assert!(fired_in.len() > 40 && fired_in.iter().all(is_often), "{fired_in:?}");
        assert_eq!(thin, &serde_json::json!([]));
    }
}

/// `Seen_any` fires only for a rule of typing that never applies.
const ONLY_ILL_TYPED: &str = "
use stlc.theorems

grammar
term, e, v :: 'term_' ::=
  | same e :: M :: same

equations
same e === e

defns
More :: '' ::=

defn
seen e :: :: seen :: 'Seen_' by

---- :: any
seen e

rules

seen (same e1)
not seen e2
---- :: never
G |- if e1 then e2 else e3 : Bool
";

#[test]
fn a_draw_that_is_discarded_fires_its_rules_in_no_case() {
    let desk = Desk::with("stlc");
    desk.write("more.theorems", ONLY_ILL_TYPED);
    // Under `--total` terms without a type are drawn too.
    let campaign = "run more.theorems --total --without Type_if --seed 1 --cases 1000 --json";
    let row = desk.run(campaign).exits(0).json()["calculi"][0].clone();
    assert!(row["coverage"]["Seen_any"].as_u64() > Some(0), "{row}");
    assert_eq!(row["fired_in"]["Seen_any"], 0);
}

#[test]
fn a_name_is_tried_out_of_its_scope() {
    for premise in ["Ok_and.1", "Bounds_var.2", "Bounds_var.3"] {
        let flags = "--property disjointness_sound --seed 1 --cases 3000 --fail-fast";
        Desk::new().run(&format!("run polymorphic --without {premise} {flags}")).exits(1);
    }
}

#[test]
fn two_changes_of_an_instance_are_tried_together() {
    let desk = Desk::with("polymorphic");
    // Transitivity then fails only if one premise narrows a bound, and the other needs the narrow one.
    desk.edit("polymorphic.ott", "D, X * B1 |- A2 <: B2", "D, X * A1 |- A2 <: B2");
    for seed in 1..=3 {
        let flags = format!("--property subtyping_transitive --seed {seed} --cases 1500 --fail-fast");
        desk.run(&format!("run polymorphic.theorems {flags}")).exits(1);
    }
}

#[test]
fn what_the_premises_of_an_instance_compute_is_changed_and_fed_back() {
    let desk = Desk::with("polymorphic");
    // This lets `0 ,, (1 ,, ())` have a type. Merges of that shape are mostly the results of casts.
    desk.edit("polymorphic.ott", "u ~~ u1\nu ~~ u2", "u1 ~~ u1\nu ~~ u2");
    for seed in 1..=3 {
        let flags = format!("--property casts_consistent --seed {seed} --cases 1000 --fail-fast");
        desk.run(&format!("run polymorphic.theorems {flags}")).exits(1).says("casts_consistent fails");
    }
}

#[test]
fn a_context_may_lead_under_a_binder_that_has_no_name() {
    let desk = Desk::with("blame");
    // This slip makes an application bind `x` in its function, where a context has its hole.
    desk.edit("blame.ott", r"(\x : A. e) v ~> e[x ~> v]", "e v ~> e[x ~> v]");
    desk.run("run blame.theorems --seed 1 --cases 50").exits(1).says("determinism fails");
}
