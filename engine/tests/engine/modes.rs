//! Modes, what is said when there is none, and the switches of a rulebook.

use std::sync::Arc;

use judging::{Calculus, HasJudge, RuleNumber, Rulebook};
use mergefuzz_engine::{Engine, Program, Shipped};

use crate::{load, shipped, successors, type_of};

fn edited_stlc(from: &str, to: &str) -> Engine {
    let files = Shipped::named("stlc").unwrap();
    assert!(files.ott.contains(from));
    load(&files.ott.replace(from, to), &files.theorems.replace("use stlc.ott", ""))
}

fn why_searched(engine: &Engine, judgment: &str) -> Option<String> {
    let definition = engine.program().definition();
    engine.program().modes().into_iter().find(|it| definition[it.judgment].name == judgment).unwrap().searched
}

fn number(book: &Rulebook, name: &str) -> RuleNumber {
    book.rules().iter().find(|rule| rule.name == name).unwrap().number
}

fn switched(switch: impl FnOnce(&mut Rulebook)) -> Engine {
    let definition = Shipped::named("tdos-ott").unwrap().load().unwrap();
    let mut book = Program::rulebook(&definition);
    switch(&mut book);
    Engine::new(Program::new(Arc::new(definition), Arc::new(book)))
}

#[test]
fn a_judgment_splits_on_its_flag() {
    let engine = shipped("tdos-ott");
    let (program, modes) = (engine.program(), engine.program().modes());
    let typing = modes.iter().find(|modes| program.definition()[modes.judgment].name == "typing").unwrap();
    assert_eq!(typing.modes[..2], ["in |- in => out", "in |- in <= in"]);
}

#[test]
fn a_rule_without_a_mode_is_named_with_its_variable() {
    let engine = edited_stlc("G, x : A |- e : B\n", "G, x : A1 |- e : B\n");
    assert_eq!(why_searched(&engine, "typing").as_deref(), Some("`A1` in rule Type_abs"));
    assert_eq!(why_searched(&engine, "step"), None);
}

#[test]
fn an_output_that_no_premise_gives_can_be_any_term() {
    let engine = edited_stlc("e1 e2 --> e1' e2", "e1 e2 --> e1' e2'");
    assert_eq!(successors(&engine, "(if true then true else true) true"), ["true true", "true false"]);
}

#[test]
fn rules_that_nothing_asks_for_are_listed() {
    let files = Shipped::named("tdos-ott").unwrap();
    let engine = load(files.ott, "typing [] |- e => A\ntheorems\n\n---- :: reflexive\nA <: A\n");
    let unreached = engine.program().unreached_rules();
    let book = engine.judge().rulebook();
    assert!(unreached.contains(&number(book, "Step_beta")) && !unreached.contains(&number(book, "Sub_top")));
}

#[test]
fn rules_and_premises_are_counted_and_can_be_dropped() {
    let engine = shipped("tdos-ott");
    assert_eq!(type_of(&engine, "0 ,, 1"), None);
    let (judge, book) = (engine.judge(), engine.judge().rulebook());
    assert_eq!(judge.refusals(number(book, "Type_merge"), 2), 1);
    assert_eq!(judge.firings(number(book, "Type_merge")), 0);
    assert!(judge.firings(number(book, "Type_int")) >= 2);

    let loose = switched(|book| book.drop_premise(number(book, "Type_merge"), 2));
    assert_eq!(type_of(&loose, "0 ,, 1").as_deref(), Some("Int & Int"));
    assert_eq!(loose.successors(&loose.parse("0 ,, 1 : Int").unwrap()).len(), 2);
    assert_eq!(type_of(&switched(|book| book.drop_rule(number(book, "Type_merge_values"))), "0 ,, 0"), None);
}

#[test]
fn dropping_a_premise_that_gives_an_output_leaves_a_search() {
    let engine = switched(|book| book.drop_premise(number(book, "Step_cast"), 1));
    assert_eq!(why_searched(&engine, "step").as_deref(), Some("`v'` in rule Step_cast"));
}

#[test]
fn an_unannotated_lambda_has_no_mode() {
    let files = Shipped::named("stlc").unwrap();
    let bare = files.ott.replace(r"\ x : A . e", r"\ x . e").replace(r"\x : A. e", r"\x. e");
    let engine = load(&bare, "typing [] |- e : A\n");
    assert_eq!(why_searched(&engine, "typing").as_deref(), Some("`A` in rule Type_abs"));
}

#[test]
fn a_judgment_that_could_only_list_a_sort_has_no_mode() {
    let rules = "---- :: zero\nnumber Z\n\nnumber n\n---- :: next\nnumber S n\n";
    let ott = crate::numbers(&format!("defns\nJ :: '' ::=\ndefn\nnumber n :: :: number :: '' by\n\n{rules}"));
    let engine = load(&ott, "theorems\n\n---- :: some\nnumber n\n");
    assert_eq!(why_searched(&engine, "number").as_deref(), Some("`n` in rule next"));
}
