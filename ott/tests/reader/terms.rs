//! Parsing and printing concrete terms.

use mergefuzz_ott::{Term, TermError};

use super::*;

fn parse(definition: &Definition, sort_name: &str, text: &str) -> Result<Term, TermError> {
    definition.parse_term(sort(definition, sort_name), text)
}

fn reprinted(definition: &Definition, sort_name: &str, text: &str) -> String {
    definition
        .print_term(&parse(definition, sort_name, text).unwrap_or_else(|error| panic!("{text}: {error:?}")))
}

#[test]
fn printing_is_natural() {
    let (merges, polymorphism) = (bare(MERGES), bare(POLYMORPHISM));
    for text in [
        r"(\x. x ,, 1 : Int -> Int & Top) 'a'",
        "-9223372036854775808 ,, ''' ,, ' ' ,, (() ,, f -1)",
        r"\x. (\y. (x : Int) : Top) : (Int -> Int) -> Int & (Int & Top)",
        "{name = f x.age}.name : {name : Int} : Top",
    ] {
        assert_eq!(reprinted(&merges, "term", text), text);
    }
    for text in [
        r"/\a. fn x : a -> a * nat => let y = x 1 in <y, first (first y)>",
        "(fn x : all a. a -> a => x) y (nat -> nat) x1",
        "case if x then 1 else 2 of x -> x | y -> y",
    ] {
        assert_eq!(reprinted(&polymorphism, "t", text), text);
    }
}

#[test]
fn other_spellings_are_read() {
    let merges = bare(MERGES);
    assert_eq!(
        reprinted(&merges, "term", " ((λx.(x):Int→Int)\n(zero),,‘c’)"),
        r"(\x. x : Int -> Int) 0 ,, 'c'"
    );
    assert_eq!(reprinted(&merges, "term", r"\x. \y. x : Int : Top"), r"\x. (\y. x : Int) : Top");
    assert_eq!(reprinted(&merges, "context", "(([]), x : Int), y : Top"), "[], x : Int, y : Top");
    assert_eq!(reprinted(&bare(POLYMORPHISM), "t", "f fn x : nat => x"), "f (fn x : nat => x)");
}

#[test]
fn a_name_has_the_sort_of_its_binder() {
    let definition = bare(POLYMORPHISM);
    let body = |text: &str| {
        let Term::Node(_, parts) = parse(&definition, "t", text).unwrap() else { panic!() };
        let Some(Term::Node(id, _)) = parts.last() else { panic!() };
        definition[*id].name.clone()
    };
    assert_eq!(
        [r"/\q. f q", r"/\x. f x", "fn a : nat => f a"].map(body),
        ["t_instantiate", "t_instantiate", "t_apply"]
    );
    let words = |name: &str| [0, 1, 2].map(|index| definition.word(sort(&definition, name), index));
    assert_eq!([words("termvar"), words("typevar")], [["x", "y", "x2"], ["a", "b", "a2"]]);
}

#[test]
fn errors_have_their_bytes() {
    let (merges, polymorphism) = (bare(MERGES), bare(POLYMORPHISM));
    let error = |text: &str| parse(&merges, "term", text).unwrap_err();
    assert_eq!(
        (error("'é' : Itn").span, error("1 : Itn").help.unwrap()),
        (7..10, "did you mean `Int`?".to_owned())
    );
    assert_eq!((error("1 ,,").span, error("").span), (4..4, 0..0));
    assert_says(&error("9223372036854775808").message, &["64 bits"]);
    assert_says(&error(r"1 ,, \x. x : Int").help.unwrap(), &["parentheses"]);
    assert_says(&parse(&polymorphism, "v", "<1, x>").unwrap_err().message, &["not a phrase of `v`"]);
    assert!(parse(&polymorphism, "v", "<1, fn x : nat => x>").is_ok());
    let two = parse(&bare(OPERATORS), "e", "1 < 2 - 3").unwrap_err();
    assert_says(&two.help.unwrap(), &["`(1 < 2) - 3`", "`1 < (2 - 3)`"]);
}

#[test]
fn subterms_are_marked() {
    let merges = bare(MERGES);
    let term = parse(&merges, "term", r"'é' ,, (\x. x : Int) (2 : Int)").unwrap();
    let (text, ranges) = merges.print_term_marking(&term, &[&[1, 1], &[1, 0, 2], &[], &[7]]);
    assert_eq!(
        ranges.into_iter().map(|range| &text[range]).collect::<Vec<_>>(),
        ["2 : Int", "Int", &text, ""]
    );
}

#[test]
fn formulas_are_printed_in_the_users_notation() {
    for (formula, expected) in [
        ("G |- e => A", "[], y : Top |- 1 : Int => Int -> Int"),
        ("x : A in G", "x : Int -> Int in [], y : Top"),
        (
            "not (x # G and e <> e) or A <: B",
            "not (x # [], y : Top and 1 : Int <> 1 : Int) or Int -> Int <: ?",
        ),
    ] {
        let definition = with(MERGES, &format!("theorems\n---- :: it\n{formula}"));
        let clause = clause(&definition, "it");
        let instance = clause.conclusion.formula.map(&mut |pattern| match pattern {
            Pattern::Variable(id) => {
                let Variable { name, sort, .. } = &clause.variables[id.index()];
                let values = [("G", "[], y : Top"), ("e", "1 : Int"), ("A", "Int -> Int"), ("x", "x")];
                let text = values.iter().find(|value| value.0 == name);
                text.map_or(Term::Hole("?".into()), |text| definition.parse_term(*sort, text.1).unwrap())
            }
            Pattern::Node(id, _) => Term::Node(*id, Vec::new()),
            _ => unreachable!(),
        });
        assert_eq!(definition.print_formula(&instance), expected);
    }
}
