//! Steps that are searched: paths in another semantics, and slips that leave a successor open.

use serde_json::json;

use crate::Desk;
use crate::ott_search::properties;

#[test]
fn soundness_against_dunfield_can_be_stated_by_a_user() {
    let desk = Desk::with("tdos-ott");
    desk.shell(r#"sed 's|use .*/|use |' "$CHECKOUT/examples/soundness.theorems" > soundness.theorems"#)
        .exits(0);
    let campaign = "run soundness.theorems --property soundness --cases 400 --seed 1 --json";
    let report = desk.run(campaign).exits(0).json();
    assert!(properties(&report)["soundness"]["checked"].as_u64() > Some(360));
    assert_eq!(report["calculi"][0]["suspects"], json!([]));
    // The path must first split the argument, which leads away from the goal.
    let detour = r"soundness: e = (\x. (\y. x : Int -> Int) : Top & Int & Top -> Top) 0; A = Top; e' = (\x. () ,, 0 ,, () : Int -> Int) : Top";
    desk.write("detour", detour);
    let row = desk.run("check soundness.theorems detour --json").json()["calculi"][0].clone();
    assert_eq!((&row["properties"]["soundness"]["unconfirmed"], &row["suspects"]), (&json!(1), &json!([])));
    // So must one that swaps the sides of a merge, which loses a side if it only goes by what is in place.
    desk.write(
        "swap",
        "soundness: e = 'a' ,, True : Bool & Char & Top; A = Bool & Char & Top; e' = True ,, 'a' ,, ()",
    );
    desk.run("check soundness.theorems swap").exits(0);
    desk.edit("tdos-ott.ott", "i --[Int]-> i", "i --[Int]-> 0");
    let suspect = desk.run(campaign).json()["calculi"][0]["suspects"][0].clone();
    assert_eq!(suspect["term"], "soundness: e = 1 : Int; A = Int; e' = 0");
}

#[test]
fn rules_that_only_a_search_fires_do_not_seem_rare() {
    let campaign = "run \"$CHECKOUT\"/examples/soundness.theorems --cases 3000 --seed 1 --json";
    let report = Desk::new().shell(&format!("mergefuzz {campaign}")).exits(0).json();
    let checked = |name: &str| properties(&report)[name]["checked"].as_u64().unwrap();
    // The two have the same share, and the cases for rare rules would go to the first.
    assert!(checked("soundness") < 3 * checked("cast_preservation"), "{}", properties(&report));
}

#[test]
fn a_slip_that_leaves_the_successor_open_loses_a_step() {
    let report = Desk::new().run("mutate stlc --only Step_function.1 --seed 1 --json").exits(0).json();
    let slips = report["slips"].as_array().unwrap();
    // A term that steps to itself meets this premise, so progress holds, and no search finds that term.
    let slip = slips.iter().find(|slip| slip["text"] == "e1' --> e1'").unwrap();
    assert_eq!(
        (&slip["searched"], &slip["difference"]["what"]),
        (&json!(true), &json!("loses-step")),
        "{slip}"
    );
}
