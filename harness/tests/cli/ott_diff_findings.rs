//! One bug of another program is one finding, and hides no other.

use serde_json::Value;

use crate::Desk;

fn origins(findings: &[Value]) -> Vec<&str> {
    let mut origins: Vec<&str> = findings.iter().map(|it| it["origin"].as_str().unwrap()).collect();
    origins.sort_unstable();
    origins
}

#[test]
fn wrong_values_are_told_apart_by_the_step_to_blame() {
    let (desk, diff) = (Desk::with("tdos-ott"), "diff tdos-ott --timeout 1m --cases 300 --seed 1 --json");
    let diff = format!("{diff} --against 'mergefuzz serve tdos-ott.ott --lax'");
    let (beta, cast) =
        ("another term: in a step of Step_beta", "another term: in a step of Step_cast by Cast_char");
    desk.edit("tdos-ott.ott", "(e[x := v'])", "(e[x := v])");
    assert_eq!(origins(&desk.run(&diff).exits(1).findings()), [beta]);
    // This one needs only an annotation, which the terms of the other have too.
    desk.edit("tdos-ott.ott", "c --[Char]-> c", "c --[Char]-> c ,, c");
    assert_eq!(origins(&desk.run(&diff).exits(1).findings()), [beta, cast]);
}

#[test]
fn a_wrong_premise_is_one_finding_under_whichever_steps_it_shows() {
    let desk = Desk::with("nested");
    desk.edit(
        "nested.ott",
        "v2 --[A]-> v2'\n-------------------- :: merge_right\nv1 ,, v2",
        "v2 --[A]-> v2'\n---- :: merge_right\nv2",
    );
    let against = "--against 'mergefuzz serve nested.ott --lax --fuel 100' --timeout 1m --property behaviour";
    let findings =
        desk.run(&format!("diff nested {against} --cases 400 --seed 1 --json")).exits(1).findings();
    assert_eq!(origins(&findings), ["another term: in a step of Step_cast by Cast_merge_right"]);
}

#[test]
fn two_bugs_in_a_compiled_in_calculus_are_two_findings() {
    let against = "--against 'mergefuzz serve tdos --lax --fault beta-uncast --fault literal-zeroed'";
    let findings =
        Desk::new().run(&format!("diff tdos {against} --cases 300 --seed 1 --json")).exits(1).findings();
    let steps: Vec<_> =
        origins(&findings).into_iter().filter_map(|it| Some(it.split_once("step of ")?.1)).collect();
    assert!(
        findings.len() == 2 && steps.contains(&"STEP-BETA") && steps.contains(&"STEP-ANNOV by TREDUCE-LIT"),
        "{findings:#?}"
    );
}

#[test]
fn every_line_of_an_error_counts_but_those_that_shrinking_removes() {
    let desk = Desk::new();
    // Both errors need only an annotation, and end alike. A merge around one adds a line.
    let script = r#"while read -r line; do
        id=${line#*:}; id=${id%%,*}
        case $line in *'"merge"'*) context='\\nin a merge' ;; *) context= ;; esac
        case $line in
            *'"anno",["int"'*) error='cannot widen' ;;
            *'"anno",["bool"'*) error='no such conversion' ;;
            *) printf '%s\n' "$line" | mergefuzz serve tdos; continue ;;
        esac
        printf "{\"id\": $id, \"type\": null, \"error\": \"$error$context\\\\nin the program\"}\n"
    done"#;
    desk.write("peer.sh", script);
    let findings = desk
        .run("diff tdos --against 'sh peer.sh' --timeout 1m --cases 60 --seed 1 --json")
        .exits(1)
        .findings();
    let origin = |error| format!("a well-typed term is rejected: {error}; in the program");
    assert_eq!(origins(&findings), [origin("cannot widen"), origin("no such conversion")]);
}
