//! Evaluation contexts, in each way that they are written.

use super::{campaign, desk, evaluated, failed};

#[test]
fn a_fork_names_both_decompositions() {
    let desk = desk();
    campaign(&desk, "contexts.ott").exits(0);
    desk.edit("contexts.ott", "| v E ::", "| e E ::");
    desk.run(r"check contexts.ott -e '(\x : unit -> unit. x) (\x : unit. x) ((\x : unit. x) tt)'")
        .exits(1)
        .says(r"[ ] ((\x : unit. x) tt)    around (\x : unit -> unit. x) (\x : unit. x)")
        .says(r"(\x : unit -> unit. x) (\x : unit. x) [ ]    around (\x : unit. x) tt");
}

#[test]
fn causes_are_the_rules_in_the_hole() {
    let desk = desk();
    desk.edit("references.ott", "< v1 + v2 , s > ~> < n3 , s >", "< v1 + v2 , s > ~> < unit , s >");
    desk.edit("references.ott", "< pred v , s > ~> < n2 , s >", "< pred v , s > ~> < unit , s >");
    let found = campaign(&desk, "references.ott --property preservation").exits(1).findings();
    let mut origins: Vec<&str> = found.iter().map(|it| it["origin"].as_str().unwrap()).collect();
    origins.sort_unstable();
    assert_eq!(origins, ["Red_add", "Red_pred"]);
}

#[test]
fn frames_go_under_binders_and_a_context_can_be_captured() {
    let desk = desk();
    let result = |term| evaluated(&desk, "control.theorems", term)["result"].clone();
    assert_eq!(result(r"\y. let x = 1 + 2 in x + 4"), r"\x. 7");
    assert_eq!(result("reset (1 + (grab k. k 2))"), r"(\x. 1 + x) 2");
}

#[test]
fn equations_for_plugging_mean_what_they_say() {
    let desk = desk();
    let roles = "use contexts.ott\ntyping empty |- e : T\nstep e --> e'\nvalue v\n";
    let most = format!("{roles}equations\nhole [ e ] === e\n(E e2) [ e ] === (E [ e ]) e2\n");
    desk.write("all.theorems", format!("{most}(v E) [ e ] === v (E [ e ])\n"));
    desk.write("most.theorems", most);
    campaign(&desk, "all.theorems").exits(0);
    assert_eq!(failed(campaign(&desk, "most.theorems")), ["progress"]);
}

#[test]
fn a_context_that_is_written_with_a_function_is_refused() {
    let desk = desk();
    desk.edit("contexts.ott", " | e1 e2 :: :: app\n", " | e1 e2 :: :: app\n | twice e :: M :: twice\n");
    desk.edit("contexts.ott", " | v E :: :: arg\n", " | v E :: :: arg\n | twice E :: :: twice\n");
    desk.run("run contexts.ott")
        .exits(2)
        .complains("cannot take a term apart, since a context has `twice e`");
}

#[test]
fn frames_of_frames_carry_exceptions_past_numbered_cells() {
    let desk = desk();
    campaign(&desk, "exceptions.theorems").exits(0);
    let caught = evaluated(&desk, "exceptions.theorems", "try 1 + (raise (!(ref 2))) with x => (x - 5)");
    assert_eq!(caught["result"].as_str().unwrap().split(';').next(), Some("state: e = -3"));
    let command = "run exceptions.theorems --without T_assign.2 --seed 1 --cases 5000 --fail-fast";
    desk.run(command).exits(1).says(":=");
}

#[test]
fn a_plug_needs_no_mark_and_a_closure_is_none() {
    let desk = desk();
    desk.edit("contexts.ott", ":: M :: plug", ":: :: plug");
    campaign(&desk, "contexts.ott").exits(0);
    let closures =
        "grammar\nr :: r_ ::=\n| [] :: :: none\n| r , x = v :: :: more\ne :: e_ ::=\n| r [ e ] :: :: closure";
    desk.write("closures.theorems", format!("use contexts.ott\nstep e --> e'\nvalue v\n{closures}\n"));
    assert_eq!(evaluated(&desk, "closures.theorems", "[] [ tt ]")["outcome"], "stuck");
}
