//! A user's Ott files in `init`, `list`, `eval`, `check` and `gen`, and what is said of their mistakes.

use crate::{Desk, input, run};

/// Types alone, with a subtyping that is not transitive: nothing is below `Top` but `Nat`.
pub const TYPES: &str = "\
grammar
type, A, B, C :: 'type_' ::=
  | Even :: :: even
  | Nat :: :: nat
  | Top :: :: top

defns
Rules :: '' ::=

defn
A <: B :: :: sub :: 'Sub_' by

---- :: same
A <: A

---- :: even
Even <: Nat

---- :: top
Nat <: Top

defn
A odd :: :: odd :: 'Odd_' by

A <: Even
not A <: Even
---- :: never
A odd
";

pub const TRANSITIVE: &str = "theorems\n\nA <: B\nB <: C\n---- :: transitive\nA <: C\n";

pub fn types_with(theorems: &str) -> Desk {
    let desk = Desk::new();
    desk.write("types.ott", TYPES);
    desk.write("types.theorems", format!("use types.ott\n\n{theorems}"));
    desk
}

#[test]
fn init_writes_the_guess_and_overwrites_nothing() {
    let desk = Desk::with("stlc");
    let shipped = desk.read("stlc.theorems");
    desk.run("init stlc.ott").exits(2).complains("stlc.theorems is already there");
    desk.shell("mv stlc.ott mine.ott; mergefuzz init --from stlc").exits(2).complains("nothing was written");
    assert_eq!((desk.read("stlc.theorems"), desk.path("stlc.ott").exists()), (shipped, false));
    desk.run("init mine.ott").exits(0).says("wrote mine.theorems");
    let outline = desk.run("list mine.ott --json").exits(0).json()["calculi"][0]["outline"].clone();
    assert_eq!((&outline["roles"]["typing"], &outline["guessed"]), (&"[] |- e : A".into(), &false.into()));
    desk.run("init --from tdos").exits(2).complains("stlc, tdos-ott, nested, polymorphic");
    desk.run("init absent.ott").exits(2).complains("absent.ott");
    assert!(!desk.path("absent.theorems").exists());
}

#[test]
fn list_shows_the_roles_the_modes_and_what_was_assumed() {
    let desk = Desk::with("stlc");
    let listed = desk.shell("rm stlc.theorems; mergefuzz list stlc.ott").exits(0);
    listed.says("Roles (guessed)").says("in |- in : out").says("by its shape").says("Type_app.2");
    types_with(TRANSITIVE).run("list types.ott").exits(0).says("no theorem reaches\n  Odd_never");
}

#[test]
fn eval_traces_derives_and_draws() {
    let term = r"-e '(/\X * Int. \x : X. x : X -> X)'";
    run(&format!("eval stlc {term}")).exits(2).complains("-e:1:2");
    let term = r"-e '(\x : Bool. x) true'";
    run(&format!("eval stlc --trace --derivation {term}")).exits(0).says("^^^ Step_beta").says("[Type_abs]");
    run(&format!("eval stlc --latex {term}")).exits(0).says(r"\inferrule*[right=Type");
    run(&format!("eval stlc --dot {term}")).exits(0).says("Step_beta");
    assert_eq!(run(&format!("eval stlc --json {term}")).exits(0).json()["result"], "true");
}

#[test]
fn a_rejected_term_shows_how_far_a_derivation_got() {
    let term = r"-e '\x : Bool. if x then x x else true'";
    let ran = run(&format!("eval stlc {term}")).exits(1).says("[FAILS: premise 2 of Type_if]");
    ran.says("x : Bool |- x : Bool    [Type_var]").says("Type_app needs G |- e1 : A -> B, but");
    let nearest = run(&format!("eval stlc --json {term}")).json()["nearest"].clone();
    assert_eq!(nearest["premises"][0]["premises"][0]["rule"], "Type_var");
}

#[test]
fn a_file_of_terms_may_have_comments_and_terms_of_several_lines() {
    let desk = Desk::new();
    desk.write("terms", "% Ott's comment\n-- ours\n'('\n(1 ,,\n  True)\n");
    assert_eq!(desk.run("eval tdos-ott terms --json").exits(0).out.lines().count(), 2);
}

#[test]
fn check_takes_instances_of_theorems() {
    let desk = types_with(TRANSITIVE);
    let check = |values: &str| desk.run(&format!("check types.ott -e 'transitive: {values}'"));
    check("A = Even; B = Nat; C = Nat").exits(0);
    check("A = Even; B = Nat; C = Top")
        .exits(1)
        .says("Even <: Nat    [Sub_even]")
        .says("`Even <: Top` does not");
    check("A = Top; B = Nat; C = Nat").exits(3).complains("the premises do not hold").complains("Top <: Nat");
    check("D = Top").exits(2).complains("the variables are `A = ..; B = ..; C = ..`");
    desk.run("eval types.ott -e Top").exits(2).complains("no terms to run");
}

#[test]
fn gen_prints_terms_unless_a_theorem_is_named() {
    run("gen nested --cases 40 --seed 1 | mergefuzz eval nested - --fuel 20").exits(0);
    let instances = run("gen nested --cases 9 --seed 1 --property subtyping_transitive").exits(0).out;
    assert_eq!(instances.lines().filter(|line| line.starts_with("subtyping_transitive: A = ")).count(), 9);
    assert_eq!(run("gen stlc --exhaustive 1").out, "true\nfalse\n");
}

#[test]
fn all_that_stands_in_the_way_is_reported_at_once() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", "G |- e2 : A\nG |- e3 : A", "G |- e2 : A\nG |- e3 ? A");
    desk.edit("stlc.ott", "value v\ne --> e'", "value v\ne ==> e'");
    let ran = desk.run("run stlc.ott").exits(2).complains("stlc.ott:").complains("Type_if");
    ran.complains("G |- e3 ? A").complains("Step_argument");
    assert!(!desk.path("mergefuzz-out").exists());
    desk.run("list stlc.ott").exits(0).says("Roles").complains("`run` would stop at this");
}

#[test]
fn only_what_is_reached_must_run() {
    let desk = Desk::with("stlc");
    desk.write(
        "stlc.theorems",
        desk.read("stlc.theorems") + "\ntheorems\n\nvalue e\n---- :: broken\ne ?? e\n",
    );
    desk.run("run stlc.ott --cases 50").exits(2).complains("broken");
    desk.run("run stlc.ott --cases 50 --property progress").exits(0);
    desk.run("eval stlc.ott -e true").exits(0);
    desk.run("gen stlc.ott").exits(0);
}

#[test]
fn without_a_premise_that_gives_a_variable_a_judgment_is_searched() {
    run("list stlc --without Type_var.1").exits(0).says("because of `A` in rule Type_var");
    run("run stlc --without Type_var.1 --cases 200 --seed 1").exits(1).says("preservation fails");
}

#[test]
fn a_theorem_cannot_take_the_name_of_another_property() {
    let desk = Desk::with("stlc");
    let roles = desk.read("stlc.theorems");
    for name in ["progress", "panic", "javascript"] {
        desk.write("stlc.theorems", format!("{roles}\ntheorems\n\nvalue e\n---- :: {name}\nvalue e\n"));
        desk.run("run stlc.ott").exits(2).complains(&format!("there is already a property `{name}`"));
    }
    // That one is ours in other calculi, and must not pass here because a term took a step.
    desk.write("stlc.theorems", format!("{roles}\ntheorems\n\nvalue e\n---- :: soundness\nvalue e\n"));
    let report = desk.run("check stlc.ott -e 'if true then true else true' --json").json();
    assert_eq!(report["calculi"][0]["properties"]["soundness"]["checked"], 0);
}

#[test]
fn a_slip_is_warned_of_once_and_stops_nothing() {
    let desk = Desk::with("stlc");
    desk.edit("stlc.ott", "value v\ne --> e'", "value v\nvalue v\ne --> e'");
    let ran = desk.run("run stlc.ott --cases 50").exits(0);
    assert_eq!(ran.err.matches("warning: ").count(), 1, "{}", ran.err);
}

#[test]
fn a_name_that_is_no_calculus_is_explained() {
    let desk = Desk::new();
    desk.write("types", TYPES);
    desk.run("run types").exits(2).complains("write `./types`");
    desk.run("run ./types").exits(2).complains("nothing to check").complains("mergefuzz init ./types");
    desk.run("run absent.ott").exits(2).complains("cannot read `absent.ott`");
    desk.run("run ./").exits(2).complains("not a plain file");
}

#[test]
fn files_as_people_save_them_have_the_same_rules() {
    let desk = Desk::with("stlc");
    let hash = || desk.run("list stlc.ott --json").exits(0).json()["calculi"][0]["outline"]["hash"].clone();
    let (clean, text) = (hash(), format!("% caf\u{e9}\n{}", desk.read("stlc.ott")));
    for variant in input::variants(&text) {
        desk.write("stlc.ott", variant);
        assert_eq!(hash(), clean);
    }
}
