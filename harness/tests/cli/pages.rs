//! What the HTML pages show of a thin pass, of a theorem about a run, and of slips.

use crate::Desk;

#[test]
fn a_pass_shows_each_rule_that_was_thin() {
    let desk = Desk::new();
    let thin = |calculus: &str| {
        let report =
            desk.run(&format!("run {calculus} --cases 2 --seed 1 --json --out {calculus}")).exits(0).json();
        let page = desk.read(&format!("{calculus}/report.html"));
        let section = page.split("What was thin").nth(1).unwrap().split("<h2>").next().unwrap().to_owned();
        let rules = report["calculi"][0]["coverage"].as_object().unwrap();
        let idle = rules.iter().filter(|(_, fired)| **fired == 0).count();
        assert!(idle > 0 && section.matches("never fired").count() == idle, "{section}");
        section
    };
    assert!(thin("tdos-ott").contains("class=\"conclusion\""));
    assert!(thin("tdos").contains("hardly fired (1 time)"));
    desk.run("run stlc --cases 300 --seed 1 --out ample").exits(0);
    assert!(!desk.read("ample/report.html").contains("What was thin"));
}

#[test]
fn a_theorem_about_a_run_shows_the_run() {
    let desk = Desk::with("blame");
    let theorems = "\ne blames p\n--- :: never\nnot e = e\n\ne --> e'\n--- :: still\ne = e'\n";
    desk.write("blame.theorems", desk.read("blame.theorems") + theorems);
    let term = "1 : Int =[l]=> Dyn : Dyn =[l1]=> Bool";
    desk.run(&format!("check blame.ott -e 'never: e = {term}' --out out"))
        .exits(1)
        .says("after 1       blame l");
    assert!(desk.read("out/report.html").contains("<th>after 1</th><td><code>blame l"));
    let one_step = desk.run(&format!("check blame.ott -e 'still: e = {term}'")).exits(1);
    assert!(!one_step.out.contains("after 1"));
}

/// A theorem whose run starts with a store.
const RUNS: &str = "
defns
Runs :: '' ::=

defn
e with s gives v :: :: gives :: Gives_ by

---------------- :: now
v with s gives v

< e , s > --> < e' , s' >
e' with s' gives v
---------------- :: later
e with s gives v
";

#[test]
fn that_run_starts_from_the_store_of_the_instance() {
    let desk = Desk::with("references");
    desk.write("references.ott", desk.read("references.ott") + RUNS);
    desk.write(
        "references.theorems",
        desk.read("references.theorems") + "\ne with s gives v\n--- :: stays\ne = v\n",
    );
    desk.run("check references.ott -e 'stays: e = !@l; s = empty, l |-> 7'")
        .exits(1)
        .says("after 1       state: e = 7; s = empty, l |-> 7");
}

#[test]
fn slips_are_shown_rule_by_rule() {
    let desk = Desk::new();
    let mutate = "mutate stlc --only Step_beta --only Step_if_true --cases 200 --seed 1 --json";
    let slips = desk.run(&format!("{mutate} --html slips.html")).exits(0).json()["slips"].clone();
    let page = desk.read("slips.html");
    let of_rule = |rule: &str| {
        page.split(&format!("<section id=\"{rule}\">")).nth(1).unwrap().split("</section>").next()
    };
    for rule in ["Step_beta", "Step_if_true"] {
        let breaks =
            slips.as_array().unwrap().iter().filter(|it| it["rule"] == rule && it["outcome"] == "breaks");
        assert!(of_rule(rule).unwrap().contains(&format!(">breaks: {}<", breaks.count())), "{page}");
    }
    assert!(of_rule("Step_if_true").unwrap().contains("differs: 1") && page.contains("<mark>"));
    assert!(!page.contains("http") && !page.contains('\u{1b}'));
    let unwritten = "mutate stlc --only Step_beta --sample 1 --cases 20 --html missing/slips.html";
    desk.run(unwritten).exits(3).says("of 1 slip").complains("missing/slips.html");
}
