//! Errors and warnings.

use super::*;

fn theorem_errors(ott: &str, line: &str) -> String {
    errors(try_with(ott, &format!("theorems\n\n---- :: it\n{line}\n")))
}

#[test]
fn an_error_names_the_file_the_line_and_the_rule() {
    let expected = "\
error: cannot parse the conclusion of `it`: the grammar has no `Itn`
 --> a.theorems:5:6
  |
5 | A <: Itn & B
  |      ^^^
  |
  = help: did you mean `Int`?";
    assert_eq!(theorem_errors(MERGES, "A <: Itn & B"), expected);
    assert_says(&theorem_errors(MERGES, "A <: D1"), &["add `D` to the names"]);
    assert_says(&theorem_errors(MERGES, "A <:"), &["it ends where a phrase of `type` should come"]);
    assert_says(&theorem_errors(MERGES, "A <: e"), &["expected a phrase of `type`, found `e`"]);
}

#[test]
fn two_meanings_are_both_shown() {
    let text = theorem_errors(POLYMORPHISM, "T * U + T = U");
    assert_says(&text, &["has two meanings", "((T * U) + T) = U", "(T * (U + T)) = U", "`parsing`"]);
    // The line that the error proposes must cure it.
    let line = text.split('`').find(|part| part.contains(" <= ")).unwrap();
    assert_eq!(
        errors(try_with(POLYMORPHISM, &format!("parsing {line}\ntheorems\n\n---- :: it\nT * U + T = U\n"))),
        ""
    );
}

#[test]
fn only_what_is_reached_must_be_runnable_and_all_of_it_is_reported() {
    let broken =
        MERGES.replace("G |- e1 ,, e2 => A & B", "G |- e1 ,, e2 => A &").replace("A <: Top", "A <: meet A B");
    assert_eq!(errors(try_with(&broken, "step e --> e'")), "");
    let text = errors(try_with(&broken, "typing [] |- e => A"));
    assert_says(
        &text,
        &["the conclusion of `T_merge`", "no rule defines `A apart B`", "no equation defines `meet A B`"],
    );
    assert_says(&text, &["`S_top` uses it", "meet A B === RESULT", ":: formula_apart_holds"]);
}

#[test]
fn features_that_are_not_read_are_refused_by_name() {
    let grammar = "
indexvar index, n ::=
grammar
term :: e_ ::=
  | < e1 ; .. ; An > :: :: tuple
  | match e1 do e2 :: :: match (+ bind e1 in e2 +)
";
    let ott = format!("{MERGES}{grammar}");
    assert_says(
        &theorem_errors(&ott, "value <e1; ..; An>"),
        &["first and last items differ", "`e_tuple` is declared here"],
    );
    assert_says(&theorem_errors(&ott, "value match e do e"), &["a `bind` of the nonterminal `e1`"]);
    assert_says(&theorem_errors(&ott, "value (e1 ^ e2)"), &["opens a term that none of its binders is over"]);
    assert_eq!(theorem_errors(&ott, "value e"), "");
    assert_says(&bare(&ott).assumptions.join("\n"), &["(e_tuple) is left out of all terms"]);
}

#[test]
fn the_errors_of_a_theorems_file_come_together() {
    let text = errors(try_with(
        MERGES,
        "without V_itn\nbinds e_lambda A in e\nparsing\n e_merge <= apply\nstep e -> e'\n\
         rules\n\n---- :: r\nA = B\n\nequations\nA === B\n",
    ));
    assert_says(
        &text,
        &["did you mean `V_int`?", "expected `binds e_lambda METAVARIABLE", "did you mean `e_apply`?"],
    );
    assert_says(&text, &["cannot parse the `step` line", "`r` is not a judgment", "no production or `fun`"]);
    assert_says(
        &errors(try_with(MERGES, "step e --> e'\ntyping [] |- e => A\npreserves value e")),
        &["does not mention `e'`"],
    );
    assert_says(&errors(try_with(MERGES, "step A <: Top")), &["needs two variables"]);
    assert_says(
        &errors(try_with(MERGES, "equations\nmeet A B === C\ntheorems\n---- :: t\nmeet A B = A")),
        &["`C` is only on the right"],
    );
}

#[test]
fn the_errors_of_syntax_come_together() {
    let ott =
        MERGES.replace("::   :: arrow", ":: arrow").replace("\nparsing\n", "\nparsing\n  t_and < t_and\n");
    let text = errors(try_with(&ott, "tpying [] |- e => A\ntheorems\n\nA <: B\n\n---- :: t\n"));
    assert_says(&text, &["a production is written", "expected `<=`, `left`", "did you mean `typing`?"]);
    assert_says(&text, &["this line belongs to no rule", "`t` has no conclusion"]);
    assert_says(&errors(load(&[("a.ott", "grammar e :: e_ ::= {{ com")])), &["no `}}` closes this"]);
    assert_says(&errors(load(&[("a.ott", "")])), &["has no grammar"]);
}
