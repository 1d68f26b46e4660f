//! Derivations, reasons and rejections.

use judging::{Calculus, Derivation, Syntax};
use mergefuzz_engine::{Shipped, Verdict};

use crate::{runnable, shipped, verdict};

fn outline(derivation: &Derivation) -> String {
    let premises: Vec<String> = derivation.premises.iter().map(outline).collect();
    format!("{}({})", derivation.rule, premises.join(" "))
}

#[test]
fn a_derivation_has_the_rules_and_claims_of_the_file() {
    let engine = shipped("stlc");
    let derivation = engine.typing_derivation(&engine.parse(r"(\y : Bool. y) true").unwrap()).unwrap();
    assert_eq!(outline(&derivation), "Type_app(Type_abs(Type_var()) Type_true())");
    assert_eq!(derivation.premises[0].premises[0].claim, "[], x : Bool |- x : Bool");
}

#[test]
fn a_step_names_its_rules_and_redexes() {
    let engine = shipped("nested");
    let e = engine.parse("{l = (0 : Int) ,, (True : Top)}").unwrap();
    let [(_, reason)] = &engine.explained_successors(&e)[..] else { panic!("one step") };
    assert_eq!(reason.rules(), ["Step_record", "Step_merge", "Step_cast", "Cast_int", "Cast_top"]);
    let marked = e.marked(&reason.redexes());
    let redexes: Vec<&str> =
        marked.marks.into_iter().map(|mark| marked.text[mark].trim_matches(['(', ')'])).collect();
    assert_eq!(redexes, ["0 : Int", "True : Top"]);
}

#[test]
fn a_rejection_blames_the_innermost_term_and_its_premise() {
    let engine = shipped("tdos-ott");
    let rejection = |text| engine.explain_typing(&engine.parse(text).unwrap()).unwrap_err();
    let cast = rejection("True ,, (0 : Int & Bool)");
    assert_eq!(
        cast.to_string(),
        "at `[] |- 0 : Int & Bool => ?`, Type_anno needs B <: A, here Int <: Int & Bool"
    );
    let rules: Vec<Option<&str>> = cast.path.iter().map(|refusal| refusal.rule.as_deref()).collect();
    assert_eq!(rules, [Some("Type_merge"), Some("Type_anno"), Some("Sub_and"), None]);
    assert_eq!(cast.path[0].met.iter().map(outline).collect::<Vec<_>>(), ["Type_bool()"]);
    let call = rejection("0 1").to_string();
    assert_eq!(call, "at `[] |- 0 1 => ?`, Type_app needs G |- e1 => A -> B, but [] |- 0 => Int");
}

#[test]
fn a_counterexample_shows_the_derivations_of_its_premises() {
    let theorems = "theorems\n\nA <: B\n---- :: symmetric\nB <: A\n\nA <: B\n---- :: equal\nA = B\n";
    let engine = runnable(Shipped::named("tdos-ott").unwrap().ott, theorems);
    let refutation = |text| {
        assert_eq!(verdict(&engine, text), Verdict::Fails);
        engine.refutation(&engine.parse_case(text).unwrap()).unwrap()
    };
    let symmetric = refutation("symmetric: A = Int & Bool; B = Int");
    assert_eq!(symmetric.premises.iter().map(outline).collect::<Vec<_>>(), ["Sub_and_left(Sub_base())"]);
    assert_eq!(symmetric.conclusion, "Int <: Int & Bool");
    let origin = |text| engine.origin(&engine.parse_case(text).unwrap());
    assert_eq!(origin("symmetric: A = Int & Bool; B = Int"), "Sub_and_left, against Sub_and");
    assert_eq!(origin("symmetric: A = Int -> Int & Bool; B = Int -> Int"), "Sub_and_left, against Sub_and");
    let equal = refutation("equal: A = Int; B = Top").rejection.to_string();
    assert_eq!(equal, "at `theorem equal`, it needs A = B, but `Int` differs from `Top`");
}
