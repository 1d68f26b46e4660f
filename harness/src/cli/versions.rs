//! `diff --with`: "what did my edit change?"

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Instant;

use serde_json::{Value, json};

use super::run::Plan;
use super::switches::Switches;
use super::terms::{self, Complaints, Terms};
use crate::campaign::{Budget, DEFAULT_TIME, DEFAULT_TIME_AFTER_FINDING, ENOUGH_CASES, Settings};
use crate::catalog::Catalog;
use crate::checking::{Comparison, Difference, Edit, Purpose, Setup, Shift};
use crate::console::{self, BOLD, count, counted};
use crate::error::{Error, Result, Status};
use crate::finding::FORMAT;
use crate::meter::Ticker;
use crate::properties::{Kind, PropertyTable};
use crate::stop;

/// A shrinker may end in a local minimum, so it starts from so many cases of each kind, and from any that is smaller.
const STARTS: u64 = 4;

/// What changed, and the position of the edit to blame if one alone is.
type Change = (Shift, Option<usize>);

struct Changes<'a> {
    comparison: Comparison<'a>,
    edits: Vec<Edit>,
    hits: BTreeMap<Change, u64>,
    /// The smallest program for each generated change, or else each given one.
    found: Vec<(Change, Difference)>,
}

impl Changes<'_> {
    fn changes(&self, Difference { term, contrast, .. }: &Difference) -> Vec<Change> {
        let is_blamed = |&at: &usize| self.comparison.is_due_to(&self.edits[at], term, contrast.shift);
        let blamed: Vec<Change> =
            (0..self.edits.len()).filter(is_blamed).map(|at| (contrast.shift, Some(at))).collect();
        if blamed.is_empty() { vec![(contrast.shift, None)] } else { blamed }
    }

    fn smallest(&mut self, change: Change) -> Option<&mut Difference> {
        self.found.iter_mut().find(|it| it.0 == change).map(|it| &mut it.1)
    }

    fn add(&mut self, difference: &Difference) {
        for change in self.changes(difference) {
            let hits = *self.hits.entry(change).and_modify(|hits| *hits += 1).or_insert(1);
            let is_smaller = self.smallest(change).is_some_and(|best| difference.size < best.size);
            if hits > STARTS && !hits.is_power_of_two() && !is_smaller {
                continue;
            }
            let shrunk = self.comparison.shrunk(difference.clone(), change.1.map(|at| &self.edits[at]));
            // A large program may run into several edits, each of which would have been enough.
            for change in if change.1.is_some() { vec![change] } else { self.changes(&shrunk) } {
                match self.smallest(change) {
                    Some(best) if best.size <= shrunk.size => {}
                    Some(best) => *best = shrunk.clone(),
                    None => self.found.push((change, shrunk.clone())),
                }
            }
        }
    }

    fn generate(&mut self, settings: &Settings, setups: &[Setup; 2]) -> Result<()> {
        let (budget, mut ticker) = (settings.budget, Ticker::start());
        let draws = match budget {
            Budget::Exhaustive(size) => {
                2 * setups[0].exhaustive_units(size)?.max(setups[1].exhaustive_units(size)?)
            }
            _ => budget.cases().unwrap_or(u64::MAX),
        };
        let time = if budget == Budget::Default { Some(DEFAULT_TIME) } else { budget.time() };
        let end = time.map(|time| Instant::now() + time);
        let mut deadline = end;
        for draw in 0..draws {
            let known = self.found.len();
            if stop::is_cancelled()
                || deadline.is_some_and(|it| Instant::now() >= it)
                || settings.fail_fast && known > 0
            {
                break;
            }
            ticker.tick(|| format!("{} cases, {known} differences", count(self.comparison.cases.get())));
            self.comparison
                .search(draw, settings.source())
                .iter()
                .for_each(|difference| self.add(difference));
            let is_each_edit_shown = || self.unshown().next().is_none();
            if budget == Budget::Default && self.found.len() > known && is_each_edit_shown() {
                deadline = end.min(Some(Instant::now() + DEFAULT_TIME_AFTER_FINDING));
            }
        }
        self.found.sort_by_key(|&((shift, edit), _)| (edit.unwrap_or(usize::MAX), shift));
        Ok(())
    }

    fn given(&mut self, terms: &Terms, setups: &[Setup; 2]) -> Result<Complaints> {
        let (documents, mut complaints) = (terms.read(&setups[0])?, Complaints::default());
        let [old, new] = setups.each_ref().map(Setup::tester);
        for text in terms::split(&setups[0], &documents)? {
            match new.size_of(text.text()).or_else(|_| old.size_of(text.text())) {
                Ok(size) => {
                    let Some(difference) = self.comparison.compare(text.text().trim().to_owned(), size)
                    else {
                        continue;
                    };
                    self.found
                        .extend(self.changes(&difference).into_iter().map(|it| (it, difference.clone())));
                }
                Err(error) => complaints.add(|| text.locate(&error)),
            }
        }
        Ok(complaints)
    }

    fn rule(&self, (_, edit): Change) -> Option<&str> {
        edit.map(|at| self.edits[at].rule.as_str())
    }

    /// The edited rules that no difference is due to.
    fn unshown(&self) -> impl Iterator<Item = &str> {
        let rules = self.edits.iter().map(|edit| edit.rule.as_str());
        rules.filter(|&rule| self.found.iter().all(|it| self.rule(it.0) != Some(rule)))
    }

    fn status(&self) -> Status {
        let (cases, decided) = (self.comparison.cases.get(), self.comparison.decided.get());
        match stop::signal() {
            _ if !self.found.is_empty() => Status::Counterexample,
            Some(signal) => Status::Signal(signal),
            None if decided == 0 || cases >= ENOUGH_CASES && decided < cases / 2 => Status::NoVerdict,
            None => Status::Held,
        }
    }

    fn document(&self, seed: Option<u64>, [old, new]: [&String; 2]) -> String {
        let entry = |(change, difference): &(Change, Difference)| {
            let mut entry = json!(difference);
            entry["rule"] = json!(self.rule(*change));
            entry
        };
        let document = json!({
            "format": FORMAT, "seed": seed, "old": old, "new": new,
            "cases": self.comparison.cases.get(), "decided": self.comparison.decided.get(),
            "edited": self.edits.iter().map(|edit| edit.rule.as_str()).collect::<Value>(),
            "differences": self.found.iter().map(entry).collect::<Value>(),
        });
        format!("{document:#}\n")
    }

    fn text(&self, seed: Option<u64>) -> String {
        let (mut out, mut heading) = (String::new(), None);
        for (change, Difference { term, contrast, .. }) in &self.found {
            if heading.replace(change.1) != Some(change.1) {
                let _ = writeln!(out, "{BOLD}{}{BOLD:#}", self.rule(*change).unwrap_or("no single rule"));
            }
            let _ = writeln!(out, "  {term}\n    {contrast}");
        }
        let (cases, decided) = (self.comparison.cases.get(), self.comparison.decided.get());
        let verdict = match self.status() {
            Status::Counterexample => counted(self.found.len() as u64, "difference"),
            Status::NoVerdict => "No verdict".to_owned(),
            _ => "No difference".to_owned(),
        };
        let _ = write!(out, "{BOLD}{verdict} in {}{BOLD:#}", counted(cases, "case"));
        seed.iter().for_each(|seed| _ = write!(out, " (seed {seed})"));
        if decided < cases {
            let _ = write!(out, "; {} inconclusive", count(cases - decided));
        }
        let unshown: Vec<&str> = self.unshown().collect();
        if !unshown.is_empty() {
            let _ = write!(out, "; none is due to the edit of {}", unshown.join(", "));
        }
        out + "\n"
    }
}

/// A version whose cases are programs, and no instances of its theorems.
fn version(catalog: &Catalog, name: &str, switches: &Switches) -> Result<Setup> {
    let mut setup = switches.resolve(catalog, name, None)?.ready_for(Purpose::Terms)?;
    let of_terms = setup.definition.claims().iter().filter(|claim| claim.kind != Kind::Lemma);
    setup.properties = PropertyTable::new(of_terms.cloned().collect());
    Ok(setup)
}

pub fn compare(
    catalog: &Catalog,
    names: [&String; 2],
    switches: &Switches,
    terms: &Terms,
    plan: &Plan,
) -> Result<Status> {
    let setups = [version(catalog, names[0], switches)?, version(catalog, names[1], switches)?];
    let [old, new] = &setups;
    let comparison = Comparison::new(old, new).ok_or_else(|| {
        Error::input("--with compares two calculi that are read from Ott files")
            .help("for one that is compiled in, use --against 'mergefuzz serve CALCULUS'")
    })?;
    let mut changes =
        Changes { comparison, edits: Edit::between(old, new), hits: BTreeMap::new(), found: Vec::new() };
    let (settings, mut complaints) = (plan.for_versions(), Complaints::default());
    let seed = (!terms.is_given()).then_some(settings.seed);
    stop::defer_signals();
    match terms.is_given() {
        true => complaints = changes.given(terms, &setups)?,
        false => {
            let (edited, budget) = (counted(changes.edits.len() as u64, "edited rule"), settings.budget);
            console::note(format_args!(
                "{BOLD}comparing{BOLD:#} {} with {} ({edited}, {budget})",
                names[0], names[1]
            ));
            changes.generate(&settings, &setups)?;
        }
    }
    let report = if plan.json { changes.document(seed, names) } else { changes.text(seed) };
    console::conclude(report, complaints.or(changes.status()))
}
