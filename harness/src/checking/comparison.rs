//! Two versions of one calculus, and the cases that tell them apart.

use std::cell::Cell;
use std::fmt::{self, Display};

use generators::shrink::Trial;
use serde::Serialize;

use super::guard::guarded;
use super::{Edit, Setup, Source, Tester};

/// A type or a result. Versions share no store, so it is known by its text and by a hash that ignores bound names.
pub struct Shown {
    pub text: String,
    pub fingerprint: u64,
}

/// What one version makes of a case, as far as that is certain.
pub enum Observation {
    /// A search stayed open, a limit was reached, or it is an instance that cannot be read there.
    Unknown,
    /// It has no type, or is no term of that grammar.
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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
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
#[derive(Clone, Serialize)]
pub struct Contrast {
    #[serde(rename = "what")]
    pub shift: Shift,
    pub before: String,
    pub after: String,
}

/// A case that tells two versions apart.
#[derive(Clone, Serialize)]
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

impl Side {
    /// The side, the source and the unit of a draw. The sides take turns, and have seeds of their own, since an edit that
    /// leaves typing alone would give both the same cases.
    pub fn of_draw(draw: u64, source: Source) -> (Side, Source, u64) {
        match source {
            _ if draw % 2 == 1 => (Side::New, source, draw / 2),
            Source::Sampled { seed, size } => (Side::Old, Source::Sampled { seed: !seed, size }, draw / 2),
            _ => (Side::Old, source, draw / 2),
        }
    }
}

/// What a version makes of a case. A panic says nothing of it.
fn observe(observer: &dyn Observer, text: &str) -> Observation {
    guarded(|| observer.observe(text)).unwrap_or(Observation::Unknown)
}

/// A search for the successors of a term may stay open, and yet refute the one that the old version has.
fn lost_step([old, new]: [&dyn Observer; 2], text: &str) -> Option<Contrast> {
    let states = guarded(|| old.states(text)).ok()?;
    let is_lost = |step: &&[String]| guarded(|| new.refutes_step(&step[0], &step[1])).unwrap_or(false);
    let before = format!("from {}", states.windows(2).find(is_lost)?.join(" to "));
    Some(Contrast { shift: Shift::LosesStep, before, after: "no such step".to_owned() })
}

/// How a case tells two versions apart, if it does, and whether both decided it.
fn contrast(versions: [&dyn Observer; 2], text: &str) -> (Option<Contrast>, bool) {
    let [old, new] = versions.map(|it| observe(it, text));
    let is_open = matches!(new, Observation::Typed { results: None, .. });
    let contrast = Contrast::between(&old, &new).or_else(|| is_open.then(|| lost_step(versions, text))?);
    (contrast, old.is_decided() && new.is_decided())
}

/// Two versions on one thread.
pub struct Comparison<'a> {
    testers: [Box<dyn Tester + 'a>; 2],
    observers: [Box<dyn Observer + 'a>; 2],
    /// How many cases it was given, and how many of them both versions decided.
    pub cases: Cell<u64>,
    pub decided: Cell<u64>,
}

impl<'a> Comparison<'a> {
    /// `None` unless both were read from files.
    pub fn new(old: &'a Setup, new: &'a Setup) -> Option<Comparison<'a>> {
        let observers = [old.definition.observer(old)?, new.definition.observer(new)?];
        let (cases, decided) = Default::default();
        Some(Comparison { testers: [old.tester(), new.tester()], observers, cases, decided })
    }

    fn versions(&self) -> [&dyn Observer; 2] {
        self.observers.each_ref().map(|it| &**it)
    }

    /// Counts a case, and gives it if it tells the two apart.
    pub fn compare(&self, term: String, size: u32) -> Option<Difference> {
        let (contrast, is_decided) = contrast(self.versions(), &term);
        self.cases.update(|cases| cases + 1);
        self.decided.update(|decided| decided + u64::from(is_decided));
        contrast.map(|contrast| Difference { term, size, contrast })
    }

    /// The cases of a draw that tell the two apart.
    pub fn search(&self, draw: u64, source: Source) -> Vec<Difference> {
        let ((side, source, unit), mut found) = (Side::of_draw(draw, source), Vec::new());
        self.testers[side as usize].terms(source, unit, &mut |case, _, size| {
            found.extend(self.compare(case.to_string(), size));
        });
        found
    }

    /// Whether the versions agree on a case in this respect, were it not for this one edit.
    pub fn is_due_to(&self, edit: &Edit, text: &str, shift: Shift) -> bool {
        let mut versions = self.versions();
        versions[edit.side as usize] = &*edit.undone;
        let (contrast, is_decided) = contrast(versions, text);
        is_decided && contrast.is_none_or(|it| it.shift != shift)
    }

    /// Shrinks a case while it tells the two apart in the same way, and with an edit, because of that.
    pub fn shrunk(&self, mut best: Difference, edit: Option<&Edit>) -> Difference {
        let (start, shift) = (best.term.clone(), best.contrast.shift);
        // The moves of a shrinker keep a term typed by its own rules.
        let is_new =
            matches!(observe(self.versions()[0], &start), Observation::IllTyped | Observation::Unmet);
        let side = if is_new { Side::New } else { Side::Old };
        self.testers[side as usize].minimize(&start, &mut |text, size| {
            let is_alike = |it: &Contrast| {
                it.shift == shift && edit.is_none_or(|edit| self.is_due_to(edit, text, shift))
            };
            match contrast(self.versions(), text).0.filter(is_alike) {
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
