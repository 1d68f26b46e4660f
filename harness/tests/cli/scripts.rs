//! The scripts of `ci/`.

use crate::Desk;

/// A desk on which the scripts of the checkout use the program under test.
fn night() -> (Desk, &'static str) {
    let desk = Desk::new();
    desk.shell(r#"ln -s "$CHECKOUT/ci" .; mkdir known"#).exits(0);
    (desk, "export MERGEFUZZ=mergefuzz KNOWN=known OUT=night;")
}

#[test]
#[ignore = "needs bash"]
fn a_night_with_a_crash_fails_and_keeps_it() {
    let (desk, env) = night();
    desk.shell(&format!("{env} ci/campaign shard 0/1 tdos --cases 20 && ci/campaign merge")).exits(0);
    // It stands in for a fuzzer whose target crashes, on an input that `shrink` finds harmless.
    let cargo =
        r#"for word; do case $word in -exact_artifact_path=*) printf x > "${word#*=}" ;; esac; done; exit 1"#;
    desk.write("cargo", format!("#!/bin/sh\n{cargo}\n"));
    for target in ["parser", "tdos"] {
        desk.shell(&format!("{env} chmod +x cargo; PATH=$PWD:$PATH ci/campaign fuzz {target} 1")).exits(1);
    }
    let merged = desk.shell(&format!("{env} ci/campaign merge")).exits(1).says("2 crashes of fuzz targets");
    assert!(
        !merged.says("merged/crashes/parser").says("merged/crashes/tdos").out.contains("No counterexample")
    );
    assert_eq!(desk.read("night/merged/crashes/parser"), "x");
    for file in ["report.md", "report.html", "report.json", "junit.xml"] {
        assert!(desk.read(&format!("night/merged/{file}")).contains("crashes/parser"), "{file}");
    }
    desk.run("report night/merged").exits(1).says("crashes/parser");
}

#[test]
#[ignore = "needs bash"]
fn one_task_of_an_array_can_be_submitted_again() {
    let (desk, env) = night();
    let task = |job, id, count, max| {
        let array =
            format!("SLURM_ARRAY_JOB_ID={job} SLURM_ARRAY_TASK_ID={id} SLURM_ARRAY_TASK_COUNT={count}");
        desk.shell(&format!(
            "{env} {array} SLURM_ARRAY_TASK_MAX={max} bash ci/campaign.sbatch tdos --cases 30"
        ))
    };
    task(40, 2, 1, 2).exits(2).complains("holds no earlier array");
    task(41, 0, 3, 2).exits(0);
    task(41, 1, 3, 2).exits(0);
    task(42, 2, 1, 2).exits(0);
    desk.shell(&format!("{env} ci/campaign merge")).exits(0).says("30 cases (seed 41)");
}

#[test]
#[ignore = "needs bash"]
fn only_a_listed_mutant_may_survive() {
    let (desk, _) = night();
    desk.write("caught.txt", "a.rs:1:1: replace f\na.rs:2:1: replace g\n");
    desk.write("missed.txt", "a.rs:3:7: replace h\n");
    desk.write("timeout.txt", "a.rs:4:1: replace i\n");
    desk.write("list", "# comment\nequivalent\ta.rs: replace h\tit only memoizes\n");
    desk.shell("ci/mutants-score . list").exits(1).says("survives, and is not listed: a.rs:4:1: replace i");
    desk.write("list", desk.read("list") + "missed\ta.rs: replace i\tit loops\n");
    desk.shell("ci/mutants-score . list")
        .exits(0)
        .says("2 of 4 caught by a counterexample: 50%, or 67% without the 1");
    desk.write("list", desk.read("list").replace("it loops", ""));
    desk.shell("ci/mutants-score . list").exits(1).says("needs a kind and a reason");
}

#[test]
#[ignore = "needs bash and git"]
fn the_tables_of_public_files_are_held_against_their_clones() {
    let (desk, env) = night();
    let clone = "mkdir -p docs examples/public clones/draft/spec; cd clones/draft/spec; mergefuzz init --from stlc
        mv stlc.theorems ../../../examples/public/own.theorems; sed -i 's/e3 --> e2$/e3 --> true/' stlc.ott
        cd ..; git init -q; git add .; git -c user.name=a -c user.email=a@example.org commit -qm draft; git tag first";
    desk.shell(clone).exits(0);
    let page = r"## Verdicts
| [`own`](own) | a/draft | first | today | `spec` | 300 | fails preservation |
## Slips
| `own` | preservation | `if true then (\x : Bool. x) else (\x : Bool. x)` | `Step_if_true` | It gives `true` |
";
    let public = |page: String, arguments: &str| {
        desk.write("docs/public.md", page);
        desk.shell(&format!("{env} PAGE=docs/public.md ci/public clones {arguments}"))
    };
    public(page.to_owned(), "")
        .exits(0)
        .says("own, 300 cases: fails preservation")
        .says("x): fails preservation");
    public(page.replace("fails preservation", "holds"), "own").exits(1).says("but the page has: holds");
    public(page.replace("if true", "if false"), "").exits(1).says("holds, but the page has: fails");
    public(page.replace("a/draft", "a/other"), "").exits(1).complains("no clone of a/other");
    public(page.to_owned(), "other").exits(2).complains("no row for other");
}

#[test]
fn each_public_theorems_file_has_its_row() {
    let read = |path: &str| std::fs::read_to_string(crate::checkout().join(path)).unwrap();
    let (page, files) =
        (read("docs/public.md"), crate::checkout().join("examples/public").read_dir().unwrap());
    let names: Vec<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.iter().for_each(|name| assert!(page.contains(&format!("(../examples/public/{name})")), "{name}"));
    assert!(read("README.md").contains(&format!("[{} public calculi]", names.len())));
}
