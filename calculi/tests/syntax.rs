//! Spellings, sizes and errors.

use mergefuzz_calculi::unions::Unions;
use mergefuzz_calculi::{Calculus, Dialect, SyntaxError};

fn printed(text: &str) -> String {
    Dialect::PLAIN.parse(text).unwrap().to_string()
}

#[test]
fn the_spellings_of_papers_mean_the_same() {
    for (spelling, plain) in [
        ("λy. y : 𝔹 ∧ ⊤ → ⊤", r"\x. x : Int & Top -> Top"),
        ("1 , true , , ‘c’ ,, ⊤", "1 ,, True ,, 'c' ,, ()"),
        (r"\a : Int. a : Int & Int", r"\x. x : Int -> Int & Int"),
        (r"\a : Int. \b : Bool. a : Int : Bool -> Int", r"\x. (\y. x : Bool -> Int) : Int -> Bool -> Int"),
        ("fix f : Int -> Int. f", "fix x. x : Int -> Int"),
        ("(fix f. f) : Int", "fix x. x : Int"),
        (r"(\a. a) : Int -> Int", r"\x. x : Int -> Int"),
        (r"(\a. \b. a) : Int -> Bool -> Int", r"\x. (\y. x : Bool -> Int) : Int -> Bool -> Int"),
        (r"\v'. v' : Int -> Int", r"\x. x : Int -> Int"),
        ("((−1 : Int) : Top)\u{a0}-- a comment", "-1 : Int : Top"),
        ("'-' ,, ''' ,, ('(' ,, 0)", "'-' ,, ''' ,, ('(' ,, 0)"),
        ("-9223372036854775808", "-9223372036854775808"),
    ] {
        assert_eq!(printed(spelling), plain);
        assert_eq!(printed(plain), plain);
    }
}

#[test]
fn size_counts_term_nodes_and_type_nodes() {
    let size = |text| Dialect::PLAIN.parse(text).unwrap().size();
    assert_eq!([size("0 : Int"), size(r"\x. x : Int -> Int"), size("(0 ,, 1) : Int")], [3, 4, 5]);
}

fn assert_error(text: &str, error: SyntaxError, [place, message, help]: [&str; 3]) {
    assert_eq!(&text[error.span], place, "{text}");
    assert!(error.message.contains(message), "{text}: {}", error.message);
    assert!(error.help.clone().unwrap_or_default().contains(help), "{text}: {:?}", error.help);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, expected) in [
        (r"\value. vaule : Int -> Int", ["vaule", "unbound variable", "`value`"]),
        ("Tru", ["Tru", "unbound variable", "`True`"]),
        ("0 : int", ["int", "unknown type", "`Int`"]),
        ("(0 : Int", ["", "expected `)`", "add `)`"]),
        ("0)", [")", "found `)`", "closes nothing"]),
        ("0 : Int ,, 1", [",", "found `,`", "in parentheses"]),
        (r"\x. x", [r"\", "has no type", "A -> B"]),
        (r"\x. x : Int", ["Int", "needs a function type", "whole arrow"]),
        ("9223372036854775808", ["9223372036854775808", "64 bits", ""]),
        ("'ab'", ["'a", "one visible character", ""]),
        ("<0>", ["<", "expected a term", ""]),
    ] {
        assert_error(text, Dialect::PLAIN.parse(text).unwrap_err(), expected);
    }
}

#[test]
fn unions_has_its_own_syntax() {
    let unions = Unions::new(Unions::rulebook().into());
    let type_of = |text| unions.type_of(&unions.parse(text).unwrap()).map(|ty| ty.to_string());
    for (text, ty) in [
        (r#"[1, "a"][1]"#, Some(r#""a""#)),
        ("[1][2]", Some("null")),
        ("[1, 2.5][(0 : int)]", Some("1 | 2.5 | null")),
        ("((x: int | bool) -> {k: x})(true)", Some("{k: int | bool}")),
        ("(x: bool) -> match x; true => 1; false => 0 end", Some("(bool) -> 1 | 0")),
        ("(x: int) -> match x; 1 => 1 end", None),
        ("if true then 1 elif false then 2 else 3 end", Some("1 | 2 | 3")),
        ("([1, 2] : int[]) as any", Some("any")),
        ("(1 : any)", None),
    ] {
        assert_eq!(type_of(text).as_deref(), ty, "{text}");
        assert_eq!(unions.parse(text).unwrap().to_string(), text);
    }
    for (text, expected) in
        [("{a: 1; a: 2}", ["a", "twice", "rename"]), ("1 as Int", ["Int", "unknown type", "`int`"])]
    {
        assert_error(text, unions.parse(text).unwrap_err(), expected);
    }
}
