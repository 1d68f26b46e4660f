//! What a rule means.

use mergefuzz_engine::Verdict::{Fails, Holds, Unmet};

use crate::{numbers, runnable, successors, verdict};

const STEP: &str = "step n --> m\n";

fn stepping(rules: &str) -> String {
    numbers(&format!("defns\nJ :: '' ::=\ndefn\nn --> m :: :: step :: '' by\n\n{rules}"))
}

#[test]
fn overlapping_rules_give_every_answer_once() {
    let engine = runnable(&stepping("---- :: down\nS n --> n\n\n---- :: reset\nS n --> Z\n"), STEP);
    assert_eq!(successors(&engine, "S (S Z)"), ["S Z", "Z"]);
    assert_eq!(successors(&engine, "S Z"), ["Z"]);
    assert_eq!(successors(&engine, "Z"), [""; 0]);
}

#[test]
fn left_recursion_ends_with_every_answer() {
    let rules = "n --> k\nk --> m\n---- :: trans\nn --> m\n\n---- :: down\nS n --> n\n\n---- :: wrap\nZ --> S (S Z)\n";
    let mut found = successors(&runnable(&stepping(rules), STEP), "S Z");
    found.sort_by_key(String::len);
    assert_eq!(found.iter().map(|n| n.matches('S').count()).collect::<Vec<_>>(), [0, 1, 2]);
}

#[test]
fn a_cycle_of_judgments_proves_nothing_and_hides_nothing() {
    let judgments = "defns\nJ :: '' ::=
defn\np n :: :: p :: p_ by\n\nq n\n---- :: q\np n\n\n---- :: zero\np Z\n
defn\nq n :: :: q :: q_ by\n\np n\n---- :: p\nq n\n";
    let engine = runnable(&numbers(judgments), "theorems\n\nn = n\n---- :: both\np n and q n\n");
    // While `p Z` is open, `q Z` fails for the moment. That must not be remembered.
    assert_eq!(verdict(&engine, "both: n = Z"), Holds);
    assert_eq!(verdict(&engine, "both: n = S Z"), Fails);
}

#[test]
fn premises_are_reordered_to_fit() {
    let rules = "k --> m\nn = S (S k)\n---- :: skip\nn --> m\n\n---- :: zero\nZ --> S Z\n";
    let engine = runnable(&stepping(rules), STEP);
    assert_eq!(successors(&engine, "S (S Z)"), ["S Z"]);
}

#[test]
fn an_open_label_ranges_over_those_of_the_case_and_a_fresh_one() {
    let engine = runnable(&stepping("---- :: any\nS n --> <l>\n"), STEP);
    assert_eq!(successors(&engine, "S <l3>").len(), 2);
    assert!(successors(&engine, "S <l3>")[0].contains("l3"));
    assert_eq!(successors(&engine, "S Z").len(), 1);
}

#[test]
fn the_first_equation_that_matches_wins() {
    let grammar = numbers(
        "  | half n :: M :: half\ndefns\nJ :: '' ::=\ndefn\nn --> m :: :: step :: '' by\n\n---- :: halve\nS n --> half (S n)\n",
    );
    let equations = "equations\n\nhalf (S (S n)) === S (half n)\nhalf n === Z\n";
    assert_eq!(successors(&runnable(&grammar, &format!("{STEP}{equations}")), "S (S (S Z))"), ["S Z"]);
}

#[test]
fn a_variable_of_the_conclusion_or_of_one_negation_is_existential() {
    let theorems =
        "theorems\n\nnot n --> m\n---- :: stuck\nn = Z\n\nn = n\n---- :: progress\nn = Z or n --> m\n";
    let engine = runnable(&stepping("---- :: down\nS n --> n\n"), theorems);
    let verdicts =
        ["stuck: n = Z", "stuck: n = S Z", "stuck: n = <l>", "progress: n = S Z", "progress: n = <l>"];
    assert_eq!(verdicts.map(|instance| verdict(&engine, instance)), [Holds, Unmet, Fails, Holds, Fails]);
}

const LAMBDAS: &str = r"
metavar var, x, y, z ::=
grammar
term, e :: 'term_' ::=
  | x :: :: var
  | \ x . e :: :: abs (+ bind x in e +)
  | e1 e2 :: :: app
  | ( e ) :: S :: paren
  | e1 [ x := e2 ] :: M :: subst
value, v :: 'value_' ::=
  | \ x . e :: :: abs (+ bind x in e +)
formula :: 'formula_' ::=
  | judgement :: :: judgement
  | x notin fv e :: :: fresh
subrules
  v <:: e
substitutions
  single e x :: subst
defns
J :: '' ::=
defn
e --> e' :: :: step :: '' by

---- :: beta
(\x. e) v --> e[x := v]

e --> e'
---- :: under
\x. e --> \x. e'

x notin fv e
---- :: eta
\x. (e x) --> e
";

#[test]
fn a_rule_opens_a_binder_and_closes_it_again() {
    let engine = runnable(LAMBDAS, "step e --> e'\n");
    let steps_to = |from: &str, to: &[&str]| {
        let to: Vec<String> =
            to.iter().map(|to| judging::Calculus::parse(&engine, to).unwrap().to_string()).collect();
        assert_eq!(successors(&engine, from), to, "{from}");
    };
    steps_to(r"\y. (\x. \y. x) (\z. y)", &[r"\x. \y. \z. x"]);
    steps_to(r"\y. (\x. x x) y", &[r"\x. x x"]);
    steps_to(r"\y. y y", &[]);
}

#[test]
fn a_fresh_name_does_not_escape_in_an_output() {
    let engine = runnable(&LAMBDAS.replace("x notin fv e\n", ""), "step e --> e'\n");
    assert_eq!(successors(&engine, r"\y. y y"), [""; 0]);
}
