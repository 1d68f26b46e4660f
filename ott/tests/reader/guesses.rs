//! A guess that goes wrong gives no verdict, and says why.

use super::*;

fn guessed(ott: &str) -> [Option<String>; 4] {
    let roles = bare(ott).roles.unwrap();
    [roles.typing, roles.step, roles.value, roles.preserves].map(|line| line.map(|line| line.text))
}

#[test]
fn typing_is_guessed_where_types_are_terms() {
    let (start, end) = (FUNCTIONS.find("type, A").unwrap(), FUNCTIONS.find("term, e").unwrap());
    let dependent = edited(
        &FUNCTIONS.replace(&FUNCTIONS[start..end], ""),
        "v :: 'e_' ::=",
        "v, A, B :: 'e_' ::=\n | U :: :: type\n | A -> B :: :: arrow",
    );
    let [typing, _, value, preserves] = guessed(&dependent).map(Option::unwrap);
    assert_eq!([typing, value, preserves], ["[] |- e : A", "value e", "[] |- e' : A"]);
}

#[test]
fn without_typing_progress_is_not_claimed() {
    let (start, end) = (FUNCTIONS.find("defn\nG").unwrap(), FUNCTIONS.find("defn\nvalue").unwrap());
    assert_eq!(
        guessed(&FUNCTIONS.replace(&FUNCTIONS[start..end], "")),
        [None, Some("e --> e'".into()), None, None]
    );
}

#[test]
fn only_a_subtyping_that_typing_uses_weakens_preservation() {
    let unrelated = format!("{FUNCTIONS}\ndefn\nA <: B :: :: sub :: Sub_ by\n\n---- :: same\nA <: A\n");
    assert_eq!(guessed(&unrelated)[3].as_deref(), Some("[] |- e' : A"));
    let used = edited(&unrelated, "G |- e2 : A\n", "G |- e2 : C\nC <: A\n");
    assert_eq!(guessed(&used)[3].as_deref(), Some("[] |- e' : A' and A' <: A"));
}

#[test]
fn a_step_that_is_passed_over_is_named_with_the_cause() {
    let start = &FUNCTIONS[..FUNCTIONS.find("e --> e' ::").unwrap()];
    for (head, rule, said) in [
        ("< e , A > --> < A' , e' >", "< u , U > --> < U , u >", "which of its operands are the state"),
        ("e -- A --> e'", "u -- U --> u", "it has further operands"),
        ("e --> A", "u --> U", "not of one nonterminal"),
        ("e --> e'", "", "no rule defines it"),
    ] {
        let rule = if rule.is_empty() { String::new() } else { format!("---- :: it\n{rule}\n") };
        let definition = bare(&format!("{start}{head} :: :: step :: S_ by\n\n{rule}"));
        assert_says(&definition.warnings[0].message, &["is not taken for the step", said]);
    }
    let twice = bare(&format!("{FUNCTIONS}\ndefn\ne --> e' :: :: again :: A_ by\n"));
    assert!(twice.roles.is_none());
    assert_says(
        &twice.warnings[0].message,
        &["the guessed roles are dropped, since the `step` line has two meanings"],
    );
}
