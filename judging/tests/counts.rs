//! What a judge counts of rules that are read at run time.

use mergefuzz_judging::{Judge, Rulebook};

#[test]
fn escapes_are_counted_by_rule_and_apart_from_the_other_counts() {
    let mut book = Rulebook::default();
    let [beta, eta] =
        ["beta", "eta"].map(|name| book.add(name.into(), vec!["premise".into()], "conclusion".into()));
    let judge = Judge::new(book.into());
    judge.count_escape(eta);
    judge.uncounted(|| judge.count_escape(eta));
    judge.stop_counting();
    judge.count_escape(eta);
    judge.begin();
    judge.count_escape(eta);
    assert_eq!((judge.escapes(beta), judge.escapes(eta)), (0, 2));
    assert_eq!((judge.firings(eta), judge.refusals(eta, 0)), (0, 0));
    judge.clear_counts();
    assert_eq!(judge.escapes(eta), 0);
}
