//! `without`, `alias` and `equations` for productions.

use super::*;

fn twins() -> String {
    edited(
        FUNCTIONS,
        "  | u  ",
        "  | y :: :: twin\n  | fn x : A => e :: :: fn\n  | e where x : A :: :: where\n  | u  ",
    )
}

const TYPING: &str = "typing [] |- e : A\n";

#[test]
fn twins_are_an_error_that_says_how_to_join_them() {
    assert_says(&errors(try_with(&twins(), TYPING)), &["`T_var` has two meanings", "add `alias e_"]);
    for cure in ["alias e_twin e_var", "without e_twin"] {
        let definition = with(&twins(), &format!("{TYPING}{cure}"));
        assert_eq!(lines(&definition, "T_var")[1], "typing(G, e_var(x), A)");
        assert!(production(&definition, "e_twin").is_none());
        assert_eq!(reprinted(&definition, "term", "x y"), "x y");
    }
}

#[test]
fn an_alias_spells_its_production_in_rules_and_in_terms() {
    let aliases = "without e_twin\nalias e_where e_fn\nalias e_fn e_abs\n";
    let definition =
        with(&twins(), &format!("{aliases}theorems\n\n---- :: t\n(e where x : A) --> fn y : B => e\n"));
    assert_eq!(lines(&definition, "t"), ["step(e_abs(x, A, e), e_abs(y, B, e))"]);
    assert_eq!(reprinted(&definition, "term", "fn y : U => y"), "\\y : U. y");
}

#[test]
fn a_formula_may_be_an_alias_of_a_judgment() {
    let theorems = "grammar\nformula :: formula_ ::=\n | e done :: :: done\n\nalias formula_done value\ntheorems\n\n---- :: t\nu done";
    assert_eq!(lines(&with(FUNCTIONS, theorems), "t"), ["value(e_unit)"]);
}

#[test]
fn a_wrong_alias_is_refused() {
    let text = errors(try_with(&twins(), "alias e_twin"));
    assert_says(&text, &["write it as `alias P Q`"]);
    let text = errors(try_with(
        &twins(),
        "alias e_app e_abs\nalias e_fn e_abs\nalias e_abs e_fn\nalias e_fn e_where\nalias e_ab e_fn",
    ));
    assert_says(
        &text,
        &["`e_app` cannot spell `e_abs`", "an alias of itself", "`e_fn` is already", "did you mean `e_abs`?"],
    );
}

#[test]
fn a_production_takes_the_rules_that_need_it_along() {
    let definition = with(FUNCTIONS, &format!("{TYPING}step e --> e'\nwithout e_app"));
    let names: Vec<&str> = definition.rules.iter().map(|rule| rule.name.as_str()).collect();
    assert_eq!(names, ["T_var", "T_unit", "T_abs", "V_unit", "V_abs"]);
    assert!(definition.reach(&definition.roots()).errors.is_empty());
    assert_says(&definition.assumptions.join("\n"), &["is left out, and with it the rule S_beta"]);
    assert!(definition.parse_term(sort(&definition, "term"), "u u").is_err());
    let theorem = errors(try_with(FUNCTIONS, "without e_app\ntheorems\n\n---- :: t\nvalue u u"));
    assert_says(&theorem, &["a production that a `without` line names"]);
}

#[test]
fn a_name_of_both_a_rule_and_a_production_is_that_of_the_rule() {
    let definition = with(&FUNCTIONS.replace("'V_'", "'e_'"), "without e_abs");
    assert!(production(&definition, "e_abs").is_some());
    assert_eq!(definition.rules.len(), bare(FUNCTIONS).rules.len() - 1);
}

#[test]
fn equations_make_a_meta_production() {
    let definition = extended("| twice e :: :: twice\n\nequations\ntwice e === e e", &["\n=\nu --> twice u"]);
    assert!(production(&definition, "e_twice").is_none());
    assert_eq!(lines(&definition, "r1"), ["step(e_unit, call e_twice(e_unit))"]);
}

#[test]
fn the_new_keywords_may_still_be_words_of_a_grammar() {
    let grammar = "grammar\nalias :: '' ::=\n | it :: :: alias\nformula :: '' ::=\n | nondeterministic :: :: forks\n | error e :: :: error\nparsing\nalias left alias\nalias <= alias\n";
    let theorem = "theorems\n\nnondeterministic\nalias = alias\nerror e\n---- :: t\nnondeterministic\n";
    let definition = with(FUNCTIONS, &format!("{grammar}{theorem}"));
    assert_eq!(lines(&definition, "t"), ["forks()", "equal(alias, alias)", "error(e)", "forks()"]);
    let formula =
        "grammar\nformula :: '' ::=\n | alias x y :: :: same\ntheorems\n\nalias x y\n---- :: t\nalias y x\n";
    assert_eq!(lines(&with(FUNCTIONS, formula), "t"), ["same(x, y)", "same(y, x)"]);
}
