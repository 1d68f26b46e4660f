//! Several calculi in a row each, for a terminal.

use std::fmt::Write;

use super::Row;
use crate::campaign::PropertyTally;
use crate::console::{BAD, DIM, WARY, count};
use crate::properties::Property;
use crate::properties::statements::{self, DETERMINISM, PRESERVATION, PROGRESS, SOUNDNESS};

const THEOREMS: [Property; 4] = [DETERMINISM, PRESERVATION, PROGRESS, SOUNDNESS];

/// How some properties fared, in a cell of this width.
fn cell(tallies: &[&PropertyTally], width: usize) -> String {
    let failed = tallies.iter().filter(|it| it.failed > 0).count();
    let held = tallies.iter().filter(|it| it.checked > 0).count();
    let (style, text) = match (tallies.len(), failed) {
        (0, _) => (DIM, "-".to_owned()),
        (1, 1) => (BAD, "FAILS".to_owned()),
        (1, _) if held == 1 => (anstyle::Style::new(), "held".to_owned()),
        (1, _) => (WARY, "unchecked".to_owned()),
        (all, 0) if held == all => (anstyle::Style::new(), format!("{all} held")),
        (all, 0) => (WARY, format!("{held} of {all} held")),
        (all, _) => (BAD, format!("{failed} of {all} FAIL")),
    };
    format!("  {style}{text:width$}{style:#}")
}

pub(super) fn render(rows: &[&Row]) -> String {
    let names = THEOREMS.map(statements::name);
    let width = rows.iter().map(|row| row.target.to_string().len()).max().unwrap_or(0).max(8);
    let mut out = format!("{DIM}{:width$}  {:>11}  {:>13}", "calculus", "cases", "steps");
    out.extend(names.map(|name| format!("  {name:9}")));
    let _ = writeln!(out, "  {:13}  rules fired{DIM:#}", "others");
    for Row { target, tally, .. } in rows {
        let _ = write!(
            out,
            "{:width$}  {:>11}  {:>13}",
            target.to_string(),
            count(tally.cases),
            count(tally.steps)
        );
        out.extend(names.map(|name| cell(&Vec::from_iter(tally.properties.get(name)), name.len().max(9))));
        let others = tally.properties.iter().filter(|(name, _)| !THEOREMS.contains(&Property::named(name)));
        out += &cell(&others.map(|(_, it)| it).collect::<Vec<_>>(), 13);
        let (rules, idle) = (tally.coverage.len(), tally.never_fired().len());
        let style = if idle > 0 { WARY } else { anstyle::Style::new() };
        let _ = writeln!(out, "  {style}{} of {rules}{style:#}", rules - idle);
    }
    out + &format!("{DIM}--verbose shows each property, and the rules that never fired.{DIM:#}\n\n")
}
