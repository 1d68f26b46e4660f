//! Campaigns on Ott files: their verdicts, their findings, and their folders when files change or move.

use serde_json::{Value, json};

use crate::ott_files::{TRANSITIVE, types_with};
use crate::{Desk, LOOSE_IF, run, timeless};

fn with_loose_if() -> Desk {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", LOOSE_IF.0, LOOSE_IF.1);
    desk
}

#[test]
fn a_bare_run_includes_the_shipped_calculi_and_they_hold() {
    let report = run("run --cases 1500 --seed 1 --json").exits(0).json();
    let rows = report["calculi"].as_array().unwrap();
    let shipped: Vec<&Value> = rows.iter().filter(|row| row["outline"].is_object()).collect();
    let names: Vec<&str> = shipped.iter().map(|row| row["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["stlc", "tdos-ott", "nested", "polymorphic", "references", "blame", "records"]);
    assert_eq!(report["warnings"], json!([]));
    for row in shipped {
        assert_eq!(row["unreached"], json!([]), "{}", row["name"]);
        assert!(row["properties"].as_object().unwrap().values().all(|it| it["checked"].as_u64() > Some(10)));
    }
}

#[test]
fn a_bare_run_that_is_too_short_for_the_shipped_theorems_only_warns() {
    run("run --cases 10 --seed 1").exits(0).says("warning: no case of nested met the premises of");
}

#[test]
fn a_counterexample_comes_in_the_users_notation_with_its_derivation() {
    let desk = with_loose_if();
    let ran = desk.run("run stlc.ott --cases 300 --seed 1").exits(1).says("stlc.ott: preservation fails");
    let ran = ran.says("[Type_if]").says("if [] |- e : A and e --> e', then [] |- e' : A").says("size 6,");
    let command = ran.out.lines().find_map(|line| line.trim().strip_prefix("reproduce")).unwrap();
    desk.shell(command).exits(1).says("preservation fails");
    let page = desk.read("mergefuzz-out/report.html");
    assert!(page.contains("[FAILS: no rule applies]</mark>"), "{page}");
    assert!(page.contains("<figcaption>Type_if: ") && page.contains("<code>G |- e3 : B</code>"), "{page}");
}

#[test]
fn a_report_says_what_was_guessed() {
    let desk = Desk::with("stlc");
    desk.shell("rm stlc.theorems; mergefuzz run stlc.ott --cases 99")
        .exits(0)
        .says("guessed: typing `[] |- e : A`");
    for report in ["report.md", "report.html"] {
        let report = desk.read(&format!("mergefuzz-out/{report}"));
        assert!(report.contains("guessed: typing") && report.contains("for at most one e"), "{report}");
    }
}

#[test]
fn a_report_says_which_role_is_missing() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.theorems", "value   value e", "");
    desk.run("run stlc.ott --cases 50")
        .exits(0)
        .says("progress is not checked, for there is no `value` line");
}

#[test]
fn a_file_with_types_only_has_its_theorems_checked() {
    let desk = types_with(TRANSITIVE);
    for budget in ["--cases 300", "--exhaustive 3"] {
        let ran = desk.run(&format!("run types.theorems {budget} --json")).exits(1);
        let (findings, row) = (ran.findings(), &ran.json()["calculi"][0]);
        assert_eq!(
            (findings.len(), &findings[0]["term"]),
            (1, &"transitive: A = Even; B = Nat; C = Top".into())
        );
        assert_eq!((&row["unreached"], &row["never_fired"]), (&json!(["Odd_never"]), &json!([])));
    }
    desk.run("replay mergefuzz-out/findings").exits(1).says("still fails");
}

#[test]
fn a_theorem_whose_premises_were_never_met_is_no_pass() {
    let desk = types_with("theorems\n\nA odd\n---- :: vacuous\nA <: Top\n\nA <: B\n---- :: plain\nA <: B\n");
    desk.run("run types.ott --cases 200").exits(3).says("no case of types.ott met the premises of vacuous");
    desk.run("run types.ott --cases 200 --property plain").exits(0);
    run("run nested --without Sub_top --property disjointness_sound --cases 100").exits(3);
}

#[test]
fn counterexamples_that_wrap_the_same_one_are_one_finding() {
    let campaign = "run nested --without Sub_top --property toplike_above_top --cases 300 --seed 1 --json";
    let findings = run(campaign).exits(1).findings();
    assert_eq!((findings.len(), &findings[0]["term"]), (1, &"toplike_above_top: A = Top".into()));
}

#[test]
fn a_finding_moves_with_its_file_and_replays_under_todays_rules() {
    let desk = with_loose_if();
    desk.shell("mkdir 'my rules'; mv stlc.* 'my rules'").exits(0);
    desk.run("run \"$PWD/my rules/stlc.ott\" --cases 300 --seed 1 --out 'my rules/out'").exits(1);
    assert!(desk.files("my rules/out/findings")[0].1.contains(r#"calculus = "../../stlc.ott""#));
    desk.shell("mv 'my rules' moved; mergefuzz replay moved/out/findings").exits(1).says("moved/stlc.ott");
    desk.edit("moved/stlc.ott", LOOSE_IF.1, LOOSE_IF.0);
    desk.shell("cd moved/out; mergefuzz replay findings").exits(0).says("holds now");
    desk.shell("rm moved/stlc.*; mergefuzz replay moved/out/findings").exits(2).complains("moved/stlc.ott");
}

#[test]
fn a_known_finding_excuses_its_own_failure_and_no_deleted_rule() {
    let desk = with_loose_if();
    desk.run("run stlc.ott --cases 300 --seed 1 --out old").exits(1);
    let campaign = "run ./stlc.theorems --cases 300 --seed 2 --known old/findings";
    desk.run(campaign).exits(0).says("beside 1 known");
    for rule in ["Step_if_true", "Step_if_false", "Step_if", "Step_beta", "Step_argument", "Value_abs"] {
        desk.run(&format!("{campaign} --without {rule}")).exits(1);
    }
    desk.shell("mkdir other; cp stlc.* other; mergefuzz run other/stlc.ott --cases 300 --known old/findings")
        .exits(1);
}

#[test]
fn threads_shards_and_the_spelling_of_the_path_change_nothing() {
    let desk = Desk::with("nested");
    let campaign = "--without Sub_arrow.2 --cases 400 --seed 3";
    let whole = timeless(desk.run(&format!("run nested.ott {campaign} -j1 --json")).exits(1).json());
    desk.run(&format!("run nested.ott {campaign} -j2 --shard 0/2 --out a"));
    desk.shell(&format!(
        "mkdir sub; cd sub; mergefuzz run ../nested.theorems {campaign} --shard 1/2 --out ../b"
    ));
    assert_eq!(timeless(desk.run("report a b --out both --json").exits(1).json()), whole);
    desk.shell("cd sub; mergefuzz replay ../both/findings").exits(1).says("still fails");
}

#[test]
fn resuming_or_merging_across_changed_rules_is_refused() {
    let desk = Desk::with("stlc");
    desk.run("run stlc.ott --cases 100 --shard 0/2 --out a").exits(0);
    desk.edit("stlc.ott", "called by value", "with a comment that changes nothing");
    desk.run("run ./stlc.theorems --resume --out a").exits(0);
    desk.shell("cd a; mergefuzz run --resume --out .").exits(0).says("stlc.");
    desk.edit("stlc.ott", LOOSE_IF.0, LOOSE_IF.1);
    let before = desk.read("a/campaign.json");
    desk.run("run --resume --out a").exits(2).complains("have changed since it ran");
    assert_eq!(desk.read("a/campaign.json"), before);
    desk.run("run stlc.ott --cases 100 --shard 1/2 --out b").exits(1);
    desk.run("report a b").exits(2).complains("changed between them");
}

#[test]
fn two_files_of_one_name_keep_their_findings_apart() {
    let desk = with_loose_if();
    desk.shell("mkdir other; cp stlc.* other").exits(0);
    desk.edit("other/stlc.ott", ":: if_true", ":: if_yes");
    desk.run("run stlc.ott other/stlc.ott --cases 300 --seed 1").exits(1);
    assert_eq!(desk.files("mergefuzz-out/findings").len(), 2);
}

#[test]
fn shrink_minimizes_a_given_term_and_a_fuzzers_bytes() {
    let desk = with_loose_if();
    let term = r"(\f : Bool. if f then true else \y : Bool -> Bool. y) (if true then false else true)";
    assert_eq!(desk.run(&format!("shrink stlc.ott -e '{term}' --json")).exits(1).findings()[0]["size"], 6);
    desk.write("bytes", (0..400u32).map(|at| (at * at * 37 + 11) as u8).collect::<Vec<_>>());
    desk.run("check stlc --bytes bytes").exits(0).says("1 case");
}

#[test]
fn ablate_drops_each_premise() {
    let table = run("ablate stlc --cases 300 --seed 1 --json").exits(0).json();
    let row =
        |name: &str| table["ablations"].as_array().unwrap().iter().find(|it| it["without"] == name).unwrap();
    assert_eq!(row("Type_app.2")["findings"][0]["property"], "preservation");
    assert_eq!(row("Step_beta.1")["findings"][0]["property"], "determinism");
    assert_eq!((&row("Type_if")["findings"], &row("Type_if")["cases"]), (&json!([]), &json!(300)));
    assert!(row("Step_function.1")["skipped"].as_str().unwrap().starts_with("it gives a variable"));
    run("ablate stlc --only Step_function.1 --cases 4000 --seed 1").exits(0).says("determinism");
    let desk = types_with(TRANSITIVE);
    desk.run("ablate types.ott --cases 200").exits(0).says("no theorem reaches it").says("A = Even; B = Nat");
}

/// For each property of the shipped calculi, rules or premises without one of which it fails in each that has it.
const BREAKERS: [(&str, &str); 37] = [
    ("determinism", "Disjoint_base.1 Value_anno.1 Step_beta.1 Red_add.1 Red_ref.1 Typ_record.2"),
    ("preservation", "Isomorphic_same Runtime_same Type_unit Type_app.2 Typ_if.2 Inf_loc Sub_nat"),
    ("progress", "Value_int Value_true Red_beta Step_proj"),
    ("subtyping_reflexive", "Ordinary_top Sub_base"),
    ("subtyping_transitive", "Sub_split.2 Sub_and.1"),
    ("subtyping_substitution", "Ordinary_top"),
    ("toplike_above_top", "Sub_top"),
    ("above_top_toplike", "Toplike_top"),
    ("ordinary_or_splits", "Ordinary_top"),
    ("splits_not_ordinary", "Ordinary_record.1"),
    ("split_loses_nothing", "Ordinary_base Ordinary_int"),
    ("runtime_subtype_is_subtype", "Ordinary_top"),
    ("isomorphic_equivalent", "Ordinary_top"),
    ("disjointness_symmetric", "Disjoint_top_left Disjoint_shapes"),
    ("disjointness_sound", "Sub_top.2 Toplike_top"),
    ("disjointness_covariant", "Sub_top.2"),
    ("disjointness_substitution", "Toplike_var.2"),
    ("cast_progress", "Sub_top.2 Cast_int"),
    ("cast_preservation", "Runtime_same Isomorphic_same Type_unit"),
    ("cast_deterministic", "Disjoint_base.1 Type_merge_values.1"),
    ("cast_transitive", "Cast_arrow.3 Cast_record.1 Sub_top.2"),
    ("cast_needs_subtype", "Sub_base"),
    ("casts_consistent", "Disjoint_top_left Toplike_top"),
    ("consistency_sound", "Disjoint_base.1"),
    ("arrow_inversion", "Has_first"),
    ("value_subsumption", "Chk_and.2"),
    ("read_back", "Red_get"),
    ("blame_theorem", "Safe_cast.2"),
    ("safety_is_preserved", "Safe_bool"),
    ("subtyping_spares_both", "Pos_dyn"),
    ("both_make_subtyping", "Sub_dyn"),
    ("reflexivity", "Sub_nat"),
    ("transitivity", "Sub_all.1"),
    ("narrowing", "Sub_all.1"),
    ("width", "Sub_nat"),
    ("depth", "Sub_record"),
    ("permutation", "Sub_nat"),
];

#[test]
fn a_broken_rule_makes_each_shipped_theorem_fail() {
    for calculus in ["stlc", "tdos-ott", "nested", "polymorphic", "references", "blame", "records"] {
        let listed = run(&format!("list {calculus} --json")).json();
        for property in listed["calculi"][0]["properties"].as_array().unwrap() {
            let property = property["name"].as_str().unwrap();
            let (_, breakers) =
                BREAKERS.iter().find(|it| it.0 == property).unwrap_or_else(|| panic!("{property}"));
            let campaign =
                format!("run {calculus} --property {property} --cases 3000 --seed 1 --fail-fast -j1");
            let breaks = |breaker: &str| run(&format!("{campaign} --without {breaker}")).code == 1;
            assert!(breakers.split(' ').any(breaks), "{calculus} {property}");
        }
    }
}

#[test]
fn a_calculus_that_is_split_over_two_files_gets_a_hint_of_init() {
    let desk = Desk::with("stlc");
    let whole = desk.read("stlc.ott");
    let (statics, dynamics) = whole.split_once("defn\nvalue e").unwrap();
    desk.write("a.ott", statics);
    desk.write("b.ott", format!("defns\nMore :: '' ::=\n\ndefn\nvalue e{dynamics}"));
    desk.run("run a.ott b.ott").exits(2).complains("`mergefuzz init a.ott b.ott`");
    desk.run("run b.ott a.ott").exits(2).complains("`mergefuzz init b.ott a.ott`");
    desk.run("eval a.ott b.ott").exits(2).complains("`mergefuzz init a.ott b.ott`");
    desk.run("init a.ott b.ott").exits(0);
    desk.run("run a.ott b.ott").exits(2).complains("name only a.theorems");
    desk.run("run a.theorems --cases 10").exits(0);
    desk.write("twin.ott", whole);
    assert!(!desk.run("run stlc.ott twin.ott --without Nothing").exits(2).err.contains("one calculus"));
}

#[test]
fn a_term_that_looks_like_a_comment_or_a_flag_is_reproduced() {
    for form in ["% e", "%", "-- e", "--", "- e", "-h", "--json", "# e"] {
        let desk = Desk::new();
        desk.write(
            "-c.ott",
            format!(
                "grammar\ne :: e_ ::=\n | a :: :: a\n | b :: :: b\n | {} :: :: odd\n\n\
                 defns J :: '' ::=\ndefn e ~> e' :: :: step :: S_ by\n\n\
                 ---- :: one\n( {form} ) ~> a\n\n---- :: other\n( {form} ) ~> b\n",
                form.split(' ')
                    .map(|word| if word == "e" { "e".into() } else { format!("'{word}'") })
                    .collect::<Vec<_>>()
                    .join(" ")
            )
            .replace(" :: :: odd\n", " :: :: odd\n | ( e ) :: S :: paren\n"),
        );
        let found = &desk.run("run --cases 50 --seed 1 -j1 --json -- -c.ott").exits(1).findings()[0];
        let term = found["term"].as_str().unwrap();
        assert!(term.starts_with(form.trim_end_matches(" e")), "{term}");
        desk.shell(found["reproduce"].as_str().unwrap()).exits(1).says("determinism fails");
        desk.write("terms", format!("% a comment, then\n-- another\n{term}\n"));
        desk.run("check ./-c.ott terms").exits(1).says("in 1 case");
    }
}
