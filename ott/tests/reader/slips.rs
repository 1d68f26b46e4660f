//! The warnings about likely slips.

use super::*;

fn warnings(rule: &str) -> Vec<String> {
    with(MERGES, &format!("rules\n\n{rule}\n")).warnings.into_iter().map(|warning| warning.message).collect()
}

#[test]
fn slips_are_warned_of() {
    assert_eq!(
        warnings("value e1\nvalue (e1)\n---- :: r\nvalue e1 ,, e2"),
        ["`r` has the premise `value (e1)` twice"]
    );
    assert_eq!(
        warnings("C <: Top\n---- :: r\nInt <: Top"),
        ["`r` tests `C`, but nothing ties it to the conclusion"]
    );
    assert_eq!(
        warnings("l1 <> l2\n---- :: r\n{l1 : A} apart B"),
        ["`r` tests `l2`, but nothing ties it to the conclusion"]
    );
    assert_eq!(
        warnings("e1 --> e1'\n---- :: r\ne1 : A --> e2' : A"),
        ["`e2'` occurs only in the conclusion of `r`, and `e1'` only in a premise"]
    );
    assert_eq!(warnings("---- :: S_top\nA <: A"), ["two rules are called `S_top`"]);
}

#[test]
fn rules_without_slips_have_no_warning() {
    assert_eq!(warnings("A <: B\nB <: C\n---- :: r\nA <: C"), [""; 0]);
    assert_eq!(warnings("not (A <: B -> C)\n---- :: r\nA apart Int"), [""; 0]);
    assert_eq!(warnings("G |- e1 => A\nvalue e1\n---- :: r\nG |- e1 e2 => Top"), [""; 0]);
}

/// The one warning, if any, about a rule or a theorem of the small calculus.
fn warning(section: &str, rule: &str) -> String {
    let more = "grammar\ntype :: t_ ::=\n | A + B :: :: sum\nterm :: e_ ::=\n | inl e :: :: inl\n | raise e :: :: raise\n | if e1 then e2 else e3 :: :: if\n";
    let warnings =
        with(FUNCTIONS, &format!("{more}{section}\n\n{}\n", rule.replace("\n=\n", "\n---- :: r\n"))).warnings;
    assert!(warnings.len() < 2, "{warnings:?}");
    warnings.into_iter().map(|warning| warning.message).collect()
}

#[test]
fn one_variable_for_another_is_warned_of() {
    for (rule, said) in [
        (
            "G |- e1 : U\nG |- e2 : A\nG |- e3 : A\n=\nG |- if e1 then e1 else e3 : A",
            "uses `e2` only once, and has `e1`",
        ),
        (
            "e1 --> e1'\n=\nif e1 then e2 else e3 --> if e1' then e1 else e3",
            "uses `e2` only once, and has `e1`",
        ),
        (
            "G |- e1 : A -> B\nG |- e2 : A\n=\nG |- e1 e2 : C",
            "`C` occurs only in the conclusion of `r`, and `B`",
        ),
        ("e1 --> e'\n=\n\\x : A. e --> \\x : A. e'", "`e` occurs only in the conclusion of `r`, and `e1`"),
        ("e1 --> e1'\n=\ne1 e2 --> e1' e2'", "has `e2'` in its result, and nowhere else"),
        ("e1 --> e1'\n=\ne1 e2 --> e1 e2", "never uses `e1'`"),
        ("x : A in G\n=\nG |- x : B", "`B` occurs only in the conclusion of `r`, and `A`"),
        ("G, x : C |- e : B\n=\nG |- (\\x : A. e) : A -> B", "tests `C`"),
    ] {
        assert_says(&warning("rules", rule), &[said]);
    }
}

#[test]
fn a_variable_that_is_rightly_left_open_is_not() {
    for rule in [
        "G |- e : A\n=\nG |- inl e : A + B",
        "G |- e : A\n=\nG |- raise e : B",
        "G |- e : A + B\n=\nG |- raise e : A",
        "\n=\nif u then e2 else e3 --> e2",
        "value v\n=\nv (raise e) --> raise e",
        "value e1\n=\nraise e1 --> e1 e1",
    ] {
        assert_eq!(warning("rules", rule), "", "{rule}");
    }
}

#[test]
fn a_variable_that_is_existential_by_mistake_is_warned_of() {
    assert_says(&warning("theorems", "G |- e : A\n=\nG, x : B |- e : A"), &["`x` and `B` are existential"]);
    assert_says(&warning("theorems", "e1 --> e1'\n=\ne1 e2 --> e3"), &["`e2` is existential"]);
    let reflexive = with(MERGES, "theorems\n\n---- :: r\nA <: A\n").warnings;
    assert_eq!(reflexive[0].help, ["to make it universal, add the premise `A = A`"]);
    for theorem in [
        "[] |- e : A\n=\nvalue e or e --> e'",
        "[] |- e : A\ne --> e'\n=\n[] |- e' : B",
        "[] |- e : A\n=\ne --> e' and value e'",
        "value e\n=\nnot e --> e'",
        "value v\n[] |- v : A -> B\n=\nv = \\x : A. e",
        "A = A\n=\n[] |- e : A",
    ] {
        assert_eq!(warning("theorems", theorem), "", "{theorem}");
    }
}
