//! The report as one page that needs nothing else. `maud` escapes all text.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::{Found, Report, Row};
use crate::console::{count, counted};
use crate::error::Status;
use crate::evaluation::TraceLine;
use crate::properties::statements;
use crate::{paths, typeset};

pub fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body { (body) }
        }
    };
    page.into_string() + "\n"
}

pub(super) fn render(report: &Report) -> String {
    let tone = match report.status() {
        Status::Held => "good",
        Status::Counterexample => "bad",
        _ => "wary",
    };
    let body = html! {
        header class=(tone) {
            h1 { (report.verdict()) }
            p.soft { (report.program) @if let Some(seeds) = report.seeds_text() { ", " (seeds) } }
            @for crash in &report.crashes { p { "Crash: " code { (crash) } } }
            @for warning in report.warnings() { p { "Warning: " (warning) } }
            @for doubt in report.doubts() { p { "Incomplete: " (doubt) } }
            @for thin in report.thin_sentences() { p { "Thin: " (thin) } }
        }
        (matrix(report))
        @if !report.thin().is_empty() { h2 { "What was thin" } }
        @for row in report.rows.iter().filter(|_| report.status() == Status::Held) { (thin(row)) }
        @if !report.findings.is_empty() { h2 { "Findings" } }
        @for found in &report.findings { (finding(found, report)) }
        @for suspect in report.suspects() { section {
            h3 { (suspect.title) }
            table { @for (label, fact) in suspect.facts { tr { th { (label) } td { code { (fact) } } } } }
        } }
        h2 { "How hard we looked" }
        @for row in &report.rows { (effort(row)) }
    };
    page(&format!("{}: {}", report.program, report.verdict()), body)
}

/// Cases checked, by property and calculus.
fn matrix(report: &Report) -> Markup {
    let mut names: Vec<&String> = report.rows.iter().flat_map(|row| row.tally.properties.keys()).collect();
    names.sort_by_key(|name| (statements::rank(name), *name));
    names.dedup();
    html! {
        div.wide { table.matrix {
            thead { tr {
                th { "Cases checked" }
                @for row in &report.rows { th title=(row.target) { (row.target.calculus) } }
            } }
            tbody { @for name in names { tr {
                th title=[statements::description(name)] { (name) }
                @for row in &report.rows { (cell(report, row, name)) }
            } } }
        } }
    }
}

fn cell(report: &Report, row: &Row, property: &str) -> Markup {
    let Some(tally) = row.tally.properties.get(property) else { return html! { td {} } };
    let note = format!("{} {} inconclusive", tally.source, count(tally.inconclusive));
    html! {
        @match report.findings_of(row, property).next() {
            Some(first) => td class=(if first.group.known { "wary" } else { "bad" }) title=(note.trim()) {
                a href={ "#" (first.name) } { (count(tally.failed)) " of " (count(tally.checked)) @if first.group.known { " known" } @else { " failed" } }
            },
            None if tally.failed > 0 => td.bad title=(note.trim()) { (count(tally.failed)) " of " (count(tally.checked)) " failed" },
            None if tally.checked == 0 => td.wary title=(note.trim()) { "not checked" },
            None => td.good title=(note.trim()) { (count(tally.checked)) },
        }
    }
}

fn finding(found: &Found, report: &Report) -> Markup {
    let witness = &found.group.witness;
    html! {
        section id=(found.name) {
            h3 { (found.title(report)) }
            table {
                @for (at, (label, fact)) in witness.heading().into_iter().enumerate() {
                    tr { th { (label) } td { code.term[at == 0] { (fact) } } }
                }
                @for (number, line) in (witness.skipped..).zip(&witness.trace) { tr {
                    th { (TraceLine::label(number)) }
                    td {
                        code { @for (piece, is_redex) in line.pieces() { @if is_redex { mark { (piece) } } @else { (piece) } } }
                        @if !line.rules.is_empty() { br; small { (line.step()) } }
                    }
                } }
                @for lines in found.facts(report).chunk_by(|_, (label, _)| label.is_empty()) { tr {
                    th { (lines[0].0) }
                    td { @for (_, line) in lines { div { code {
                        @if line.contains(typeset::FAILS) { mark { (line) } } @else { (line) }
                    } } } }
                } }
            }
        }
    }
}

/// All that was thin in a pass. The header names only the first few rules.
fn thin(row: &Row) -> Markup {
    if row.thin().is_empty() {
        return html! {};
    }
    let idle = row.tally.never_fired().into_iter().map(|rule| (rule, "never fired".to_owned()));
    let rare = row.hardly_fired().into_iter().map(|(rule, often)| (rule, format!("hardly fired ({often})")));
    let rules: Vec<(&str, String)> = idle.chain(rare).collect();
    html! {
        section {
            h3 { (row.target) }
            @for clause in row.empty_sorts().iter().chain(&row.thin_cases()) { p { "Note: " (clause) "." } }
            @if !rules.is_empty() { p { "The " (counted(row.tally.cases, "case")) " would hardly have shown a slip in these rules:" } }
            @match &row.outline {
                Some(outline) => div.inferences { @for (rule, said) in &rules {
                    @if let Some(lines) = outline.rules.get(*rule) { (inference(&format!("{rule}: {said}"), "wary", lines)) }
                } },
                None => div.rules { @for (rule, said) in &rules { div.wary { span { (rule) } span { (said) } } } },
            }
        }
    }
}

fn effort(row: &Row) -> Markup {
    html! {
        section {
            h3 { (row.target) }
            p { (row.effort()) "." }
            @if let Some(endings) = row.endings() { p { "The " (endings) "." } }
            @for remark in row.remarks() { p { "Note: " (remark) "." } }
            @if let Some(outline) = &row.outline { details open[outline.guessed] {
                summary { "The statements that were checked" }
                table { @for (name, statement) in &outline.statements { tr { th { (name) } td { code { (statement) } } } } }
            } }
            div.plots { (plot("Cases by term size", &row.tally.sizes)) (plot("Cases by trace length, in steps", &row.tally.lengths)) }
            details open[!row.tally.never_fired().is_empty() || paths::is_path(&row.target.calculus)] {
                summary { "Rule coverage: " (row.rules_fired()) }
                @match &row.outline {
                    Some(outline) => div.inferences { @for (rule, lines) in &outline.rules {
                        @match row.tally.coverage.get(rule) {
                            Some(&fired) => (inference(&format!("{rule}: {}", count(fired)), if fired == 0 { "wary" } else { "" }, lines)),
                            None => (inference(&format!("{rule}: not reached"), "soft", lines)),
                        }
                    } },
                    None => div.rules { @for (rule, &fired) in &row.tally.coverage {
                        div.wary[fired == 0] { span { (rule) } span { (count(fired)) } }
                    } },
                }
            }
        }
    }
}

/// A rule as on paper.
pub fn inference(caption: &str, tone: &str, lines: &[String]) -> Markup {
    let Some((conclusion, premises)) = lines.split_last() else { return html! {} };
    html! {
        figure class=(tone) {
            figcaption { (caption) }
            @for premise in premises { code { (premise) } }
            code.conclusion { (conclusion) }
        }
    }
}

fn plot(caption: &str, counts: &[u64]) -> Markup {
    const WIDTH: f64 = 400.0;
    const HEIGHT: f64 = 80.0;
    let each = counts.len().div_ceil(52).max(1);
    let bars: Vec<u64> = counts
        .chunks(each)
        .map(|chunk| chunk.iter().fold(0, |sum, &more| more.saturating_add(sum)))
        .collect();
    let (tallest, width) = (bars.iter().copied().max().unwrap_or(0).max(1), WIDTH / bars.len().max(1) as f64);
    html! {
        figure {
            figcaption.soft { (caption) " (tallest bar: " (count(tallest)) ")" }
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT + 16.0) } role="img" aria-label=(caption) {
                @for (at, &cases) in bars.iter().enumerate() {
                    @let height = if cases == 0 { 0.0 } else { (HEIGHT * cases as f64 / tallest as f64).max(0.5) };
                    @let x = format!("{:.1}", at as f64 * width);
                    rect x=(x) y=(format!("{:.1}", HEIGHT - height)) width=(format!("{:.1}", width * 0.85)) height=(format!("{height:.1}")) {
                        title { (at * each) @if each > 1 { " to " ((at + 1) * each - 1) } ": " (count(cases)) }
                    }
                    @if at % 10 == 0 && at as f64 * width < WIDTH - 12.0 { text x=(x) y=(HEIGHT + 13.0) { (at * each) } }
                }
            }
        }
    }
}
