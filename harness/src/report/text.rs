//! The report for a terminal or a log. The findings come last, where the eye lands.

use std::fmt::Write;

use super::{Found, Report, Row, summary};
use crate::console::{BAD, BOLD, DIM, GOOD, WARY, count};
use crate::error::Status;
use crate::evaluation::TraceLine;
use crate::paths;

pub const LABEL: usize = 14;

/// How much to say of how hard the search looked.
#[derive(Clone, Copy, PartialEq)]
pub enum Verbosity {
    None,
    /// A row each, if there are several calculi. A user's files are shown in full, with what was checked in them.
    Brief,
    Full,
}

impl Verbosity {
    pub fn of_campaign(is_verbose: bool) -> Verbosity {
        if is_verbose { Verbosity::Full } else { Verbosity::Brief }
    }
}

pub fn render(report: &Report, verbosity: Verbosity) -> String {
    let is_brief = |row: &&Row| {
        verbosity == Verbosity::Brief && report.rows.len() > 1 && !paths::is_path(&row.target.calculus)
    };
    let (brief, full): (Vec<&Row>, Vec<&Row>) =
        report.rows.iter().filter(|_| verbosity != Verbosity::None).partition(is_brief);
    let mut out = if brief.is_empty() { String::new() } else { summary::render(&brief) };
    full.iter().for_each(|row| write_row(row, &mut out));
    for suspect in report.suspects() {
        let _ = writeln!(out, "{WARY}{}{WARY:#}\n{}", suspect.title, lines(&suspect.facts));
    }
    for found in &report.findings {
        let _ = writeln!(out, "{BAD}{}{BAD:#}\n{}", found.title(report), finding(found, report));
    }
    for crash in &report.crashes {
        let _ = writeln!(out, "{BAD}crash{BAD:#}: {crash}");
    }
    for warning in report.warnings() {
        let _ = writeln!(out, "{WARY}warning{WARY:#}: {warning}");
    }
    let cause = report.hollow().into_iter().chain(report.rows.iter().filter_map(Row::unchecked)).next();
    let cause = cause.filter(|_| report.status() == Status::NoVerdict);
    for doubt in report.doubts().iter().filter(|&doubt| Some(doubt) != cause.as_ref()) {
        let _ = writeln!(out, "{WARY}incomplete{WARY:#}: {doubt}");
    }
    // The last line may be all that is read.
    let caveat = match (cause, &report.thin()[..]) {
        (Some(cause), _) => format!(": {cause}"),
        (None, []) => String::new(),
        (None, [(_, thin)]) if report.rows.len() == 1 => format!(", but {thin}"),
        (None, several) => {
            out.extend(report.thin_sentences().iter().map(|thin| format!("{WARY}thin{WARY:#}: {thin}\n")));
            format!(", but thin in {}", several.iter().map(|thin| thin.0).collect::<Vec<_>>().join(", "))
        }
    };
    let style = match report.status() {
        Status::Held => GOOD,
        Status::Counterexample => BAD,
        _ => WARY,
    };
    let seeds = report.seeds_text().map(|seeds| format!(" ({seeds})")).unwrap_or_default();
    out + &format!("{style}{}{style:#}{seeds}{caveat}.\n", report.verdict())
}

fn write_row(row: &Row, out: &mut String) {
    let _ = writeln!(out, "{BOLD}{}{BOLD:#}\n  {}\n  {}", row.target, row.effort(), row.rules_fired());
    out.extend(row.remarks().into_iter().chain(row.endings()).map(|remark| format!("  {remark}\n")));
    let _ = writeln!(
        out,
        "  {DIM}{:27} {:>13} {:>9} {:>12}{DIM:#}",
        "property", "checked", "failed", "inconclusive"
    );
    for (name, tally) in &row.tally.properties {
        let style = if tally.failed > 0 { BAD } else { anstyle::Style::new() };
        let notes: Vec<&str> = [row.statement(name).unwrap_or(&tally.source)]
            .into_iter()
            .chain(tally.reasons.keys().map(String::as_str))
            .filter(|note| !note.is_empty())
            .collect();
        let notes =
            if notes.is_empty() { String::new() } else { format!("  {DIM}{}{DIM:#}", notes.join("; ")) };
        let (checked, failed, inconclusive) =
            (count(tally.checked), count(tally.failed), count(tally.inconclusive));
        let _ =
            writeln!(out, "  {style}{name:27} {checked:>13} {failed:>9}{style:#} {inconclusive:>12}{notes}");
    }
    out.push('\n');
}

/// A fact under its label.
pub fn line(label: &str, fact: &str) -> String {
    format!("  {label:LABEL$}{fact}\n")
}

pub(super) fn lines(facts: &[(&str, String)]) -> String {
    facts.iter().map(|(label, fact)| line(label, fact)).collect()
}

/// The lines of a trace, each step's redex underlined and followed by its rules.
pub fn trace(lines: &[TraceLine], skipped: u32) -> String {
    let mut out = String::new();
    for (number, line) in (skipped..).zip(lines) {
        let label = TraceLine::label(number);
        let _ = writeln!(out, "  {label:LABEL$}{}", line.term);
        let underline =
            |(piece, is_redex): (&str, bool)| if is_redex { "^" } else { " " }.repeat(piece.chars().count());
        if !line.rules.is_empty() {
            let marks: String = line.pieces().into_iter().map(underline).collect();
            let _ = writeln!(out, "  {:LABEL$}{} {}", "", marks.trim_end(), line.step());
        }
    }
    out
}

/// All that is known of a finding, in plain text.
pub(super) fn finding(found: &Found, report: &Report) -> String {
    let witness = &found.group.witness;
    let facts: String = found.facts(report).iter().map(|(label, fact)| line(label, fact)).collect();
    witness.heading().into_iter().map(|(label, fact)| line(label, fact)).collect::<String>()
        + &trace(&witness.trace, witness.skipped)
        + &facts
}
