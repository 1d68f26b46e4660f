//! The innermost instance that breaks a theorem. Counterexamples that wrap the same one have one origin.

use judging::HasJudge;

use crate::calculus::parts_of_sort;
use crate::{Case, Engine, Operands, Solver, Verdict, View};

/// Each value is kept or replaced by a part, in at most this many ways at a level.
const MOST_WAYS: usize = 1_000;

impl Engine {
    /// What tells the counterexamples of one theorem apart: in the innermost instance that fails, the rule of the
    /// last premise, and the rule that came nearest to the conclusion.
    pub fn origin(&self, instance: &Case) -> String {
        let mut innermost = instance.clone();
        while let Some(inner) = self.narrowed(&innermost).into_iter().find(|inner| self.fails(inner)) {
            innermost = inner;
        }
        let Some(refutation) = self.refutation(&innermost) else { return String::new() };
        let nearest = refutation.rejection.path.first().and_then(|refusal| refusal.rule.as_deref());
        let given = refutation.premises.last().map_or("its premises", |premise| &premise.rule);
        format!("{given}, against {}", nearest.unwrap_or("no rule"))
    }

    /// A trial that runs out of work must not void the verdict on the instance that it came from.
    fn fails(&self, instance: &Case) -> bool {
        let verdict = self.check(instance);
        if self.is_out_of_work() {
            self.begin();
            self.judge().stop_counting();
        }
        verdict == Verdict::Fails
    }

    /// The instances in which some values are replaced by their parts, those with the most replaced first.
    fn narrowed(&self, instance: &Case) -> Vec<Case> {
        let Some(theorem) = instance.theorem else { return Vec::new() };
        let values = self.terms_of(instance);
        let mut ways = self.with_solver(|Solver { store, .. }| {
            let mut ways = vec![Operands::new()];
            for &value in &values {
                let mut options = match store.view(value) {
                    View::Node(production, _) => {
                        parts_of_sort(store, value, store.signature()[production].sort)
                    }
                    _ => Vec::new(),
                };
                options.push(value);
                let longer = |way: &Operands| {
                    options
                        .iter()
                        .map(|&option| way.iter().copied().chain([option]).collect())
                        .collect::<Vec<_>>()
                };
                ways = ways.iter().flat_map(longer).take(MOST_WAYS).collect();
            }
            ways
        });
        ways.retain(|way| *way != values);
        ways.iter().map(|way| self.instance(theorem, way)).collect()
    }
}
