//! Arithmetic, maps, and functions that are partial.

use super::{campaign, desk, evaluated, failed};
use crate::{Desk, run};

#[test]
fn arithmetic_and_updates_have_stock_meanings() {
    let desk = desk();
    for (term, result) in [
        ("7 - 5", "2"),
        ("2 - 5", "0"),
        ("6 * 7", "42"),
        ("3 >= 3", "true"),
        ("2 >= 3", "false"),
        ("!(bump (bump (new 5)))", "state: e = 7; s = empty, l = 7"),
    ] {
        assert_eq!(evaluated(&desk, "counter.theorems", term)["result"], result, "{term}");
    }
    let overflow = evaluated(&desk, "counter.theorems", "4000000000000 * 4000000000000");
    assert_eq!([&overflow["outcome"], &overflow["limit"]], ["fuel", "numerals"]);
}

#[test]
fn any_theorem_may_use_arithmetic() {
    let desk = desk();
    let theorems = "use counter.ott\ntheorems\n\nn1 + n2 = n3\n---- :: larger\nn3 >= max n1 n2\n\n\
                    n1 <= n2\n---- :: undone\nn2 - n1 + n1 = n2\n\n\
                    n2 <= n1\n---- :: truncated\nn2 - n1 + n1 = n2\n";
    desk.write("sums.theorems", theorems);
    assert_eq!(failed(campaign(&desk, "sums.theorems")), ["truncated"]);
}

#[test]
fn a_call_that_no_equation_matches_fails_on_request() {
    let (desk, check) = (desk(), r"check references.theorems --property determinism -e '(\x : Nat. x) 0'");
    desk.run(&format!("{check} --total")).exits(0);
    desk.edit("references.theorems", "bare v === v", "bare n === n");
    desk.run(check).exits(0);
    desk.run(&format!("{check} --total"))
        .exits(1)
        .says("total-functions fails")
        .says("no equation of `bare v`");
    run("run stlc --total").exits(2).complains("--total does not apply");
}

#[test]
fn an_overflow_counts_only_where_the_run_reaches_it() {
    let desk = Desk::with("blame");
    desk.edit("blame.ott", "if true then e1 else e2 ~> e1", "if true then e1 else e2 ~> true");
    let sum = format!("{} + 1", i64::MAX);
    let found =
        desk.run(&format!("check blame.ott --json -e 'if true then 0 else {sum}'")).exits(1).findings();
    assert_eq!(found[0]["origin"], "Red_true");
    desk.write("double.theorems", "use blame.ott\ntheorems\n\nn1 = n1\n---- :: double\nn1 + n1 = n2\n");
    desk.run(&format!("check double.theorems -e 'double: n1 = {}'", i64::MAX)).exits(3).says("overflows");
}
