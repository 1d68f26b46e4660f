//! What the slips came to, as text and as JSON.

use std::fmt::Write;

use ott::MutationKind;
use serde_json::{Value, json};

use super::trial::{Broken, Outcome, Plan, Run, Trial};
use crate::checking::Slip;
use crate::console::{BOLD, DIM, WARY, count, counted};
use crate::finding::FORMAT;

pub struct Report<'a> {
    pub plan: &'a Plan<'a>,
    /// How many slips there are, sampled or not.
    pub found: usize,
    /// How many of the sample a signal left untried.
    pub untried: usize,
    pub rows: Vec<(&'a Slip, Trial)>,
}

/// The outcomes, without what each comes with.
#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Breaks,
    Differs,
    Unnoticed,
    DoesNotLoad,
}

impl Class {
    pub fn of(outcome: &Outcome) -> Class {
        match outcome {
            Outcome::Breaks(_) => Class::Breaks,
            Outcome::Differs(..) => Class::Differs,
            Outcome::Unnoticed => Class::Unnoticed,
            Outcome::DoesNotLoad(_) => Class::DoesNotLoad,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Class::Breaks => "breaks",
            Class::Differs => "differs",
            Class::Unnoticed => "unnoticed",
            Class::DoesNotLoad => "does-not-load",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Class::Breaks => "a property fails",
            Class::Differs => "none fails, but a case fares otherwise",
            Class::Unnoticed => "no case tells it from the rule",
            Class::DoesNotLoad => "the edited calculus cannot be run",
        }
    }
}

pub fn single_spaced(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The edited line, beside the line as it was.
pub fn described(slip: &Slip) -> String {
    let (edited, written) = (single_spaced(&slip.edit.text), single_spaced(&slip.edit.written));
    match slip.edit.kind {
        MutationKind::Premise => format!("{DIM}without{DIM:#}  {written}"),
        _ => format!("{edited}  {DIM}for  {written}{DIM:#}"),
    }
}

/// What came of a slip, if there is more to say than its class.
pub fn evidence(trial: &Trial) -> Option<String> {
    let Run { cases, verdicts, .. } = trial.run;
    match &trial.outcome {
        Outcome::Breaks(Broken { property, term, .. }) => {
            Some(format!("{property} fails after {}, on  {term}", counted(cases, "case")))
        }
        Outcome::Differs(difference, missed) => {
            let missed = missed.as_ref().map(|it| format!("; it breaks {it}, which the run missed"));
            Some(format!("{}  {}{}", difference.term, difference.contrast, missed.unwrap_or_default()))
        }
        Outcome::Unnoticed if cases == 0 => Some("its run had no case".to_owned()),
        Outcome::Unnoticed if cases > 2 * verdicts => Some(format!(
            "its run was inconclusive in {} of {}",
            count(cases - verdicts),
            counted(cases, "case")
        )),
        Outcome::Unnoticed => {
            trial.is_searched.then(|| format!("it needs a search, and got {}", counted(cases, "case")))
        }
        Outcome::DoesNotLoad(why) => Some(why.clone()),
    }
}

fn row(slip: &Slip, trial: &Trial) -> Value {
    let edit = &slip.edit;
    let kind = match edit.kind {
        MutationKind::Variable => "variable",
        MutationKind::Swap => "swap",
        MutationKind::Operand => "operand",
        MutationKind::Premise => "premise",
    };
    let mut row = json!({
        "rule": slip.rule, "premise": edit.premise.map(|at| at + 1), "kind": kind, "written": edit.written,
        "file": slip.file, "line": edit.span.line, "start": edit.span.start, "end": edit.span.end,
        "text": edit.text, "outcome": Class::of(&trial.outcome).name(), "cases": trial.run.cases,
        "inconclusive": trial.run.cases - trial.run.verdicts, "seconds": trial.run.took.as_secs_f64(),
        "compared": trial.compared, "searched": trial.is_searched,
    });
    match &trial.outcome {
        Outcome::Breaks(broken) => row["finding"] = json!(broken),
        Outcome::Differs(difference, missed) => {
            row["difference"] = json!(difference);
            row["difference"]["breaks"] = json!(missed);
        }
        Outcome::Unnoticed => {}
        Outcome::DoesNotLoad(why) => row["error"] = json!(why),
    }
    row
}

impl Report<'_> {
    fn of_class(&self, class: Class) -> impl Iterator<Item = &(&Slip, Trial)> {
        self.rows.iter().filter(move |(_, trial)| Class::of(&trial.outcome) == class)
    }

    pub fn count(&self, class: Class) -> u64 {
        self.of_class(class).count() as u64
    }

    /// How many slips the shares are of.
    pub fn loaded(&self) -> u64 {
        self.rows.len() as u64 - self.count(Class::DoesNotLoad)
    }

    pub fn document(&self) -> String {
        let counts = json!({
            "found": self.found, "breaks": self.count(Class::Breaks), "differs": self.count(Class::Differs),
            "unnoticed": self.count(Class::Unnoticed), "does_not_load": self.count(Class::DoesNotLoad),
            "untried": self.untried,
        });
        let slips: Value = self.rows.iter().map(|(slip, trial)| row(slip, trial)).collect();
        let document = json!({
            "format": FORMAT, "seed": self.plan.seed, "calculus": self.plan.base.target.calculus,
            "counts": counts, "already_failing": self.plan.failing, "slips": slips,
        });
        format!("{document:#}\n")
    }

    fn shares(&self, out: &mut String) {
        let (refused, loaded) = (self.count(Class::DoesNotLoad), self.loaded());
        for class in [Class::Breaks, Class::Differs, Class::Unnoticed] {
            let (name, meaning, number) = (class.name(), class.meaning(), self.count(class));
            let share = 100.0 * number as f64 / loaded.max(1) as f64;
            let _ = writeln!(
                out,
                "{BOLD}{name:9}{BOLD:#} {:>6} {share:5.1}%  {DIM}{meaning}{DIM:#}",
                count(number)
            );
        }
        let _ = write!(out, "of {}", counted(loaded, "slip"));
        for (number, what) in [(refused, "did not load"), (self.untried as u64, "went untried")] {
            if number > 0 {
                let _ = write!(out, "; {} more {what}", count(number));
            }
        }
        out.push('\n');
    }

    /// The slips of a class, by rule.
    fn section(&self, class: Class, out: &mut String) {
        let mut rule = None;
        for (slip, trial) in self.of_class(class) {
            if rule.is_none() {
                let _ = writeln!(out, "\n{BOLD}{}{BOLD:#}", class.name());
            }
            if rule.replace(slip.edit.rule) != Some(slip.edit.rule) {
                let _ = writeln!(out, "  {}", slip.rule);
            }
            let _ = writeln!(out, "    {}", described(slip));
            evidence(trial).into_iter().for_each(|evidence| _ = writeln!(out, "      {evidence}"));
        }
    }

    /// With `is_verbose`, each slip is listed, and not only the unnoticed.
    pub fn text(&self, is_verbose: bool) -> String {
        if self.found == 0 {
            return "no slip can be made there: the rules are too plain, or no property reaches them\n"
                .to_owned();
        }
        let mut out = String::new();
        for Broken { property, term, .. } in &self.plan.failing {
            let _ =
                writeln!(out, "{WARY}{property} fails without any slip{WARY:#}, so none breaks it:  {term}");
        }
        self.shares(&mut out);
        let others = [Class::Differs, Class::Breaks, Class::DoesNotLoad].into_iter().filter(|_| is_verbose);
        [Class::Unnoticed].into_iter().chain(others).for_each(|class| self.section(class, &mut out));
        out
    }
}
