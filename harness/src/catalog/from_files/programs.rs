//! The rules of one definition, compiled for each set of switches.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use calculi::Rulebook;
use engine::Program;
use generators::derived::Derived;

/// `ablate` asks for hundreds, but only for a few on each thread at a time.
const MOST_KEPT: usize = 64;

/// The rules in force in one rulebook, and their generator.
pub struct Compiled {
    pub program: Arc<Program>,
    generator: OnceLock<Derived>,
}

impl Compiled {
    pub fn generator(&self) -> &Derived {
        self.generator.get_or_init(|| Derived::new(self.program.clone()))
    }
}

/// Each round of a campaign makes its testers anew, and they must not compile the rules again.
pub struct Programs {
    rules: Arc<ott::Definition>,
    /// By which rules and premises are in force, the newest first.
    kept: Mutex<VecDeque<(Vec<bool>, Arc<Compiled>)>>,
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
        let (key, mut kept) = (in_force(book), self.kept.lock().unwrap_or_else(PoisonError::into_inner));
        if let Some((_, compiled)) = kept.iter().find(|(other, _)| *other == key) {
            return compiled.clone();
        }
        let program = Program::new(self.rules.clone(), book.clone());
        let compiled = Arc::new(Compiled { program, generator: OnceLock::new() });
        kept.truncate(MOST_KEPT - 1);
        kept.push_front((key, compiled.clone()));
        compiled
    }
}
