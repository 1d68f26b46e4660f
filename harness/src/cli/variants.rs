//! What `ablate` and `mutate` share: a short search in each of many variants of a calculus.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::campaign::Workers;
use crate::checking::Setup;
use crate::error::Result;
use crate::meter::Meter;
use crate::switches::Switch;

/// A change that takes a variable's value away leaves its judgment to a search, which is so many times slower.
pub const SEARCH_COSTS: u64 = 40;

/// The rules and side conditions that `--only` names. If it names none, all are chosen.
pub struct Chosen(Vec<String>);

impl Chosen {
    pub fn new(base: &Setup, only: &[String]) -> Result<Chosen> {
        Ok(Chosen(Switch::names(&base.omissions_named(only)?)))
    }

    pub fn is_all(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, switch: &str) -> bool {
        self.is_all() || self.0.iter().any(|it| is_part_of(switch, it))
    }
}

/// Whether a switch is this one, or drops a premise of the rule that this one drops.
fn is_part_of(switch: &str, whole: &str) -> bool {
    switch.strip_prefix(whole).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Whether no property that is checked can use this rule or side condition.
pub fn is_unreached(base: &Setup, switch: &str) -> bool {
    base.outline().is_some_and(|outline| outline.unreached.iter().any(|rule| is_part_of(switch, rule)))
}

/// Whether a variant searches where the calculus itself decides.
pub fn becomes_searched(base: &Setup, variant: &Setup) -> bool {
    variant.is_searched() && !base.is_searched()
}

/// How many cases a variant gets in place of `cases`, so that it takes about as long as the others.
pub fn affordable(base: &Setup, variant: &Setup, cases: u64) -> u64 {
    cases.div_ceil(if becomes_searched(base, variant) { SEARCH_COSTS } else { 1 })
}

/// The result for each variant, in order, while a meter counts them as `noun`.
pub fn try_each<V: Sync, T: Send>(
    workers: &Workers,
    variants: &[V],
    noun: &str,
    work: impl Fn(&V) -> T + Sync,
) -> Vec<T> {
    let (meter, done, all) = (Meter::start(), AtomicUsize::new(0), variants.len());
    workers.map(
        all,
        || (),
        |(), index| {
            let result = work(&variants[index]);
            let done = done.fetch_add(1, Relaxed) + 1;
            if !crate::stop::is_cancelled() {
                meter.show(done as f64 / all as f64, || format!("{done} of {all} {noun}"));
            }
            result
        },
    )
}
