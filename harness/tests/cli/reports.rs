//! The files of a report, and the output for papers.

use crate::{Desk, run};

/// A campaign whose finding quotes a program that writes markup and escapes.
fn hostile() -> Desk {
    let desk = Desk::new();
    desk.write(
        "peer.sh",
        r#"while read -r line; do case $line in
          *merge*) printf '<script>alert(1)</script> ``` ]]> \033[31m \001 &amp;\n' >&2; exit 1 ;;
          *) printf '%s\n' "$line" | mergefuzz serve tdos ;;
        esac; done"#,
    );
    desk.run("diff tdos --against 'sh peer.sh # <b>|*' --cases 100 --seed 1 --fail-fast --out out").exits(1);
    desk
}

#[test]
fn foreign_text_stays_text() {
    let desk = hostile();
    for file in ["report.html", "junit.xml", "report.md", "report.json"] {
        let text = desk.read(&format!("out/{file}"));
        assert!(text.contains("alert(1)") && !text.contains(['\u{1b}', '\u{1}']), "{file}");
        assert!(
            file == "report.md"
                || file == "report.json"
                || !text.contains("<script") && !text.contains("<b>"),
            "{file}"
        );
    }
    let markdown = desk.read("out/report.md");
    assert!(markdown.contains("````text\n") && markdown.contains(r"&lt;b&gt;\|\*"), "{markdown}");
}

#[test]
fn the_page_leads_with_the_verdict_and_needs_nothing_else() {
    let desk = Desk::new();
    desk.run("run tdos --fault and-swapped --property preservation --property cast-preservation --cases 300 --seed 1 --out out").exits(1);
    let page = desk.read("out/report.html");
    let places = ["<h1>4 counterexamples", "class=\"matrix\"", "<mark>", "<svg", "Rule coverage"]
        .map(|part| page.find(part).expect(part));
    assert!(places.is_sorted());
    assert!(!page.contains("http") && !page.contains("src="));
    assert_eq!(desk.read("out/junit.xml").matches("<failure").count(), 2);
}

#[test]
fn latex_that_is_too_large_to_set_comes_with_a_warning() {
    for arguments in
        ["--trace --fuel 2000 -e 'fix x. x : Int'", &format!("-e '1 : Int{}'", " & Top".repeat(300))]
    {
        crate::run(&format!("eval tdos --latex {arguments}")).exits(0).complains("TeX may refuse");
    }
}

#[test]
fn the_graph_has_its_forks() {
    let graph = crate::run("eval tdos --fault merge-unchecked --dot -e '0 ,, 1 : Int'").exits(1).out;
    assert_eq!((graph.matches("color=red").count(), graph.matches("peripheries=2").count()), (2, 2));
}

#[test]
#[ignore = "needs Python"]
fn the_junit_report_is_well_formed() {
    let odd = Desk::new();
    odd.write("terms", "'\u{ffff}' : Char & Top");
    odd.run("check tdos terms --fault and-swapped --out out").exits(1);
    for desk in [hostile(), odd] {
        desk.shell("python3 -c 'import xml.dom.minidom as x; x.parse(\"out/junit.xml\")'").exits(0);
    }
}

#[test]
#[ignore = "needs pdflatex with mathpartir, and Graphviz"]
fn latex_compiles_and_graphs_are_drawn() {
    let (desk, mut body) = (Desk::new(), String::new());
    for calculus in ["tdos", "tdos-variant", "elaboration", "bidirectional", "applicative", "unions"] {
        desk.run(&format!("gen {calculus} --cases 12 --size 24 --seed 1 > terms")).exits(0);
        let awkward = r#"\{}%$#&_^~é"#.chars().map(|it| {
            if calculus == "unions" { format!("[\"{it}\"][0]\n") } else { format!("'{it}' : Char\n") }
        });
        desk.write("terms", desk.read("terms") + &awkward.collect::<String>());
        body +=
            &desk.run(&format!("eval {calculus} terms --latex --derivation --trace --fuel 6")).exits(0).out;
        desk.run(&format!("eval {calculus} terms --dot | dot -Tsvg")).exits(0).says("<svg");
    }
    desk.write("deep", format!("1{}", " : Int".repeat(60)));
    let deep = desk.run("eval bidirectional deep --latex").exits(0).says(r"\mathcal{D}_{9} =");
    assert_eq!(deep.err, "");
    body += &deep.out;
    desk.write("paper.tex", format!("\\documentclass{{article}}\n\\usepackage{{mathpartir}}\n\\begin{{document}}\n{body}\\end{{document}}\n"));
    desk.shell(
        "pdflatex -halt-on-error -interaction=nonstopmode paper.tex > log || tail -30 log; test -s paper.pdf",
    )
    .exits(0);
}

#[test]
fn several_calculi_get_a_row_each_unless_more_is_asked_for() {
    let campaign = "run tdos unions --fault literal-zeroed --cases 400 --seed 1";
    let brief = run(campaign).exits(1).says("tdos: soundness fails").out;
    let cells = |name: &str| {
        let row = brief.lines().find(|line| line.starts_with(name)).unwrap();
        row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).skip(3).collect::<Vec<_>>()
    };
    assert_eq!(cells("tdos")[..4], ["held", "held", "held", "FAILS"]);
    assert!(cells("tdos")[4].ends_with("of 18 FAIL") && !brief.contains("subtyping-reflexive"));
    assert_eq!(cells("unions"), ["held", "-", "-", "-", "8 held", "37 of 37"]);
    run(&format!("{campaign} --verbose")).exits(1).says("subtyping-reflexive");
}

#[test]
fn every_report_names_the_limits_that_runs_hit() {
    let desk = Desk::new();
    desk.write("terms", "fix x. x : Int\n1 ,, True ,, 'a' ,, () : Int\n1 : Int\n");
    let ran = desk.run("check tdos terms --fuel 3 --max-nodes 7 --out out").exits(0);
    let said = "fuel 2 (1 at the limit on steps, --fuel 3; 1 at the limit on nodes, --max-nodes 7); value 1";
    for file in ["report.html", "junit.xml", "report.md"] {
        assert!(desk.read(&format!("out/{file}")).contains(said), "{file}\n{}", ran.out);
    }
    let row = &desk.run("report out --json").json()["calculi"][0];
    assert_eq!(
        (&row["outcomes"]["fuel"], &row["limits"]),
        (&2.into(), &serde_json::json!({"steps": 1, "nodes": 1}))
    );
    desk.run("report out").says(said);
    desk.edit("out/campaign.json", "\"limits\"", "\"not in an older checkpoint\"");
    desk.run("report out").exits(0).says("fuel 2 (at a limit that was not recorded)");
    desk.run("eval tdos terms --fuel 3 --max-nodes 7 --json")
        .says(r#""limit":"steps""#)
        .says(r#""limit":"nodes""#);
}

#[test]
fn a_limit_of_the_engine_is_named_as_that() {
    let desk = Desk::with("stlc");
    desk.write("deep.ott", desk.read("stlc.ott") + DEEPER);
    desk.write("deep.theorems", "use deep.ott\nstep e ~> e'\n");
    let term = "-e true";
    assert_eq!(desk.run(&format!("eval deep.theorems --json {term}")).json()["limit"], "size");
    desk.run(&format!("check deep.theorems {term} --out out"));
    assert!(desk.read("out/report.md").contains("fuel 1 (at the limit on the size of a term)"));
}

/// A step whose premise asks of an ever larger term.
const DEEPER: &str = "
defns
Deep :: '' ::=

defn
e ~> e' :: :: deeper :: Deep_ by

if e then e else e ~> e'
---- :: on
e ~> e'
";
