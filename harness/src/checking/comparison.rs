//! Two versions of one calculus, and the cases that tell them apart.

use std::cell::Cell;
use std::fmt::{self, Display};

use generators::shrink::Trial;
use serde::Serialize;

use super::guard::guarded;
use super::{Setup, Source, Tester};

/// A type or a result. Versions share no store, so it is known by its text and by a hash that ignores bound names.
pub struct Shown {
    pub text: String,
    pub fingerprint: u64,
}

/// What one version makes of a case, as far as that is certain.
pub enum Observation {
    /// It cannot be read there, a search stayed open, or a limit was reached.
    Unknown,
    IllTyped,
    Typed {
        types: Vec<Shown>,
        /// Whether it has no others, which a search cannot tell.
        are_all: bool,
        /// All the terms that its runs end in, if those are known.
        results: Option<Vec<Shown>>,
    },
    /// An instance of a theorem whose premises do not hold.
    Unmet,
    /// One whose premises do, with whether its conclusion does, if that is known.
    Met(Option<bool>),
}

impl Observation {
    fn is_decided(&self) -> bool {
        !matches!(self, Observation::Unknown | Observation::Met(None))
    }
}

/// Types and runs cases that are given as text, on one thread.
pub trait Observer {
    fn observe(&self, text: &str) -> Observation;

    /// The first states of the run of a case.
    fn states(&self, text: &str) -> Vec<String>;

    /// Whether steps take a search, and this one is certainly none.
    fn refutes_step(&self, from: &str, to: &str) -> bool;
}

/// How a case fares in the new version.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shift {
    GainsType,
    LosesType,
    Type,
    Result,
    LosesStep,
    Premises,
    Conclusion,
}

/// A shift, with what each version says in words.
#[derive(Serialize)]
pub struct Contrast {
    #[serde(rename = "what")]
    pub shift: Shift,
    pub before: String,
    pub after: String,
}

/// A case that tells two versions apart.
#[derive(Serialize)]
pub struct Difference {
    pub term: String,
    pub size: u32,
    #[serde(flatten)]
    pub contrast: Contrast,
}

impl Display for Contrast {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Contrast { shift, before, after } = self;
        match shift {
            Shift::GainsType => write!(f, "gains the type {after}"),
            Shift::LosesType => write!(f, "loses the type {before}"),
            Shift::Type => write!(f, "has the type {after}, and had {before}"),
            Shift::Result => write!(f, "gives {after}, and gave {before}"),
            Shift::LosesStep => write!(f, "loses the step {before}"),
            Shift::Premises => write!(f, "its premises are {after}, and were {before}"),
            Shift::Conclusion => write!(f, "its conclusion is {after}, and was {before}"),
        }
    }
}

fn listed(all: &[Shown]) -> String {
    let texts: Vec<&str> = all.iter().map(|it| it.text.as_str()).collect();
    if texts.is_empty() { "no result".to_owned() } else { texts.join(" and ") }
}

/// Both in words, unless they are the same set.
fn unlike(old: &[Shown], new: &[Shown]) -> Option<(String, String)> {
    let is_within = |some: &[Shown], all: &[Shown]| {
        some.iter()
            .all(|it| all.iter().any(|other| it.fingerprint == other.fingerprint || it.text == other.text))
    };
    (!is_within(old, new) || !is_within(new, old)).then(|| (listed(old), listed(new)))
}

impl Contrast {
    fn between(old: &Observation, new: &Observation) -> Option<Contrast> {
        use Observation::{IllTyped, Met, Typed, Unmet};
        let flipped = |was: bool| (was.to_string(), (!was).to_string());
        let (shift, (before, after)) = match (old, new) {
            (IllTyped, Typed { types, .. }) => (Shift::GainsType, ("no type".to_owned(), listed(types))),
            (Typed { types, .. }, IllTyped) => (Shift::LosesType, (listed(types), "no type".to_owned())),
            (
                Typed { types, are_all, results },
                Typed { types: now, are_all: all_now, results: results_now },
            ) => match unlike(types, now).filter(|_| *are_all && *all_now) {
                Some(both) => (Shift::Type, both),
                None => (Shift::Result, unlike(results.as_ref()?, results_now.as_ref()?)?),
            },
            (Unmet, Met(_)) => (Shift::Premises, flipped(false)),
            (Met(_), Unmet) => (Shift::Premises, flipped(true)),
            (Met(Some(was)), Met(Some(is))) if was != is => (Shift::Conclusion, flipped(*was)),
            _ => return None,
        };
        Some(Contrast { shift, before, after })
    }
}

/// One of the two versions.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Old,
    New,
}

/// Two versions on one thread.
pub struct Comparison<'a> {
    testers: [Box<dyn Tester + 'a>; 2],
    observers: [Box<dyn Observer + 'a>; 2],
    has_compared: Cell<bool>,
}

impl<'a> Comparison<'a> {
    /// `None` unless both were read from files.
    pub fn new(old: &'a Setup, new: &'a Setup) -> Option<Comparison<'a>> {
        let observers = [old.definition.observer(old)?, new.definition.observer(new)?];
        Some(Comparison { testers: [old.tester(), new.tester()], observers, has_compared: Cell::new(false) })
    }

    /// Whether any case so far was decided by both versions.
    pub fn has_compared(&self) -> bool {
        self.has_compared.get()
    }

    /// What each version makes of a case. A panic says nothing of it.
    fn observe(&self, text: &str) -> [Observation; 2] {
        self.observers.each_ref().map(|it| guarded(|| it.observe(text)).unwrap_or(Observation::Unknown))
    }

    /// A search for the successors of a term may stay open, and yet refute the one that the old version has.
    fn lost_step(&self, text: &str, new: &Observation) -> Option<Contrast> {
        matches!(new, Observation::Typed { results: None, .. }).then_some(())?;
        let states = guarded(|| self.observers[0].states(text)).ok()?;
        let is_lost = |step: &&[String]| {
            guarded(|| self.observers[1].refutes_step(&step[0], &step[1])).unwrap_or(false)
        };
        let before = states.windows(2).find(is_lost)?.join(" to ");
        Some(Contrast {
            shift: Shift::LosesStep,
            before: format!("from {before}"),
            after: "no such step".to_owned(),
        })
    }

    /// The first case of a unit of one side that tells the two apart, shrunk while it does so in the same way.
    pub fn search(&self, side: Side, source: Source, unit: u64) -> Option<Difference> {
        let (tester, mut found) = (&self.testers[side as usize], None);
        tester.terms(source, unit, &mut |case, _, size| {
            if found.is_none() {
                let term = case.to_string();
                let [old, new] = self.observe(&term);
                self.has_compared.set(self.has_compared() || old.is_decided() && new.is_decided());
                let contrast = Contrast::between(&old, &new).or_else(|| self.lost_step(&term, &new));
                found = contrast.map(|contrast| Difference { term, size, contrast });
            }
        });
        found.map(|difference| self.shrunk(difference))
    }

    fn shrunk(&self, mut best: Difference) -> Difference {
        let (start, shift) = (best.term.clone(), best.contrast.shift);
        // The moves of a shrinker keep a term typed by its own rules.
        let [old, _] = self.observe(&start);
        let side =
            if matches!(old, Observation::IllTyped | Observation::Unmet) { Side::New } else { Side::Old };
        self.testers[side as usize].minimize(&start, &mut |text, size| {
            let [old, new] = self.observe(text);
            let contrast = Contrast::between(&old, &new).or_else(|| self.lost_step(text, &new));
            match contrast.filter(|contrast| contrast.shift == shift) {
                Some(contrast) => {
                    best = Difference { term: text.to_owned(), size, contrast };
                    Trial::Fails
                }
                None => Trial::Passes,
            }
        });
        best
    }
}
