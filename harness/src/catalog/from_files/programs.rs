//! The rules of one definition, compiled for each set of switches.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use calculi::Rulebook;
use engine::Program;
use generators::derived::{Connectives, Derived};

/// `ablate` asks for hundreds, but only for a few on each thread at a time.
const MOST_KEPT: usize = 64;

/// The rules in force in one rulebook, and their generator.
pub struct Compiled {
    pub program: Arc<Program>,
    generator: OnceLock<Derived>,
    connectives: OnceLock<Connectives>,
}

impl Compiled {
    pub fn generator(&self) -> &Derived {
        self.generator.get_or_init(|| Derived::new(self.program.clone()))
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
        let key = Key { in_force: in_force(book), has_type_tests };
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, compiled)) = kept.iter().find(|(other, _)| *other == key) {
            return compiled.clone();
        }
        let program = Program::compiled(self.rules.clone(), book.clone(), has_type_tests);
        let compiled =
            Arc::new(Compiled { program, generator: OnceLock::new(), connectives: OnceLock::new() });
        kept.truncate(MOST_KEPT - 1);
        kept.push_front((key, compiled.clone()));
        compiled
    }
}
