//! What rules that were read make of a case, for comparing two versions of them.

use calculi::{Calculus, Halt, HasJudge, Syntax};
use engine::{Case, Engine, Types, Verdict};

use crate::checking::{Observation, Observer, Shown};
use crate::evaluation::{self, Limits};

/// Later steps of a run mostly repeat earlier ones.
const MOST_STATES: usize = 16;

pub struct RuleObserver {
    pub engine: Engine,
    pub limits: Limits,
}

impl RuleObserver {
    fn typed(&self, e: &Case, types: &Types) -> Observation {
        let (engine, program) = (&self.engine, self.engine.program());
        let shown = |answer: &Vec<ott::Term>| {
            let texts: Vec<String> = answer.iter().map(|it| program.definition().print_term(it)).collect();
            let hashes = answer.iter().map(|it| engine.term_of_tree(it).fingerprint());
            Shown { text: texts.join(", "), fingerprint: hashes.fold(0, calculi::mix) }
        };
        let is_searched = program.logic().roles.typing.is_some_and(|typing| program.searches(typing));
        let mut all: Vec<Shown> = types.trees().iter().map(shown).collect();
        // The typing line may have no outputs.
        all.extend(all.is_empty().then(|| Shown { text: types.to_string(), fingerprint: 0 }));
        Observation::Typed { types: all, are_all: !is_searched, results: self.all_results(e) }
    }

    fn all_results(&self, e: &Case) -> Option<Vec<Shown>> {
        let (engine, program) = (&self.engine, self.engine.program());
        // There a search is content with one successor.
        if !engine.is_deterministic() && program.logic().roles.step.is_some_and(|step| program.searches(step))
        {
            return None;
        }
        let shown = |end: &Case| match engine.halt(end) {
            Halt::Value | Halt::Error => Shown { text: end.to_string(), fingerprint: end.fingerprint() },
            _ => Shown { text: format!("the stuck term {end}"), fingerprint: !end.fingerprint() },
        };
        let results = evaluation::ends(engine, e.clone(), self.limits)?.iter().map(shown).collect();
        (!engine.is_out_of_work()).then_some(results)
    }
}

impl Observer for RuleObserver {
    fn observe(&self, text: &str) -> Observation {
        let engine = &self.engine;
        engine.begin();
        let Ok(case) = engine.parse_case(text) else {
            let word = text.split(':').next();
            let is_instance = engine.program().definition().theorems.iter().any(|it| Some(&*it.name) == word);
            return if is_instance { Observation::Unknown } else { Observation::IllTyped };
        };
        if case.theorem().is_some() {
            return match engine.check(&case) {
                Verdict::Unmet => Observation::Unmet,
                Verdict::Holds => Observation::Met(Some(true)),
                Verdict::Fails => Observation::Met(Some(false)),
                Verdict::Unconfirmed => Observation::Met(None),
                Verdict::Inconclusive(_) => Observation::Unknown,
            };
        }
        match engine.type_of(&case) {
            _ if engine.is_out_of_work() => Observation::Unknown,
            None => Observation::IllTyped,
            Some(types) => self.typed(&case, &types),
        }
    }

    fn states(&self, text: &str) -> Vec<String> {
        self.engine.begin();
        let next = |e: &Case| Some(self.engine.successors(e).first()?.term.clone());
        let run = std::iter::successors(self.engine.parse_case(text).ok(), next);
        run.take(MOST_STATES).map(|state| state.to_string()).collect()
    }

    fn refutes_step(&self, from: &str, to: &str) -> bool {
        self.engine.begin();
        let [Ok(from), Ok(to)] = [from, to].map(|it| self.engine.parse_case(it)) else { return false };
        self.engine.refutes_step(&from, &to)
    }
}
