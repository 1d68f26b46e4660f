//! A short campaign on each default calculus. It is also the only test that `ci/mutants` runs.

use std::process::Command;

#[test]
fn the_default_calculi_hold_and_fire_every_rule() {
    for calculus in
        ["tdos", "tdos-variant", "elaboration", "bidirectional", "applicative", "minijs", "unions"]
    {
        let out = tempfile::tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_mergefuzz"));
        command.args(["run", calculus, "--cases", "2000", "--seed", "1", "--fail-fast", "--json", "--out"]);
        let output = command.arg(out.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let row = &report["calculi"][0];
        assert_eq!(row["cases"], 2000, "{calculus}");
        assert_eq!(row["never_fired"], serde_json::json!([]), "{calculus}");
        for (property, tally) in row["properties"].as_object().unwrap() {
            assert!(tally["checked"].as_u64().unwrap() >= 100, "{calculus} hardly checks {property}");
        }
    }
}
