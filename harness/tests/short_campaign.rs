//! A short campaign on each default calculus. Its first test is the only one that `ci/mutants` runs.

use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

/// The reports, up to the first with a counterexample.
static REPORTS: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let mut reports: Vec<Value> = Vec::new();
    for calculus in
        ["tdos", "tdos-variant", "elaboration", "bidirectional", "applicative", "minijs", "unions"]
    {
        let out = tempfile::tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_mergefuzz"));
        command.args(["run", calculus, "--cases", "2000", "--seed", "1", "--fail-fast", "--json", "--out"]);
        // A run that dies has found nothing.
        reports.push(
            serde_json::from_slice(&command.arg(out.path()).output().unwrap().stdout).unwrap_or_default(),
        );
        if reports.last().is_some_and(|report| report["verdict"] == "counterexample") {
            break;
        }
    }
    reports
});

#[test]
fn there_is_no_counterexample() {
    for report in &*REPORTS {
        assert_ne!(report["verdict"], "counterexample", "{}", report["findings"]);
    }
}

#[test]
fn every_rule_fires_and_every_property_is_checked() {
    for report in &*REPORTS {
        let row = &report["calculi"][0];
        assert_eq!((&report["verdict"], &row["cases"]), (&"held".into(), &2000.into()), "{}", row["name"]);
        assert_eq!(row["never_fired"], serde_json::json!([]), "{}", row["name"]);
        for (property, tally) in row["properties"].as_object().unwrap() {
            assert!(tally["checked"].as_u64().unwrap() >= 100, "{} hardly checks {property}", row["name"]);
        }
    }
}
