//! The shortcuts that the solver takes, each beside a rule for which it would be wrong.

use judging::{Calculus, HasJudge};
use mergefuzz_engine::Engine;
use mergefuzz_engine::Verdict::{Fails, Holds};

use crate::{numbers, runnable, successors, type_of, verdict};

/// Lambdas over one constant, `it`, whose typing the test gives.
fn lambdas(rules: &str) -> Engine {
    let ott = format!(
        "metavar var, x ::=
grammar
type, A, B :: 'type_' ::=
  | One :: :: one
  | Two :: :: two
  | A -> B :: :: arrow
term, e :: 'term_' ::=
  | x :: :: var
  | it :: :: it
  | \\ x : A . e :: :: abs (+ bind x in e +)
context, G :: 'context_' ::=
  | [] :: :: empty
  | G , x : A :: :: var
formula :: 'formula_' ::=
  | judgement :: :: judgement
  | x : A in G :: :: lookup
defns
J :: '' ::=
defn
G |- e : A :: :: typing :: '' by

x : A in G
---- :: var
G |- x : A

G, x : A |- e : B
---- :: abs
G |- \\x : A. e : A -> B

{rules}"
    );
    runnable(&ott, "typing [] |- e : A\n\ntheorems\n\ne = e\nA = A\n---- :: has\n[] |- e : A\n")
}

#[test]
fn a_closed_term_keeps_its_context_if_a_rule_can_tell() {
    for rule in ["---- :: newest\nG, x : A |- it : A\n", "x : A in G\n---- :: any\nG |- it : A\n"] {
        let engine = lambdas(rule);
        assert_eq!(type_of(&engine, r"\x : Two. it").as_deref(), Some("Two -> Two"), "{rule}");
        assert_eq!(type_of(&engine, "it"), None, "{rule}");
    }
    let engine = lambdas("G = []\n---- :: outside\nG |- it : One\n");
    assert_eq!((type_of(&engine, "it").as_deref(), type_of(&engine, r"\x : Two. it")), (Some("One"), None));
}

#[test]
fn a_closed_term_is_typed_once_in_all_contexts_that_only_serve_lookup() {
    let engine = lambdas("---- :: it\nG |- it : One\n");
    let [inner, outer] = [r"\y : One. y", r"\x : Two. \y : One. y"].map(|text| engine.parse(text).unwrap());
    engine.begin();
    engine.type_of(&inner).unwrap();
    assert_eq!(engine.type_of(&outer).unwrap().to_string(), "Two -> One -> One");
    let lookup = engine.judge().rulebook().rules().iter().find(|rule| rule.name == "var").unwrap();
    assert_eq!(engine.judge().firings(lookup.number), 1);
    let shown = engine.explain_typing(&outer).unwrap();
    assert!(shown.premises[0].claim.starts_with("[], x : Two |-"), "{}", shown.premises[0].claim);
}

#[test]
fn a_check_accepts_each_type_that_is_inferred_and_no_other() {
    let engine = lambdas("---- :: one\nG |- it : One\n\n---- :: two\nG |- it : Two\n");
    let has = |ty: &str| verdict(&engine, &format!(r"has: e = \x : One. it; A = {ty}"));
    assert_eq!(["One -> One", "One -> Two", "Two -> One", "One"].map(has), [Holds, Holds, Fails, Fails]);
}

#[test]
fn a_rule_is_skipped_only_for_an_answer_that_is_known() {
    let rules = "defns\nJ :: '' ::=\ndefn\nn --> m :: :: step :: '' by

---- :: down\nS n --> n\n\nn --> k\n---- :: again\nS n --> n\n\nn --> k\n---- :: reset\nS n --> Z\n";
    let engine = runnable(&numbers(rules), "step n --> m\n");
    assert_eq!(successors(&engine, "S (S Z)"), ["S Z", "Z"]);
}

#[test]
fn a_rule_that_only_repeats_an_answer_is_mostly_skipped_and_yet_fires() {
    let rules = "defns\nJ :: '' ::=\ndefn\nn --> m :: :: step :: '' by

---- :: zero\nZ --> Z\n\nn --> k\n---- :: down\nS n --> n\n\nn --> k\n---- :: again\nS n --> n\n";
    let engine = runnable(&numbers(rules), "step n --> m\n");
    for depth in 1..=40 {
        assert_eq!(successors(&engine, &format!("{}Z", "S ".repeat(depth))).len(), 1);
    }
    let judge = engine.judge();
    let [_, down, again] = [0, 1, 2].map(|rule| judge.firings(judge.rulebook().rules()[rule].number));
    assert!((1..down / 8).contains(&again), "{again} against {down}");
}

/// Whether `small` holds of each of the first numbers, each as a case of its own. `Z` is small, and these rules follow.
fn asked_small(rules: &str) -> (Engine, bool) {
    let rules = format!(
        "defns\nJ :: '' ::=\ndefn\nn --> m :: :: step :: '' by\n\n---- :: zero\nZ --> Z\n\n\
         defn\nsmall n :: :: small :: '' by\n\n---- :: least\nsmall Z\n\n{rules}"
    );
    let engine = runnable(&numbers(&rules), "step n --> m\nvalue small n\n");
    let all_hold = (1..=100).all(|depth| {
        let number = engine.parse(&format!("{}Z", "S ".repeat(depth))).unwrap();
        engine.begin();
        engine.is_value(&number) == Some(true) && engine.inconclusive().is_none()
    });
    (engine, all_hold)
}

#[test]
fn a_rule_fires_at_times_though_an_earlier_one_settles_its_goals_but_only_if_it_derives_them() {
    let (engine, all_hold) = asked_small(
        "small n\n---- :: next\nsmall S n\n\nsmall n\n---- :: skip\nsmall S (S n)\n\n\
         S n --> m\n---- :: never\nsmall S n\n",
    );
    let judge = engine.judge();
    let [next, skip, never] = [2, 3, 4].map(|rule| judge.firings(judge.rulebook().rules()[rule].number));
    assert!(all_hold && (1..next / 8).contains(&skip) && never == 0, "{next}, {skip} and {never}");
}

#[test]
fn an_endless_rule_that_no_goal_needs_costs_no_verdict() {
    let rules = "small n\n---- :: next\nsmall S n\n\nlarge n\n---- :: far\nsmall n\n\n\
                 defn\nlarge n :: :: large :: '' by\n\nlarge S n\n---- :: up\nlarge n\n";
    assert!(asked_small(rules).1);
}

#[test]
fn a_grammar_may_have_more_constructors_than_tags_and_a_judgment_more_rules_than_a_word_has_bits() {
    let each = |line: fn(u32) -> String| (0..300).map(line).collect::<String>();
    let ott = format!(
        "grammar\nterm, e :: '' ::=\n{}defns\nJ :: '' ::=\ndefn\ne --> e' :: :: step :: '' by\n\n{}\
         defn\neven e :: :: even :: '' by\n\n{}",
        each(|n| format!("  | c{n}c :: :: c{n}\n")),
        each(|n| format!("---- :: step{n}\nc{n}c --> c{}c\n\n", (n + 1) % 300)),
        each(|n| if n > 250 && n % 2 == 0 {
            format!("---- :: even{n}\neven c{n}c\n\n")
        } else {
            String::new()
        }),
    );
    let engine = runnable(&ott, "step e --> e'\nvalue even e\n");
    for n in 0..300 {
        assert_eq!(successors(&engine, &format!("c{n}c")), [format!("c{}c", (n + 1) % 300)]);
        assert_eq!(
            engine.is_value(&engine.parse(&format!("c{n}c")).unwrap()),
            Some(n > 250 && n % 2 == 0),
            "{n}"
        );
    }
}

#[test]
fn a_judgment_may_have_many_inputs_and_several_answers_of_several_outputs() {
    let rules = "defns\nJ :: '' ::=
defn\npick n1 , n2 , n3 , n4 , n5 gives m , k :: :: pick :: '' by

---- :: here\npick n1, n2, n3, n4, n5 gives n4, n5

pick n1, n2, n3, n4, n5 gives m, k\n---- :: less\npick n1, n2, n3, n4, S n5 gives m, k

defn\nn --> m :: :: step :: '' by

pick Z, Z, Z, Z, n gives k, m\n---- :: down\nn --> m\n";
    let engine = runnable(&numbers(rules), "step n --> m\n");
    assert_eq!(successors(&engine, "S (S Z)"), ["S (S Z)", "S Z", "Z"]);
}
