//! The examples of the ECOOP 2020 paper, spelled as there where that needs no arithmetic.

use mergefuzz_calculi::dunfield::{self, Dunfield, NoPath, RuleSet};
use mergefuzz_calculi::tdos::Tdos;
use mergefuzz_calculi::{Calculus, Context, HasJudge, MergeCalculus, Rulebook, Term};

fn term(text: &str) -> Term {
    Tdos::default().parse(text).unwrap()
}

fn result(text: &str) -> Term {
    let (tdos, mut e) = (Tdos::default(), term(text));
    assert!(tdos.type_of(&e).is_some(), "{text}");
    while !e.is_value() {
        let [only] = tdos.step(e)[..] else { panic!("`{e}` has not exactly one successor") };
        e = only.term;
    }
    e
}

#[test]
fn annotations_guide_reduction() {
    for (text, expected) in [
        ("(1, , True) : Int", "1"),
        ("(1, , True) : Bool", "True"),
        ("1, , True, , 'c' : Int & Char", "1 ,, 'c'"),
        ("1, , True, , 'c' : Char & Int", "'c' ,, 1"),
        ("1 : Int & Int", "1 ,, 1"),
        ("(1 : Top) ,, 2 : Int", "2"),
        ("(λx. x, , False : Int → Int & Bool) (1, , True)", "1 ,, False"),
        ("((λf. f 1) : (Int → Int) → Int) ((λx. x) : Int → Int, , (λx. True) : Int → Bool)", "1"),
        ("((λx. x, , True) : Int → Int & Bool) : Int & Bool → Int", r"\x. x ,, True : Int -> Int"),
        ("(λx. x, , 2 : Char → Char & Int) : Char & Int → Char", r"\x. x ,, 2 : Char -> Char"),
        (
            "(λx. x, , 'c' : Int → Int & Char), , (λx. x : Bool → Bool), , 1 : Int & (Int → Int)",
            r"1 ,, (\x. x ,, 'c' : Int -> Int)",
        ),
    ] {
        assert_eq!(result(text), term(expected), "{text}");
    }
}

#[test]
fn merges_must_be_disjoint_or_consistent() {
    let is_typed = |text| Tdos::default().type_of(&term(text)).is_some();
    assert!(["1 ,, 1", "(1 ,, True) ,, (1 ,, 'c')", "True ,, 'c'"].into_iter().all(is_typed));
    assert!(
        !["1 ,, 2", "True ,, 1 ,, False", "(1 ,, True) ,, 2", "1 ,, True ,, False"].into_iter().any(is_typed)
    );
}

#[test]
fn a_lambda_has_every_type_with_a_smaller_input() {
    let tdos = Tdos::default();
    let has = |text, ty| tdos.has_type(Context::EMPTY, term(text), tdos.dialect().parse_type(ty).unwrap());
    assert!(has(r"\x. x : Int -> Int", "Int & Bool -> Int"));
    assert!(!has(r"\x. x : Int -> Int", "Top -> Int"));
    assert!(!has(r"\x. x : Int -> Int", "Int -> Top"), "preservation must not weaken to subtyping");
    assert!(!has(r"(\x. x : Int -> Int) : Int -> Int", "Int & Bool -> Int"));
}

fn untyped(rules: RuleSet) -> Dunfield {
    Dunfield::new(Rulebook::of(&[&rules.rules()]).into())
}

#[test]
fn dunfields_semantics_has_both_problems() {
    let calculus = untyped(RuleSet::Original);
    let successors = |text| -> Vec<String> {
        calculus.successors(&calculus.parse(text).unwrap()).iter().map(|next| next.term.to_string()).collect()
    };
    assert_eq!(successors("1 ,, 2"), ["1", "2"]);
    assert_eq!(successors(r"(1 ,, (\x. x)) 2"), ["1 2", r"(\x. x) 2"]);
    assert!(successors("1 2").is_empty());
}

#[test]
fn the_search_finds_paths_that_the_rules_allow() {
    let reduces = |rules, from, to| {
        let calculus = untyped(rules);
        let (from, to) = (calculus.parse(from).unwrap(), calculus.parse(to).unwrap());
        let path = dunfield::search(calculus.judge(), from, to)?;
        assert_eq!(dunfield::follow(calculus.judge(), from, &path), Some(to));
        Ok(())
    };
    assert_eq!(reduces(RuleSet::Original, "1 ,, True", "True ,, (1 ,, 1)"), Ok(()));
    assert_eq!(reduces(RuleSet::Original, r"(\x. x ,, 'c') (1 ,, True)", "1 ,, 'c'"), Ok(()));
    assert_eq!(reduces(RuleSet::Original, "0", "()"), Err(NoPath::Refuted));
    assert_eq!(reduces(RuleSet::Ecoop, "0", r"\x. ()"), Ok(()));
    assert_eq!(reduces(RuleSet::Ecoop, "0", "1"), Err(NoPath::Refuted));
    assert_eq!(reduces(RuleSet::Jfp, "0", r"\x. ()"), Err(NoPath::Refuted));
    assert_eq!(reduces(RuleSet::Jfp, "() 0", "()"), Ok(()));
    assert_eq!(reduces(RuleSet::Jfp, "0 0", "()"), Err(NoPath::NotFound));
    assert_eq!(reduces(RuleSet::Original, r"(\x. x) 0", "1"), Err(NoPath::NotFound));
}
