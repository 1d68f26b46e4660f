//! Lists in terms, and the forms of lists that are refused.

use crate::{LISTS, assert_says, errors, reprinted, sort, try_with, with};

fn refusal(grammar: &str, line: &str) -> String {
    errors(try_with(LISTS, &format!("{grammar}\ntheorems\n\n---- :: it\n{line}\n")))
}

#[test]
fn a_list_is_printed_as_the_grammar_writes_it() {
    let definition = with(LISTS, "");
    for text in
        ["[]", "[1]", "{a = [1, 2], b = {}}", "<1; 2; 3>", "fn (a, b) a", "cases (a z => z | b w => 1)"]
    {
        assert_eq!(reprinted(&definition, "e", text), text);
    }
}

#[test]
fn a_term_has_the_least_length_of_its_production() {
    let definition = with(LISTS, "");
    for text in ["<1>", "<>", "rec () 1", "[1,]", "[,]"] {
        assert!(definition.parse_term(sort(&definition, "e"), text).is_err(), "{text}");
    }
}

#[test]
fn a_list_that_nothing_encloses_has_parentheses_where_it_needs_them() {
    let grammar = "grammar\ne :: e_ ::=\n| e1 * .... * en :: :: product\n| e -> e' :: :: arrow\n| e1 e2 :: :: app\n\
                   | switch c1 '|' ... '|' cn :: :: switch\n";
    let definition = with(LISTS, grammar);
    for text in [
        "1 * 2 * 3",
        "1 * (2 * 3)",
        "(1 * 2) * 3",
        "1 * 2 -> 3 * 4",
        "1 * (2 -> 3)",
        "1 2 * 3 (4 * 5)",
        "switch a z => (switch b w => w) | c z => z",
    ] {
        assert_eq!(reprinted(&definition, "e", text), text);
    }
}

#[test]
fn a_production_that_is_written_like_another_has_its_name_before_it() {
    let grammar = "grammar\ne :: e_ ::=\n| [ e1 , e2 ] :: :: pair\n| { e1 , .. , en } :: :: set\n\
                   | e . i :: :: nth\n| e . 1 :: :: fst\n";
    let definition = with(LISTS, grammar);
    let head = |text: &str| match definition.parse_term(sort(&definition, "e"), text).unwrap() {
        mergefuzz_ott::Term::Node(id, _) => definition[id].name.clone(),
        other => panic!("{other:?}"),
    };
    for (text, production) in [
        ("[1, 2]", "e_pair"),
        (":e_list: [1, 2]", "e_list"),
        ("[1, 2, 3]", "e_list"),
        ("{}", "e_record"),
        (":e_set: {}", "e_set"),
        ("yes.1", "e_fst"),
        ("(:e_nth: yes.1)", "e_nth"),
        ("yes.2", "e_nth"),
    ] {
        assert_eq!((head(text).as_str(), reprinted(&definition, "e", text).as_str()), (production, text));
    }
}

#[test]
fn each_form_that_is_not_run_is_refused_by_its_own_name() {
    for (line, why) in [
        ("[ e1 , .. , en' ] = e", "first and last items differ in more than an index"),
        ("[ e1 , .. , en ] = [ e1 , .. , em ]", "`em` over `1 .. m`, while it runs over `1 .. n` elsewhere"),
        ("[ </ [ </ eij // j /> ] // i /> ] = e", "`eij`, a variable with two indices"),
        (
            "[ </ [ </ < ei ; ej' > // j /> ] // i /> ] = e",
            "a list inside a list, with the outer `ei` in its items",
        ),
        ("</ ei-1 ~> ei // i IN 1 .. n />", "`ei-1`, an item that looks at the one before it"),
        ("[ </ ei // i IN m .. n /> ] = e", "a comprehension whose bounds are not like"),
    ] {
        assert_says(&refusal("", line), &[why, "a.theorems:6"]);
    }
    let formula = "grammar\nformula :: formula_ ::=\n| forall x . formula :: :: every\n";
    assert_says(
        &refusal(formula, "forall x . x = x"),
        &["a quantifier over something other than the indices"],
    );
    let term = |production: &str| format!("grammar\ne :: e_ ::=\n| {production}\n");
    let uneven = term("two x ( x1 , .. , xn ) e e' :: :: two (+ bind x in e +) (+ bind x1 .. xn in e' +)");
    assert_says(
        &refusal(&uneven, "two x ( ) e e' = e"),
        &["beside a `bind` of other names in another operand"],
    );
    let mixed = term("both l ( x1 , .. , xn ) e :: :: both (+ bind l union x1 .. xn in e +)");
    assert_says(&refusal(&mixed, "both l ( ) e = e"), &["whose names are not of one metavariable"]);
    let twin = term("e & e' :: :: and\n| e1 & .. & en :: :: many");
    assert_says(&refusal(&twin, "e1 & .. & en = e"), &["a dot form that no text could tell from `e_and`"]);
}

#[test]
fn a_slip_in_an_item_is_made_at_both_ends() {
    let definition = with(LISTS, "");
    let rule = definition.rules.iter().position(|rule| rule.name == "all").unwrap();
    let slips = definition.mutations(&[mergefuzz_ott::RuleId(rule as u32)]);
    let texts: Vec<&str> = slips.iter().map(|slip| slip.text.as_str()).collect();
    for wanted in [
        "",
        "e1' ~> e1 .. en' ~> en",
        "e1 ~> e1 .. en ~> en",
        "all ( [ e1 , .. , en ] ) --> [ e1 , .. , en ]",
    ] {
        assert!(texts.contains(&wanted), "{wanted} in {texts:#?}");
    }
    assert!(
        texts.iter().all(|text| text.matches("e1'").count() == text.matches("en'").count()),
        "{texts:#?}"
    );
}
