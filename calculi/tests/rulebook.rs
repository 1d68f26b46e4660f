//! Rules are numbered within their rulebook.

use mergefuzz_calculi::{Judge, Rulebook};

#[test]
fn rules_can_be_loaded_again_and_again() {
    for _ in 0..3 {
        let mut book = Rulebook::default();
        let add = |at| book.add(format!("Rule_{at}"), vec!["A".into(), "B".into()], "C".into());
        let numbers: Vec<_> = (0..2_000).map(add).collect();
        let (dropped, loosened) = (numbers[1_998], numbers[1_999]);
        book.drop_rule(dropped);
        book.drop_premise(loosened, 1);
        let judge = Judge::new(book.into());
        assert!(!judge.is_in_force(dropped) && judge.is_in_force(loosened));
        assert_eq!([0, 1].map(|premise| judge.waives(loosened, premise)), [false, true]);
        judge.count_firing(loosened);
        judge.count_refusal(dropped, 1);
        assert_eq!((judge.firings(loosened), judge.firings(dropped), judge.refusals(dropped, 1)), (1, 0, 1));
        let listed = judge.rulebook().rule(loosened);
        assert_eq!((&*listed.name, &*listed.premises[1].name), ("Rule_1999", "2"));
    }
}
