//! The report for a job summary or an issue.

use std::fmt::Write;

use super::{Report, text};
use crate::console::count;

/// Text that no renderer takes for markup.
fn plain(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\n' | '\r' => " ".to_owned(),
        _ if "\\`*_[]|#!~$@".contains(letter) => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// A code block whose fence is longer than any run of backticks in it.
fn fenced(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{text}{fence}\n")
}

pub fn render(report: &Report) -> String {
    let mut out = format!("# {}\n\n", plain(&report.verdict()));
    for crash in &report.crashes {
        let _ = writeln!(out, "**Crash:** {}\n", plain(crash));
    }
    for warning in report.warnings() {
        let _ = writeln!(out, "**Warning:** {}\n", plain(&warning));
    }
    for doubt in report.doubts() {
        let _ = writeln!(out, "**Incomplete:** {}\n", plain(&doubt));
    }
    for thin in report.thin_sentences() {
        let _ = writeln!(out, "**Thin:** {}\n", plain(&thin));
    }
    out.push_str("| Calculus | Cases | Distinct | Steps | Rules fired | Properties checked | Failed |\n|---|--:|--:|--:|--:|--:|---|\n");
    for row in &report.rows {
        let (tally, rules) = (&row.tally, row.tally.coverage.len());
        let failed: Vec<&str> =
            tally.properties.iter().filter(|(_, it)| it.failed > 0).map(|(name, _)| name.as_str()).collect();
        let checked = tally.properties.values().filter(|it| it.checked > 0).count();
        let cells = [
            plain(&row.target.to_string()),
            count(tally.cases),
            count(row.distinct()),
            count(tally.steps),
            format!("{} of {rules}", rules - tally.never_fired().len()),
            format!("{checked} of {}", tally.properties.len()),
            if failed.is_empty() { "none".to_owned() } else { plain(&failed.join(", ")) },
        ];
        let _ = writeln!(out, "| {} |", cells.join(" | "));
    }
    for found in &report.findings {
        let _ =
            write!(out, "\n## {}\n\n{}", plain(&found.title(report)), fenced(&text::finding(found, report)));
    }
    for suspect in report.suspects() {
        let _ = write!(out, "\n## {}\n\n{}", plain(&suspect.title), fenced(&text::lines(&suspect.facts)));
    }
    for row in &report.rows {
        let _ = write!(
            out,
            "\n## {}\n\n{}; {}.\n\n",
            plain(&row.target.to_string()),
            row.effort(),
            plain(&row.rules_fired())
        );
        out.extend(row.endings().map(|endings| format!("The {}.\n\n", plain(&endings))));
        out.extend(row.remarks().iter().map(|remark| format!("Note: {}.\n\n", plain(remark))));
        let heading = if row.outline.is_some() { "Statement" } else { "Source" };
        out +=
            &format!("| Property | {heading} | Checked | Failed | Inconclusive |\n|---|---|--:|--:|--:|\n");
        for (name, it) in &row.tally.properties {
            let _ = writeln!(
                out,
                "| {} | {} | {} | {} | {} |",
                plain(name),
                plain(row.statement(name).unwrap_or(&it.source)),
                count(it.checked),
                count(it.failed),
                count(it.inconclusive)
            );
        }
    }
    out
}
