//! Running out of anything is inconclusive, also under `not`.

use mergefuzz_engine::Inconclusive::{self, *};
use mergefuzz_engine::Verdict;

use crate::{numbers, runnable, verdict};

const JUDGMENTS: &str = "  | n + m :: :: plus
defns
J :: '' ::=
defn
n ~> m :: :: to :: to_ by

---- :: same
n ~> n

n ~> m
m <> Z + Z
---- :: more
n ~> S m

defn
p n :: :: p :: p_ by
";

/// Checks `p Z` and `not p Z`, and then that the next case is decided again.
fn gives_up(rules: &str, reasons: &[Inconclusive]) {
    let theorems = "theorems\n\nn = Z\n---- :: yes\np n\n\nn = Z\n---- :: no\nnot p n\n";
    let (ott, reasons) = (numbers(&format!("{JUDGMENTS}\n{rules}")), reasons.to_vec());
    let check = move || {
        let engine = runnable(&ott, theorems);
        for instance in ["yes: n = Z", "no: n = Z"] {
            let found = verdict(&engine, instance);
            assert!(matches!(found, Verdict::Inconclusive(reason) if reasons.contains(&reason)), "{found:?}");
        }
        assert_eq!(verdict(&engine, "yes: n = S Z"), Verdict::Unmet);
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn an_endless_descent() {
    gives_up("p S n\n---- :: up\np n\n", &[Depth]);
}

#[test]
fn a_term_that_doubles() {
    gives_up("p n + n\n---- :: double\np n\n", &[Size]);
}

#[test]
fn endless_answers() {
    gives_up("n ~> m\nm <> m\n---- :: search\np n\n", &[Answers, Work]);
}

#[test]
fn a_judgment_that_denies_itself() {
    gives_up("not p n\n---- :: liar\np n\n", &[Negation]);
}

#[test]
fn a_search_that_branches() {
    let fuel = "S (".repeat(30) + "Z" + &")".repeat(30);
    let rules = format!(
        "p ({fuel}) + Z\n---- :: start\np Z\n\np n + (S m)\n---- :: one\np (S n) + m\n\np n + (m + Z)\n---- :: other\np (S n) + m\n"
    );
    gives_up(&rules, &[Work]);
}
