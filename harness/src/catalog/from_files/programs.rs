//! The rules of one definition, compiled for each set of switches.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use calculi::Rulebook;
use engine::Program;
use generators::derived::{Connectives, Derived};
use ott::{Pattern, ProductionId};

/// `ablate` asks for hundreds, but only for a few on each thread at a time.
const MOST_KEPT: usize = 64;

/// The rules in force in one rulebook, and their generator.
pub struct Compiled {
    pub program: Arc<Program>,
    /// The productions that the generator leaves out.
    omitted: Vec<ProductionId>,
    generator: OnceLock<Derived>,
    connectives: OnceLock<Connectives>,
}

impl Compiled {
    pub fn generator(&self) -> &Derived {
        self.generator.get_or_init(|| Derived::without(self.program.clone(), &self.omitted))
    }

    pub fn connectives(&self) -> &Connectives {
        self.connectives.get_or_init(|| self.generator().connectives())
    }
}

/// What tells two compilations of one definition apart.
#[derive(PartialEq)]
struct Key {
    /// Which rules and premises are in force.
    in_force: Vec<bool>,
    has_type_tests: bool,
    omitted: Vec<ProductionId>,
}

/// Each round of a campaign makes its testers anew, and they must not compile the rules again.
pub struct Programs {
    rules: Arc<ott::Definition>,
    /// The newest first.
    kept: Mutex<VecDeque<(Key, Arc<Compiled>)>>,
}

fn in_force(book: &Rulebook) -> Vec<bool> {
    let of_rule = |rule: &calculi::ListedRule| {
        let number = rule.number;
        (0..rule.premises.len())
            .map(move |premise| !book.is_dropped(number, premise))
            .chain([book.has(number)])
    };
    book.rules().iter().flat_map(of_rule).collect()
}

impl Programs {
    pub fn new(rules: Arc<ott::Definition>) -> Programs {
        Programs { rules, kept: Mutex::default() }
    }

    pub fn with(&self, book: &Arc<Rulebook>) -> Arc<Compiled> {
        self.compiled(book, false)
    }

    /// With the lines about types, if there is another program to compare with.
    pub fn compiled(&self, book: &Arc<Rulebook>, has_type_tests: bool) -> Arc<Compiled> {
        self.of_key(book, Key { in_force: in_force(book), has_type_tests, omitted: Vec::new() })
    }

    /// Without some productions, and without the rules that conclude with one.
    pub fn without(&self, book: &Rulebook, omitted: Vec<ProductionId>) -> Arc<Compiled> {
        let mut narrower = book.clone();
        for (rule, listed) in self.rules.rules.iter().zip(book.rules()) {
            for operand in rule.clause.iter().flat_map(|clause| clause.conclusion.formula.operands()) {
                operand.walk(&mut |part| {
                    if matches!(part, Pattern::Node(production, _) if omitted.contains(production)) {
                        narrower.drop_rule(listed.number);
                    }
                });
            }
        }
        let key = Key { in_force: in_force(&narrower), has_type_tests: false, omitted };
        self.of_key(&narrower.into(), key)
    }

    fn of_key(&self, book: &Arc<Rulebook>, key: Key) -> Arc<Compiled> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, compiled)) = kept.iter().find(|(other, _)| *other == key) {
            return compiled.clone();
        }
        let program = Program::compiled(self.rules.clone(), book.clone(), key.has_type_tests);
        let compiled = Arc::new(Compiled {
            program,
            omitted: key.omitted.clone(),
            generator: OnceLock::new(),
            connectives: OnceLock::new(),
        });
        kept.truncate(MOST_KEPT - 1);
        kept.push_front((key, compiled.clone()));
        compiled
    }
}
